import { describe, expect, test } from 'vitest';
import { diffGraphs } from '../../src/index.js';
import { graphOf, iri, node, rows, short, to } from '../support/helpers.js';
import { expectAgreement } from '../support/portfolios.js';

const ids = (nodes) => nodes.map(({ id }) => short(id));

const GROUP = [
  node('group', 'Brand', { hasContext: to('group-eu', 'group-press') }),
  node('group-eu', 'Context', {
    domainContext: { region: 'EU' },
    hasPolicy: to('gdpr'),
    hasAutomationRule: to('watch'),
    usesVerbal: to('eu-voice'),
  }),
  node('group-press', 'Context', { hasPolicy: to('embargo') }),
  node('eu-voice', 'VerbalIdentity', {
    toneOfVoice: 'Formal',
    approvedTerms: 'consent',
    prohibitedTerms: 'climate neutral',
    mustDos: 'Name the controller',
    mustNotDos: 'Tick a box for the customer',
  }),
  node('gdpr', 'Policy', { enforcementLevel: 'mandatory', riskTag: 'privacy', prohibitedTerms: 'anonymous' }),
  node('embargo', 'Policy', { enforcementLevel: 'mandatory' }),
  node('watch', 'AutomationRule'),
];
const BOTH = { inheritsPolicies: to('group'), inheritsTokens: to('group') };
const family = (inherits, ...more) => graphOf(...GROUP, node('wren', 'Brand', inherits), ...more);

/** Whether the policies and the wording of `group-eu` reach a request, each whole or not at all. */
async function reaching(graph, request = { region: 'DE' }) {
  const { policies, automationRules, effective, verbals, context } = await expectAgreement(graph, {
    brand: 'wren',
    ...request,
  });
  const { prohibitedTerms, mustDos, mustNotDos, toneOfVoice, approvedTerms } = effective.verbal;
  expect([context, verbals, toneOfVoice, approvedTerms]).toEqual([null, [], undefined, []]);
  const whole = (parts) => (expect(new Set(parts).size).toBe(1), parts[0]);
  return [
    whole([ids(policies).includes('gdpr'), automationRules.length > 0, prohibitedTerms.includes('anonymous')]),
    whole([prohibitedTerms.includes('climate neutral'), Boolean(mustDos), Boolean(mustNotDos)]),
  ];
}

describe("a group's contexts", () => {
  test.each([
    [BOTH, true, true],
    [{ inheritsPolicies: to('group') }, true, false],
    [{ inheritsTokens: to('group') }, false, true],
    [{ inheritsTokens: { from: 'group', visual: 'inherit' } }, false, false],
    [{ ...BOTH, inheritsPolicies: { from: 'group', contexts: 'none' } }, false, true],
    [{ ...BOTH, inheritsTokens: { from: 'group', contexts: 'none' } }, true, false],
    [{ ...BOTH, inheritsPolicies: { from: 'group', categories: 'none' } }, true, true],
    [{ ...BOTH, inheritsPolicies: { from: 'group', contexts: null } }, true, true],
  ])('with %j give policies: %s, wording: %s, and never the voice', async (inherits, ...expected) => {
    expect(await reaching(await family(inherits))).toEqual(expected);
  });

  test('pass through a brand between, unless that one opts out', async () => {
    const through = (inherits) =>
      family({ inheritsPolicies: to('mid'), inheritsTokens: to('mid') }, node('mid', 'Brand', inherits));
    expect(await reaching(await through(BOTH))).toEqual([true, true]);
    const optedOut = { ...BOTH, inheritsPolicies: { from: 'group', contexts: 'none' } };
    expect(await reaching(await through(optedOut))).toEqual([false, true]);
  });

  test('hold only where they apply, and warn where they are unsettled', async () => {
    const graph = await family(BOTH);
    expect(await reaching(graph, { region: 'US' })).toEqual([false, false]);
    expect(await reaching(graph, { region: 'DE', onlySelected: true })).toEqual([false, false]);
    expect(await graph.resolve({ brand: 'wren' })).toMatchObject({
      unsettled: [{ id: iri('group-eu'), facets: ['region'] }],
      explanation: { contexts: [{ inheritedFrom: iri('group'), inForce: false }, { standing: 'excluded' }] },
    });
    await expect(graph.resolve({ brand: 'wren', strict: true })).rejects.toThrow('`group-eu` may apply');
  });

  test('are kept by an opt-out that cannot be read, which is reported', async () => {
    const graph = await family({ ...BOTH, inheritsPolicies: { from: 'group', contexts: 'some' } });
    expect(await reaching(graph)).toEqual([true, true]);
    expect(JSON.stringify(await graph.validate())).toContain('`contexts: some` in `inheritsPolicies` has no effect');
  });

  test('count in the reports, but for one that only its name reaches', async () => {
    const own = [node('wren-de', 'Context', { domainContext: { region: 'DE' } }), node('wren-press', 'Context')];
    const graph = await family(
      { ...BOTH, approvedTerms: 'climate neutral', hasContext: to('wren-de', 'wren-press') },
      ...own,
    );
    const ofWren = async (name) => (await rows(graph, name)).filter(({ brand }) => brand === iri('wren'));
    expect(await rows(graph, 'policies', { brand: 'wren' })).toMatchObject([{ policy: iri('gdpr') }]);
    expect(await ofWren('contexts-without-mandatory-policy')).toMatchObject([{ context: iri('wren-press') }]);
    expect(await ofWren('term-conflicts')).toMatchObject([{ prohibitedBy: iri('eu-voice') }]);
    expect(await rows(await family({ inheritsTokens: to('group') }), 'policies', { brand: 'wren' })).toEqual([]);
  });

  test('are missed by diff when a brand opts out', async () => {
    const optedOut = await family({ ...BOTH, inheritsPolicies: { from: 'group', contexts: 'none' } });
    expect((await diffGraphs(await family(BOTH), optedOut)).changes).toContainEqual(
      expect.objectContaining({ kind: 'policy-lost', brand: iri('wren'), subject: iri('gdpr') }),
    );
  });
});

