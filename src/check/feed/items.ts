import { isObject } from '../../common/collections.js';
import { BrandgraphError } from '../../common/errors.js';
import { quote } from '../../common/text.js';
import { isErrorValue } from '../../load/read/tables/sheet.js';
import type { ColumnNames, ColumnRole, FeedColumn } from './columns.js';
import type { FeedDoubt, FeedRecord, FeedRow } from './types.js';

/** A value that is not empty, and where it stands. */
export interface FeedCell {
  readonly field: string;
  readonly value: string;
  readonly line: number;
}

/** The cells of a row that make its request. */
export type RequestCells = Partial<Record<Exclude<ColumnRole, 'id' | 'text' | 'ignore'>, FeedCell[]>>;

export type RowDoubt = Pick<FeedDoubt, 'about' | 'field' | 'message'>;

/** A row with its cells sorted by what they hold. */
export interface ItemRow {
  readonly line: number;
  readonly sheet: string | undefined;
  readonly id: string | undefined;
  readonly handle: string | undefined;
  readonly isVariant: boolean;
  readonly texts: readonly FeedCell[];
  /** The cells with words in them whose columns have no role. */
  readonly others: readonly FeedCell[];
  readonly cells: RequestCells;
  readonly doubts: readonly RowDoubt[];
}

const hasWords = (value: string) => !/^https?:\/\/\S*$/.test(value) && /\p{L}/u.test(value);

/** Gives the function that sorts a row's cells. It adds each column that it meets to `seen`. */
export function rowSorter(columns: ColumnNames, seen: Set<string>): (row: FeedRow) => ItemRow {
  let header: { names: readonly string[]; columns: FeedColumn[] } | undefined;
  return ({ line, sheet, names, values, lines, fault }) => {
    if (header?.names !== names) {
      header = { names, columns: names.map(columns.column) };
      for (const name of names) seen.add(name);
    }
    const texts: FeedCell[] = [];
    const others: FeedCell[] = [];
    const cells: RequestCells = {};
    const doubts: RowDoubt[] = fault ? [{ about: 'row', field: '', message: fault }] : [];
    let id: string | undefined;
    let handle: string | undefined;
    let [bestRank, isVariant] = [Infinity, false];
    for (let index = 0; index < names.length; index += 1) {
      const value = values[index];
      if (!value) continue;
      const { roles, idRank, isHandle, marksVariant } = header.columns[index] as FeedColumn;
      if (isHandle) handle = value;
      isVariant ||= marksVariant;
      const cell = { field: names[index] as string, value, line: lines?.[index] ?? line };
      if (roles.length === 0 && hasWords(value)) others.push(cell);
      for (const role of roles) {
        if (role === 'ignore') continue;
        if (role === 'id') {
          if (idRank < bestRank) [id, bestRank] = [value, idRank];
        } else if (role !== 'text') (cells[role] ??= []).push(cell);
        else if (!isErrorValue(value)) texts.push(cell);
        else doubts.push({ about: 'row', field: cell.field, message: `${quote(value)} stands in place of its text` });
      }
    }
    return { line, sheet, id, handle, isVariant: isVariant || cells.gtin !== undefined, texts, others, cells, doubts };
  };
}

/** The texts in a value. Those of an object within a row, such as a structured title, count as its own. */
function textsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value.trim()];
  if (typeof value === 'number' || typeof value === 'bigint') return [String(value)];
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(textsIn) : [];
}

/** The rows that a program gives. */
export async function* rowsOfRecords(
  records: Iterable<FeedRecord> | AsyncIterable<FeedRecord>,
  columns: ColumnNames,
): AsyncGenerator<FeedRow> {
  const refuse = (what: string) =>
    new BrandgraphError('bad-argument', `${what}; give objects such as { id: 'a1', title: 'Green tea' }`);
  const source = Object(records) as object;
  if (typeof records === 'string' || !(Symbol.iterator in source || Symbol.asyncIterator in source))
    throw refuse('the rows of a feed are an iterable or an async iterable');
  let line = 0;
  for await (const record of records) {
    line += 1;
    if (!isObject(record) || record instanceof Map) throw refuse(`row ${line} of the feed is no plain object`);
    const [names, values]: [string[], string[]] = [[], []];
    for (const [name, value] of Object.entries(record)) {
      const { roles, marksVariant, isHandle } = columns.column(name);
      // Under another name, an object may be anything of the program's own, even one that contains itself.
      const isKnown = (roles.length > 0 && !roles.includes('ignore')) || marksVariant || isHandle;
      const texts = textsIn(isKnown ? value : [value].flat().filter((one) => typeof one === 'string'));
      for (const text of texts.length > 0 ? texts : ['']) {
        names.push(name);
        values.push(text);
      }
    }
    yield { line, names, values };
  }
}
