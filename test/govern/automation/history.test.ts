import { readFileSync } from 'node:fs';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { describe, expect, onTestFinished, test } from 'vitest';
import { loadGraph, push } from '../../../src/index.js';
import { cli, folder, short } from '../../support/helpers.js';
import { startServer } from '../../support/serving.js';
import { sparqlServer } from '../../support/sparql-server.js';
import {
  ON_RECALL,
  RAISE,
  SHOW,
  complaints,
  execute,
  open,
  policyOf,
  project,
  rule,
  withRule,
  wrenfold,
} from './support.js';

const march = (day) => `2025-03-${String(day).padStart(2, '0')}`;
const fire = (at) => ({ ...complaints(9), at });
const calm = (at) => ({ ...complaints(0), at });

async function after(graph, ...rounds) {
  for (const round of rounds) await graph.automate(round);
  return graph;
}

const levelAt = async (graph, at) => (await policyOf(graph, 'claims', { channel: 'chat', at })).enforcedAs;
const levelsAt = (graph, ...moments) => Promise.all(moments.map((at) => levelAt(graph, at)));
const queried = (graph, at) => graph.query('effective-policies', { brand: 'wrenfold', channel: 'chat', at });
const levelIn = ({ rows }) => rows.find(({ policy }) => short(policy) === 'claims').enforcedAs;
const warningsAt = async (graph, at) => (await graph.resolve({ channel: 'chat', at })).warnings;

describe.each(['n3', 'oxigraph'])('on %s, each moment has its own overrides', (store) => {
  const MOMENTS = [
    [march(1), 'advisory'],
    [march(2), 'mandatory'],
    ['2025-03-04T23:59:59.999Z', 'mandatory'],
    [march(5), 'advisory'],
    [march(9), 'mandatory'],
    [march(7), 'advisory'],
    [undefined, 'mandatory'],
    ['now', 'mandatory'],
    ['2090-01-01', 'mandatory'],
  ];
  const moments = MOMENTS.map(([at]) => at);
  const levels = MOMENTS.map(([, level]) => level);
  const graphOf = async () =>
    after(await withRule({}, { store }), fire(march(2)), fire(march(3)), calm(march(5)), fire(march(8)));

  test('in `resolve`', async () => {
    const graph = await graphOf();
    expect(await levelsAt(graph, ...moments)).toEqual(levels);
    expect(await graph.resolve({ channel: 'chat', at: new Date(march(3)) })).toMatchObject({
      overrides: [{ since: '2025-03-02T00:00:00.000Z' }],
      warnings: [],
    });
  });

  test('in queries that run at once', async () => {
    const graph = await graphOf();
    expect((await Promise.all(moments.map((at) => queried(graph, at)))).map(levelIn)).toEqual(levels);
  });
});

describe('the history', () => {
  test('follows what another process adds, such as a release by command', async () => {
    const state = folder();
    const [graph, other] = [await withRule({}, { state }), await withRule({}, { state })];
    await other.automate(fire(march(2)));
    await expect.poll(() => levelAt(graph, march(6))).toBe('mandatory');
    await other.automate({ release: 'alarm', at: march(5) });
    await expect.poll(() => levelsAt(graph, march(3), march(6))).toEqual(['mandatory', 'advisory']);
  });

  test('has the actions that a rule had then', async () => {
    const state = folder();
    await after(await withRule({ automationAction: { ...RAISE, newLevel: 'conditional' } }, { state }), fire(march(2)));
    const graph = await after(await withRule({}, { state }), fire(march(5)));
    expect(await levelsAt(graph, march(3), march(6))).toEqual(['conditional', 'mandatory']);
  });

  test('is not undone by a later evaluation of an earlier moment', async () => {
    const graph = await after(await withRule(), fire(march(2)), calm(march(8)), calm(march(3)), fire(march(1)));
    expect(await levelsAt(graph, march(1), march(4), march(9))).toEqual(['advisory', 'mandatory', 'mandatory']);
  });

  test('counts an evaluation of a future moment from when it was made', async () => {
    const graph = await after(await withRule(), fire('2090-01-01'));
    const [{ recordedAt }] = await graph.audit();
    await new Promise((resolve) => setTimeout(resolve, 5));
    await graph.automate(calm());
    expect(await levelsAt(graph, march(1), recordedAt, undefined)).toEqual(['advisory', 'mandatory', 'advisory']);
  });

  test('is read from a state in format 1', async () => {
    const state = folder();
    execute(state, readFileSync('test/govern/automation/format-1.sql', 'utf8'));
    const graph = await withRule(ON_RECALL, { state });
    const [{ at }] = await graph.audit();
    expect(await levelsAt(graph, '2020-01-01', at)).toEqual(['advisory', 'mandatory']);
  });

  test('that lacks a record gives the present overrides and a warning', async () => {
    const state = folder();
    await after(await withRule({}, { state }), fire(march(2)), calm(march(5)), fire(march(8)));
    execute(state, 'DELETE FROM audit WHERE seq = 2');
    const graph = await withRule({}, { state });
    const warnings = [expect.stringContaining('records are missing from the audit log')];
    expect(await levelAt(graph, march(6))).toBe('mandatory');
    expect([await warningsAt(graph, march(6)), await warningsAt(graph)]).toEqual([warnings, []]);
    expect((await queried(graph, march(6))).warnings).toEqual(warnings);
  });
});

