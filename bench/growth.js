import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { Catalogue } from '../dist/sparql/query/catalogue.js';
import { BRANDS, MANY_BRANDS, count, figure, median, portfolioFile, scaled, time } from './measure.js';

const names = (await (await Catalogue.open()).all()).map(({ name }) => name);

async function holding(store, brands) {
  const child = fork(new URL('jobs/queries.js', import.meta.url), [store, portfolioFile(brands, { withExtras: true })]);
  child.on('exit', (code) => assert.equal(code, 0, `the process with ${brands} brands on ${store} failed`));
  const reply = async () => (await once(child, 'message'))[0];
  await reply();
  return { ask: (message) => (child.send(message), reply()), end: () => child.disconnect() };
}

/** The two sizes take turns, for at least 5 rounds and a second after a round to warm up. */
async function growthOn(store) {
  const sizes = [await holding(store, BRANDS), await holding(store, MANY_BRANDS)];
  const both = async (message) => [await sizes[0].ask(message), await sizes[1].ask(message)];
  const results = {};
  for (const name of names) {
    await both({ name, round: 0, measure: 'elapsed' });
    const rounds = [];
    for (const start = performance.now(); rounds.length < 5 || performance.now() - start < scaled(1000);)
      rounds.push(await both({ name, round: rounds.length + 1, measure: 'elapsed' }));
    const [small, large] = await both({ name, round: 0, measure: 'allocated' });
    results[name] = {
      ms: [0, 1].map((size) => median(rounds.map((both) => both[size]))),
      time: median(rounds.map(([few, many]) => many / few)),
      allocation: large / small,
    };
  }
  for (const { end } of sizes) end();
  return results;
}

const [n3, oxigraph] = [await growthOn('n3'), await growthOn('oxigraph')];
const judged = (ratio, atMost = 12) => (ratio <= atMost ? figure(ratio) : `${figure(ratio)}: **missed**`);
/** The target is for the queries that a user waits for. */
const slowness = (name, size) =>
  judged(n3[name].ms[size] / oxigraph[name].ms[size], n3[name].ms[size] > 100 ? 4 : Infinity);

const line = (cells) => console.log(`| ${cells.join(' | ')} |`);
const COLUMNS = {
  Query: (name) => `\`${name}\``,
  [`N3, ${count(BRANDS)} brands`]: (name) => time(n3[name].ms[0]),
  'Times Oxigraph': (name) => slowness(name, 0),
  [`N3, ${count(MANY_BRANDS)} brands`]: (name) => time(n3[name].ms[1]),
  'Times Oxigraph there': (name) => slowness(name, 1),
  'Growth on N3': (name) => judged(n3[name].time),
  'In allocation': (name) => judged(n3[name].allocation),
  'Growth on Oxigraph': (name) => judged(oxigraph[name].time),
};
console.log(`\n## Queries, ${count(MANY_BRANDS)} brands against ${count(BRANDS)}\n`);
line(Object.keys(COLUMNS));
line(Object.keys(COLUMNS).map(() => '---'));
for (const name of names) line(Object.values(COLUMNS).map((cell) => cell(name)));
