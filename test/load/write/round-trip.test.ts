import fc from 'fast-check';
import jsonld from 'jsonld';
import { Parser } from 'n3';
import { isomorphic } from 'rdf-isomorphic';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { RDF_FORMATS } from '../../../src/load/write/rdf.js';
import { SEED, documentOf, iri } from '../../support/helpers.js';
import { B, file, triples, written } from '../read/support.js';

const XSD = 'http://www.w3.org/2001/XMLSchema#';
const PIECES = [
  ...' \t\n\r\0\x1a\x7f\x85\u00a0\u2028\ufeff\uffff"\'\\#:;,.-[]{}&*!|>%@`~=“”é😀',
  ...[
    '; ',
    ': ',
    ' #',
    '- ',
    '---',
    '"""',
    '```',
    'null',
    'true',
    'no',
    '007',
    '1.10',
    '1e3',
    'cheap',
    '_:b1',
    '{"a":',
  ],
];
const text = fc.oneof(
  { weight: 4, arbitrary: fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 5 }) },
  fc.string({ unit: 'binary' }),
);
const id = fc.oneof(
  fc.constantFrom('_:x', '_:y', iri('a'), 'urn:x:y', 'relative', `${B}odd.`),
  text.map((name) => iri(`n${name}`)),
);
const value = fc.oneof(
  { weight: 4, arbitrary: text },
  fc.boolean(),
  fc.integer(),
  fc.double({ noNaN: true, noDefaultInfinity: true }),
  fc.record({ '@id': id }),
  fc.record({ '@value': text, '@language': fc.constantFrom('en', 'pt-BR', 'zh-Hant-TW') }),
  fc.record({
    '@value': fc.oneof(text, fc.constantFrom('01', '+1', '1.50', '1', '1E0', 'true')),
    '@type': fc.constantFrom(...['integer', 'decimal', 'double', 'boolean', 'date'].map((name) => XSD + name)),
  }),
  fc.record({ key: text }),
  fc.record({ '@list': fc.array(text, { maxLength: 2 }) }),
);
/** One property of each kind of value, an unknown one and a foreign one. */
const key = fc.constantFrom(
  ...'tagline guardRails prohibitedTerms riskTag appliesToGTIN domainContext appliesTo inheritsTokens priority hasPolicy logo retrievableInLLM externalSystemId houseStyle'
    .split(' ')
    .map((name) => `brando:${name}`),
  iri('p'),
);
const documents = fc
  .array(fc.tuple(id, fc.dictionary(key, fc.array(value, { maxLength: 3 }), { maxKeys: 5 })), {
    minLength: 1,
    maxLength: 3,
  })
  .map((nodes) => documentOf(nodes.map(([name, members]) => ({ '@id': name, '@type': 'brando:Brand', ...members }))));
const RUNS = { seed: SEED, numRuns: Number(process.env.RUNS ?? 150) };

test.each(RDF_FORMATS)('any graph written as %s reads back as the same triples in the same order', (format) =>
  fc.assert(
    fc.asyncProperty(documents, async (document) => {
      const output = file('out', Buffer.from(await written(document, format)));
      expect(await triples(output)).toBe(await triples(document));
    }),
    RUNS,
  ),
);

test('plain parsers get any text back from every format, character for character', () =>
  fc.assert(
    fc.asyncProperty(text, async (tagline) => {
      const document = documentOf({ '@id': iri('a'), '@type': 'brando:Brand', 'brando:tagline': tagline });
      const [asJson, asYaml, ...asRdf] = await Promise.all(RDF_FORMATS.map((format) => written(document, format)));
      for (const data of [JSON.parse(asJson), parse(asYaml), parse(asYaml, { version: '1.1' })])
        expect(data['@graph'][0]['brando:tagline']).toBe(tagline);
      const standard = new Parser().parse(await jsonld.toRDF(document, { format: 'application/n-quads' }));
      for (const output of asRdf) expect(isomorphic(new Parser().parse(output), standard)).toBe(true);
    }),
    RUNS,
  ));
