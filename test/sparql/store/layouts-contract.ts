import { readFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { groupBy } from '../../../src/common/collections.js';
import { rederive } from '../../../src/graph/rederive.js';
import { loadGraph, push } from '../../../src/index.js';
import { Client } from '../../../src/sparql/store/remote/client.js';
import { Journal, LAYOUT } from '../../../src/sparql/store/remote/layout.js';
import { runRemote } from '../../../src/sparql/store/remote/reader.js';
import { select } from '../../../src/sparql/store/store.js';
import { cli, folder, short } from '../../support/helpers.js';
import { startServer } from '../../support/serving.js';

/** What each release pushed, by layout. `prohibited` are the terms that its brand has in Europe. */
export const FIXTURES = [
  { layout: 1, names: ['brand.yaml'], prohibited: ['cheap', 'günstig', 'miracle'] },
  {
    layout: 2,
    names: ['brand.yaml', 'terms.csv'],
    prohibited: [
      'light',
      "world's best",
      'guarantee*',
      'utilise',
      'leverage',
      'Brew',
      'hot -> cold',
      'günstig',
      'free',
      'cheap',
      'magic',
      'wonder',
      'miracle',
    ],
  },
].map(({ layout, names, prohibited }) => {
  const path = (name) => `test/sparql/store/layout-${layout}/${name}`;
  // The files of layout 1 were pushed from another folder.
  const pushed = readFileSync(path('pushed.nq'), 'utf8').replaceAll('test/layout-1/', path(''));
  return {
    layout,
    prohibited,
    pushed,
    files: names.map(path),
    vocab: [path('vocab.ttl')],
    graph: `urn:test:layout-${layout}`,
  };
});

const REQUESTS = [
  { region: 'US', channel: 'chat' },
  { region: 'DE', channel: 'web' },
  { region: 'EU', channel: 'web', gtin: '2001234500012' },
  { region: 'DE', channel: 'web', gtin: '2001234500029' },
  { context: 'Europe', category: 'teas' },
].map((request) => ({ brand: 'wrenfold', ...request }));

export async function opened(inputs, options) {
  const graph = await loadGraph(inputs, options);
  onTestFinished(() => graph.close());
  return graph;
}

/** The same files in this process, with the same override. */
async function local({ files, vocab }) {
  const graph = await opened(files, { vocab, state: folder() });
  await graph.automate({ signals: { metrics: { complaints: 9 } }, at: '2025-03-01' });
  return graph;
}

const FACTS = 'SELECT ?json WHERE { ?node <urn:brandgraph:json> ?json }';
const factsOf = async (graph) => (await graph.sparql(FACTS)).rows.map(({ json }) => JSON.parse(json));

/**
 * A release stored the line of a term only where that stood in another file than its node or had a warning, so an
 * older layout cites the node for the others. This gives what an answer from the files becomes without those lines.
 */
async function withoutTermLines(files, { pushed }) {
  const nodePlaces = new Map();
  for (const { file, line, termPlaces = [] } of await factsOf(files))
    for (const [, place] of termPlaces)
      if (place.startsWith(`${file}:`) && !pushed.includes(`${place}:`)) nodePlaces.set(place, `${file}:${line}`);
  const revive = (key, value) => {
    // A stored revision was hashed by a release that did not read `severity`.
    if (key === 'revision' && pushed.includes('severity')) return expect.any(String);
    if (typeof value === 'string') return value.replace(/^\S+:\d+/, (place) => nodePlaces.get(place) ?? place);
    if (key !== 'termPlaces') return value;
    const stored = value.filter(([, place]) => ![...nodePlaces.values()].includes(place));
    return stored.length > 0 ? stored : undefined;
  };
  return (answer) => JSON.parse(JSON.stringify(answer), revive);
}

/** What holds for every graph that a release pushed. `emptyPlace` gives a server that does not have the graph. */
export function olderLayoutsContract(server, emptyPlace) {
  for (const fixture of FIXTURES.filter(({ layout }) => layout < LAYOUT)) contract(server, emptyPlace, fixture);
}

function contract(name, emptyPlace, fixture) {
  async function restored(keep = () => true) {
    const where = await emptyPlace(fixture.graph);
    const client = new Client(where);
    const quads = [...fixture.pushed.matchAll(/^(<.*) <(\S+)> \.$/gm)];
    for (const [graph, own] of groupBy(
      quads.filter(([line]) => keep(line)),
      (quad) => quad[2],
    ))
      await client.add(graph, own.map(([, triple]) => `${triple} .\n`).join(''));
    return {
      where,
      journal: new Journal(client, where.graph),
      flags: ['--store', where.store, '--graph', where.graph],
    };
  }

  describe(`a graph in layout ${fixture.layout} on ${name}`, () => {
    test('resolves as its files do today, with its published override', async () => {
      const [graph, files] = [await opened([], (await restored()).where), await local(fixture)];
      const asStored = await withoutTermLines(files, fixture);
      for (const request of REQUESTS)
        expect(await graph.resolve(request)).toEqual(asStored(await files.resolve(request)));
      expect(await graph.brand('Zaunkönig')).toEqual(await files.brand('Zaunkönig'));
      const { policies, vocabulary } = await graph.resolve({ brand: 'wrenfold', context: 'Europe' });
      expect(policies.find(({ id }) => short(id) === 'claims').enforcedAs).toBe('mandatory');
      expect(vocabulary.prohibited.map(({ term }) => term)).toEqual(fixture.prohibited);
    });

    test("gives every built-in query today's answer", async () => {
      const [graph, files] = [await opened([], (await restored()).where), await local(fixture)];
      const asStored = await withoutTermLines(files, fixture);
      const values = { brand: 'wrenfold', region: 'DE', channel: 'web', category: 'teas', gtin: '2001234500012' };
      for (const { name, parameters } of JSON.parse((await cli('queries', '--format', 'json')).stdout)) {
        const given = Object.fromEntries(parameters.map(({ name }) => [name, values[name]]));
        expect(await graph.query(name, given), name).toEqual(asStored(await files.query(name, given)));
      }
    });

    test('gives each node the facts that its files give today', async () => {
      const { where, journal } = await restored();
      const onServer = { run: (asked) => runRemote(journal.client, entry.graphs.slice(0, 1), asked) };
      const entry = await journal.latest('revision');
      const again = await select(await rederive(new Client(where), entry, onServer), FACTS);
      const files = await opened(fixture.files, { vocab: fixture.vocab });
      const asStored = await withoutTermLines(files, fixture);
      // The older layouts stored neither the line of each value nor the declarations of subproperties.
      const inOrder = (facts) =>
        facts.map((one) => ({ ...one, places: undefined, subproperties: undefined })).sort((a, b) => a.order - b.order);
      expect(inOrder(again.map(({ json }) => JSON.parse(json.value)))).toEqual(inOrder(asStored(await factsOf(files))));
    });

    test('keeps its report and its stated triples, and warns a query that reads its `bg:` triples', async () => {
      const graph = await opened([], (await restored()).where);
      expect(await graph.validate()).toMatchObject({ passed: true, files: fixture.files });
      const stated = await graph.sparql(
        'SELECT ?gtin { ?node brando:productCategoryName "Teas" ; brando:appliesToGTIN ?gtin }',
      );
      expect([stated.rows, stated.warnings]).toEqual([[{ gtin: '2001234500012' }], undefined]);
      expect(await graph.sparql('ASK { ?node bg:label "Voice" }')).toMatchObject({
        boolean: true,
        warnings: [expect.stringContaining('push it again')],
      });
    });

    test('is served', async () => {
      const server = await startServer((await restored()).flags);
      onTestFinished(server.stop);
      expect(
        (await server.get('/brand-config?brand=wrenfold&context=Europe')).policies.map(({ id }) => short(id)),
      ).toContain('health');
      expect((await server.get('/queries/policies')).results.bindings).toHaveLength(4);
      const { linkedFrom, warnings } = await server.get('/node?id=health');
      expect([linkedFrom.map(({ name }) => name), warnings]).toEqual([['Europe'], []]);
    });

    test('is refused when a node is missing', async () => {
      const { where } = await restored((line) => !line.startsWith('<https://test.example/health>'));
      await expect((await opened([], where)).resolve(REQUESTS[0])).rejects.toThrow('is incomplete');
    });

    test('is replaced by a new push, which a running reader follows', async () => {
      const { where, journal } = await restored();
      const graph = await opened([], where);
      const before = await graph.resolve(REQUESTS[0]);
      expect(await push(fixture.files, { ...where, vocab: fixture.vocab })).toMatchObject({
        pushed: true,
        warnings: [],
      });
      expect(await journal.latest('revision')).toMatchObject({ layout: LAYOUT, seq: 2 });
      await expect
        .poll(async () => (await graph.sparql('ASK { ?node bg:label "Voice" }')).warnings, { timeout: 30_000 })
        .toBeUndefined();
      const asStored = await withoutTermLines(graph, fixture);
      expect(before).toEqual(asStored(await graph.resolve(REQUESTS[0])));

      const [old] = /urn:test:layout-\d\/\w{16}\/\w+/.exec(fixture.pushed);
      const remains = async () => (await journal.client.query(`SELECT * FROM <${old}> { ?s ?p ?o } LIMIT 1`)).bindings;
      expect(await remains()).toHaveLength(1);
      await journal.sweep(Date.now() + 3_600_000);
      expect(await remains()).toEqual([]);
    });

    test('gets overrides that its own version can still read', async () => {
      const { where, journal } = await restored((line) => !line.includes('<urn:brandgraph:overrides> "'));
      await (await opened([], { ...where, state: folder() })).automate({ signals: { metrics: { complaints: 9 } } });
      for (const kind of ['overrides', 'started']) expect((await journal.latest(kind)).layout).toBe(1);
    });
  });
}
