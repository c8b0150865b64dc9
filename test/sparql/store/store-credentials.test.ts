import { afterEach, expect, test, vi } from 'vitest';
import { cli, mockServer } from '../../support/helpers.js';

afterEach(() => vi.unstubAllEnvs());

const BASIC = Buffer.from('ada:s3cret').toString('base64');

test.each([
  [{ BRANDGRAPH_STORE_TOKEN: 's3cret' }, 'Bearer s3cret'],
  [{ BRANDGRAPH_STORE_USER: 'ada', BRANDGRAPH_STORE_PASSWORD: 's3cret' }, `Basic ${BASIC}`],
])('%j reaches the store, and no message even if the store echoes it', async (variables, header) => {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  const store = await mockServer((request, response) =>
    response.writeHead(500).end(`bad header ${request.headers.authorization}`),
  );
  const { status, stderr } = await cli('query', 'risk-tags', '--store', `${store.url}/sparql?key=s3cret`);
  expect([status, store.requests[0].headers.authorization]).toEqual([2, header]);
  expect(stderr).toMatch(/answered 500: bad header \w+ \*\*\*\n$/);
  expect(stderr).not.toMatch(new RegExp(`s3cret|${BASIC}`));
});

test.each([
  ['query', 'risk-tags'],
  ['push', 'data'],
])('%s hides a key in the address if the store echoes that', async (...command) => {
  const store = await mockServer((request, response) => response.writeHead(404).end(`Cannot POST ${request.url}`));
  const { stderr } = await cli(...command, '--store', `${store.url}/query?key=s3cret`);
  expect(stderr).toMatch(/answered 404 \(--store names the query endpoint\): Cannot POST \/query\?\*\*\*\n$/);
});

test('a write that is forbidden says that the user must be allowed to write', async () => {
  const store = await mockServer((request, response) =>
    request.url === '/sparql' ? response.end('{"head":{},"results":{"bindings":[]}}') : response.writeHead(403).end(),
  );
  expect((await cli('push', 'data', '--store', `${store.url}/sparql`)).stderr).toContain('lets this user write');
});

test('convert takes a local store, and refuses a URL', async () => {
  const store = await mockServer((_, response) => response.end());
  expect(await cli('convert', 'data', '--store', 'oxigraph')).toEqual(await cli('convert', 'data'));
  expect((await cli('convert', 'data', '--store', store.url)).stderr).toContain('convert reads files');
});

test('credentials in the URL are refused without being repeated', async () => {
  const store = await mockServer((_, response) => response.end());
  const { stderr } = await cli('push', 'data', '--store', `http://ada:s3cret@${store.host}/sparql`);
  expect(stderr).toContain('BRANDGRAPH_STORE_PASSWORD');
  expect([stderr.includes('s3cret'), store.requests]).toEqual([false, []]);
});

test('a redirect is not followed', async () => {
  const elsewhere = await mockServer((_, response) => response.end());
  const store = await mockServer((_, response) => response.writeHead(307, { location: elsewhere.url }).end());
  expect((await cli('resolve', '--store', store.url)).stderr).toContain('answered 307');
  expect(elsewhere.requests).toEqual([]);
});

test('an address that is no SPARQL endpoint gets one clear line', async () => {
  const store = await mockServer((_, response) => response.end('<html>Welcome</html>'));
  expect(await cli('report', '--store', store.url)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^brandgraph: .*is it a query endpoint\?\n$/),
  });
});
