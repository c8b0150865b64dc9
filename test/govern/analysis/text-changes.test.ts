import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkText, diffGraphs } from '../../../src/index.js';
import { TERM } from '../../../src/rules/text/kinds/term.js';
import { withSeverity } from '../../../src/rules/text/severity.js';
import { SEED, graphOf, node, to } from '../../support/helpers.js';

/** A brand whose own rules are `own`, with a token that has `second` and a German context that has `german`. */
function brand({ own = [], second = [], german }) {
  const isDemand = (rule) => rule.require || rule.maxLength;
  const stating = (rules) => ({
    prohibitedTerms: rules.filter((rule) => !isDemand(rule)),
    mustDos: rules.filter(isDemand),
  });
  return graphOf(
    node('wren', 'Brand', { ...stating(own), usesVerbal: to('voice'), ...(german && { hasContext: to('de') }) }),
    node('voice', 'VerbalIdentity', stating(second)),
    german ? node('de', 'Context', { domainContext: { language: 'de' }, ...stating(german) }) : [],
  );
}

const passes = async (graph, request, text) => checkText(await graph.resolve(request), text).passed;

/** Compares two brands, and puts each entry's text to the check on both sides. */
async function compare(...sides) {
  const graphs = await Promise.all(sides.map((side) => brand(Array.isArray(side) ? { own: side } : side)));
  const diff = await diffGraphs(...graphs);
  for (const { request, text } of diff.changes.filter((change) => 'text' in change)) {
    const results = await Promise.all(graphs.map((graph) => passes(graph, request, text)));
    expect(results, JSON.stringify({ sides, request, text })).toEqual([false, true]);
  }
  return { ...diff, graphs, looser: diff.changes.filter(({ direction }) => direction === 'looser') };
}

const forms = (term, more) => ({ term, forms: true, ...more });
const free = (...except) => ({ term: 'free', except });
const tagged = (term, language) => ({ '@value': term.term ? JSON.stringify(term) : term, '@language': language });
const TERMS_APPLY = { require: 'Terms apply' };

describe('a looser text rule carries a text that shows it', () => {
  test.each([
    [[{ term: 'apple', except: ['Apple'] }], [{ term: 'apple', except: ['apple pie', 'Apple'] }], 'apple pie'],
    [[tagged(forms('cure'), 'en')], [tagged(forms('cure'), 'pl')], 'cures'],
    [
      { own: [free('sugar free')], second: ['free'] },
      { own: [free('sugar free')], second: [free('sugar free gum')] },
      'sugar free gum',
    ],
    [['free'], { own: [free('sugar free')], second: [free('free time')] }, 'sugar free time'],
    [[forms('cure'), { term: 'Cure', matchCase: true }], ['cure', forms('Cure', { matchCase: true })], 'cures'],
    [[tagged(forms('günstig'), 'de')], [forms('günstig')], 'günstige'],
    [['kir'], [tagged('kir', 'tr')], 'KIR'],
    [[tagged(forms('cure'), 'en')], [forms('cure')], /^cur/],
    [['miracle*'], ['miracle'], 'miraclex'],
    [['boosts immunity'], [{ term: 'immunity', except: ['immunity pass'] }], 'boosts immunity pass'],
    [['cure'], [{ term: 'cure', severity: 'warning' }], 'cure'],
    [['cure', TERMS_APPLY], [TERMS_APPLY], 'cure. Terms apply'],
    [[{ pattern: '(?:up to|over) \\d{2}% off' }], [], 'up to 11% off'],
    [[{ pattern: '\\d+%' }], [{ pattern: '\\d+%', severity: 'warning' }], '1%'],
    [[TERMS_APPLY], [], 'Hello'],
    [[TERMS_APPLY], [{ ...TERMS_APPLY, severity: 'warning' }], 'Hello'],
    [[TERMS_APPLY], [{ require: ['Terms apply', 'See terms'] }], 'Hello. See terms'],
    [[{ ...TERMS_APPLY, when: ['offer', 'sale'] }], [{ ...TERMS_APPLY, when: ['offer'] }], 'sale'],
    [[{ maxLength: 20 }, TERMS_APPLY], [{ maxLength: 21 }, TERMS_APPLY], 'Terms apply xxxxxxxxx'],
    [['gift'], { german: ['gift'] }, 'gift'],
  ])('%j to %j', async (before, after, text) => {
    const { looser } = await compare(before, after);
    expect(looser).toMatchObject([{ proven: true, text: text instanceof RegExp ? expect.stringMatching(text) : text }]);
  });

  test('`except: [Apple]` becoming `[apple]` is stricter, since an exception that lifts its term is left out', async () => {
    const sides = ['Apple', 'apple'].map((phrase) => [{ term: 'apple', except: [phrase] }]);
    const { graphs, verdict } = await compare(...sides);
    expect([verdict, await passes(graphs[1], { brand: 'wren' }, 'apple')]).toEqual(['stricter', false]);
  });
});

