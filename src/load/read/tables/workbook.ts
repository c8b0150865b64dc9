import { causeOf } from '../../../common/errors.js';
import { MAX_FILE_BYTES, SourceFile, Unreadable } from '../source.js';
import { openArchive, relationsOf, unpacksTooFar, type ReadPart } from './archive.js';
import { NO_RESULT, isRow, type Cell, type SheetRow, type Sheet } from './sheet.js';

const MAX_ROWS = 2 ** 20;
const DAY_MS = 86_400_000;
/** The built-in number formats that show a date or a time. */
const DATE_FORMAT = /^(?:1[4-9]|2[0-27-9]|3[0-6]|4[5-7]|5[0-8])$/;

type Shown = 'date' | 'percent' | 'number';

interface Book {
  readonly readPart: ReadPart;
  readonly strings: readonly string[];
  /** By style. */
  readonly shows: readonly Shown[];
  readonly is1904: boolean;
  /** Counts text against the limit, since one string can be shared by any number of cells. */
  readonly spend: (length: number) => void;
}

type CellDraft = { -readonly [Key in keyof Cell]: Cell[Key] };

/** Every worksheet of an .xlsx file, hidden ones too. */
export async function readWorkbook(name: string, bytes: Buffer): Promise<Sheet[]> {
  try {
    return await sheetsOf(name, await openArchive(bytes));
  } catch (error) {
    if (error instanceof Unreadable) throw error;
    const isOld = bytes.toString('hex', 0, 4) === 'd0cf11e0';
    const cause = isOld ? 'it has a password, or is in the older .xls format' : causeOf(error);
    throw new Unreadable('syntax', 0, `the file is no readable workbook: ${cause}`, 'save it as a plain .xlsx or CSV');
  }
}

async function sheetsOf(fileName: string, readPart: ReadPart): Promise<Sheet[]> {
  const main =
    (await relationsOf('', readPart)).find(({ type }) => type === 'officeDocument')?.path ?? 'xl/workbook.xml';
  const relations = await relationsOf(main, readPart);
  const byId = new Map(relations.map((relation) => [relation.id, relation]));
  const listed: { name: string; path: string }[] = [];
  let is1904 = false;
  await readPart(main, {
    open(tag, attributes) {
      if (tag === 'workbookPr') is1904 = /^(?:1|true)$/.test(attributes.date1904 ?? '');
      if (tag !== 'sheet') return;
      const { name = '' } = attributes;
      const relation = byId.get(Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1] ?? '');
      if (!relation) throw new Error(`the sheet ${name} is missing`);
      if (relation.type === 'worksheet') listed.push({ name, path: relation.path });
    },
  });
  if (listed.length === 0) throw new Error('it has no worksheet');

  const [stringsPath, stylesPath] = ['sharedStrings', 'styles'].map(
    (wanted) => relations.find(({ type }) => type === wanted)?.path,
  );
  let spent = 0;
  const book: Book = {
    readPart,
    strings: stringsPath ? await sharedStrings(stringsPath, readPart) : [],
    shows: stylesPath ? await numberStyles(stylesPath, readPart) : [],
    is1904,
    spend(length) {
      if ((spent += length) > MAX_FILE_BYTES) throw unpacksTooFar();
    },
  };
  const sheets: Sheet[] = [];
  for (const { name, path } of listed) sheets.push(layOut(fileName, name, await cellsOf(path, book), book));
  return sheets;
}

/** Joins the runs of a text, less the phonetic guides that Japanese Excel adds. */
class Runs {
  private text = '';
  private last = '';

  close(tag: string, text: string): void {
    if (tag === 't') [this.text, this.last] = [this.text + this.last, text];
    else if (tag === 'rPh') this.last = '';
  }

  take(): string {
    const whole = this.text + this.last;
    this.text = this.last = '';
    return unescaped(whole);
  }
}

function unescaped(text: string): string {
  return text
    .replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)))
    .replace(/\r\n?/g, '\n');
}

async function sharedStrings(path: string, readPart: ReadPart): Promise<string[]> {
  const strings: string[] = [];
  const runs = new Runs();
  await readPart(path, { close: (tag, text) => (tag === 'si' ? strings.push(runs.take()) : runs.close(tag, text)) });
  return strings;
}

function shownBy(formatCode: string): Shown {
  const code = formatCode.slice(0, 255).replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, '');
  return /[dmyhs]/i.test(code) ? 'date' : code.includes('%') ? 'percent' : 'number';
}

