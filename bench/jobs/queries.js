// Holds a graph, and measures the saved query that each message names: the store, then the file.
import { GCProfiler } from 'node:v8';
import { loadGraph } from '../../dist/index.js';
import { Catalogue } from '../../dist/sparql/query/catalogue.js';
import { BRANDS, elapsed } from '../measure.js';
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

const catalogue = await Catalogue.open();
process.on('message', async ({ name, round, measure }) => {
  const { parameters } = await catalogue.get(name);
  const isForRequest = parameters.some(({ required }) => required);
  const given = Object.entries(request(round * 107, BRANDS)).filter(
    ([key]) => isForRequest && parameters.some((parameter) => parameter.name === key),
  );
  process.send(await { elapsed, allocated }[measure](() => graph.query(name, Object.fromEntries(given))));
});
process.send('ready');
