import fc from 'fast-check';
import jsonld from 'jsonld';
import { DataFactory, Parser, Store, Writer } from 'n3';
import { isomorphic } from 'rdf-isomorphic';
import { expect, test } from 'vitest';
import { read } from '../../../src/load/read/read.js';
import { readVocabulary } from '../../../src/load/read/vocabulary-files.js';
import { loadGraph } from '../../../src/index.js';
import { BASE, BLANK } from '../../../src/load/vocabulary/namespaces.js';
import { SEED } from '../../support/helpers.js';
import { B, file } from './support.js';

const EX = 'https://test.example/';
const XSD = 'http://www.w3.org/2001/XMLSchema#';
const { blankNode, namedNode, literal, quad } = DataFactory;
const vocabulary = await readVocabulary([]);
const inputOf = (document) => file('a.jsonld', JSON.stringify(document));
const resource = (id) => (id.startsWith(BLANK) ? blankNode(id.slice(BLANK.length)) : namedNode(id));
const written = (quads) => new Writer({ format: 'N-Quads' }).quadsToString(quads);

async function ours(document) {
  const reading = await read([inputOf(document)], { vocabulary, anyRdf: true });
  const quads = reading.statements.map(({ subject, predicate, value, datatype, language, graph }) => {
    const object = datatype === '@id' ? resource(value) : literal(value, language ?? namedNode(datatype));
    return quad(resource(subject), namedNode(predicate), object, graph && resource(graph));
  });
  return { quads: [...new Store(quads)], codes: reading.problems.map(({ code }) => code) };
}

/** A processor of its own for each document, since the cache that they share forgets which terms are protected. */
async function theirs(document) {
  const { default: ContextResolver } = await import('jsonld/lib/ContextResolver.js');
  const contextResolver = new ContextResolver({ sharedCache: new Map() });
  const text = await jsonld.toRDF(structuredClone(document), {
    base: BASE,
    format: 'application/n-quads',
    contextResolver,
  });
  return [...new Store(new Parser().parse(text))];
}

async function expectSame(document, standard) {
  const { quads, codes } = await ours(document);
  expect(isomorphic(quads, standard), `${JSON.stringify(document)}\n${written(quads)}\n${written(standard)}`).toBe(
    true,
  );
  return codes;
}

const one = fc.constantFrom;
const some = (fields) => fc.record(fields, { requiredKeys: [] });
const few = (item, maxLength = 2) => fc.array(item, { maxLength });
const rarely = (arbitrary) => fc.oneof({ arbitrary: fc.constant({}), weight: 3 }, arbitrary);
const merged = (...parts) => fc.tuple(...parts).map((all) => Object.assign({}, ...all));
const id = one('ex:a', `${EX}b`, '_:x', '../c', '#d', '', 'nope:e', 'T');
const type = one('T', 'U', 'ex:V', 'W');
const scalar = fc.oneof(id, one('x', 5, -2.5, 1e21, true, null));
const TERM_TYPES = ['@id', '@vocab', '@none', 'ex:D'];

