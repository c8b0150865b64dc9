import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { portfolio } from '../../bench/portfolio.js';
import { cli, documentOf, folder, node } from '../support/helpers.js';
import { HOSTILE_FILES, hostile } from '../support/hostile.js';
import { PAGES, countOf, downloaded, goTo, overflowOf, serving, textIn, textsIn, useBrowser } from './dashboard.js';

const visit = useBrowser();

test('markup in the graph, in queries and in the address stays text on every page', async () => {
  const signals = { metrics: { [hostile('metric')]: 2 } };
  const root = folder({ ...HOSTILE_FILES, 'signals.json': signals });
  const [graph, queries, state] = ['graph', 'queries', 'state'].map((name) => join(root, name));
  await cli('automate', graph, '--state', state, '--signals', join(root, 'signals.json'));
  const { url } = await serving([graph, '--queries', queries, '--state', state]);
  const page = await visit(url, { width: 360 });
  async function expectAsText(route, fields, ...shown) {
    await goTo(page, `${route}?${new URLSearchParams(fields)}`);
    for (const what of shown) await textIn(page, 'main').toContain(hostile(what));
    expect(await page.locator('[data-injected]').count(), route).toBe(0);
    expect(await overflowOf(page), route).toBe(0);
  }

  await expectAsText('overview', {}, 'brand', 'context', 'policy', 'tag', 'campaign', 'query', 'title', 'summary');
  await textIn(page, '#own .bars').toContain(hostile('tag'));
  expect((await downloaded(page, page.locator('#own section:has(table) [data-download]'))).text).toContain('onerror');
  await expectAsText('findings', { search: '"' }, 'file', 'term', 'level');
  await expectAsText('policies', { riskTag: hostile('tag') }, 'policy', 'file');
  await expectAsText('coverage', {}, 'brand', 'tag', 'policy');
  await expectAsText('node', { id: 'care' }, 'policy', 'rail', 'tag', 'file', 'brand');
  await expectAsText('node', { id: 'acme' }, 'brand', 'context', 'voice', 'campaign', 'category', 'rule');
  await expectAsText('automation', {}, 'rule', 'metric', 'recipient');
  await expectAsText('sparql', { query: hostile('query') }, 'title', 'voice');
  await expectAsText('explorer', { channel: hostile('channel') }, 'context', 'rail', 'term', 'approved', 'category');

  const text = `\nA risk free trial: ${hostile('term')} </pre><b data-injected>`;
  await page.getByLabel('Text', { exact: true }).fill(text);
  await page.getByRole('button', { name: 'Check the text' }).click();
  await countOf(page, '#checked tbody tr').toBe(3);
  await textsIn(page, '#checked mark').toEqual(['risk free trial', expect.stringContaining('<img')]);
  expect(await page.locator('.marked').textContent()).toBe(text);
  expect(await page.locator('[data-injected]').count()).toBe(0);
});

test('the HTML report opens from a file, loads nothing, and fits a phone and a sheet of paper', async () => {
  const root = folder(HOSTILE_FILES);
  const file = join(root, 'report.html');
  await cli(
    'report',
    'data',
    join(root, 'graph'),
    '--queries',
    join(root, 'queries'),
    '--format',
    'html',
    '--output',
    file,
  );
  const page = await visit(pathToFileURL(file).href, { width: 360 });
  await textIn(page, '#risks').toContain(hostile('brand'));
  expect(await page.locator('[data-injected], script').count()).toBe(0);
  expect(await overflowOf(page)).toBe(0);
  await page.setViewportSize({ width: 688, height: 800 });
  await page.emulateMedia({ media: 'print' });
  expect(await overflowOf(page)).toBe(0);
});

