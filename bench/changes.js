import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { diffGraphs, loadGraph } from '../dist/index.js';
import { BRANDS, compare, count, elapsed, heading, median, note, row, time } from './measure.js';
import { brandId, gtin, portfolio, word } from './portfolio.js';

heading('Comparing revisions');

/** Each round loads both sides anew, so that nothing is remembered. Gives the milliseconds of the loads and of the diff. */
async function measure(documents) {
  const graphs = [];
  const files = documents.map((document) => ({ name: 'brands.jsonld', content: JSON.stringify(document) }));
  const loads = await elapsed(async () => {
    for (const file of files) graphs.push(await loadGraph(file));
  });
  return [loads, await elapsed(async () => assert.notEqual((await diffGraphs(...graphs)).changes.length, 0))];
}

function edited(document, id, edit) {
  return {
    ...document,
    '@graph': document['@graph'].map((node) => (node['@id'] === id ? { ...node, ...edit } : node)),
  };
}

const reference = portfolio(BRANDS);
const narrowed = edited(reference, `${brandId(1)}/context/context-3`, {
  'brando:domainContext': '{"channel":"social","region":"IE"}',
});
const rounds = [];
for (let round = 0; round < 3; round += 1) rounds.push(await measure([reference, narrowed]));
const [loads, whole] = [rounds.map(([load]) => load), rounds.map(([load, diff]) => load + diff)].map(median);
row(
  `Two loads and the diff of one edit, ${count(BRANDS)} brands`,
  time(whole),
  `The loads: ${time(loads)}`,
  whole / loads,
  {
    atMost: 1.5,
  },
);

const VALUES = {
  region: 'GB US DE FR JP IE ES IT NL SE EU US-CA'.split(' '),
  channel: 'chatbot web email social print voice'.split(' '),
  surface: 'banner post page reply'.split(' '),
  language: 'en en-GB de fr ja'.split(' '),
  persona: 'nurse parent student trader'.split(' '),
  segment: 'new loyal lapsed'.split(' '),
};

/** One brand. Each context has a policy and a term of its own, and states two to six facets. */
function brandOf(size) {
  let seed = 1;
  const below = (limit) => (seed = (seed * 48_271) % 2_147_483_647) % limit;
  const each = (make) => Array.from({ length: size }, (_, index) => make(index, `${brandId(0)}/${index}`));
  const contexts = each((index, id) => ({
    '@id': `${id}-context`,
    '@type': 'brando:Context',
    'brando:domainContext': Object.fromEntries(
      Object.entries(VALUES)
        .filter((_, at) => at < 2 || below(2) === 0)
        .map(([facet, values]) => [facet, values[below(values.length)]]),
    ),
    'brando:usesVerbal': {
      '@id': `${id}-voice`,
      '@type': 'brando:VerbalIdentity',
      'brando:prohibitedTerms': word(index),
    },
    'brando:hasPolicy': { '@id': `${id}-policy`, '@type': 'brando:Policy', 'brando:enforcementLevel': 'mandatory' },
  }));
  const categories = each((index, id) => ({
    '@id': `${id}-category`,
    '@type': 'brando:BrandedCategory',
    'brando:appliesToGTIN': [0, 1, 2].map((product) => gtin(0, index, product)),
    'brando:categoryProhibitedTerms': word(1000 + index),
  }));
  const links = (nodes) => nodes.map((node) => ({ '@id': node['@id'] }));
  const brand = {
    '@id': brandId(0),
    '@type': 'brando:Brand',
    'brando:hasContext': links(contexts),
    'brando:hasProductCategory': links(categories),
  };
  return { ...portfolio(0), '@graph': [brand, ...contexts, ...categories] };
}

const diffs = [[], []];
await compare(
  [20, 200].map((size, index) => {
    const before = brandOf(size);
    const after = edited(before, `${brandId(0)}/3-context`, { 'brando:domainContext': { region: 'EU' } });
    return async () => diffs[index].push((await measure([before, after]))[1]);
  }),
);
const [small, large] = diffs.map((times) => median(times.slice(1)));
row(
  'Diff of a brand with 200 contexts over 6 facets and 200 categories',
  time(large),
  `20 of each: ${time(small)}`,
  large / small,
  {
    atMost: 30,
  },
);

const TAXONOMY = new URL('../../shared/taxonomies/google-with-ids.en-US.txt', import.meta.url);

/** A brand with every Google path as a category, each with its code, department and class and a term of its own. */
function shop() {
  const categories = [...readFileSync(TAXONOMY, 'utf8').matchAll(/^\d+ - (.+)$/gm)].map(([, path], index) => ({
    '@id': `${brandId(0)}/category-${index}`,
    '@type': 'brando:BrandedCategory',
    'brando:googleProductCategoryId': path,
    'brando:categoryDepartment': path.split(' > ')[0],
    'brando:categoryClass': path.split(' > ')[1],
    'brando:categoryProhibitedTerms': `banned ${index}`,
  }));
  const links = categories.map((node) => ({ '@id': node['@id'] }));
  const brand = { '@id': brandId(0), '@type': 'brando:Brand', 'brando:hasProductCategory': links };
  return { ...portfolio(0), '@graph': [brand, ...categories] };
}

if (existsSync(TAXONOMY)) {
  const before = shop();
  for (const [what, edit] of [
    ['term', { 'brando:categoryProhibitedTerms': 'another' }],
    ['code', { 'brando:googleProductCategoryId': 'Mistyped' }],
  ]) {
    const [twoLoads, diff] = await measure([before, edited(before, `${brandId(0)}/category-2`, edit)]);
    const name = `Diff of one edited ${what} among ${count(before['@graph'].length - 1)} categories`;
    row(name, time(diff), `The two loads: ${time(twoLoads)}`, diff / twoLoads, { atMost: 3 });
  }
} else note("Skipped: Google's taxonomy is not in ../shared/taxonomies.");
