import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { cli, folder } from '../support/helpers.js';
import { startServer } from '../support/serving.js';
import { PAGES, countOf, downloaded, goTo, overflowOf, serving, textIn, textsIn, useBrowser } from './dashboard.js';

const visit = useBrowser();
let server;
beforeAll(async () => {
  server = await startServer(['data']);
});
afterAll(() => server?.stop());

const open = (route = '', options = {}) => visit(`${server.url}/#/${route}`, options);
const field = (page, label) => page.getByLabel(label, { exact: true });
const button = (page, name) => page.getByRole('button', { name, exact: true });

describe('the overview', () => {
  test('shows the figures of the saved queries, without loading the editor or the picture', async () => {
    const page = await open();
    await textIn(page, '#conformance').toContain('Passed');
    await textIn(page, '#portfolio').toMatch(/Brands\s+5/);
    await textIn(page, '#levels').toMatch(/Mandatory\s+13/);
    await textIn(page, '#gaps').toContain('Fernhollow Labs, everywhere');
    await textIn(page, '#timeline').toContain('1 Jan 2025 – 31 Dec 2099');
    expect(page.asked.filter((url) => /editor|picture/.test(url))).toEqual([]);
  });

  test('drills down to as many policies as the cell says, and comes back', async () => {
    const page = await open();
    await page.getByRole('link', { name: 'Quillberry, product-safety: 3 policies' }).click();
    await countOf(page, '#policies tbody tr').toBe(3);
    await textsIn(page, '#filters option:checked').toEqual(['Quillberry', 'product-safety', 'All levels']);
    expect((await downloaded(page, button(page, 'CSV of policies'))).text.trim().split('\n')).toHaveLength(4);
    await field(page, 'Level').selectOption('advisory');
    await textsIn(page, '#policies b').toEqual(['Dosage reminders']);
    await page.goBack();
    await textIn(page, 'h1:visible').toBe('Overview');
  });

  test("has each panel's CSV and SPARQL a click away", async () => {
    const page = await open();
    expect(await downloaded(page, button(page, 'CSV of enforcement-levels'))).toEqual({
      name: 'enforcement-levels.csv',
      text: '\ufeffenforcedAs,policies\r\nmandatory,13\r\nconditional,2\r\nadvisory,3\r\n',
    });
    await page.getByRole('link', { name: 'SPARQL of enforcement-levels' }).click();
    await textIn(page, '#editor').toContain('GROUP BY ?enforcedAs');
    await textIn(page, '#results').toContain('3 rows');
  });

  test('keeps the other panels when one fails, and tries again', async () => {
    const page = await open('findings', { refusals: [503] });
    const json = { code: 'overloaded', detail: 'too many queries' };
    await page.route('**/queries/risk-by-brand*', (route) => route.fulfill({ status: 503, json }), { times: 1 });
    await goTo(page, 'overview');
    await textIn(page, '#risks').toContain('too many queries');
    await textIn(page, '#levels').toContain('Mandatory');
    await button(page, 'Try again').click();
    await textIn(page, '#risks').toContain('Quillberry');
  });
});

test('findings have their place and source, and filters that the address keeps', async () => {
  const page = await open('findings');
  await textsIn(page, '.findings .badge').toEqual(['warning', 'info', 'info']);
  await textIn(page, '.findings li:first-child').toMatch(/data\/quillberry.jsonld:\d+:\d+/);
  await textIn(page, '.findings li:first-child mark').toBe('"restorative"');
  await field(page, 'Severity').selectOption('info');
  await textIn(page, '#findings').toMatch(/^2 of 3 findings[^]*jubilee-look/);
  await page.reload();
  await textIn(page, '#findings h2').toBe('2 of 3 findings');
  await field(page, 'Search').fill('restorative');
  await textIn(page, '#findings h2').toBe('0 of 3 findings');
});

