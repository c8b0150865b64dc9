import type { FastifyReply, FastifyRequest } from 'fastify';
import Negotiator from 'negotiator';
import { BrandgraphError } from '../../common/errors.js';
import { BOM, listOf } from '../../common/text.js';
import { formatAnswer, type ResultFormat } from '../../sparql/query/formats.js';
import type { Answer } from '../../sparql/store/store.js';
import { Refusal } from './problems.js';
import { toRdfXml } from './rdf-xml.js';

/**
 * The formats by media type, the default first. A format's first type is the standard one, and the rest are aliases.
 */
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
const RDF_XML = 'application/rdf+xml';

export const RESULT_TYPES = [...Object.keys(TABLES).slice(0, 4), ...Object.keys(GRAPHS).slice(0, 3), RDF_XML];
export const RESULT_FORMATS = [...new Set([...Object.values(TABLES), ...Object.values(GRAPHS)])];

export const BOM_FIELD = {
  type: 'boolean',
  description: 'Start a CSV with a byte-order mark, so that Excel reads its accents',
};

/** Reads a true-or-false field that no route schema has converted, and that may therefore still be text. */
export function isSet(name: string, value: unknown = false): boolean {
  if (['true', 'false'].includes(String(value))) return String(value) === 'true';
  throw new BrandgraphError('bad-argument', `\`${name}\` is \`true\` or \`false\``);
}

function negotiate(answer: Answer, header: string | undefined): string {
  const accept = header?.replace(/;\s*(?:charset|profile)=(?:"[^"]*"|[^;,]*)/gi, '') || '*/*';
  const negotiator = new Negotiator({ headers: { accept } });
  const offers = answer.type === 'graph' ? [...Object.keys(GRAPHS), RDF_XML] : Object.keys(TABLES);
  // roqet takes nothing but XML results, so as a last resort triples go as rows.
  const type = negotiator.mediaType(offers) ?? negotiator.mediaType(['application/sparql-results+xml']);
  if (!type) throw new Refusal(406, 'not-acceptable', `this query's answer can be ${listOf(offers)}`);
  return type;
}

/** Proxies refuse a response whose headers pass 4 KB. */
const MAX_HEADER = 2000;

/** Sends the warnings in a header, as a JSON list in ASCII, for a body that has no place for them. */
export function sendWarnings(reply: FastifyReply, warnings: readonly string[] = []): void {
  if (warnings.length === 0) return;
  const asHeader = (shown: number) =>
    JSON.stringify([
      ...warnings.slice(0, shown),
      ...(shown < warnings.length ? [`${warnings.length - shown} more; /brand-config gives all`] : []),
    ]).replace(/[^ -~]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
  let shown = Math.min(warnings.length, 20);
  while (asHeader(shown).length > MAX_HEADER) shown -= 1;
  void reply.header('brandgraph-warnings', asHeader(shown));
}

/** Sends an answer in the format that the request names, or else in the best one for its Accept header. */
export async function sendAnswer(
  answer: Answer,
  request: FastifyRequest,
  reply: FastifyReply,
  {
    format,
    bom,
    forSpreadsheet,
  }: { format?: ResultFormat | undefined; bom?: boolean | undefined; forSpreadsheet: boolean },
): Promise<string> {
  const named = [...Object.entries(TABLES), ...Object.entries(GRAPHS)].find(([, own]) => own === format)?.[0];
  const type = named ?? negotiate(answer, request.headers.accept);
  const formats = answer.type === 'graph' ? { ...TABLES, ...GRAPHS } : TABLES;
  const body =
    answer.type === 'graph' && type === RDF_XML
      ? toRdfXml(answer.triples)
      : await formatAnswer(answer, format ?? (formats[type] as ResultFormat), forSpreadsheet);
  sendWarnings(reply, answer.warnings);
  void reply
    .header('vary', ['accept', reply.getHeader('vary')].filter(Boolean).join(', '))
    .type(`${type}; charset=utf-8`);
  return bom && type === 'text/csv' ? BOM + body : body;
}
