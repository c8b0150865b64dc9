import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { push } from '../../src/index.js';
import { Client } from '../../src/sparql/store/remote/client.js';
import { Journal } from '../../src/sparql/store/remote/layout.js';
import { repository } from '../support/git.js';
import { documentOf, node, to } from '../support/helpers.js';
import { hostile } from '../support/hostile.js';
import { sparqlServer } from '../support/sparql-server.js';
import { countOf, overflowOf, serving, textIn, textsIn, useBrowser } from './dashboard.js';

const visit = useBrowser();

const edition = (regions, policies) =>
  JSON.stringify(
    documentOf(
      node('ashby', 'Brand', { 'schema:name': 'Ashby', hasContext: to('isles'), hasPolicy: to(policies) }),
      node('isles', 'Context', {
        'schema:name': 'Isles',
        domainContext: JSON.stringify({ region: regions }),
        hasPolicy: to('privacy'),
      }),
      node('privacy', 'Policy', { 'schema:name': 'Privacy', enforcementLevel: 'mandatory' }),
      node(policies, 'Policy', { 'schema:name': hostile(policies), enforcementLevel: 'mandatory' }),
    ),
    null,
    2,
  );

test('an edit shows with its verdict, the looser first, and its witness opens in the explorer', async () => {
  const root = repository({ 'a.jsonld': edition(['GB', 'IE'], 'old') });
  const { url } = await serving([root, '--watch']);
  const page = await visit(`${url}/#/changes`, { width: 360 });
  await textIn(page, '#changes').toMatch(/no earlier revision[^]*once a file is edited/);

  writeFileSync(join(root, 'a.jsonld'), edition(['GB'], 'new'));
  await textIn(page, '#verdict .badge').toBe('Mixed');
  expect((await page.locator('#changes h2').allInnerTexts()).slice(1, 3)).toEqual([
    '2 looser changes',
    '1 stricter change',
  ]);
  await textIn(page, '#looser').toContain(`${hostile('old')} (removed)`);
  await countOf(page, '[data-injected]').toBe(0);
  expect(await overflowOf(page)).toBe(0);

  const entry = page.locator('#looser li', { hasText: 'Privacy' });
  expect(await entry.innerText()).toMatch(/a\.jsonld:\d+[^]*Ashby: region IE/);
  // The entry leads to the context, since that is what was edited.
  await entry.getByRole('link', { name: 'Isles' }).click();
  await textIn(page, 'main').toContain('https://test.example/isles');
  await page.goBack();
  await entry.getByRole('link', { name: 'Try a request' }).click();
  await page.locator('#resolution .panel').first().waitFor();
  expect(await page.getByLabel('Region').inputValue()).toBe('IE');
  await textIn(page, '#resolution').toContain(hostile('new'));
});

test('the base is compared, and the choice is in the address', async () => {
  const root = repository({ 'a.jsonld': edition(['GB'], 'old') });
  writeFileSync(join(root, 'a.jsonld'), edition(['GB', 'IE'], 'old'));
  const page = await visit(`${(await serving([root, '--base', 'main'])).url}/#/changes`);
  await textIn(page, '#verdict').toMatch(/Stricter[^]*From the base main/);
  await page.getByLabel('From').selectOption({ index: 2 });
  await textsIn(page, '#changes .badge').toEqual(['Same']);
  expect(page.url()).toMatch(/#\/changes\?from=\w{16}$/);
});

test('a comparison past the budget has no verdict', async () => {
  const root = repository({ 'a.jsonld': edition(['GB', 'IE'], 'old') });
  writeFileSync(join(root, 'a.jsonld'), edition(['GB'], 'old'));
  const { url } = await serving([root, '--base', 'main', '--budget', '1']);
  const page = await visit(`${url}/#/changes`, { refusals: [413] });
  await textIn(page, '#changes').toMatch(/^No verdict[^]*may have been lost[^]*ashby/);
});

test.each([
  ['the store has dropped', 100_001, 404, 'the store no longer has'],
  ['is too large', 5_000_001, 413, 'too many to compare'],
])('a revision that %s has no verdict, and the page says what to do', async (_, triples, status, cause) => {
  const server = await sparqlServer();
  const { store } = server;
  const client = new Client(server);
  const journal = new Journal(client);
  await push(JSON.parse(edition(['GB', 'IE'], 'old')), { store });
  // A reader takes a large revision's size from the journal, so a small one can stand in for it.
  const { graphs, revision, samples } = await journal.latest('revision');
  await journal.append('revision', graphs, { revision, samples, triples });
  const { url, get } = await serving(['--store', store]);

  await push(JSON.parse(edition(['GB'], 'old')), { store });
  await expect.poll(async () => (await get('/revisions')).revisions, { timeout: 30_000 }).toHaveLength(2);
  await client.drop(graphs[0]);
  const page = await visit(`${url}/#/changes`, { width: 360, refusals: [status] });
  await textIn(page, '#changes').toMatch(new RegExp(`^No verdict[^]*${cause}[^]*brandgraph diff`));
  expect(await overflowOf(page)).toBe(0);
});
