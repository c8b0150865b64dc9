import type * as RDF from '@rdfjs/types';
import { DataFactory } from 'n3';
import { BrandgraphError, causeOf } from '../../common/errors.js';
import type { Derivation } from '../../load/derive/derive.js';
import type { Emit } from '../../load/derive/scope-triples.js';
import { emitDerived, emitFaults, emitStated } from '../../load/derive/triples.js';
import { valueKey, type Triple, type Value } from '../../load/read/statement.js';
import { BLANK, PREFIXES, bg, owl, sh } from '../../load/vocabulary/namespaces.js';
import type { PropertyIndex } from '../dataset.js';
import {
  createProcessor,
  nodeOf,
  parameter,
  partsOf,
  resultsApart,
  setPath,
  setTargets,
  termOf,
  valueNodes,
  valueOf,
  type Constraint,
  type Processor,
  type RawResult,
  type ShaclPropertyPath,
} from '../processor.js';
import type { ShaclResult } from '../result.js';
import { classesOf, type Classes } from './classes.js';
import { readPath, type ShaclPath } from './paths.js';
import type { ShapeSet } from './shape-set.js';
import type { SparqlShapes } from './sparql.js';
import { corrections, members } from './validators.js';

interface ValidatedGraph {
  readonly derivation: Derivation;
  readonly data: PropertyIndex;
  /** Adds to `data`. */
  readonly add: Emit;
  readonly allowHosts: readonly string[];
}

const QUERIES = [sh('select'), sh('ask')];
const NEED_SPARQL = [...QUERIES, sh('sparql'), sh('target'), sh('parameter')];

export async function runOwnShapes(shapes: ShapeSet, graph: ValidatedGraph): Promise<ShaclResult[]> {
  const { derivation, data, add, allowHosts } = graph;
  const seesDerived = shapes.statements.some(
    ({ predicate, value }) =>
      (value.startsWith(PREFIXES.bg) && !value.startsWith(BLANK)) ||
      (QUERIES.includes(predicate) && /\bbg:|urn:brandgraph:/.test(value)),
  );
  if (seesDerived) emitDerived(derivation, add);
  const classes = classesOf(data, shapes, derivation.vocabulary);
  const fill = (emit: Emit) => {
    emitStated(derivation, emit);
    emitFaults(derivation, emit);
    if (seesDerived) emitDerived(derivation, emit);
    for (const triple of classes.declared) emit(triple.subject, triple.predicate, triple);
  };
  const sparql = NEED_SPARQL.some((predicate) => shapes.withProperty(predicate).length > 0)
    ? (await import('./sparql.js')).openSparqlShapes(shapes, fill, allowHosts)
    : undefined;
  try {
    return await run(shapes, data, classes, sparql);
  } catch (error) {
    if (error instanceof BrandgraphError) throw error;
    const cause =
      error instanceof RangeError
        ? 'a shape refers to itself, and the graph has a cycle'
        : causeOf(error).replace(
            /^Cannot find validator .*#(\w+)ConstraintComponent$/,
            'a $1 constraint needs `sh:path`',
          );
    throw new BrandgraphError('bad-argument', `the shapes given cannot be run: ${cause}`, { cause: error });
  }
}

/** A validator can hand the processor only a message, so a result with more to say has the number of a note there. */
const NOTE = '\0';

