import { csvField, guardFormula } from '../../common/csv.js';
import { BrandgraphError } from '../../common/errors.js';
import { textTable } from '../../common/table.js';
import { count, escapeXml, listOf, toJson } from '../../common/text.js';
import type { Triple } from '../../load/read/statement.js';
import { termText } from '../store/ntriples.js';
import { toValue, type Answer, type Binding, type RdfTerm, type RdfTriple } from '../store/store.js';
import { compact, xsd } from '../../load/vocabulary/namespaces.js';
import { writeRdf } from '../../load/write/rdf.js';
import { isNumber } from './results.js';

const TABLE_FORMATS = ['table', 'json', 'csv', 'tsv', 'xml'] as const;
export type ResultFormat = (typeof TABLE_FORMATS)[number] | 'turtle' | 'ntriples' | 'jsonld';

interface BindingTable {
  readonly variables: readonly string[];
  readonly bindings: readonly Binding[];
}

/** `forSpreadsheet` keeps a CSV cell from being taken for a formula; without it the CSV is the W3C's. */
export async function formatAnswer(answer: Answer, format: ResultFormat, forSpreadsheet: boolean): Promise<string> {
  if (format === 'turtle' || format === 'ntriples' || format === 'jsonld') {
    if (answer.type === 'graph') return writeRdf(answer.triples.map(toTriple), format);
    throw new BrandgraphError(
      'bad-argument',
      `${format} is for CONSTRUCT and DESCRIBE; this query's answer can be ${listOf(TABLE_FORMATS)}`,
    );
  }
  if (answer.type === 'ask') {
    if (format === 'json') return toJson({ head: {}, boolean: answer.boolean });
    return format === 'xml' ? xmlDocument([], `<boolean>${answer.boolean}</boolean>`) : `${answer.boolean}\n`;
  }
  const table =
    answer.type === 'select'
      ? answer
      : { variables: ['subject', 'predicate', 'object'], bindings: answer.triples.map((triple) => ({ ...triple })) };
  return FORMATTERS[format](table, forSpreadsheet);
}

function cells({ variables, bindings }: BindingTable, cell: (term: RdfTerm) => string): string[][] {
  return bindings.map((binding) =>
    variables.map((name) => (Object.hasOwn(binding, name) ? cell(binding[name] as RdfTerm) : '')),
  );
}

const FORMATTERS: Record<(typeof TABLE_FORMATS)[number], (table: BindingTable, forSpreadsheet: boolean) => string> = {
  table: (table) =>
    `${textTable(
      table.variables,
      cells(table, (term) => (term.type === 'uri' ? compact(term.value) : idOf(term))),
    )}${count(table.bindings.length, 'row')}\n`,
  json: ({ variables, bindings }) =>
    `{"head":${JSON.stringify({ vars: variables })},"results":{"bindings":[${bindings.map((binding) => `\n${JSON.stringify(binding)}`).join(',')}\n]}}\n`,
  csv: (table, forSpreadsheet) =>
    [table.variables, ...cells(table, (term) => csvCell(term, forSpreadsheet))]
      .map((row) => `${row.join(',')}\r\n`)
      .join(''),
  tsv: (table) =>
    [table.variables.map((name) => `?${name}`), ...cells(table, tsvCell)].map((row) => `${row.join('\t')}\n`).join(''),
  xml: ({ variables, bindings }) => xmlDocument(variables, `<results>\n${bindings.map(xmlResult).join('')}</results>`),
};

function idOf({ type, value }: RdfTerm): string {
  return type === 'bnode' ? `_:${value}` : value;
}

function csvCell(term: RdfTerm, forSpreadsheet: boolean): string {
  return csvField(forSpreadsheet && !isNumber(term) ? guardFormula(idOf(term)) : idOf(term));
}

function tsvCell(term: RdfTerm): string {
  return term.datatype === xsd('integer') && isNumber(term) ? term.value : termText(toValue(term));
}

function xmlDocument(variables: readonly string[], body: string): string {
  const head = variables.map((name) => `<variable name="${escapeXml(name)}"/>`).join('');
  return `<?xml version="1.0" encoding="UTF-8"?>\n<sparql xmlns="http://www.w3.org/2005/sparql-results#">\n<head>${head}</head>\n${body}\n</sparql>\n`;
}

function xmlResult(binding: Binding): string {
  const bindings = Object.entries(binding).map(([name, { type, value, ...attributes }]) => {
    const written = Object.entries(attributes)
      .map(([key, text]) => ` ${key}="${escapeXml(text)}"`)
      .join('');
    return `<binding name="${escapeXml(name)}"><${type}${written}>${escapeXml(value)}</${type}></binding>`;
  });
  return `<result>${bindings.join('')}</result>\n`;
}

function toTriple({ subject, predicate, object }: RdfTriple): Triple {
  return { subject: idOf(subject), predicate: predicate.value, ...toValue(object) };
}
