import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { Parser } from 'n3';
import { expect, onTestFinished, test } from 'vitest';
import { documentOf, folder, node } from '../../support/helpers.js';
import { BAD_REGEX, eventually, expectProblem, ownServer, post, send } from './support.js';

const brand = (name) => JSON.stringify(documentOf(node('wren', 'Brand', { 'schema:name': name })));
const authorization = 'Bearer reader';

async function connect(transport) {
  const client = new Client({ name: 'test', version: '1' });
  await client.connect(transport);
  onTestFinished(() => client.close());
  await client.listTools();
  return client;
}

async function expectReloads(client, root) {
  const brands = async () => (await client.callTool({ name: 'list_brands' })).structuredContent;
  writeFileSync(join(root, 'brand.jsonld'), '{ "secret": ');
  await eventually(async () => (await brands()).warnings?.[0]).toMatch(/reload was refused/);
  expect((await brands()).brands).toMatchObject([{ name: 'Wren' }]);
  writeFileSync(join(root, 'brand.jsonld'), brand('Robin'));
  await eventually(brands).toEqual({ brands: [expect.objectContaining({ name: 'Robin' })] });
}

test('mcp --watch follows edits, warns of a refused one, and ends with its input', async () => {
  const root = folder({ 'brand.jsonld': brand('Wren') });
  const args = ['dist/cli/main.js', 'mcp', root, '--watch'];
  await expectReloads(
    await connect(new StdioClientTransport({ command: process.execPath, args, stderr: 'ignore' })),
    root,
  );
  expect(spawnSync(process.execPath, args, { input: '', timeout: 60_000 }).status).toBe(0);
});

test('a server with a token', async () => {
  const root = folder({ 'brand.jsonld': brand('Wren'), 'slow.rq': BAD_REGEX });
  const flags = ['--watch', '--queries', root, '--query-timeout', '2', '--cors', 'https://app.example'];
  const server = await ownServer([root, ...flags], { BRANDGRAPH_TOKEN: 'reader' });

  for (const path of ['/livez', '/readyz']) {
    const { status, text, headers } = await send(server, path);
    expect([status, text, headers['brandgraph-revision']]).toEqual([200, 'ok', undefined]);
  }

  const { text } = await send(server, '/sparql', { authorization });
  const endpoint = new Parser().parse(text).find(({ predicate }) => predicate.value.endsWith('description#endpoint'));
  expect(endpoint.object.value).toBe(`${server.url}/sparql`);
  const proxied = { authorization, 'x-forwarded-proto': 'https', 'x-forwarded-host': 'brands.example' };
  expect((await send(server, '/openapi.json', proxied)).json.servers).toEqual([{ url: 'https://brands.example' }]);

  const ping = (headers) =>
    post(server, '/mcp', 'application/json', '{"jsonrpc":"2.0","id":1,"method":"ping"}', {
      accept: 'application/json, text/event-stream',
      ...headers,
    });
  expectProblem(await ping({}), 401, 'no-token');
  expectProblem(await ping({ authorization, host: 'other.example' }), 403, 'foreign-host');
  for (const origin of ['https://other.example', 'null'])
    expectProblem(await ping({ authorization, origin }), 403, 'foreign-origin');
  for (const origin of [server.url, 'https://app.example'])
    expect((await ping({ authorization, origin })).json.result).toEqual({});
  expect((await ping({ authorization, origin: 'https://app.example' })).headers).toHaveProperty(
    'access-control-allow-origin',
  );
  expect((await send(server, '/mcp', { authorization })).status).toBe(405);

  const client = await connect(
    new StreamableHTTPClientTransport(new URL('/mcp', server.url), { requestInit: { headers: { authorization } } }),
  );
  const run = (name) => client.callTool({ name: 'run_query', arguments: { name } });
  expect((await run('brand-architecture')).structuredContent.rows).toMatchObject([{ name: 'Wren' }]);
  expect(await run('slow')).toMatchObject({ isError: true, content: [{ text: expect.stringMatching(/2 s/) }] });
  await expectReloads(client, root);
});

test('a missing SQLite binary is named, with the remedy', () => {
  // With this set, libsql looks for a binary that was built in place.
  const env = { ...process.env, LIBSQL_JS_DEV: '1' };
  const args = ['dist/cli/main.js', 'audit', '--state', folder()];
  const { status, stderr } = spawnSync(process.execPath, args, { env, encoding: 'utf8' });
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/^brandgraph: --state needs SQLite.*--omit=optional`\n$/),
  ]);
});
