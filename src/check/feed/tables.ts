import { Readable, pipeline } from 'node:stream';
import { CsvError, parse } from 'csv-parse';
import { count, quote } from '../../common/text.js';
import { UnreadableLine, countLineEnds, type TextBlock } from '../../load/read/files/decode-stream.js';
import {
  SAMPLE_LENGTH,
  UNCLOSED_QUOTE,
  cellText,
  dialectOf,
  separatorsOf,
  split,
} from '../../load/read/tables/delimited.js';
import { MAX_TITLE_ROWS } from '../../load/read/tables/header.js';
import type { Sheet, SheetRow } from '../../load/read/tables/sheet.js';
import type { ColumnNames } from './columns.js';
import type { FeedRow } from './types.js';

// The rows of a feed that is a table: delimited text, or the sheets of a workbook.

/** A quote that is never closed must not draw the rest of the file into memory. */
const MAX_ROW_BYTES = 2 ** 24;

type Warn = (message: string) => void;

function valuesOf(row: SheetRow): string[] {
  const values: string[] = [];
  for (const { column, text } of row) values[column] = text;
  return Array.from(values, (value: string | undefined) => value ?? '');
}

/** The row with the most columns that we know. Where we know none it is the widest, which an error then shows. */
function headerIn(rows: readonly SheetRow[], columns: ColumnNames) {
  let best: { index: number; row: SheetRow; score: number } | undefined;
  for (const [index, row] of rows.slice(0, MAX_TITLE_ROWS + 1).entries()) {
    const known = row.filter(({ text }) => text.length < 200 && columns.column(text).roles.length > 0);
    const score = known.length + 1 - 1 / row.length;
    if (!best || score > best.score) best = { index, row, score };
    // Below a header, a word such as `Title` is a value.
    if (known.length > 1) break;
  }
  return best;
}

const skippedTitle = (rows: number) => `${count(rows, 'row')} above the header taken for a title, and not checked`;

function assertWithinHeader(values: readonly string[], names: readonly string[], line: number): void {
  if (values.length > names.length && values.slice(names.length).some(Boolean))
    throw new UnreadableLine(
      line,
      `the row has ${count(values.length, 'cell')} and the header ${names.length}`,
      'name every column, and put quotes around a cell with the separator in it',
    );
}

export async function* delimitedRows(
  start: string,
  rest: AsyncIterable<TextBlock>,
  columns: ColumnNames,
  warn: Warn,
): AsyncGenerator<FeedRow> {
  const layouts = separatorsOf(start).flatMap((separator) => {
    const header = headerIn(split(start.slice(0, SAMPLE_LENGTH), separator).rows, columns);
    return header ? { separator, ...header } : [];
  });
  const [layout] = layouts.sort((a, b) => b.score - a.score);
  if (!layout) return;
  const { separator, row, index } = layout;
  columns.assertEnough(valuesOf(row));
  if (index > 0) warn(skippedTitle(index));

  const from = start.lastIndexOf('\n', row[0].offset) + 1;
  async function* texts() {
    yield start.slice(from);
    for await (const { text } of rest) yield text;
  }
  const parser = parse({ ...dialectOf(separator), max_record_size: MAX_ROW_BYTES });
  let next = 1 + countLineEnds(start, 0, from);
  let names: string[] | undefined;
  let width = 0;
  try {
    // An error at any step ends the parser with it, and so reaches this loop.
    for await (const record of pipeline(Readable.from(texts(), { highWaterMark: 1 }), parser, () => undefined)) {
      const [line, written] = [next, record as string[]];
      next += 1;
      for (const cell of written) {
        const ends = countLineEnds(cell);
        next += ends;
        // Google's format needs no quotes, so one that opens a cell may take in the rows up to the next.
        if (ends > 0 && separator === '\t' && width > 1 && cell.split('\t').length >= width)
          throw new UnreadableLine(line, UNCLOSED_QUOTE.message, UNCLOSED_QUOTE.help);
      }
      const values = written.map(cellText);
      if (!names) {
        names = values.slice(0, (width = values.findLastIndex(Boolean) + 1));
      } else if (values.some(Boolean)) {
        assertWithinHeader(values, names, line);
        const fault = values.length < width ? `it has only ${values.length} of the header's ${width} cells` : undefined;
        yield { line, names, values, fault };
      }
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    // The parser may be some rows ahead of this loop, so the search for the quote starts here.
    throw new UnreadableLine(next, 'a quote in this row or a later one is never closed', UNCLOSED_QUOTE.help);
  }
}

export function* workbookRows(sheets: readonly Sheet[], columns: ColumnNames, warn: Warn): Generator<FeedRow> {
  const tables = sheets.flatMap((sheet) => {
    const header = headerIn(sheet.rows, columns);
    return header ? { ...sheet, index: header.index, names: valuesOf(header.row) } : [];
  });
  if (tables.length > 0) columns.assertEnough(tables.flatMap(({ names }) => names));
  for (const { file, rows, index, names } of tables) {
    const sheet = file.table?.sheet;
    if (columns.withRole('text', names).length === 0) {
      warn(`the sheet ${quote(sheet ?? '')} has no text column, and was not checked`);
      continue;
    }
    if (index > 0) warn(`${skippedTitle(index)}${file.inSheet}`);
    for (const row of rows.slice(index + 1)) {
      const values = valuesOf(row);
      const fault = values.length > names.length ? 'it has a cell under no heading, which was not checked' : undefined;
      yield { line: file.locate(row[0].offset).line, sheet, names, values, fault };
    }
  }
}
