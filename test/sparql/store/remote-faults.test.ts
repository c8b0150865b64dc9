import { join } from 'node:path';
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { loadGraph, push } from '../../../src/index.js';
import { Client } from '../../../src/sparql/store/remote/client.js';
import { Journal, readDocument, writeDocument } from '../../../src/sparql/store/remote/layout.js';
import { cli, documentOf, folder, node, rows, to } from '../../support/helpers.js';
import { sparqlServer } from '../../support/sparql-server.js';

// Pauses are noted, and cut short. Test files share their modules, so this one takes fresh ones and leaves none behind.
vi.hoisted(() => vi.resetModules());
afterAll(() => vi.resetModules());
const pauses = vi.hoisted(() => []);
vi.mock('node:timers/promises', () => ({
  setTimeout: (ms) => (pauses.push(ms), new Promise((resolve) => setTimeout(resolve, ms / 20))),
}));

const GTIN = '2001234500012';
const brand = (term) =>
  documentOf(
    node('acme', 'Brand', { hasPolicy: to('own', 'weekdays'), hasProductCategory: to('teas') }),
    node('teas', 'BrandedCategory', { appliesToGTIN: GTIN }),
    node('own', 'Policy', { enforcementLevel: 'mandatory', prohibitedTerms: [term] }),
    node('weekdays', 'Policy', {
      enforcementLevel: 'mandatory',
      effectiveDuring: { byDay: ['Mon', 'Tue'], startTime: '09:00', endTime: '17:00', timezone: 'UTC' },
    }),
    node('loose', 'Policy', { enforcementLevel: 'mandatory', appliesToGTIN: GTIN, prohibitedTerms: ['detox'] }),
  );
const REQUEST = { gtin: GTIN, at: '2027-01-04T10:00Z' };
const isWrite = ({ url }) => url.includes('graph=');

async function reader({ store }) {
  const graph = await loadGraph([], { store });
  onTestFinished(() => graph.close());
  return graph;
}
async function pushed(term = 'cure') {
  const server = await sparqlServer();
  expect(await push(brand(term), { store: server.store })).toMatchObject({ pushed: true, warnings: [] });
  return server;
}
/** Makes each reader's last answer old. */
function later(ms = 1001) {
  const now = performance.now() + ms;
  const clock = vi.spyOn(performance, 'now').mockReturnValue(now);
  onTestFinished(() => clock.mockRestore());
}

describe('a replica that lags', () => {
  const answers = async (graph) => [
    await graph.resolve(REQUEST),
    await rows(graph, 'effective-policies', REQUEST),
    await graph.validate(),
  ];

  test.each([
    ['all of the revision', () => true],
    ...['class', 'loose', 'reaches', 'json', 'hours', 'part'].map((name) => [
      `bg:${name}`,
      ({ predicate }) => predicate.value === `urn:brandgraph:${name}`,
    ]),
  ])('and lacks %s changes no answer, when it takes the first try of each read', async (_, lacks) => {
    const server = await pushed();
    const graph = await reader(server);
    let lacking = 0;
    const behind = server.copy((quad) => quad.graph.value !== 'urn:brandgraph:main' && lacks(quad) && ++lacking);
    expect(lacking).toBeGreaterThan(0);
    const seen = new Set();
    server.hooks.replica = (query) =>
      seen.has(query) || /ORDER BY/.test(query) ? undefined : (seen.add(query), behind);
    expect(await answers(graph)).toEqual(await answers(await loadGraph(brand('cure'))));
  });

  test('for long gives an error, and nothing of it is kept', async () => {
    const server = await pushed();
    const graph = await reader(server);
    const behind = server.copy(({ predicate }) => predicate.value.endsWith(':loose'));
    server.hooks.replica = () => behind;
    await expect(graph.resolve(REQUEST)).rejects.toMatchObject({ code: 'store-unavailable' });
    await expect(graph.sparql('ASK { ?s bg:loose true }')).rejects.toThrow('is incomplete');
    server.hooks.replica = undefined;
    expect(await answers(graph)).toEqual(await answers(await loadGraph(brand('cure'))));
  });

  test('keeps a reader on the old revision, with a warning, until the new one is whole', async () => {
    const server = await pushed('old');
    const graph = await reader(server);
    const old = await graph.resolve(REQUEST);
    const { revision } = await push(brand('new'), { store: server.store });
    const behind = server.copy(
      ({ graph, predicate }) => graph.value.includes(revision) && /json$/.test(predicate.value),
    );
    server.hooks.replica = () => behind;
    later();
    expect(await graph.resolve(REQUEST)).toMatchObject({
      revision: old.revision,
      warnings: expect.arrayContaining([expect.stringContaining('is incomplete')]),
    });
    server.hooks.replica = undefined;
    later();
    await expect.poll(async () => (await graph.resolve(REQUEST)).revision).toBe(revision);
  });

  test('does not take a reader back to an earlier revision', async () => {
    const server = await pushed('old');
    const behind = server.copy();
    const { revision } = await push(brand('new'), { store: server.store });
    const graph = await reader(server);
    await graph.resolve(REQUEST);
    server.hooks.replica = () => behind;
    later();
    expect((await graph.resolve(REQUEST)).revision).toBe(revision);
  });

  test('does not pass off a document without its middle as whole', async () => {
    const server = await sparqlServer();
    const client = new Client(server);
    await writeDocument(client, 'urn:x:doc', 'x'.repeat(3000));
    expect(await readDocument(client, 'urn:x:doc')).toHaveLength(3000);
    server.hooks.replica = () => server.copy(({ object }) => object.value.startsWith('1 '));
    expect(await readDocument(client, 'urn:x:doc')).toBeUndefined();
  });
});

