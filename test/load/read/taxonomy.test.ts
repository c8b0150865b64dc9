import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { loadingTasks } from '../../../src/apps/server/workers/loading.js';
import { LoadedGraph } from '../../../src/graph/graph.js';
import { rederive } from '../../../src/graph/rederive.js';
import { loadSources } from '../../../src/graph/sources.js';
import { push } from '../../../src/index.js';
import { Taxonomy } from '../../../src/rules/scope/taxonomy.js';
import { FactsDirectory } from '../../../src/sparql/query/facts-directory.js';
import { StoreDirectory } from '../../../src/sparql/query/store-directory.js';
import { Client } from '../../../src/sparql/store/remote/client.js';
import { Journal } from '../../../src/sparql/store/remote/layout.js';
import { repository } from '../../support/git.js';
import { REFERENCE, cli, documentOf, folder, node, referenceTest } from '../../support/helpers.js';
import { sparqlServer } from '../../support/sparql-server.js';
import { workbook } from './workbook.js';

const BRAND = documentOf(node('acme', 'Brand', { 'schema:name': 'Acme' }));
const TABLE = 'code,name,parent\n1,Drinks,\n2,Alcohol,1\n3,Beer,2\n';
const SKOS = '@prefix skos: <http://www.w3.org/2004/02/skos/core#> .\n@prefix : <urn:x:> .\n';
const EXPORT = 'SegmentCode,SegmentTitle,FamilyCode,ClassCode,BrickCode,AttributeCode\n';

const sourcesWith = (files) =>
  loadSources([BRAND], { taxonomy: Object.entries(files).map(([name, content]) => ({ name, content })) });
const taxonomyOf = async (files) => (await sourcesWith(files)).derivation.taxonomy;
const aboveBeer = (taxonomy) => taxonomy.lineage('gpc', '3')?.above;

async function opened(inputs, options) {
  const graph = await LoadedGraph.load(inputs, options);
  onTestFinished(() => graph.close());
  return { graph, taxonomy: await graph.use(({ runner }) => runner.directory.taxonomy()) };
}

test.each([
  ['google', 'Drinks>  ALCOHOL > Beer', ['google:drinks > alcohol', 'google:drinks']],
  ['google', '9 - Drinks > Beer', ['google:drinks']],
  ['unspsc', '50202201', ['unspsc:50202200', 'unspsc:50200000', 'unspsc:50000000']],
  ['unspsc', '5020', ['unspsc:50000000']],
  ['google', '413', undefined],
  ['gpc', '50202200', undefined],
  ['unspsc', 'beer', undefined],
])('with no file, above the %s value %s is %j', (scheme, value, above) => {
  expect(Taxonomy.EMPTY.lineage(scheme, value)?.above).toEqual(above);
});

