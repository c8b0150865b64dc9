import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { documentOf, folder, node } from '../support/helpers.js';
import { WITH_HOLES } from '../support/holes.js';
import { countOf, downloaded, goTo, serving, textIn, textsIn, useBrowser } from './dashboard.js';

const visit = useBrowser();
const linkTo = (page, name) => page.getByRole('link', { name, exact: true });

test('coverage names its holes, and a cell opens the explorer on its request', async () => {
  const { url } = await serving([folder({ 'a.jsonld': WITH_HOLES }), '--store', 'oxigraph']);
  const page = await visit(`${url}/#/coverage`);
  await textsIn(page, '#coverage h2').toEqual(['privacy', 'claims']);
  await textIn(page, '#tag-0 .badge').toBe('8 of 9 cells with a hole');
  await textsIn(page, '#tag-0 tr:has(th:text-is("IE")) td').toEqual(['✕ Hole', 'Mandatory', '✕ Hole']);
  await textIn(page, '#tag-0 tr:has(th:text-is("FR"))').toMatch(/◐ Partial hole\s+advisory for some/);
  await textIn(page, '#tag-1 summary').toBe('Conditional everywhere');

  await linkTo(page, 'IE, social: Hole').click();
  await textIn(page, '#context h2').toBe('Context: Irish social');
  await textsIn(page, '#in-force td b').toEqual(['Honest']);
  await page.goBack();
  await linkTo(page, 'IE, web: Mandatory').click();
  await textsIn(page, '#in-force td b').toEqual(['Consent', 'Honest']);
  await page.goBack();

  await textsIn(page, '#coverage h2').toHaveLength(2);
  await page.getByLabel('Risk tag', { exact: true }).selectOption('claims');
  await textsIn(page, '#coverage h2').toEqual(['claims']);
  const { text } = await downloaded(page, page.locator('#coverage [data-download]'));
  expect(text.trim().split('\n')).toHaveLength(10);

  await goTo(page, `explorer?${new URLSearchParams({ region: 'FR', facets: 'tier=gold' })}`);
  await textsIn(page, '#in-force td b').toEqual(['Honest', 'Discreet']);
});

test("a name leads to its node's page, whose picture leads on", async () => {
  const { url } = await serving(['data', '--store', 'oxigraph']);
  const page = await visit(`${url}/#/explorer?brand=quillberry&region=US&channel=chatbot`);
  await linkTo(page, 'Quillberry chat, United States').first().click();
  await textIn(page, 'h1:visible').toBe('Quillberry chat, United States');
  await textIn(page, '#identity').toMatch(/Context\s+data\/quillberry.jsonld:\d+/);
  await textIn(page, '#values').toMatch(/brando:audiencePersona\s+Label reader\s+Frequent flyer/);
  await textIn(page, '#linked-from').toMatch(/Quillberry\s+Brand\s+brando:hasContext/);

  await countOf(page, '.box').toBe(7);
  const frame = await page.locator('#neighbourhood .scroll').boundingBox();
  const boxes = await Promise.all((await page.locator('.box').all()).map((box) => box.boundingBox()));
  const overlap = (a, b) => Math.abs(a.x - b.x) < a.width && Math.abs(a.y - b.y) < a.height;
  for (const box of boxes) {
    expect(boxes.filter((other) => overlap(box, other))).toHaveLength(1);
    expect(box.x >= frame.x && box.x + box.width <= frame.x + frame.width).toBe(true);
  }
  await page.locator('.box', { hasText: 'US supplement claims' }).click();
  await textIn(page, 'h1:visible').toBe('US supplement claims');

  await goTo(page, 'findings');
  await linkTo(page, 'jubilee-look').click();
  await textIn(page, '#node-findings').toContain('unused-node');
  await textIn(page, '#linked-from').toContain('Nothing links to this node.');

  await goTo(page, 'coverage?brand=quillberry');
  await textIn(page, '#coverage .notice').toBe('The brand has no policy for minors.');
});

test("a node's page says so when a new revision drops the node", async () => {
  const root = folder({ 'a.jsonld': WITH_HOLES });
  const { url } = await serving([root, '--watch', '--store', 'oxigraph']);
  const page = await visit(`${url}/#/node?id=consent`, { refusals: [404] });
  await textIn(page, '#values').toContain('Ask first.');
  writeFileSync(join(root, 'a.jsonld'), JSON.stringify(documentOf(node('acme', 'Brand', { 'schema:name': 'Acme' }))));
  await textIn(page, 'main [role=alert]').toMatch(/no file describes a node called .?consent/i);
  await countOf(page, '#values:visible').toBe(0);
});
