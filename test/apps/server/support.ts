import { readdirSync } from 'node:fs';
import { request } from 'node:http';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { startServer } from '../../support/serving.js';

/** Long enough for a loaded machine. */
export const eventually = (read) => expect.poll(read, { timeout: 90_000, interval: 50 });

/** A server for all the tests of a file or a `describe`. */
export function sharedServer(args, env = {}) {
  const server = {} as Awaited<ReturnType<typeof startServer>>;
  beforeAll(async () => void Object.assign(server, await startServer(args, env)));
  afterAll(() => void server.child?.kill('SIGKILL'));
  return server;
}

/** A server for one test. */
export async function ownServer(args, env = {}) {
  const server = await startServer(args, env);
  onTestFinished(() => void server.child.kill('SIGKILL'));
  return server;
}

/** On a connection of its own, and with any Host, which `fetch` does not allow. */
export function send(
  server,
  path,
  { body = undefined, method = body === undefined ? 'GET' : 'POST', ...headers } = {},
) {
  return new Promise((resolve, reject) => {
    const sent = request(server.url + path, { method, headers, agent: false }, (response) =>
      response.toArray().then((chunks) => {
        const text = Buffer.concat(chunks).toString();
        const json = /json/.test(response.headers['content-type'] ?? '') && text ? JSON.parse(text) : undefined;
        resolve({ status: response.statusCode, headers: response.headers, text, json });
      }, reject),
    );
    sent.on('error', reject).end(body);
  });
}

export const FORM = 'application/x-www-form-urlencoded';
export const encoded = (fields) => String(new URLSearchParams(fields));
export const post = (server, path, type, body, headers = {}) =>
  send(server, path, { 'content-type': type, body, ...headers });
export const postJson = (server, path, body) => post(server, path, 'application/json', JSON.stringify(body));
export const sparql = (server, query, headers = {}) => send(server, `/sparql?${encoded({ query })}`, headers);
export const values = ({ json }) => json.results.bindings.map((row) => Object.values(row)[0].value);

export function expectProblem({ status, headers, json }, wanted, code, detail = '') {
  expect(json).toEqual({
    type: 'about:blank',
    title: expect.any(String),
    status: wanted,
    code,
    detail: expect.stringContaining(detail),
  });
  expect([status, headers['content-type'].split(';')[0]]).toEqual([wanted, 'application/problem+json']);
}

/** Each worker is a thread. Only Linux shows them. */
export const threadsOf = ({ child }) =>
  process.platform === 'linux' ? readdirSync(`/proc/${child.pid}/task`).length : 0;

export const CROSS_PRODUCT =
  'SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l FILTER(STRLEN(CONCAT(STR(?c), STR(?f), STR(?i), STR(?l))) < 0) }';
export const BAD_REGEX = `ASK { FILTER(REGEX("${'a'.repeat(60)}!", "^(a+)+$")) }`;
