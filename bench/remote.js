import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { loadGraph } from '../dist/index.js';
import { startVirtuoso } from '../test/system/virtuoso.js';
import {
  BRANDS,
  MANY_BRANDS,
  compare,
  count,
  figure,
  heading,
  job,
  median,
  portfolioFile,
  row,
  time,
} from './measure.js';
import { DASHBOARD, request } from './portfolio.js';
import { pathOf, residentMegabytes, withServer } from './serving.js';

/** Of 8 kB each, so that the larger graph stays in memory. */
const BUFFERS = 170_000;
const FLAT = { atMost: 1.25 };
const LINEAR = { atMost: 12 };

const megabytes = (value) => `${figure(value)} MB`;
function growth(what, [small, large], shown, target) {
  row(
    `${what}, ${count(MANY_BRANDS)} brands`,
    shown(large),
    `${count(BRANDS)} brands: ${shown(small)}`,
    large / small,
    target,
  );
}

async function startServer(store) {
  const start = performance.now();
  return withServer(['dist/cli/main.js', 'serve', '--store', store, '--port', '0'], async (url) => {
    assert((await (await fetch(url + pathOf(0))).json()).policies.length >= 6);
    const ms = performance.now() - start;
    // Anything that it reads in the background should show.
    await sleep(1000);
    return { ms, megabytes: await residentMegabytes(url) };
  });
}

async function starts(what, memory, stores, start) {
  const runs = stores.map(() => []);
  for (let round = 0; round < 5; round += 1)
    for (const index of round % 2 ? [1, 0] : [0, 1]) runs[index].push(await start(stores[index]));
  const medians = (key) => runs.map((own) => median(own.map((run) => run[key])));
  growth(`${what}, from its start to its first answer`, medians('ms'), time, FLAT);
  growth(`${what}, ${memory}`, medians('megabytes'), megabytes, FLAT);
}

async function requests(stores) {
  const graphs = await Promise.all(stores.map((store) => loadGraph([], { store })));
  const firsts = graphs.map((graph) => (round) => graph.resolve(request(round, BRANDS)));
  growth("A brand's first request", await compare(firsts, { rounds: BRANDS - 1, warmUp: 1 }), time, FLAT);

  const totals = [0, 0];
  for (const name of DASHBOARD) {
    const rows = [];
    const works = graphs.map((graph, index) => async () => (rows[index] = (await graph.query(name)).rows.length));
    const times = await compare(works, { rounds: 1, warmUp: 0 });
    assert(rows[1] >= rows[0] && (rows[0] > 0 || name === 'contexts-without-mandatory-policy'), name);
    times.forEach((ms, index) => (totals[index] += ms));
    growth(`\`${name}\``, times, time, LINEAR);
  }
  growth(`The dashboard's ${DASHBOARD.length} queries`, totals, time, LINEAR);
  await Promise.all(graphs.map((graph) => graph.close()));
}

heading('On Virtuoso');

// A server for each size, or the smaller graph would be read from the indexes of both.
const servers = [];
try {
  const pushes = [];
  for (const brands of [BRANDS, MANY_BRANDS]) {
    servers.push(await startVirtuoso({ buffers: BUFFERS, rowCap: 100_000 }));
    pushes.push(await job('push', portfolioFile(brands, { withExtras: true }), servers.at(-1).url));
  }
  const ofPushes = (key) => pushes.map((one) => one[key]);
  growth(
    `\`push\` of ${figure(pushes[1].triples)} triples in ${megabytes(pushes[1].bytes / 2 ** 20)}`,
    ofPushes('ms'),
    time,
    LINEAR,
  );
  growth('The part of that spent waiting for Virtuoso', ofPushes('waiting'), time);
  growth('`push`, peak heap', ofPushes('peak'), megabytes);

  const stores = servers.map(({ url }) => url);
  await starts('A library reader', 'memory held', stores, (store) => job('reader', store));
  await starts('`serve`', 'resident memory', stores, startServer);
  await requests(stores);
} finally {
  await Promise.all(servers.map((server) => server.remove()));
}