describe('a taxonomy file', () => {
  test("makes one value of Google's id and its path in each language", async () => {
    const taxonomy = await taxonomyOf({
      'en.txt': '# A comment\r\n1 - Drinks\r\n\r\n2 - Drinks > Beer\r\n',
      'de.txt': '1 - Getränke\n2 - Getränke > Bier\n',
    });
    for (const value of ['2', 'drinks>beer', 'Getränke > Bier'])
      expect(taxonomy.lineage('google', value)).toEqual({
        key: 'google:drinks > beer',
        above: ['google:drinks'],
        isListed: true,
      });
    expect(taxonomy.lineage('google', 'Getränke > Bier > Pils').above).toEqual([
      'google:drinks > beer',
      'google:drinks',
    ]);
    expect(taxonomy.lineage('gpc', '2')).toBeUndefined();
  });

  test("may be Google's without ids", async () => {
    const taxonomy = await taxonomyOf({ 'google.txt': 'Food, Drink\nFood, Drink > Beer\n' });
    expect(taxonomy.lineage('google', 'Food, Drink > Beer').isListed).toBe(true);
  });

  referenceTest("may be the whole of Google's", async () => {
    const { taxonomy } = await opened(BRAND, { taxonomy: join(REFERENCE, 'taxonomies/google-with-ids.en-US.txt') });
    expect(taxonomy.entries).toHaveLength(5595);
    expect(taxonomy.lineage('google', '414').above).toEqual(
      ['499676', '413', '412'].map((id) => taxonomy.keyOf('google', id)),
    );
  });

  test.each([
    { 'tree.csv': TABLE },
    { 'tree.csv': 'code,parent\n1,\n2,1.0\n3,2.0\n' },
    { 'tree.txt': 'Our tree\n\nParent Code\tName\tGPC code\n2\tA > B\t3\n1\t\t2\n\t\t1\n' },
    {
      'tree.xlsx': workbook([['code', 'parent'], [1], [2, 1], [3, 2]]),
    },
    { 'own.csv': 'code;parent\n3;2\n', 'theirs.csv': 'code,parent\n1,\n2,1\n' },
    {
      'tree.ttl': `${SKOS}:a skos:notation "1" ; skos:narrower :b . :b skos:notation "2" . :c skos:notation "3" ; skos:broader :b .`,
    },
  ])('gives the same tree in form %#', async (files) => {
    expect(aboveBeer(await taxonomyOf(files))).toEqual(['gpc:2', 'gpc:1']);
  });

  test("may be GPC's export, whose codes are not UNSPSC's", async () => {
    const row = '50000000,Food,50200000,50202200,10000159';
    const taxonomy = await taxonomyOf({ 'gpc.csv': `${EXPORT}${row},1\n${row},2\n` });
    expect(taxonomy.lineage('gpc', '10000159').above).toEqual(['gpc:50202200', 'gpc:50200000', 'gpc:50000000']);
    expect(taxonomy.lineage('unspsc', '10000159').above).not.toContain('unspsc:50202200');
  });

  test('may name its scheme', async () => {
    const taxonomy = await taxonomyOf({ 'tree.csv': 'scheme,code,parent\nGoogle,1,\ngoogle,2,1\n' });
    expect([taxonomy.lineage('google', '2').above, taxonomy.lineage('gpc', '2')]).toEqual([['google:1'], undefined]);
  });

  test('may be SKOS in JSON-LD', async () => {
    const document = {
      '@context': { skos: 'http://www.w3.org/2004/02/skos/core#' },
      '@id': 'urn:x:beer',
      'skos:notation': 'B',
      'skos:broader': [{ '@id': 'urn:x:alcohol' }, { '@id': 'urn:x:cold' }],
    };
    const { taxonomy } = await opened(BRAND, { taxonomy: [document] });
    for (const value of ['urn:x:beer', 'B'])
      expect(taxonomy.lineage('skos', value).above).toEqual(['skos:urn:x:alcohol', 'skos:urn:x:cold']);
  });

  test.each([
    ['t.txt', '', /t.txt:1:1: the file holds no taxonomy/],
    ['t.txt', 'Dear all,\nhere it is.\n', /holds no taxonomy/],
    ['t.csv', 'code,name,parent\n', /holds no taxonomy/],
    ['t.ttl', SKOS, /holds no taxonomy/],
    ['t.txt', '1 - A\nA > B\n', /t.txt:2:1: `A > B` is not a line/],
    ['t.txt', 'A > B\nA > > C\n', /t.txt:2:1: .* is not a line/],
    ['t.txt', '1 - A\n1 - A > B\n', /t.txt:2:1: the id 1 is already/],
    ['t.csv', `${TABLE},Wine,2\n`, /t.csv:5:1?\d: the row has no `code`/],
    ['t.csv', `${TABLE}1.00E+07,Wine,2\n`, /t.csv:5:1: `1.00E\+07` is not a code/],
    ['t.csv', `${TABLE}4,"Wine,2\n`, /t.csv:5:1: a quote/],
    ['t.csv', `${TABLE}4,Wine,9\n`, /t.csv:5:1: the parent `9` of `4` is not/],
    ['t.csv', 'code,parent\n1,2\n2,1\n', /t.csv:2:1: .*break the cycle/],
    ['t.csv', 'code,parent\n1,1\n', /t.csv:2:1: .*break the cycle/],
    ['t.csv', 'code,parent,prohibitedTerms\n1,,cheap\n', /t.csv:1:13: the taxonomy holds Brando data/],
    ['t.csv', `${EXPORT}50000000,Food,,50202200,10000159\n`, /t.csv:2:1: the row has no `FamilyCode`/],
    ['t.ttl', `${SKOS}:a a skos:Concept ;\n skos:broader :typo .`, /t.ttl:4:\d+: the parent `urn:x:typo`/],
    ['t.ttl', `${SKOS}:a skos:broader :b ; skos:narrower :b .`, /t.ttl:3:\d+: .*break the cycle/],
    ['t.ttl', `${SKOS}:a skos:broader "Drinks" .`, /t.ttl:3:\d+: `Drinks` is not the IRI/],
    ['t.ttl', `${SKOS}:a skos:broader :b ; <https://brandoschema.com/prohibitedTerms> "x" .`, /holds Brando data/],
  ])('%s with %j is refused', async (name, content, message) => {
    await expect(taxonomyOf({ [name]: content })).rejects.toThrow(message);
  });

  test('has a finding for rows that were taken for a title', async () => {
    const { graph } = await opened(BRAND, { taxonomy: [{ name: 't.csv', content: `4,Wine,2\n${TABLE}` }] });
    expect((await graph.validate()).findings).toContainEqual(
      expect.objectContaining({ code: 'skipped-rows', file: 't.csv', line: 1 }),
    );
  });
});