const { context, node } = fc.letrec((tie) => {
  const deeper = (name, maxDepth, leaf, ...more) => fc.oneof({ maxDepth, depthIdentifier: name }, leaf, ...more);
  const scoped = deeper('context', 1, fc.constant({}), fc.record({ '@context': tie('context') }));
  const term = (iri, ...more) => merged(fc.record({ '@id': one(iri, `${iri}2`) }), ...more);
  const coercion = fc.oneof(some({ '@type': one(...TERM_TYPES) }), some({ '@language': one('de', null) }));
  const holding = (...containers) => fc.record({ '@container': one(...containers) });
  // jsonld.js applies a property's context twice, which shows if that redefines the property.
  const scopedFor = (name) =>
    scoped.map((own) => JSON.parse(JSON.stringify(own, (key, value) => (key === name ? undefined : value))));
  const plain = (name) => term(`ex:${name}`, coercion, rarely(holding('@set', '@list')), scopedFor(name));
  const several = (item) => fc.oneof(item, few(item));
  const map = (key, item) => fc.dictionary(key, several(item), { maxKeys: 2, noNullPrototype: true });
  const inner = deeper('node', 2, fc.record({ '@id': id, 'ex:z': one(1, 'x') }), tie('node'), tie('node'));
  const value = fc.oneof(
    scalar,
    inner,
    fc.record({ '@id': id }),
    fc.record({ '@value': one('x', '5'), '@language': one('en', 'pt-BR') }),
    fc.record({ '@value': one('x', 5, 2.5, false), '@type': one('kg', 'ex:D') }),
    fc.record({ val: scalar }),
  );
  const json = one({ b: [1.5, null], a: { é: 1e21, Z: '\n' } }, [[1], 2], 'x', 0, true);
  const MEMBERS = {
    p: fc.oneof(several(value), few(few(scalar))),
    q: several(value),
    c: fc.oneof(fc.record({ '@set': few(value) }), fc.record({ '@list': few(value) })),
    'ex:r': fc.oneof(value, fc.record({ '@value': json, '@type': fc.constant('@json') })),
    'pre:s': scalar,
    unknown: value,
    '@reserved': scalar,
    '@index': fc.constant('i'),
    json,
    languages: map(one('en', 'de-AT', '@none', 'none'), one('x', 'y', null)),
    indexed: map(one('i', 'j', '@none'), value),
    byProperty: map(one('i', 'ex:j', '@none'), inner),
    byId: map(one('ex:k', '_:y', 'l', '@none'), inner),
    byType: fc.dictionary(one('T', 'U', 'ex:V', '@none'), fc.oneof(inner, id), { maxKeys: 1, noNullPrototype: true }),
    graph: several(inner),
    graphs: map(one('ex:g', '@none'), inner),
    of: several(inner),
    '@reverse': fc.record({ 'ex:r': several(inner) }),
    '@graph': several(inner),
    nest: several(some({ p: scalar, 'ex:r': value })),
  };
  const member = fc.oneof(
    ...Object.entries(MEMBERS).map(([key, arbitrary]) => ({
      arbitrary: fc.record({ [key]: arbitrary }),
      weight: key.length === 1 ? 5 : 1,
    })),
  );
  return {
    context: merged(
      rarely(fc.record({ '@propagate': fc.boolean() })),
      rarely(fc.record({ '@base': one(`${EX}x/y`, `${EX}z/?q`) })),
      rarely(fc.record({ '@vocab': one(`${EX}v#`, 'ex:w/', null) })),
      rarely(fc.record({ '@language': one('fr', null) })),
      some({
        p: plain('p'),
        q: fc.oneof(plain('q'), one('ex:q3', null)),
        T: merged(fc.constant({ '@id': 'ex:T' }), scoped),
        U: merged(fc.constant({ '@id': 'ex:U' }), scoped),
        pre: fc.oneof(one(`${EX}pre/`, `${EX}pre-`), term(`${EX}pre/`, some({ '@prefix': fc.boolean() }))),
      }),
    ),
    node: merged(
      rarely(fc.record({ '@context': tie('context') })),
      fc.oneof(some({ '@id': id }), some({ at: id })),
      fc.oneof(some({ '@type': several(type) }), some({ is: type })),
      fc.record({ 'ex:z': one(1, 2) }),
      member,
      member,
    ),
  };
});

