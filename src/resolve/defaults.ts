import { isObject } from '../common/collections.js';
import { kindOfField } from '../rules/request-fields.js';
import { facetFor, facetKey, facetValue, isKnownValue, WILDCARD } from '../rules/scope/facets.js';
import type { BrandRequest } from './types.js';

const isGiven = ([, value]: readonly [string, unknown]) => value !== undefined && value !== null && value !== '';

/** What a field speaks of, whichever of its names it goes by. */
function subjectOf([field, value]: readonly [string, unknown], isFacet = false): string {
  const kind = isFacet ? 'facet' : kindOfField(field);
  if (kind !== 'facet' && kind !== 'alias') return field === 'gtin' ? 'product' : field;
  const key = facetKey(field);
  const meant = facetValue(key, String(value));
  // `market: enterprise` is no region.
  return `facet ${meant === WILDCARD || isKnownValue(facetFor(key), meant) ? facetFor(key) : key}`;
}

function fieldsOf({ facets, ...named }: BrandRequest) {
  return [Object.entries(named).filter(isGiven), Object.entries(facets ?? {}).filter(isGiven)] as const;
}

/** The fields of `defaults`, each with whether the request speaks of the same thing. */
function compare(request: BrandRequest, defaults: BrandRequest) {
  const [named, facets] = fieldsOf(request);
  const taken = new Set([...named.map((field) => subjectOf(field)), ...facets.map((field) => subjectOf(field, true))]);
  const [defaultNamed, defaultFacets] = fieldsOf(defaults);
  const judge = (isFacet: boolean) => (field: [string, unknown]) => ({
    field,
    isFacet,
    isReplaced: taken.has(subjectOf(field, isFacet)),
  });
  return [...defaultNamed.map(judge(false)), ...defaultFacets.map(judge(true))];
}

/** The names of the defaults that the request replaces. */
export function replacedBy(request: BrandRequest, defaults: BrandRequest): string[] {
  return compare(request, defaults).flatMap(({ field: [name], isReplaced }) => (isReplaced ? name : []));
}

/** The request, with each default of which it does not speak. A malformed one is left for `readRequest` to refuse. */
export function withDefaults(request: BrandRequest, defaults: BrandRequest | undefined): BrandRequest {
  const isWellFormed: boolean = isObject(request) && isObject(request.facets ?? {});
  if (!defaults || !isWellFormed) return request;
  const kept = compare(request, defaults).filter(({ isReplaced }) => !isReplaced);
  const fields = (wanted: boolean) =>
    Object.fromEntries(kept.flatMap(({ field, isFacet }) => (isFacet === wanted ? [field] : [])));
  const facets = { ...request.facets, ...fields(true) } as Record<string, string>;
  return { ...request, ...fields(false), ...(Object.keys(facets).length > 0 && { facets }) };
}
