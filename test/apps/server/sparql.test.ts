import { Parser } from 'n3';
import { describe, expect, test } from 'vitest';
import { loadGraph } from '../../../src/index.js';
import { mockServer } from '../../support/helpers.js';
import {
  FORM,
  encoded,
  expectProblem,
  ownServer,
  post,
  postJson,
  send,
  sharedServer,
  sparql,
  values,
} from './support.js';

const NAME = 'SELECT ?name { <https://fernhollow.example/brand/quillberry> schema:name ?name }';
const GRAPH = 'CONSTRUCT { <urn:x:a> schema:name "Çà 茶"@fr } {}';

describe.each(['n3', 'oxigraph'])('/sparql on %s', (store) => {
  const server = sharedServer(['data', '--store', store, '--query-timeout', '600']);

  test('GET and both kinds of POST carry text that is not ASCII', async () => {
    const query = 'SELECT ?x { BIND("Größe + 茶 🍵 100%" AS ?x) }';
    for (const answer of [
      await sparql(server, query),
      await post(server, '/sparql', FORM, encoded({ query })),
      await post(server, '/sparql', 'application/sparql-query; charset=UTF-8', query),
    ])
      expect(values(answer)).toEqual(['Größe + 茶 🍵 100%']);
  });

  test.each([
    ['application/sparql-results+json', NAME, '{"name":{"type":"literal","value":"Quillberry"}}'],
    ['application/sparql-results+xml', NAME, '<binding name="name"><literal>Quillberry</literal></binding>'],
    ['application/sparql-results+xml', 'ASK { ?s a brando:Brand }', '<boolean>true</boolean>'],
    ['text/csv', NAME, 'name\r\nQuillberry\r\n'],
    ['text/tab-separated-values', NAME, '?name\n"Quillberry"\n'],
    ['application/rdf+xml', GRAPH, '<name xmlns="https://schema.org/" xml:lang="fr">Çà 茶</name>'],
  ])('%s is written for %s', async (accept, query, part) => {
    const { headers, text } = await sparql(server, query, { accept });
    expect(headers).toMatchObject({ 'content-type': `${accept}; charset=utf-8`, vary: 'accept' });
    expect(text).toContain(part);
  });

  test.each(['text/turtle', 'application/n-triples'])('%s parses back to the triple', async (accept) => {
    const quads = new Parser({ format: accept }).parse((await sparql(server, GRAPH, { accept })).text);
    expect(quads.map((quad) => [quad.subject.id, quad.predicate.id, quad.object.id])).toEqual([
      ['urn:x:a', 'https://schema.org/name', '"Çà 茶"@fr'],
    ]);
  });

  test('JSON-LD loads as a graph', async () => {
    const query = 'DESCRIBE <https://fernhollow.example/brand/quillberry>';
    const { json } = await sparql(server, query, { accept: 'application/ld+json' });
    expect((await (await loadGraph(json)).sparql(NAME)).rows).toEqual([{ name: 'Quillberry' }]);
  });

  test.each([
    [NAME, '*/*', 'application/sparql-results+json'],
    [NAME, 'text/csv;q=0.5, application/sparql-results+xml;q=0.9', 'application/sparql-results+xml'],
    [NAME, 'text/turtle, text/csv;charset=utf-8;q=0.1', 'text/csv'],
    [NAME, 'text/*, text/csv;q=0', 'text/tab-separated-values'],
    [GRAPH, '*/*', 'text/turtle'],
    [GRAPH, 'text/turtle;q=0.2, application/ld+json;profile="a,b"', 'application/ld+json'],
  ])('for %s, `Accept: %s` gives %s', async (query, accept, type) => {
    expect((await sparql(server, query, { accept })).headers['content-type']).toBe(`${type}; charset=utf-8`);
  });

  test("CSV is the W3C's, with no guard against formulas", async () => {
    const { text } = await sparql(server, 'SELECT ("=1+1" AS ?a) ("x,\\"y" AS ?b) {}', { accept: 'text/csv' });
    expect(text).toBe('a,b\r\n=1+1,"x,""y"\r\n');
  });

  test.each([
    ['SELECT ?x { VALUES ?x { 1 2 3 } } ORDER BY ?x OFFSET 1 # the rest', ['2', '3']],
    ['SELECT ?x { VALUES ?x { 1 2 3 } } ORDER BY ?x LIMIT 1', ['1']],
    ['SELECT ?x { VALUES ?x { 1 2 3 } } ORDER BY ?x LIMIT 999999', ['1', '2', '3']],
    ['SELECT ?x {} VALUES ?x { 7 }', ['7']],
    [`SELECT ?x { BIND("${'{'.repeat(99)}" AS ?x) } # ${'('.repeat(99)}`, ['{'.repeat(99)]],
  ])('the limits leave %s as it is', async (query, wanted) => {
    expect(values(await sparql(server, query))).toEqual(wanted);
  });

  test('a result over the cap is a 413, and the next query works', async () => {
    const numbers = [...Array(100).keys()].join(' ');
    const query = `SELECT ?a { ${[...'abcde'].map((name) => `VALUES ?${name} { ${numbers} }`).join(' ')} }`;
    expectProblem(
      await sparql(server, store === 'n3' ? 'SELECT ?a { ?a ?b ?c . ?d ?e ?f }' : query),
      413,
      'result-too-large',
      '100,000',
    );
    expect(values(await sparql(server, NAME))).toEqual(['Quillberry']);
  });

  test('a format that does not fit is a 406, and a body of another type a 415', async () => {
    expectProblem(await sparql(server, NAME, { accept: 'text/turtle' }), 406, 'not-acceptable', 'text/csv');
    expectProblem(await sparql(server, GRAPH, { accept: 'text/csv' }), 406, 'not-acceptable', 'text/turtle');
    const unnamable = 'CONSTRUCT { <urn:x:a> <urn:x:1> 1 } {}';
    expectProblem(await sparql(server, unnamable, { accept: 'application/rdf+xml' }), 406, 'not-acceptable', 'urn:x:1');
    for (const type of ['text/plain', 'application/json'])
      expectProblem(await post(server, '/sparql', type, NAME), 415, 'bad-media-type', 'application/sparql-query');
  });

  test('a request that breaks the protocol is a 400', async () => {
    for (const answer of [
      await send(server, '/sparql?qeury=ASK{}'),
      await send(server, '/sparql?query=ASK{}&query=ASK{}'),
      await send(server, '/sparql?query=ASK{}&default-graph-uri=urn:x:g'),
      await post(server, '/sparql?query=ASK{}', 'application/sparql-query', NAME),
    ])
      expectProblem(answer, 400, 'bad-argument');
    expectProblem(await sparql(server, 'SELECT * {\n ?s ?p }'), 400, 'bad-query', 'query:2:8');
  });

  test('a query too deep to parse safely is a 400', async () => {
    const query = `ASK ${'{'.repeat(9000)}${'}'.repeat(9000)}`;
    expectProblem(await post(server, '/sparql', 'application/sparql-query', query), 400, 'bad-query', '64 deep');
    expectProblem(await postJson(server, '/queries', { query }), 400, 'bad-query', '64 deep');
    const chain = `ASK { FILTER(${'?a+'.repeat(20_000)}1) }`;
    expectProblem(await post(server, '/sparql', 'application/sparql-query', chain), 400, 'bad-argument', 'too deeply');
  });

  test('an update is refused in each form, and LOAD fetches nothing', async () => {
    const mock = await mockServer((_, response) => response.end());
    for (const update of [
      'INSERT DATA { <urn:x:a> <urn:x:b> 1 }',
      'DELETE WHERE { ?s ?p ?o }',
      'DROP ALL',
      `LOAD <${mock.url}/a.ttl>`,
      `LOAD SILENT <${mock.url}/a.ttl>`,
    ])
      for (const answer of [
        await sparql(server, update),
        await send(server, `/sparql?${encoded({ update })}`),
        await post(server, '/sparql', FORM, encoded({ update })),
        await post(server, '/sparql', 'application/sparql-update', update),
        await post(server, '/sparql', 'application/sparql-query', update),
        await postJson(server, '/queries', { query: update }),
      ])
        expectProblem(answer, 400, 'read-only');
    expect(values(await sparql(server, NAME))).toEqual(['Quillberry']);
    expect(mock.requests).toEqual([]);
  });

  test('neither SERVICE nor FROM reaches a host that is not listed', async () => {
    const { url, requests } = await mockServer((_, response) => response.end());
    for (const pattern of [
      `SERVICE <${url}> { ?s ?p ?o }`,
      `SERVICE SILENT <${url}> { ?s ?p ?o }`,
      `VALUES ?at { <${url}> } SERVICE ?at { ?s ?p ?o }`,
      `FILTER EXISTS { { SELECT * { SERVICE <${url}> { ?s ?p ?o } } } }`,
    ])
      expectProblem(await sparql(server, `SELECT * { ${pattern} }`), 400, 'host-not-allowed');
    const bound = { query: 'SELECT * { SERVICE ?_end_iri { ?s ?p ?o } }', parameters: { end: url } };
    expect((await postJson(server, '/queries', bound)).status).toBeOneOf([400, 404]);
    expect(values(await sparql(server, `SELECT ?s FROM <${url}> { ?s ?p ?o }`))).toEqual([]);
    expect(requests).toEqual([]);
  });
});

test('SERVICE reaches a listed host, but does not follow it to one that is not', async () => {
  const unlisted = await mockServer((_, response) => response.end());
  const listed = await mockServer(({ url }, response) => {
    if (url.startsWith('/moved')) return response.writeHead(307, { location: `${unlisted.url}/sparql` }).end();
    response.setHeader('content-type', 'application/sparql-results+json');
    response.end(
      JSON.stringify({ head: { vars: ['o'] }, results: { bindings: [{ o: { type: 'literal', value: 'far' } }] } }),
    );
  });
  const server = await ownServer(['data', '--allow-host', listed.host]);
  const ask = (path, silent = '') =>
    sparql(server, `SELECT ?o { SERVICE ${silent} <${listed.url}${path}> { <urn:x:a> <urn:x:b> ?o } }`);
  expect(values(await ask('/sparql'))).toEqual(['far']);
  expectProblem(await ask('/moved/sparql'), 400, 'host-not-allowed', unlisted.host);
  await ask('/moved/sparql', 'SILENT');
  expect(unlisted.requests).toEqual([]);
});
