import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadGraph } from '../../src/index.js';
import { cli, documentOf, folder, graphOf, node, rows, short, to } from '../support/helpers.js';
import { expectAgreement } from '../support/portfolios.js';

const BEER = '2001234500012';
const category = (name, properties) =>
  node(name, 'BrandedCategory', {
    categoryProhibitedTerms: `no ${name}`,
    categoryApprovedTerms: `fine ${name}`,
    ...properties,
  });
const shop = (categories, brand = {}, ...others) => [
  node('shop', 'Brand', { hasProductCategory: categories.map((one) => ({ '@id': one['@id'] })), ...brand }),
  ...categories,
  ...others,
];
const path = (value) => ({ googleProductCategoryId: value });
const pair = (outer, inner) => [category('alcohol', outer), category('beer', { appliesToGTIN: BEER, ...inner })];
const DRINKS = [
  ...pair(path('Drinks > Alcohol'), path('Drinks > Alcohol > Beer')),
  category('tea', path('Drinks > Tea')),
];
const terms = (config, status = 'prohibited') => config.vocabulary[status].map(({ term }) => term).sort();
const names = (nodes) => nodes.map(({ id }) => short(id));
const findings = async (graph, code) => (await graph.validate()).findings.filter((one) => one.code === code);

test.each([
  ['a link', {}, { 'skos:broader': to('alcohol') }, true],
  ['a link through a concept', {}, { 'skos:broader': to('concept') }, true],
  ['a class', {}, { categoryClass: 'Alcohol' }, true],
  ['a Google path', path('Drinks'), path('drinks>Beer'), false],
  ['an UNSPSC code', { unspscCode: '50202200' }, { unspscCode: '50202201' }, false],
])('restrictions come down along %s', async (_, outer, inner, approves) => {
  const concept = node('concept', 'skos:Concept', { 'skos:broader': to('alcohol') });
  const graph = await graphOf(
    shop(pair({ ...outer, hasPolicy: to('age') }, inner), {}, node('age', 'Policy'), concept),
  );
  const config = await expectAgreement(graph, { brand: 'shop', gtin: BEER });
  expect(terms(config)).toEqual(['no alcohol', 'no beer']);
  expect(terms(config, 'approved')).toEqual(approves ? ['fine alcohol', 'fine beer'] : ['fine beer']);
  expect(config.policies.map(({ sources }) => sources.map(short))).toEqual([['alcohol']]);
  expect([names(config.categories), names(config.broaderCategories)]).toEqual([['beer'], ['alcohol']]);
});

test.each([
  ['equal codes', path('Drinks'), path('Drinks')],
  ['different schemes', { gpcCategoryCode: '50202200' }, { unspscCode: '50202201' }],
  ['a path that only starts alike', path('Drinks > Ale'), path('Drinks > Ales')],
])('nothing comes down with %s', async (_, outer, inner) => {
  expect(terms(await (await graphOf(shop(pair(outer, inner)))).resolve({ gtin: BEER }))).toEqual(['no beer']);
});

test('`broader` is read as a key and as a column, with an id or a name', async () => {
  const root = folder({
    'shop.yaml': `id: shop\ntype: Brand\nhasProductCategory:\n  - { id: alcohol, name: Strong drink, categoryProhibitedTerms: [healthy] }\n  - { id: beer, broader: alcohol }\n  - { id: ale }\n`,
    'more.csv': 'id,type,broader\nale,BrandedCategory,Strong drink\n',
  });
  const graph = await loadGraph(root);
  for (const name of ['beer', 'ale']) expect(terms(await graph.resolve({ category: name }))).toEqual(['healthy']);
  expect((await graph.validate()).findings.filter(({ message }) => message.includes('broader'))).toEqual([]);
});

test("a link reaches another brand's category, and a code does not", async () => {
  const graph = await graphOf(
    shop([category('beer', { 'skos:broader': to('alcohol') }), category('wine', path('Toys > Wine'))]),
    node('group', 'Brand', { hasProductCategory: to('alcohol', 'toys') }),
    category('alcohol'),
    category('toys', path('Toys')),
  );
  expect(terms(await expectAgreement(graph, { brand: 'shop', category: 'beer' }))).toEqual(['no alcohol', 'no beer']);
  expect(terms(await graph.resolve({ brand: 'shop', category: 'wine' }))).toEqual(['no wine']);
});

test('a cycle of links is a violation, a link to nothing warns, and a category may be named for its department', async () => {
  const cycle = await graphOf(shop(pair({ 'skos:broader': to('beer') }, { 'skos:broader': to('alcohol') })));
  expect(await findings(cycle, 'category-cycle')).toMatchObject([{ severity: 'violation' }, { severity: 'violation' }]);
  expect(terms(await cycle.resolve({ gtin: BEER }))).toEqual(['no alcohol', 'no beer']);
  const slip = await graphOf(shop(pair({}, { 'skos:broader': to('alcohl') })));
  expect((await slip.resolve({ gtin: BEER })).warnings).toEqual([
    expect.stringContaining('is no category'),
    expect.stringContaining('leads nowhere'),
  ]);
  const named = await graphOf(shop(pair({ categoryDepartment: 'Alcohol' }, { categoryDepartment: 'Alcohol' })));
  expect((await named.validate()).conforms).toBe(true);
});

