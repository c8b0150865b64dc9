import { unguardFormula } from '../../../common/csv.js';
import { isObject, type Json } from '../../../common/collections.js';
import { count, listOf, quote } from '../../../common/text.js';
import { ROUNDED_GTIN, isRounded } from '../../../rules/scope/gtins.js';
import { RULE_KEYS, kindOf, termInText } from '../../../rules/text/terms.js';
import { schemaClass } from '../../vocabulary/foreign.js';
import { BASE, PREFIXES, escapeIri, rdf } from '../../vocabulary/namespaces.js';
import { VALUE_KINDS, type Vocabulary } from '../../vocabulary/vocabulary.js';
import { isJsonObject, protectItem, splitList } from '../lists.js';
import { partFinder } from '../places.js';
import type { Reporter, SourceFile } from '../source.js';
import { link, looksLikeId, text, type Statement, type Value } from '../statement.js';
import { isRequirement } from '../requirements.js';
import { parsed, readTerm } from '../terms.js';
import { endsInRounding, linesOf, namesIn, plainBoolean, plainInteger, restoredGtin } from './cells.js';
import type { Column, Detail, PropertyColumn } from './columns.js';
import type { Ids } from './ids.js';
import { isErrorValue, type Cell, type SheetRow } from './sheet.js';

/** With an offset where it stands on a later line than its cell starts on. */
type PlacedValue = Value & { readonly offset?: number };
type Details = Partial<Record<Detail, string | string[]>>;

/** Turns the rows of one sheet into statements. */
export class RowReader {
  readonly statements: Statement[] = [];
  /** The node of the row above. */
  private node: { id: string; written: string; type: string | undefined } | undefined;
  private readonly continued: Cell[] = [];
  private readonly withCommas: { id: string; cell: Cell }[] = [];
  private readonly termCounts = new Map<string, number>();
  private readonly iriOf = (written: string) => this.ids.meanings(written, this.file.name);

  constructor(
    private readonly file: SourceFile,
    private readonly vocabulary: Vocabulary,
    private readonly ids: Ids,
    private readonly report: Reporter,
  ) {}

  add(row: SheetRow, columns: ReadonlyMap<number, Column>): void {
    const cellOf = (role: Column['role']) => row.find(({ column }) => columns.get(column)?.role === role);
    const subject = this.subjectOf(row, cellOf('id'), cellOf('type'));
    if (subject === undefined) return;

    const filled = row.flatMap((cell) => {
      const column = columns.get(cell.column);
      return this.isUsable(cell, column) && column
        ? { cell: { ...cell, text: unguardFormula(cell.text) }, column }
        : [];
    });
    const hasTerm = filled.some(({ column }) => column.role === 'property' && column.prohibits);
    const requiring = filled.flatMap(({ column }) =>
      column.role === 'property' && column.requires ? kindOf({ kind: column.requires }) : [],
    );
    const details: Details = {};
    const when: Json[] = [];
    for (const { cell, column } of filled) {
      const { role, name } = column;
      if (role === 'id' || role === 'type' || role === 'property') continue;
      if (role === 'when' || role === 'whenPattern') {
        if (requiring.some(({ keys }) => keys.when)) when.push(...triggersIn(cell.text, role === 'whenPattern'));
        else {
          const message = `${quote(cell.text)} under ${quote(name)} has no effect, since its row requires no statement`;
          this.report('term-details', cell.offset, message, "write it in the statement's row");
        }
        continue;
      }
      const type = (RULE_KEYS.get(role) ?? requiring.find(({ keys }) => keys[role])?.keys[role])?.type;
      if (!(hasTerm && RULE_KEYS.has(role)) && !requiring.some(({ keys }) => keys[role])) {
        const message = `${quote(cell.text)} under ${quote(name)} has no effect, since its row has no ${role === 'field' ? 'limit' : 'prohibited term'}`;
        this.report(
          'term-details',
          cell.offset,
          message,
          `write it in the ${role === 'field' ? 'limit' : 'term'}'s row`,
        );
      } else if (type === 'flag') details[role] = plainBoolean(cell.text);
      else details[role] = [details[role] ?? [], type === 'text' ? cell.text : itemsIn(cell.text)].flat();
    }

    const { file } = this;
    for (const { cell, column } of filled) {
      if (column.role !== 'type' && column.role !== 'property') continue;
      const [predicate, values]: [string, PlacedValue[]] =
        column.role === 'property'
          ? [
              column.iri,
              column.requires
                ? [this.requirementIn(cell, column.requires, { ...details, ...(when.length > 0 && { when }) })]
                : this.valuesOf(cell, column, subject, details),
            ]
          : [rdf('type'), namesIn(cell.text).map((name) => link(this.classOf(name, cell)))];
      for (const { value, datatype, offset = cell.offset } of values)
        this.statements.push({
          subject,
          predicate,
          value,
          datatype,
          file,
          offset,
          keyOffset: column.offset,
        });
    }
  }

