import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { appendRecord } from '../../../src/govern/automation/audit.js';
import { Database } from '../../../src/govern/automation/database.js';
import { maskAddresses, masked } from '../../../src/common/secrets.js';
import { loadGraph } from '../../../src/index.js';
import { describeNode } from '../../../src/govern/report/node/describe.js';
import { cli, folder, iri, mockServer } from '../../support/helpers.js';
import { RAISE, complaints, metric, open, outcomeOf, project, rule, withRule, wrenfold } from './support.js';

afterEach(() => vi.unstubAllEnvs());

const SLACK = 'https://hooks.slack.com/services/T0/B0/s3cret';
const notifying = (notify) => ({ automationAction: { ...RAISE, targetPolicies: [iri('claims')], notify } });
const codesOf = async (graph) => (await graph.validate()).findings.map(({ code }) => code);

test('an address is shown as its origin and a digest, which tells two apart and says nothing of a password', () => {
  expect(masked(SLACK)).toMatch(/^https:\/\/hooks\.slack\.com\/…[\da-f]{8}$/);
  expect(masked(`${SLACK}2`)).not.toBe(masked(SLACK));
  expect(masked(SLACK.replace('//', '//a:b@'))).toBe(masked(SLACK));
  expect(maskAddresses(`to \`${masked(SLACK)}\`, ${SLACK}.`)).toBe(`to \`${masked(SLACK)}\`, ${masked(SLACK)}.`);
});

// No host is allowed, so nothing is sent.
describe('no output has the secret', () => {
  test.each([
    notifying(SLACK),
    notifying(`legal@test.example, https://test.example/s3cret`),
    notifying([{ url: 'https://test.example/s3cret' }, { endpoint: 'https://test.example/a/s3cret' }]),
    notifying(['test.example/s3cret', 'htps://test.example/s3cret', 'https://test.example:port/s3cret']),
    notifying(['https://ops:s3cret/1@test.example/', `https://test.example/${'s3cret'.repeat(40)}`]),
    { automationAction: { actionType: 'notfy', webhook: 'https://test.example/s3cret' } },
    { automationAction: '{"notify": "https:\\/\\/test.example\\/s3cret"}' },
    { automationAction: '{"notify": "https://test.example/s3cret" oops' },
    { automationAction: `https://test.example/${'s3cret'.repeat(9)}` },
    { dataSource: 'https://test.example/s3cret' },
    { dataSource: { '@id': 'https://test.example/s3cret' } },
    { dataSource: 'https://test.example/query?query=max(up{job="a b"})&token=s3cret' },
    { webhook: SLACK },
  ])('of %j', async (properties) => {
    const { file, args, high, state } = project(rule({ ...properties, slip: 1 }));
    const graph = await open(file, { state });
    const report = await graph.validate();
    const outputs = [
      report,
      await graph.automate(),
      await graph.automate(complaints(9)),
      await graph.audit(),
      await graph.resolve(),
      await graph.brand('wrenfold'),
      await describeNode(graph.reader.runner, report.findings, 'alarm'),
      await cli('validate', file, '--format', 'turtle'),
      await cli('automate', ...args, '--signals', high),
      await cli('diff', project(rule()).file, file, '--format', 'json'),
    ];
    expect(outputs.slice(-3).map(({ stdout }) => stdout)).not.toContain('');
    expect(JSON.stringify(outputs).match(/.{0,200}s3cret/g)).toBeNull();
  });

  test('while targets, metrics and the rest of a rule stay whole', async () => {
    const graph = await withRule({ ...notifying([SLACK, 'legal@test.example']), ...metric({ name: 'a.example/b' }) });
    const [{ automationAction }] = (await graph.resolve()).automationRules;
    expect(automationAction).toEqual(notifying([masked(SLACK), 'legal@test.example']).automationAction);
    expect((await outcomeOf(graph, {})).message).toContain('`a.example/b`');
  });

  test('of a stored record that holds a path, which still verifies', async () => {
    const state = folder();
    const database = new Database(state);
    const reason = 'cannot fetch `https://test.example/s3cret`: it answered 500';
    const actions = [{ type: 'notify', status: 'pending', recipient: SLACK, reason }];
    const record = { kind: 'delivery', at: new Date().toISOString(), rule: iri('alarm'), message: reason, actions };
    database.transaction(() => appendRecord(database, record));
    database.close();
    const graph = await withRule({}, { state });
    const records = await graph.audit();
    expect(records[0].actions[0].recipient).toBe(masked(SLACK));
    expect(JSON.stringify(records)).not.toContain('s3cret');
    expect(await graph.verifyAudit()).toMatchObject({ verified: true, records: 1 });
  });
});

