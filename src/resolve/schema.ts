import { z } from 'zod';

const text = (description: string) => z.string().describe(description).optional();

/** What a text check takes beside a request. */
export const CHECK_SHAPE = {
  text: z.string().describe('The text to check'),
  format: z
    .enum(['text', 'markdown', 'html', 'json'])
    .describe('Of a document, only what a reader sees is checked')
    .optional(),
  forms: z.boolean().describe('Also find the inflections of every term').optional(),
};

/** The fields of a request, for the front ends that describe theirs with a schema. */
export const REQUEST_SHAPE = {
  brand: text("The brand's name or IRI. May be left out where there is only one"),
  context: text('A context of the brand, in place of choosing one by the facets'),
  region: text('A country, a subdivision or an area, such as GB, US-CA or EU'),
  channel: text('Such as chatbot or email'),
  surface: text('Such as public-website'),
  language: text('Such as en or en-GB'),
  persona: text("The reader's persona"),
  segment: text("The reader's audience segment"),
  jurisdiction: text('The same as region'),
  market: text('The same as region'),
  country: text('The same as region'),
  locale: text('The same as language'),
  facets: z.record(z.string(), z.string()).describe('Any further facets').optional(),
  category: text('A product category, by name, department or class, or by GPC, UNSPSC or Google code'),
  gtin: text("A product's GTIN"),
  product: text("A product's name or IRI"),
  at: text('The moment, as an ISO date or time. The default is now'),
  onlySelected: z.boolean().describe('Take restrictions from the selected context alone').optional(),
  strict: z.boolean().describe('Fail where a fuller request could have more restrictions').optional(),
};