test('ids need a taxonomy, which `validate` says once', async () => {
  const document = documentOf(shop([...pair(path('2'), path('3')), category('tea', path('4'))]));
  expect(await findings(await loadGraph(document), 'uncompared-codes')).toHaveLength(1);
  const lines = [
    '1 - Drinks',
    '2 - Drinks > Alcohol',
    '3 - Drinks > Alcohol > Beer',
    '4 - Drinks > Tea',
    '5 - Drinks > Alcohol > Wine',
    '6 - Toys',
  ];
  const graph = await loadGraph(document, { taxonomy: join(folder({ 'google.txt': lines.join('\n') }), 'google.txt') });
  expect(await findings(graph, 'uncompared-codes')).toEqual([]);
  expect(terms(await graph.resolve({ category: 'Drinks > Alcohol > Beer' }))).toEqual(['no alcohol', 'no beer']);
  expect(terms(await expectAgreement(graph, { brand: 'shop', category: '5' }))).toEqual(['no alcohol']);
  expect(await graph.resolve({ category: '6', strict: true })).toMatchObject({ broaderCategories: [], warnings: [] });
  await expect(graph.resolve({ category: 'Drniks > Wine' })).rejects.toMatchObject({ code: 'unknown-name' });
});

test('a path that no category has gets those above it, and an unknown word is an error', async () => {
  const graph = await graphOf(shop(DRINKS));
  const wine = await graph.resolve({ category: 'Drinks > Alcohol > Wine', strict: true });
  expect([terms(wine), terms(wine, 'approved'), wine.warnings]).toEqual([['no alcohol'], [], []]);
  expect(terms(await graph.resolve({ category: 'Toys > Kites', strict: true }))).toEqual([]);
  for (const value of ['bere', '414', '50202201'])
    await expect(graph.resolve({ category: value })).rejects.toMatchObject({ code: 'unknown-name' });
});

test('a broad category and a wrong check digit leave categories unsettled', async () => {
  const graph = await graphOf(shop(DRINKS));
  for (const [request, open] of [
    [{ category: 'alcohol' }, ['beer']],
    [{ category: 'Drinks' }, ['alcohol', 'beer', 'tea']],
    [{ gtin: '2001234500013' }, ['alcohol', 'beer', 'tea']],
  ]) {
    const config = await graph.resolve(request);
    expect(names(config.unsettled)).toEqual(open);
    expect(config.warnings[0]).toContain('may apply, with restrictions that are not in this answer');
    await expect(graph.resolve({ ...request, strict: true })).rejects.toMatchObject({ code: 'unsettled-request' });
  }
  for (const request of [{}, { category: 'alcohol', gtin: BEER }, { category: 'alcohol', allCategories: true }])
    expect((await graph.resolve({ ...request, strict: true })).warnings).toEqual([]);
});

test('limits to a category hold within it, and the narrower context gives the voice', async () => {
  const only = (name) => ({ appliesTo: JSON.stringify({ categories: [name] }) });
  const graph = await graphOf(
    shop(DRINKS, { hasPolicy: to('age', 'foam'), hasContext: to('bar', 'pub') }),
    node('age', 'Policy', only('alcohol')),
    node('foam', 'Policy', only('beer')),
    node('bar', 'Context', { ...only('alcohol'), hasPolicy: to('licence') }),
    node('pub', 'Context', only('beer')),
    node('licence', 'Policy'),
  );
  const policies = async (request) => names((await graph.resolve(request)).policies).sort();
  expect(await policies({ gtin: BEER })).toEqual(['age', 'foam', 'licence']);
  expect(short((await graph.resolve({ gtin: BEER })).context.id)).toBe('pub');
  expect(await policies({ category: 'alcohol' })).toEqual(['age', 'foam', 'licence']);
  expect(await policies({ category: 'Drinks > Alcohol > Wine' })).toEqual(['age', 'licence']);
  expect(await policies({ category: 'tea' })).toEqual([]);
  expect(await policies({ allCategories: true })).toEqual(['age', 'foam', 'licence']);
});

test('`allCategories` takes every restriction, and without it `check` says what it left out', async () => {
  const document = documentOf(shop(DRINKS), node('recall', 'Policy', { appliesToGTIN: BEER }));
  const config = await expectAgreement(await loadGraph(document), { brand: 'shop', allCategories: true });
  expect([terms(config), terms(config, 'approved')]).toEqual([['no alcohol', 'no beer', 'no tea'], []]);
  expect(names(config.policies)).toEqual(['recall']);
  const check = ['check', folder({ 'shop.jsonld': JSON.stringify(document) }), '--text', 'no beer'];
  expect(await cli(...check)).toMatchObject({ status: 0, stdout: expect.stringContaining('3 categories left out') });
  expect((await cli(...check, '--all-categories')).status).toBe(1);
});

test('`category-hierarchy` gives the nearest parent', async () => {
  const graph = await graphOf(shop([category('drinks', path('Drinks')), ...DRINKS]));
  const found = (await rows(graph, 'category-hierarchy')).map((row) => [
    short(row.category),
    row.parent && short(row.parent),
  ]);
  expect(found.filter(([, parent]) => parent)).toEqual([
    ['alcohol', 'drinks'],
    ['beer', 'alcohol'],
    ['tea', 'drinks'],
  ]);
});

test('`diff` and `test` see a category that moves out from under a ban', async () => {
  const tests = '- { name: Alcohol, for: { brand: shop, category: beer }, expect: { prohibits: [no alcohol] } }\n';
  const [before, after] = ['Drinks > Beer', 'Food > Beer'].map((value) =>
    folder({
      'shop.jsonld': JSON.stringify(documentOf(shop(pair(path('Drinks'), path(value))))),
      'shop.test.yaml': tests,
    }),
  );
  const { changes } = JSON.parse((await cli('diff', before, after, '--format', 'json')).stdout);
  expect(changes).toContainEqual(
    expect.objectContaining({ kind: 'term-lost', subject: 'no alcohol', where: 'category beer' }),
  );
  const results = [await cli('test', before), await cli('test', after)];
  expect(
    results.map(({ status }) => status),
    results[0].stderr,
  ).toEqual([0, 1]);
});
