import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { loadGraph } from '../../../src/index.js';
import { SEED, cli, folder, short } from '../../support/helpers.js';
import { AT, acme } from './acme.js';

const TESTS = `
- name: GDPR holds all over the EU
  for: { brand: acme, region: EU }
  expect: { mandatory: [gdpr], prohibits: [cure] }
- name: the UK chatbot
  request: { brand: acme, region: UK, channel: chatbot }
  expect: { context: uk-chat, policies: [fca], without: [gdpr] }
- name: an old advert is caught
  request: { brand: acme }
  text: Guaranteed returns!
  expect: { passed: false }
- name: no context is ungoverned
  query: contexts-without-mandatory-policy
  expect: { rows: 0 }
- name: a query in a file
  query: policies.rq
  expect: { answer: true }
`;

function run(tests, edits, ...args) {
  const root = folder({
    'brand.jsonld': acme(edits),
    'brand.test.yaml': tests,
    'policies.rq': 'ASK { ?s a brando:Policy }',
  });
  return cli('test', root, '--at', AT, ...args);
}

describe('test', () => {
  test('passes, and lists the mandatory policies that no test covers', async () => {
    const { status, stdout } = await run(TESTS, {}, '--format', 'json');
    const { passed, results, uncovered } = JSON.parse(stdout);
    expect([status, passed, results.map(({ line }) => line)]).toEqual([0, true, [2, 5, 8, 12, 15]]);
    expect(uncovered.map(({ id }) => short(id))).toEqual(['honesty']);
  });

  test('names the context that gives the voice in place of the expected one', async () => {
    const tests = '- { name: voice, request: { brand: acme, region: DE, channel: web }, expect: { context: uk-chat } }';
    expect((await run(tests, {})).stdout).toContain('is not the selected context; the voice comes from `eu`');
  });

  test('fails with a request that lacks the policy', async () => {
    const edits = { eu: { domainContext: { region: ['DE', 'FR'] } } };
    const { status, stdout } = await run(TESTS, edits, '--format', 'json');
    const failures = JSON.parse(stdout).results.filter(({ passed }) => !passed);
    expect([status, failures.map(({ name }) => name)]).toEqual([1, ['GDPR holds all over the EU']]);
    const { policies } = await (await loadGraph(acme(edits))).resolve(failures[0].counterexample);
    expect(policies.map(({ id }) => short(id))).not.toContain('gdpr');
    expect((await run(TESTS, edits, '--format', 'junit')).stdout.match(/<failure/g)).toHaveLength(1);
  });

  test.each([
    ['- { name: a, for: { brand: acme }, expect: { mandatroy: [gdpr] } }', 'did you mean `mandatory`'],
    ['- { name: a, for: { brand: acme, regoin: EU }, expect: { mandatory: [gdpr] } }', 'regoin'],
    ['- { name: a, for: { brand: acme }, expect: { without: [gdrp] } }', 'gdrp'],
    ['- { name: a, request: { brand: acne }, expect: { policies: [gdpr] } }', 'acne'],
    ['- { name: a, for: { brand: acme }, expect: { mandatory: [] } }', 'could not fail'],
    ['- { name: a, query: no-such-query, expect: { rows: 0 } }', 'no-such-query'],
    ['# none yet', 'there is no test'],
  ])('exits 2 for %s', async (tests, message) => {
    expect(await run(tests)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
  });

  test('takes its tests from --tests alone, where that is given', async () => {
    const other = folder({ 'one.yaml': '- { name: other, for: { brand: acme }, expect: { mandatory: [honesty] } }' });
    const { stdout } = await run(TESTS, {}, '--tests', join(other, 'one.yaml'), '--format', 'json');
    expect(JSON.parse(stdout).results).toMatchObject([{ name: 'other', passed: true }]);
  });

  test('passes on data/', async () => {
    expect((await cli('test', 'data')).status).toBe(0);
  });
});

describe('a `for` test of terms', () => {
  async function results(edits, tests) {
    const named = tests.map((one, index) => ({ name: `t${index}`, ...one }));
    return JSON.parse((await run(JSON.stringify(named), edits, '--format', 'json')).stdout).results;
  }

  test('reads an untagged term in the language of each request', async () => {
    const edits = { voice: { prohibitedTerms: [{ term: 'cure', forms: true }] } };
    const claim = (language) => ({ for: { brand: 'acme', language }, expect: { prohibits: ['curing'] } });
    const [english, german, any] = await results(edits, ['en', 'de', undefined].map(claim));
    expect([english.passed, german.passed, any.passed]).toEqual([true, false, false]);
    expect(german.counterexample.language).toBe('de');
    expect(any.message).toContain(`is not prohibited in the language \`${any.counterexample.language}\``);
  });

  test('proves only what `request` tests within it confirm, and its counterexamples fail', async () => {
    const rule = fc.constantFrom(
      'kir',
      'cure',
      { term: 'cure', forms: true },
      { '@value': JSON.stringify({ term: 'cure', forms: true, severity: 'warning' }), '@language': 'en' },
      { term: 'günstig', forms: true },
      { term: 'cure', except: ['cure ham'] },
      { pattern: 'cur\\w+', severity: 'warning' },
      { pattern: 'k.r' },
    );
    const terms = fc.record({ prohibitedTerms: fc.uniqueArray(rule, { maxLength: 3 }) });
    const worlds = fc.record({
      voice: fc.tuple(terms, fc.boolean()).map(([own, isDue]) => ({
        ...own,
        mustDos: isDue ? [{ require: 'ham', when: [{ term: 'günstig', forms: true }] }] : [],
      })),
      eu: fc
        .tuple(terms, fc.constantFrom({ region: 'EU' }, { language: 'de' }, { language: ['en-GB', 'tr'] }))
        .map(([own, domainContext]) => ({ ...own, domainContext })),
    });
    const claims = ['curing', 'cure ham', 'KIR', 'günstige'].flatMap((text) => [
      ...['prohibits', 'allows', 'warns'].map((key) => ({ expect: { [key]: [text] } })),
      { text, expect: { passed: true } },
    ]);
    const requests = ['en-GB', 'en-US', 'de', 'tr', 'pl'].flatMap((language) =>
      ['DE', 'US'].map((region) => ({ brand: 'acme', language, region, channel: 'web' })),
    );
    const seen = new Set();
    for (const world of fc.sample(worlds, { seed: SEED, numRuns: 4 })) {
      const tests = [undefined, 'de', 'en'].flatMap((language) =>
        claims.map((claim) => ({ claim, language, for: { brand: 'acme', language } })),
      );
      const proofs = await results(
        world,
        tests.map((one) => ({ ...one.claim, for: one.for })),
      );
      const implied = tests.flatMap(({ claim, language = '' }, index) => {
        const { passed, counterexample } = proofs[index];
        seen.add(passed);
        const within = passed ? requests.filter((one) => one.language.startsWith(language)) : [counterexample];
        return within.map((request) => ({ test: { ...claim, request }, passed }));
      });
      const confirmed = await results(
        world,
        implied.map((one) => one.test),
      );
      const refuted = implied.filter(({ passed }, index) => confirmed[index].passed !== passed);
      expect(refuted, JSON.stringify(world)).toEqual([]);
    }
    expect(seen.size).toBe(2);
  });
});

describe('coverage', () => {
  const coverage = (...args) => cli('coverage', folder({ 'brand.jsonld': acme() }), '--brand', 'acme', ...args);

  test('shows where a risk has no policy', async () => {
    const { cells } = JSON.parse((await coverage('--risk-tag', 'privacy', '--format', 'json')).stdout);
    expect(cells.map(({ region, channel, level }) => `${region}, ${channel}: ${level}`)).toEqual([
      'EU, chatbot: mandatory',
      'EU, any other: mandatory',
      'GB, chatbot: conditional',
      'GB, any other: null',
      'elsewhere, chatbot: null',
      'elsewhere, any other: null',
    ]);
  });

  test('has a CSV row for each cell', async () => {
    const { cells } = JSON.parse((await coverage('--format', 'json')).stdout);
    expect((await coverage('--format', 'csv')).stdout.trim().split('\n')).toHaveLength(cells.length + 1);
  });

  test('refuses a tag that no policy has', async () => {
    expect(await coverage('--risk-tag', 'privcy')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('privacy'),
    });
  });
});
