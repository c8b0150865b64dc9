import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { cli, documentOf, iri, node, short, to } from '../../support/helpers.js';

const GTIN = '2001234500012';
const HIDDEN = ['inherited', 'lapsed', 'of-print', 'faulty', 'mislinked', 'loose'];

/** Every text of these policies has the word `secret` in it. */
const hidden = (name, more = {}) =>
  node(name, 'Policy', {
    retrievableInLLM: false,
    enforcementLevel: 'conditional',
    'schema:description': 'secret description',
    'schema:comment': 'secret extension',
    guardRails: 'secret rail',
    mustDos: 'secret duty',
    refusalStrategies: 'secret refusal',
    riskTag: 'secret-tag',
    complianceTag: 'secret-law',
    prohibitedTerms: [`secret-${name}`, 'cheap'],
    approvedTerms: ['secret approval', 'secret-inherited'],
    supportingFile: to('secret-file'),
    externalSystem: to('secret-system'),
    externalSystemId: `secret-id-${name}`,
    ...more,
  });

const BRANDS = documentOf(
  node('group', 'Brand', { 'schema:name': 'Group', hasPolicy: to('inherited') }),
  node('wren', 'Brand', {
    'schema:name': 'Wren',
    inheritsPolicies: to('group'),
    hasPolicy: to('open', 'lapsed', 'faulty'),
    hasContext: to('web', 'print'),
    usesVerbal: to('voice', 'mislinked'),
    usesVisual: to('look'),
    hasAutomationRule: to('watch'),
  }),
  node('web', 'Context', { domainContext: { channel: 'web' } }),
  node('print', 'Context', { domainContext: { channel: 'print' }, hasPolicy: to('of-print', 'inks') }),
  node('voice', 'VerbalIdentity', { toneOfVoice: 'Dry', prohibitedTerms: ['cheap'] }),
  node('look', 'VisualIdentity', { typography: 'Serif' }),
  node('open', 'Policy', {
    'schema:name': 'Plain dealing',
    enforcementLevel: 'mandatory',
    guardRails: 'State the price.',
  }),
  node('inks', 'Policy', { guardRails: 'Two inks.' }),
  node('watch', 'AutomationRule', {
    dataSource: 'https://test.example/secret-metrics',
    externalSystem: to('secret-monitor'),
  }),
  hidden('inherited'),
  hidden('lapsed', { effectiveDuring: { end: '2020-01-01' } }),
  hidden('of-print'),
  hidden('faulty', {
    retrievableInLLM: 'secret maybe',
    effectiveDuring: { start: 'secret date' },
    appliesTo: { brands: ['secret brand'] },
  }),
  hidden('mislinked'),
  hidden('loose', { appliesToGTIN: GTIN }),
);

const WEB = { brand: 'wren', channel: 'web' };
const root = mkdtempSync(join(tmpdir(), 'brandgraph-'));
const args = ['dist/cli/main.js', 'mcp', root, '--queries', root];
const OWN = {
  tones: 'SELECT ?tone { ?token brando:toneOfVoice ?tone }',
  rails: 'SELECT (UCASE(?rail) AS ?loud) { ?policy brando:guardRails ?rail }',
  anything: 'SELECT ?o { ?s ?p ?o }',
  'no-steps': 'SELECT ?o { ?s brando:hasPolicy* ?o }',
  negated: 'SELECT ?o { ?s !brando:hasPolicy ?o }',
  described: 'DESCRIBE ?s { ?s bg:hidden true }',
  derived: 'SELECT ?json { ?s bg:json ?json }',
  nested: 'ASK { FILTER EXISTS { { SELECT ?o { ?s brando:hasAutomationRule/brando:dataSource ?o } } } }',
};
const client = new Client({ name: 'test', version: '1' });
const reply = (name, input = {}) => client.callTool({ name, arguments: input });
const call = async (name, input) => (await reply(name, input)).structuredContent;

beforeAll(() => {
  writeFileSync(join(root, 'brands.jsonld'), JSON.stringify(BRANDS));
  for (const [name, text] of Object.entries(OWN)) writeFileSync(join(root, `${name}.rq`), text);
  return client.connect(new StdioClientTransport({ command: process.execPath, args }));
});
afterAll(async () => {
  await client.close();
  rmSync(root, { recursive: true });
});