describe('the explorer', () => {
  test('explains a request, and marks a text', async () => {
    const page = await open('explorer');
    await field(page, 'Brand').selectOption({ label: 'Quillberry' });
    await field(page, 'Channel').fill('chatbot');
    await field(page, 'Region').fill('UK');
    await field(page, 'GTIN').fill('2001234500012');
    await field(page, 'Date, if not today').fill('2027-01-15');
    await button(page, 'Resolve').click();
    await textIn(page, '#context').toMatch(
      /^Context: Quillberry chat, United Kingdom[^]*best match[^]*region is not us/,
    );
    await textIn(page, '#in-force').toMatch(/Substantiated claims[^]*Fernhollow Group/);
    await textIn(page, '#prohibited').toMatch(/cures insomnia\s+Sleep supplements/);
    await textIn(page, '#approved').toContain('restorative is approved by Quillberry voice');
    const prompt = await (await fetch(`${server.url}/prompt?${page.url().split('?')[1]}`)).text();
    expect(await page.locator('.prompt').textContent()).toBe(prompt);

    await field(page, 'Text').fill('🌙 A miracle that\nCURES-insomnia.');
    await button(page, 'Check the text').click();
    await textsIn(page, '#checked mark').toEqual(['miracle', 'CURES-insomnia']);
    await field(page, 'GTIN').fill('');
    await button(page, 'Resolve').click();
    await textsIn(page, '#checked mark').toEqual(['miracle']);
    expect(page.url()).not.toContain('miracle');
  });

  test('answers the request as it was sent, whatever is typed while the brand is read', async () => {
    const page = await open('explorer?brand=mossling');
    await textIn(page, '#context h2').toContain('Context');
    let release;
    const typed = new Promise((resolve) => (release = resolve));
    await page.route('**/queries/contexts?*', (route) => typed.then(() => route.continue()));
    await field(page, 'Brand').selectOption({ label: 'Quillberry' });
    await field(page, 'Channel').fill('chatbot');
    const asked = page.waitForRequest(/brand-config.*quillberry/);
    release();
    expect((await asked).url()).not.toContain('chatbot');
  });

  test('shows which contexts apply, and which are unsettled', async () => {
    const page = await open('explorer?brand=quillberry&region=US&language=en');
    await textIn(page, '#context tbody tr:has-text("Quillberry in the United States")').toMatch(/not chosen\s+applies/);
    await textIn(page, '#context tbody tr:has-text("Quillberry chat, United States")').toMatch(
      /unsettled\s+by channel/,
    );
    await textIn(page, '#context tbody tr:has-text("European Union")').toMatch(/excluded/);
  });

  test('offers the contexts that tie', async () => {
    const page = await open('explorer?brand=quillberry&channel=chatbot', { refusals: [409] });
    await countOf(page, '#tie tbody tr').toBe(2);
    await textIn(page, '#tie').toMatch(/region: gb[^]*region: us/);
    await button(page, 'Use Quillberry chat, United States').click();
    await textIn(page, '#context h2').toBe('Context: Quillberry chat, United States');
  });

  test.each([
    ['brand=nobody', 'nobody'],
    ['brand=quillberry&gtin=12', 'GTIN'],
    ['brand=quillberry&facets=tier', 'key=value'],
  ])('says what is wrong with %s', async (fields, cause) => {
    const page = await open(`explorer?${fields}`, { refusals: [400, 404] });
    await textIn(page, '#resolution [role=alert]').toContain(cause);
  });
});

describe('the SPARQL editor', () => {
  async function write(page, text) {
    await page.locator('.CodeMirror').click();
    await page.keyboard.press('Control+a');
    await page.keyboard.insertText(text);
  }

  test('runs a saved query with its parameters', async () => {
    const page = await open('sparql');
    await field(page, 'Saved query').selectOption('effective-vocabulary');
    await textIn(page, '#results').toContain('Fill in the parameters');
    await field(page, 'brand (required)').fill('quillberry');
    await field(page, 'gtin').fill('2001234500012');
    await button(page, 'Run').click();
    await textIn(page, '#results').toContain('cures insomnia');
    expect((await downloaded(page, button(page, 'Download CSV'))).text).toContain('cures insomnia,prohibited');
    await page.reload();
    await textIn(page, '#results').toContain('cures insomnia');
  });

  test('shows the warnings of a result, and links the nodes in it', async () => {
    const page = await open('sparql?query=effective-policies&_brand=quillberry&_channel=print&_region=K%C3%B6ln');
    await textIn(page, '#results .notice').toContain('köln is no known place');
    await page.locator('#results td a').first().click();
    await page.locator('.picture').waitFor();
  });

  test('switches to the data as it was stated', async () => {
    const page = await open('sparql');
    await write(page, 'SELECT ?label { ?node bg:label ?label }');
    await button(page, 'Run').click();
    await textIn(page, '#results').toContain('Quillberry');
    await field(page, 'Data').selectOption('true');
    await textIn(page, '#results').toContain('0 rows');
    expect(page.url()).toContain('stated=true');
  });

  test('finds the parameters of what is typed, which a link opens but does not run', async () => {
    const page = await open('sparql');
    await write(page, 'SELECT ?name { ?policy bg:riskTag ?_tag ; bg:label ?name }');
    await field(page, 'tag (required)').fill('privacy');
    await page.locator('.CodeMirror').click();
    await page.keyboard.press('Control+Enter');
    await textIn(page, '#results').toContain('Customer data');
    await page.reload();
    await textIn(page, '#editor').toContain('bg:riskTag ?_tag');
    await textIn(page, '#results').toContain('Run the query');
  });

  test.each([
    ['ASK { ?s ?p ?o }', 'true'],
    ['CONSTRUCT { <urn:a> <urn:b> "c" } {}', 'urn:b'],
    ['SELECT ?s {', 'query:1'],
    ['INSERT DATA { <urn:a> <urn:b> "c" }', 'read-only'],
  ])('answers %s', async (query, answer) => {
    const page = await open('sparql', { refusals: [400] });
    await write(page, query);
    await button(page, 'Run').click();
    await textIn(page, '#results').toContain(answer);
  });

  test('completes nothing from elsewhere, and ships with its licence', async () => {
    const page = await open('sparql');
    await write(page, 'PREFIX foaf: <http://xmlns.com/foaf/0.1/> SELECT * { ?s ');
    await page.keyboard.type('foaf:na');
    await page.keyboard.press('Control+Space');
    await countOf(page, '.yasqe_queryButton, .yasqe_share, .CodeMirror-hints').toBe(0);
    expect(await (await fetch(`${server.url}/assets/licences.txt`)).text()).toMatch(
      /@zazuko\/yasqe[^]*MIT[^]*codemirror/,
    );
  });
});

