import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:net';
import { expect, test } from 'vitest';
import { Gate } from '../../../src/common/gate.js';
import {
  BAD_REGEX,
  CROSS_PRODUCT,
  encoded,
  eventually,
  expectProblem,
  ownServer,
  send,
  sparql,
  threadsOf,
} from './support.js';

test.each([
  ['n3', BAD_REGEX],
  // Its regular expressions never backtrack.
  ['oxigraph', CROSS_PRODUCT],
])('on %s, the timeout ends the workers of runaway queries, and the next query works', async (store, second) => {
  const server = await ownServer(['data', '--store', store, '--query-timeout', '1']);
  await sparql(server, 'ASK {}');
  const threads = threadsOf(server);
  for (const answer of await Promise.all([sparql(server, CROSS_PRODUCT), sparql(server, second)])) {
    expectProblem(answer, 503, 'timeout', '1 s');
    expect(answer.headers['retry-after']).toBe('5');
  }
  await eventually(() => threadsOf(server)).toBeLessThanOrEqual(Math.max(0, threads - 1));
  await eventually(async () => (await sparql(server, 'ASK { ?s a brando:Brand }')).json.boolean).toBe(true);
});

test('other requests go on beside a runaway query, and a query past the queue is a 503', async () => {
  const server = await ownServer(['data', '--query-timeout', '600']);
  const answers = [];
  const start = (query) =>
    sparql(server, query).then(
      (answer) => answers.push(answer),
      () => undefined,
    );
  const expectRuntime = async () => {
    expect((await send(server, '/health')).json.status).toBe('ok');
    expect((await send(server, '/brand-config?brand=quillberry')).json.brand.name).toBe('Quillberry');
  };
  void start(BAD_REGEX);
  await expectRuntime();
  expect((await sparql(server, 'ASK { ?s a brando:Brand }')).json.boolean).toBe(true);

  // One more runs and 32 wait.
  for (let sent = 0; sent < 36; sent += 1) void start(CROSS_PRODUCT);
  await eventually(() => answers.length).toBe(3);
  await expectRuntime();
  expect(answers.map(({ headers }) => headers['retry-after'])).toEqual(['5', '5', '5']);
  expectProblem(answers[0], 503, 'overloaded', '32');
});

test('a query whose client has gone gives up its turn', async () => {
  const [gate, ran] = [new Gate(1), [] as string[]];
  const pass = (name) =>
    gate.pass(
      async () => ran.push(name),
      () => name !== 'gone',
    );
  await Promise.allSettled(['first', 'gone', 'last'].map(pass));
  expect(ran).toEqual(['first', 'last']);
});

test('SIGTERM finishes a request still arriving and an answer still leaving, drops a silent connection, and exits 0', async () => {
  const server = await ownServer(['data', '--watch', '--query-timeout', '600']);
  const silent = connect(Number(new URL(server.url).port), '127.0.0.1').on('error', () => undefined);
  const large = `SELECT ?x { VALUES ?x { "${'x'.repeat(10_000)}" } ?s ?p ?o } LIMIT 1000`.replace(
    '?x {',
    '?x (?x AS ?y) (?x AS ?z) {',
  );
  const [leaving] = await once(request(`${server.url}/sparql?${encoded({ query: large })}`).end(), 'response');
  const headers = { 'content-type': 'application/sparql-query', expect: '100-continue' };
  const arriving = request(`${server.url}/sparql`, { method: 'POST', headers });
  await once(arriving, 'continue');

  const exited = server.stop();
  await eventually(() => send(server, '/health').catch(({ code }) => code)).toBe('ECONNREFUSED');
  const read = async (response) => JSON.parse(Buffer.concat(await response.toArray()).toString());
  const [answer] = await once(arriving.end('ASK { ?s a brando:Brand }'), 'response');
  expect((await read(answer)).boolean).toBe(true);
  expect((await read(leaving)).results.bindings).toHaveLength(1000);
  expect(await exited).toBe(0);
  expect(server.log()).toContain('"method":"POST","route":"/sparql","status":200');
  silent.destroy();
});