  /** Reports what is known only after the last row. */
  finish(): void {
    const [first] = this.continued;
    if (first) {
      const rows = count(this.continued.length, 'row with no id was', 'rows with no id were');
      this.report('blank-id', first.offset, `from here on, ${rows} read as part of the node above`);
    }
    // A node's only term is checked for commas in every format.
    for (const { id, cell } of this.withCommas) {
      if (this.termCounts.get(id) === 1) continue;
      const help = 'if these are several terms, separate them with semicolons; if not, put the phrase in quotes';
      this.report('comma-list', cell.offset, `${quote(cell.text)} holds commas, and is matched as one phrase`, help);
    }
  }

  private subjectOf(row: SheetRow, id: Cell | undefined, type: Cell | undefined): string | undefined {
    if (id) {
      const isSame = id.text === this.node?.written;
      const kept = type?.text ?? (isSame ? this.node?.type : undefined);
      this.node = isErrorValue(id.text) ? undefined : { id: this.idOf(id.text, id), written: id.text, type: kept };
      if (this.node && row.length === 1 && !isSame)
        this.report('empty-value', id.offset, `the row of ${quote(id.text)} has nothing but its id`);
    } else if (type && type.text !== this.node?.type) this.node = undefined;
    else if (this.node) this.continued.push(row[0]);
    if (this.node) return this.node.id;
    const values = listOf(
      row.map((cell) => quote(cell.text, 40)),
      'and',
      3,
    );
    this.report('dropped-value', row[0].offset, `this row has no id, so the graph lacks ${values}`, 'fill in its `id`');
    return undefined;
  }

  private isUsable({ text, offset }: Cell, column: Column | undefined): boolean {
    if (!column) {
      const help = 'name the column, or put quotes around a cell that holds the separator';
      this.report(
        'dropped-value',
        offset,
        `${quote(text)} is in a column with no name, so it is not in the graph`,
        help,
      );
      return false;
    }
    if (isErrorValue(text)) {
      const message = `the formula under ${quote(column.name)} has no value: ${quote(text)}`;
      this.report('dropped-value', offset, message, 'correct it in a spreadsheet, and save the file again');
      return false;
    }
    const id = this.node?.written;
    if (text.includes('\n') && [...',;\t|'].some((separator) => text.includes(`\n${id}${separator}`)))
      this.report('dropped-value', offset, 'a quote in this cell takes in the rows below it', 'close the quote');
    return true;
  }

  private idOf(written: string, { offset }: Cell): string {
    if (isRounded(written)) this.reportRounded(written, offset);
    const all = this.iriOf(written);
    if (all.length > 1) {
      const meanings = listOf(
        all.map((iri) => quote(iri, 200)),
        'or',
        3,
      );
      this.report('ambiguous-id', offset, `${quote(written)} can mean ${meanings}, and was read as the first`);
    }
    const twin = this.ids.twinOf(all[0]);
    if (twin) {
      const message = `${quote(written)} is not quite the id that the other files have, so it names another node`;
      this.report('ambiguous-id', offset, message, `did you mean ${quote(twin.replace(BASE, ''), 200)}?`);
    }
    return all[0];
  }

  private reportRounded(written: string, offset: number): void {
    this.report('bad-gtin', offset, `${quote(written)} ${ROUNDED_GTIN.message}`, ROUNDED_GTIN.help);
  }

  private classOf(name: string, cell: Cell): string {
    if (name.includes(':')) return this.idOf(name, cell);
    const { classes } = this.vocabulary;
    const term = classes.named(name) ?? classes.all.find((own) => own.name === name);
    return term?.iri ?? schemaClass(name) ?? escapeIri(PREFIXES.brando + name);
  }

