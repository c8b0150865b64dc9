import { expect, test } from 'vitest';
import { diffGraphs, loadGraph } from '../../../src/index.js';
import { documentOf, iri, node, to } from '../../support/helpers.js';

const AT = '2030-01-01';
const [GTIN, OTHER_GTIN] = ['2001234500012', '2001234500029'];
const product = (name, gtin) => ({ '@id': iri(name), '@type': 'gs1:Product', ...(gtin && { 'gs1:gtin': gtin }) });
const brand = (properties) => node('acme', 'Brand', properties);
const category = (name, properties) =>
  node(name, 'BrandedCategory', { categoryProhibitedTerms: 'cure', ...properties });
const context = (name, properties) => node(name, 'Context', properties);
const policy = (properties) => node('law', 'Policy', { enforcementLevel: 'mandatory', ...properties });
const load = (nodes) => loadGraph(documentOf(nodes));

const inForce = ({ policies, vocabulary }) => [
  ...policies.map(({ id }) => id),
  ...vocabulary.prohibited.map(({ term }) => term),
];

/** Each is the nodes for a value, the value before and after, and what some request loses. */
const LOSSES = {
  'a policy is limited to one product, and no product has a GTIN': [
    (limit) => [brand({ hasPolicy: to('law') }), policy(limit), product('green'), product('black')],
    [{}, { appliesToProduct: to('green') }],
    iri('law'),
  ],
  'a product that nothing links to gets another GTIN': [
    (gtin) => [
      brand({ hasProductCategory: to('tea') }),
      category('tea', { appliesToGTIN: GTIN }),
      product('green', gtin),
    ],
    [GTIN, OTHER_GTIN],
    'cure',
  ],
  'a GTIN leaves an unattached policy that also names a product': [
    (limit) => [brand({}), policy({ appliesToProduct: to('green'), ...limit }), product('green')],
    [{ appliesToGTIN: GTIN }, {}],
    iri('law'),
  ],
  ...Object.fromEntries(
    [
      ['IE', 'GB'],
      [
        ['IE', 'FR'],
        ['IE', 'FR', 'GB'],
      ],
    ].map((regions) => [
      `a context's region goes from ${regions.join(' to ')}`,
      [
        (region) => [
          brand({ hasContext: to('eu', 'shop') }),
          context('eu', { domainContext: { region: 'EU' }, prohibitedTerms: 'cure' }),
          context('shop', { domainContext: { region } }),
        ],
        regions,
        'cure',
      ],
    ]),
  ),
  'a context lends another category': [
    (name) => [
      brand({ hasContext: to('shop'), hasProductCategory: to('tea', 'jam') }),
      context('shop', { appliesTo: { categories: [name] } }),
      category('tea'),
      category('jam', { categoryProhibitedTerms: 'sweet' }),
    ],
    ['tea', 'jam'],
    'cure',
  ],
};

test.each(Object.entries(LOSSES))(
  'it is looser when %s, and the witness shows it',
  async (_, [nodes, values, lost]) => {
    const graphs = [await load(nodes(values[0])), await load(nodes(values[1]))];
    const { changes } = await diffGraphs(...graphs, { at: AT });
    const change = changes.find(({ subject, direction }) => subject === lost && direction === 'looser');
    expect(change, JSON.stringify(changes)).toBeDefined();
    expect(inForce(await graphs[0].resolve(change.request))).toContain(lost);
    expect(inForce(await graphs[1].resolve(change.request))).not.toContain(lost);
  },
);

test.each([
  [{ unspscCode: '50202200' }, {}],
  [{ gpcCategoryCode: '10000159' }, { gpcCategoryCode: '10000195' }],
  [{ categoryDepartment: 'Cellar' }, { categoryDepartment: 'Celar' }],
  [{ googleProductCategoryId: 'Wine' }, {}],
])('a request that a category no longer answers is looser: %j to %j', async (...properties) => {
  const graphs = [];
  for (const own of properties)
    graphs.push(await load([brand({ hasProductCategory: to('wine') }), category('wine', own)]));
  const { changes, verdict } = await diffGraphs(...graphs, { at: AT });
  const { request } = changes.find(({ kind }) => kind === 'now-refused');
  expect(verdict).toBe('looser');
  expect(inForce(await graphs[0].resolve(request))).toContain('cure');
  await expect(graphs[1].resolve(request)).rejects.toMatchObject({ code: 'unknown-name' });
});

test('a test with `for` covers products without a GTIN, and a request that leaves its region to a context', async () => {
  const graph = await load([
    brand({ hasPolicy: to('law'), hasContext: to('de', 'fr', 'both') }),
    policy({ appliesToProduct: to('green') }),
    product('green'),
    product('black'),
    ...['de', 'fr'].map((region) => context(region, { domainContext: { region }, prohibitedTerms: 'cure' })),
    context('both', { domainContext: { region: ['DE', 'FR'] } }),
  ]);
  const content = JSON.stringify([
    { name: 'products', for: {}, expect: { mandatory: ['law'] } },
    { name: 'left out', for: { context: 'both' }, expect: { prohibits: ['cure'] } },
    { name: 'stated', for: { context: 'both', region: 'DE' }, expect: { prohibits: ['cure'] } },
  ]);
  const { results } = await graph.test({ name: 'a.test.yaml', content }, { at: AT });
  expect(results.map(({ passed }) => passed)).toEqual([false, false, true]);
  expect(inForce(await graph.resolve(results[0].counterexample))).not.toContain(iri('law'));
  expect(inForce(await graph.resolve(results[1].counterexample))).not.toContain('cure');
});

test('the budget counts the work of finding the categories, which no rule need reach', async () => {
  const names = Array.from({ length: 50 }, (_, index) => `kind-${index}`);
  const graph = await load([brand({ hasProductCategory: to(...names) }), ...names.map((name) => category(name))]);
  await expect(graph.coverage({ budget: 2000 })).rejects.toMatchObject({ code: 'too-complex' });
});

test('a category with a new id loses only the requests by its old one', async () => {
  const graphs = [];
  for (const id of ['teas', 'tea'])
    graphs.push(
      await load([brand({ hasProductCategory: to(id) }), category(id, { productCategoryName: 'Hot drinks' })]),
    );
  const { changes } = await diffGraphs(...graphs, { at: AT });
  const counted = changes.filter(({ direction }) => direction !== 'neutral');
  expect(counted.map(({ kind, request }) => [kind, request.category])).toEqual([['now-refused', 'teas']]);
});
