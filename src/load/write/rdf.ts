import { groupBy } from '../../common/collections.js';
import { toJson } from '../../common/text.js';
import { nodeObject } from '../nodes/jsonld.js';
import { LINK, type Triple, type Value } from '../read/statement.js';
import { PREFIXES, compact, rdf, xsd } from '../vocabulary/namespaces.js';
import { builtInVocabulary } from '../vocabulary/declarations.js';

export const RDF_FORMATS = ['jsonld', 'yaml', 'turtle', 'ntriples'] as const;
export type RdfFormat = (typeof RDF_FORMATS)[number];

/** Writes triples grouped by subject and property, each in the order of its first appearance. Blank nodes are `_:name`. */
export async function writeRdf(
  triples: readonly Triple[],
  format: RdfFormat,
  vocabulary = builtInVocabulary(),
): Promise<string> {
  const subjects = [...groupBy(triples, ({ subject }) => subject)].map(
    ([id, own]) => [id, groupBy(own, ({ predicate }) => predicate)] as const,
  );
  const prefixes = prefixesIn(triples);
  if (format === 'turtle' || format === 'ntriples')
    return writeTurtle(
      subjects.flatMap(([, properties]) => [...properties.values()].flat()),
      format,
      prefixes,
    );

  const document = {
    '@context': prefixes,
    '@graph': subjects.map(([id, properties]) => nodeObject(id, properties, vocabulary)),
  };
  if (format === 'jsonld') return toJson(document);
  const { Document, visit } = await import('yaml');
  // Quoted so that a YAML 1.1 parser, too, reads `no` and `1_000` as text. Blocks would lose a final newline.
  const yaml = new Document(document, { compat: 'yaml-1.1', aliasDuplicateObjects: false });
  visit(yaml, {
    Scalar(_, node) {
      if (
        typeof node.value === 'string' &&
        /[\p{Cc}\u2028\u2029\ufeff\ufffe\uffff]|^(?:[=<]+|true|false)$/iu.test(node.value)
      )
        node.type = 'QUOTE_DOUBLE';
    },
  });
  const escape = (char: string) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return yaml
    .toString({ blockQuote: false, lineWidth: 0, doubleQuotedAsJSON: true })
    .replace(/[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g, escape);
}

function prefixesIn(triples: readonly Triple[]): Record<string, string> {
  const terms = new Set<string>();
  for (const { predicate, datatype, value, language } of triples) {
    if (predicate === rdf('type') && datatype === LINK) terms.add(value);
    else terms.add(predicate);
    if (!language && datatype !== xsd('string')) terms.add(datatype);
  }
  const used = new Set([...terms].map((iri) => compact(iri).split(':')[0]));
  return Object.fromEntries(Object.entries(PREFIXES).filter(([prefix]) => used.has(prefix)));
}

async function writeTurtle(
  triples: readonly Triple[],
  format: 'turtle' | 'ntriples',
  prefixes: Record<string, string>,
): Promise<string> {
  const { DataFactory, Writer } = await import('n3');
  const node = (id: string) => (id.startsWith('_:') ? DataFactory.blankNode(id.slice(2)) : DataFactory.namedNode(id));
  const term = ({ value, datatype, language }: Value) =>
    datatype === LINK ? node(value) : DataFactory.literal(value, language ?? DataFactory.namedNode(datatype));
  const writer = new Writer(format === 'turtle' ? { prefixes } : { format: 'N-Triples' });
  for (const triple of triples)
    writer.addQuad(node(triple.subject), DataFactory.namedNode(triple.predicate), term(triple));
  return new Promise((resolve, reject) =>
    writer.end((error: Error | null, text: string) => (error ? reject(error) : resolve(text))),
  );
}
