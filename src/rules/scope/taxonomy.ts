import { append, lazy, unique } from '../../common/collections.js';

export const CODE_SCHEMES = ['google', 'gpc', 'unspsc'] as const;
export type Scheme = (typeof CODE_SCHEMES)[number] | 'skos';

/** One class of a taxonomy. A push stores these as JSON, so a change to them needs a new layout. */
export interface TaxonomyEntry {
  readonly scheme: Scheme;
  /** A code, a Google path, or a SKOS concept's IRI. */
  readonly code: string;
  /** The id of a Google path, or the notations of a concept. */
  readonly aliases?: readonly string[];
  /** The codes directly above it, where they are not plain from its own. */
  readonly parents?: readonly string[];
}

/** Where a value stands. A key starts with its scheme, so those of different schemes are never equal. */
export interface Lineage {
  readonly key: string;
  /** The keys of all above it, nearest first. They include `key` only where it lies on a cycle. */
  readonly above: readonly string[];
  /** Whether a file has the value. Any word reads as a Google path, and any eight digits as an UNSPSC code. */
  readonly isListed: boolean;
}

export const schemeOf = (key: string) => key.slice(0, key.indexOf(':')) as Scheme;

const STEP = ' > ';

/** An IRI stays as it is. Other values lose their letter case and spacing, and a short UNSPSC code gets its zeros. */
function writtenKey(scheme: Scheme, written: string): string {
  if (scheme === 'skos') return `skos:${written.trim()}`;
  const value = written.normalize('NFC').toLowerCase().replace(/\s+/g, ' ').trim();
  if (scheme === 'google') return `google:${value.split(/ ?> ?/).filter(Boolean).join(STEP)}`;
  return `${scheme}:${scheme === 'unspsc' && /^(?:\d\d){1,3}$/.test(value) ? value.padEnd(8, '0') : value}`;
}

/** What is directly above a value by its form alone, or undefined where its form does not tell. */
function plainParents(key: string): string[] | undefined {
  if (/^google:\d*\D/.test(key)) return key.includes(STEP) ? [key.slice(0, key.lastIndexOf(STEP))] : [];
  const digits = /^unspsc:(\d{8})$/.exec(key)?.[1]?.replace(/(?:00)+$/, '');
  if (digits === undefined) return undefined;
  return digits.length > 2 ? [`unspsc:${digits.slice(0, -2).padEnd(8, '0')}`] : [];
}

/** All that decides whether a code can be compared with another. */
interface CodeForm {
  readonly scheme: Scheme;
  readonly isPlaced: boolean;
  /** A path that Google's file lacks. Two of these are of the brand's own tree, and can be compared. */
  readonly isOwnPath: boolean;
  /** Nothing lies within a brick, GPC's lowest level. */
  readonly isBrick: boolean;
}

export function formsOf(keys: readonly string[] = [], unplaced: readonly string[] = []): CodeForm[] {
  return keys.map((key) => ({
    scheme: schemeOf(key),
    isPlaced: !unplaced.includes(key),
    isOwnPath: unplaced.includes(key) && plainParents(key) !== undefined,
    isBrick: /^gpc:10\d{6}$/.test(key),
  }));
}

/** Whether only a taxonomy could tell if one category lies within another: they share a scheme, and none settles it. */
export function mayLieWithin(inner: readonly CodeForm[], outer: readonly CodeForm[]): boolean {
  const settled = inner.flatMap((own) =>
    outer
      .filter(({ scheme }) => scheme === own.scheme)
      .map((other) => other.isBrick || (own.isPlaced && other.isPlaced) || (own.isOwnPath && other.isOwnPath)),
  );
  return settled.length > 0 && !settled.includes(true);
}

/** Says which product codes lie under which. With no entries it knows Google's paths and UNSPSC's digits. */
export class Taxonomy {
  static readonly EMPTY = new Taxonomy([]);

