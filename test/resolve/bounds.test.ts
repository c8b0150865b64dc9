import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { diffGraphs, loadGraph } from '../../src/index.js';
import { documentOf, folder, graphOf, node, rows, short, to } from '../support/helpers.js';
import { expectAgreement } from '../support/portfolios.js';

const [BEER, WINE] = ['2001234500012', '2001234500029'];
const category = (name, more) => node(name, 'BrandedCategory', { categoryProhibitedTerms: `no ${name}`, ...more });
const brand = (name, categories, more) => [
  node(name, 'Brand', { hasProductCategory: categories.map((one) => ({ '@id': one['@id'] })), ...more }),
  ...categories,
];
const under = (name) => ({ 'skos:broader': to(name) });
const google = (value) => ({ googleProductCategoryId: value });
const terms = (config) => config.vocabulary.prohibited.map(({ term }) => term).sort();
const ids = (nodes) => nodes.map(({ id }) => short(id)).sort();
const withTaxonomy = (nodes, ...lines) =>
  loadGraph(documentOf(nodes), { taxonomy: join(folder({ 'google.txt': lines.join('\n') }), 'google.txt') });
const TREE = ['1 - Drinks', '2 - Drinks > Alcohol', '3 - Drinks > Alcohol > Beer', '4 - Drinks > Tea'];

describe('a named context', () => {
  const shopFor = (domainContext, ...more) =>
    graphOf(
      brand(
        'shop',
        [
          category('alcohol', { hasPolicy: to('age') }),
          category('beer', { ...under('alcohol'), appliesToGTIN: BEER }),
          category('wine', { ...under('alcohol'), appliesToProduct: to('claret') }),
          category('tea'),
        ],
        { hasContext: to('c') },
      ),
      node('c', 'Context', { domainContext }),
      node('age', 'Policy', { enforcementLevel: 'mandatory' }),
      node('claret', 'gs1:Product', { 'gs1:gtin': WINE }),
      ...more,
    );

  test.each([
    [{ categories: ['beer', 'wine'] }, ['alcohol'], ['beer', 'wine']],
    [{ categories: ['beer', 'tea'] }, [], ['alcohol', 'beer', 'tea']],
    [{ categories: ['alcohol'] }, ['alcohol'], ['beer', 'wine']],
    [{ gtins: [BEER, WINE] }, ['alcohol'], ['beer', 'wine']],
    [{ gtin: BEER }, ['alcohol', 'beer'], []],
    [{ product: 'claret' }, ['alcohol', 'wine'], []],
    [{ gtins: [BEER, '2001234500036'] }, [], ['alcohol', 'beer']],
  ])('for %j gets the restrictions of %j, and leaves %j unsettled', async (scope, sure, open) => {
    const graph = await shopFor(scope);
    const request = { brand: 'shop', context: 'c' };
    const config = await expectAgreement(graph, request);
    expect([terms(config), ids(config.unsettled)]).toEqual([sure.map((name) => `no ${name}`), open]);
    const refusal = await graph.resolve({ ...request, strict: true }).catch((error) => error);
    expect(refusal.code).toBe(open.length > 0 ? 'unsettled-request' : undefined);
    expect(await rows(graph, 'contexts-without-mandatory-policy')).toHaveLength(sure.length > 0 ? 0 : 1);
    const { results } = await graph.test([{ name: 'ban', for: request, expect: { prohibits: ['no alcohol'] } }]);
    expect(results[0].passed).toBe(sure.length > 0);
  });

  test('warns of a policy that only its product would bring', async () => {
    const graph = await shopFor({ gtin: BEER }, node('recall', 'Policy', { appliesToGTIN: BEER }));
    await expect(graph.resolve({ context: 'c', strict: true })).rejects.toThrow('`recall` may apply');
  });
});

test('a campaign whose window cannot be read gives its restrictions and no voice', async () => {
  const during = (effectiveDuring) =>
    graphOf(
      node('shop', 'Brand', { hasCampaign: to('sale'), hasContext: to('web') }),
      node('web', 'Context', { domainContext: { channel: 'web' } }),
      node('sale', 'Campaign', {
        effectiveDuring,
        hasPolicy: to('prices'),
        temporaryOverrides: {
          prohibitedTerms: ['free'],
          approvedTerms: ['deal'],
          toneOfVoice: 'Loud',
          mustNotDos: ['Rush'],
        },
      }),
      node('prices', 'Policy', { enforcementLevel: 'mandatory' }),
    );
  const graph = await during({ validThrough: '2020-01-01', timezone: 'EST' });
  const config = await expectAgreement(graph, { brand: 'shop', channel: 'web' });
  expect([ids(config.policies), config.campaigns]).toEqual([['prices'], []]);
  expect(config.effective.verbal).toEqual({ prohibitedTerms: ['free'], approvedTerms: [], mustNotDos: ['Rush'] });
  expect(await rows(graph, 'contexts-without-mandatory-policy')).toEqual([]);
  expect((await diffGraphs(graph, await during({ validThrough: '2020-01-01' }))).verdict).toBe('looser');
});