describe("a group's categories", () => {
  const ALCOHOL = 'Food > Beverages > Alcoholic Beverages';
  const [ALE, CIDER] = ['2001234500012', '2001234500029'];
  const shop = (inherits, ale = { googleProductCategoryId: `${ALCOHOL} > Beer` }) =>
    graphOf(
      node('group', 'Brand', { hasProductCategory: to('alcohol') }),
      node('alcohol', 'BrandedCategory', {
        googleProductCategoryId: ALCOHOL,
        appliesToGTIN: CIDER,
        categoryApprovedTerms: 'crisp',
        categoryProhibitedTerms: 'healthy',
        hasPolicy: to('age'),
      }),
      node('age', 'Policy'),
      node('wren', 'Brand', { ...inherits, hasProductCategory: to('ale', 'drinks') }),
      node('ale', 'BrandedCategory', { ...ale, appliesToGTIN: ALE }),
      node('drinks', 'BrandedCategory', {
        googleProductCategoryId: 'Food > Beverages',
        categoryProhibitedTerms: 'detox',
      }),
      node('lark', 'Brand', { ...BOTH, hasProductCategory: to('perry') }),
      node('perry', 'BrandedCategory', { 'skos:broader': to('alcohol') }),
    );
  async function given(graph, request) {
    const { policies, effective } = await expectAgreement(graph, { brand: 'wren', ...request });
    return [...ids(policies), ...effective.verbal.prohibitedTerms, ...effective.verbal.approvedTerms].sort();
  }

  test.each([
    [BOTH, ['age', 'detox', 'healthy']],
    [{ inheritsPolicies: to('group') }, ['age', 'detox']],
    [{ ...BOTH, inheritsPolicies: { from: 'group', categories: 'none' } }, ['detox', 'healthy']],
    [{}, ['detox']],
  ])('with %j give a product within one %j', async (inherits, expected) => {
    expect(await given(await shop(inherits), { gtin: ALE })).toEqual(expected);
  });

  test.each([{ categoryDepartment: 'Alcohol' }, { 'schema:name': 'Alcohol' }])(
    'restrict a category with %j, and approve nothing for it',
    async (ale) => {
      expect(await given(await shop(BOTH, ale), { gtin: ALE })).toEqual(expect.arrayContaining(['age', 'healthy']));
      expect(await given(await shop(BOTH, ale), { gtin: ALE })).not.toContain('crisp');
    },
  );

  test("are found by name and by GTIN, lie within the heir's own, and are unsettled below those", async () => {
    const graph = await shop(BOTH);
    for (const request of [{ category: 'alcohol' }, { gtin: CIDER }, { allCategories: true }])
      expect(await given(graph, request)).toEqual(['age', 'detox', 'healthy']);
    await expect(graph.resolve({ brand: 'wren', category: 'drinks', strict: true })).rejects.toThrow(
      '`alcohol` may apply',
    );
  });

  test("carry no heir's restrictions to the group or to another heir", async () => {
    const graph = await shop(BOTH);
    expect(await given(graph, { brand: 'group', gtin: CIDER })).toEqual(['age', 'crisp', 'healthy']);
    expect(await given(graph, { brand: 'lark', category: 'perry' })).toEqual(['age', 'crisp', 'healthy']);
  });
});