test('the command line, the server and MCP give a past override', async () => {
  const { file, state, args } = project(rule());
  await after(await open(file, { state }), fire(march(2)), calm(march(5)));
  const server = await startServer(args);
  onTestFinished(server.stop);
  const mcp = new Client({ name: 'test', version: '1' });
  await mcp.connect(
    new StdioClientTransport({ command: process.execPath, args: ['dist/cli/main.js', 'mcp', ...args] }),
  );
  onTestFinished(() => mcp.close());

  const json = async (...words) => JSON.parse((await cli(...words, ...args, '--format', 'json')).stdout);
  const ofConfig = ({ policies }) => policies.find(({ id }) => short(id) === 'claims').enforcedAs;
  const ofRows = ({ results }) =>
    results.bindings.find(({ policy }) => short(policy.value) === 'claims').enforcedAs.value;
  for (const [at, level] of [
    [march(3), 'mandatory'],
    [march(6), 'advisory'],
  ]) {
    expect([
      ofConfig(await json('resolve', '--channel', 'chat', '--at', at)),
      ofConfig((await json('report', '--at', at)).brands[0].defaults),
      ofRows(await json('query', 'effective-policies', '--param', 'channel=chat', '--param', `at=${at}`)),
      ofConfig(await server.get(`/brand-config?channel=chat&at=${at}`)),
      ofRows(await server.get(`/queries/effective-policies?channel=chat&at=${at}`)),
      ofConfig((await mcp.callTool({ name: 'list_policies', arguments: { channel: 'chat', at } })).structuredContent),
    ]).toEqual(Array(6).fill(level));
  }
});

describe('on a SPARQL server', () => {
  const LACKS = 'does not say which overrides held before';

  async function published(...rounds) {
    const { store } = await sparqlServer();
    await push(wrenfold(rule({ automationAction: [RAISE, SHOW] })), { store });
    const publisher = await after(await open([], { store }), ...rounds);
    const reader = await loadGraph([], { store });
    onTestFinished(() => reader.close());
    return { store, publisher, reader };
  }

  test('a reader without the state warns of the past, keeps restrictions and releases no text', async () => {
    const { reader } = await published(fire(march(2)));
    const warnings = [expect.stringContaining(LACKS)];
    expect(await reader.resolve({ channel: 'chat', at: march(1) })).toMatchObject({
      overrides: [{ action: 'increase_enforcement' }],
      warnings,
    });
    expect((await queried(reader, march(1))).warnings).toEqual(warnings);
    expect((await reader.query('contexts', { at: march(1) })).warnings).toBeUndefined();
    for (const at of [undefined, new Date(), '2090-01-01'])
      expect([await warningsAt(reader, at), (await queried(reader, at)).warnings]).toEqual([[], undefined]);
  });

  test('the warning reaches the command line and HTTP, though the override was released', async () => {
    const { store } = await published(fire(march(2)), calm(march(5)));
    for (const command of [
      'resolve --channel chat --at ',
      'report --at ',
      'query effective-policies --param channel=chat --param at=',
    ])
      expect((await cli(...`${command}${march(3)} --store ${store}`.split(' '))).stderr).toContain(LACKS);
    const server = await startServer(['--store', store]);
    onTestFinished(server.stop);
    const { headers } = await fetch(`${server.url}/queries/effective-policies?channel=chat&at=${march(3)}`);
    expect(headers.get('brandgraph-warnings')).toContain(LACKS);
  });

  test('there is no warning where no rule has ever fired', async () => {
    expect(await warningsAt((await published(calm(march(2)))).reader, march(1))).toEqual([]);
  });

  test('the publisher resolves from its log, and its queries warn when the server has other overrides', async () => {
    const { publisher } = await published(fire(march(2)), calm(march(5)));
    expect([await levelAt(publisher, march(3)), await warningsAt(publisher, march(3))]).toEqual(['mandatory', []]);
    expect((await queried(publisher, march(3))).warnings).toEqual([expect.stringContaining('present overrides')]);
    expect((await queried(publisher, march(6))).warnings).toBeUndefined();
  });

  test('a publisher that took over from another warns of the time before', async () => {
    const { store } = await published(fire(march(2)), calm(march(5)));
    const successor = await after(await open([], { store }), fire());
    expect(await warningsAt(successor, march(3))).toEqual([expect.stringContaining(LACKS)]);
  });
});
