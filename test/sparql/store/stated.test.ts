import { describe, expect, test } from 'vitest';
import { loadGraph } from '../../../src/index.js';
import { encoded, ownServer, postJson, send, values } from '../../apps/server/support.js';
import { cli, folder, mockServer } from '../../support/helpers.js';

const TRIG = `@prefix : <http://example.org/> .
:a :p :b .
:b :q [ :r "deep" ] .
:g1 { :a :p "one" . _:shared :in :g1 }
:g2 { :a :p "two" . _:shared :in :g2 }`;
const BRAND = '<https://acme.example/acme> a <https://brandoschema.com/Brand> .';
const P = 'PREFIX : <http://example.org/> ';

describe.each(['n3', 'oxigraph'])('on %s', (store) => {
  const open = (text, stated = true) => loadGraph({ name: 'data.trig', content: text }, { store, stated });
  const rows = async (graph, query) => (await graph.sparql(P + query)).rows;

  test('the stated data has what the files say and no more, and needs no Brando node', async () => {
    const graph = await open(TRIG);
    expect(await rows(graph, 'SELECT * { :a ?p ?o }')).toEqual([
      { p: 'http://example.org/p', o: 'http://example.org/b' },
    ]);
    expect(await rows(graph, 'SELECT ?v { :b :q ?x . ?x :r ?v FILTER isBlank(?x) }')).toEqual([{ v: 'deep' }]);
    expect(await rows(graph, 'SELECT ?g ?o { GRAPH ?g { :a :p ?o } } ORDER BY ?o')).toEqual([
      { g: 'http://example.org/g1', o: 'one' },
      { g: 'http://example.org/g2', o: 'two' },
    ]);
    expect(await rows(graph, 'SELECT ?o FROM :g2 { :a :p ?o }')).toEqual([{ o: 'two' }]);
    expect(await rows(graph, 'SELECT (COUNT(DISTINCT ?s) AS ?n) { GRAPH ?g { ?s :in ?g } }')).toEqual([{ n: 1 }]);
  });

  test('a blank node stays one node in a large file', async () => {
    const filler = Array.from({ length: 30 }, (_, at) => `:a :long "${String(at).padEnd(100_000, 'x')}" .`).join('\n');
    const graph = await open(`${TRIG}\n_:far :first 1 .\n${filler}\n_:far :last 2 .`);
    expect(await rows(graph, 'SELECT ?a ?b { ?x :first ?a ; :last ?b }')).toEqual([{ a: 1, b: 2 }]);
  });

  test('each view says what only the other can answer', async () => {
    const [usual, stated] = [await open(TRIG + BRAND, false), await open(TRIG + BRAND)];
    expect(await rows(usual, 'SELECT ?o { :a :p ?o }')).toHaveLength(3);
    for (const query of ['SELECT * { GRAPH ?g { ?s ?p ?o } }', 'SELECT * FROM :g1 { ?s ?p ?o }']) {
      expect((await usual.sparql(P + query)).warnings).toEqual([expect.stringMatching(/--stated.*bg:file/)]);
      expect((await stated.sparql(P + query)).warnings).toBeUndefined();
    }
    expect((await stated.sparql('SELECT * { ?s bg:label ?o }')).warnings).toEqual([
      expect.stringContaining('no `bg:`'),
    ]);
    await expect(stated.query('node-counts')).rejects.toMatchObject({ code: 'bad-argument' });
    expect((await stated.resolve()).brand.id).toBe('https://acme.example/acme');
  });
});

test('query --stated reads any RDF in a folder, and no server', async () => {
  const count = ['query', 'SELECT (COUNT(*) AS ?n) { ?s ?p ?o }', '--stated', '--format', 'csv'];
  expect((await cli(...count, folder({ 'plain.trig': TRIG }))).stdout).toBe('n\r\n3\r\n');
  expect((await cli(...count, '--store', (await mockServer(() => undefined)).url)).stderr).toContain(
    'only the merged graph',
  );
});

test('the server gives both views, and takes the dataset of the protocol', async () => {
  const server = await ownServer([folder({ 'data.trig': TRIG + BRAND })]);
  const query = `${P}SELECT ?o { :a :p ?o } ORDER BY STR(?o)`;
  const ask = async (fields) => values(await send(server, `/sparql?${encoded({ query, ...fields })}`));
  expect(await ask({})).toEqual(['http://example.org/b', 'one', 'two']);
  expect(await ask({ stated: true })).toEqual(['http://example.org/b']);
  expect(await ask({ stated: true, 'default-graph-uri': 'http://example.org/g1' })).toEqual(['one']);
  const blank = await postJson(server, '/queries', { query: `${P}SELECT ?o { :b :q ?o }`, stated: true });
  expect(blank.json.results.bindings[0].o.type).toBe('bnode');
});
