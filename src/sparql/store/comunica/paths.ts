import type * as RDF from '@rdfjs/types';
import { termToId, type Store as N3Store, type Term } from 'n3';
import type { Operation } from './actors.js';

/** A property path, as Comunica's algebra has it. */
export type PropertyPath = Pick<Operation, 'metadata'> &
  (
    | { readonly type: 'link'; readonly iri: RDF.NamedNode }
    | { readonly type: 'nps'; readonly iris: readonly RDF.NamedNode[] }
    | { readonly type: 'alt' | 'seq'; readonly input: readonly PropertyPath[] }
    | { readonly type: 'inv' | 'ZeroOrOnePath' | 'ZeroOrMorePath' | 'OneOrMorePath'; readonly path: PropertyPath }
  );

type Pair = readonly [start: Term, end: Term];

/** One graph of a store. */
export interface StoreGraph {
  readonly store: N3Store;
  readonly name: Term;
}

export function leavesOf(path: PropertyPath): PropertyPath[] {
  return 'input' in path ? path.input.flatMap(leavesOf) : 'path' in path ? leavesOf(path.path) : [path];
}

export function hasNode({ store, name }: StoreGraph, term: Term): boolean {
  const any = () => true;
  return store.some(any, term, null, null, name) || store.some(any, null, null, term, name);
}

const distinct = (terms: readonly Term[]) => new Map(terms.map((term) => [termToId(term), term])).values();

/** The pairs of nodes that a path joins, from one start or from any. Only `?`, `*` and `+` leave out repeats. */
export function* follow(
  graph: StoreGraph,
  path: PropertyPath,
  start: Term | null,
  isForward: boolean,
): Generator<Pair, void> {
  const { store, name } = graph;
  switch (path.type) {
    case 'link':
    case 'nps': {
      const [subject, object] = isForward ? [start, null] : [null, start];
      for (const quad of store.readQuads(subject, path.type === 'link' ? path.iri : null, object, name)) {
        if (path.type === 'nps' && path.iris.some((iri) => iri.equals(quad.predicate))) continue;
        yield (isForward ? [quad.subject, quad.object] : [quad.object, quad.subject]) as unknown as Pair;
      }
      return;
    }
    case 'inv':
      return yield* follow(graph, path.path, start, !isForward);
    case 'alt':
      for (const branch of path.input) yield* follow(graph, branch, start, isForward);
      return;
    case 'seq': {
      const first = path.input.at(isForward ? 0 : -1) as PropertyPath;
      const rest = isForward ? path.input.slice(1) : path.input.slice(0, -1);
      for (const [from, via] of follow(graph, first, start, isForward)) {
        if (rest.length === 0) yield [from, via];
        else for (const [, end] of follow(graph, { type: 'seq', input: rest }, via, isForward)) yield [from, end];
      }
      return;
    }
  }

  const mayStay = path.type !== 'OneOrMorePath';
  const anyStart = () =>
    mayStay
      ? [...store.getSubjects(null, null, name), ...store.getObjects(null, null, name)]
      : Array.from(follow(graph, path.path, null, isForward), ([from]) => from);
  for (const from of start ? [start] : distinct(anyStart())) {
    const reached = new Set(mayStay ? [termToId(from)] : []);
    if (mayStay) yield [from, from];
    const queue = [from];
    for (const node of queue) {
      for (const [, end] of follow(graph, path.path, node, isForward)) {
        if (reached.has(termToId(end))) continue;
        reached.add(termToId(end));
        yield [from, end];
        if (path.type !== 'ZeroOrOnePath') queue.push(end);
      }
    }
  }
}