  /** The keys directly above each listed key. */
  private readonly parents = new Map<string, string[]>();
  /** The key of each Google id, and of each path that is another's translation. */
  private readonly sameAs = new Map<string, string>();
  /** Two concept schemes may use one notation, so it can stand for several concepts. */
  private readonly conceptsByNotation = new Map<string, string[]>();
  private readonly notations = new Map<string, string[]>();

  constructor(readonly entries: readonly TaxonomyEntry[]) {
    for (const { scheme, code, aliases = [] } of entries) {
      const own = writtenKey(scheme, code);
      if (scheme === 'skos') {
        for (const notation of aliases) {
          append(this.conceptsByNotation, notation.trim().toLowerCase(), own);
          append(this.notations, own, notation);
        }
        continue;
      }
      const keys = [own, ...aliases.map((alias) => writtenKey(scheme, alias))];
      const known = keys.map((key) => this.sameAs.get(key)).find(Boolean) ?? own;
      for (const key of keys) if (!this.sameAs.has(key)) this.sameAs.set(key, known);
    }
    for (const { scheme, code, parents = [] } of entries) {
      const key = this.keyOf(scheme, code);
      const above = [
        ...parents.map((parent) => writtenKey(scheme, parent)),
        ...(plainParents(writtenKey(scheme, code)) ?? []),
      ];
      this.parents.set(key, unique([...(this.parents.get(key) ?? []), ...above.map(this.canonical)]));
    }
  }

  private readonly canonical = (key: string) => this.sameAs.get(key) ?? key;

  /** The key of a value, known or not. Equal keys are one value. */
  keyOf(scheme: Scheme, value: string): string {
    // Shops copy whole lines of Google's file, as in `413 - Food, Beverages & Tobacco > Beverages`.
    const [, id, path] = (scheme === 'google' && /^\s*(\d+) - (.+)/.exec(value)) || [];
    if (id && path) return this.sameAs.get(writtenKey(scheme, id)) ?? this.canonical(writtenKey(scheme, path));
    return this.canonical(writtenKey(scheme, value));
  }

  /** Undefined where neither a file nor the value's own form says what is above it. */
  lineage(scheme: Scheme, value: string): Lineage | undefined {
    const key = this.keyOf(scheme, value);
    if (this.parents.has(key)) return { key, above: this.above([key]), isListed: true };

    const concepts = unique(this.conceptsByNotation.get(value.trim().toLowerCase()) ?? []);
    if (concepts.length === 0) return plainParents(key) && { key, above: this.above([key]), isListed: false };
    const broader = this.above(concepts);
    if (scheme === 'skos')
      return concepts.length === 1
        ? { key: concepts[0] as string, above: broader, isListed: true }
        : { key, above: [...concepts, ...broader], isListed: true };
    // A SKOS file does not say which scheme its notations are of, so they are read as codes of the one asked about.
    const codes = broader.flatMap((concept) => this.notations.get(concept) ?? []);
    const above = unique([...codes.map((code) => this.keyOf(scheme, code)), ...this.above([key])]);
    return { key, above: above.filter((other) => other !== key), isListed: true };
  }

  private readonly innerKeys = lazy(() => new Set([...this.parents.values()].flat()));
  private readonly schemes = lazy(() => new Set(this.entries.map(({ scheme }) => scheme)));

  has(scheme: Scheme): boolean {
    return this.schemes().has(scheme);
  }

  /** Whether all above a value is known. A path that Google's file lacks may be a slip, unless it continues a leaf. */
  places(scheme: Scheme, value: string): boolean {
    const lineage = this.lineage(scheme, value);
    if (!lineage || lineage.isListed || scheme !== 'google' || !this.has(scheme)) return lineage !== undefined;
    return lineage.above.some((key) => this.parents.has(key) && !this.innerKeys().has(key));
  }

  private above(keys: readonly string[]): string[] {
    const parentsOf = (key: string) => this.parents.get(key) ?? plainParents(key)?.map(this.canonical) ?? [];
    const found = new Set(keys.flatMap(parentsOf));
    for (const key of found) for (const parent of parentsOf(key)) found.add(parent);
    return [...found];
  }
}
