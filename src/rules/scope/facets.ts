import { looseKey } from '../../common/text.js';
import { languageCode, tagOf } from './languages.js';
import { foldValue } from './names.js';
import { placeOf, regionCode } from './regions.js';

/**
 * The facets that a request has a field for. Each key is one singular word in lower case, as `facetKey` gives it.
 * Scope facets stand in the order in which a match on them breaks a tie.
 */
export const FACETS = {
  region: { kind: 'scope', meaning: 'A country, a subdivision or an area, such as GB, US-CA or EU' },
  channel: { kind: 'scope', meaning: 'The medium, such as chatbot or email' },
  surface: { kind: 'scope', meaning: 'The place within a channel, such as checkout' },
  language: { kind: 'scope', meaning: 'A language tag, such as en or en-GB' },
  persona: { kind: 'audience', meaning: "The reader's persona" },
  segment: { kind: 'audience', meaning: "The reader's audience segment" },
} as const satisfies Record<string, { kind: 'scope' | 'audience' | 'other'; meaning: string }>;
export type NamedFacet = keyof typeof FACETS;
export const NAMED_FACETS = Object.keys(FACETS) as NamedFacet[];

const ofKind = (kind: string): string[] => NAMED_FACETS.filter((facet) => FACETS[facet].kind === kind);
const [SCOPE_FACETS, AUDIENCE_FACETS] = [ofKind('scope'), ofKind('audience')];

/** Other keys for a facet. */
export const FACET_ALIASES = {
  jurisdiction: 'region',
  market: 'region',
  country: 'region',
  locale: 'language',
} as const;
export type FacetAlias = keyof typeof FACET_ALIASES;
export const ALIAS_KEYS = Object.keys(FACET_ALIASES) as FacetAlias[];

export const WILDCARD = '*';

/** Normalised values by normalised key. A facet with a wildcard has that as its only value. */
export type Facets = Readonly<Record<string, readonly string[]>>;

export function isAudience(key: string): boolean {
  return AUDIENCE_FACETS.includes(key);
}

export function isScope(key: string): boolean {
  return SCOPE_FACETS.includes(key);
}

/** A match on one scope facet outweighs matches on all that come after it. */
export function precedenceOf(key: string): number {
  return isScope(key) ? 2 ** (SCOPE_FACETS.length - SCOPE_FACETS.indexOf(key)) : 0;
}

export function facetKey(written: string): string {
  return looseKey(written)
    .replace(/^brando:/, '')
    .replace(/ies$/, 'y')
    .replace(/(?<=[^su])s$/, '')
    .replace(/^audience(?=persona$|segment$)/, '');
}

/** The facet that a key stands for. */
export function facetFor(key: string): string {
  return Object.hasOwn(FACET_ALIASES, key) ? FACET_ALIASES[key as FacetAlias] : key;
}

export function facetValue(key: string, written: string): string {
  const [facet, value] = [facetFor(key), foldValue(written)];
  if (['global', 'all', 'any', WILDCARD].includes(value)) return WILDCARD;
  if (facet === 'region') return ['001', 'world', 'worldwide'].includes(value) ? WILDCARD : regionCode(value);
  return facet === 'language' ? languageCode(value) : value;
}

/** Whether a value is a place or a language, for a facet that holds those. */
export function isKnownValue(facet: string, value: string): boolean {
  return Boolean(facet === 'region' ? placeOf(value) : facet !== 'language' || tagOf(value));
}

/** Whether a value reads as a description, such as `all but print`, which no request will match word for word. */
export function isProse(value: string): boolean {
  const words = value.split(/[-/&+]/);
  return (
    words.length > 4 ||
    /[/&+*|!]/.test(value) ||
    words.some((word) => /^(?:all|any|every|except|excluding|including|not|non|other|and|or|only|etc)$/.test(word))
  );
}

/** A normalised value in its usual letter case, as in `US-CA` and `zh-Hant-TW`. */
export function displayed(facet: string, value: string): string {
  if (facet === 'region') return /^\w{2,4}(?:-\w{1,3})?$/.test(value) && value !== 'asia' ? value.toUpperCase() : value;
  const tag = facet === 'language' && tagOf(value);
  if (!tag) return value;
  const script = tag.script?.replace(/^./, (letter) => letter.toUpperCase());
  return [tag.language, script, tag.region?.toUpperCase()].filter(Boolean).join('-') + tag.rest;
}