async function run(
  shapes: ShapeSet,
  data: PropertyIndex,
  classes: Classes,
  sparql: SparqlShapes | undefined,
): Promise<ShaclResult[]> {
  const notes: ((result: ShaclResult) => Partial<ShaclResult>)[] = [];
  const noted = (note: (typeof notes)[number]) => NOTE + (notes.push(note) - 1);
  const pathOf = (shape: string) => {
    const path = shapes.value(shape, sh('path'));
    return path && readPath(shapes, path);
  };

  const ask = (focus: RDF.Term, constraint: Constraint) => {
    const values = () => valueNodes(processor, focus, constraint).map(valueOf);
    const failures = sparql?.failures(parameter(constraint, 'sparql').value, valueOf(focus), values) ?? [];
    return failures.map((failure) => noted(() => failure));
  };
  const processor: Processor = createProcessor(quadsOf(shapes, sparql?.links ?? []), {
    ...corrections(shapes, classes),
    SPARQL: {
      nodeValidate: (_, focus, __, constraint) => ask(focus, constraint),
      propertyValidate: (_, focus, __, constraint) => ask(focus, constraint),
    },
    Or: {
      validate(_, __, value, constraint) {
        const alternatives = members(shapes, constraint, 'or');
        if (alternatives.some((shape) => processor.nodeConformsToShape(value, shape))) return true;
        const note = noted(({ shape }) => ({
          message: shapes.value(shape, sh('message'))?.value,
          alternatives: alternatives.map((alternative) => resultsApart(processor, value, alternative).map(toResult)),
        }));
        return [note];
      },
    },
  });

  // A node shape's code holds for the property shapes inside it.
  const codeOf = (shape: string) => {
    const outer = shapes.withProperty(sh('property')).filter(({ value }) => value === shape);
    return [shape, ...outer.map(({ subject }) => subject)].map((one) => shapes.value(one, bg('code'))).find(Boolean);
  };

  function toResult(raw: RawResult): ShaclResult {
    const parts = partsOf(raw);
    const result = {
      ...parts,
      path: parts.path ?? pathOf(parts.shape),
      code: codeOf(parts.shape)?.value,
      target: shapes.value(parts.shape, sh('targetSubjectsOf'))?.value,
      builtIn: false,
    };
    const note = parts.message?.startsWith(NOTE) ? notes[Number(parts.message.slice(1))] : undefined;
    return { ...result, ...note?.(result) };
  }

  for (const { subject } of shapes.withProperty(sh('path')))
    setPath(processor, subject, toProcessorPath(pathOf(subject) as ShaclPath, false));
  await setTargets(processor, async (id) => targetsOf(id, shapes, data, classes, (await sparql?.targets(id)) ?? []));

  // The processor cannot wait for a query. A pass collects the questions, and the last pass finds all of them answered.
  for (;;) {
    notes.length = 0;
    const { results } = await processor.validate(data);
    if (!(await sparql?.answer())) return results.map(toResult);
  }
}

/** The shapes for the processor. Their `sh:sparql` gives way to `links`, which also stand for the components in use. */
function quadsOf(shapes: ShapeSet, links: readonly Triple[]): RDF.Quad[] {
  const stated = shapes.statements.filter(
    ({ predicate }) => predicate !== sh('sparql') && predicate !== owl('imports'),
  );
  return [...stated, ...links].map((triple) =>
    DataFactory.quad(nodeOf(triple.subject), DataFactory.namedNode(triple.predicate), termOf(triple)),
  );
}

function targetsOf(
  shape: string,
  shapes: ShapeSet,
  data: PropertyIndex,
  classes: Classes,
  selected: readonly Value[],
): RDF.Term[] {
  const given = (name: string) => shapes.values(shape, sh(name));
  const having = (name: string) => given(name).flatMap(({ value }) => [...data.match(null, nodeOf(value))]);
  const nodes = [
    ...given('targetClass').flatMap(({ value }) => classes.instancesOf(value)),
    ...[...given('targetNode'), ...selected].map((value) => termOf(value)),
    ...having('targetSubjectsOf').map(({ subject }) => subject),
    ...having('targetObjectsOf').map(({ object }) => object),
  ];
  return [...new Map(nodes.map((node) => [valueKey(valueOf(node)), node])).values()];
}

const REPEATS = { '*': 'zeroOrMore', '+': 'oneOrMore', '?': 'zeroOrOne' } as const;

/** The processor can invert single properties only, so an inverse moves down to them. */
function toProcessorPath(path: ShaclPath, isInverse: boolean): ShaclPropertyPath {
  if (typeof path === 'string') {
    const property = DataFactory.namedNode(path);
    return isInverse ? { inverse: property } : property;
  }
  const items = path.items.map((item) => toProcessorPath(item, isInverse !== (path.operator === '^')));
  if (path.operator === '/') return isInverse ? items.reverse() : items;
  if (path.operator === '|') return { or: items };
  return (path.operator === '^' ? items[0] : { [REPEATS[path.operator]]: items[0] }) as ShaclPropertyPath;
}
