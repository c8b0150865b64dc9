import type { Code } from '../../../common/codes.js';
import { count, quote } from '../../../common/text.js';
import { schemaProperty } from '../../vocabulary/foreign.js';
import type { Vocabulary } from '../../vocabulary/vocabulary.js';
import { bufferOf, checkEncoding, decode } from '../files/decode.js';
import type { InputFile } from '../files/inputs.js';
import { normalise } from '../normalise.js';
import { SourceFile, Unreadable, type Problem, type Reporter } from '../source.js';
import type { Statement } from '../statement.js';
import { columnsOf, isAboutBrando, type Column } from './columns.js';
import { isWorkbook } from './detect.js';
import { findHeader, isId, isTelling, isType, propertyOf } from './header.js';
import type { Ids } from './ids.js';
import { RowReader } from './rows.js';
import type { Cell, SheetRow, Sheet } from './sheet.js';

interface TableOptions {
  readonly vocabulary: Vocabulary;
  readonly ids: Ids;
  readonly nextBlank: () => number;
  readonly problems: Problem[];
  /** Told of the text that the offset of an `Unreadable` is in. */
  readonly onFile: (file: SourceFile) => void;
}

/** Past this many findings of one kind in a sheet, the fault lies in the export, and one more finding says so. */
const MAX_LISTED = 100;
const MAX_TITLE_LINES = 3;

/** The statements of a table or a workbook, or undefined for one in a folder that is about something else. */
export async function readTable(
  input: InputFile,
  content: string | Uint8Array,
  options: TableOptions,
): Promise<Statement[] | undefined> {
  const { sheets, check } =
    typeof content !== 'string' && isWorkbook(input, content)
      ? { sheets: await (await import('./workbook.js')).readWorkbook(input.name, bufferOf(content)), check: undefined }
      : await readDelimited(input.name, content, options);
  const tables = sheets.map((sheet) => tableOf(sheet, input, options));
  if (input.found && !tables.some((table) => table?.isOurs)) return undefined;
  check?.();
  // A file that was named is taken at its word, unless some of its sheets are plainly the ones that are meant.
  const isMeant = tables.some((table) => table?.isOurs) ? (table: Table) => table.isOurs : () => true;
  if (!input.found && !tables.some((table) => table?.hasId)) {
    const table = tables.find(Boolean);
    if (table) options.onFile(table.file);
    throw new Unreadable('syntax', table?.header[0].offset ?? 0, NO_ID, ADD_ID);
  }

  return sheets.flatMap(({ file, rows }, index) => {
    const table = tables[index];
    const { report, finish } = reporter(file, options.problems);
    if (!table || !isMeant(table)) {
      if (rows[0]) report('skipped-rows', rows[0][0].offset, 'the sheet has no Brando column, and was skipped');
      return [];
    }
    if (!table.hasId) {
      report('dropped-value', table.header[0].offset, `${NO_ID}, so it is not in the graph`, ADD_ID);
      return [];
    }
    const statements = normalise(statementsOf(table, report, options), { ...options, report });
    finish();
    return statements;
  });
}

const NO_ID = 'the table has no column `id`';
const ADD_ID = 'add one to the header, with the id of the node that each row is about';

async function readDelimited(
  name: string,
  content: string | Uint8Array,
  { vocabulary, problems, onFile }: TableOptions,
) {
  const { layoutOf, split } = await import('./delimited.js');
  const decoded = await decode(content);
  const file = new SourceFile(name, decoded.text, {});
  onFile(file);
  const layout = layoutOf(file.text, vocabulary);
  const { rows = [], fault } = layout ? split(file.text, layout.separator) : {};
  const check = () => {
    if (!file.text.trim()) throw new Unreadable('syntax', 0, 'the file is empty');
    checkEncoding(decoded, reporter(file, problems).report);
    if (fault) throw fault;
  };
  return { sheets: [{ file, rows }], check };
}

interface Table {
  readonly file: SourceFile;
  readonly title: readonly SheetRow[];
  readonly header: SheetRow;
  readonly body: readonly SheetRow[];
  readonly hasId: boolean;
  readonly isOurs: boolean;
}

function tableOf({ file, rows }: Sheet, input: InputFile, options: TableOptions): Table | undefined {
  const { vocabulary, ids } = options;
  const { index, hasId = false } = findHeader(rows, vocabulary) ?? {};
  if (index === undefined) return undefined;
  const [title, header, body] = [rows.slice(0, index), rows[index] as SheetRow, rows.slice(index + 1)];
  // In prose, a heading may well be the name of a property.
  const isTabbed = header.slice(1).some(({ offset }) => file.text[offset - 1] === '\t');
  const isOurs = hasId
    ? isAboutBrando(columnsIn(header, file, options), body, vocabulary, (id) => ids.isKnown(id, file.name))
    : input.format !== 'text' || isTabbed;
  return { file, title, header, body, hasId, isOurs };
}

function columnsIn(header: SheetRow, file: SourceFile, { vocabulary, ids }: TableOptions) {
  return columnsOf(header, vocabulary, (name) => ids.meanings(name, file.name)[0]);
}

function statementsOf({ file, title, header, body }: Table, report: Reporter, options: TableOptions): Statement[] {
  const { vocabulary, ids } = options;
  if (title[0] && (title.length > MAX_TITLE_LINES || title.some(({ length }) => length > 1)))
    report('skipped-rows', title[0][0].offset, `${count(title.length, 'row')} above the header taken for a title`);
  if (body.length === 0) report('empty-file', header[0].offset, 'the table has a header and no rows');
  const reader = new RowReader(file, vocabulary, ids, report);
  let columns = columnsIn(header, file, options);
  for (const row of body) {
    if (isPastedHeader(row, columns, vocabulary)) columns = columnsIn(row, file, options);
    else reader.add(row, columns);
  }
  reader.finish();
  return reader.statements;
}

/** Tables that were pasted below each other bring their headers along. A node's row may hold `ID` and `logo` as values. */
function isPastedHeader(row: SheetRow, columns: ReadonlyMap<number, Column>, vocabulary: Vocabulary): boolean {
  if (!row.some(({ text }) => isId(text)) || !row.some(({ text }) => propertyOf(text, vocabulary))) return false;
  const isName = ({ text }: Cell) => isId(text) || isType(text) || propertyOf(text, vocabulary) || schemaProperty(text);
  return row.some((cell) =>
    columns.get(cell.column)?.role === 'id' ? isName(cell) : isTelling(cell.text, vocabulary),
  );
}

function reporter(file: SourceFile, problems: Problem[]): { report: Reporter; finish: () => void } {
  const seen = new Map<Code, { total: number; offset: number }>();
  return {
    report(code, offset, message, help) {
      const kind = seen.get(code) ?? { total: 0, offset };
      seen.set(code, kind);
      if ((kind.total += 1) <= MAX_LISTED) problems.push({ code, file, offset, message, help });
      else if (kind.total === MAX_LISTED + 1) kind.offset = offset;
    },
    finish() {
      for (const [code, { total, offset }] of seen) {
        const message = `from here on, the table has ${count(total - MAX_LISTED, 'more finding')} of the kind ${quote(code)}`;
        if (total > MAX_LISTED) problems.push({ code, file, offset, message });
      }
    },
  };
}
