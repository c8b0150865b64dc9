import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BrandgraphError } from '../../../src/index.js';
import { loadSources } from '../../../src/graph/sources.js';
import { convert } from '../../../src/load/write/convert.js';
import { SEED } from '../../support/helpers.js';
import { B, file } from './support.js';

// Each value holds a marker, such as `qq01`, that appears nowhere else.
const SAMPLES = {
  'a.json': `{"@context": {"brando": "${B}", "ex": "https://test.example/"},
"@graph": [
{"@id": "ex:a", "@type": "brando:Brand",
"brando:tagline": {"@value": "qq01", "@language": "en"},
"brando:prohibitedTerms": ["qq02", "qq03; qq04"],
"brando:hasContext": {"@type": "brando:Context",
"brando:domainContext": {"region": ["qq05"], "deep": {"a": "qq06"}}},
"ex:list": {"@list": ["qq07", {"ex:p": "qq08"}]},
"brando:hasPolicy": "ex:qq09"},
{"id": "b", "type": "Policy",
"guardRails": ["qq10"], "own": {"k": "qq11"}}
]}`,
  'a.yaml': `@context:
  brando: ${B}
@graph:
  - @id: a
    @type: brando:Brand
    brando:tagline: go qq01
    brando:prohibitedTerms: [qq02, "qq03; qq04"]
    brando:hasContext:
      @type: brando:Context
      brando:domainContext:
        region: qq05
    brando:guardRails:
      - Never say: qq06
      - >
        qq07
---
id: b
type: Policy
own: { k: 'qq08' }
`,
  'a.ttl': `@prefix b: <${B}> .
<a> a b:Brand ;
  b:tagline "qq01"@en ;
  b:prohibitedTerms "qq02", "qq03; qq04" ;
  b:guardRails ( "qq05" """qq06""" ) ;
  b:hasContext [ a b:Context ; b:domainContext '{"region": "qq07"}' ] ;
  b:hasPolicy <qq08> .
<b> a b:Policy ; <p> ( "qq09" ) .
`,
};

const INSERTS = [
  ...'"\'{}[]():,;.-@&*!|>#%?\\ \t\n\0é',
  '  ',
  '- ',
  ': ',
  '\n---\n',
  'null',
  '"@id":',
  '"@value":',
  '<<',
];
const place = fc.nat(1000);
const lines = (edit) => (text) => edit(text.split('\n')).join('\n');
const edit = fc.oneof(
  fc
    .tuple(place, fc.nat(3), fc.constantFrom('', ...INSERTS))
    .map(([at, length, insert]) => ['splice', at, length, insert]),
  fc.tuple(fc.constantFrom('cut', 'dropLine', 'copyLine', 'indent', 'outdent'), place, place),
  fc.tuple(
    fc.constant('rekey'),
    place,
    fc.constantFrom(...'id type value list set graph reverse nest language'.split(' ')),
  ),
);
const EDITS = {
  splice: (at, length, insert) => (text) =>
    text.slice(0, at % text.length) + insert + text.slice((at % text.length) + length),
  cut: (at) => (text) => text.slice(0, at),
  dropLine: (at) => lines((all) => all.toSpliced(at % all.length, 1)),
  copyLine: (at, to) => lines((all) => all.toSpliced(to % all.length, 0, all[at % all.length])),
  indent: (at) => lines((all) => all.with(at % all.length, `  ${all[at % all.length]}`)),
  outdent: (at) => lines((all) => all.with(at % all.length, all[at % all.length].replace(/^ {2}/, ''))),
  rekey: (at, keyword) => (text) => {
    const keys = text.match(/[@\w:]+(?="?:\s)/g) ?? [''];
    return text.replace(keys[at % keys.length], `@${keyword}`);
  },
};

/** The markers of a text that are not in its graph, though no finding about a loss stands on or above their line. */
async function silentlyLost(name, text, forget = []) {
  const { reading, derivation } = await loadSources([file(name, text)], {});
  const output = await convert(derivation, { format: 'ntriples', spelling: 'identity' });
  const losses = reading.problems.filter(
    ({ code }) =>
      ['dropped-value', 'undefined-key', 'yaml-comment', 'yaml-marker', 'bad-prefix'].includes(code) &&
      !forget.includes(code),
  );
  const isComment = (before) => (name === 'a.ttl' ? /#/ : /(?:^\s*#|\s#\s)/).test(before.split('\n').at(-1));
  // Lines that YAML folds into the name of a graph are no value.
  const isGraphName = (before) => /^id:.*(?:\n .*)+$/.test(before.split(/\n(?=\S)/).at(-1));
  const isNamed = (marker) =>
    reading.problems.some(({ code, message }) => code === 'empty-value' && message.includes(marker));
  return [...text.matchAll(/qq\d\d/g)]
    .filter(([marker]) => !output.includes(marker) && !isNamed(marker))
    .filter(({ index }) => !isComment(text.slice(0, index)) && !isGraphName(text.slice(0, index)))
    .filter(({ index }) => !losses.some(({ offset }) => !text.slice(index, offset).includes('\n')))
    .map(([marker]) => marker);
}

test('the oracle sees a loss once its finding is taken away', async () => {
  const text = SAMPLES['a.yaml'].replace('go qq01', 'go #qq01');
  expect(await silentlyLost('a.yaml', text)).toEqual([]);
  expect(await silentlyLost('a.yaml', text, ['yaml-comment'])).toEqual(['qq01']);
});

test.each(Object.keys(SAMPLES))('a damaged %s is refused in our words, or loses no value unreported', async (name) => {
  const numRuns = Number(process.env.RUNS ?? 1000);
  let loaded = 0;
  await fc.assert(
    fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 3 }), async (edits) => {
      const text = edits.reduce((damaged, [kind, ...args]) => EDITS[kind](...args)(damaged), SAMPLES[name]);
      const lost = await silentlyLost(name, text).catch((error) => {
        if (!(error instanceof BrandgraphError)) throw error;
      });
      if (lost) loaded += 1;
      expect(lost ?? [], text).toEqual([]);
    }),
    { seed: SEED, numRuns },
  );
  expect(loaded).toBeGreaterThan(numRuns / 10);
});
