import { asArray, isObject, memoize } from '../../common/collections.js';
import { BrandgraphError } from '../../common/errors.js';
import { closest, listOf, looseKey, quote } from '../../common/text.js';

// What each column of a feed holds, by the names that Google Merchant, Shopify and most exports give it.

/** The names of one text in different feeds. A limit on the first holds for all of them. */
const TEXT_FIELDS = [
  ['title', 'name', 'product name', 'product title', 'structured title'],
  ['description', 'body (html)', 'body html', 'body', 'summary', 'content', 'structured description'],
  ['alt text', 'image alt text', 'image alt', 'alt'],
];
const OTHER_TEXTS = [
  ...['seo title', 'seo description', 'meta title', 'meta description', 'short title', 'subtitle', 'text'],
  ...['short description', 'long description', 'product description', 'rich text description', 'content:encoded'],
  ...['product highlight', 'product detail'],
];
const HANDLES = ['handle', 'url handle'];

const USUAL_NAMES = {
  /** The first of these that a row has is its id. */
  id: [...HANDLES, 'id', 'item id', 'offer id', 'product id', 'sku'],
  text: [...TEXT_FIELDS.flat(), ...OTHER_TEXTS],
  gtin: ['gtin', 'gtin13', 'gtin14', 'ean', 'upc', 'barcode', 'variant barcode'],
  category: ['category', 'product category', 'google product category', 'google shopping / google product category'],
  /** The shop's own word for a category, which the graph need not know. */
  type: ['type', 'product type'],
  brand: ['brand', 'vendor'],
  region: ['region', 'country', 'target country', 'market'],
  language: ['language', 'content language', 'locale'],
  /** Is known to hold no copy, whatever its name. */
  ignore: [],
};
/** In Shopify's file, a row that has none of these only adds an image. */
const VARIANT_NAMES = ['option1 value', 'variant sku', 'variant price', 'sku', 'price'];

export type ColumnRole = keyof typeof USUAL_NAMES;
export const COLUMN_ROLES = Object.keys(USUAL_NAMES) as ColumnRole[];
/** Names replace the usual ones, except that those for `text` add to them. An empty name turns the usual ones off. */
export type FeedColumns = { readonly [Role in ColumnRole]?: string | readonly string[] | undefined };

/** Google's headers may have the prefix of its XML, and list sub-attributes as in `product_detail(section_name:…)`. */
const keyOf = (name: string) => looseKey(name).replace(/^g:|\(\w+:[\w:]*\)$/g, '');

/** Whether the `field` of a limit names a column. */
export function isField(field: string, column: string): boolean {
  const names = TEXT_FIELDS.find(([first = '']) => keyOf(first) === keyOf(field)) ?? [field];
  return names.some((name) => keyOf(name) === keyOf(column));
}

export interface FeedColumn {
  readonly roles: readonly ColumnRole[];
  /** Of several ids, the lowest counts. */
  readonly idRank: number;
  /** Rows that follow each other with one value here are one product. */
  readonly isHandle: boolean;
  readonly marksVariant: boolean;
}

export class ColumnNames {
  private readonly keys = new Map<ColumnRole, string[]>();
  private readonly given: string[] = [];

  constructor(columns: FeedColumns = {}) {
    if (!isObject(columns))
      throw new BrandgraphError('bad-argument', "`columns` is an object, such as { gtin: 'EAN' }");
    const unknown = Object.keys(columns).find((role) => !Object.hasOwn(USUAL_NAMES, role));
    if (unknown !== undefined)
      throw new BrandgraphError('bad-argument', `a column holds ${listOf(COLUMN_ROLES)}, not ${quote(unknown)}`);
    for (const role of COLUMN_ROLES) {
      const named = asArray(columns[role]).map(String);
      const keepsUsual = named.length === 0 || (role === 'text' && !named.includes(''));
      const given = named.filter(Boolean);
      this.keys.set(role, [...given, ...(keepsUsual ? USUAL_NAMES[role] : [])].map(keyOf));
      this.given.push(...given);
    }
  }

  readonly column = memoize((name: string): FeedColumn => {
    const key = keyOf(name);
    const roles = COLUMN_ROLES.filter((role) => this.keys.get(role)?.includes(key));
    return {
      roles: roles.includes('ignore') ? ['ignore'] : roles,
      idRank: this.keys.get('id')?.indexOf(key) ?? -1,
      isHandle: HANDLES.some((handle) => keyOf(handle) === key),
      marksVariant: VARIANT_NAMES.some((variant) => keyOf(variant) === key),
    };
  });

  withRole(role: ColumnRole, names: Iterable<string>): string[] {
    return [...names].filter((name) => this.column(name).roles.includes(role));
  }

  /** Throws unless these columns have a text, and all that were named. */
  assertEnough(names: readonly string[]): void {
    const shown = names.filter(Boolean).map((name) => quote(name, 40));
    const has = `its columns are ${listOf(shown, 'and', 30)}`;
    const missing = this.given.find((given) => !names.some((name) => keyOf(name) === keyOf(given)));
    if (missing !== undefined) {
      const meant = closest(missing, names);
      const help = meant ? `did you mean ${quote(meant)}?` : has;
      throw new BrandgraphError('bad-argument', `the feed has no column ${quote(missing)}; ${help}`);
    }
    if (this.withRole('text', names).length === 0)
      throw new BrandgraphError(
        'bad-argument',
        `the feed has no text column, so nothing was checked; name one with \`--column text=NAME\` (the option \`columns\`); ${has}`,
      );
  }
}
