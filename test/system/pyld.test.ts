import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { Parser } from 'n3';
import { describe, expect, test } from 'vitest';
import { REFERENCE, cli, documentOf, folder, node, referenceTest } from '../support/helpers.js';
import { SOUND } from '../validate/graphs.js';

/** Prints the triples of the JSON-LD on standard input. It keeps the labels of blank nodes and fetches nothing. */
const TO_RDF = `
import json, sys
from pyld import jsonld

def refuse(url, options=None):
    raise SystemExit('asked to fetch ' + url)

jsonld.set_document_loader(refuse)
jsonld.IdentifierIssuer.get_id = lambda self, old=None: old
json.dump(jsonld.to_rdf(json.load(sys.stdin.buffer)), sys.stdout)
`;

const DOUBLE = 'http://www.w3.org/2001/XMLSchema#double';
const line = (...parts) => JSON.stringify(parts);
const literal = (value, datatype, language) => [datatype === DOUBLE ? Number(value) : value, language || datatype];

function readByPyld(input) {
  const graphs = JSON.parse(execFileSync('/usr/bin/python3', ['-c', TO_RDF], { input, maxBuffer: Infinity }));
  expect(Object.keys(graphs)).toEqual(['@default']);
  return graphs['@default'].map(({ subject, predicate, object: { type, value, datatype, language } }) =>
    line(subject.value, predicate.value, type === 'literal' ? literal(value, datatype, language) : value),
  );
}

function readByN3(text) {
  return new Parser({ format: 'N-Triples', blankNodePrefix: '' })
    .parse(text)
    .map(({ subject, predicate, object }) =>
      line(
        subject.id,
        predicate.id,
        object.termType === 'Literal' ? literal(object.value, object.datatype.value, object.language) : object.id,
      ),
    );
}

const AWKWARD = node('thé & co', 'Brand', {
  coreValues: ['"quoted" \\ back', 'two\nlines\t', '茶 🍵', '@id', 'brando:Brand', '_:b1'],
  tagline: { '@value': 'Slow tea', '@language': 'en-GB' },
  hasPolicy: { '@type': 'brando:Policy', 'brando:priority': -3, 'brando:retrievableInLLM': 'no' },
  // PyLD 2.0 fails on a double written as a typed string, which is how 1e-7 keeps its value in other processors.
  'schema:ratingValue': [0.05, 4.5, 9007199254740991],
  'schema:foundingDate': { '@value': '1931-04-03', '@type': 'http://www.w3.org/2001/XMLSchema#date' },
  'schema:sameAs': [{ '@id': 'relative/id' }, { '@id': 'urn:isbn:1' }],
  mascot: { kind: 'wren', legs: 2 },
});

describe.each([['--spelling=identity'], ['--spelling=token'], ['--derived']])('with %s', (option) => {
  async function expectSameTriples(path) {
    const convert = async (format) => (await cli('convert', path, option, '--format', format)).stdout;
    const ours = readByN3(await convert('ntriples'));
    expect(ours.length).toBeGreaterThan(50);
    expect(readByPyld(await convert('jsonld')).sort()).toEqual(ours.sort());
  }

  test('PyLD reads the sample portfolio to our triples', () => expectSameTriples('data'));

  test('PyLD reads awkward values to our triples', () =>
    expectSameTriples(folder({ 'brand.jsonld': documentOf(SOUND, AWKWARD) })));

  referenceTest('PyLD reads the published graphs to our triples', () => expectSameTriples(join(REFERENCE, 'corpus')));
});
