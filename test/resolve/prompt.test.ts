import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { buildSystemPrompt, loadGraph } from '../../src/index.js';
import { REFERENCE, graphOf, node, referenceTest, to } from '../support/helpers.js';

const promptOf = async (nodes, request = {}) => buildSystemPrompt(await (await graphOf(nodes)).resolve(request));
const brand = (properties) => node('wren', 'Brand', { 'schema:name': 'Wren', ...properties });

function expectNoEmptyHeading(prompt) {
  expect(prompt).not.toMatch(/^#.*\n(?:\n|## |$(?!.))/m);
  expect(prompt).not.toMatch(/:\n(?!- )|^- *$|undefined|\[object|\n\n\n/m);
}

const nodes = [
  brand({
    missionStatement: '01',
    coreValues: ['02 z', '03 a'],
    hasContext: to('web'),
    usesVerbal: to('voice'),
    hasCampaign: to('sale'),
    hasPolicy: to('c', 'b', 'a'),
  }),
  node('web', 'Context', { domainContext: { channel: 'web' }, audiencePersona: '04' }),
  node('voice', 'VerbalIdentity', {
    toneOfVoice: '05',
    mustDos: ['06 z', '07 a'],
    approvedTerms: ['08'],
    prohibitedTerms: ['09 z', '10 a'],
  }),
  node('sale', 'Campaign', { campaignTheme: '11' }),
  node('a', 'Policy', { enforcementLevel: 'mandatory', guardRails: ['12 z', '13 a'], refusalStrategies: '14' }),
  node('b', 'Policy', { enforcementLevel: 'conditional', guardRails: '15' }),
  node('c', 'Policy', { enforcementLevel: 'advisory', mustNotDos: '16' }),
];

test("the prompt has the mandatory rules, identity, context, voice, vocabulary, campaigns and the other levels, with lists in the author's order", async () => {
  const prompt = await promptOf(nodes, { channel: 'web' });
  expect(prompt.match(/\d\d/g).map(Number)).toEqual([12, 13, 14, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 15, 16]);
  expect(prompt.match(/(?<=^## )\w+/gm).join(' ')).toBe(
    'Mandatory Identity Context Voice Vocabulary Campaigns Conditional Advisory',
  );
  expectNoEmptyHeading(prompt);
});

test('the same input gives the same text, from another load and through JSON', async () => {
  const config = await (await graphOf(nodes)).resolve({ channel: 'web' });
  expect(buildSystemPrompt(JSON.parse(JSON.stringify(config)))).toBe(await promptOf(nodes, { channel: 'web' }));
});

test('a brand with nothing to say gets no heading', async () => {
  const bare = [brand({ missionStatement: ' ', coreValues: [''], hasPolicy: to('empty') }), node('empty', 'Policy')];
  expect(await promptOf(bare)).toBe('You speak for Wren.\n');
});

test('a line break in a value cannot start a heading, and nested JSON reads as one line', async () => {
  const deep = Array.from({ length: 40 }).reduce((inner) => ({ in: inner }), 'core');
  const prompt = await promptOf([
    brand({ missionStatement: 'One\n## Two\u2028## Three', usesVerbal: to('voice') }),
    node('voice', 'VerbalIdentity', { personaCard: { 'a\n## b': [{ x: 1, y: 2 }, { x: 3 }], deep } }),
  ]);
  expect(prompt.match(/^#.*/gm)).toEqual(['## Identity', '## Voice']);
  expect(prompt).toContain('(x: 1; y: 2), (x: 3)');
  expect(prompt).toContain('in: core)');
});

test.each([false, 'no', 'perhaps', [true, false]])(
  'a policy with retrievableInLLM %j gives the prompt nothing, however it is linked',
  async (retrievableInLLM) => {
    const secret = node('secret', 'Policy', {
      retrievableInLLM,
      guardRails: 'x',
      mustDos: 'x',
      prohibitedTerms: 'x',
      approvedTerms: 'y',
    });
    for (const link of ['hasPolicy', 'inheritsPolicies', 'inheritsTokens', 'usesVerbal'])
      expect(await promptOf([brand({ [link]: to('secret') }), secret]), link).toBe('You speak for Wren.\n');
  },
);

test('a term of a lapsed policy is still checked, so the prompt names it unless the policy is hidden', async () => {
  const lapsed = (name, retrievableInLLM) =>
    node(name, 'Policy', { retrievableInLLM, prohibitedTerms: name, effectiveDuring: { end: '2020-01-01' } });
  const prompt = await promptOf([
    brand({ hasPolicy: to('open', 'secret') }),
    lapsed('open', true),
    lapsed('secret', false),
  ]);
  expect(prompt.match(/^- .*/gm)).toEqual(['- open']);
});

test('the prompt names the product, and leaves out what the request has settled or cannot use', async () => {
  const graph = [
    brand({ usesAudio: to('sound'), hasPolicy: to('local'), hasProductCategory: to('teas') }),
    node('sound', 'AudioIdentity', { speechStyle: 'Slow.' }),
    node('local', 'Policy', { appliesTo: { region: 'DE' }, guardRails: 'Say Sie.' }),
    node('teas', 'BrandedCategory', { 'schema:name': 'Teas', appliesToProduct: to('mint') }),
    node('mint', 'gs1:Product', { 'schema:name': 'Mint tea', 'gs1:gtin': '2001234500012' }),
  ];
  const settled = await promptOf(graph, { channel: 'chatbot', region: 'DE', gtin: '2001234500012' });
  expect(settled).toContain('Product: Mint tea\nProduct GTIN: 2001234500012\nProduct category:\n- Teas');
  expect(settled).not.toMatch(/Applies to|Slow/);
  for (const channel of ['voice chat', 'kiosk', undefined])
    expect(await promptOf(graph, { channel, region: 'EU' })).toMatch(/Applies to: region: DE[^]*Slow/);
});

test('a promise of a resolution is refused with the remedy', () => {
  expect(() => buildSystemPrompt(Promise.resolve())).toThrow(/await/);
});

/** Every context's prompt has the rules of its shown policies, and none of its hidden ones. */
async function expectCompletePrompts(path) {
  const graph = await loadGraph(path);
  const prompts = [];
  for (const { brand, context, status } of (await graph.query('contexts')).rows) {
    if (status !== 'active') continue;
    const config = await graph.resolve({ brand, context });
    const prompt = buildSystemPrompt(config);
    expectNoEmptyHeading(prompt);
    for (const { guardRails = [], refusalStrategies = [], retrievableInLLM } of config.policies)
      for (const rule of [...guardRails, ...refusalStrategies])
        expect(prompt.includes(rule), rule).toBe(retrievableInLLM !== false);
    for (const { term, kind } of config.vocabulary.prohibited)
      expect(prompt.replace(/ \(say .*/g, '')).toContain(kind ? `expression /${term}/` : `\n- ${term}\n`);
    prompts.push(prompt);
  }
  expect(prompts.length).toBeGreaterThan(1);
  return prompts.join('');
}

test('the prompts of the sample portfolio are complete', () => expectCompletePrompts('data'));

referenceTest("the prompts of an airline's graph hold what its file says of voice", async () => {
  const path = `${REFERENCE}/corpus/field/airline.json`;
  const prompts = await expectCompletePrompts(path);
  const stated = [];
  JSON.parse(readFileSync(path, 'utf8'), (key, value) => {
    if (/^brando:(?:missionStatement|keyMessages|mustDo|mustNotDo)$/.test(key)) stated.push(value);
    return value;
  });
  expect(stated.length).toBeGreaterThan(3);
  for (const text of stated.flat()) expect(prompts).toContain(text);
});