describe('automation', () => {
  test('without a state, lists the rules and says how to run them', async () => {
    const page = await open('automation');
    await textIn(page, 'main').toContain('--state DIR');
    await countOf(page, '#rules tbody tr').toBe(4);
  });

  test('shows overrides, incidents and pages of history', async () => {
    const state = folder();
    await cli('automate', 'data', '--state', state, '--signals', 'docs/signals.json');
    const { url } = await serving(['data', '--state', state]);
    const page = await visit(`${url}/#/automation`);
    await textIn(page, '#overrides').toMatch(/increase_enforcement to mandatory\s+Dosage reminders/);
    await textIn(page, '#incidents').toContain('There is no incident.');

    for (let turn = 0; turn < 5; turn += 1) await cli('automate', 'data', '--state', state);
    await button(page, 'Refresh').click();
    await textIn(page, '#incidents').toMatch(/Dosage complaint spike\s+no-data/);
    await countOf(page, '#records tbody tr').toBe(20);
    await button(page, 'Older').click();
    await textsIn(page, '#records td:first-child').toEqual(['4', '3', '2', '1']);
    await button(page, 'Newer').click();
    await countOf(page, '#records tbody tr').toBe(20);
    await field(page, 'Rule').selectOption({ label: 'Dosage complaint spike' });
    await countOf(page, '#records tbody tr').toBe(6);

    await goTo(page, 'explorer?brand=quillberry&channel=chatbot&region=UK');
    await textIn(page, '#in-force').toContain('overridden by Dosage complaint spike');
  });
});

describe('by keyboard', () => {
  const focused = (page) =>
    page.evaluate(() => {
      const { activeElement: element, defaultView } = globalThis.document;
      const ringed = element.closest('.CodeMirror') ?? element;
      return {
        name: (element.ariaLabel ?? element.labels?.[0]?.textContent ?? element.textContent).trim(),
        isRinged: defaultView.getComputedStyle(ringed).outlineStyle !== 'none',
        isDate: element.type === 'date',
      };
    });

  test('the skip link comes first, and keeps the route', async () => {
    const page = await open('findings');
    await textIn(page, '#findings h2').toBe('3 findings');
    await page.keyboard.press('Tab');
    expect((await focused(page)).name).toBe('Skip to the content');
    await page.keyboard.press('Enter');
    await page.keyboard.press('Tab');
    expect((await focused(page)).name).toBe('Severity');
    expect(page.url()).toMatch(/#\/findings$/);
  });

  test('a link leads to the heading of its page', async () => {
    const page = await open();
    await page.getByRole('link', { name: 'Tarnwick, minors: 2 policies' }).press('Enter');
    await textIn(page, 'h1:focus').toBe('Policies');
    expect(await page.title()).toBe('Policies · brandgraph');
  });

  test.each(PAGES)('Tab goes through %s, and each stop has a name and shows the focus', async (route) => {
    const page = await open(route);
    await goTo(page, route);
    const stops = [];
    while (stops.at(-1)?.name !== 'Licences' && stops.length < 150) {
      await page.keyboard.press('Tab');
      stops.push(await focused(page));
    }
    expect(stops.at(-1).name).toBe('Licences');
    // The browser draws the focus of a date field's calendar button itself.
    expect(stops.filter(({ name, isRinged, isDate }) => !name || !(isRinged || isDate))).toEqual([]);
    if (route.startsWith('sparql')) expect(stops.map(({ name }) => name)).toContain('SPARQL query');
  });
});

test('no page is wider than a screen of 360 px', async () => {
  const page = await open('', { width: 360 });
  for (const route of PAGES) {
    await goTo(page, route);
    expect(await overflowOf(page), route).toBe(0);
  }
});

test('an address that is no page says so', async () => {
  await textIn(await open('constructor'), 'h1:visible').toBe('No such page');
});
