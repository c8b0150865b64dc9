import type { Answer, Binding, Doubts, RdfTerm, RdfTriple } from '../store/store.js';
import { xsd } from '../../load/vocabulary/namespaces.js';

/** A row with numbers and booleans as such, and IRIs and all other values as text. An unbound variable is absent. */
export type Row = Readonly<Record<string, string | number | boolean>>;

export type QueryResult = (
  | {
      readonly type: 'select';
      readonly variables: readonly string[];
      readonly rows: readonly Row[];
      readonly bindings: readonly Binding[];
    }
  | { readonly type: 'ask'; readonly boolean: boolean }
  | { readonly type: 'graph'; readonly triples: readonly RdfTriple[] }
) &
  Doubts;

const NUMBERS = new Set(['integer', 'decimal', 'double', 'float', 'int', 'long'].map(xsd));

export function isNumber({ datatype, value }: RdfTerm): boolean {
  return NUMBERS.has(datatype ?? '') && /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i.test(value);
}

function plain(term: RdfTerm): string | number | boolean {
  if (isNumber(term) && Math.abs(Number(term.value)) <= Number.MAX_SAFE_INTEGER) return Number(term.value);
  return term.datatype === xsd('boolean') ? term.value === 'true' || term.value === '1' : term.value;
}

export function toRow(binding: Binding): Row {
  return Object.fromEntries(Object.entries(binding).map(([name, term]) => [name, plain(term)]));
}

export function toResult(answer: Answer): QueryResult {
  return answer.type === 'select' ? { ...answer, rows: answer.bindings.map(toRow) } : answer;
}