test.each([
  [['miracle'], ['miracle*'], 'stricter'],
  [['boosts immunity'], ['immunity'], 'stricter'],
  [['boosts immunity'], [{ term: 'immunity', except: ['herd immunity'] }], 'stricter'],
  [["don't miss"], ['don’t miss'], 'same'],
  [['risk-free'], ['risk free'], 'same'],
  [['immunity', 'boosts immunity'], ['immunity'], 'same'],
  [{ own: ['cure'] }, { second: ['cure'] }, 'same'],
  [[free('sugar free')], [free('sugar free gum')], 'stricter'],
  [[free('sugar free')], [forms('free', { except: ['sugar free'] })], 'stricter'],
  [{ german: [tagged(forms('günstig'), 'de')] }, { german: [forms('günstig')] }, 'same'],
  [[{ term: 'cure', severity: 'warning' }], ['cure'], 'stricter'],
  [[{ pattern: 'x\\d', severity: 'warning' }], [{ pattern: 'x\\d' }], 'stricter'],
  [[{ maxLength: 160 }], [{ maxLength: 100 }], 'stricter'],
  [[{ require: ['Terms apply', 'See terms'] }], [TERMS_APPLY], 'stricter'],
  [[{ ...TERMS_APPLY, when: ['offer'] }], [{ ...TERMS_APPLY, when: ['offer*', 'sale'] }], 'stricter'],
  [[{ ...TERMS_APPLY, when: ['offer'] }], [TERMS_APPLY], 'stricter'],
])('%j to %j is no alarm, but %s', async (before, after, verdict) => {
  expect((await compare(before, after)).verdict).toBe(verdict);
});

test.each([
  [[{ pattern: '\\d+%' }], [{ pattern: '[0-9]+%' }]],
  [['cure'], [{ pattern: 'cure' }]],
  [['miracle'], [{ term: 'miracle*', note: 'Fine on social' }]],
  [[TERMS_APPLY], [{ ...TERMS_APPLY, note: 'Not on social' }]],
])('%j to %j may be looser', async (before, after) => {
  const { looser } = await compare(before, after);
  expect(looser).toMatchObject([{ proven: false, message: expect.stringContaining('may be looser') }]);
  expect(looser[0]).not.toHaveProperty('text');
});

test('a key that a kind gains proves nothing until the kind compares it', () => {
  const kind = withSeverity({ ...TERM, keys: { ...TERM.keys, alone: { type: 'flag', meaning: '' } } });
  const [wide, narrow] = [{ term: 'immunity' }, { term: 'boosts immunity' }];
  expect(kind.covers(wide, narrow, 'en')).toBe(true);
  expect(kind.covers({ ...wide, alone: true }, wide, 'en')).toBe(false);
  expect(kind.covers({ ...wide, alone: true }, { ...narrow, alone: true }, 'en')).toBe(false);
  expect(kind.covers({ ...wide, alone: true }, { ...wide, alone: true }, 'en')).toBe(true);
});

test('where one term is proven to cover another, no text escapes it', () => {
  const rules = fc.sample(
    fc.record(
      {
        term: fc.constantFrom('cure', 'Cure', 'cur*', 'cure*', 'kir', 'KIR', 'kir cure', 'kir* cure', 'Kir-Cure'),
        except: fc.subarray(['kir cure', 'cure ham', 'kir cure ham', 'Cure', 'cur* ham', 'ham kir'], { maxLength: 2 }),
        matchCase: fc.boolean(),
        forms: fc.boolean(),
        language: fc.constantFrom('en', 'de', 'tr', 'pl'),
      },
      { requiredKeys: ['term'] },
    ),
    { seed: SEED, numRuns: 100 },
  );
  const words = ['', 'cure', 'Cure', 'CURE', 'cured', 'curen', 'curry', 'kir', 'KIR', 'Kir', 'kır', 'kirs', 'ham'];
  const texts = words.flatMap((one) => words.flatMap((two) => ['', 'ham'].map((last) => `${one} ${two} ${last}`)));
  let proofs = 0;
  for (const language of ['en', 'tr']) {
    const caught = rules.map((rule) => {
      const finder = TERM.finder(new Map([[0, rule]]), { language });
      return new Set(texts.filter((text) => finder.find(text).length > 0));
    });
    for (const [one, rule] of rules.entries())
      for (const [two, other] of rules.entries()) {
        if (one === two || !TERM.covers(rule, other, language)) continue;
        proofs += 1;
        const escaping = [...caught[two]].filter((text) => !caught[one].has(text));
        expect(escaping, JSON.stringify([rule, other, language])).toEqual([]);
      }
  }
  expect(proofs).toBeGreaterThan(200);
});
