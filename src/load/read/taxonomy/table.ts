import { count, listOf, looseKey, quote } from '../../../common/text.js';
import { CODE_SCHEMES, type Scheme } from '../../../rules/scope/taxonomy.js';
import type { Vocabulary } from '../../vocabulary/vocabulary.js';
import type { Problem, SourceFile } from '../source.js';
import { SAMPLE_LENGTH, separatorsOf, split } from '../tables/delimited.js';
import { MAX_TITLE_ROWS, isTelling } from '../tables/header.js';
import type { Cell, Sheet, SheetRow } from '../tables/sheet.js';
import { badTaxonomy, holdsBrando, type PlacedEntry } from './entry.js';

/** The columns of the publishers' exports, from the top down. GPC ends in bricks, and UNSPSC in commodities. */
const LEVELS = { gpc: ['segment', 'family', 'class', 'brick'], unspsc: ['segment', 'family', 'class', 'commodity'] };

const PREFIX = `(?:${CODE_SCHEMES.join('|')})?(?:category)?`;

export const TABLE_COLUMNS =
  'the columns `code` and `parent`, or `SegmentCode`, `FamilyCode`, `ClassCode` and `BrickCode`';

type RowEntries = (row: SheetRow, file: SourceFile) => PlacedEntry[];

/** The column whose name fits the first pattern that any fits. */
function columnOf(header: SheetRow, ...patterns: string[]): Cell | undefined {
  return patterns.flatMap((one) => header.filter(({ text }) => new RegExp(`^${one}$`).test(looseKey(text))))[0];
}

const cellIn = (row: SheetRow, heading: Cell | undefined) => row.find(({ column }) => column === heading?.column);

/** A spreadsheet may have turned a code into `1.00E+07` or `10,000,159`, and a name may stand in a code's column. */
function codeIn({ text, offset }: Cell, file: SourceFile, form = /^[\p{L}\p{N}_-]+$/u): string {
  // Data tools write a column of numbers that has an empty cell with decimals.
  const code = text.replace(/^(\d+)\.0$/, '$1');
  if (!form.test(code)) throw badTaxonomy({ file, offset }, `${quote(text)} is not a code`);
  return code;
}

function byParent(header: SheetRow): RowEntries | undefined {
  const codes = columnOf(header, `${PREFIX}code`, `${PREFIX}id`);
  const parents = columnOf(header, `parent${PREFIX}(?:code|id)`, 'parent', 'broader');
  if (!codes || !parents) return undefined;
  const schemes = columnOf(header, 'scheme');
  const usual = CODE_SCHEMES.find((name) => looseKey(codes.text).startsWith(name)) ?? 'gpc';
  function schemeOf(row: SheetRow, file: SourceFile): Scheme {
    if (!schemes) return usual;
    const { text = '', offset = row[0].offset } = cellIn(row, schemes) ?? {};
    const scheme = CODE_SCHEMES.find((name) => name === looseKey(text));
    if (!scheme) throw badTaxonomy({ file, offset }, `the row's scheme must be ${listOf(CODE_SCHEMES)}`);
    return scheme;
  }
  return (row, file) => {
    const [code, parent, at] = [cellIn(row, codes), cellIn(row, parents), { file, offset: row[0].offset }];
    if (!code) throw badTaxonomy(at, `the row has no ${quote(codes.text)}`);
    const entry = { scheme: schemeOf(row, file), code: codeIn(code, file), at };
    return [parent ? { ...entry, parents: [codeIn(parent, file)] } : entry];
  };
}

function byLevel(header: SheetRow, scheme: keyof typeof LEVELS): RowEntries | undefined {
  const levels = LEVELS[scheme].flatMap((name) => columnOf(header, `${PREFIX}${name}(?:code|id)`, name) ?? []);
  if (levels.length < LEVELS[scheme].length) return undefined;
  // GPC's export repeats a brick for each value of each of its attributes.
  const seen = new Set<string>();
  return (row, file) => {
    const [cells, at] = [levels.map((level) => cellIn(row, level)), { file, offset: row[0].offset }];
    // A row may end above the lowest level, but may not leave one out.
    const depth = Math.max(1, cells.findLastIndex(Boolean) + 1);
    const codes = cells.slice(0, depth).map((cell, index) => {
      if (!cell) throw badTaxonomy(at, `the row has no ${quote((levels[index] as Cell).text)}`);
      return codeIn(cell, file, /^\d{8}$/);
    });
    if (seen.size === seen.add(codes.join()).size) return [];
    return codes.map((code, index) => ({
      scheme,
      code,
      ...(index > 0 && { parents: codes.slice(index - 1, index) }),
      at,
    }));
  };
}

function findColumns(rows: readonly SheetRow[]): { index: number; entriesOf: RowEntries } | undefined {
  for (const [index, row] of rows.slice(0, MAX_TITLE_ROWS + 1).entries()) {
    const entriesOf = byParent(row) ?? byLevel(row, 'gpc') ?? byLevel(row, 'unspsc');
    if (entriesOf) return { index, entriesOf };
  }
  return undefined;
}

/** The rows of a text under the separator that gives it a taxonomy's header, if any does. */
export function delimitedSheet(file: SourceFile): Sheet | undefined {
  const separator = separatorsOf(file.text).find((one) =>
    findColumns(split(file.text.slice(0, SAMPLE_LENGTH), one).rows),
  );
  if (!separator) return undefined;
  const { rows, fault } = split(file.text, separator);
  if (fault) throw fault;
  return { file, rows };
}

export function tableEntries({ file, rows }: Sheet, vocabulary: Vocabulary, problems: Problem[]): PlacedEntry[] {
  const skip = (message: string) =>
    problems.push({ code: 'skipped-rows', file, offset: rows[0]?.[0].offset ?? 0, message });
  const found = findColumns(rows);
  if (!found) {
    if (rows.length > 0) skip("the sheet lacks a taxonomy's columns, and was skipped");
    return [];
  }
  const { index, entriesOf } = found;
  const header = rows[index] as SheetRow;
  if (rows.slice(0, index).some(({ length }) => length > 1))
    skip(`${count(index, 'row')} above the header taken for a title`);
  const names = header.map(({ text }) => looseKey(text));
  for (const [place, { text, offset }] of header.entries()) {
    if (names.indexOf(looseKey(text)) < place)
      throw badTaxonomy({ file, offset }, `the table has two columns ${quote(text)}`);
    if (!/^(?:parent|broader)$/.test(looseKey(text)) && isTelling(text, vocabulary))
      throw holdsBrando({ file, offset });
  }
  // Tables that were pasted below each other bring their headers along.
  const isHeader = (row: SheetRow) => header.every((heading) => cellIn(row, heading)?.text === heading.text);
  return rows.slice(index + 1).flatMap((row) => (isHeader(row) ? [] : entriesOf(row, file)));
}
