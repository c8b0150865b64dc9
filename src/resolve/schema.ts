import { z } from 'zod';
import { REQUEST_FIELDS, type RequestValues } from '../rules/request-fields.js';

/** What a text check takes beside a request. */
export const CHECK_SHAPE = {
  text: z.string().describe('The text to check'),
  format: z
    .enum(['text', 'markdown', 'mdx', 'html', 'json'])
    .describe('Of a document, only what a reader sees is checked')
    .optional(),
  forms: z.boolean().describe('Also find the inflections of every term').optional(),
};

/** The fields of a request, for the front ends that describe theirs with a schema. */
export const REQUEST_SHAPE = Object.fromEntries(
  Object.entries(REQUEST_FIELDS).map(([name, { kind, meaning }]) => {
    const value = kind === 'flag' ? z.boolean() : kind === 'facets' ? z.record(z.string(), z.string()) : z.string();
    return [name, value.describe(meaning).optional()];
  }),
) as z.ZodRawShape as {
  [Name in keyof RequestValues]-?: z.ZodOptional<z.ZodType<Exclude<RequestValues[Name], Date | undefined>>>;
};
