import type { FastifyReply, FastifyRequest } from 'fastify';
import Negotiator from 'negotiator';
import { listOf } from '../common/text.js';
import { formatAnswer, type ResultFormat } from '../query/formats.js';
import type { Answer } from '../store/store.js';
import { Refusal } from './problems.js';

/** By media type, the default first. A format's first type is its own, and the others are what some clients ask for. */
const TABLES: Record<string, ResultFormat> = {
  'application/sparql-results+json': 'json',
  'application/sparql-results+xml': 'xml',
  'text/csv': 'csv',
  'text/tab-separated-values': 'tsv',
  'application/json': 'json',
  'application/xml': 'xml',
};
const GRAPHS: Record<string, ResultFormat> = {
  'text/turtle': 'turtle',
  'application/n-triples': 'ntriples',
  'application/ld+json': 'jsonld',
  'application/x-turtle': 'turtle',
  'text/n3': 'turtle',
  'text/plain': 'ntriples',
  'application/json': 'jsonld',
};

export const RESULT_TYPES = [...Object.keys(TABLES).slice(0, 4), ...Object.keys(GRAPHS).slice(0, 3)];
export const RESULT_FORMATS = [...new Set([...Object.values(TABLES), ...Object.values(GRAPHS)])];

/** In the format named, or else the best one for the Accept header. */
export async function sendAnswer(
  answer: Answer,
  request: FastifyRequest,
  reply: FastifyReply,
  { format, forSpreadsheet }: { format?: ResultFormat | undefined; forSpreadsheet: boolean },
): Promise<string> {
  const offers = answer.type === 'graph' ? GRAPHS : TABLES;
  const accept = request.headers.accept?.replace(/;\s*(?:charset|profile)=(?:"[^"]*"|[^;,]*)/gi, '') || '*/*';
  const type = format
    ? [...Object.entries(TABLES), ...Object.entries(GRAPHS)].find(([, own]) => own === format)?.[0]
    : new Negotiator({ headers: { accept } }).mediaType(Object.keys(offers));
  if (!type) throw new Refusal(406, 'not-acceptable', `this query's answer can be ${listOf(Object.keys(offers))}`);
  const body = await formatAnswer(answer, format ?? (offers[type] as ResultFormat), forSpreadsheet);
  void reply
    .header('vary', ['accept', reply.getHeader('vary')].filter(Boolean).join(', '))
    .type(`${type}; charset=utf-8`);
  return body;
}
