import { LRUCache } from 'lru-cache';
import { isObject } from '../common/collections.js';
import { BrandgraphError } from '../common/errors.js';
import { closest, listOf, quote } from '../common/text.js';
import { readMoment } from '../load/payloads/dates.js';
import { requestedFacet, requestedGtin } from '../sparql/query/request.js';
import { FIELD_NAMES, kindOfField, type RequestValues } from '../rules/request-fields.js';
import { facetFor, facetKey, isKnownValue } from '../rules/scope/facets.js';
import { languageFit } from '../rules/scope/languages.js';
import { regionFit } from '../rules/scope/regions.js';
import type { BrandRequest } from './types.js';

/** A request with its values checked and normalised, and its nodes still as names. */
export interface Asked extends RequestValues<'name' | 'flag'> {
  readonly facets: Map<string, string>;
  readonly at: number;
}

/** Applications send the same few facet values again and again. Without this, such a request takes 1.6 times as long. */
const facetValues = new LRUCache<string, { key: string; value: string | undefined }>({
  max: 10_000,
  maxSize: 2 ** 20,
  sizeCalculation: (_, key) => key.length,
});

export function readRequest(request: BrandRequest): Asked {
  if (!isObject(request))
    throw new BrandgraphError('bad-argument', "a request is an object, such as { brand: 'acme' }");
  const at = request.at as BrandRequest['at'] | null;
  const asked: Asked = { facets: new Map(), at: readMoment(at === null || at === '' ? undefined : at) };
  for (const field in request) {
    const value: unknown = request[field];
    const kind = kindOfField(field);
    if (!kind) {
      const meant = closest(field, FIELD_NAMES);
      throw new BrandgraphError(
        'bad-argument',
        `a request has no field ${quote(field)}; ${meant ? `did you mean ${quote(meant)}?` : `it takes ${listOf(FIELD_NAMES, 'and', FIELD_NAMES.length)}`}`,
      );
    }
    if (value === undefined || value === null || value === '' || kind === 'moment') continue;
    if (kind === 'facets') {
      if (!isObject(value)) throw new BrandgraphError('bad-argument', '`facets` must be an object of texts');
      for (const [key, facet] of Object.entries(value)) addFacet(asked, facetKey(key), textOf(key, facet ?? ''));
    } else if (kind === 'flag') {
      if (typeof value !== 'boolean') throw new BrandgraphError('bad-argument', `${quote(field)} is true or false`);
      asked[field as keyof RequestValues<'flag'>] = value;
    } else if (field === 'gtin') {
      asked.gtin = requestedGtin(textOf(field, value));
    } else if (kind === 'name') {
      asked[field as keyof RequestValues<'name'>] = textOf(field, value);
    } else {
      addFacet(asked, field, textOf(field, value));
    }
  }
  return asked;
}

function textOf(field: string, value: unknown): string {
  if (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean') return String(value);
  throw new BrandgraphError('bad-argument', `${quote(field)} takes one text`);
}

function addFacet({ facets }: Asked, given: string, written: string): void {
  const cacheKey = `${given}=${written}`;
  let known = facetValues.get(cacheKey);
  if (!known) {
    const value = requestedFacet(given, written);
    // `market: enterprise` is no region.
    const key = value !== undefined && isKnownValue(facetFor(given), value) ? facetFor(given) : given;
    facetValues.set(cacheKey, (known = { key, value }));
  }
  const { key, value } = known;
  if (value === undefined) return;
  const before = facets.get(key) ?? value;
  const holds = (outer: string, inner: string) =>
    (key === 'region' || key === 'language') &&
    isKnownValue(key, inner) &&
    (!isKnownValue(key, outer) || (key === 'region' ? regionFit : languageFit)([outer], inner) === 'within');
  if (before === value || holds(before, value)) facets.set(key, value);
  else if (!holds(value, before))
    throw new BrandgraphError('bad-argument', `${quote(key)} is given twice, with different values`);
}
