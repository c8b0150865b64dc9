import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadGraph } from '../../src/index.js';
import { SEED, graphOf, iri, node, rows, to } from '../support/helpers.js';
import {
  expectAgreement,
  expectSameGaps,
  faultyPortfolios,
  portfolios,
  requests,
  requestsTo,
} from '../support/portfolios.js';

const several = (length) => fc.array(requests, { minLength: length, maxLength: length });
/** Shrinking a portfolio through the query engine would take minutes. */
const runs = (numRuns) => ({ seed: SEED, numRuns, endOnFailure: true, unbiased: true });

function casesIn(answer) {
  const met = new Set();
  if (answer.code) met.add(answer.code);
  for (const { standing, selected, inForce } of answer.explanation?.contexts ?? [])
    if (!selected) met.add(`${standing}${inForce ? ' and in force' : ''}`);
  for (const { inheritedFrom, inForce, gives } of answer.explanation?.contexts ?? []) {
    if (inheritedFrom && inForce) met.add('inherited context');
    if (gives) met.add('borrowed voice');
  }
  if (answer.context === null) met.add('no context');
  if (answer.vocabulary?.conflicts.length > 0) met.add('clash');
  for (const source of answer.requirements?.flatMap(({ sources }) => sources) ?? [])
    met.add(`requirement of a ${/policy|context|category|campaign/.exec(source)?.[0] ?? 'token'}`);
  if (answer.categories?.length > 1) met.add('two categories');
  if (answer.broaderCategories?.length > 0) met.add(answer.categories.length > 0 ? 'broader category' : 'code alone');
  if (answer.unsettled?.some(({ id }) => id.includes('category'))) met.add('unsettled category');
  if (answer.policies?.some(({ id, sources }) => sources.includes(id))) met.add('loose policy');
  for (const { id, reason } of answer.explanation?.excluded ?? []) if (id.includes('policy')) met.add(reason);
  return [...met];
}

test('resolve and the saved queries agree on the context, the vocabulary, the requirements and the policies', async () => {
  const met = new Set();
  await fc.assert(
    fc.asyncProperty(portfolios, several(30), async (portfolio, asked) => {
      const graph = await loadGraph(portfolio);
      if (await expectSameGaps(graph, asked[0].at)) met.add('ungoverned context');
      for (const request of asked) {
        // Queries are slow, so after the first three they get only the requests that show something new.
        const cases = casesIn(await graph.resolve(request).catch((error) => error));
        if (asked.indexOf(request) >= 3 && cases.every((one) => met.has(one))) continue;
        await expectAgreement(graph, request);
        for (const one of cases) met.add(one);
      }
    }),
    runs(14),
  );
  expect([...met]).toEqual(
    expect.arrayContaining([
      'ambiguous-context',
      'no context',
      'ungoverned context',
      'applies and in force',
      'unsettled',
      'unsettled and in force',
      'inherited context',
      'borrowed voice',
      'clash',
      ...['policy', 'context', 'category', 'token'].map((source) => `requirement of a ${source}`),
      'two categories',
      'broader category',
      'code alone',
      'unsettled category',
      'loose policy',
      'it is not active at this time',
      'it applies to other products',
      'it applies to another region',
    ]),
  );
});

test('they agree on invalid graphs too', async () => {
  let compared = 0;
  await fc.assert(
    fc.asyncProperty(
      faultyPortfolios,
      fc.array(requestsTo('brand0'), { minLength: 3, maxLength: 3 }),
      async (portfolio, asked) => {
        const graph = await loadGraph(portfolio);
        for (const request of asked) compared += (await expectAgreement(graph, request)).policies?.length ?? 0;
      },
    ),
    runs(10),
  );
  expect(compared).toBeGreaterThan(20);
});

