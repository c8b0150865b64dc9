import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkDigit } from '../dist/rules/scope/gtins.js';
import { count, figure, heading, job, note, row, scaled, scratch, time } from './measure.js';

heading('A product feed');

const ROWS = scaled(200_000);
const [CATEGORIES, LISTED_GTINS, REGIONS] = [20, 10_000, ['DE', 'AT', 'GB']];
const WORDS =
  'soft organic cotton with a narrow collar and long sleeves that washes well for everyday wear in all seasons'.split(
    ' ',
  );
const gtinOf = (index) => `${400_638_100_001 + index}${checkDigit(`0${400_638_100_001 + index}0`)}`;
const termsOf = (owner, size) =>
  Array.from({ length: size }, (_, index) => `${WORDS[index % WORDS.length]}${owner}x${index}`);

const categories = Array.from({ length: CATEGORIES }, (_, category) => ({
  '@id': `range-${category}`,
  '@type': 'BrandedCategory',
  categoryProhibitedTerms: termsOf(category, 5),
  appliesToGTIN: Array.from({ length: LISTED_GTINS / CATEGORIES }, (_, index) => gtinOf(index * CATEGORIES + category)),
}));
const usesVerbal = { '@id': 'voice', '@type': 'VerbalIdentity', prohibitedTerms: ['miracle', ...termsOf('b', 99)] };
const [brand, terms] = ['feed-brand.json', 'feed-terms.json'].map((name) => join(scratch(), name));
writeFileSync(
  brand,
  JSON.stringify({ '@id': 'acme', '@type': 'Brand', name: 'Acme', usesVerbal, hasProductCategory: categories }),
);
writeFileSync(
  terms,
  JSON.stringify([...usesVerbal.prohibitedTerms, ...categories.flatMap((one) => one.categoryProhibitedTerms)]),
);

async function measured(size) {
  const lines = ['id\ttitle\tdescription\tlink\tprice\tbrand\tgtin\tproduct_type\ttarget_country'];
  for (let index = 0; index < size; index += 1) {
    const words = (length) => Array.from({ length }, (_, at) => WORDS[(index + at * at) % WORDS.length]).join(' ');
    const title = `${index % 200 === 0 ? 'Miracle' : 'Plain'} ${words(6)} ${index}`;
    const description =
      index % 4 === 0 ? `<p>${words(30)} <b>${index}</b></p><p>${words(20)}</p>` : `${words(50)} ${index}`;
    const request = [
      'Acme',
      gtinOf(index % LISTED_GTINS),
      `range-${index % CATEGORIES}`,
      REGIONS[index % REGIONS.length],
    ];
    lines.push(
      [`sku-${index}`, title, description, `https://shop.example/${index}`, '9.50 EUR', ...request].join('\t'),
    );
  }
  const feed = join(scratch(), `feed-${size}.tsv`);
  writeFileSync(feed, lines.join('\n'));
  const [ours, plain] = [await job('feed', 'brandgraph', feed, brand), await job('feed', 'plain', feed, terms)];
  assert.equal(ours.matches, Math.ceil(size / 200));
  assert.equal(plain.matches, ours.matches);
  return { ours, plain };
}

const [small, large] = [await measured(Math.ceil(ROWS / 10)), await measured(ROWS)];
for (const [rows, { ours, plain }, target] of [
  [Math.ceil(ROWS / 10), small, {}],
  [ROWS, large, { atMost: 4 }],
])
  row(
    `Check ${count(rows)} rows`,
    time(ours.cpu),
    `csv-parse and one RegExp: ${time(plain.cpu)}`,
    ours.cpu / plain.cpu,
    target,
  );
const [few, many] = [small.ours.peak, large.ours.peak];
row(`Peak memory, ${count(ROWS)} rows`, `${figure(many)} MB`, `a tenth of them: ${figure(few)} MB`, many / few, {
  atMost: 1.25,
});
note(
  'CPU time in a fresh process, without loading the graph. There are 200 terms, a quarter of the descriptions are HTML, and one row in 200 has a match.',
);
