import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { LoadedGraph } from '../../../src/graph/graph.js';
import { loadGraph, push } from '../../../src/index.js';
import { History } from '../../../src/apps/server/history.js';
import { batchesOf } from '../../../src/sparql/store/ntriples.js';
import { Client } from '../../../src/sparql/store/remote/client.js';
import { Journal } from '../../../src/sparql/store/remote/layout.js';
import { documentOf, iri, node, to } from '../../support/helpers.js';
import { sparqlServer } from '../../support/sparql-server.js';

// Here a revision of a few nodes counts as large. Test files share their modules, so this one takes fresh ones.
vi.hoisted(() => vi.resetModules());
afterAll(() => vi.resetModules());
vi.mock('../../../src/sparql/store/remote/whole.js', async (original) => ({ ...(await original()), QUICK_COUNT: 10 }));
vi.mock('node:timers/promises', () => ({ setTimeout: () => Promise.resolve() }));

const edition = (enforcementLevel, ...more) =>
  documentOf(node('ashby', 'Brand', { hasPolicy: to('rule') }), node('rule', 'Policy', { enforcementLevel }), ...more);
const history = () => {
  const made = new History({ store: 'n3', vocab: [], allowHosts: [] }, 'pushes', undefined);
  onTestFinished(() => made.close());
  return made;
};

async function pushed(...more) {
  const server = await sparqlServer();
  await push(edition('mandatory', ...more), { store: server.store });
  const queries = [];
  server.hooks.replica = (query) => void queries.push(query);
  const client = new Client(server);
  return { ...server, client, queries, entry: await new Journal(client).latest('revision') };
}

test('a batch is made only when the one before it has been taken', () => {
  let made = 0;
  const batches = batchesOf(function* (emit) {
    for (; made < 10; made += 1) yield emit('urn:s', 'urn:p', { value: 'x'.repeat(2 ** 20), language: 'en' });
  });
  expect([batches.next().value[1], made]).toEqual([2, 1]);
  expect([...batches].map(([, triples]) => triples)).toEqual([2, 2, 2, 2]);
});

test('a reader neither counts a large revision nor copies its facts', async () => {
  const { store, queries } = await pushed();
  const kept = history();
  const graph = await LoadedGraph.load([], { store }, { onRevision: (stored) => kept.add(stored) });
  expect((await graph.resolve({ brand: 'ashby' })).policies).toHaveLength(1);
  expect(queries.filter((query) => /\?s \?p \?o|WHERE \{\s*(\{\s*)?\?node <urn:brandgraph:json>/.test(query))).toEqual(
    [],
  );
});

test('a reader refuses a large revision that lacks its end, though the journal lists it', async () => {
  const server = await pushed();
  const cut = server.copy(({ subject }) => subject.value === iri('rule'));
  server.hooks.replica = () => cut;
  await expect((await loadGraph([], { store: server.store })).resolve()).rejects.toThrow('is incomplete');
});

test('a large revision that was pushed without samples is counted', async () => {
  const server = await pushed();
  const { graphs, revision, triples } = server.entry;
  await new Journal(server.client).append('revision', graphs, { revision, triples });
  const cut = server.copy(({ predicate }) => predicate.value === 'urn:brandgraph:line');
  server.hooks.replica = () => cut;
  await expect((await loadGraph([], { store: server.store })).resolve()).rejects.toThrow('is incomplete');
});

test('large pushes are compared for as long as the store has them', async () => {
  const unused = Array.from({ length: 520 }, (_, index) => node(`unused-${index}`, 'VerbalIdentity', {}));
  const { store, client, entry } = await pushed(...unused);
  const kept = history();
  const graph = await LoadedGraph.load([], { store }, { onRevision: (stored) => kept.add(stored) });
  const { revision } = await push(edition('advisory'), { store });
  await expect.poll(() => graph.use(async (reader) => reader.revision), { timeout: 10_000 }).toBe(revision);
  expect(await kept.changes({})).toMatchObject({ verdict: 'looser', changes: [{ node: iri('rule') }] });

  await client.drop(entry.graphs[0]);
  await expect(kept.changes({ from: revision, to: entry.revision })).rejects.toMatchObject({ code: 'revision-gone' });
});

test('a revision that would not fit in the heap is not read for a comparison', async () => {
  const [kept, read] = [history(), vi.fn()];
  for (const revision of ['old', 'new'])
    kept.add({ revision, remoteFacts: { triples: 5_000_001, isLarge: true, read } });
  await expect(kept.changes({})).rejects.toMatchObject({ code: 'revision-too-large' });
  expect(read).not.toHaveBeenCalled();
});
