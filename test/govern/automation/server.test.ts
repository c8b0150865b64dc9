import { expect, onTestFinished, test, vi } from 'vitest';
import { cli, iri, mockServer } from '../../support/helpers.js';
import { startServer } from '../../support/serving.js';
import { HIDE, RAISE, complaints, project, rule } from './support.js';

const eventually = (check) => vi.waitFor(check, { timeout: 90_000, interval: 50 });

async function serving(args) {
  const server = await startServer(args, { BRANDGRAPH_ADMIN_TOKEN: 'admin' });
  onTestFinished(server.stop);
  return server;
}

test('a server evaluates for the admin, pages its log, and shares overrides with the command line', async () => {
  const { args, high } = project(rule({ automationAction: [RAISE, HIDE] }));
  const { url, get } = await serving(args);
  const post = (body, headers = {}) =>
    fetch(`${url}/automation/evaluate`, {
      method: 'POST',
      body: body && JSON.stringify(body),
      headers: { authorization: 'Bearer admin', ...(body && { 'content-type': 'application/json' }), ...headers },
    });
  const statusOf = async (...request) => (await (await post(...request)).json()).outcomes[0].status;
  const prompt = async () => (await fetch(`${url}/prompt`)).text();
  const { signals } = complaints(9);

  expect((await post(signals, { authorization: 'Bearer guess' })).status).toBe(401);
  for (const body of [{ metrics: { complaints: 'many' } }, { complaints: 9 }, { ...signals, release: 'alarm' }])
    expect((await post(body)).status).toBe(400);
  expect((await post({ release: 'nothing' })).status).toBe(404);
  expect(await statusOf({ ...signals, events: null, dryRun: true })).toBe('fired');
  expect(await get('/audit')).toEqual({ records: [], next: null });
  expect(await statusOf()).toBe('no-data');
  expect(await statusOf(undefined, { 'content-type': 'application/json' })).toBe('no-data');
  expect(await prompt()).toContain('Cite a source.');

  await cli('automate', ...args, '--signals', high);
  const claims = { id: iri('claims'), enforcedAs: 'mandatory', overriddenBy: [iri('alarm')] };
  const overrides = [{ rule: iri('alarm') }, { rule: iri('alarm') }];
  expect((await get('/brand-config')).policies[0]).toMatchObject(claims);
  expect((await get('/policies')).policies.find(({ id }) => id === claims.id)).toMatchObject({ overrides });
  expect(await get('/automation')).toMatchObject({ overrides, latest: [{ status: 'fired' }] });
  expect(
    (await get('/queries/rule-overrides?format=json')).results.bindings.filter(({ action }) => action),
  ).toHaveLength(2);
  expect(await prompt()).not.toContain('Cite a source.');

  expect([await statusOf(signals), await statusOf({ release: 'alarm' })]).toEqual(['holding', 'released']);
  expect((await get('/queries/rule-overrides?format=json')).results.bindings.filter(({ action }) => action)).toEqual(
    [],
  );
  const page = async (query) => {
    const { records, next } = await get(`/audit?${query}`);
    return [records.map(({ seq }) => seq), next];
  };
  expect(await page('limit=3')).toEqual([[1, 2, 3], 3]);
  expect(await page('limit=2&after=3&rule=alarm')).toEqual([[4, 5], null]);
  expect(await page('limit=2&after=4&newestFirst=true')).toEqual([[3, 2], 2]);
  expect(await page('since=2999-01-01')).toEqual([[], null]);
  expect([(await get('/audit?limit=0')).status, (await get('/audit?rule=nothing')).status]).toEqual([400, 404]);
});

test('serve --every follows a data source, and retries a webhook by itself', async () => {
  let value = 9;
  const source = await mockServer((_, response) => response.end(String(value)));
  const hook = await mockServer((_, response) => response.writeHead(hook.requests.length > 1 ? 204 : 500).end());
  const { args } = project(rule({ dataSource: source.url, automationAction: { ...RAISE, notify: hook.url } }));
  const server = await serving([...args, '--every', '200ms', '--allow-host', source.host, '--allow-host', hook.host]);
  await eventually(() => expect(hook.requests).toHaveLength(2));
  expect(hook.requests[1].headers['idempotency-key']).toBe(hook.requests[0].headers['idempotency-key']);
  expect((await server.get('/brand-config')).overrides).toHaveLength(1);
  value = 0;
  await eventually(async () => expect((await server.get('/brand-config')).overrides).toEqual([]));
  expect(await server.stop()).toBe(0);
});