test('asks for the token, keeps it for the tab, and never puts it in a URL', async () => {
  const token = 'correct-horse';
  const { url } = await serving(['data'], { BRANDGRAPH_TOKEN: token });
  const page = await visit(`${url}/#/findings`, { refusals: [401] });
  async function enter(given) {
    await page.locator('#token:focus').waitFor();
    await page.keyboard.type(given);
    await page.keyboard.press('Enter');
  }
  await enter('wrong');
  await textIn(page, '#refused').toBe('The server refused that token.');
  await enter(token);
  await textIn(page, '#findings h2').toBe('3 findings');

  await page.reload();
  for (const route of PAGES) {
    await goTo(page, route);
    expect(await page.locator('main [role=alert]').count(), route).toBe(0);
  }
  await goTo(page, 'automation');
  expect((await downloaded(page, page.getByRole('button', { name: 'CSV of automation-rules' }))).text).toMatch(
    /^\uFEFFrule,/,
  );
  expect([page.url(), ...page.asked].filter((asked) => asked.includes(token))).toEqual([]);
  expect(await page.evaluate(() => [Object.values(sessionStorage), Object.values(localStorage)])).toEqual([
    [token],
    [],
  ]);

  await page.getByRole('button', { name: 'Forget the token' }).click();
  await page.locator('#token:focus').waitFor();
});

test('shows why the server is degraded or gone, and follows a new revision', async () => {
  const brands = (...names) =>
    JSON.stringify(documentOf(names.map((name) => node(name, 'Brand', { 'schema:name': name }))));
  const name = `${hostile('file')}.jsonld`;
  const root = folder({ [name]: brands('acme') });
  const server = await serving([root, '--watch']);
  const page = await visit(server.url, { refusals: ['ERR_CONNECTION'] });
  const editor = await visit(`${server.url}/#/sparql?query=brand-architecture`, { refusals: ['ERR_CONNECTION'] });
  await textIn(page, '#portfolio').toMatch(/Brands\s+1/);
  await editor.locator('.CodeMirror').click();
  await editor.keyboard.insertText('# a draft');

  writeFileSync(join(root, name), brands('acme').slice(0, -9));
  await textIn(page, '#banner').toContain(hostile('file'));
  await textIn(page, '#portfolio').toMatch(/Brands\s+1/);

  writeFileSync(join(root, name), brands('acme', 'apex'));
  await textIn(page, '#portfolio').toMatch(/Brands\s+2/);
  await textIn(page, '#banner').toBe('');
  await textIn(editor, '#results').toContain('apex');
  await textIn(editor, '#editor').toContain('# a draft');

  await server.stop();
  await textIn(page, '#banner').toContain('No answer from the server');
});

test('stays usable with 100 brands, thousands of findings and more panels than the queue holds', async () => {
  const unused = Array.from({ length: 3000 }, (_, index) => node(`spare-${index}`, 'VisualIdentity'));
  const panels = Array.from({ length: 40 }, (_, index) => [
    `queries/own-${index}.rq`,
    `#+ panel: table\nSELECT (${index} AS ?n) {}`,
  ]);
  const root = folder({
    'graph/brands.jsonld': portfolio(100),
    'graph/unused.jsonld': documentOf(unused),
    ...Object.fromEntries(panels),
  });
  const { url } = await serving([join(root, 'graph'), '--queries', join(root, 'queries')]);
  const page = await visit(url);
  await textIn(page, '#risks .rest').toContain('Showing 12 of 100 brands.');
  await countOf(page, '#own table').toBe(40);
  await page.locator('#risks [data-more]').press('Enter');
  await countOf(page, '#risks tbody tr').toBe(100);
  await countOf(page, '#risks tbody tr:nth-child(13) :focus').toBe(1);

  await goTo(page, 'findings?code=unused-node');
  await textIn(page, '#findings .rest').toContain('Showing 50 of 3,000 findings.');
  await page.getByRole('button', { name: 'Show 500 more' }).click();
  await countOf(page, '.findings li').toBe(550);
  await page.getByLabel('Search').fill('spare-2999');
  await countOf(page, '.findings li').toBe(1);
}, 300_000);
