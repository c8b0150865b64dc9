import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { InMemoryTransport } from '@modelcontextprotocol/sdk/inMemory.js';
import { describe, expect, test } from 'vitest';
import { buildSystemPrompt } from '../../../src/index.js';
import { createMcpServer } from '../../../src/apps/mcp/server.js';
import {
  REFERENCE,
  cli,
  documentOf,
  folder,
  iri,
  mockServer,
  node,
  referenceTest,
  rows,
  to,
} from '../../support/helpers.js';
import {
  HIDE,
  RAISE,
  REVIEW,
  SHOW,
  complaints,
  open,
  outcomeOf,
  policyOf,
  project,
  rule,
  statuses,
  withRule,
  wrenfold,
} from './support.js';

async function fired(...rules) {
  const graph = await open(wrenfold(...rules));
  await graph.automate(complaints(9));
  return graph;
}

describe('an override', () => {
  test('raises a policy, moves it up and names its rule, until it is released', async () => {
    const graph = await fired(rule());
    const { policies, overrides } = await graph.resolve();
    expect(policies[0]).toMatchObject({ id: iri('claims'), enforcedAs: 'mandatory', overriddenBy: [iri('alarm')] });
    expect(overrides).toMatchObject([{ rule: iri('alarm'), action: 'increase_enforcement', level: 'mandatory' }]);
    await graph.automate(complaints(0));
    expect((await graph.resolve()).policies.map(({ enforcedAs }) => enforcedAs)).toEqual(['conditional', 'advisory']);
  });

  test('never lowers a level, whether a file or another rule set it', async () => {
    const raise = (name, newLevel) => ({ automationAction: { ...RAISE, targetPolicies: name, newLevel } });
    const graph = await fired(
      rule(),
      rule(raise('claims', 'conditional'), 'mild'),
      rule(raise('recipe', 'advisory'), 'low'),
    );
    expect((await policyOf(graph)).enforcedAs).toBe('mandatory');
    expect((await policyOf(graph, 'recipe')).enforcedAs).toBe('conditional');
    expect((await policyOf(graph, 'recipe')).overriddenBy).toBeUndefined();
  });

  test('withholds a text from the prompt, releases another, and asks for review', async () => {
    const config = await (await fired(rule({ automationAction: [HIDE, SHOW, REVIEW] }))).resolve();
    expect(buildSystemPrompt(config)).not.toContain('Cite a source.');
    expect(buildSystemPrompt(config)).toContain('Add bergamot.');
    expect(config.reviewRequired).toBe(true);
  });

  test('that withholds a text beats one that releases it', async () => {
    const hide = rule({ automationAction: { ...HIDE, targetPolicies: ['recipe'] } });
    const graph = await fired(hide, rule({ automationAction: SHOW }, 'opener'));
    expect(await policyOf(graph, 'recipe')).toMatchObject({ retrievableInLLM: false, overriddenBy: [iri('alarm')] });
  });

  test.each([
    [{ contexts: ['chat'] }, { channel: 'chat' }, 'mandatory', true],
    [{ contexts: ['chat'] }, { channel: 'shop' }, 'advisory', false],
    [{ contexts: ['chat'] }, {}, 'mandatory', false],
    [{ regions: ['FR'] }, { region: 'FR' }, 'mandatory', true],
    [{ regions: ['FR'] }, { region: 'US' }, 'advisory', false],
    [{ regions: ['FR'] }, {}, 'mandatory', false],
    [{ contexts: ['nowhere'] }, { channel: 'chat' }, 'mandatory', false],
    ['Only the chat', { channel: 'shop' }, 'mandatory', false],
  ])('for %j leaves the request %j with %s, and retrieval %s', async (appliesTo, request, level, retrievable) => {
    const graph = await fired(rule({ appliesTo, automationAction: [RAISE, SHOW] }));
    expect((await policyOf(graph, 'claims', request)).enforcedAs).toBe(level);
    expect((await policyOf(graph, 'recipe', request)).retrievableInLLM).toBe(retrievable);
  });

  test.each([
    ['group', ['mandatory', 'mandatory', 'advisory']],
    ['heir', ['advisory', 'mandatory', 'advisory']],
  ])('of the %s reaches only that brand and those that inherit from it', async (owner, levels) => {
    const brands = {
      group: { hasPolicy: to('claims') },
      heir: { 'schema:parentOrganization': to('group'), inheritsPolicies: true },
      stranger: { hasPolicy: to('claims') },
    };
    brands[owner].hasAutomationRule = to('alarm');
    const nodes = Object.entries(brands).map(([name, properties]) => node(name, 'Brand', properties));
    const graph = await open(documentOf(nodes, node('claims', 'Policy', { enforcementLevel: 'advisory' }), rule()));
    await graph.automate(complaints(9));
    const policies = await Promise.all(Object.keys(brands).map((brand) => policyOf(graph, 'claims', { brand })));
    expect(policies.map(({ enforcedAs }) => enforcedAs)).toEqual(levels);
  });

  test('reaches an MCP client', async () => {
    const [near, far] = InMemoryTransport.createLinkedPair();
    const client = new Client({ name: 'test', version: '1' });
    await createMcpServer(await fired(rule({ automationAction: [RAISE, HIDE] }))).connect(far);
    await client.connect(near);
    const ask = async (name, input = {}) => (await client.callTool({ name, arguments: input })).structuredContent;
    const replies = [
      await ask('get_brand_config'),
      await ask('list_policies'),
      await ask('explain_policy', { policy: 'claims' }),
    ];
    await client.close();
    expect(replies[0].overrides.map(({ rule }) => rule)).toEqual([iri('alarm'), iri('alarm')]);
    expect(replies[1].policies[0]).toMatchObject({ id: iri('claims'), enforcedAs: 'mandatory' });
    expect(JSON.stringify(replies)).not.toContain('Cite a source.');
  });

  test.each(['n3', 'oxigraph'])('comes and goes in rule-overrides on %s', async (store) => {
    const graph = await withRule({}, { store });
    await graph.automate(complaints(9));
    expect((await rows(graph, 'rule-overrides')).filter(({ action }) => action)).toMatchObject([
      { rule: iri('alarm'), action: 'increase_enforcement', policy: iri('claims'), level: 'mandatory' },
    ]);
    await graph.automate(complaints(0));
    expect((await rows(graph, 'rule-overrides')).filter(({ action }) => action)).toEqual([]);
  });

  test('follows an edit to a metric rule that holds, and the outcome says so', async () => {
    const state = folder();
    await (await withRule({}, { state })).automate(complaints(9));
    const graph = await withRule({ automationAction: REVIEW }, { state });
    expect(await outcomeOf(graph, complaints(9))).toMatchObject({
      status: 'holding',
      actions: [
        { type: 'increase_enforcement', status: 'released' },
        { type: 'route_to_review', status: 'applied' },
      ],
    });
    expect((await graph.resolve()).overrides).toMatchObject([{ action: 'route_to_review' }]);
  });

  test('has no effect while its rule is out of the graph, and can still be released', async () => {
    const state = folder();
    const [whole, without] = [await withRule({}, { state }), await open(wrenfold(), { state })];
    await whole.automate(complaints(9));
    expect((await policyOf(without)).enforcedAs).toBe('advisory');
    expect(await statuses(without, { release: 'alarm' }, { release: 'alarm' })).toEqual(['released', 'quiet']);
    expect(await statuses(whole, complaints(9))).toEqual(['fired']);
  });

  test('is not released together with signals, which would be lost', async () => {
    const graph = await fired(rule());
    await expect(graph.automate({ ...complaints(9), release: 'alarm' })).rejects.toThrow('takes no signals');
  });
});