describe('a push', () => {
  test.each([
    ['a 503', (response) => response.writeHead(503).end()],
    ['a dropped connection', (response) => response.destroy()],
  ])('outlasts %s on every other request', async (_, fail) => {
    const server = await sparqlServer();
    server.hooks.intercept = (_, response) => server.requests.length % 2 === 1 && fail(response);
    const { revision } = await push(brand('cure'), { store: server.store });
    server.hooks.intercept = undefined;
    expect((await (await reader(server)).resolve(REQUEST)).revision).toBe(revision);
  });

  test('writes one entry when the answer to its write is lost', async () => {
    const server = await sparqlServer();
    const seen = new Set();
    const lossy = async (url, init) => {
      const response = await fetch(url, init);
      return isWrite({ url }) && !seen.has(init.body) && seen.add(init.body)
        ? new Response('', { status: 504 })
        : response;
    };
    expect(await push(brand('cure'), { store: server.store, fetch: lossy })).toMatchObject({
      pushed: true,
      warnings: [],
    });
    expect(server.copy(({ predicate }) => predicate.value !== 'urn:brandgraph:revision').size).toBe(1);
  });

  test.each([
    [429, { 'retry-after': '3' }, [3000, 3000, 3000, 3000]],
    [503, { 'retry-after': '3600' }, []],
    [400, {}, []],
  ])('gives up on a lasting %d with %j', async (status, headers, waited) => {
    const server = await sparqlServer();
    server.hooks.intercept = (request, response) => isWrite(request) && response.writeHead(status, headers).end();
    pauses.length = 0;
    await expect(push(brand('cure'), { store: server.store })).rejects.toThrow(`answered ${status}`);
    expect([pauses, server.requests.filter(isWrite).length]).toEqual([waited, waited.length + 1]);
  });

  test.each([
    ['/query', '/store'],
    ['/sparql', '/store'],
    ['/query', '/data'],
    ['/ds/query', '/ds/data'],
  ])('to %s finds %s', async (query, write) => {
    const server = await sparqlServer();
    server.hooks.intercept = ({ url }, response) =>
      url !== query && !url.startsWith(`${write}?`) && response.writeHead(404).end();
    expect((await push(brand('cure'), { store: server.url + query })).pushed).toBe(true);
  });

  test.each([
    ['write their entries together', (body) => body.includes('<urn:brandgraph:revision>')],
    ['upload together', (body) => body.includes('<urn:brandgraph:json>')],
  ])('says so when it loses, of two that %s', async (_, isHeld) => {
    const server = await sparqlServer();
    const held = [];
    server.hooks.intercept = (request, _, body) =>
      isWrite(request) &&
      isHeld(body) &&
      new Promise((resolve) => held.push(resolve) === 2 && (held[0](), setTimeout(held[1], 20)));
    const root = folder({ 'a.jsonld': brand('a'), 'b.jsonld': brand('b') });
    const runs = await Promise.all(
      ['a', 'b'].map((name) => cli('push', join(root, `${name}.jsonld`), '--store', server.store)),
    );
    const { revision } = await new Journal(new Client(server)).latest('revision');
    expect(runs.toSorted((a, b) => a.status - b.status)).toMatchObject([
      { status: 0, stdout: expect.stringContaining(`pushed revision ${revision}`) },
      { status: 1, stdout: '', stderr: expect.stringContaining(`another push made ${revision} current`) },
    ]);
  });
});
