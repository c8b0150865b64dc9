import { looseKey } from '../../common/text.js';
import { languageCode, tagOf } from './languages.js';
import { foldValue } from './names.js';
import { placeOf, regionCode } from './regions.js';

/** In the order in which a match on them breaks a tie. */
export const SCOPE_FACETS = ['region', 'channel', 'surface', 'language'] as const;
export const AUDIENCE_FACETS = ['persona', 'segment'] as const;
export const NAMED_FACETS = [...SCOPE_FACETS, ...AUDIENCE_FACETS] as const;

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
  return key === 'persona' || key === 'segment';
}

export function isScope(key: string): boolean {
  return (SCOPE_FACETS as readonly string[]).includes(key);
}

/** A match on one scope facet outweighs matches on all that come after it. */
export function precedenceOf(key: string): number {
  return isScope(key) ? 16 >> (SCOPE_FACETS as readonly string[]).indexOf(key) : 0;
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
