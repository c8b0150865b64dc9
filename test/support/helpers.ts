import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished, test } from 'vitest';
import { run } from '../../src/apps/cli/run.js';
import { loadGraph } from '../../src/index.js';

export const CONTEXT = {
  brando: 'https://brandoschema.com/',
  schema: 'https://schema.org/',
  gs1: 'https://ref.gs1.org/voc/',
};

/** Every property test starts from this seed. */
export const SEED = 20261220;

export const iri = (name) => `https://test.example/${name}`;
export const short = (id) => String(id).split(/[/#]/).at(-1);
export const to = (...names) => names.map((name) => ({ '@id': iri(name) }));

/** A node whose type and keys get the `brando:` prefix unless they have one. */
export function node(name, type, properties = {}) {
  const prefixed = (key) => (key.includes(':') || key.startsWith('@') ? key : `brando:${key}`);
  const entries = Object.entries(properties).filter(([, value]) => value !== undefined);
  return {
    '@id': iri(name),
    '@type': prefixed(type),
    ...Object.fromEntries(entries.map(([key, value]) => [prefixed(key), value])),
  };
}

export const documentOf = (...nodes) => ({ '@context': CONTEXT, '@graph': nodes.flat() });
export const graphOf = (...nodes) => loadGraph(documentOf(...nodes));

export async function rows(graph, name, parameters = {}) {
  return (await graph.query(name, parameters)).rows;
}

/** Runs the command line in this process. */
export async function cli(...args) {
  const out = { stdout: '', stderr: '' };
  const stream = (name) => ({ write: (text) => (out[name] += text) });
  const status = await run(args, { stdout: stream('stdout'), stderr: stream('stderr') });
  return { status, ...out };
}

/** A folder with these files, removed after the test. An object is written as JSON. */
export function folder(files = {}) {
  const root = mkdtempSync(join(tmpdir(), 'brandgraph-'));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(
      join(root, name),
      typeof content === 'string' || content instanceof Uint8Array ? content : JSON.stringify(content, null, 2),
    );
  }
  return root;
}

/** A server on loopback for the length of the test. `requests` has each request's URL, headers and body. */
export async function mockServer(handle) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray()).toString();
    requests.push({ url: request.url, method: request.method, headers: request.headers, body });
    handle(request, response, body);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const close = () => {
    server.closeAllConnections();
    server.close();
  };
  onTestFinished(close);
  const host = `127.0.0.1:${server.address().port}`;
  return { host, url: `http://${host}`, requests, close };
}

/** Brando's published vocabulary and examples, which are not ours to ship. */
export const REFERENCE = '../shared';

export function referenceTest(name, body) {
  test(name, (context) => {
    context.skip(!existsSync(join(REFERENCE, 'corpus')), "Brando's published files are not beside this checkout");
    return body();
  });
}
