import { afterEach, describe, expect, test, vi } from 'vitest';
import { guard } from '../../../src/apps/server/access.js';
import { cli, folder, mockServer } from '../../support/helpers.js';
import { expectProblem, post, send, sharedServer } from './support.js';

describe('with tokens and --cors', () => {
  const origin = 'https://app.example';
  const server = sharedServer(['data', '--store', 'oxigraph', '--cors', 'https://App.example:443/'], {
    BRANDGRAPH_TOKEN: 'reader-secret',
    BRANDGRAPH_ADMIN_TOKEN: 'admin-secret',
  });
  const authorization = 'Bearer reader-secret';

  test('every route but the dashboard needs the token', async () => {
    const { paths } = (await send(server, '/openapi.json', { authorization })).json;
    for (const [path, methods] of Object.entries<object>(paths).filter(
      ([path]) => !['/', '/livez', '/readyz'].includes(path),
    ))
      for (const method of Object.keys(methods)) {
        const answer = await send(server, path.replace('{name}', 'risk-tags'), { method });
        expectProblem(answer, 401, 'no-token', 'Bearer');
        expect(answer.headers['www-authenticate']).toBe('Bearer');
      }
  });

  test.each([
    ['Bearer wrong', 401],
    ['Bearer ', 401],
    ['reader-secret', 401],
    ['bearer reader-secret', 200],
    ['Bearer admin-secret', 200],
  ])('`Authorization: %s` gives %i, and is not logged', async (authorization, status) => {
    expect((await send(server, '/health', { authorization })).status).toBe(status);
    expect(server.log()).not.toContain('secret');
  });

  test('the ordinary token does not evaluate rules', async () => {
    expectProblem(
      await post(server, '/automation/evaluate', 'application/json', '{}', { authorization }),
      403,
      'not-admin',
    );
  });

  test('a foreign Host is refused, even with the token', async () => {
    for (const host of ['brand.example', 'localhost.brand.example', '127.0.0.1.brand.example:80'])
      for (const path of ['/', '/health'])
        expectProblem(await send(server, path, { host, authorization }), 403, 'foreign-host');
    for (const host of ['localhost:4780', '[::1]'])
      expect((await send(server, '/health', { host, authorization })).status).toBe(200);
  });

  test('only the listed origin may read answers and refusals, and its preflight needs no token', async () => {
    const allowed = async (headers) =>
      (await send(server, '/sparql?query=ASK{}', headers)).headers['access-control-allow-origin'];
    expect(await allowed({ origin, authorization })).toBe(origin);
    expect(await allowed({ origin })).toBe(origin);
    expect(await allowed({ origin: 'https://other.example', authorization })).toBeUndefined();
    expect((await send(server, '/sparql?query=ASK{}', { origin, authorization })).headers.vary).toMatch(
      /accept, origin/i,
    );
    const preflight = {
      method: 'OPTIONS',
      origin,
      'access-control-request-method': 'POST',
      'access-control-request-headers': 'authorization',
    };
    expect(await send(server, '/check', preflight)).toMatchObject({
      status: 204,
      headers: { 'access-control-allow-origin': origin, 'access-control-allow-headers': 'authorization' },
    });
  });

  test.each([
    ['/sparql', 'application/sparql-query', 2 ** 17],
    ['/queries', 'application/json', 2 ** 17],
    ['/check', 'application/json', 2 ** 20],
    ['/validation', 'text/turtle', 2 ** 24],
  ])('%s refuses a body of %s over %i bytes before it is sent', async (path, type, limit) => {
    const answer = await post(server, path, type, '', { authorization, 'content-length': limit + 1 });
    expectProblem(answer, 413, 'too-large', limit.toLocaleString('en'));
  });

  test('an oversized body of unstated length, or an oversized URL, is refused too', async () => {
    const headers = { authorization, 'transfer-encoding': 'chunked' };
    expectProblem(
      await post(server, '/sparql', 'application/sparql-query', ' '.repeat(2 ** 17 + 1), headers),
      413,
      'too-large',
    );
    expectProblem(await send(server, `/sparql?query=${'x'.repeat(17_000)}`), 431, 'too-large', 'POST');
  });
});

test('beyond loopback any Host is answered, given the token', () => {
  const refusalOf = guard('0.0.0.0', { token: 'a' });
  const codeFor = (authorization) => refusalOf({ headers: { host: 'brand.example', authorization } }, undefined)?.code;
  expect(['Bearer a', 'Bearer b'].map(codeFor)).toEqual([undefined, 'no-token']);
});

describe('a server that cannot start says why in one line, and exits 2', () => {
  afterEach(() => void vi.unstubAllEnvs());
  async function expectRefused(args, cause) {
    vi.stubEnv('BRANDGRAPH_TOKEN', '');
    const { status, stdout, stderr } = await cli('serve', '--port', '0', ...args);
    expect(stderr).toMatch(/^brandgraph: .*\n$/);
    expect([status, stdout, stderr]).toEqual([2, '', expect.stringContaining(cause)]);
  }

  test.each([
    ['data --host 0.0.0.0', 'set BRANDGRAPH_TOKEN'],
    ['data --port 65536', '--port must be'],
    ['data --port http', '--port must be'],
    ['data --query-timeout 0', '--query-timeout must be'],
    ['data --query-timeout soon', '--query-timeout must be'],
    ['data --every often', '--every must be'],
    ['data --every 5m', '--every needs --state'],
    ['data --cors localhost:3000', '--cors must be an origin'],
    ['data --store other', 'there is no store'],
    ['data --wach', 'unknown option'],
    ['-', 'not standard input'],
    ['--watch', 'give at least one file'],
    ['missing/folder --watch', 'no such file'],
  ])('serve %s', (args, cause) => expectRefused(args.split(' '), cause));

  test('a file that does not parse', () => expectRefused([folder({ 'a.jsonld': '{ "@id": ' })], 'a.jsonld'));

  test('a port in use', async () => {
    const { port } = new URL((await mockServer(() => undefined)).url);
    await expectRefused(['data', '--store', 'oxigraph', '--port', port], 'the address is in use');
  });
});
