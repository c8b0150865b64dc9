import { describe, expect, test } from 'vitest';
import { cli, folder, iri, mockServer } from '../../support/helpers.js';
import {
  ON_RECALL,
  RAISE,
  SHOW,
  complaints,
  execute,
  metric,
  open,
  outcomeOf,
  policyOf,
  project,
  recalls,
  rule,
  statuses,
  withRule,
  wrenfold,
} from './support.js';

const answering = (reply) => (_, response) => response.end(typeof reply === 'string' ? reply : JSON.stringify(reply));
const failing = (_, response) => response.writeHead(500).end();
const redirecting = (location) => (_, response) => response.writeHead(302, { location }).end();
const withSecrets = ({ host }) => `http://ops:s3cret%21@${host}/s3cret?token=s3cret`;

async function readFrom(handle, properties = {}) {
  const source = await mockServer(handle);
  const graph = await withRule({ dataSource: withSecrets(source), ...properties }, { allowHosts: [source.host] });
  const outcome = await outcomeOf(graph, { at: '2031-04-03T12:00:00Z' });
  expect(JSON.stringify([outcome, await graph.audit()])).not.toContain('s3cret');
  return { ...outcome, source, graph };
}

describe('a data source', () => {
  const SECONDS = Date.parse('2031-04-03T11:00:00Z') / 1000;
  const samples = [6, 8].map((value) => ({ at: SECONDS, value }));
  const prometheus = (resultType, result) => ({ status: 'success', data: { resultType, result } });
  const point = (text) => [SECONDS, text];

  test.each([
    [7],
    [{ status: 'ok', value: 7 }],
    [samples],
    [{ samples }],
    [{ metrics: { complaints: 7 }, events: null }],
    [prometheus('scalar', point('7'))],
    [prometheus('vector', [{ metric: {}, value: point('7') }])],
    [prometheus('matrix', [{ metric: {}, values: ['6', 'NaN', '8'].map(point) }])],
  ])('may answer %j', async (reply) => {
    expect(await readFrom(answering(reply))).toMatchObject({ status: 'fired', observed: 7 });
  });

  test.each([
    ['there is no value of `complaints`', answering({ value: null })],
    ['there is no value of `complaints`', answering(prometheus('vector', []))],
    ['there is no value of `complaints`', answering(prometheus('vector', [{ value: point('NaN') }]))],
    ['gives 2 series', answering(prometheus('vector', [{ value: point('7') }, { value: point('1') }]))],
    ['Prometheus answered `bad query`', answering({ status: 'error', errorType: 'bad_data', error: 'bad query' })],
    ['has no `value`, `samples` or `metrics`', answering({ status: 'ok' })],
    ['`value` must be a number', answering({ value: '' })],
    ['did not answer with JSON', answering('<html>')],
    ['it answered 500', failing],
    ['over the limit of 8 MB', answering(`${' '.repeat(8 * 2 ** 20)}7`)],
    ['too many redirects', redirecting('/s3cret/again?token=s3cret')],
    ['no answer within 5 s', (_, response) => response.write('7')],
  ])('gives no data, and says: %s (%#)', async (words, handle) => {
    expect(await readFrom(handle)).toMatchObject({ status: 'no-data', message: expect.stringContaining(words) });
  });

  test.each([
    ['+Inf', '>', 'fired'],
    ['+Inf', '<', 'quiet'],
    ['-Inf', '<', 'fired'],
  ])('that answers %s to a rule with %s leaves it %s', async (observed, operator, status) => {
    for (const result of [{ value: point(observed) }, { values: ['1', observed].map(point) }]) {
      const { graph, ...outcome } = await readFrom(answering(prometheus('vector', [result])), metric({ operator }));
      expect([outcome, ...(await graph.audit())]).toMatchObject([{ status, observed }, { observed }]);
    }
  });

  test('with both infinities has no mean', async () => {
    const reply = prometheus('matrix', [{ values: ['+Inf', '-Inf'].map(point) }]);
    expect((await readFrom(answering(reply))).status).toBe('no-data');
  });

  test.each([{ warnings: ['a store is down'] }, { isPartial: true }])(
    'with %j fires a rule, and releases neither the rule nor hidden text',
    async (doubt) => {
      let reply;
      const source = await mockServer((...args) => answering(reply)(...args));
      const properties = { dataSource: source.url, automationAction: [RAISE, SHOW] };
      const graph = await withRule(properties, { allowHosts: [source.host] });
      const round = async (value, rest) => {
        reply = { ...prometheus('scalar', point(value)), ...rest };
        const { status, incident } = await outcomeOf(graph, {});
        return [status, incident, (await graph.resolve()).overrides.length];
      };
      expect(await round('9', doubt)).toEqual(['fired', false, 1]);
      expect(await round('0', doubt)).toEqual(['no-data', true, 1]);
      expect(await round('9', {})).toEqual(['holding', false, 2]);
      expect(await round('9', doubt)).toEqual(['holding', false, 2]);
      expect(await round('0', { warnings: [], infos: ['not a counter'] })).toEqual(['released', false, 0]);
    },
  );

  test('gives events, each of which fires once', async () => {
    const { observed, graph } = await readFrom(answering(recalls('a').signals), ON_RECALL);
    expect([observed, await statuses(graph, {})]).toEqual([['a'], ['holding']]);
  });

  test('is read once for all its rules, and not at all for a signal that is given', async () => {
    const source = await mockServer(answering(7));
    const rules = ['one', 'two'].map((name) => rule({ dataSource: source.url }, name));
    const graph = await open(wrenfold(...rules), { allowHosts: [source.host] });
    expect(await statuses(graph, {}, complaints(0))).toEqual(['fired', 'released']);
    expect(source.requests).toHaveLength(1);
  });

  test('that is not listed sees no request, directly or by a redirect', async () => {
    const unlisted = await mockServer(answering(7));
    const refusal = { status: 'no-data', message: expect.stringContaining(`add --allow-host ${unlisted.host}`) };
    expect(await readFrom(answering(7), { dataSource: withSecrets(unlisted) })).toMatchObject(refusal);
    expect(await readFrom(redirecting(withSecrets(unlisted)))).toMatchObject(refusal);
    expect(unlisted.requests).toEqual([]);
  });

  test('gets the credentials in its URL, and a host that it redirects to does not', async () => {
    const second = await mockServer(answering(7));
    const first = await mockServer(redirecting(second.url));
    const graph = await withRule({ dataSource: withSecrets(first) }, { allowHosts: [first.host, second.host] });
    expect(await statuses(graph, {})).toEqual(['fired']);
    const authorization = `Basic ${btoa('ops:s3cret!')}`;
    expect(first.requests).toMatchObject([{ url: '/s3cret?token=s3cret', headers: { authorization } }]);
    expect(second.requests[0].headers.authorization).toBeUndefined();
  });
});

