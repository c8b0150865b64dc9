import { toRow, type Row } from '../../../sparql/query/results.js';
import type { Binding } from '../../../sparql/store/store.js';
import { BLANK, PREFIXES, lastSegment } from '../../../load/vocabulary/namespaces.js';

export interface RowTable {
  readonly variables: readonly string[];
  readonly rows: readonly Row[];
  /** The IRIs in the rows that may be nodes of the graph. */
  readonly nodes?: ReadonlySet<string>;
}

/** The W3C's JSON results. Triples come in it too, as three columns. */
export interface JsonResults {
  readonly head: { readonly vars?: readonly string[] };
  readonly results?: { readonly bindings: readonly Binding[] };
  readonly boolean?: boolean;
}

const isTerm = (iri: string) => !iri.startsWith(BLANK) && Object.values(PREFIXES).some((base) => iri.startsWith(base));

function nodesIn(bindings: readonly Binding[]): Set<string> {
  const terms = bindings.flatMap((binding) => Object.values(binding));
  return new Set(terms.filter(({ type, value }) => type === 'uri' && !isTerm(value)).map(({ value }) => value));
}

export function toTable({ head, results, boolean = false }: JsonResults): RowTable {
  return results
    ? { variables: head.vars ?? [], rows: results.bindings.map(toRow), nodes: nodesIn(results.bindings) }
    : { variables: ['answer'], rows: [{ answer: boolean }] };
}

/** A cell as text, which is empty where the variable is unbound. */
export function textOf(row: Row, variable: string): string {
  return Object.hasOwn(row, variable) ? String(row[variable]) : '';
}

export type NameOf = (id: string) => string;

/** The `name` of each IRI in a column. Any other IRI goes by its last segment. */
export function namesIn(rows: readonly Row[], variable: string): NameOf {
  const names = new Map(rows.map((row) => [textOf(row, variable), textOf(row, 'name')]));
  return (id) => names.get(id) || lastSegment(id);
}
