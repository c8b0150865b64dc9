// One push in a fresh process with the default heap: the file, then the store's URL. Without a URL, the store only counts.
import assert from 'node:assert/strict';
import { GCProfiler, getHeapStatistics } from 'node:v8';
import { push } from '../../dist/index.js';
import { elapsed } from '../measure.js';

const [file, store] = process.argv.slice(2);

/** Counts the lines of the revision, and keeps only the documents and the journal, which a push reads back. */
function countingStore() {
  const texts = [];
  let triples = 0;
  const rows = (name, values) =>
    Response.json({
      head: { vars: [name] },
      results: { bindings: values.map((value) => ({ [name]: { type: 'literal', value } })) },
    });
  return async (url, { body }) => {
    if (url.includes('graph=')) {
      const graph = new URL(url).searchParams.get('graph');
      for (const line of body.trimEnd().split('\n')) {
        const [, kind, text] = /^<urn:brandgraph:main\S*> <urn:brandgraph:(\w+)> (".*") \.$/.exec(line) ?? [];
        if (kind) texts.push({ graph, kind, value: JSON.parse(text) });
        else triples += 1;
      }
      return new Response();
    }
    const query = new URLSearchParams(body).get('query');
    const [, total] = /COUNT\(\*\) AS \?(\w+)/.exec(query) ?? [];
    if (total) return rows(total, [String(triples)]);
    const [, kind, name] = /<urn:brandgraph:(\w+)> \?(entry|part)/.exec(query);
    const asked = texts.filter((text) => text.kind === kind && query.includes(`<${text.graph}>`));
    return rows(
      name,
      asked.map(({ value }) => value),
    );
  };
}

const send = store ? fetch : countingStore();
let [waiting, bytes, result] = [0, 0];
async function timed(url, init) {
  const start = performance.now();
  bytes += init.body?.length ?? 0;
  return send(url, init).finally(() => (waiting += performance.now() - start));
}

const profiler = new GCProfiler();
profiler.start();
const ms = await elapsed(async () => {
  result = await push(file, { store: store ?? 'http://127.0.0.1/sparql', fetch: timed });
});
assert.deepEqual([result.pushed, result.warnings], [true, []]);
// The heap is fullest just before a collection.
const peak = profiler
  .stop()
  .statistics.reduce((most, one) => Math.max(most, one.beforeGC.heapStatistics.usedHeapSize), 0);
const limit = getHeapStatistics().heap_size_limit;
console.log(
  JSON.stringify({ ms, waiting, bytes, triples: result.triples, peak: peak / 2 ** 20, limit: limit / 2 ** 20 }),
);