describe('a webhook', () => {
  const notifying = (...notify) => ({ automationAction: { ...RAISE, notify } });

  test('gets one message for a firing, with its key', async () => {
    const hook = await mockServer(answering(''));
    const graph = await withRule(notifying(withSecrets(hook)), { allowHosts: [hook.host] });
    const [, { status, key }] = (await outcomeOf(graph, complaints(9))).actions;
    await graph.automate(complaints(9));
    expect(status).toBe('delivered');
    expect(hook.requests).toMatchObject([{ method: 'POST', headers: { 'idempotency-key': key } }]);
    expect(JSON.parse(hook.requests[0].body)).toMatchObject({
      id: key,
      rule: iri('alarm'),
      observed: 9,
      revision: graph.revision,
    });
    expect(JSON.stringify(await graph.audit())).not.toContain('s3cret');
  });

  test('that is not listed, or not well formed, is recorded as undelivered without its secrets', async () => {
    const hook = await mockServer(answering(''));
    const url = withSecrets(hook);
    const graph = await withRule(notifying(url, withSecrets({ host: '127.0.0.1:port' }), { endpoint: url }));
    const { actions } = await outcomeOf(graph, complaints(9));
    expect(actions.map(({ status }) => status)).toEqual(['applied', 'undelivered', 'undelivered', 'undelivered']);
    expect(JSON.stringify(await graph.audit())).not.toContain('s3cret');
    expect(hook.requests).toEqual([]);
  });

  test.each([
    ['hangs up', (request) => request.socket.destroy()],
    ['answers 500', failing],
    ['is slow', () => undefined],
  ])('that %s blocks no override, and gets the same key after a restart', async (_, misbehave) => {
    let level;
    const hook = await mockServer(async (request, response) => {
      if (level) return response.end();
      level = (await policyOf(await open(file, { state }))).enforcedAs;
      misbehave(request, response);
    });
    const { args, high, file, state } = project(rule(notifying(hook.url)));
    const automate = () => cli('automate', ...args, '--signals', high, '--allow-host', hook.host);
    expect(await automate()).toMatchObject({ status: 0, stdout: expect.stringContaining(': pending (') });
    expect(level).toBe('mandatory');
    await automate();
    await automate();
    const sent = hook.requests.map(({ headers, body }) => [headers['idempotency-key'], body]);
    expect(sent).toEqual([sent[0], sent[0]]);
    const deliveries = (await (await open(file, { state })).audit()).filter(({ kind }) => kind === 'delivery');
    expect(deliveries.map(({ status }) => status)).toEqual(['pending', 'delivered']);
  });

  test('that is down blocks no override, and is given up after 7 days', async () => {
    const hook = await mockServer(failing);
    const state = folder();
    const graph = await withRule(notifying(hook.url), { state, allowHosts: [hook.host] });
    hook.close();
    expect((await outcomeOf(graph, complaints(9))).actions).toMatchObject([
      { status: 'applied' },
      { status: 'pending' },
    ]);
    execute(state, 'UPDATE outbox SET created_at = created_at - 8 * 86400000');
    await statuses(graph, complaints(9), complaints(9));
    expect((await graph.audit()).map(({ status }) => status)).toEqual([
      'fired',
      'pending',
      'holding',
      'undelivered',
      'holding',
    ]);
  });

  test('gets all of a long backlog while another fails', async () => {
    const [bad, good] = [await mockServer(failing), await mockServer(answering(''))];
    const graph = await withRule(
      { ...ON_RECALL, ...notifying(bad.url, good.url) },
      { allowHosts: [bad.host, good.host] },
    );
    await graph.automate(recalls(...Array(60).keys()));
    expect(new Set(good.requests.map(({ body }) => JSON.parse(body).observed[0])).size).toBe(60);
  });
});
