import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import autocannon from 'autocannon';
import { elapsed, figure, heading, portfolioFile, row, time } from './measure.js';
import { request } from './portfolio.js';

const SECONDS = 30;
const RUNAWAY = 'SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }';

const pathOf = (number, brands = 100) => `/brand-config?${new URLSearchParams(request(number, brands))}`;

async function withServer(args, use) {
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'ignore'] });
  const exited = once(child, 'exit');
  try {
    const [line] = await Promise.race([
      once(child.stdout, 'data'),
      exited.then(() => assert.fail('the server did not start')),
    ]);
    return await use(/http\S+/.exec(line)[0]);
  } finally {
    child.kill();
    await exited;
  }
}

const serving = (file, ...flags) => ['dist/cli/main.js', 'serve', file, '--port', '0', ...flags];

/** Every answer, the peer's too, is read for the marks of the edition that it came from. */
async function load(url, duration) {
  let number = 0;
  const editions = new Map();
  const seen = { mixed: 0, bytes: 0 };
  const onResponse = (_, body) => {
    const revision = body.slice(-18, -2);
    const marks = [body.indexOf('edition-'), body.lastIndexOf('edition-')].map((at) => body.slice(at, at + 9));
    if (!editions.has(revision)) editions.set(revision, marks[0]);
    if (marks.some((mark) => mark !== editions.get(revision))) seen.mixed += 1;
    seen.bytes = body.length;
  };
  const setupRequest = (next) => ({ ...next, path: pathOf((number += 1)) });
  const result = await autocannon({ url, connections: 50, duration, requests: [{ setupRequest, onResponse }] });
  return {
    ...seen,
    perSecond: result.requests.total / result.duration,
    failed: result.errors + result.non2xx,
    revisions: editions.size,
    p99: result.latency.p99,
  };
}

heading('Server');

// The brand's name comes first in an answer, and its guard rails and tone later.
const original = readFileSync(portfolioFile(100), 'utf8');
const file = portfolioFile(100).replace('portfolio', 'watched');
function save(edition) {
  writeFileSync(
    `${file}.tmp`,
    original.replace(/ Goods|Guard rail|Tone /g, (text) => `${text} edition-${edition} `),
  );
  renameSync(`${file}.tmp`, file);
}
save(0);

const { calm, busy, runaway } = await withServer(serving(file, '--watch', '--query-timeout', '5'), async (url) => {
  await load(url, 5);
  const calm = await load(url, 10);
  const trouble = async () => {
    await sleep(1000);
    save(1);
    return (await fetch(`${url}/sparql?${new URLSearchParams({ query: RUNAWAY })}`)).json();
  };
  const [busy, runaway] = await Promise.all([load(url, SECONDS), trouble()]);
  return { calm, busy, runaway };
});
const peer = await withServer(
  ['bench/jobs/fixed-body.js', String(busy.bytes)],
  async (url) => (await load(url, 3), load(url, 10)),
);

assert.equal(runaway.code, 'timeout');
assert.equal(busy.revisions, 2, 'the reload did not finish during the run');
const rate = ({ perSecond }) => `${figure(perSecond)} a second`;
row(
  '`/brand-config`, 50 connections, 100 brands',
  rate(calm),
  `Fastify, a fixed ${figure(busy.bytes / 1000)} kB: ${rate(peer)}`,
  calm.perSecond / peer.perSecond,
);
row('The same during a reload and a runaway query', rate(busy), rate(peer), busy.perSecond / peer.perSecond, {
  atLeast: 0.5,
});
row('Failed requests, and answers that mix revisions', `${busy.failed} and ${busy.mixed}`);
row('Latency meanwhile, 99th percentile', time(busy.p99), time(peer.p99));
if (busy.failed + busy.mixed > 0) process.exitCode = 1;

for (const store of ['n3', 'oxigraph']) {
  const start = performance.now();
  await withServer(serving(portfolioFile(1000), '--store', store), async (url) => {
    const ready = performance.now() - start;
    const ms = await elapsed(async () => {
      for (let brand = 0; brand < 1000; brand += 1)
        assert.equal((await (await fetch(url + pathOf(brand, 1000))).json()).policies.length, 6);
      assert.equal((await (await fetch(`${url}/queries/brand-architecture`)).json()).results.bindings.length, 1000);
    });
    row(
      `1,000 brands on \`${store}\` in the default heap`,
      `Ready in ${time(ready)}; every brand resolved in ${time(ms)} more`,
    );
  });
}
