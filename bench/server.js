import assert from 'node:assert/strict';
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import autocannon from 'autocannon';
import { BRANDS, count, figure, heading, note, portfolioFile, row, time } from './measure.js';
import { pathOf, serving, withServer } from './serving.js';

const SECONDS = 40;
/** Every context of every brand. */
const DISTINCT = 20 * BRANDS;
const RUNAWAY = 'SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }';

/** Every answer, the peer's too, is read for the marks of the edition that it came from. */
async function load(url, duration, distinct = DISTINCT, skipped = 0) {
  let number = 0;
  const start = performance.now();
  const editions = new Map();
  const seen = { mixed: 0, bytes: 0 };
  const onResponse = (_, body) => {
    const revision = body.slice(-18, -2);
    const marks = [body.indexOf('edition-'), body.lastIndexOf('edition-')].map((at) => body.slice(at, at + 9));
    if (!editions.has(revision)) {
      editions.set(revision, marks[0]);
      seen.untilSwap = { perSecond: (number * 1000) / (performance.now() - start) };
    }
    if (marks.some((mark) => mark !== editions.get(revision))) seen.mixed += 1;
    seen.bytes = body.length;
  };
  const setupRequest = (next) => ({ ...next, path: pathOf(skipped + ((number += 1) % distinct)) });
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
const original = readFileSync(portfolioFile(BRANDS), 'utf8');
const file = portfolioFile(BRANDS).replace('portfolio', 'watched');
function save(edition) {
  writeFileSync(
    `${file}.tmp`,
    original.replace(/ Goods|Guard rail|Tone /g, (text) => `${text} edition-${edition} `),
  );
  renameSync(`${file}.tmp`, file);
}
save(0);

async function measure(url) {
  const trouble = async (edition) => {
    await sleep(1000);
    save(edition);
    return (await fetch(`${url}/sparql?${new URLSearchParams({ query: RUNAWAY })}`)).json();
  };
  await load(url, 5);
  const fresh = await load(url, 8, Infinity, DISTINCT);
  await load(url, 2);
  const calm = await load(url, 10);
  return withServer(['bench/jobs/fixed-body.js', String(calm.bytes)], async (peerUrl) => {
    await load(peerUrl, 3);
    const before = await load(peerUrl, 10);
    const [busy, runaway] = await Promise.all([load(url, SECONDS), trouble(1)]);
    const after = await load(peerUrl, 10);
    // The faster, so that a slow moment of the machine cannot flatter the ratios.
    const peer = before.perSecond > after.perSecond ? before : after;
    // The peer again, sharing the machine with the same trouble.
    const [busyPeer] = await Promise.all([load(peerUrl, SECONDS), trouble(2)]);
    return { fresh, calm, busy, runaway, peer, busyPeer };
  });
}

const { fresh, calm, busy, runaway, peer, busyPeer } = await withServer(
  serving(file, '--watch', '--query-timeout', '5'),
  measure,
);

assert.equal(runaway.code, 'timeout');
assert.equal(busy.revisions, 2, 'the reload did not finish during the run');
const rate = ({ perSecond }) => `${figure(perSecond)} a second`;
row(
  `\`/brand-config\`, 50 connections, ${count(DISTINCT)} different requests`,
  rate(calm),
  `Fastify, a fixed ${figure(busy.bytes / 1000)} kB: ${rate(peer)}`,
  calm.perSecond / peer.perSecond,
);
for (const [what, ours] of [
  [`${SECONDS} s with a reload and a runaway query`, busy],
  ['The part of that up to the swap', busy.untilSwap],
])
  row(what, rate(ours), rate(peer), ours.perSecond / peer.perSecond, { atLeast: 0.5 });
row(
  `The ${SECONDS} s, against Fastify beside the same reload and query`,
  rate(busy),
  rate(busyPeer),
  busy.perSecond / busyPeer.perSecond,
);
row('With no request repeated, and no reload', rate(fresh), rate(peer), fresh.perSecond / peer.perSecond);
row('Failed requests, and answers that mix revisions', `${busy.failed} and ${busy.mixed}`);
row('Latency meanwhile, 99th percentile', time(busy.p99), time(peer.p99));
note(
  'Precomputed: Fastify sends a ready string. Our server has answered each request before, except in the row that says so.',
);
if (busy.failed + busy.mixed > 0) process.exitCode = 1;
