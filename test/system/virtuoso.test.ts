import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { portfolio } from '../../bench/portfolio.js';
import { upload } from '../../src/graph/push.js';
import { loadSources } from '../../src/graph/sources.js';
import { loadGraph, push } from '../../src/index.js';
import { Client } from '../../src/sparql/store/remote/client.js';
import { Journal, LAYOUT } from '../../src/sparql/store/remote/layout.js';
import { cli, documentOf, folder, mockServer, node, rows, to } from '../support/helpers.js';
import { olderLayoutsContract } from '../sparql/store/layouts-contract.js';
import { startServer } from '../support/serving.js';
import { storeContract } from '../sparql/store/store-contract.js';
import { ROW_CAP, startVirtuoso } from './virtuoso.js';

let virtuoso;
let graphs = 0;
beforeAll(async () => (virtuoso = await startVirtuoso()));
afterAll(() => virtuoso?.remove());

const place = () => ({ store: virtuoso.url, graph: `urn:test:${(graphs += 1)}` });
const prohibiting = (...prohibitedTerms) => documentOf(node('brand', 'Brand', { prohibitedTerms }));
const prohibited = async (graph) => (await graph.resolve()).vocabulary.prohibited.map(({ term }) => term);
const eventually = (read) => expect.poll(read, { timeout: 60_000, interval: 200 });

async function reader(options) {
  const graph = await loadGraph([], options);
  onTestFinished(() => graph.close());
  return graph;
}

/** Passes requests on to Virtuoso, after `before` has seen each. `before` may return false to drop one. */
function proxy(before) {
  return mockServer(async (request, response, body) => {
    if ((await before(request, body)) === false) return response.destroy();
    const headers = { accept: request.headers.accept, 'content-type': request.headers['content-type'] ?? '' };
    const answer = await fetch(virtuoso.origin + request.url, {
      method: request.method,
      headers,
      body: body || undefined,
    });
    response.writeHead(answer.status).end(await answer.text());
  });
}

// Random portfolios have violations, such as cycles, so these go round the validation that `push` starts with.
storeContract(
  'Virtuoso',
  async (inputs, options) => {
    const where = place();
    const local = await loadGraph(inputs);
    await upload(await loadSources([inputs], {}), await local.validate(), where);
    return loadGraph([], { ...options, ...where });
  },
  { portfolioRuns: 12 },
);

olderLayoutsContract('Virtuoso', async (graph) => {
  const where = { store: virtuoso.url, graph };
  const client = new Client(where);
  const { bindings } = await client.query(
    `SELECT DISTINCT ?graph { GRAPH ?graph { ?s ?p ?o } FILTER STRSTARTS(STR(?graph), "${where.graph}") }`,
  );
  for (const { graph } of bindings) await client.drop(graph.value);
  return where;
});

describe("a graph past the server's row cap", () => {
  const terms = Array.from({ length: ROW_CAP * 2.5 }, (_, index) => `term ${index}`);
  const policies = Array.from({ length: ROW_CAP + 7 }, (_, index) => `policy-${index}`);
  const document = documentOf(
    node('brand', 'Brand', { prohibitedTerms: terms, hasPolicy: to(...policies) }),
    policies.map((id) => node(id, 'Policy', { guardRails: id.repeat(300) })),
  );
  let where;
  beforeAll(() => push(document, (where = place())));

  test.each([
    ['says that it stopped', async () => where],
    ['does not say so', async () => ({ ...where, store: `${(await proxy(() => true)).url}/sparql` })],
  ])('is read whole from a server that %s', async (_, options) => {
    const [graph, local] = [await reader(await options()), await loadGraph(document)];
    for (const name of ['effective-vocabulary', 'effective-policies'])
      expect(await rows(graph, name)).toEqual(await rows(local, name));
    expect((await graph.sparql('CONSTRUCT WHERE { ?s brando:prohibitedTerms ?o }')).triples).toHaveLength(terms.length);
    expect(
      (await graph.sparql('SELECT ?o { ?s brando:prohibitedTerms ?o } ORDER BY ?o LIMIT 1500 OFFSET 3')).rows.map(
        ({ o }) => o,
      ),
    ).toEqual(terms.toSorted().slice(3, 1503));
    expect(await graph.resolve()).toEqual(await local.resolve());
  });
});