const TERMS = fc.record({
  ex: fc.constant(EX),
  '@vocab': one(null, null, '', '#', 'rel/'),
  ...Object.fromEntries(
    Object.entries({
      T: ['ex:T'],
      U: ['ex:U'],
      c: TERM_TYPES.map((type) => ({ '@id': 'ex:c', '@type': type })),
      at: ['@id'],
      is: ['@type'],
      val: ['@value'],
      none: ['@none'],
      nest: ['@nest'],
      json: [{ '@id': 'ex:json', '@type': '@json' }],
      of: [{ '@reverse': 'ex:of' }],
      languages: [{ '@id': 'ex:languages', '@container': '@language' }],
      indexed: [{ '@id': 'ex:indexed', '@container': ['@index', '@set'] }],
      byProperty: [{ '@id': 'ex:byProperty', '@container': '@index', '@index': 'ex:key' }],
      byId: [{ '@id': 'ex:byId', '@container': '@id' }],
      byType: ['@id', '@vocab'].map((type) => ({ '@id': 'ex:byType', '@container': '@type', '@type': type })),
      graph: [{ '@id': 'ex:graph', '@container': '@graph' }],
      graphs: ['@id', '@index'].map((by) => ({ '@id': 'ex:graphs', '@container': ['@graph', by] })),
    }).map(([name, definitions]) => [name, one(...definitions)]),
  ),
});

test('generated contexts and documents give the dataset that jsonld.js gives', async () => {
  const numRuns = Number(process.env.RUNS ?? 200);
  let compared = 0;
  await fc.assert(
    // Included nodes stand at the top, since jsonld.js takes them for values of the property around them.
    fc.asyncProperty(
      TERMS,
      context,
      node,
      rarely(fc.record({ '@included': node })),
      async (terms, outer, body, more) => {
        const document = { ...body, ...more, '@context': [terms, { ...outer, '@propagate': true }] };
        const standard = await theirs(document).catch(() => undefined);
        if (!standard) return;
        compared += 1;
        await expectSame(document, standard);
      },
    ),
    { seed: SEED, numRuns, endOnFailure: !process.env.RUNS },
  );
  expect(compared).toBeGreaterThan(numRuns * 0.8);
});

const documentOf = (terms, members) => ({ '@context': { ex: EX, ...terms }, '@id': 'ex:a', ...members });
const guarded = (more) => ({ '@protected': true, q: 'ex:q', ...more });

describeKinds('alone', {}, {});
describeKinds('in a Brando file', { brando: B }, { '@type': 'brando:Brand' });

function describeKinds(where, prefixes, head) {
  test.each([
    [
      'a protected term in a property’s context',
      guarded({ p: { '@id': 'ex:p', '@context': { q: 'ex:r' } } }),
      { p: { q: 1 } },
    ],
    ['a property’s null context', guarded({ p: { '@id': 'ex:p', '@context': null } }), { p: { [`${EX}q`]: 1 } }],
    ['a relative @vocab', { '@base': `${EX}x/y`, '@vocab': '../v#' }, { p: 1 }],
    ['an empty @vocab', { '@base': `${EX}x/`, '@vocab': '' }, { p: 1 }],
    ['a datatype under @vocab', { '@vocab': EX }, { p: { '@value': '5', '@type': 'kg' } }],
    ['a term that is no prefix', { no: { '@id': `${EX}no/`, '@prefix': false } }, { 'no:p': 1 }],
    ['a prefix as a key', {}, { ex: 1 }],
    [
      'a type’s context in a type map',
      { p: { '@id': 'ex:p', '@container': '@type' }, T: { '@id': 'ex:T', '@context': { q: 'ex:q' } } },
      { p: { T: { q: 1 } } },
    ],
    ['arrays in an array', {}, { 'ex:p': [['a', 'b'], [[1]]] }],
    ['numbers with a datatype', { p: { '@id': 'ex:p', '@type': `${XSD}double` } }, { p: [0, 1, -1200, 0.5] }],
    ['a JSON literal', { p: { '@id': 'ex:p', '@type': '@json' } }, { p: { b: 1e30, 10: null, 9: [] } }],
    ['a null JSON literal', { p: { '@id': 'ex:p', '@type': '@json' } }, { p: null }],
    ['an @index', {}, { '@index': 'i', 'ex:p': { '@value': 1, '@index': 'j' } }, ['not-in-rdf', 'not-in-rdf']],
    ['an index map', { p: { '@id': 'ex:p', '@container': '@index' } }, { p: { i: 1 } }, ['not-in-rdf']],
    ['a @direction', {}, { 'ex:p': { '@value': 'x', '@language': 'ar', '@direction': 'rtl' } }, ['not-in-rdf']],
    ['a blank node as a property', { p: '_:p' }, { p: 1, 'ex:q': 2 }, ['dropped-value']],
  ])(`%s is read as JSON-LD reads it, ${where}`, async (_, terms, members, codes = []) => {
    const document = documentOf({ ...prefixes, ...terms }, { ...head, ...members });
    expect(await expectSame(document, await theirs(document))).toEqual(codes);
  });
}

