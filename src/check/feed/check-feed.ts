import { groupBy, unique } from '../../common/collections.js';
import { BrandgraphError } from '../../common/errors.js';
import { quote } from '../../common/text.js';
import { isError } from '../../rules/text/severity.js';
import { toMatches, type Match } from '../check.js';
import { COLUMN_ROLES, ColumnNames, isField } from './columns.js';
import { rowSorter, type FeedCell, type ItemRow, type RowDoubt } from './items.js';
import { RowRequests, type RowRules, type RuleSource } from './requests.js';
import type { FeedRules, FoundInItem } from './rules.js';
import type { FeedDoubt, FeedMatch, FeedOptions, FeedResult, FeedRow } from './types.js';

const PROGRESS_ROWS = 1000;
/** How many characters on each side of a match its excerpt has. */
const EXCERPT_REACH = 40;

/** Gives the rows of a feed. It is told of the columns, to find a header, and says what it had to guess. */
export type RowReading = (columns: ColumnNames, warn: (message: string) => void) => AsyncIterable<FeedRow>;

/** One match for each place and rule, however many of an item's requests find it there. */
function matchesIn(found: readonly FoundInItem[], text: number, source: string): Match[] {
  const own = found.flatMap((one) => (one.text === text ? one.occurrence : []));
  const all = toMatches(
    own.sort((a, b) => a.start - b.start || b.end - a.end),
    source,
  );
  if (all.length < 2) return all;
  const keyOf = ({ start, end, kind, term, anyOf }: Match) => JSON.stringify([start, end, kind, term, anyOf]);
  return [...groupBy(all, keyOf).values()].map((same) => {
    const places = new Map(
      same.flatMap(({ sources, locations }) => sources.map((id, at) => [id, locations[at] ?? ''])),
    );
    return {
      ...(same.find(isError) ?? (same[0] as Match)),
      sources: [...places.keys()],
      locations: [...places.values()],
    };
  });
}

function excerptOf(source: string, { start, end }: Match): string {
  const [from, to] = [Math.max(0, start - EXCERPT_REACH), Math.min(end, start + 4 * EXCERPT_REACH) + EXCERPT_REACH];
  const part = source.slice(from, to).replace(/^\p{Cs}|\p{Cs}$/gu, '');
  return `${from > 0 ? '…' : ''}${part.replace(/\s+/g, ' ')}${to < source.length ? '…' : ''}`;
}

/** Checks one item after another, and keeps only what it finds. */
class FeedFindings {
  items = 0;
  hasText = false;
  rowsInDoubt = 0;
  readonly matches: FeedMatch[] = [];
  readonly doubts: FeedDoubt[] = [];
  readonly byRule = new Map<string, FeedResult['byRule'][number]>();
  readonly byCategory = new Map<string | null, FeedResult['byCategory'][number]>();

  constructor(private readonly requests: RowRequests) {}

  /** Takes a row, or the rows of one product. All its texts are checked under the request of each variant. */
  async check(rows: readonly ItemRow[]): Promise<void> {
    const first = rows[0] as ItemRow;
    const item = first.id ?? first.cells.gtin?.[0]?.value ?? `line ${first.line}`;
    const place = { item, ...(first.sheet !== undefined && { sheet: first.sheet }) };
    const texts = rows.length === 1 ? first.texts : rows.flatMap((row) => row.texts);
    const allRules = new Set<FeedRules>();
    // What a product's rows share is said once, at the first of them.
    const said = new Set<string>();
    const answers: (RowRules | undefined)[] = [];
    for (const row of rows) {
      const cells = row === first ? row.cells : { ...first.cells, gtin: [], ...row.cells };
      answers.push(row === first || row.isVariant ? await this.requests.of(cells) : undefined);
      for (const one of answers.at(-1)?.rules ?? []) allRules.add(one);
    }
    for (const [index, row] of rows.entries()) {
      const { rules, doubts = [] } = answers[index] ?? {};
      const own: RowDoubt[] = [...row.doubts, ...doubts, ...termsInOthers(row, allRules)];
      if (row === first && texts.length === 0) own.push(withoutText(first));
      const fresh = own.filter(({ message }) => !said.has(message) && said.add(message));
      if (fresh.length > 0) this.rowsInDoubt += 1;
      const fails = this.requests.isStrict || rules?.length === 0;
      for (const doubt of fresh) this.doubts.push({ ...place, line: row.line, ...doubt, fails });
    }
    this.items += 1;
    this.hasText ||= texts.length > 0;

    // An item with no text still lacks a statement that every item needs.
    const checked: readonly FeedCell[] = texts.length > 0 ? texts : [{ field: '', value: '', line: first.line }];
    const found: FoundInItem[] = [];
    for (const rules of allRules) rules.find(checked, found);
    if (found.length === 0) return;
    const categories = unique([...allRules].flatMap((rules) => rules.categories));
    const matches = checked.flatMap(({ field, value, line }, index) =>
      matchesIn(found, index, value).map((match): FeedMatch => {
        // A column within the cell would be misread beside a line of the file.
        const rest: Omit<Match, 'column'> & { column?: number } = { ...match };
        delete rest.column;
        return { ...place, field, ...rest, line, excerpt: excerptOf(value, match), categories };
      }),
    );
    for (const match of matches) this.matches.push(match);
    this.count(matches, categories);
  }

