import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { loadGraph } from '../dist/index.js';
import { compare, count, heading, note, row, time } from './measure.js';

const TAXONOMY = new URL('../../shared/taxonomies/google-with-ids.en-US.txt', import.meta.url);
const REQUESTS = 500;

/** A brand with these Google paths as its categories, each of which prohibits one term and approves two. */
function shopWith(paths) {
  const categories = paths.map((path, index) => ({
    id: `category-${index}`,
    type: 'BrandedCategory',
    googleProductCategoryId: path,
    categoryProhibitedTerms: [`banned ${index}`],
    categoryApprovedTerms: [`fine ${index}`, `not banned ${index}`],
  }));
  return loadGraph({ id: 'shop', type: 'Brand', hasProductCategory: categories });
}

async function measure() {
  const all = [...readFileSync(TAXONOMY, 'utf8').matchAll(/^\d+ - (.+)$/gm)].map(([, path]) => path);
  const shops = [];
  for (const paths of [all, all.slice(0, 20)]) shops.push({ paths, graph: await shopWith(paths) });
  for (const { paths, graph } of shops) {
    const { vocabulary } = await graph.resolve({ category: paths[19] });
    assert.equal(vocabulary.prohibited.length, paths[19].split('>').length);
    assert.deepEqual([vocabulary.approved.length, vocabulary.conflicts.length], [1, 1]);
  }
  // The step is a prime, so the requests are spread over the whole tree, and no round repeats a category of the large one.
  const pathOf = (paths, number) => paths[(number * 7919) % paths.length];
  for (const [what, requestOf] of [
    ['Requests that were made before', (paths, number) => ({ category: pathOf(paths, number % REQUESTS) })],
    [
      'New requests, for a category that was asked for before',
      (paths, number) => ({ category: pathOf(paths, number % REQUESTS), facets: { again: `${number}` } }),
    ],
    // The large shop has to merge each category's terms here, while the small one has long merged all of its own.
    ['New requests, by a path', (paths, number) => ({ category: pathOf(paths, number), facets: { row: `${number}` } })],
    [
      'New requests, by a path that no category has',
      (paths, number) => ({ category: `${pathOf(paths, number)} > Kind ${number}` }),
    ],
  ]) {
    const [many, few] = await compare(
      shops.map(({ paths, graph }) => async (round) => {
        for (let index = 0; index < REQUESTS; index += 1)
          await graph.resolve(requestOf(paths, round * REQUESTS + index));
      }),
    );
    row(
      `${what}, ${count(all.length)} categories`,
      time(many / REQUESTS),
      `20 categories: ${time(few / REQUESTS)}`,
      many / few,
      { atMost: 2 },
    );
  }
}

heading("Resolving, with Google's categories as a brand's own");
if (existsSync(TAXONOMY)) await measure();
else note("Skipped: Google's taxonomy is not in ../shared/taxonomies.");
