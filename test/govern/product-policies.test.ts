import { expect, test } from 'vitest';
import { loadGraph } from '../../src/index.js';
import { cli, graphOf, node, rows, short, to } from '../support/helpers.js';

const SLIP = 'https://fernhollow.example/policy/bath-oil-slip-warning';

test('the slip warning of the sample belongs to Mossling alone, and any request for the product gets it', async () => {
  const graph = await loadGraph('data');
  const { brands } = JSON.parse((await cli('report', 'data', '--format', 'json')).stdout);
  const { cells } = await graph.coverage({ riskTag: 'product-safety' });
  expect(brands.length).toBeGreaterThan(1);
  for (const { id: brand, name, productPolicies } of brands) {
    const credited = [
      (await rows(graph, 'policies', { brand })).some(({ policy }) => policy === SLIP),
      cells.some((cell) => cell.brand === brand && cell.policies.includes(SLIP)),
      productPolicies.some(({ id }) => id === SLIP),
    ];
    expect(credited, name).toEqual(Array(3).fill(short(brand) === 'mossling'));
    const { policies } = await graph.resolve({ brand, gtin: '2003456700027' });
    expect(policies.map(({ id }) => id)).toContain(SLIP);
  }
});

test('a policy that names a product is counted once for each brand that holds it, by GTIN or by node', async () => {
  const graph = await graphOf(
    ['a', 'b', 'c'].map((name) => node(name, 'Brand', { hasProductCategory: to(`of-${name}`) })),
    node('of-a', 'BrandedCategory', { appliesToGTIN: '2003456700027', appliesToProduct: to('soap') }),
    node('of-b', 'BrandedCategory', { appliesToProduct: to('soap') }),
    node('of-c', 'BrandedCategory'),
    node('soap', 'gs1:Product'),
    node('slip', 'Policy', { riskTag: 'slip', appliesToGTIN: '2003456700027', appliesToProduct: to('soap') }),
  );
  const counted = (await rows(graph, 'risk-by-brand')).map(({ brand, policies }) => [short(brand), policies]);
  expect(counted).toEqual([
    ['a', 1],
    ['b', 1],
  ]);
  expect(await rows(graph, 'risk-tags', { brand: 'c' })).toEqual([]);
  expect((await graph.coverage()).cells.map(({ brand }) => short(brand))).toEqual(['a', 'b']);
});