  private count(matches: readonly FeedMatch[], categories: readonly string[]): void {
    for (const [key, same] of groupBy(matches, ({ kind, term }) => `${kind} ${term}`)) {
      const { kind, term } = same[0] as FeedMatch;
      const before = this.byRule.get(key) ?? { matches: 0, items: 0 };
      this.byRule.set(key, { kind, term, matches: before.matches + same.length, items: before.items + 1 });
    }
    for (const category of categories.length > 0 ? categories : [null]) {
      const before = this.byCategory.get(category) ?? { matches: 0, items: 0 };
      this.byCategory.set(category, { category, matches: before.matches + matches.length, items: before.items + 1 });
    }
  }
}

/** A column with no role may hold copy or the shop's own notes, so a term in it is a doubt and no match. */
function termsInOthers({ others }: ItemRow, allRules: ReadonlySet<FeedRules>): RowDoubt[] {
  const doubts: RowDoubt[] = [];
  for (const { field, value } of others)
    for (const rules of allRules) {
      const term = rules.firstTermIn(value);
      if (term === undefined) continue;
      const message = `${quote(term)} stands in ${quote(field)}, which was not checked; give that column the role \`text\` or \`ignore\` with \`--column\``;
      doubts.push({ about: 'column', field, message });
      break;
    }
  return doubts;
}

function withoutText({ handle }: ItemRow): RowDoubt {
  const help = handle === undefined ? '' : "; a variant's row must follow that of its product";
  return { about: 'row', field: '', message: `it has no text to check${help}` };
}

const mostFirst = <Count extends { matches: number }>(counts: Iterable<Count>) =>
  [...counts].sort((a, b) => b.matches - a.matches);

/** Holds each row of a feed to the rules for its own product, brand and market. */
export async function checkRows(source: RuleSource, read: RowReading, options: FeedOptions = {}): Promise<FeedResult> {
  const columns = new ColumnNames(options.columns);
  const [seen, warnings] = [new Set<string>(), new Set<string>()];
  const requests = new RowRequests(source, options.request ?? {}, options.forms, warnings);
  const findings = new FeedFindings(requests);
  const sort = rowSorter(columns, seen);
  let rows = 0;
  let product: ItemRow[] = [];
  for await (const written of read(columns, (message) => warnings.add(message))) {
    const row = sort(written);
    const [first] = product;
    if (first && (row.handle === undefined || row.handle !== first.handle || row.sheet !== first.sheet)) {
      await findings.check(product);
      product = [];
    }
    product.push(row);
    if ((rows += 1) % PROGRESS_ROWS === 0) options.onProgress?.(rows);
  }
  if (rows === 0) throw new BrandgraphError('bad-argument', 'the feed has no rows, so nothing was checked');
  await findings.check(product);
  columns.assertEnough([...seen]);
  if (!findings.hasText)
    throw new BrandgraphError('bad-argument', 'the text columns of the feed are empty, so nothing was checked');

  const texts = columns.withRole('text', seen);
  const uncheckedLimits = [...requests.limitedFields]
    .filter((field) => !texts.some((column) => isField(field, column)))
    .map((field): FeedDoubt => {
      const message = `the feed has no text column ${quote(field)}, so the limit on its length was not checked`;
      return { item: '', field, line: 1, about: 'column', message, fails: requests.isStrict };
    });
  const doubts = [...uncheckedLimits, ...findings.doubts];
  const { items, matches, rowsInDoubt } = findings;
  const byRole = COLUMN_ROLES.map((role) => [role, columns.withRole(role, seen)] as const);
  return {
    passed: !matches.some(isError) && !doubts.some(({ fails }) => fails),
    rows,
    items,
    matches,
    doubts,
    rowsInDoubt,
    byRule: mostFirst(findings.byRule.values()),
    byCategory: mostFirst(findings.byCategory.values()),
    columns: Object.fromEntries(byRole.filter(([, names]) => names.length > 0)),
    otherColumns: [...seen].filter((name) => name && columns.column(name).roles.length === 0),
    warnings: [...warnings],
  };
}
