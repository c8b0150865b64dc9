import { ALIAS_KEYS, NAMED_FACETS } from '../../rules/scope/facets.js';
import type { BrandRequest } from '../../resolve/types.js';

export type RequestFlags = Omit<BrandRequest, 'facets'> & { readonly facet?: Record<string, string> };

const FIELDS = [
  'brand',
  'context',
  ...NAMED_FACETS,
  ...ALIAS_KEYS,
  'category',
  'gtin',
  'product',
  'at',
  'onlySelected',
  'strict',
] as const;

export function requestOf(flags: RequestFlags): BrandRequest {
  return { ...Object.fromEntries(FIELDS.map((field) => [field, flags[field]])), facets: flags.facet };
}