async function numberStyles(path: string, readPart: ReadPart): Promise<Shown[]> {
  const own = new Map<string, Shown>([
    ['9', 'percent'],
    ['10', 'percent'],
  ]);
  const styles: Shown[] = [];
  let inCellStyles = false;
  await readPart(path, {
    open(tag, { numFmtId = '', formatCode = '' }) {
      if (tag === 'numFmt') own.set(numFmtId, shownBy(formatCode));
      else if (tag === 'cellXfs') inCellStyles = true;
      else if (tag === 'xf' && inCellStyles)
        styles.push(own.get(numFmtId) ?? (DATE_FORMAT.test(numFmtId) ? 'date' : 'number'));
    },
    close: (tag) => (inCellStyles &&= tag !== 'cellXfs'),
  });
  return styles;
}

function placeOf(reference: string): { column: number; row: number } {
  const [, letters = '', row] = /^([A-Z]{1,3})(\d+)$/.exec(reference) ?? [];
  if (!row) throw new Error(`${reference.slice(0, 20)} is not the name of a cell`);
  return {
    column: [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1,
    row: Number(row),
  };
}

/** The cells by row number, with a merged cell's value in each of its rows that holds anything. */
async function cellsOf(path: string, book: Book): Promise<CellDraft[][]> {
  const rows: CellDraft[][] = [];
  const runs = new Runs();
  let [row, column] = [0, -1];
  let cell: { type: string; style: number; value?: string; isFormula?: boolean } = { type: 'n', style: 0 };

  function merge(range: string): void {
    const [first = '', last = first] = range.split(':');
    const [from, to] = [placeOf(first), placeOf(last)];
    const top = rows[from.row]?.find((one) => one.column === from.column);
    for (let at = from.row + 1; top && at <= Math.min(to.row, rows.length); at += 1) {
      book.spend(top.text.length);
      const cells = rows[at];
      if (cells && !cells.some((one) => one.column === top.column)) cells.push({ ...top });
    }
  }

  await book.readPart(path, {
    open(tag, { r, t = 'n', s, ref = '' }) {
      if (tag === 'row') {
        [row, column] = [r ? Number(r) : row + 1, -1];
        if (!(row >= 1 && row <= MAX_ROWS)) throw new Error(`it has a row numbered ${row}`);
      } else if (tag === 'c') {
        column = r ? placeOf(r).column : column + 1;
        cell = { type: t, style: Number(s ?? 0) };
      } else if (tag === 'f') cell.isFormula = true;
      else if (tag === 'mergeCell') merge(ref);
    },
    close(tag, content) {
      if (tag === 'v') cell.value = content;
      if (tag !== 'c') return runs.close(tag, content);
      const { type, style, value, isFormula } = cell;
      const inline = runs.take();
      const lacksResult = isFormula && (type === 'str' ? value === undefined : !value);
      const text = (inline || (lacksResult ? NO_RESULT : value ? textOf(value, type, style, book) : '')).trim();
      book.spend(text.length);
      if (text) (rows[row] ??= []).push({ column, text, offset: 0 });
    },
  });
  return rows;
}

/** A number is read as it is stored, not as it is shown: a narrow column shows a GTIN rounded. */
function textOf(value: string, type: string, style: number, { strings, shows, is1904 }: Book): string {
  if (type === 's') {
    const shared = strings[Number(value)];
    if (shared === undefined) throw new Error('the text of a cell is missing');
    return shared;
  }
  if (type === 'b') return String(value === '1' || value === 'true');
  const number = Number(value);
  if (type !== 'n' || !Number.isFinite(number)) return unescaped(value);
  if (shows[style] === 'percent') return `${Number((number * 100).toPrecision(15))}%`;
  if (shows[style] !== 'date' || number < 0 || number > 2_900_000)
    return /^-?\d+$/.test(value) ? value : String(Number(number.toPrecision(15)));
  const epoch = is1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);
  const moment = new Date(epoch + Math.round((number * DAY_MS) / 1000) * 1000).toISOString().slice(0, 19);
  return number < 1 ? moment.slice(11) : moment.replace('T00:00:00', '');
}

/** Writes the sheet out with one line for each row, so that a finding's line is its row and it has an excerpt. */
function layOut(fileName: string, name: string, byNumber: CellDraft[][], { spend }: Book): Sheet {
  spend(byNumber.length);
  const rows: SheetRow[] = [];
  const lines: string[] = [];
  let offset = 0;
  for (let number = 1; number < byNumber.length; number += 1) {
    const cells = byNumber[number]?.sort((a, b) => a.column - b.column) ?? [];
    let line = '';
    for (const cell of cells) {
      if (line) line += ' | ';
      cell.offset = offset + line.length;
      line += cell.text.slice(0, 200).replaceAll('\n', ' ');
    }
    if (isRow(cells)) rows.push(cells);
    lines.push(line);
    offset += line.length + 1;
  }
  return { file: new SourceFile(fileName, lines.join('\n'), { sheet: name }), rows };
}
