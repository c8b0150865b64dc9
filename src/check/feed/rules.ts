import { memoize } from '../../common/collections.js';
import { lastSegment } from '../../load/vocabulary/namespaces.js';
import { Terms, runnableRequirementsOf, runnableTermsOf, type Occurrence } from '../../resolve/term-rules.js';
import type { BrandConfig } from '../../resolve/types.js';
import { findIn } from '../check.js';
import type { Visible } from '../documents/visible.js';
import { firstOfEach, unmetIn } from '../requirements.js';
import { isField } from './columns.js';
import type { FeedCell } from './items.js';

/** A tag that closes or needs no closing, an entity or an address. So `Tea <Miracle>` and `<5 mm` are plain text. */
const MARKUP =
  /<(?:\/[a-z]|!--|(?:br|hr|img|p|li|div|span|meta|b|i|strong|em)(?:\s*\/?>|\s+[\w-]+=))|&#?\w+;|:\/\/|www\./i;
const formatOf = (value: string) => (MARKUP.test(value) ? 'html' : 'text');

/** What was found in one of an item's texts, by its index. */
export interface FoundInItem {
  readonly text: number;
  readonly occurrence: Occurrence;
}

/** The rules of one resolution, as they judge an item with several texts. */
export class FeedRules {
  /** The names of the categories that they are for. */
  readonly categories: readonly string[];
  readonly warnings: readonly string[];
  readonly limits: readonly { readonly field: string | undefined; readonly terms: Terms }[];
  private readonly prohibited: Terms;
  private readonly statements: Terms;

  constructor(config: BrandConfig, forms = false) {
    const { categories, broaderCategories, request } = config;
    this.categories = (categories.length > 0 ? categories : broaderCategories.slice(-1)).map(
      ({ id, name }) => name ?? lastSegment(id),
    );
    this.prohibited = runnableTermsOf(config, 'checkFeed', forms);
    const { entries } = runnableRequirementsOf(config, forms);
    const statements = entries.filter(({ kind }) => kind !== 'maxLength');
    this.statements = new Terms(statements, request.facets.language, forms);
    // Without its field, a limit runs on the text that it is given.
    const anywhere = <Rule extends object>(rule: Rule) => ({ ...rule, field: undefined });
    this.limits = entries
      .filter(({ kind }) => kind === 'maxLength')
      .map((entry) => ({
        field: entry.field,
        terms: new Terms(
          [{ ...anywhere(entry), ...(entry.rules && { rules: entry.rules.map(anywhere) }) }],
          'en',
          false,
        ),
      }));
    this.warnings = [...this.prohibited.matcher.warnings, ...this.statements.matcher.warnings];
  }

  private readonly limitsOn = memoize((column: string) =>
    this.limits.filter(({ field }) => field === undefined || isField(field, column)),
  );

  /** Adds to `all` what these rules find in the texts of an item. */
  find(texts: readonly FeedCell[], all: FoundInItem[]): void {
    const documents: (Visible | undefined)[] = [];
    for (const [text, { field, value }] of texts.entries()) {
      const format = formatOf(value);
      const { found, visible } = findIn(this.prohibited, value, format);
      documents.push(visible);
      for (const occurrence of found) all.push({ text, occurrence });
      for (const { terms } of this.limitsOn(field))
        for (const occurrence of unmetIn(terms, value, format, visible)) all.push({ text, occurrence });
    }
    if (!this.statements.isEmpty) all.push(...this.missingStatements(texts, documents));
  }

  /** The first prohibited term in a value, as it is written there. */
  firstTermIn(value: string): string | undefined {
    const [first] = findIn(this.prohibited, value, formatOf(value)).found;
    return first && value.slice(first.start, first.end);
  }

  /** The texts are searched as the blocks of one document, so a trigger in one is met by a statement in another. */
  private missingStatements(texts: readonly FeedCell[], documents: readonly (Visible | undefined)[]): FoundInItem[] {
    const searched = texts.map(({ value }, index) => documents[index]?.text() ?? value);
    const shown = texts.map(({ value }, index) => documents[index]?.shown(true) ?? value);
    const hits = this.statements.matcher.find(searched.join('\0'), shown.join('\0'));
    return firstOfEach(this.statements.occurrences(hits)).map((whole) => {
      let { start, end } = whole;
      let text = 0;
      for (const { length } of searched.slice(0, -1)) {
        if (start <= length) break;
        [start, end, text] = [start - length - 1, end - length - 1, text + 1];
      }
      const place = (end > 0 && documents[text]?.locate(start, end)) || { start, end };
      return { text, occurrence: { ...whole, start: place.start, end: place.end } };
    });
  }
}
