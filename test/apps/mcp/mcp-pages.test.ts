import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { InMemoryTransport } from '@modelcontextprotocol/sdk/inMemory.js';
import { expect, onTestFinished, test } from 'vitest';
import { LoadedGraph } from '../../../src/graph/graph.js';
import { createMcpServer } from '../../../src/apps/mcp/server.js';
import { documentOf, node, to } from '../../support/helpers.js';

const many = (amount, text) => Array.from({ length: amount }, (_, index) => `${text} ${index}`);

const brandWith = (terms, rails) =>
  documentOf(
    node('wren', 'Brand', { hasPolicy: to('soft', 'hard'), usesVerbal: to('voice') }),
    node('voice', 'VerbalIdentity', { prohibitedTerms: terms }),
    node('soft', 'Policy', { enforcementLevel: 'advisory', guardRails: 'Be brief.' }),
    node('hard', 'Policy', { enforcementLevel: 'mandatory', guardRails: rails, prohibitedTerms: ['zero risk'] }),
  );

async function connect(input) {
  const [near, far] = InMemoryTransport.createLinkedPair();
  const client = new Client({ name: 'test', version: '1' });
  await createMcpServer(await LoadedGraph.load(input)).connect(far);
  await client.connect(near);
  // From here on the client holds each reply to its output schema.
  await client.listTools();
  onTestFinished(() => client.close());
  return client;
}

async function pagesOf(client, name, input = {}) {
  const pages = [];
  do {
    const result = await client.callTool({ name, arguments: { ...input, cursor: pages.at(-1)?.nextCursor } });
    expect(result.isError, result.content[0].text).toBeUndefined();
    expect(JSON.stringify(result).length).toBeLessThan(50_000);
    expect(JSON.parse(result.content[0].text)).toEqual(result.structuredContent);
    pages.push(result.structuredContent);
  } while (pages.at(-1).nextCursor);
  return pages;
}

test('1,500 short terms fit one compact reply, which says what it leaves out', async () => {
  const pages = await pagesOf(await connect(brandWith(many(1500, 'ban'), ['No cures.'])), 'get_brand_config');
  expect(pages).toHaveLength(1);
  expect(pages[0].vocabulary.prohibited.map(({ terms }) => terms.length)).toEqual([1, 1500]);
  expect(pages[0].omitted.join()).toContain('`prompt`');
});

test('a group of terms has one file, and the lines from its first term to its last', async () => {
  const list = many(600, '  - ban').join('\n');
  const client = await connect([
    { name: 'brand.yaml', content: `id: wren\ntype: Brand\nprohibitedTerms:\n${list}\n` },
    { name: 'more.csv', content: 'id,prohibitedTerms\nwren,cheap\n' },
  ]);
  const [{ vocabulary }] = await pagesOf(client, 'get_brand_config');
  expect(vocabulary.prohibited.map(({ locations, lastLines }) => [locations, lastLines])).toEqual([
    [['brand.yaml:4'], [603]],
    [['more.csv:2'], undefined],
  ]);
});

test('a rule that cannot run makes `check_text` an error, which does not quote it', async () => {
  const client = await connect(brandWith([{ pattern: 'secret(' }], ['No cures.']));
  const { isError, content } = await client.callTool({ name: 'check_text', arguments: { text: 'Hello' } });
  expect([isError, content[0].text]).toEqual([true, expect.stringContaining('cannot run, so nothing was checked')]);
  expect(content[0].text).not.toContain('secret');
});

test('`check_text` says when it leaves out the terms of categories', async () => {
  const teas = node('teas', 'BrandedCategory', { categoryProhibitedTerms: 'detox' });
  const client = await connect(documentOf(node('wren', 'Brand', { hasProductCategory: to('teas') }), teas));
  const check = async (request) => (await pagesOf(client, 'check_text', { text: 'Detox', ...request }))[0];
  expect(await check({})).toMatchObject({ passed: true, warnings: [expect.stringContaining('left out')] });
  expect(await check({ allCategories: true })).toMatchObject({ passed: false, warnings: [] });
});

test('pages give every term once, and the first has the mandatory rules', async () => {
  const terms = many(1000, 'a forbidden phrase of some length');
  const client = await connect(brandWith(terms, ['No cures.']));
  const pages = await pagesOf(client, 'get_brand_config');
  expect(pages[0].policies).toMatchObject([{ guardRails: ['No cures.'] }]);
  expect(pages[0].warnings.at(-1)).toMatch(/page 1 of \d.*read on.*`vocabulary`/);
  const found = pages.flatMap((page) => page.vocabulary?.prohibited ?? []).flatMap((group) => group.terms);
  expect(found).toEqual(['zero risk', ...terms]);

  const checked = await pagesOf(client, 'check_text', { text: 'zero risk. '.repeat(1000) });
  expect(checked.flatMap(({ matches }) => matches)).toHaveLength(1000);
  expect(checked.every(({ passed }) => passed === false)).toBe(true);
  const tokens = await pagesOf(client, 'get_tokens');
  expect(tokens.flatMap(({ effective }) => effective?.verbal?.prohibitedTerms ?? [])).toHaveLength(1001);
  const stale = await client.callTool({ name: 'get_tokens', arguments: { cursor: pages[0].nextCursor } });
  expect(stale.content[0].text).toContain('start again');
});

test('a policy or a text longer than a page is divided and loses nothing', async () => {
  const rails = [...many(900, 'Never promise a "cure" for ailment'), `${'"😀\\ '.repeat(9000)}end`];
  const client = await connect(brandWith(['cheap'], rails));
  for (const name of ['get_brand_config', 'list_policies']) {
    const parts = (await pagesOf(client, name)).flatMap(({ policies = [] }) => policies);
    const hard = parts.filter(({ enforcedAs }) => enforcedAs === 'mandatory');
    expect(hard.flatMap(({ guardRails = [] }) => guardRails).join('')).toBe(rails.join(''));
  }
  const whole = await pagesOf(client, 'get_brand_config', { full: true });
  expect(whole.map(({ prompt = '' }) => prompt).join('')).toContain(rails.at(-1));
  expect((await pagesOf(client, 'explain_policy', { policy: 'hard' })).length).toBeGreaterThan(1);
  const refused = await client.callTool({ name: 'list_brands', arguments: { ['x'.repeat(60_000)]: 1 } });
  expect(JSON.stringify(refused).length).toBeLessThan(50_000);
});

test('long lists of brands and of rows are paged', async () => {
  const names = many(100, 'Long name '.repeat(30));
  const client = await connect(
    documentOf(...names.map((name, at) => node(`b${at}`, 'Brand', { 'schema:name': name }))),
  );
  const listed = await pagesOf(client, 'list_brands');
  const queried = await pagesOf(client, 'run_query', { name: 'brand-architecture' });
  expect([listed.length, queried.length]).toEqual([2, 2]);
  expect(listed.flatMap(({ brands }) => brands)).toHaveLength(100);
  expect(queried.flatMap(({ rows }) => rows)).toHaveLength(100);
});

test("the sample brand's resolution comes whole", async () => {
  const request = { brand: 'quillberry', channel: 'chatbot', region: 'UK' };
  const [page] = await pagesOf(await connect('data'), 'get_brand_config', request);
  expect([page.omitted, page.vocabulary.prohibited[0].term]).toEqual([undefined, expect.any(String)]);
});