test.each([
  ['a protected term that a node redefines', guarded(), { 'ex:p': { '@context': { q: 'ex:r' }, q: 1 } }],
  [
    'a protected term that a type redefines',
    guarded({ T: { '@id': 'ex:T', '@context': { q: 'ex:r' } } }),
    { '@type': 'T' },
  ],
  ['a protected context that is reset', guarded(), { 'ex:p': { '@context': null } }],
  ['a term that is a number', { p: 1 }, {}],
  ['two ids', { at: '@id' }, { at: 'ex:b' }],
  ['an id that is no text', {}, { '@id': true }],
  ['a type that is no text', {}, { '@type': 1 }],
  ['an index that is no text', {}, { '@index': 1 }],
  ['a value with a property', {}, { 'ex:p': { '@value': 1, 'ex:q': 2 } }],
  ['a value that is an array', {}, { 'ex:p': { '@value': [1] } }],
  ['a number with a language', {}, { 'ex:p': { '@value': 1, '@language': 'en' } }],
  ['a list with an id', {}, { 'ex:p': { '@list': [1], '@id': 'ex:b' } }],
  ['a reversed value', {}, { '@reverse': { 'ex:p': 'x' } }],
  ['a nested value', {}, { '@nest': { '@value': 1 } }],
  ['an included value', {}, { '@included': 'x' }],
  ['a number in a language map', { p: { '@id': 'ex:p', '@container': '@language' } }, { p: { en: 1 } }],
])('%s is refused, as jsonld.js refuses it', async (_, terms, members) => {
  await expect(theirs(documentOf(terms, members))).rejects.toThrow();
  await expect(ours(documentOf(terms, members))).rejects.toThrow(/^a\.jsonld:1:\d+: .*not valid JSON-LD/);
});

test.each([
  ['no sign of Brando', {}, ['undefined-key']],
  ['a misspelt Brando key', { prohibitedTrems: 'cheap' }, []],
  ['a Brando class', { '@type': 'Policy' }, []],
])('an undefined key in a file with %s is kept or reported', async (_, members, expected) => {
  const { quads, codes } = await ours(documentOf({}, { mood: 'calm', ...members }));
  expect([written(quads).includes('calm'), codes]).toEqual([expected[0] !== 'undefined-key', expected]);
});

test('a number that a JSON literal rounds is reported', async () => {
  const content = `{"${EX}p": {"@type": "@json", "@value": [12345678901234567891, 1.50]}}`;
  const reading = await read([file('a.jsonld', content)], { vocabulary, anyRdf: true });
  expect(reading.problems).toMatchObject([{ code: 'not-in-rdf', offset: content.indexOf('123') }]);
});

test.each([
  [{}, 0],
  [{ note: 'an undefined key' }, 0],
  [{ '@id': 'ex:g' }, 1],
  [{ 'ex:p': 1 }, 1],
])('a @graph beside %j makes %i named graphs', async (members, count) => {
  const document = { '@context': { ex: EX }, '@graph': [{ '@id': 'ex:a', '@type': `${B}Brand` }], ...members };
  const graph = await loadGraph(inputOf(document), { stated: true });
  expect((await graph.sparql('SELECT DISTINCT ?g { GRAPH ?g { ?s ?p ?o } }')).rows).toHaveLength(count);
});
