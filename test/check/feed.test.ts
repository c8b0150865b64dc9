import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { run } from '../../src/apps/cli/run.js';
import { buildSystemPrompt, checkText, createGuard, loadGraph, push } from '../../src/index.js';
import { workbook } from '../load/read/workbook.js';
import { REFERENCE, cli, documentOf, folder, graphOf, node, to } from '../support/helpers.js';
import { sparqlServer } from '../support/sparql-server.js';

const [TEA, TOY, OTHER] = ['4006381333931', '5012345678900', '4012345678901'];
const shop = (...mustDos) => [
  node('acme', 'Brand', { usesVerbal: to('voice'), hasProductCategory: to('teas', 'toys'), hasContext: to('germany') }),
  node('voice', 'VerbalIdentity', {
    prohibitedTerms: ['miracle', 'risk-free', 'très bon'],
    mustDos: mustDos.map((rule) => JSON.stringify(rule)),
  }),
  node('teas', 'BrandedCategory', { categoryProhibitedTerms: 'detox', appliesToGTIN: TEA }),
  node('toys', 'BrandedCategory', { categoryProhibitedTerms: 'unbreakable', appliesToGTIN: TOY }),
  node('germany', 'Context', { domainContext: '{"region":"DE"}', usesVerbal: to('german') }),
  node('german', 'VerbalIdentity', { prohibitedTerms: 'gratis' }),
];
const ALL = 'Miracle detox, unbreakable and gratis';
const placed = ({ matches }) => matches.map(({ line, item, field, term }) => `${line} ${item} ${field} ${term}`);
const terms = ({ matches }) => matches.map(({ term }) => term).join(' ');

async function checkRows(rows, request = {}, nodes = shop()) {
  return (await graphOf(nodes)).checkFeed(rows, { request: { region: 'GB', ...request } });
}

async function checkFile(content, ...flags) {
  const root = folder({ 'brand.jsonld': documentOf(shop()), feed: content });
  return cli('check', join(root, 'brand.jsonld'), '--feed', join(root, 'feed'), '--region', 'GB', ...flags);
}
const jsonOf = async (content, ...flags) => JSON.parse((await checkFile(content, '--format', 'json', ...flags)).stdout);

describe('a row is a request of its own', () => {
  test.each([
    [{ gtin: TEA }, 'miracle detox'],
    [{ gtin: Number(TOY) }, 'miracle unbreakable'],
    [{ gtin: `${TEA},${TOY}` }, 'miracle detox unbreakable'],
    [{ gtin: TEA, category: 'toys' }, 'miracle detox unbreakable'],
    [{ product_type: 'Home > Teas > Green' }, 'miracle detox'],
    [{ gtin: TEA, product_type: 'Boys > Tea', link: 'https://shop.example/miracle' }, 'miracle detox'],
    [{ gtin: TEA, country: 'Germany' }, 'miracle detox gratis'],
    [{ gtin: TEA, region: 'FR, DE' }, 'miracle detox gratis'],
  ])('%j', async (cells, found) => {
    const result = await checkRows([{ title: ALL, ...cells }]);
    expect([terms(result), result.doubts]).toEqual([found, []]);
  });

  test("its region replaces the run's, under any name", async () => {
    const rows = [
      { title: 'gratis', gtin: TEA, region: 'FR' },
      { title: 'gratis', gtin: TEA },
    ];
    expect((await checkRows(rows, { region: undefined, country: 'DE' })).matches.map(({ line }) => line)).toEqual([2]);
  });

  test('GTINs of one category do not share the policy that names one of them', async () => {
    const nodes = [
      node('acme', 'Brand', { hasProductCategory: to('teas'), hasPolicy: to('caffeine') }),
      node('teas', 'BrandedCategory', { appliesToGTIN: [TEA, OTHER] }),
      node('caffeine', 'Policy', { appliesToGTIN: OTHER, mustDos: '{"require":"Contains caffeine"}' }),
    ];
    const rows = [TEA, OTHER, TEA].map((gtin) => ({ gtin, title: 'Tea' }));
    expect(placed(await checkRows(rows, {}, nodes))).toEqual([`2 ${OTHER} title Contains caffeine`]);
  });

  test('from an async iterable, on a SPARQL server', async () => {
    const { store } = await sparqlServer();
    await push(documentOf(shop()), { store, storeWrite: store });
    const graph = await loadGraph([], { store });
    const result = await graph.checkFeed(ReadableStream.from([{ id: 'a', gtin: TEA, title: ALL }]));
    expect(placed(result)).toEqual(['1 a title miracle', '1 a title detox']);
    await graph.close();
  });
});