test.each([
  ['hasCampaign', 'Context'],
  ['hasContext', 'Campaign'],
  ['hasProductCategory', 'Context'],
])('where %s links to a %s, its restrictions hold and its voice does not', async (property, type) => {
  const graph = await graphOf(
    node('wren', 'Brand', { [property]: to('stray') }),
    node('stray', type, { hasPolicy: to('honest'), usesVerbal: to('loud') }),
    node('loud', 'VerbalIdentity', { toneOfVoice: 'Loud', prohibitedTerms: 'cure', mustNotDos: 'Whisper' }),
    node('honest', 'Policy'),
  );
  const { policies, effective, warnings } = await expectAgreement(graph, { brand: 'wren' });
  expect(policies).toMatchObject([{ id: iri('honest') }]);
  expect(effective.verbal).toMatchObject({ prohibitedTerms: ['cure'], mustNotDos: ['Whisper'] });
  expect(effective.verbal.toneOfVoice).toBeUndefined();
  expect(warnings).toEqual([expect.stringContaining('has a violation')]);
});

test('a request with no facet gets the policies of the catch-all context, from resolve and from the query', async () => {
  const graph = await graphOf(
    node('wren', 'Brand', { hasContext: to('anywhere') }),
    node('anywhere', 'Context', { domainContext: { region: 'global' }, hasPolicy: to('honest') }),
    node('honest', 'Policy'),
  );
  expect((await graph.resolve({ brand: 'wren' })).policies).toMatchObject([{ id: iri('honest') }]);
  expect(await rows(graph, 'effective-policies', { brand: 'wren' })).toMatchObject([{ policy: iri('honest') }]);
});

test('adding a layer never removes a prohibited term, even one that approves them all', async () => {
  let compared = 0;
  await fc.assert(
    fc.asyncProperty(portfolios, several(8), async (portfolio, asked) => {
      const all = portfolio['@graph'].flatMap((each) => each['brando:prohibitedTerms'] ?? []);
      const lenient = [
        node('lenient-parent', 'Brand', { approvedTerms: all }),
        node('lenient-voice', 'VerbalIdentity', { approvedTerms: all }),
        node('lenient-campaign', 'Campaign', { temporaryOverrides: { approvedTerms: all, prohibitedTerms: [] } }),
        ...['brand0', 'brand1', 'brand2'].map((name) =>
          node(name, 'Brand', {
            hasCampaign: to('lenient-campaign'),
            usesVerbal: to('lenient-voice'),
            inheritsTokens: to('lenient-parent'),
          }),
        ),
      ];
      const [before, after] = [
        await loadGraph(portfolio),
        await loadGraph([portfolio, { ...portfolio, '@graph': lenient }]),
      ];
      const prohibited = async (graph, request) =>
        (await graph.resolve(request)).vocabulary.prohibited.map(({ term }) => term.toLowerCase());
      for (const request of asked) {
        if ((await before.resolve(request).catch((error) => error)) instanceof Error) continue;
        const { brand, at, category, gtin, ...rest } = request;
        // A category can bring another context to the fore, and then the layers are not the same ones and more.
        const contextOf = async (fields) =>
          (await before.resolve({ brand, at, ...rest, ...fields }).catch(() => ({}))).context;
        const selected = [await contextOf({}), await contextOf({ category }), await contextOf({ category, gtin })];
        if (selected.some((context) => context !== selected[0] || context === undefined)) continue;
        // Nor are they where the request's category takes the place of one that its context lends.
        if ((category ?? gtin) && (await before.resolve({ brand, at, ...rest })).categories.length > 0) continue;
        const steps = [
          (await before.use((view) => view.resolveAsGiven({ brand, at }, false))).effective.verbal.prohibitedTerms.map(
            (term) => term.toLowerCase(),
          ),
          await prohibited(before, { brand, at, ...rest }),
          await prohibited(before, { brand, at, ...rest, category }),
          await prohibited(before, { brand, at, ...rest, category, gtin }),
          await prohibited(after, request),
        ];
        steps.reduce((below, above) => (expect(above).toEqual(expect.arrayContaining(below)), above));
        compared += steps[0].length;
      }
    }),
    runs(15),
  );
  expect(compared).toBeGreaterThan(100);
});
