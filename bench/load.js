import assert from 'node:assert/strict';
import { BRANDS, MANY_BRANDS, count, figure, heading, job, median, note, portfolioFile, row, time } from './measure.js';

heading('Loading and validating');

async function medians(brands, rounds, kinds, options = {}) {
  const runs = Object.fromEntries(kinds.map((kind) => [kind, []]));
  for (let round = 0; round < rounds; round += 1)
    for (const kind of kinds) {
      const { conforms, ...figures } = await job('load', kind, portfolioFile(brands, options), portfolioFile(1));
      assert.equal(conforms, !options.withFaults);
      runs[kind].push(figures);
    }
  const summary = (results) =>
    Object.fromEntries(Object.keys(results[0]).map((key) => [key, median(results.map((result) => result[key]))]));
  return Object.fromEntries(kinds.map((kind) => [kind, summary(runs[kind])]));
}

const small = await medians(BRANDS, 3, ['plain', 'n3', 'oxigraph']);
const faulty = await medians(BRANDS, 3, ['plain', 'n3'], { withFaults: true });
const large = await medians(MANY_BRANDS, 1, ['plain', 'n3', 'oxigraph']);
const total = ({ load, validate, index }) => load + validate + index;
for (const [what, { plain, n3 }] of [
  [`${count(BRANDS)} brands`, small],
  [`${count(BRANDS)} brands with faults`, faulty],
  [`${count(MANY_BRANDS)} brands`, large],
]) {
  const peer = `jsonld, N3 and rdf-validate-shacl: ${time(total(plain))}`;
  row(
    `Load and validate ${what}, ${count(plain.triples)} triples`,
    time(n3.load + n3.validate),
    peer,
    (n3.load + n3.validate) / total(plain),
    { atMost: 1 },
  );
  row(
    `The same, and fill N3 with ${count(n3.triples)}, derived ones included`,
    time(total(n3)),
    time(total(plain)),
    total(n3) / total(plain),
    { atMost: 0.5 },
  );
}

const steps = [
  ['Load', 'n3', 'load'],
  ['Validate', 'n3', 'validate'],
  ['Fill N3', 'n3', 'index'],
  ['Fill Oxigraph', 'oxigraph', 'index'],
  ['Memory held, N3', 'n3', 'megabytes'],
  ['Memory held, Oxigraph', 'oxigraph', 'megabytes'],
];
for (const [what, kind, key] of steps) {
  const shown = key === 'megabytes' ? (value) => `${figure(value)} MB` : time;
  row(
    `${what}, ${count(MANY_BRANDS)} brands`,
    shown(large[kind][key]),
    `${count(BRANDS)} brands: ${shown(small[kind][key])}`,
    large[kind][key] / small[kind][key],
    { atMost: 12 },
  );
}
note(
  'Precomputed: nothing. Our load includes deriving the facts, and the peer derives none. It checks every triple ' +
    'against our shapes; we check one triple of each kind, and then all those of the properties that failed.',
);