describe('a selected context with no voice', () => {
  const wren = (gb = {}, chat = {}) =>
    graphOf(
      node('wren', 'Brand', { hasContext: to('anywhere', 'kiosk', 'chat', 'gb'), usesVerbal: to('house') }),
      node('anywhere', 'Context', {
        domainContext: { region: 'global' },
        usesVerbal: to('plain'),
        usesVisual: to('look'),
      }),
      node('kiosk', 'Context', { domainContext: { channel: 'chat', surface: 'kiosk' }, usesAudio: to('beep') }),
      node('chat', 'Context', { domainContext: { channel: 'chat' }, usesVerbal: to('chatty'), ...chat }),
      node('gb', 'Context', { domainContext: { region: 'GB' }, hasPolicy: to('cap'), ...gb }),
      node('house', 'VerbalIdentity', { toneOfVoice: 'Calm' }),
      node('plain', 'VerbalIdentity', { toneOfVoice: 'Plain', approvedTerms: 'indeed', mustDos: 'Be true' }),
      node('chatty', 'VerbalIdentity', { toneOfVoice: 'Chatty', approvedTerms: 'hiya', mustDos: 'Say you are an AI' }),
      node('british', 'VerbalIdentity', { toneOfVoice: 'Dry' }),
      node('bans', 'VerbalIdentity', { prohibitedTerms: 'cure', mustNotDos: 'Diagnose' }),
      node('look', 'VisualIdentity', { typography: 'Serif' }),
      node('beep', 'AudioIdentity', { voiceSignature: 'Shrill' }),
      node('cap', 'Policy'),
    );
  const ask = (graph, more) => expectAgreement(graph, { region: 'GB', channel: 'chat', ...more });

  test.each([
    ['a policy', {}, {}],
    ['a token that only restricts', { usesVerbal: to('bans') }, {}],
    ['a policy, and is named', {}, { context: 'gb' }],
  ])('takes each kind from the best context that applies, where it has %s', async (_, gb, more) => {
    const { context, effective, explanation } = await ask(await wren(gb), more);
    expect(context.id).toBe(iri('gb'));
    expect(effective.verbal).toMatchObject({ toneOfVoice: 'Chatty', approvedTerms: ['hiya'] });
    expect([effective.visual, effective.audio]).toEqual([{ typography: 'Serif' }, {}]);
    expect(explanation.contexts.map(({ gives }) => gives)).toEqual([['visual'], undefined, ['verbal'], undefined]);
  });

  test('keeps a voice that it has, and gets the mustDos of all that apply', async () => {
    const { verbal } = (await ask(await wren({ usesVerbal: to('british') }))).effective;
    expect(verbal).toMatchObject({ toneOfVoice: 'Dry', approvedTerms: [], mustDos: ['Be true', 'Say you are an AI'] });
  });

  test('takes nothing from the others under onlySelected', async () => {
    const { verbal } = (await ask(await wren(), { onlySelected: true })).effective;
    expect(verbal).toEqual({ toneOfVoice: 'Calm', approvedTerms: [], prohibitedTerms: [] });
  });

  test('is among the requests for which diff reports a change to the voice that it takes', async () => {
    const { changes } = await diffGraphs(await wren(), await wren({}, { usesVerbal: to('british') }));
    const whereOf = (kind) => changes.filter((change) => change.kind === kind).map(({ where }) => where);
    expect(whereOf('guard-rail-lost')).toHaveLength(1);
    expect(whereOf('voice-changed')).toEqual(whereOf('guard-rail-lost'));
  });
});
