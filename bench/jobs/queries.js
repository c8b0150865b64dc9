// The time and the allocation of each saved query: the store, then the file.
import { GCProfiler } from 'node:v8';
import { loadGraph } from '../../dist/index.js';
import { Catalogue } from '../../dist/query/catalogue.js';
import { compare } from '../measure.js';
import { request } from '../portfolio.js';

const [store, file] = process.argv.slice(2);
const graph = await loadGraph(file, { store });

/** Megabytes allocated on the heap, which bounds what a query can hold at once. */
async function allocated(work) {
  const profiler = new GCProfiler();
  profiler.start();
  const before = process.memoryUsage().heapUsed;
  await work();
  const grown = process.memoryUsage().heapUsed - before;
  const freed = profiler
    .stop()
    .statistics.map(
      ({ beforeGC, afterGC }) => beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize,
    );
  return freed.reduce((sum, bytes) => sum + bytes, grown) / 2 ** 20;
}

const results = {};
for (const { name, parameters } of await (await Catalogue.open()).all()) {
  const isForRequest = parameters.some(({ required }) => required);
  const given = (round) =>
    Object.entries(request(round * 107, 100)).filter(
      ([key]) => isForRequest && parameters.some((parameter) => parameter.name === key),
    );
  const run = (round) => graph.query(name, Object.fromEntries(given(round)));
  const [ms] = await compare([run], { rounds: 3 });
  results[name] = { ms, megabytes: await allocated(() => run(7)) };
}
console.log(JSON.stringify(results));