describe('a row in doubt is checked against the rest, and fails when strict', () => {
  test.each([
    [{ gtin: '4.00638E+12', category: 'teas' }, 'gtin', /a spreadsheet rounded/],
    [{ gtin: '4,00638E+12', category: 'teas' }, 'gtin', /a spreadsheet rounded/],
    [{ gtin: OTHER, category: 'teas' }, 'gtin', /in no category/],
    [{ gtin: '4006381333932', category: 'teas' }, 'gtin', /check digit/],
    [{ gtin: TEA, category: 'tois' }, 'category', /did you mean `toys`/],
    [{ gtin: TEA, region: 'Germny' }, 'region', /no known region/],
    [{ gtin: TEA, Vendor: 'Other Co' }, 'brand', /checked as `acme`/],
    [{ gtin: TEA, product_type: 'Home > Toy' }, 'category', /did you mean `toys`/],
    [{ gtin: TEA, Tags: ['green', 'miracle'] }, 'column', /`miracle` stands in `Tags`/],
  ])('%j', async (cells, about, message) => {
    const result = await checkRows([{ title: 'Detox', ...cells }]);
    expect([terms(result), result.rowsInDoubt, result.warnings.join()]).toEqual([
      'detox',
      1,
      expect.not.stringMatching(/GTIN/),
    ]);
    expect(result.doubts).toMatchObject([{ about, message: expect.stringMatching(message) }]);
    const clean = [{ title: 'Tea', ...cells }];
    expect([(await checkRows(clean)).passed, (await checkRows(clean, { strict: true })).passed]).toEqual([true, false]);
  });

  test('with nothing that gives its category', async () => {
    expect((await checkRows([{ title: 'Detox' }])).doubts).toMatchObject([{ about: 'category', item: 'line 1' }]);
  });

  test("what the run's request leaves open is one warning, whatever else is wrong with a row", async () => {
    const result = await checkRows([{ title: 'Tea', gtin: OTHER }], { region: undefined });
    expect(result.doubts).toMatchObject([{ about: 'gtin' }]);
    expect(result.warnings).toContainEqual(expect.stringMatching(/`germany` may apply/));
    const strict = await checkRows([{ title: 'Tea', gtin: TEA }], { region: undefined, strict: true });
    expect(strict).toMatchObject({ passed: false, doubts: [{ about: 'request' }] });
  });

  test('one that no brand can stand in for always fails', async () => {
    const rows = ['acme', 'nobody'].map((brand) => ({ brand, gtin: TEA, title: 'Tea' }));
    const result = await checkRows(rows, {}, [...shop(), node('zenith', 'Brand')]);
    expect(result).toMatchObject({ passed: false, doubts: [{ line: 2, about: 'brand', fails: true }] });
  });
});

describe('requirements', () => {
  const item = (cells) => [{ id: 'a', gtin: TEA, ...cells }];

  test('a statement may stand in any text of the item', async () => {
    const nodes = shop({ require: 'Terms apply', when: ['offer'] });
    const description = '<p>An <b>offer</b></p>';
    expect((await checkRows(item({ title: 'Terms apply', description }), {}, nodes)).matches).toEqual([]);
    const { matches } = await checkRows(item({ title: 'Terms', subtitle: 'apply', description }), {}, nodes);
    expect(matches).toMatchObject([{ field: 'description', kind: 'require', text: 'offer' }]);
  });

  test('a limit holds for its field, or else for each text', async () => {
    const limits = [{ maxLength: 5, field: 'title' }, { maxLength: 5, field: 'description' }, { maxLength: 9 }];
    const rows = item({ Title: 'Green tea', 'Body (HTML)': '<b>Green</b>s', 'SEO Title': 'Green teas' });
    const result = await checkRows(rows, {}, shop(...limits, { maxLength: 5, field: 'slogan' }));
    expect(placed(result)).toEqual(['1 a Title 5', '1 a Body (HTML) 5', '1 a SEO Title 9']);
    expect(result.doubts).toMatchObject([{ message: expect.stringMatching(/no text column `slogan`/), fails: false }]);
  });

  test('a limit that no column can be held to fails when strict', async () => {
    const nodes = shop({ maxLength: 5, field: 'slogan' });
    const passes = async (strict) => (await checkRows(item({ title: 'Tea' }), { strict }, nodes)).passed;
    expect([await passes(false), await passes(true)]).toEqual([true, false]);
  });

  test('outside a feed, a limit on a field says that it was left out', async () => {
    const config = await (await graphOf(shop({ maxLength: 5, field: 'title' }))).resolve();
    expect(checkText(config, 'Green tea')).toMatchObject({
      passed: true,
      warnings: [expect.stringMatching(/`title`/)],
    });
    expect(buildSystemPrompt(config)).toContain('"title" to at most 5');
    let shown = '';
    for await (const part of ReadableStream.from(['Green tea']).pipeThrough(createGuard(config))) shown += part;
    expect(shown).toBe('Green tea');
  });

  test('to give a limit a field, or another one, loosens it', async () => {
    const statusOf = async (before, after) => {
      const root = folder({ 'old.jsonld': documentOf(shop(before)), 'new.jsonld': documentOf(shop(after)) });
      return (await cli('diff', join(root, 'old.jsonld'), join(root, 'new.jsonld'))).status;
    };
    const title = { maxLength: 70, field: 'title' };
    expect(await statusOf({ maxLength: 70 }, title)).toBe(1);
    expect(await statusOf(title, { ...title, field: 'description' })).toBe(1);
    expect(await statusOf(title, { ...title, maxLength: 60 })).toBe(0);
  });

  test('a spreadsheet of rules gives the field in a column', async () => {
    const root = folder({
      'brand.csv': 'id,type,usesVerbal,maxLength,field\nacme,Brand,voice,,\nvoice,VerbalIdentity,,5,title\n',
    });
    expect((await (await loadGraph(root)).resolve()).requirements).toMatchObject([{ term: '5', field: 'title' }]);
  });
});

