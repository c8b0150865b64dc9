import assert from 'node:assert/strict';
import { checkText, loadGraph } from '../dist/index.js';
import { compare, elapsed, heading, median, portfolioFile, row, time } from './measure.js';
import { bareOxigraph, contextQuery, plainStore, toNTriples, vocabularyQuery } from './plain.js';
import { brandId, request, word } from './portfolio.js';

const BRANDS = 100;
const BATCH = 4000;

heading('Resolving and checking');

const graph = await loadGraph(portfolioFile(BRANDS));
const opening = await elapsed(() => graph.resolve(request(0, BRANDS)));
const firsts = [];
for (let brand = 1; brand < BRANDS; brand += 1) firsts.push(await elapsed(() => graph.resolve(request(brand, BRANDS))));

const peer = await bareOxigraph(toNTriples(await plainStore(portfolioFile(BRANDS))));
function onOxigraph({ brand, channel, region, gtin }) {
  const id = brandId(brand.slice(1));
  const context = peer.query(contextQuery(id, channel, region))[0].get('context').value;
  return peer.query(vocabularyQuery(id, context, gtin)).map((solution) => solution.get('term').value);
}
const { approved, prohibited } = (await graph.resolve(request(1, BRANDS))).vocabulary;
assert.deepEqual([...approved, ...prohibited].map(({ term }) => term).sort(), onOxigraph(request(1, BRANDS)).sort());

const batches = Array.from({ length: 9 }, (_, round) =>
  Array.from({ length: BATCH }, (_, index) => request(BRANDS + round * BATCH + index, BRANDS)),
);
const [ours, theirs] = await compare(
  [
    async (round) => {
      for (const one of batches[round]) await graph.resolve(one);
    },
    (round) => batches[round].slice(0, BATCH / 5).forEach(onOxigraph),
  ],
  { rounds: 7, warmUp: 2 },
);
row(
  '`resolve`, 100 brands, no request repeated',
  time(ours / BATCH),
  `Two queries on Oxigraph: ${time((theirs * 5) / BATCH)}`,
  ours / (theirs * 5),
  { atMost: 0.1 },
);
row("A brand's first request", time(median(firsts)));
row("The graph's first request, which fills the store", time(opening));
await graph.close();

// The text is made of the terms' own syllables, so that many of its words start as some term does.
const wordAt = (index) => word(4096 + ((index * 40_503) % 61_440));
const termAt = (index) => (index % 2 ? `${wordAt(index)} ${word(index % 256)}` : wordAt(index));
const text = Array.from({ length: 300 }, (_, index) =>
  index % 100 === 50 ? termAt(index % 7) : wordAt(10_000 + index) + (index % 12 ? '' : '.'),
).join(' ');
// Each is another string, since V8 remembers what a RegExp found in one.
const texts = Array.from({ length: 3600 }, (_, index) => JSON.parse(JSON.stringify(`${index} ${text}`)));
const TEXTS = 200;
const works = [];
for (const size of [100, 10_000]) {
  const terms = Array.from({ length: size }, (_, index) => termAt(index));
  const config = await (
    await loadGraph({ '@id': 'urn:brand', '@type': 'brando:Brand', 'brando:prohibitedTerms': terms })
  ).resolve();
  const pattern = new RegExp(`\\b(?:${terms.join('|')})\\b`, 'gi');
  assert.deepEqual(
    checkText(config, text).matches.map((match) => match.text),
    text.match(pattern),
  );
  for (const work of [(one) => checkText(config, one), (one) => one.match(pattern)])
    works.push((round) => texts.slice(round * TEXTS, (round + 1) * TEXTS).map(work));
}
const [few, fewByRegExp, many, manyByRegExp] = (await compare(works, { rounds: 15, warmUp: 3 })).map(
  (ms) => ms / TEXTS,
);
row(
  `Check of ${text.length.toLocaleString('en')} characters, 100 terms`,
  time(few),
  `One RegExp: ${time(fewByRegExp)}`,
  few / fewByRegExp,
);
row('The same, 10,000 terms', time(many), `One RegExp: ${time(manyByRegExp)}`, many / manyByRegExp);
row('10,000 terms against 100', time(many), time(few), many / few, { atMost: 2 });