describe('push', () => {
  test('makes a revision current, which a running reader notices', async () => {
    const where = place();
    await push(prohibiting('old'), where);
    const graph = await reader(where);
    expect(await prohibited(graph)).toEqual(['old']);
    const { revision } = await push(prohibiting('new'), where);
    await eventually(() => prohibited(graph)).toEqual(['new']);
    expect(graph.revision).toBe(revision);
  });

  test('leaves the store alone when the files have a violation', async () => {
    const where = place();
    await push(prohibiting('old'), where);
    const files = folder({ 'brand.jsonld': documentOf(node('brand', 'Brand', { hasPolicy: to('missing') })) });
    expect(await cli('push', files, '--store', where.store, '--graph', where.graph)).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('[dangling-link]'),
    });
    expect(await prohibited(await reader(where))).toEqual(['old']);
  });

  test('killed half-way leaves the old revision whole, and its remains are dropped later', async () => {
    const where = place();
    const { revision } = await push(prohibiting('old'), where);
    const file = join(folder({ 'big.jsonld': portfolio(15) }), 'big.jsonld');
    const batches = [];
    const { url } = await proxy((request, body) => {
      if (body.includes('bench.example')) batches.push(new URL(request.url, virtuoso.origin).searchParams.get('graph'));
      return batches.length < 2 || !child.kill('SIGKILL');
    });
    const child = spawn(process.execPath, [
      'dist/cli/main.js',
      'push',
      file,
      '--store',
      `${url}/sparql`,
      '--graph',
      where.graph,
    ]);
    expect((await once(child, 'exit'))[1]).toBe('SIGKILL');

    const client = new Client(where);
    const hasRemains = async () =>
      (await client.query(`SELECT ?s FROM <${batches[0]}> { ?s ?p ?o } LIMIT 1`)).bindings.length > 0;
    expect(await hasRemains()).toBe(true);
    const graph = await reader(where);
    expect([graph.revision, await prohibited(graph), await rows(graph, 'risk-tags')]).toEqual([revision, ['old'], []]);

    await new Journal(client, where.graph).sweep(Date.now() + 2 * 86_400_000);
    expect(await hasRemains()).toBe(false);
    expect(await prohibited(await reader(where))).toEqual(['old']);
  });

  test('does not make current an upload of which the server lost a part', async () => {
    const where = place();
    await push(prohibiting('old'), where);
    const lossy = (url, init) => fetch(url, { ...init, body: init.body?.replace(/.*prohibitedTerms> "new" \.\n/, '') });
    await expect(push(prohibiting('new'), { ...where, fetch: lossy })).rejects.toThrow(
      /holds \d+ of the \d+ triples sent/,
    );
    expect(await prohibited(await reader(where))).toEqual(['old']);
  });
});