test('the server offers eight read-only tools', async () => {
  const { tools } = await client.listTools();
  expect(
    tools
      .map(({ name }) => name)
      .sort()
      .join(' '),
  ).toBe('check_text explain_policy get_brand_config get_tokens list_brands list_policies list_queries run_query');
  expect(tools.every(({ annotations }) => annotations.readOnlyHint)).toBe(true);
  const { inputSchema } = tools.find(({ name }) => name === 'check_text');
  expect(inputSchema).toMatchObject({ required: ['text'], properties: { region: { type: 'string' } } });
});

test('schemas suit strict clients, and every tool has one for its output', async () => {
  for (const { inputSchema, outputSchema } of (await client.listTools()).tools) {
    expect(JSON.stringify(inputSchema)).not.toMatch(/"(?:\$schema|\$ref|propertyNames|anyOf|oneOf)"|"type":\[/);
    expect(inputSchema.additionalProperties).toBe(false);
    for (const { type } of Object.values<{ type }>(inputSchema.properties))
      expect(['string', 'boolean', 'array']).toContain(type);
    expect(outputSchema.properties).toHaveProperty('warnings');
  }
});

test('null leaves out any optional argument', async () => {
  const needed = { ...WEB, text: 'cheap', policy: 'open', name: 'node-counts' };
  for (const { name, inputSchema } of (await client.listTools()).tools) {
    const keys = Object.keys(inputSchema.properties);
    const given = Object.fromEntries(Object.entries(needed).filter(([key]) => keys.includes(key)));
    const answer = await reply(name, { ...Object.fromEntries(keys.map((key) => [key, null])), ...given });
    expect(answer.isError, name).toBeUndefined();
    expect(answer).toEqual(await reply(name, given));
  }
});

test.each([[['channel=print']], [{ channel: 'print', region: null }]])('facets may be %j', async (facets) => {
  expect((await call('get_brand_config', { brand: 'wren', facets })).context.id).toBe(iri('print'));
});

test('every built-in query runs, and none reveals hidden text or an address', async () => {
  const { queries } = await call('list_queries');
  for (const { name, parameters } of queries.filter(({ name }) => !(name in OWN))) {
    const asked = { ...WEB, gtin: GTIN, at: '2019-01-01' };
    const given = Object.entries(asked).filter(([key]) => parameters.some(({ name }) => name === key));
    const answer = await reply('run_query', { name, parameters: Object.fromEntries(given) });
    expect(answer.isError, JSON.stringify(answer)).toBeUndefined();
    expect(JSON.stringify(answer)).not.toMatch(/secret/i);
  }
  expect(
    await call('run_query', { name: 'effective-vocabulary', parameters: ['brand=wren', 'channel=web'] }),
  ).toMatchObject({
    rows: [{ term: 'cheap', source: iri('voice') }],
    warnings: expect.arrayContaining([expect.stringContaining('rows withheld')]),
  });
});

test("a user's query runs only if it cannot read what is withheld", async () => {
  expect((await call('run_query', { name: 'tones' })).rows).toEqual([{ tone: 'Dry' }]);
  for (const name of Object.keys(OWN).slice(1))
    expect((await reply('run_query', { name })).content[0].text).toContain('is not run for a model');
});

test('list_brands gives ids and names, as text and as structured content', async () => {
  const { content, structuredContent } = await reply('list_brands');
  expect(structuredContent.brands).toEqual([
    { id: iri('group'), name: 'Group' },
    { id: iri('wren'), name: 'Wren' },
  ]);
  expect(JSON.parse(content[0].text)).toEqual(structuredContent);
});

test('a tool that needs no argument may be called without any', async () => {
  expect((await client.callTool({ name: 'list_brands' })).structuredContent?.brands).toHaveLength(2);
});

test('get_brand_config gives the resolution and the prompt that the command gives', async () => {
  const { stdout } = await cli('resolve', root, '--brand', 'wren', '--channel', 'web', '--format', 'prompt');
  expect(stdout).toContain('State the price.');
  expect(await call('get_brand_config', WEB)).toMatchObject({
    context: { id: iri('web') },
    vocabulary: { prohibited: [{ term: 'cheap', sources: [iri('voice')] }] },
    automationRules: [{ name: 'watch' }],
    prompt: stdout,
  });
});

test('get_tokens gives every kind, or the one asked for', async () => {
  expect(await call('get_tokens', WEB)).toMatchObject({ verbals: [{ toneOfVoice: 'Dry' }], visuals: [{}], audios: [] });
  expect(await call('get_tokens', { ...WEB, modality: 'visual' })).toEqual({
    visuals: [expect.objectContaining({ id: iri('look') })],
    effective: { visual: { typography: 'Serif' } },
    warnings: (await call('list_policies', WEB)).warnings,
  });
});

test('list_policies gives a hidden policy by id, name and level only', async () => {
  const { policies } = await call('list_policies', WEB);
  expect(policies.map(({ id }) => short(id))).toEqual(['open', 'inherited', 'faulty']);
  expect(policies[1]).toEqual({
    id: iri('inherited'),
    type: 'brando:Policy',
    name: 'inherited',
    enforcementLevel: 'conditional',
    enforcedAs: 'conditional',
    retrievableInLLM: false,
  });
});

test('explain_policy says whether a policy is in force, and why not', async () => {
  const explain = (policy) => call('explain_policy', { ...WEB, policy });
  expect(await explain('plain DEALING')).toMatchObject({ inForce: true, policy: { guardRails: ['State the price.'] } });
  expect(await explain('inks')).toMatchObject({
    inForce: false,
    reason: expect.stringContaining('context'),
    policy: { guardRails: ['Two inks.'] },
  });
  expect(await explain('lapsed')).toMatchObject({ inForce: false, reason: expect.stringContaining('not active') });
});

test("check_text enforces a hidden policy's terms, and only repeats the caller's words", async () => {
  expect(await call('check_text', { ...WEB, text: 'Fine.' })).toMatchObject({ passed: true, matches: [] });
  expect(await call('check_text', { ...WEB, text: 'CHEAP, SECRET INHERITED' })).toMatchObject({
    passed: false,
    matches: [
      { term: 'cheap', start: 0, end: 5 },
      { term: 'SECRET INHERITED', sources: [iri('inherited')] },
    ],
  });
});

test('no tool reveals any text of a hidden policy', async () => {
  for (const request of [
    WEB,
    { brand: 'wren', channel: 'print', gtin: GTIN },
    { brand: 'wren', at: '2019-01-01' },
    { brand: 'group' },
  ]) {
    const replies = await Promise.all([
      ...['get_brand_config', 'get_tokens', 'list_policies'].map((name) => reply(name, request)),
      reply('check_text', { ...request, text: 'cheap' }),
      ...[...HIDDEN, 'secre-id-lapsed'].map((policy) => reply('explain_policy', { ...request, policy })),
    ]);
    expect(replies.slice(0, 5).some(({ isError }) => isError)).toBe(false);
    expect(JSON.stringify(replies).match(/.{0,80}secret.{0,20}/i)?.[0]).toBeUndefined();
  }
});

test.each([
  ['get_brand_config', { brand: 'wern' }, '`wren`'],
  ['get_brand_config', { ...WEB, regoin: 'UK' }, 'regoin'],
  ['list_policies', { ...WEB, gtin: '1' }, 'not a GTIN'],
  ['get_tokens', { ...WEB, modality: 'smell' }, 'verbal'],
  ['explain_policy', { ...WEB, policy: 'nothing' }, '`open`'],
  ['check_text', WEB, 'text'],
])('%s with %j is an error that a model can act on', async (name, input, hint) => {
  expect(await reply(name, input)).toMatchObject({ isError: true, content: [{ text: expect.stringContaining(hint) }] });
});

test('when its input ends, the server answers what it was asked and exits 0', () => {
  const request = { jsonrpc: '2.0', id: 1, method: 'tools/call', params: { name: 'list_policies', arguments: WEB } };
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    input: `${JSON.stringify(request)}\n`,
    encoding: 'utf8',
    timeout: 60_000,
  });
  expect([status, stderr]).toEqual([0, '']);
  expect(JSON.parse(stdout).result.structuredContent.policies).toHaveLength(3);
});

test('a graph that cannot be read ends the command before it serves', async () => {
  for (const path of [join(root, 'missing'), '-'])
    expect(await cli('mcp', path)).toMatchObject({ status: 2, stdout: '' });
});

test('contexts add up, and mcp --strict refuses a request that leaves that open', async () => {
  const strict = new Client({ name: 'test', version: '1' });
  await strict.connect(
    new StdioClientTransport({ command: process.execPath, args: ['dist/cli/main.js', 'mcp', 'data', '--strict'] }),
  );
  const ask = (request) =>
    strict.callTool({ name: 'list_policies', arguments: { brand: 'quillberry', channel: 'web', ...request } });
  const [settled, open] = [await ask({ market: 'FR' }), await ask({})];
  await strict.close();
  expect(settled.structuredContent.policies.map(({ id }) => short(id))).toContain('eu-health-claims');
  expect(open).toMatchObject({ isError: true, content: [{ text: expect.stringContaining('state `region`') }] });
});
