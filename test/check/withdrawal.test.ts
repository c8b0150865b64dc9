import fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildSystemPrompt, checkText, diffGraphs, loadGraph } from '../../src/index.js';
import { SEED, documentOf, graphOf, node, rows, to } from '../support/helpers.js';

// prettier-ignore
const WORDS = ['world’s best', "world's best", 'guarantee', 'guaranteed', 'leverage', 'leveraging', 'free', 'Free', 'sugar-free', 'sugar free gum', 'freedom', 'café', 'cafe\u0301', 'Straße', 'STRASSE', 'günstig', 'günstigsten'];
const word = fc.constantFrom(...WORDS);
const words = fc.uniqueArray(word, { maxLength: 3 });
const rule = fc.record(
  {
    term: fc.oneof(word, fc.constant('guarantee*')),
    use: words,
    except: words,
    matchCase: fc.boolean(),
    forms: fc.boolean(),
  },
  { requiredKeys: ['term'] },
);
const lists = fc.record({ approved: words, prohibited: fc.array(rule, { maxLength: 2 }) });
const sorted = (texts) => [...new Set(texts.map((text) => text.toLowerCase()))].sort();

/** What a prompt tells a model that it may write. */
function recommendedIn(prompt) {
  const preferred = /Prefer these terms:\n((?:- .*\n)*)/.exec(prompt)?.[1].match(/(?<=^- ).*/gm) ?? [];
  return [...preferred, ...[...prompt.matchAll(/"(.*?)"/g)].map(([, text]) => text)];
}

test.each(['n3', 'oxigraph'])('on %s, an approved term is withdrawn exactly when the check refuses it', (store) =>
  fc.assert(
    fc.asyncProperty(lists, lists, lists, async (own, ofCategory, ofLoose) => {
      const graph = await loadGraph(
        documentOf(
          node('wren', 'Brand', {
            approvedTerms: own.approved,
            prohibitedTerms: own.prohibited,
            hasProductCategory: to('gum'),
          }),
          node('gum', 'BrandedCategory', {
            appliesToGTIN: '20012346',
            categoryApprovedTerms: ofCategory.approved,
            categoryProhibitedTerms: ofCategory.prohibited,
          }),
          node('loose', 'Policy', { appliesToGTIN: '20012346', prohibitedTerms: ofLoose.prohibited }),
        ),
        { store },
      );
      for (const [request, stated] of [
        [{}, own.approved],
        [{ category: 'gum' }, [...own.approved, ...ofCategory.approved]],
        [{ gtin: '20012346' }, [...own.approved, ...ofCategory.approved]],
        [{ category: 'gum', language: 'de-AT' }, [...own.approved, ...ofCategory.approved]],
      ]) {
        const config = await graph.resolve(request);
        const passes = (text) => checkText(config, text).passed;
        expect(recommendedIn(buildSystemPrompt(config)).filter((text) => !passes(text))).toEqual([]);
        // Withdrawal reads an untagged term as English, and only the prompt follows the request's language.
        if (request.language) continue;
        const kept = sorted(stated.filter(passes));
        const refused = sorted(stated.filter((text) => !passes(text)));
        expect(sorted(config.vocabulary.approved.map(({ term }) => term))).toEqual(kept);
        expect(sorted(config.vocabulary.conflicts.map(({ term }) => term))).toEqual(refused);
        const found = await rows(graph, 'effective-vocabulary', { brand: 'wren', ...request });
        expect(sorted(found.filter(({ status }) => status === 'approved').map(({ term }) => term))).toEqual(kept);
        if (request.category)
          expect(sorted((await rows(graph, 'term-conflicts')).map(({ term }) => term))).toEqual(refused);
      }
    }),
    { seed: SEED, numRuns: 20 },
  ),
);

const wren = (prohibitedTerms, approvedTerms = []) =>
  graphOf(node('wren', 'Brand', { prohibitedTerms, approvedTerms }));

test.each([
  ["world's best", 'world’s best', 'term-conflict'],
  ['guarantee*', 'guaranteed', 'term-conflict'],
  [{ term: 'leverage', forms: true }, 'leveraging', 'term-conflict'],
  ['free', 'sugar-free', 'term-within-approved'],
])('%j withdraws %s, and validation says so', async (prohibited, approved, code) => {
  const graph = await wren(prohibited, approved);
  expect((await graph.resolve()).vocabulary).toMatchObject({ approved: [], conflicts: [{ term: approved }] });
  expect((await graph.validate()).findings.map((finding) => finding.code)).toContain(code);
});

test('the prompt leaves out a form that the check finds in the language of the request', async () => {
  const graph = await wren({ term: 'günstig', forms: true }, 'günstigsten');
  expect(buildSystemPrompt(await graph.resolve({ language: 'de-AT' }))).not.toContain('günstigsten');
  expect(buildSystemPrompt(await graph.resolve({ language: 'en' }))).toContain('günstigsten');
});

test.each([
  ["world's best", 'world’s best', false],
  ['kır', 'kir', true],
  [{ term: 'apple', except: 'Apple' }, { term: 'apple', except: 'APPLE' }, true],
  [{ term: 'apple', except: 'Apple' }, { term: 'apple', except: 'apple' }, false],
  [{ term: 'free', except: 'free trial' }, { term: 'free', except: 'free trial*' }, true],
])('from %j to %j, a diff finds a loss: %s', async (before, after, isLooser) => {
  const { changes } = await diffGraphs(await wren(before), await wren(after));
  expect(changes.some(({ direction }) => direction === 'looser')).toBe(isLooser);
});