describe('files', () => {
  const SHOPIFY = [
    'Handle,Title,Body (HTML),Vendor,Option1 Value,Variant Barcode,Image Alt Text',
    `set,Miracle set,"<p>Detox,\nunbreakable</p>",Acme,Tea,'${TEA},`,
    `set,,,,Toy,'${TOY},`,
    'set,,,,,,A risk&nbsp;free gift',
    `cup,"Detox <Miracle> cup",,Acme,Default Title,'${TOY},`,
  ].join('\r\n');

  test("Shopify's shared texts are checked under each variant, and matched once", async () => {
    const result = await jsonOf(SHOPIFY);
    expect(placed(result)).toEqual([
      '2 set Title miracle',
      '2 set Body (HTML) detox',
      '2 set Body (HTML) unbreakable',
      '5 set Image Alt Text risk-free',
      '6 cup Title miracle',
    ]);
    expect(result.feeds).toMatchObject([{ rows: 4, items: 2, doubts: [] }]);
  });

  test('the summary counts by rule and category, and the CSV starts with the item', async () => {
    const { status, stdout } = await checkFile(SHOPIFY);
    expect(status).toBe(1);
    expect(stdout).toMatch(
      /feed:6: cup, Title: `Miracle` is prohibited[^]*term `miracle`: 2 matches in 2 items[^]*toys: 5 matches in 2 items/,
    );
    const [first] = parse((await checkFile(SHOPIFY, '--format', 'csv')).stdout, { columns: true }).filter(
      ({ item }) => item,
    );
    expect(first).toMatchObject({ item: 'set', field: 'Title', text: 'Miracle', excerpt: 'Miracle set', line: '2' });
  });

  test.skipIf(!existsSync(join(REFERENCE, 'feeds'))).each(['apparel', 'home-and-garden', 'jewelery'])(
    "Shopify's sample of %s is read whole",
    async (name) => {
      const feed = join(REFERENCE, 'feeds', `shopify-${name}.csv`);
      const root = folder({ 'brand.jsonld': documentOf(node('acme', 'Brand')) });
      const { stdout } = await cli('check', root, '--feed', feed, '--column', 'brand=', '--format', 'json');
      expect(JSON.parse(stdout).feeds).toMatchObject([{ items: 20, doubts: [] }]);
    },
  );

  test.each([
    [
      'RSS',
      '<rss xmlns:p="http://base.google.com/ns/1.0"><channel><title>Miracle shop</title>',
      'item',
      '</channel></rss>',
      'description',
    ],
    [
      'Atom',
      '<feed xmlns:p="http://base.google.com/ns/1.0"><title>Miracle shop</title>',
      'entry',
      '</feed>',
      'summary',
    ],
  ])('%s', async (_, head, item, tail, description) => {
    const xml = `${head}\n<${item}><p:id>a</p:id><link href="x"/><p:gtin>${TEA}</p:gtin>
      <p:shipping><p:country>DE</p:country></p:shipping><title>gratis <b>det</b>ox</title>
      <${description}><![CDATA[<b>risk</b>-free]]></${description}>
      <p:product_detail><p:attribute_value>Miracle</p:attribute_value></p:product_detail></${item}>${tail}`;
    expect(placed(await jsonOf(xml))).toEqual([
      '3 a title detox',
      `4 a ${description} risk-free`,
      '5 a product_detail miracle',
    ]);
  });

  test('a column with no role is named, and a term in it is a doubt until the column has one', async () => {
    const feed = `id,gtin,title,description_de,colour\na,${TEA},Tea,Detox,green`;
    expect((await checkFile(feed)).stdout).toContain('not checked: `description_de` and `colour`');
    expect((await jsonOf(feed)).feeds).toMatchObject([{ otherColumns: ['description_de', 'colour'], rowsInDoubt: 1 }]);
    const statusOf = async (...flags) => (await checkFile(feed, ...flags)).status;
    expect([await statusOf(), await statusOf('--strict'), await statusOf('--fail-on', 'warning')]).toEqual([0, 1, 1]);
    expect(await statusOf('--strict', '--column', 'ignore=description_de')).toBe(0);
    expect(await statusOf('--column', 'text=description_de')).toBe(1);
  });

  test('a workbook, by --column', async () => {
    const book = workbook([['Range'], ['Nr', 'EAN-Code', 'Bullets', 'USP'], ['a', Number(TEA), 'Detox', 'Miracle']]);
    const columns = ['id=Nr', 'gtin=EAN-Code', 'text=Bullets', 'text=USP'].flatMap((pair) => ['--column', pair]);
    expect(placed(await jsonOf(book, ...columns))).toEqual(['3 a Bullets detox', '3 a USP miracle']);
  });

  test.each([
    ['utf-8', '\n'],
    ['utf-16', '\r\n'],
    ['windows-1252', '\r'],
  ])('many blocks of %s keep their lines', async (encoding, end) => {
    const rows = Array.from({ length: 2500 }, (_, index) => `${index}\t${TEA}\t12" théière en grès, émaillée`);
    const text = ['id\tgtin\ttitle', ...rows, `z\t${TEA}\t"Très bon" thé`].join(end);
    expect(placed(await jsonOf(iconv.encode(text, encoding)))).toEqual(['2502 z title très bon']);
  });

  test('long XML keeps its lines, and a terminal sees progress', async () => {
    const item = (title) => `<item><g:gtin>${TEA}</g:gtin>\n<title>${title}</title></item>\n`;
    const root = folder({
      'b.jsonld': documentOf(shop()),
      feed: `<rss>\n${item('Tea').repeat(2500)}${item('Detox')}</rss>`,
    });
    let shown = '';
    const terminal = { isTTY: true, columns: 200, write: (text) => (shown += text) };
    await run(['check', join(root, 'b.jsonld'), '--feed', join(root, 'feed')], { stdout: terminal, stderr: terminal });
    expect(shown).toMatch(/2,000 rows…[^]*feed:5003: /);
  });

  test.each([
    ['', [], /no rows/],
    ['id,title\n', [], /no rows/],
    ['<rss><channel/></rss>', [], /no rows/],
    ['id,Bullets\na,Miracle', [], /no text column.*`Bullets`/],
    ['id,title\na,', [], /are empty/],
    ['id,title\na,Tea', ['--column', 'text=Titel'], /no column `Titel`; did you mean `title`/],
    ['id,title\na,Tea', ['--column', 'colour=title'], /not `colour`/],
    ['id,title\na,Tea, a miracle', [], /feed:2: the row has 3 cells/],
    ['id,title\na,"Tea\nb,Cup', [], /never closed/],
    ['id\ttitle\na\t"Tea\nb\tCup 12"', [], /feed:2: a quote/],
    ['<rss><item><title>Tea</title></item>\n<item><title>Cup', [], /feed:2: .*cut short/],
    ['<rss><item><title>Tea</title>\n<item><title>Cup</title></item></rss>', [], /feed:1: `<item>` is never closed/],
    ['id,title\na,Tea\0', [], /feed:2: .*zero bytes/],
    ['id,title\na,Tea', ['--fix'], /--fix cannot rewrite a feed/],
    ['id,title,brand\na,Tea,acme', ['--brand', 'nobody'], /no brand called `nobody`/],
  ])('%j %j exits 2', async (content, flags, message) => {
    expect(await checkFile(content, ...flags)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });
});
