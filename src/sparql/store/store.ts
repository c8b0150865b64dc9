import type * as RDF from '@rdfjs/types';
import { BrandgraphError } from '../../common/errors.js';
import type { Emit } from '../../load/derive/scope-triples.js';
import { link, type Triple, type Value } from '../../load/read/statement.js';
import { rdf, xsd } from '../../load/vocabulary/namespaces.js';

/** Gives a store its triples. */
export type Fill = (emit: Emit) => void;

/** An RDF term as the W3C SPARQL results format writes it. Plain text has no `datatype`. */
export interface RdfTerm {
  readonly type: 'uri' | 'literal' | 'bnode';
  readonly value: string;
  readonly datatype?: string;
  readonly 'xml:lang'?: string;
}

export type Binding = Readonly<Record<string, RdfTerm>>;

export interface RdfTriple {
  readonly subject: RdfTerm;
  readonly predicate: RdfTerm;
  readonly object: RdfTerm;
}

export type Answer = (
  | { readonly type: 'select'; readonly variables: readonly string[]; readonly bindings: readonly Binding[] }
  | { readonly type: 'ask'; readonly boolean: boolean }
  | { readonly type: 'graph'; readonly triples: readonly RdfTriple[] }
) &
  Doubts;

export interface Doubts {
  /** Why the answer may not be the right one. A sound answer has no such field. */
  readonly warnings?: readonly string[];
}

/** A query that has been parsed and checked: it only reads, and reaches allowed hosts only. */
export interface Query {
  readonly text: string;
  readonly type: Answer['type'];
  /** Where on the first line the user's own text starts. A text that we wrote anew has no such place. */
  readonly typedFrom?: number | undefined;
  /** It has a form that `oxigraph-text.ts` rewrites. */
  readonly needsMending?: boolean | undefined;
  /** More rows or triples than this are an error. */
  readonly maxRows?: number | undefined;
  /** The automation overrides that the query is to see. */
  readonly overlay?: Overlay | undefined;
}

/** Triples laid over the graph. `key` changes whenever they do. */
export interface Overlay {
  readonly key: string;
  readonly triples: readonly Triple[];
}

/** Brings a store up to date with a query's overlay. A query with none leaves the store as it is. */
export function overlaid(
  add: (triples: readonly Triple[]) => void,
  remove: (triples: readonly Triple[]) => void,
): (overlay: Overlay | undefined) => void {
  let current: Overlay | undefined;
  return (overlay) => {
    if (!overlay || overlay.key === current?.key) return;
    if (current) remove(current.triples);
    add(overlay.triples);
    current = overlay;
  };
}

/**
 * For a store that answers bit by bit, and so must keep its overlay until a query ends. Queries with the same overlay
 * run together, and one with another waits for them.
 */
export function inTurns(run: (query: Query) => Promise<Answer>): (query: Query) => Promise<Answer> {
  let turn = { key: '', start: Promise.resolve(), end: Promise.resolve() };
  return (query) => {
    if (!query.overlay) return run(query);
    if (query.overlay.key !== turn.key) turn = { key: query.overlay.key, start: turn.end, end: turn.end };
    const answer = turn.start.then(() => run(query));
    turn.end = Promise.allSettled([turn.end, answer]).then(() => undefined);
    return answer;
  };
}

export interface Store {
  run(query: Query): Promise<Answer>;
  close(): Promise<void>;
}

export async function select(store: Store, text: string): Promise<readonly Binding[]> {
  const answer = await store.run({ text, type: 'select' });
  return answer.type === 'select' ? answer.bindings : [];
}

export function fromRdfJs(term: RDF.Term): RdfTerm {
  if (term.termType !== 'Literal') return { type: term.termType === 'BlankNode' ? 'bnode' : 'uri', value: term.value };
  if (term.language) return { type: 'literal', value: term.value, 'xml:lang': term.language };
  const datatype = term.datatype.value;
  return datatype === xsd('string')
    ? { type: 'literal', value: term.value }
    : { type: 'literal', value: term.value, datatype };
}

/** `blank` is what a blank node's id starts with. */
export function toValue({ type, value, datatype = xsd('string'), 'xml:lang': language }: RdfTerm, blank = '_:'): Value {
  if (type !== 'literal') return link(type === 'bnode' ? blank + value : value);
  return language ? { value, datatype: rdf('langString'), language } : { value, datatype };
}

export function fromQuad({ subject, predicate, object }: RDF.Quad): RdfTriple {
  return { subject: fromRdfJs(subject), predicate: fromRdfJs(predicate), object: fromRdfJs(object) };
}

export function tooManyRows(maxRows: number): BrandgraphError {
  return new BrandgraphError(
    'result-too-large',
    `the result has more than the limit of ${maxRows.toLocaleString('en')} rows; narrow the query, or page it with ORDER BY, LIMIT and OFFSET`,
  );
}