describe('automate', () => {
  test('changes what resolve gives until --release, and no source file', async () => {
    const { args, file, high } = project(rule());
    const source = readFileSync(file, 'utf8');
    const level = async () =>
      JSON.parse((await cli('resolve', ...args, '--format', 'json')).stdout).policies.find(
        ({ id }) => id === iri('claims'),
      ).enforcedAs;
    expect((await cli('automate', ...args, '--signals', high)).stdout).toBe(
      'fired    alarm: `complaints` is 9, which is > 5\n         increase_enforcement claims to mandatory: applied\n1 rule, 0 incidents\n',
    );
    expect(await level()).toBe('mandatory');
    expect(readFileSync(file, 'utf8')).toBe(source);
    await cli('automate', ...args, '--release', 'alarm');
    expect(await level()).toBe('advisory');
  });

  test('leaves no trace with --dry-run, of a new state or in an old one', async () => {
    const hook = await mockServer((_, response) => response.end());
    const { args, high, state } = project(rule({ automationAction: { ...RAISE, notify: hook.url } }));
    const dryRun = () => cli('automate', ...args, '--signals', high, '--dry-run', '--allow-host', hook.host);
    expect((await dryRun()).stdout).toMatch(/^fired/);
    expect(existsSync(state)).toBe(false);
    await cli('automate', ...args);
    const bytes = readFileSync(join(state, 'state.db'));
    expect([(await dryRun()).stdout, (await dryRun()).stdout]).toEqual(Array(2).fill(expect.stringMatching(/^fired/)));
    expect(readFileSync(join(state, 'state.db')).equals(bytes)).toBe(true);
    expect(hook.requests).toEqual([]);
  });

  test.each([
    ['no data', { monitoredMetric: { name: 'other', operator: '>', threshold: 1 } }, 'no-data'],
    ['an unknown action', { automationAction: { actionType: 'page_the_board' } }, 'failed'],
    ['an unknown target', { automationAction: { ...RAISE, targetPolicies: ['nothing'] } }, 'failed'],
    ['one target of two', { automationAction: { ...RAISE, targetPolicies: ['nothing', 'claims'] } }, 'fired'],
  ])('exits 1 for %s only if the rule is mandatory', async (_, properties, status) => {
    for (const [enforcementLevel, incident] of [
      ['mandatory', true],
      ['advisory', false],
    ]) {
      const { args, high } = project(rule({ ...properties, enforcementLevel }));
      const result = await cli('automate', ...args, '--signals', high, '--format', 'json');
      expect(JSON.parse(result.stdout).outcomes).toMatchObject([{ status, incident }]);
      expect(result.status).toBe(Number(incident));
    }
  });

  test.each([
    ['--signals', '{"metrics": {"complaints": 9', 'signals.json:1:'],
    ['--signals', '{"metrics": {"complaints": 9, "complaints": 0}}', '`complaints`'],
    ['--signals', 'null', 'must be an object'],
    ['--release', 'alarn', 'did you mean `alarm`?'],
    ['--at', 'soon', '`soon` is not a date'],
  ])('exits 2 with one line for %s %s', async (flag, value, words) => {
    const given = flag === '--signals' ? join(folder({ 'signals.json': value }), 'signals.json') : value;
    const { status, stderr } = await cli('automate', ...project(rule()).args, flag, given);
    expect([status, ...stderr.split('\n')]).toEqual([2, expect.stringContaining(words), '']);
  });

  test('is the only command that makes a state', async () => {
    const { args, root, state } = project(rule());
    expect((await cli('resolve', ...args, '--format', 'json')).stdout).toContain(
      'does not exist, so no override applies',
    );
    expect((await cli('audit', '--state', state)).status).toBe(2);
    expect(readdirSync(root)).not.toContain('state');
  });
});

referenceTest('the published rule is quiet at 0.05, fires once at 0.06, holds and is released', async () => {
  const graph = await open(join(REFERENCE, 'corpus/examples/automation-rule.jsonld'));
  const rounds = [0.05, 0.06, 0.06, 0.05].map((value) => ({ signals: { metrics: { unsafe_output_rate: value } } }));
  expect(await statuses(graph, ...rounds)).toEqual(['quiet', 'fired', 'holding', 'released']);
  expect((await graph.audit())[1]).toMatchObject({
    incident: false,
    observed: 0.06,
    actions: [
      { status: 'applied' },
      { type: 'notify', status: 'undelivered', recipient: expect.stringContaining('@') },
    ],
  });
});

referenceTest('the published rule with an unknown action says so and changes nothing', async () => {
  const graph = await open(join(REFERENCE, 'corpus/field/airline.json'));
  const before = await graph.resolve();
  const outcome = await outcomeOf(graph, { signals: { events: [{ id: '1', type: 'template-or-metadata-flag' }] } });
  expect(outcome).toMatchObject({ status: 'failed', actions: [], message: expect.stringContaining('is unknown') });
  expect(await graph.resolve()).toEqual(before);
});
