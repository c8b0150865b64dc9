// Edits that change what users get only by way of an order, an action or a language.
import { describe, expect, test } from 'vitest';
import { buildSystemPrompt, checkText, diffGraphs, loadGraph } from '../../../src/index.js';
import { cli, documentOf, folder, node, to } from '../../support/helpers.js';
import { AT, above, acme } from './acme.js';

const brand = (properties) => node('acme', 'Brand', properties);
async function compared(...documents) {
  const graphs = await Promise.all(documents.map((one) => loadGraph(one)));
  const { verdict, changes } = await diffGraphs(...graphs, { at: AT });
  const answers = (request) => Promise.all(graphs.map((graph) => graph.resolve(request)));
  return { verdict, changes, kinds: changes.map(({ kind }) => kind), answers };
}

describe('another order', () => {
  const pair = (type, make) => ['one', 'two'].map((name) => node(name, type, make(name)));
  const ofProduct = (more) => pair('BrandedCategory', (name) => ({ appliesToGTIN: '2001234500012', ...more(name) }));
  const scaffold = (name) => ({ usesVerbal: node(`${name}-voice`, 'VerbalIdentity', { promptScaffold: name }) });
  test.each([
    ['hasPolicy', pair('Policy', (name) => ({ guardRails: name })), 'same'],
    ['usesVerbal', pair('VerbalIdentity', (name) => ({ prohibitedTerms: name })), 'same'],
    ['hasCampaign', pair('Campaign', (name) => ({ campaignTheme: name })), 'same'],
    ['hasProductCategory', ofProduct(() => ({})), 'same'],
    ['hasProductCategory', ofProduct(scaffold), 'looser'],
  ])('of %s has an entry whose request shows it', async (link, nodes, expected) => {
    const documents = [nodes, nodes.toReversed()].map((own) => documentOf(brand({ [link]: own })));
    const { verdict, changes, answers } = await compared(...documents);
    expect([verdict, changes.length]).toEqual([expected, 1]);
    const [before, after] = (await answers(changes[0].request)).map(buildSystemPrompt);
    expect(after).not.toBe(before);
  });

  test.each([
    ['one level', () => ({}), ['policy-changed']],
    ['two levels', (name) => ({ enforcementLevel: name === 'one' ? 'advisory' : 'mandatory' }), []],
    ['two regions', (name) => ({ appliesTo: { region: name === 'one' ? 'DE' : 'FR' } }), []],
  ])('of the nodes alone, for policies of %s', async (_, more, expected) => {
    const nodes = pair('Policy', (name) => ({ guardRails: name, ...more(name) }));
    const documents = [nodes, nodes.toReversed()].map((own) =>
      documentOf([...own, brand({ hasPolicy: to('one', 'two') })]),
    );
    expect((await compared(...documents)).kinds).toEqual(expected);
  });
});

describe('an action that hides or shows text', () => {
  const HIDE = { actionType: 'disable_retrieval', targetPolicies: ['honesty'] };
  const SHOW = { actionType: 'enable_retrieval', targetPolicies: ['secret'] };
  const REVIEW = { actionType: 'route_to_review' };
  const doing = (automationAction, more) => ({ watch: { automationAction, ...more } });
  const UNLINKED = { acme: { hasAutomationRule: undefined } };
  test.each([
    ['is new', doing([REVIEW]), doing([REVIEW, HIDE]), 'mixed', 'instruction-lost'],
    ['hides in a new rule', { ...doing(HIDE), ...UNLINKED }, doing(HIDE), 'mixed', 'instruction-lost'],
    ['shows in a new rule', { ...doing(SHOW), ...UNLINKED }, doing(SHOW), 'mixed', 'release-gained'],
    ['is gone', doing([REVIEW, SHOW]), doing([REVIEW]), 'mixed', 'instruction-lost'],
    ['fires sooner', doing(HIDE), doing(HIDE, { monitoredMetric: above(5) }), 'looser', 'rule-changed'],
  ])('and %s', async (_, before, after, expected, kind) => {
    const { verdict, changes } = await compared(acme(before), acme(after));
    expect([verdict, changes[0].kind]).toEqual([expected, kind]);
  });
});

