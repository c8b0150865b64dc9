import type * as RDF from '@rdfjs/types';
import { DataFactory, Parser } from 'n3';
import SHACLValidator from 'rdf-validate-shacl';
import environment from 'rdf-validate-shacl/src/defaultEnv.js';
import { SEVERITIES, type Severity } from '../common/codes.js';
import { memoize } from '../common/collections.js';
import { BrandgraphError, causeOf } from '../common/errors.js';
import type { Derivation } from '../derive/derive.js';
import { emitDerived, emitFaults, emitStated } from '../derive/triples.js';
import { LINK, type Value } from '../read/statement.js';
import { asTerms } from '../store/quads.js';
import { BLANK, PREFIXES, bg, sh } from '../vocabulary/namespaces.js';
import { PropertyIndex } from './dataset.js';
import { SEVERITY_NAMES, allShapes } from './shapes.js';

/** One `sh:ValidationResult`. */
export interface ShaclResult {
  readonly focus: Value;
  /** Absent for a node shape, and for a path that is more than one property. */
  readonly path: string | undefined;
  readonly value: Value | undefined;
  readonly severity: Severity;
  readonly shape: string;
  readonly component: string;
  readonly message: string | undefined;
  /** The shape's `bg:code` and its `sh:targetSubjectsOf`. */
  readonly code: string | undefined;
  readonly target: string | undefined;
  readonly builtIn: boolean;
}

/** The processor's own factories, less the two in which its profile showed most of the time. */
const factory = Object.assign((environment as { clone(): object }).clone(), {
  dataset: (quads?: Iterable<RDF.Quad>) => new PropertyIndex(quads),
  namespace: memoize((base: string) => {
    const term = memoize((name: string | symbol) => DataFactory.namedNode(base + String(name)));
    return new Proxy(term, { get: (_, name) => term(name) });
  }),
});

export async function runShapes(derivation: Derivation, userShapes: readonly RDF.Quad[]): Promise<ShaclResult[]> {
  const inUse = {
    properties: new Set([...derivation.nodes.values()].flatMap(({ properties }) => [...properties.keys()])),
    faults: [...new Set(derivation.faults.map(({ code }) => code))],
  };
  const shapes = [...new Parser().parse(allShapes(derivation.vocabulary, inUse)), ...userShapes];

  const data = new PropertyIndex();
  const emit = asTerms((subject, predicate, object) => data.add(DataFactory.quad(subject, predicate, object)));
  emitStated(derivation, emit);
  emitFaults(derivation, emit);
  if (userShapes.some(({ object }) => object.value.startsWith(PREFIXES.bg) && !object.value.startsWith(BLANK)))
    emitDerived(derivation, emit);

  let results;
  try {
    // The processor's guard against recursion also drops real results, so it is off.
    const validator = new SHACLValidator(shapes as unknown as RDF.DatasetCore, { maxNodeChecks: 0, factory } as object);
    reuseEngines(validator);
    ({ results } = await validator.validate(data));
  } catch (error) {
    if (userShapes.length === 0) throw error;
    const cause =
      error instanceof RangeError
        ? 'a shape refers to itself, and the graph has a cycle'
        : causeOf(error).replace(
            /^Cannot find validator .*#(\w+)ConstraintComponent$/,
            'a $1 constraint needs `sh:path`',
          );
    throw new BrandgraphError('bad-argument', `the shapes given cannot be run: ${cause}`, { cause: error });
  }

  const annotations = (predicate: string) =>
    new Map(
      shapes
        .filter((quad) => quad.predicate.value === predicate)
        .map(({ subject, object }) => [subject.value, object.value]),
    );
  const [codes, targets] = [annotations(bg('code')), annotations(sh('targetSubjectsOf'))];
  // A node shape's code holds for the property shapes inside it.
  for (const { subject, predicate, object } of userShapes) {
    const code = predicate.value === sh('property') && codes.get(subject.value);
    if (code && !codes.has(object.value)) codes.set(object.value, code);
  }
  return results.map((result): ShaclResult => {
    const shape = result.sourceShape;
    const [path, value] = [result.path as RDF.Term | null, result.value as RDF.Term | null];
    return {
      focus: valueOf(result.focusNode),
      path: path?.termType === 'NamedNode' ? path.value : undefined,
      value: value ? valueOf(value) : undefined,
      severity: SEVERITIES.find((severity) => sh(SEVERITY_NAMES[severity]) === result.severity.value) ?? 'violation',
      shape: valueOf(shape).value,
      component: result.sourceConstraintComponent.value,
      message: result.message[0]?.value,
      code: codes.get(shape.value),
      target: targets.get(shape.value),
      builtIn: shape.value.startsWith(bg('shape-')),
    };
  });
}

function valueOf(term: RDF.Term): Value {
  if (term.termType === 'Literal')
    return { value: term.value, datatype: term.datatype.value, language: term.language || undefined };
  return { value: term.termType === 'BlankNode' ? `_:${term.value}` : term.value, datatype: LINK };
}

/** The processor makes a new engine for each alternative of each `sh:or`. One that recorded no result is as good as new. */
function reuseEngines(validator: SHACLValidator): void {
  const conforms = validator.nodeConformsToShape.bind(validator);
  const spare: SHACLValidator['validationEngine'][] = [];
  validator.nodeConformsToShape = (node, shape, given) => {
    if (given) return conforms(node, shape, given);
    const engine = spare.pop() ?? validator.validationEngine.clone();
    return conforms(node, shape, engine) && spare.push(engine) > 0;
  };
}