describe('the option', () => {
  const FILES = { 'brand.jsonld': BRAND, 'tree.csv': TABLE };
  const MOVED = TABLE.replace('Beer,2', 'Beer,1');

  test('counts in the revision by its content, and keeps its file out of the graph', async () => {
    const root = folder({ ...FILES, 'more.ttl': `${SKOS}# For https://brandoschema.com/\n:a skos:broader :b .` });
    const taxonomy = [join(root, 'tree.csv'), join(root, 'more.ttl')];
    const { files, skipped } = await (await opened(root, { taxonomy })).graph.validate();
    expect([files, skipped]).toEqual([[join(root, 'brand.jsonld')], []]);
    const revisions = [];
    for (const content of [TABLE, TABLE.replaceAll(',', ';'), MOVED, undefined])
      revisions.push((await opened(BRAND, { taxonomy: content && [{ content }] })).graph.revision);
    expect(revisions.map((one) => revisions.indexOf(one))).toEqual([0, 0, 2, 3]);
  });

  test.each([
    ['validate'],
    ['resolve'],
    ['convert'],
    ['report'],
    ['coverage'],
    ['diff', 'data'],
    ['push', '--store', 'http://127.0.0.1:0'],
  ])('is read by %s', async (command, ...more) => {
    const { status, stderr } = await cli(command, 'data', ...more, '--taxonomy', folder(FILES));
    expect([status, stderr]).toEqual([2, expect.stringContaining('is a folder; give the files of the taxonomy')]);
  });

  test('reads a tracked file from the commit, and another from the disk', async () => {
    const root = repository(FILES);
    for (const name of ['tree.csv', 'untracked.csv']) writeFileSync(join(root, name), MOVED);
    const at = (name) => opened(root, { rev: 'main', taxonomy: [join(root, name)] });
    const tracked = await at('tree.csv');
    expect(aboveBeer(tracked.taxonomy)).toEqual(['gpc:2', 'gpc:1']);
    expect((await tracked.graph.validate()).skipped).toEqual([]);
    expect(aboveBeer((await at('untracked.csv')).taxonomy)).toEqual(['gpc:1']);
  });

  test("is read again by a server's worker", async () => {
    const root = folder(FILES);
    const tasks = loadingTasks({ store: 'n3', vocab: [], taxonomy: [join(root, 'tree.csv')], allowHosts: [] });
    const load = async () =>
      new FactsDirectory((await tasks.load({ paths: [root], willReload: true })).facts).taxonomy();
    expect(aboveBeer(await load())).toEqual(['gpc:2', 'gpc:1']);
    writeFileSync(join(root, 'tree.csv'), MOVED);
    expect(aboveBeer(await load())).toEqual(['gpc:1']);
  });

  test('is stored by a push, in the graph and with its statements', async () => {
    const { store } = await sparqlServer();
    const content = TABLE + Array.from({ length: 1200 }, (_, index) => `x${index},,3\n`).join('');
    const { entries } = await taxonomyOf({ 't.csv': content });
    await push(BRAND, { store, taxonomy: [{ content }] });
    const { graph, taxonomy } = await opened([], { store });
    expect(taxonomy.entries).toEqual(entries);
    expect((await graph.remote.stored.remoteFacts.read()).taxonomy.entries).toEqual(entries);
    const client = new Client({ store });
    const again = await rederive(client, await new Journal(client).latest('revision'));
    expect((await new StoreDirectory(again).taxonomy()).entries).toEqual(entries);
  });
});