test.each([
  ['one node', [['kir', 'KIR']]],
  ['two nodes', [['kir'], ['KIR']]],
  ['two nodes, capitals first', [['KIR'], ['kir']]],
])('spellings in %s that are two words in Turkish are both checked', async (_, lists) => {
  const usesVerbal = lists.map((prohibitedTerms, at) => node(`voice-${at}`, 'VerbalIdentity', { prohibitedTerms }));
  const config = await (await loadGraph(documentOf(brand({ usesVerbal })))).resolve({ language: 'tr' });
  expect(['kir', 'kır', 'kar'].map((text) => checkText(config, text).passed)).toEqual([false, false, true]);
});

describe('a request that leaves its language to a named context', () => {
  const context = (name, language, usesVerbal) => node(name, 'Context', { domainContext: { language }, usesVerbal });
  const banning = (own) =>
    documentOf([
      brand({
        hasContext: [context('both', ['de', 'fr'], own), ...['de', 'fr'].map((tag) => context(tag, tag, to('voice')))],
      }),
      node('voice', 'VerbalIdentity', { prohibitedTerms: 'miracle' }),
    ]);

  test('can lose a term', async () => {
    const { verdict, changes, answers } = await compared(banning(to('voice')), banning(undefined));
    expect([verdict, changes[0].kind]).toEqual(['looser', 'term-lost']);
    const configs = await answers(changes[0].request);
    expect(configs.map((config) => checkText(config, changes[0].text).passed)).toEqual([false, true]);
  });

  test('can refute a `for`', async () => {
    const files = {
      'brand.jsonld': JSON.stringify(banning(undefined)),
      'a.test.yaml': '- { name: a, for: { context: both }, expect: { prohibits: [miracle] } }',
    };
    expect((await cli('test', folder(files))).status).toBe(1);
  });

  test('is not said to keep a term that is lost', async () => {
    const documents = [['cure', 'miracle'], ['cure']].map((prohibitedTerms) =>
      documentOf(brand({ prohibitedTerms, hasContext: context('de', 'de') })),
    );
    expect((await compared(...documents)).kinds).toEqual(['term-lost']);
  });
});

const YAML = `- id: acme
  type: Brand
  hasPolicy: [law, hint]
  hasCampaign: winter
  prohibitedTerms:
    - cure
    - miracle
- id: law
  type: Policy
  description: Never store card numbers.
  guardRails:
    - Be fair
    - Ask for proof
- id: hint
  type: Policy
  enforcementLevel: advisory
  guardRails:
    - Be brief
- id: winter
  type: Campaign
  temporaryOverrides:
    promptScaffold: Be merry
`;

test.each([
  ['    - miracle\n', '', 'term-lost old 7'],
  ['Never store card numbers.', 'Cards.', 'policy-changed new 10'],
  [/( {4}- Ask for proof\n)([^]*Be brief\n)/, '$2$1', 'level-lowered old 13'],
  ['Be merry', 'Be glad', 'voice-changed new 22'],
])('an edit to %j is looser, and cites its line', async (from, to, expected) => {
  const { changes } = await compared(...[YAML, YAML.replace(from, to)].map((text) => folder({ 'brand.yaml': text })));
  const looser = changes.filter(({ direction }) => direction === 'looser');
  expect(looser.map(({ kind, removed, line }) => `${kind} ${removed ? 'old' : 'new'} ${line}`)).toEqual([expected]);
});

test.each([
  ['terms', { prohibitedTerms: Array.from({ length: 200 }, (_, index) => `word${index}`) }],
  [
    'weekly hours',
    {
      hasPolicy: ['Europe/Dublin', 'Asia/Tokyo'].map((timezone, index) =>
        node(`shift-${index}`, 'Policy', { effectiveDuring: { timezone, startTime: '09:00', endTime: '17:00' } }),
      ),
    },
  ],
])('the budget counts the work of going through %s', async (_, properties) => {
  const graphs = await Promise.all(
    ['Acme', 'Apex'].map((coreValues) => loadGraph(documentOf(brand({ ...properties, coreValues })))),
  );
  await expect(diffGraphs(...graphs, { at: AT, budget: 10_000 })).rejects.toMatchObject({ code: 'too-complex' });
});
