import type * as RDF from '@rdfjs/types';
import { DataFactory, Store as N3Store, termToId, type Term as N3Term } from 'n3';
import { groupBy, memoize } from '../../../common/collections.js';
import type { Operation } from './actors.js';
import { follow, hasNode, leavesOf, type PropertyPath } from './paths.js';
import { merge, type Solution } from './rows.js';

/** One input of a join, which extends a row by each of its own solutions that agrees with it. */
export interface Step {
  count(row: Solution): number;
  extend(row: Solution): Iterable<Solution>;
}

const POSITIONS = ['subject', 'predicate', 'object'] as const;

export type TriplePattern = Operation & RDF.BaseQuad;

export const idOf = (term: RDF.Term): string => termToId(term as N3Term);

/** The same for two rows just if they have the same values for these variables. */
export function keyOf(row: Solution, names: readonly string[]): string {
  let key = '';
  for (const name of names) {
    const term = row.get(name);
    const id = term ? idOf(term) : '';
    key += names.length > 1 ? `${id.length} ${id}` : id;
  }
  return key;
}

const pathOf = (pattern: TriplePattern) =>
  pattern.type === 'path' ? (pattern.predicate as unknown as PropertyPath) : undefined;

function sourceOf(pattern: TriplePattern): unknown {
  const path = pathOf(pattern);
  return (path ? leavesOf(path)[0] : pattern)?.metadata?.scopedSource?.source.referenceValue;
}

/** Whether an operation is a triple pattern or a property path on an N3 store. */
export function isLocalPattern(operation: Operation): operation is TriplePattern {
  const pattern = operation as TriplePattern;
  return (
    (operation.type === 'pattern' || operation.type === 'path') &&
    sourceOf(pattern) instanceof N3Store &&
    POSITIONS.every((position) => pattern[position].termType !== 'Quad')
  );
}

export function variablesOf(pattern: TriplePattern): string[] {
  return POSITIONS.flatMap((position) => (pattern[position].termType === 'Variable' ? pattern[position].value : []));
}

const valueIn = (row: Solution, term: RDF.Term) =>
  (term.termType === 'Variable' ? (row.get(term.value) ?? null) : term) as N3Term | null;

export function patternStep(pattern: TriplePattern): Step {
  const [store, path] = [sourceOf(pattern) as N3Store, pathOf(pattern)];
  return path ? pathStep(store, pattern, path) : tripleStep(store, pattern);
}

function pathStep(store: N3Store, { subject, object, graph: name }: TriplePattern, path: PropertyPath): Step {
  const graph = { store, name: name as N3Term };
  function* extend(row: Solution): Generator<Solution> {
    const isForward = !valueIn(row, object) || Boolean(valueIn(row, subject));
    const [near, far] = isForward ? [subject, object] : [object, subject];
    const start = valueIn(row, near);
    // Between two variables, even a path of no steps finds only nodes of the graph.
    if (start && near.termType === 'Variable' && far.termType === 'Variable' && !hasNode(graph, start)) return;
    for (const [from, to] of follow(graph, path, start, isForward)) {
      if (far.termType !== 'Variable' && !far.equals(to)) continue;
      const ends = [[near, from] as const, [far, to] as const];
      const extended = merge(
        row,
        ends.flatMap(([term, value]) => (term.termType === 'Variable' ? [[term.value, value] as const] : [])),
      );
      if (extended) yield extended;
    }
  }
  return {
    count: (row) => ((valueIn(row, subject) ?? valueIn(row, object)) ? [...extend(row)].length : store.size),
    extend,
  };
}

/**
 * Counting all triples of a predicate walks its index, and the count is only an estimate of cost. Counted each time,
 * `policies` for one brand of 30 takes 4 times as long.
 */
const predicateCounts = new WeakMap<N3Store, (predicate: string) => number>();

function tripleStep(store: N3Store, pattern: TriplePattern): Step {
  if (!predicateCounts.has(store))
    predicateCounts.set(
      store,
      memoize((iri) => store.countQuads(null, DataFactory.namedNode(iri), null, null)),
    );
  const graph = pattern.graph as N3Term;
  const open = POSITIONS.filter((position) => pattern[position].termType === 'Variable');
  /** Undefined where a variable that stands twice would get two values. */
  function withQuad(row: Solution, quad: RDF.Quad): Solution | undefined {
    let extended: Map<string, RDF.Term> | undefined;
    for (const position of open) {
      const name = pattern[position].value;
      if (row.has(name)) continue;
      if (extended?.get(name)?.equals(quad[position]) === false) return undefined;
      (extended ??= new Map(row)).set(name, quad[position]);
    }
    return extended ?? row;
  }
  const termsIn = (row: Solution) =>
    [valueIn(row, pattern.subject), valueIn(row, pattern.predicate), valueIn(row, pattern.object)] as const;
  return {
    count(row) {
      const [subject, predicate, object] = termsIn(row);
      if (subject ?? object) return store.countQuads(subject, predicate, object, graph);
      return predicate ? (predicateCounts.get(store)?.(predicate.value) ?? 0) : store.size;
    },
    *extend(row) {
      for (const quad of store.readQuads(...termsIn(row), graph)) {
        const extended = withQuad(row, quad);
        if (extended) yield extended;
      }
    },
  };
}

/** A hash join with rows that are already there. */
export function tableStep(rows: readonly Solution[]): Step {
  const everywhere = [...(rows[0]?.keys() ?? [])].filter((name) => rows.every((row) => row.has(name)));
  const indexOn = memoize((names: string) => groupBy(rows, (row) => keyOf(row, names.split(' '))));
  const candidates = (row: Solution) => {
    const shared = everywhere.filter((name) => row.has(name));
    return shared.length > 0 ? (indexOn(shared.join(' ')).get(keyOf(row, shared)) ?? []) : rows;
  };
  return {
    count: (row) => candidates(row).length,
    *extend(row) {
      for (const candidate of candidates(row)) {
        const extended = merge(row, candidate);
        if (extended) yield extended;
      }
    },
  };
}

/** The step that makes the fewest rows of this one. */
export function cheapest<T extends Pick<Step, 'count'>>(steps: readonly T[], row: Solution): T {
  const counts = steps.length > 1 ? steps.map((step) => step.count(row)) : [0];
  return steps[counts.indexOf(Math.min(...counts))] as T;
}

/** Joins lazily, depth first. The first row to reach a depth chooses the step for that depth. */
export function* joinAll(rows: Iterable<Solution>, steps: readonly Step[]): Generator<Solution> {
  const order: Step[] = [];
  function* deepen(row: Solution, depth: number): Generator<Solution> {
    const step = (order[depth] ??= cheapest(
      steps.filter((candidate) => !order.includes(candidate)),
      row,
    ));
    if (depth === steps.length - 1) yield* step.extend(row);
    else for (const extended of step.extend(row)) yield* deepen(extended, depth + 1);
  }
  for (const row of rows) yield* steps.length > 0 ? deepen(row, 0) : [row];
}
