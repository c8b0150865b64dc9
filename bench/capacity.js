import assert from 'node:assert/strict';
import { BRANDS, MANY_BRANDS, count, elapsed, figure, heading, job, portfolioFile, row, time } from './measure.js';
import { pathOf, residentMegabytes, serving, withServer } from './serving.js';

heading('In the default heap');

for (const store of ['n3', 'oxigraph']) {
  const start = performance.now();
  await withServer(serving(portfolioFile(MANY_BRANDS), '--store', store), async (url) => {
    const stage = async (what, ms) =>
      row(
        `${count(MANY_BRANDS)} brands on \`${store}\`: ${what}`,
        `${time(ms)}, ${figure(await residentMegabytes(url))} MB resident`,
      );
    const query = async () =>
      assert.equal(
        (await (await fetch(`${url}/queries/brand-architecture`)).json()).results.bindings.length,
        MANY_BRANDS,
      );
    const resolveAll = async () => {
      for (let brand = 0; brand < MANY_BRANDS; brand += 1)
        assert.equal((await (await fetch(url + pathOf(brand, MANY_BRANDS))).json()).policies.length, 6);
    };
    await stage('ready', performance.now() - start);
    await stage('every brand resolved', await elapsed(resolveAll));
    await stage('the first query, which starts a worker', await elapsed(query));
    await stage('two queries at once, which start the other', await elapsed(() => Promise.all([query(), query()])));
  });
}

const { ms, triples, peak, limit } = await job('push', portfolioFile(30 * BRANDS));
row(
  `\`push\` of ${count(30 * BRANDS)} brands, ${figure(triples)} triples, to a store that only counts`,
  `${time(ms)}, with a peak heap of ${figure(peak)} MB`,
  `The default heap: ${figure(limit)} MB`,
  peak / limit,
  { atMost: 1 },
);