describe('a group and its heirs', () => {
  const inherits = { inheritsPolicies: to('group'), inheritsTokens: to('group') };

  test.each([inherits, {}])('a link restricts the brand that states it, and no other (%j)', async (more) => {
    const graph = await graphOf(
      brand('group', [category('alcohol', { categoryDepartment: 'drinks' }), category('licensed')]),
      brand('heir', [category('drinks', under('licensed')), category('beer', under('alcohol'))], more),
      brand('other', [category('wine', under('alcohol'))], more),
    );
    const termsFor = async (name, value) => terms(await expectAgreement(graph, { brand: name, category: value }));
    expect(await termsFor('group', 'alcohol')).toEqual(['no alcohol']);
    expect(await termsFor('other', 'wine')).toEqual(['no alcohol', 'no wine']);
    expect(await termsFor('heir', 'alcohol')).toEqual(['no alcohol', 'no drinks', 'no licensed']);
    expect(await termsFor('heir', 'beer')).toEqual(['no alcohol', 'no beer', 'no drinks', 'no licensed']);
  });

  test("an heir's category gets the restrictions of the group's with the same code", async () => {
    const code = { unspscCode: '50202200' };
    const graph = await graphOf(
      brand('group', [category('alcohol', code)]),
      brand('heir', [category('drinks', code)], inherits),
    );
    expect(terms(await expectAgreement(graph, { brand: 'heir', category: 'drinks' }))).toEqual([
      'no alcohol',
      'no drinks',
    ]);
    expect(terms(await graph.resolve({ brand: 'group', category: 'alcohol' }))).toEqual(['no alcohol']);
  });

  test("a product's policy is credited to each brand that gets the policies of its category", async () => {
    const graph = await graphOf(
      brand('group', [category('beer', { appliesToGTIN: BEER })]),
      node('heir', 'Brand', inherits),
      node('echo', 'Brand', { inheritsTokens: to('group') }),
      node('recall', 'Policy', { appliesToGTIN: BEER, riskTag: 'safety' }),
    );
    expect((await rows(graph, 'risk-by-brand')).map((row) => short(row.brand))).toEqual(['group', 'heir']);
  });
});

describe('a category that may lie within another unseen', () => {
  const shop = (outer, inner) => brand('shop', [category('alcohol', outer), category('beer', inner)]);
  const strictly = (graph) => graph.resolve({ category: 'beer', strict: true });

  test.each([
    [google('2'), google('3'), 'no taxonomy has both'],
    [{}, { 'skos:broader': 'alcohl' }, 'leads nowhere'],
  ])('fails a strict request: %j and %j', async (outer, inner, words) => {
    await expect(strictly(await graphOf(shop(outer, inner)))).rejects.toThrow(words);
  });

  test.each([
    [
      { ...google('2'), unspscCode: '50202200' },
      { ...google('3'), unspscCode: '50202300' },
    ],
    [{ gpcCategoryCode: '10000001' }, { gpcCategoryCode: '10000002' }],
    [google('2'), { ...google('3'), ...under('alcohol') }],
  ])('is settled by %j and %j', async (outer, inner) => {
    expect((await strictly(await graphOf(shop(outer, inner)))).warnings).toEqual([]);
  });

  test("is one with a path that Google's file lacks, unless that continues a leaf", async () => {
    const graph = await withTaxonomy(shop(google('2'), google('Alcohol > Beer')), ...TREE);
    await expect(strictly(graph)).rejects.toThrow('`beer` may lie within `alcohol`');
    expect((await graph.validate()).findings.map(({ code }) => code)).toContain('uncompared-codes');
    const extended = await withTaxonomy(shop(google('2'), google('Drinks > Tea > Kombucha')), ...TREE);
    expect(terms(await strictly(extended))).toEqual(['no beer']);
  });
});

test('`diff` sees a change to the taxonomy alone, where it bears on a category', async () => {
  const withBeer = (line) => withTaxonomy(brand('shop', [category('alcohol', google('2'))]), ...TREE.with(2, line));
  const [before, after] = [await withBeer(TREE[2]), await withBeer('3 - Drinks > Tea > Beer')];
  const { verdict, changes } = await diffGraphs(before, after);
  expect(verdict).toBe('looser');
  expect([terms(await before.resolve(changes[0].request)), terms(await after.resolve(changes[0].request))]).toEqual([
    ['no alcohol'],
    [],
  ]);
  expect((await diffGraphs(after, await withBeer('3 - Toys'))).verdict).toBe('same');
});