describe('a reader', () => {
  test('fetches only the brands that it is asked for, each once', async () => {
    const where = place();
    await push(portfolio(3), where);
    const asked = [];
    const graph = await reader({
      ...where,
      fetch: (url, init) => (asked.push(decodeURIComponent(init.body)), fetch(url, init)),
    });
    for (const region of ['GB', 'US']) await graph.resolve({ brand: 'b1', region, channel: 'web' });
    expect(asked.flatMap((query) => /brand\/b\d/.exec(query) ?? [])).toEqual(['brand/b1']);
  });

  test('gets the overrides that another process publishes, and their release', async () => {
    const where = place();
    const flags = ['--store', where.store, '--graph', where.graph];
    await push('data', where);
    const server = await startServer(flags);
    onTestFinished(server.stop);
    const level = async () =>
      (await server.get('/brand-config?brand=quillberry&channel=chatbot&region=UK')).policies.find(
        ({ name }) => name === 'Dosage reminders',
      ).enforcedAs;
    const state = folder();
    expect(await level()).toBe('advisory');
    await cli('automate', ...flags, '--state', state, '--signals', 'docs/signals.json');
    await eventually(level).toBe('mandatory');
    expect((await server.get('/queries/rule-overrides')).results.bindings.filter(({ action }) => action)).toHaveLength(
      2,
    );
    expect((await cli('automate', ...flags, '--state', folder(), '--signals', 'docs/signals.json')).stderr).toContain(
      'another state folder',
    );
    await cli('automate', ...flags, '--state', state, '--release', 'dosage-complaint-spike');
    await eventually(level).toBe('advisory');
  });

  describe('of a store that has lost its overrides', () => {
    const request = { brand: 'quillberry', channel: 'chatbot', region: 'UK' };
    const levelIn = async (graph) =>
      (await graph.resolve(request)).policies.find(({ name }) => name === 'Dosage reminders').enforcedAs;

    async function published() {
      const [where, state] = [place(), folder()];
      await push('data', where);
      const publisher = await reader({ ...where, state });
      await publisher.automate({ signals: JSON.parse(readFileSync('docs/signals.json', 'utf8')) });
      return { where, state, publisher, client: new Client(where) };
    }

    test('gets them back from a publisher that was running meanwhile', async () => {
      const { where, publisher, client } = await published();
      await client.drop(where.graph);
      await push('data', where);
      await publisher.automate();
      expect(await levelIn(await reader(where))).toBe('mandatory');
    });

    test('keeps those that it holds until it sees their release', async () => {
      const { where, state, client } = await published();
      const graph = await reader(where);
      await client.drop(where.graph);
      const { revision } = await push(['data', documentOf(node('more', 'Brand'))], where);
      await eventually(async () => (await graph.resolve(request)).revision).toBe(revision);
      expect(await levelIn(graph)).toBe('mandatory');
      await (await reader({ ...where, state })).automate({ release: 'dosage-complaint-spike' });
      await eventually(() => levelIn(graph)).toBe('advisory');
    });

    test('refuses to start on damaged ones, until they are published again', async () => {
      const { where, state, client } = await published();
      await client.drop((await new Journal(client, where.graph).latest('overrides')).graphs[1]);
      await expect(loadGraph([], where)).rejects.toThrow('run `brandgraph automate` again');
      await (await reader({ ...where, state })).automate();
      expect(await levelIn(await reader(where))).toBe('mandatory');
    });
  });

  test.each([
    'SELECT * FROM <urn:test:1> { ?s ?p ?o }',
    'SELECT * { GRAPH ?g { ?s ?p ?o } }',
    'SELECT (<bif:length>("a") AS ?n) {}',
  ])('refuses %s', async (query) => {
    const where = place();
    await push(prohibiting('old'), where);
    await expect((await reader(where)).sparql(query)).rejects.toThrow('cannot be used on a remote store');
  });

  test('refuses a layout that it does not know, and a graph that was never pushed', async () => {
    const where = place();
    await expect(loadGraph([], where)).rejects.toThrow('run `brandgraph push` first');
    await new Journal(new Client(where), where.graph).append('revision', [], { layout: LAYOUT + 1 });
    await expect(loadGraph([], where)).rejects.toThrow(`has layout ${LAYOUT + 1}`);
  });

  test('goes on for the brands that it holds while the server is away, and recovers when it is back', async () => {
    const where = place();
    await push(prohibiting('old'), where);
    const graph = await reader(where);
    await graph.resolve();
    await virtuoso.stop();
    await eventually(async () => (await graph.resolve()).warnings.join()).toContain('may be out of date');
    expect(await prohibited(graph)).toEqual(['old']);
    await expect(graph.query('risk-tags')).rejects.toMatchObject({ code: 'store-unavailable' });

    await virtuoso.start();
    await push(prohibiting('new'), where);
    await eventually(() => prohibited(graph)).toEqual(['new']);
    await eventually(async () => (await graph.resolve()).warnings.join()).not.toContain('out of date');
  });
});
