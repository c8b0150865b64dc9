import { FIELD_NAMES } from '../../rules/request-fields.js';
import type { BrandRequest } from '../../resolve/types.js';

export type RequestFlags = Omit<BrandRequest, 'facets'> & { readonly facet?: Record<string, string> };

export function requestOf(flags: RequestFlags): BrandRequest {
  return Object.fromEntries(FIELD_NAMES.map((field) => [field, flags[field === 'facets' ? 'facet' : field]]));
}
