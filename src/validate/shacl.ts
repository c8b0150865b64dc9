import { DataFactory, Parser } from 'n3';
import type { Derivation } from '../load/derive/derive.js';
import type { Emit } from '../load/derive/scope-triples.js';
import { emitFaults, emitStated } from '../load/derive/triples.js';
import type { Fill } from '../sparql/store/store.js';
import { bg, sh } from '../load/vocabulary/namespaces.js';
import { PropertyIndex } from './dataset.js';
import { runOwnShapes } from './own/run.js';
import type { ShapeSet } from './own/shape-set.js';
import { patternValidator } from './own/validators.js';
import { createProcessor, nodeOf, partsOf, termOf } from './processor.js';
import type { ShaclResult } from './result.js';
import { Sampler } from './sample.js';
import { allShapes } from './shapes.js';

/** Below this many nodes, a second run of the processor costs more than a sample saves. */
const SAMPLED_FROM = 200;

export async function runShapes(
  derivation: Derivation,
  own: ShapeSet | undefined,
  allowHosts: readonly string[],
  isSampled = !own && derivation.nodes.size >= SAMPLED_FROM,
): Promise<ShaclResult[]> {
  const properties = new Set<string>();
  for (const node of derivation.nodes.values()) for (const iri of node.properties.keys()) properties.add(iri);
  const faults = [...new Set(derivation.faults.map(({ code }) => code))];
  const shapes = new Parser().parse(allShapes(derivation.vocabulary, { properties, faults }));
  const annotations = (predicate: string) =>
    new Map(
      shapes
        .filter((quad) => quad.predicate.value === predicate)
        .map(({ subject, object }) => [subject.value, object.value]),
    );
  const [codes, targets] = [annotations(bg('code')), annotations(sh('targetSubjectsOf'))];

  const iri = (value: string) => DataFactory.namedNode(value);
  const node = own ? nodeOf : iri;
  async function check(...fills: Fill[]) {
    const data = new PropertyIndex();
    const add: Emit = (subject, predicate, value) =>
      data.add(DataFactory.quad(node(subject), iri(predicate), termOf(value, node)));
    for (const fill of fills) fill(add);
    // Only a company's shapes tell blank nodes from IRIs. Of ours, only the patterns could.
    const { results } = await createProcessor(shapes, own && { Pattern: patternValidator(true) }).validate(data);
    const found = results
      .map(partsOf)
      .map((parts) => ({ ...parts, code: codes.get(parts.shape), target: targets.get(parts.shape), builtIn: true }));
    return { found, data, add };
  }

  let stated: Fill = (emit) => emitStated(derivation, emit);
  if (isSampled) {
    const sampler = new Sampler(stated);
    const { found } = await check(sampler.oneOfEachKind(shapes));
    if (found.length + faults.length === 0) return [];
    stated = sampler.allOf(new Set(found.map(({ target }) => target as string)));
  }
  const { found, data, add } = await check(stated, (emit) => emitFaults(derivation, emit));
  return own ? [...found, ...(await runOwnShapes(own, { derivation, data, add, allowHosts }))] : found;
}