  private valuesOf(cell: Cell, column: PropertyColumn, subject: string, details: Details): PlacedValue[] {
    const { kind, range } = column;
    const written = cell.text;
    const links = () => namesIn(written).map((name) => link(this.idOf(name, cell)));
    if (column.hasPatterns) {
      const offsetOf = this.partsOf(cell);
      return written
        .split(/\s*\n\s*/)
        .map((pattern) => ({ ...text(JSON.stringify({ pattern, ...details })), offset: offsetOf(pattern) }));
    }
    if (kind === 'gtins' || column.isGtin) return this.gtinsIn(cell, column).map(text);
    if (kind === 'terms') return this.termsIn(cell, column, subject, details);
    if (kind === 'tags') return splitList(written, kind, true).map((tag) => text(protectItem(tag, kind, true)));
    if (kind === 'link') return links();
    if (kind === 'boolean') return [text(plainBoolean(written))];
    if (kind === 'rank') return [text(plainInteger(written))];
    if (kind === 'typed' && range?.startsWith(PREFIXES.xsd)) return [{ value: written, datatype: range }];
    if (kind && VALUE_KINDS[kind].json && /^[{[]/.test(written)) return [text(written)];
    if (kind === 'inheritance') {
      const isNode = (name: string) => looksLikeId(name) || this.ids.isKnown(name, this.file.name);
      return namesIn(written).every(isNode) ? links() : [text(plainBoolean(written))];
    }
    // A rule's JSON may be laid out over several lines.
    if (isRequirement(written) && isObject(parsed(written))) return [text(written)];
    return (kind && VALUE_KINDS[kind].many ? linesOf(written) : [written]).map(text);
  }

  private partsOf({ text: written, offset }: Cell): (part: string) => number {
    return written.includes('\n') ? partFinder(written, { file: this.file, offset }) : () => offset;
  }

  /** The rule of a cell under `require` or `maxLength`, with those of its row's details that its kind takes. */
  private requirementIn(cell: Cell, kind: string, details: Readonly<Record<string, Json>>): Value {
    const items = kind === 'maxLength' ? [plainInteger(cell.text)] : itemsIn(cell.text);
    if (items.length > 1) {
      const message = `a text needs only one of ${listOf(
        items.map((item) => quote(item, 30)),
        'and',
        4,
      )}`;
      this.report(
        'split-list',
        cell.offset,
        message,
        'if it needs all, give each a row, or put quotes around the whole',
      );
    }
    const own = Object.entries(details).filter(([key]) => kindOf({ kind }).keys[key]);
    return text(JSON.stringify({ [kind]: items.length === 1 ? items[0] : items, ...Object.fromEntries(own) }));
  }

  private gtinsIn({ text: written, offset }: Cell, { isGtin }: PropertyColumn): string[] {
    const whole = restoredGtin(written);
    const isOne = /^\d+$/.test(whole) || isRounded(whole) || isGtin;
    return (isOne ? [whole] : splitList(written, 'gtins', true).map(restoredGtin)).map((gtin) => {
      // The shapes report a rounded number under `appliesToGTIN`, in every format.
      if (endsInRounding(gtin) || (isGtin && isRounded(gtin))) this.reportRounded(gtin, offset);
      return isGtin ? gtin : protectItem(gtin, 'gtins', true);
    });
  }

  private termsIn(cell: Cell, { prohibits }: PropertyColumn, id: string, details: Details): PlacedValue[] {
    const items = itemsIn(cell.text);
    if (items.length > 1 && /;\S/.test(cell.text)) {
      const message = `one cell was read as ${listOf(
        items.map((item) => quote(item, 30)),
        'and',
        4,
      )}`;
      this.report('split-list', cell.offset, message, 'put a space after each `;`, or quotes around a single term');
    }
    if (prohibits) this.termCounts.set(id, (this.termCounts.get(id) ?? 0) + items.length);
    const withDetails = (item: string) => {
      if (!prohibits) return protectItem(item, 'terms', true);
      const read = readTerm(item);
      if (!read?.details && item === cell.text && /,\s*\D/.test(item) && !isJsonObject(item))
        this.withCommas.push({ id, cell });
      if (Object.keys(details).length === 0) return protectItem(item, 'terms', true);
      const use = [read?.details?.use ?? [], details.use ?? []].flat();
      return JSON.stringify({
        [read?.details?.kind ?? 'term']: termInText(read?.term ?? item, read?.details),
        ...read?.details,
        kind: undefined,
        ...details,
        use,
      });
    };
    const offsetOf = this.partsOf(cell);
    return items.map((item) => ({ ...text(withDetails(item)), offset: offsetOf(item) }));
  }
}

function triggersIn(written: string, arePatterns: boolean): Json[] {
  if (arePatterns) return written.split(/\s*\n\s*/).map((pattern) => ({ pattern }));
  return itemsIn(written).map((item) => (isJsonObject(item) ? (parsed(item) ?? null) : item));
}

/** Terms stand on lines of their own, or between semicolons. */
function itemsIn(written: string): string[] {
  return (/^[{[]/.test(written) ? [written] : linesOf(written)).flatMap((line) => splitList(line, 'terms', true));
}
