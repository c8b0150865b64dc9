import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { loadSources } from '../../../src/graph/sources.js';
import { jsonOf } from '../../../src/load/derive/triples.js';
import { FactsDirectory, packFacts } from '../../../src/sparql/query/facts-directory.js';
import { MemoryDirectory } from '../../../src/sparql/query/memory-directory.js';
import { History } from '../../../src/apps/server/history.js';
import { brando } from '../../../src/load/vocabulary/namespaces.js';
import { repository } from '../../support/git.js';
import { cli, documentOf, folder, iri, node, to } from '../../support/helpers.js';
import { sparqlServer } from '../../support/sparql-server.js';
import { eventually, expectProblem, ownServer, send } from './support.js';

const edition = (enforcementLevel) =>
  JSON.stringify(
    documentOf(
      node('ashby', 'Brand', { 'schema:name': 'Ashby', hasPolicy: to('rule') }),
      node('rule', 'Policy', { 'schema:name': 'The rule', enforcementLevel }),
    ),
  );
const revisionsOf = async (server) => (await server.get('/revisions')).revisions.map(({ revision }) => revision);

test('reloads are compared with each other and with the base, and a file of tests causes none', async () => {
  const root = repository({ 'a.jsonld': edition('mandatory') });
  const server = await ownServer([root, '--watch', '--base', 'main...']);
  expect(await server.get('/changes')).toMatchObject({ from: 'base', verdict: 'same', changes: [] });
  async function save(level, total) {
    writeFileSync(join(root, 'a.jsonld'), edition(level));
    await eventually(() => revisionsOf(server)).toHaveLength(total);
  }

  await save('advisory', 2);
  writeFileSync(join(root, 'a.test.yaml'), '- name: a test\n');
  await sleep(500);
  await save('conditional', 3);
  const [third, second, first] = await revisionsOf(server);
  const last = await server.get('/changes');
  expect(last).toMatchObject({ from: second, to: third, verdict: 'stricter' });
  expect(await server.get('/changes')).toEqual(last);
  expect(await server.get(`/changes?to=${second}`)).toMatchObject({ from: first, verdict: 'looser' });

  const served = await server.get('/changes?from=base');
  const printed = await cli('diff', root, '--base', 'main', '--format', 'json', '--at', served.at);
  expect(served).toMatchObject(JSON.parse(printed.stdout));
  expect(served.groups).toMatchObject([{ direction: 'looser', reach: [{ brands: [iri('ashby')] }] }]);
  expect(served.nodes).toContainEqual({ id: iri('rule'), name: 'The rule', isGone: false });
  expect(server.log().match(/"reloaded"/g)).toHaveLength(2);
});

test('pushes are compared after the store has lost the earlier one', async () => {
  const { store, url } = await sparqlServer();
  const push = (level) =>
    cli('push', folder({ 'a.jsonld': edition(level) }), '--store', store, '--store-write', `${url}/data`);
  await push('mandatory');
  const server = await ownServer(['--store', store]);
  expectProblem(await send(server, '/changes'), 404, 'no-earlier-revision');
  expectProblem(await send(server, '/changes?from=base'), 404, 'unknown-name', '--base');
  expectProblem(await send(server, '/changes?from=abc'), 404, 'unknown-name', '`abc`');

  const query = 'SELECT DISTINCT ?g { GRAPH ?g { ?s a ?type FILTER(STRENDS(STR(?type), "Brand")) } }';
  const { results } = await (await fetch(store, { method: 'POST', body: new URLSearchParams({ query }) })).json();
  await push('advisory');
  await fetch(`${url}/data?${new URLSearchParams({ graph: results.bindings[0].g.value })}`, { method: 'DELETE' });
  await eventually(() => server.get('/changes')).toMatchObject({ verdict: 'looser', changes: [{ node: iri('rule') }] });
});

test('a comparison past the budget is a problem, and the routes need the token', async () => {
  const root = repository({ 'a.jsonld': edition('mandatory') });
  writeFileSync(join(root, 'a.jsonld'), edition('advisory'));
  const server = await ownServer([root, '--base', 'main', '--budget', '1'], { BRANDGRAPH_TOKEN: 'open-sesame' });
  for (const path of ['/changes', '/revisions']) expect((await send(server, path)).status).toBe(401);
  expectProblem(await send(server, '/changes', { authorization: 'Bearer open-sesame' }), 413, 'too-complex', '`ashby`');
});

test('a base that cannot be read stops the start', async () => {
  await expect(ownServer([repository({ 'a.jsonld': edition('mandatory') }), '--base', 'nope'])).rejects.toThrow(
    /exited with 2.*`nope`/s,
  );
  expect((await cli('serve', '--store', 'http://127.0.0.1:1/sparql', '--base', 'main')).stderr).toContain('store URL');
});

test('ten revisions are kept, and the same content twice is one', () => {
  const history = new History(undefined, 'files', undefined);
  for (const revision of 'abcdefghijkkj') history.add({ revision, facts: [] } as never);
  expect(history.list().revisions.map(({ revision }) => revision)).toEqual([...'jkjihgfedc']);
});

test('a copy of the facts finds what the graph itself finds', async () => {
  const { derivation } = await loadSources(['data'], {});
  const whole = new MemoryDirectory(derivation);
  const copy = new FactsDirectory(
    packFacts([...derivation.nodes.values()].map((node) => [derivation.facts.get(node.id), jsonOf(node, derivation)])),
  );
  const brands = await whole.brands();
  expect(await copy.brands()).toMatchObject(brands);
  expect(await copy.loose()).toEqual(await whole.loose());
  for (const { id } of brands) {
    expect(await copy.reachedBy(id)).toEqual(await whole.reachedBy(id));
    expect(await copy.linked(id, brando('hasContext'))).toEqual(await whole.linked(id, brando('hasContext')));
    expect((await copy.named(id, undefined, 'node')).id).toBe(id);
  }
});
