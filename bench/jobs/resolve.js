// Requests from cold to warm, in a fresh process: `brandgraph` and a portfolio, or `oxigraph` and its N-Triples.
import { readFileSync } from 'node:fs';
import { BRANDS, elapsed } from '../measure.js';
import { CATEGORIES, GTINS, brandId, gtin, request } from '../portfolio.js';

const [kind, file] = process.argv.slice(2);

/** Each side gives a function that answers a request, and one that reads the two lists of terms from an answer. */
const SIDES = {
  async brandgraph() {
    const { loadGraph } = await import('../../dist/index.js');
    let graph;
    const load = await elapsed(async () => (graph = await loadGraph(file)));
    const termsIn = ({ effective: { verbal } }) => [verbal.approvedTerms, verbal.prohibitedTerms];
    return { load, answer: (one) => graph.resolve(one), termsIn };
  },
  async oxigraph() {
    const { bareOxigraph, contextQuery, rowsFrom, vocabularyQuery } = await import('../plain.js');
    const store = await bareOxigraph(readFileSync(file, 'utf8'));
    function answer(one) {
      const brand = brandId(one.brand.slice(1));
      const [{ context }] = rowsFrom(store, contextQuery(brand, one.channel, one.region));
      return rowsFrom(store, vocabularyQuery(brand, context.value, one.gtin));
    }
    const termsIn = (rows) => ['approved', 'prohibited'].map((list) => rows.flatMap((row) => row[list]?.value ?? []));
    return { answer, termsIn };
  },
};
const { load, answer, termsIn } = await SIDES[kind]();

const numbered = (from, to) => Array.from({ length: to - from }, (_, index) => request(from + index, BRANDS));

/** The mean milliseconds of a request. */
async function timed(requests) {
  const ms = await elapsed(async () => {
    for (const one of requests) await answer(one);
  });
  return ms / requests.length;
}

const opening = await timed(numbered(0, 1));
const first = await timed(numbered(1, BRANDS));
const next = await timed(numbered(BRANDS, 11 * BRANDS));
await timed(numbered(11 * BRANDS, 80 * BRANDS));
const fresh = await timed(numbered(80 * BRANDS, 100 * BRANDS));
const repeated = await timed(numbered(80 * BRANDS, 100 * BRANDS));
const feedOf = (brand) =>
  Array.from({ length: CATEGORIES * GTINS }, (_, index) => ({
    ...request(brand, BRANDS),
    gtin: gtin(brand, index % CATEGORIES, Math.floor(index / CATEGORIES)),
  }));
const feed = await timed([0, 1].flatMap(feedOf));

const terms = termsIn(await answer(request(21 * BRANDS + 1, BRANDS))).map((list) => list.toSorted());
console.log(JSON.stringify({ load, opening, first, next, fresh, repeated, feed, terms }));
