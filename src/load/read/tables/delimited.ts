import { CsvError, parse } from 'csv-parse/sync';
import type { Vocabulary } from '../../vocabulary/vocabulary.js';
import { Unreadable } from '../source.js';
import { findHeader, type Header } from './header.js';
import { isRow, type Cell, type SheetRow } from './sheet.js';

const SEPARATORS = ['\t', ',', ';', '|'];
export const SAMPLE_LENGTH = 2 ** 16;
/** Excel's way to name the separator. */
const DECLARED = /^"?sep=(.)"?[,;\t ]*\n/i;

export const UNCLOSED_QUOTE = {
  message: 'a quote in this row is not closed where its cell ends',
  help: 'close it, and write a quote in a cell as `""`',
} as const;

/** The options of the parser. */
export const dialectOf = (separator: string) =>
  ({
    delimiter: separator,
    record_delimiter: '\n',
    ltrim: separator !== '\t',
    relax_column_count: true,
    relax_quotes: true,
  }) as const;

/** `="007"` is how exports keep a spreadsheet from reading a number. */
export function cellText(value: string): string {
  const text = value.trim();
  return text.startsWith('=') ? text.replace(/^="([^"]*)"$/, '$1') : text;
}

export interface Layout {
  readonly separator: string;
  readonly header: Header;
}

/** The separators to try, starting with the one that the text declares. */
export function separatorsOf(text: string): string[] {
  const declared = DECLARED.exec(text)?.[1];
  return declared ? [declared, ...SEPARATORS] : SEPARATORS;
}

/** The separator that gives the best header. Counting separators would be misled by lists inside cells. */
export function layoutOf(text: string, vocabulary: Vocabulary): Layout | undefined {
  let best: Layout | undefined;
  for (const separator of separatorsOf(text)) {
    const header = findHeader(split(text.slice(0, SAMPLE_LENGTH), separator).rows, vocabulary);
    if (header && header.score > (best?.header.score ?? 0)) best = { separator, header };
  }
  return best;
}

/** With `fault` where the rows end early, which matters only once the table is known to be ours. */
export function split(text: string, separator: string): { rows: SheetRow[]; fault?: Unreadable } {
  const rows: SheetRow[] = [];
  let start = DECLARED.exec(text)?.[0].length ?? 0;

  function add({ record, raw }: { record: string[]; raw: string }): undefined {
    const cells: Cell[] = [];
    let at = 0;
    for (const [column, value] of record.entries()) {
      const own = cellText(value);
      if (own) cells.push({ column, text: own, offset: start + at });
      const quotes = raw[at] === '"' ? value.split('"').length + 1 : 0;
      at = raw.indexOf(separator, at + value.length + quotes) + 1 || at;
    }
    if (isRow(cells)) rows.push(cells);
    start += raw.length;
  }

  try {
    parse(text.slice(start), {
      ...dialectOf(separator),
      raw: true,
      on_record: (record) => add(record as unknown as Parameters<typeof add>[0]),
    });
    return { rows };
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    return { rows, fault: new Unreadable('syntax', start, UNCLOSED_QUOTE.message, UNCLOSED_QUOTE.help) };
  }
}
