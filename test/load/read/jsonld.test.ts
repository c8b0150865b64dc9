import jsonld from 'jsonld';
import { Parser } from 'n3';
import { isomorphic } from 'rdf-isomorphic';
import { expect, test } from 'vitest';
import { B, file, problems, triples } from './support.js';

const EX = 'https://test.example/';
const quads = (text) => new Parser().parse(text);
const list = { '@id': 'ex:p', '@container': '@list' };
const container = (kind, more) => ({ p: { '@id': 'ex:p', '@container': kind, ...more } });

test.each([
  ['keyword aliases', { is: '@type', at: '@id', v: '@value' }, { 'ex:p': [{ at: 'ex:b', is: 'ex:T' }, { v: 'x' }] }],
  ['a vocabulary and a base', { '@vocab': EX, '@base': `${EX}x/y` }, { p: { '@id': '../b', '@type': 'T', q: 1 } }],
  ['coercion to a link', { p: { '@id': 'ex:p', '@type': '@id' } }, { p: ['ex:b', '_:c', 5] }],
  ['coercion to a term', { p: { '@id': 'ex:p', '@type': '@vocab' }, T: 'ex:T' }, { p: 'T' }],
  ['coercion to a datatype', { p: { '@id': 'ex:p', '@type': 'ex:D' } }, { p: ['2031', 5, true] }],
  ['a prefix that we know under another meaning', { sh: `${EX}shop/`, p: 'sh:p' }, { p: 1, 'sh:q': 2 }],
  ['a prefix from an outer context', { bg: `${EX}bg/` }, { 'ex:p': { '@context': { q: 'bg:q' }, q: 1 } }],
  ['native values', {}, { 'ex:p': [1, -2.5, 1e21, true, ''] }],
  [
    'value objects',
    {},
    {
      'ex:p': [
        { '@value': 'x', '@language': 'en-GB' },
        { '@value': '1', '@type': 'ex:D' },
      ],
    },
  ],
  ['a default language', { '@language': 'fr', q: { '@id': 'ex:q', '@language': null } }, { 'ex:p': 'x', q: 'y' }],
  ['a language map', container('@language'), { p: { en: ['x', 'y'], '@none': 'z', de: null } }],
  ['an index map', container('@index'), { p: { one: 'x', two: { '@id': 'ex:b', 'ex:q': 1 } } }],
  ['a property index', container('@index', { '@index': 'ex:k' }), { p: { one: { '@id': 'ex:b' } } }],
  ['an id map', container('@id'), { p: { 'ex:b': { 'ex:q': 1 } } }],
  ['a type map', container('@type'), { p: { 'ex:T': { '@id': 'ex:b' }, 'ex:U': 'ex:c' } }],
  ['a graph container', container('@graph'), { p: { '@id': 'ex:b', 'ex:q': 1 } }],
  ['a set', container('@set'), { p: ['x'], 'ex:q': { '@set': ['y', 'z'] } }],
  ['lists', { p: list }, { p: ['x', { '@id': 'ex:b' }], 'ex:q': { '@list': [1, 1] }, 'ex:r': { '@list': [] } }],
  ['a list of lists', { p: list }, { p: [[1, 2], []], 'ex:q': { '@list': [{ '@list': [3] }, [4]] } }],
  ['a list object in a list container', { p: list }, { p: { '@list': [1] } }],
  ['a list with an index', {}, { 'ex:p': { '@list': [1], '@index': 'i' } }],
  ['@reverse', {}, { '@reverse': { 'ex:p': [{ '@id': 'ex:b', 'ex:q': 1 }, { 'ex:q': 2 }] } }],
  ['a reverse term', { of: { '@reverse': 'brando:hasPolicy' } }, { of: { '@id': 'ex:b' } }],
  ['@nest', { more: '@nest' }, { more: { 'ex:p': 1 }, '@nest': [{ 'ex:p': 2 }] }],
  ['@included', {}, { '@included': [{ '@id': 'ex:b', 'ex:p': 1 }] }],
  ['a property-scoped context', { p: { '@id': 'ex:p', '@context': { q: 'ex:q' } } }, { p: { q: { q: 1 } } }],
  [
    'a type-scoped context',
    { q: 'ex:outer', T: { '@id': 'ex:T', '@context': { q: 'ex:inner' } } },
    { 'ex:p': { '@type': 'T', q: { q: 1 } } },
  ],
  [
    'a type-scoped context that propagates',
    { T: { '@id': 'ex:T', '@context': { '@propagate': true, q: 'ex:q' } } },
    { 'ex:p': { '@type': 'T', q: { '@id': 'ex:b', q: 1 } } },
  ],
  [
    'a type-scoped prefix in a link',
    { T: { '@id': 'ex:T', '@context': { my: `${EX}my/` } } },
    { 'ex:p': { '@type': 'T', 'ex:q': { '@id': 'my:b' } } },
  ],
  ['a context that is reset', {}, { 'ex:p': { '@context': [null, { q: `${EX}q` }], q: 1 } }],
  ['blank nodes', {}, { 'ex:p': [{ '@id': '_:x', '@type': '_:t', 'ex:q': { '@id': '_:x' } }, { 'ex:q': 1 }, {}] }],
  ['a named graph', {}, { '@graph': [{ '@id': 'ex:b', 'ex:p': 1 }] }],
])('a document with %s gives the triples that jsonld.toRDF gives', async (_, terms, members) => {
  const document = { '@context': { brando: B, ex: EX, ...terms }, '@id': 'ex:a', '@type': 'brando:Brand', ...members };
  const standard = await jsonld.toRDF(document, { format: 'application/n-quads' });
  const merged = standard.replace(/^(\S+ \S+ \S+) \S+ \.$/gm, '$1 .');
  const ours = await triples(document);
  expect(isomorphic(quads(ours), quads(merged)), `${ours}\n${merged}`).toBe(true);
});

test('a JSON literal is kept whole', async () => {
  const document = { '@context': { p: { '@id': `${EX}p`, '@type': '@json' } }, '@type': 'brando:Brand', p: [{ a: 1 }] };
  expect(await triples(document)).toContain(String.raw`"[{\"a\":1}]"`);
});

test('a key that the context maps to null is reported', async () => {
  expect(await problems({ '@context': { p: null }, '@type': `${B}Brand`, p: 'x' })).toEqual(['dropped-value 6:8']);
});

test('the same blank node label in two files names two nodes, and the same relative id names one', async () => {
  const text = await triples([
    file('a.yaml', '- {id: _:x, type: Brand}\n- {id: shared, type: Brand}'),
    file('sub/b.ttl', `_:x a <${B}Brand> . <shared> a <${B}Brand> .`),
  ]);
  expect(text.match(/^\S+/gm)).toEqual(['_:b1', '<https://brandgraph.invalid/shared>', '_:b2']);
});
