import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { loadSources } from '../../../src/graph/sources.js';
import { folder } from '../../support/helpers.js';
import { file, values } from './support.js';

const BRAND = 'id: tea\ntype: Brand\n';

/** All that a reading gives, with the one text that varies left out. */
async function readWith(text, inputsOf) {
  const { statements, reading } = await loadSources([inputsOf(text)].flat(), { allowEmpty: true, keepGoing: true });
  return {
    triples: statements.map(({ subject, predicate, value }) => [subject, predicate, value.replace(text, '')]),
    problems: reading.problems.map(({ code }) => code),
    skipped: reading.skipped.map((path) => basename(path)),
  };
}

const film = (text) => JSON.stringify({ '@context': { ex: 'https://films.example/' }, 'ex:star': text, loose: 1 });
const beside = (name, content) => folder({ 'brand.yaml': BRAND, [name]: content });
const page = (name) =>
  `<p>${name}</p><script type="application/ld+json">${JSON.stringify({ '@context': 'https://schema.org', name })}</script>`;

test.each([
  ['JSON-LD', 'Marlon Brando', (text) => file('a.jsonld', film(text))],
  ['JSON-LD', 'https://schema.org/', (text) => file('a.jsonld', film(text))],
  ['a page in a folder', 'Marlon Brando', (text) => beside('a.html', page(text))],
  ['a page in a folder', 'see brandoschema.com', (text) => beside('a.html', page(text))],
  ['JSON in a folder', 'set @type: here', (text) => beside('a.json', { note: text })],
  ['YAML in a folder', 'prohibitedTerms: none', (text) => beside('a.yaml', `run: |\n  ${text}\n`)],
  ['YAML with no name', 'id,name', (text) => file('a', `description: |\n  ${text}\n${BRAND}`)],
  ['a row of a table', 'ID', (text) => file('a.csv', `id,name,description\ntea,${text},logo\nash,Ash,Grey\n`)],
  ['a cell with a list', 'id;type;name', (text) => file('a.csv', `id,description\ntea,x;${text}\n`)],
  ['a table with no ids', 'ID', (text) => file('a.csv', `toneOfVoice,regionCode\nWarm,${text}\nDry,GB\n`)],
  [
    'Turtle beside a table',
    'base <https://other.example/>',
    (text) => [file('a.ttl', `<a> <b> """\n${text}""" .`), file('b.csv', 'id,type\ntea,Brand\n')],
  ],
])('%s is read the same way with the value %j as with any other', async (_, text, inputsOf) => {
  expect(await readWith(text, inputsOf)).toEqual(await readWith('plain words', inputsOf));
});

test('a file in a folder whose one Brando key lacks the space after its colon is still read', async () => {
  const root = beside('a.yaml', 'voice:\n  prohibitedTerms:cheap\n');
  expect(await values(root, 'voice')).toEqual(['prohibitedTerms:cheap']);
});
