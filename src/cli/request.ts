import type { BrandRequest } from '../runtime/types.js';

export type RequestFlags = Omit<BrandRequest, 'facets'> & { readonly facet?: Record<string, string> };

export function requestOf(flags: RequestFlags): BrandRequest {
  const { brand, context, region, channel, surface, language, persona, segment, facet, category, gtin, product, at } =
    flags;
  return {
    brand,
    context,
    region,
    channel,
    surface,
    language,
    persona,
    segment,
    facets: facet,
    category,
    gtin,
    product,
    at,
  };
}
