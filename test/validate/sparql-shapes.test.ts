import { expect, test } from 'vitest';
import { loadGraph } from '../../src/index.js';
import { mockServer, short } from '../support/helpers.js';
import { turtle } from './graphs.js';
import { SPARQL_CASES, SPARQL_DATA, onMarkets, sparql } from './sparql-cases.js';

async function check(shapes, data = SPARQL_DATA) {
  const graph = await loadGraph(turtle(data, 'data.ttl'));
  return (await graph.validate({ shapes: turtle(shapes) })).findings.filter(({ shacl }) => shacl);
}

test.each(SPARQL_CASES)('SHACL-SPARQL takes %s', async (_, shapes, failing) => {
  const findings = await check(shapes);
  expect(findings.map(({ node }) => (node.includes(':blank:') ? 'blank' : short(node))).sort()).toEqual(failing);
});

test('a finding has the message filled in, and points at the value', async () => {
  const shapes = onMarkets(`sh:path :region ; sh:message "{?value} is closed" ;
    ${sparql('SELECT $this ?value { $this $PATH ?value FILTER (?value = "US") }')}`);
  const [{ message, excerpt }] = await check(shapes);
  expect([message, excerpt.text.slice(excerpt.column - 1).split(' ')[0]]).toEqual([
    'US is closed (`us`, `region`, `US`)',
    '"US"',
  ]);
});

test('a query sees derived triples, superclasses and the usual spelling of a namespace', async () => {
  const where = '$this bg:file ?file ; a/rdfs:subClassOf* schema:Brand ; <http://schema.org/name> ?name';
  expect(await check(`[] sh:targetNode :tea ; ${sparql(`SELECT DISTINCT $this { ${where} }`)} .`)).toHaveLength(1);
});

test('each of many nodes gets its own answer', async () => {
  const markets = Array.from({ length: 600 }, (_, index) => `:m${index} a :Market ; :size ${index} .`);
  const shapes = onMarkets(sparql('SELECT $this { $this :size ?size FILTER (?size IN (3, 599)) }'));
  expect((await check(shapes, SPARQL_DATA + markets.join('\n'))).map(({ node }) => short(node))).toEqual([
    'm3',
    'm599',
  ]);
});

test.each([
  ['SELECT $this { $this :rule ?rule MINUS { $this :near ?other } }', 'MINUS'],
  ['SELECT $this { VALUES ?rule { :claims } }', 'VALUES'],
  ['SELECT $this { BIND (:de AS $this) }', '`AS ?this`'],
  ['SELECT $this { { SELECT ?rule { $this :rule ?rule } } }', 'a sub-select that does not return `$this`'],
  ['SELECT ?rule { $this :rule ?rule }', 'must select `$this`'],
  ['SELECT $this { $this $PATH ?value }', 'in a shape with `sh:path`'],
  ['SELECT $this { GRAPH ?g { $this :rule ?rule } }', 'one graph'],
  ['SELECT $this { $this acme:rule ?rule }', 'the prefix `acme:` is not declared'],
  ['SELECT $this (true AS ?failure) { }', 'reports a failure'],
  ['ASK { }', 'takes SELECT, not ASK'],
  ['DELETE WHERE { ?s ?p ?o }', 'read-only'],
])('%s is refused, with its place', async (query, reason) => {
  const error = await check(onMarkets(sparql(query))).catch((thrown) => thrown);
  expect(error).toMatchObject({ code: 'bad-argument', message: expect.stringMatching(/^own\.ttl:\d+:\d+: /) });
  expect(error.message).toContain(reason);
});

test('SERVICE reaches no host that is not allowed', async () => {
  const { url, requests } = await mockServer((_, response) => response.end());
  const query = `SELECT $this { SERVICE <${url}> { $this ?p ?o } }`;
  await expect(check(onMarkets(sparql(query)))).rejects.toThrow('SHACL does not allow `sh:select` to have SERVICE');
  await expect(check(`[] sh:target [ sh:select "${query}" ] ; sh:class :Market .`)).rejects.toMatchObject({
    code: 'host-not-allowed',
  });
  expect(requests).toEqual([]);
});