test.each([
  [notifying(SLACK), ['secret-in-url']],
  [notifying('https://test.example/hooks/x7k2m9q4w8e1r5t3y6u0'), ['secret-in-url']],
  [{ dataSource: 'https://a:b@test.example/' }, ['secret-in-url']],
  [{ dataSource: 'https://test.example/?api_key=1' }, ['secret-in-url']],
  [{ dataSource: 'https://test.example/query?query=up', ...notifying('https://test.example/recall') }, []],
  [{ dataSource: 'env:BRANDGRAPH_URL_A', ...notifying('env:BRANDGRAPH_URL_B') }, []],
  [{ dataSource: 'env:OTHER' }, ['bad-rule']],
  [notifying('env:OTHER'), ['bad-rule']],
])('validate finds in %j: %j', async (properties, codes) => {
  expect(await codesOf(await withRule(properties))).toEqual(codes);
});

describe('a variable', () => {
  const using = (name) => wrenfold(rule({ dataSource: `env:${name}`, ...notifying(`env:${name}`) }));

  test('gives the URL at each attempt, and the state never holds it', async () => {
    const server = await mockServer(({ url, method }, response) =>
      response.writeHead(method === 'POST' && url === '/s3cret' ? 500 : 200).end('9'),
    );
    vi.stubEnv('BRANDGRAPH_URL_A', `${server.url}/s3cret`);
    const state = folder();
    const graph = await open(using('BRANDGRAPH_URL_A'), { state, allowHosts: [server.host] });
    expect((await outcomeOf(graph, {})).actions[1]).toMatchObject({
      recipient: 'env:BRANDGRAPH_URL_A',
      status: 'pending',
    });
    for (const name of readdirSync(state)) expect(readFileSync(join(state, name)).includes('s3cret')).toBe(false);
    vi.stubEnv('BRANDGRAPH_URL_A', `${server.url}/new`);
    await graph.automate();
    expect((await graph.audit()).at(-1).status).toBe('delivered');
  });

  test.each([
    ['OTHER', (url) => url, true, 'only variables that begin'],
    ['BRANDGRAPH_URL_A', (url) => `${url}/s3cret`, false, '--allow-host'],
    ['BRANDGRAPH_URL_A', () => '', true, 'is not set'],
    ['BRANDGRAPH_URL_A', () => 's3cret', true, 'holds no http'],
  ])('%s is not used, and the outcome says why (%#)', async (name, value, isAllowed, words) => {
    const server = await mockServer((_, response) => response.end('9'));
    vi.stubEnv(name, value(server.url));
    const graph = await open(using(name), { allowHosts: isAllowed ? [server.host] : [] });
    const said = expect.stringContaining(words);
    expect(await outcomeOf(graph, {})).toMatchObject({ status: 'no-data', message: said });
    expect((await outcomeOf(graph, complaints(9))).actions[1]).toMatchObject({ status: 'undelivered', reason: said });
    expect(server.requests).toEqual([]);
    expect(JSON.stringify(await graph.audit())).not.toContain('s3cret');
  });
});

test('the excerpt of a file that does not parse shows no path of an address', async () => {
  const content =
    'type: AutomationRule\nnotify:\n- {url: "http://hooks.example/a"\n- {url: "http://hooks.example/hush"}';
  const { findings } = await (await loadGraph({ name: 'rule.yaml', content }, { keepGoing: true })).validate();
  expect(findings).toMatchObject([{ code: 'syntax' }]);
  expect(JSON.stringify(findings)).toContain('hooks.example/****');
});
