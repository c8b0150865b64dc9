import { readFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { groupBy } from '../../../../src/common/collections.js';
import { loadGraph, push } from '../../../../src/index.js';
import { Client } from '../../../../src/sparql/store/remote/client.js';
import { Journal } from '../../../../src/sparql/store/remote/layout.js';
import { cli, folder, short } from '../../../support/helpers.js';
import { startServer } from '../../../support/serving.js';

const FILE = 'test/sparql/store/layout-1/brand.yaml';
const VOCAB = ['test/sparql/store/layout-1/vocab.ttl'];

const REQUESTS = [
  { region: 'US', channel: 'chat' },
  { region: 'DE', channel: 'web' },
  { region: 'EU', channel: 'web', gtin: '2001234500012' },
  { context: 'Europe', category: 'teas' },
];

async function opened(inputs, options) {
  const graph = await loadGraph(inputs, options);
  onTestFinished(() => graph.close());
  return graph;
}

/** The same files in this process, with the same override. */
async function local() {
  const graph = await opened(FILE, { vocab: VOCAB, state: folder() });
  await graph.automate({ signals: { metrics: { complaints: 9 } }, at: '2025-03-01' });
  return graph;
}

/** Layout 1 has the line of each node, and not of each value. */
const withoutLines = (config) => ({
  ...config,
  warnings: config.warnings.map((warning) => warning.replace(/\.yaml:\d+/g, '')),
});

/** What holds for a graph that version 0.1.0 pushed. `emptyPlace` gives a server that has no `urn:test:layout-1`. */
export function layout1Contract(name, emptyPlace) {
  async function restored(keep = () => true) {
    const where = await emptyPlace();
    const client = new Client(where);
    const quads = [...readFileSync('test/sparql/store/layout-1/pushed.nq', 'utf8').matchAll(/^(<.*) <(\S+)> \.$/gm)];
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

  describe(`a graph in layout 1 on ${name}`, () => {
    test('resolves as its files do today, with its published override', async () => {
      const [graph, files] = [await opened([], (await restored()).where), await local()];
      for (const request of REQUESTS)
        expect(withoutLines(await graph.resolve(request))).toEqual(withoutLines(await files.resolve(request)));
      expect(await graph.brand('Zaunkönig')).toEqual(await files.brand('Zaunkönig'));
      const { policies, vocabulary } = await graph.resolve({ context: 'Europe' });
      expect(policies.find(({ id }) => short(id) === 'claims').enforcedAs).toBe('mandatory');
      expect(vocabulary.prohibited.map(({ term }) => term)).toEqual(['cheap', 'günstig', 'miracle']);
    });

    test("gives every built-in query today's answer", async () => {
      const [graph, files] = [await opened([], (await restored()).where), await local()];
      const values = { brand: 'wrenfold', region: 'DE', channel: 'web', category: 'teas', gtin: '2001234500012' };
      for (const { name, parameters } of JSON.parse((await cli('queries', '--format', 'json')).stdout)) {
        const given = Object.fromEntries(parameters.map(({ name }) => [name, values[name]]));
        expect(await graph.query(name, given), name).toEqual(await files.query(name, given));
      }
    });

    test('keeps its report and its stated triples, and warns a query that reads its `bg:` triples', async () => {
      const graph = await opened([], (await restored()).where);
      expect(await graph.validate()).toMatchObject({ passed: true, files: [FILE] });
      const stated = await graph.sparql('SELECT ?term { ?node brando:categoryProhibitedTerms ?term }');
      expect([stated.rows, stated.warnings]).toEqual([[{ term: 'detox' }], undefined]);
      expect(await graph.sparql('ASK { ?node bg:label "Voice" }')).toMatchObject({
        boolean: true,
        warnings: [expect.stringContaining('push it again')],
      });
    });

    test('is served', async () => {
      const server = await startServer((await restored()).flags);
      onTestFinished(server.stop);
      expect((await server.get('/brand-config?context=Europe')).policies.map(({ id }) => short(id))).toContain(
        'health',
      );
      expect((await server.get('/queries/policies')).results.bindings).toHaveLength(4);
      const { linkedFrom, warnings } = await server.get('/node?id=health');
      expect([linkedFrom.map(({ name }) => name), warnings]).toEqual([['Europe'], []]);
    });

    test('is refused when a node is missing', async () => {
      const { where } = await restored((line) => !line.startsWith('<https://test.example/health>'));
      await expect((await opened([], where)).resolve(REQUESTS[0])).rejects.toThrow('is incomplete');
    });

    test('is replaced by a push in layout 2, which a running reader follows', async () => {
      const { where, journal } = await restored();
      const graph = await opened([], where);
      const before = withoutLines(await graph.resolve(REQUESTS[0]));
      expect(await push(FILE, { ...where, vocab: VOCAB })).toMatchObject({ pushed: true, warnings: [] });
      expect(await journal.latest('revision')).toMatchObject({ layout: 2, seq: 2 });
      await expect
        .poll(async () => (await graph.sparql('ASK { ?node bg:label "Voice" }')).warnings, { timeout: 30_000 })
        .toBeUndefined();
      expect(withoutLines(await graph.resolve(REQUESTS[0]))).toEqual(before);

      const [old] = /urn:test:layout-1\/\w{16}\/\w+/.exec(readFileSync('test/sparql/store/layout-1/pushed.nq', 'utf8'));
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
