import { describe, expect, test } from 'vitest';
import { BrandgraphError, buildSystemPrompt, loadGraph } from '../../src/index.js';
import { cli, documentOf, folder, graphOf, iri, node, short, to } from '../support/helpers.js';

const ids = (nodes) => nodes.map(({ id }) => short(id));
const terms = (list) => list.map(({ term }) => term);
const reasons = (list) => Object.fromEntries(list.map(({ id, reason }) => [short(id), reason]));
const resolve = async (nodes, request = {}) => (await graphOf(nodes)).resolve(request);
const voice = (name, more = {}) =>
  node(name, 'VerbalIdentity', { toneOfVoice: name, keyMessages: [`${name} z`, `${name} a`], ...more });
const context = (name, domainContext, more = {}) => node(name, 'Context', { domainContext, ...more });

const [TEA, CUP] = ['2001234500012', '2001234500029'];
const SUMMER = { brand: 'wren', channel: 'chat', at: '2026-07-01' };
const WINTER = { brand: 'wren', at: '2026-01-01' };
const portfolio = [
  node('group', 'Brand', { usesVerbal: to('group-voice'), hasPolicy: to('honest'), hasContext: to('group-web') }),
  context('group-web', { channel: 'web' }),
  voice('group-voice', { tagline: 'Since always', prohibitedTerms: ['risk-free'], approvedTerms: ['calm'] }),
  node('wren', 'Brand', {
    'schema:name': ['Wren & Co', 'Zaunkönig'],
    externalSystemId: 'B-17',
    externalSystem: to('crm'),
    inheritsTokens: to('group'),
    inheritsPolicies: to('group'),
    usesVerbal: to('wren-voice'),
    usesVisual: to('look'),
    hasContext: to('chat', 'print'),
    hasPolicy: to('hint', 'odd', 'second', 'first', 'lapsed', 'tea-only'),
    hasProductCategory: to('teas', 'drinks'),
    hasCampaign: to('summer'),
    hasAutomationRule: to('watch'),
  }),
  voice('wren-voice', { approvedTerms: ['Risk Free', 'steeped'], prohibitedTerms: ['cheap'] }),
  node('look', 'VisualIdentity', { colourPalette: { primary: ['#123456'] }, downloadableFile: to('logo-pack') }),
  node('logo-pack', 'schema:MediaObject', {
    'schema:name': 'Logos',
    'schema:contentUrl': 'https://test.example/logos.zip',
  }),
  context('chat', { channel: 'chat' }, { usesVerbal: to('chat-voice'), hasPolicy: to('honest') }),
  voice('chat-voice', { prohibitedTerms: ['CHEAP'] }),
  context('print', { channel: 'print' }, { hasPolicy: to('inks') }),
  node('teas', 'BrandedCategory', {
    gpcCategoryCode: '10000116',
    appliesToProduct: to('tea'),
    categoryProhibitedTerms: ['calm'],
  }),
  node('drinks', 'BrandedCategory', { appliesToGTIN: [TEA, CUP] }),
  node('tea', 'gs1:Product', { 'schema:name': 'Night Tea', 'gs1:gtin': TEA }),
  node('summer', 'Campaign', {
    effectiveDuring: { start: '2026-06-01', end: '2026-08-31', timezone: 'America/New_York' },
    temporaryOverrides: {
      toneOfVoice: 'summer',
      keyMessages: ['iced'],
      approvedTerms: ['cheap'],
      prohibitedTerms: ['hot'],
    },
  }),
  node('honest', 'Policy', { enforcementLevel: 'mandatory', priority: 3, supportingFile: to('memo') }),
  node('hint', 'Policy', { enforcementLevel: 'advisory', priority: 1 }),
  node('odd', 'Policy', { enforcementLevel: 'firm', priority: 4 }),
  node('second', 'Policy', { enforcementLevel: 'conditional', priority: 10 }),
  node('first', 'Policy', { enforcementLevel: 'conditional', priority: '2-high' }),
  node('lapsed', 'Policy', { effectiveDuring: { validThrough: '2020-01-01' } }),
  node('tea-only', 'Policy', { enforcementLevel: 'advisory', priority: 2, appliesToProduct: to('tea') }),
  node('inks', 'Policy'),
  node('recall', 'Policy', { priority: 1, appliesToGTIN: CUP }),
  node('watch', 'AutomationRule', { appliesTo: { channels: ['print'] } }),
];
const graph = await graphOf(portfolio);

describe('layers', () => {
  test('the strongest layer gives a single value, and lists add up from the weakest', async () => {
    const config = await graph.resolve(SUMMER);
    expect(ids(config.verbals)).toEqual(['group-voice', 'wren-voice', 'chat-voice']);
    expect(config.effective.verbal).toMatchObject({
      toneOfVoice: 'summer',
      tagline: 'Since always',
      keyMessages: [
        'group-voice z',
        'group-voice a',
        'wren-voice z',
        'wren-voice a',
        'chat-voice z',
        'chat-voice a',
        'iced',
      ],
    });
    expect(config.effective.visual).toEqual({ colourPalette: { primary: ['#123456'] } });
    expect((await graph.resolve(WINTER)).effective.verbal.toneOfVoice).toBe('wren-voice');
  });

  test.each([
    ['2026-09-01T03:59:59Z', 'summer'],
    ['2026-09-01T04:00:00Z', 'chat-voice'],
  ])("a campaign lasts to the end of its last day in its time zone: at %s the tone is %s's", async (at, tone) => {
    expect((await graph.resolve({ ...SUMMER, at })).effective.verbal.toneOfVoice).toBe(tone);
  });

  test('two tokens of one layer are joined', async () => {
    const config = await resolve([node('wren', 'Brand', { usesVerbal: to('b', 'a') }), voice('a'), voice('b')]);
    expect(config.effective.verbal.toneOfVoice).toBe('b\na');
  });

  test('no layer lifts a prohibition, and each term names its sources', async () => {
    const { vocabulary } = await graph.resolve({ ...SUMMER, category: 'teas' });
    expect(vocabulary.prohibited.map(({ term, sources }) => [term, ...sources.map(short)])).toEqual([
      ['risk-free', 'group-voice'],
      ['cheap', 'wren-voice', 'chat-voice'],
      ['calm', 'teas'],
      ['hot', 'summer'],
    ]);
    expect(terms(vocabulary.approved)).toEqual(['steeped']);
    expect(terms(vocabulary.conflicts)).toEqual(['calm', 'Risk Free', 'cheap']);
    expect(vocabulary.conflicts[1]).toMatchObject({
      approvedBy: [iri('wren-voice')],
      prohibitedBy: [iri('group-voice')],
    });
  });

  test.each([
    [true, ['words', 'look', 'sound']],
    ['visual-only', ['look']],
    [{ from: 'group', verbal: 'inherit', audio: 'none' }, ['words']],
    [to('sound'), ['sound']],
    [false, []],
  ])('inheritsTokens %j gives %j', async (inheritsTokens, expected) => {
    const { verbals, visuals, audios } = await resolve(
      [
        node('group', 'Brand', { usesVerbal: to('words'), usesVisual: to('look'), usesAudio: to('sound') }),
        node('wren', 'Brand', { inheritsTokens, 'schema:parentOrganization': to('group') }),
        [voice('words'), node('look', 'VisualIdentity'), node('sound', 'AudioIdentity')],
      ].flat(),
      { brand: 'wren' },
    );
    expect(ids([...verbals, ...visuals, ...audios])).toEqual(expected);
  });

  test('in a cycle the requested brand is still the strongest, and a warning names the cycle', async () => {
    const brand = (name, parent) => [
      node(name, 'Brand', { inheritsTokens: to(parent), usesVerbal: to(`${name}-voice`) }),
      voice(`${name}-voice`),
    ];
    const config = await resolve([...brand('wren', 'lark'), ...brand('lark', 'wren')], { brand: 'wren' });
    expect(ids(config.verbals)).toEqual(['lark-voice', 'wren-voice']);
    expect(config.warnings.join()).toContain('from itself');
  });
});

describe('contexts', () => {
  const contexts = {
    anywhere: { region: 'global' },
    uk: { region: 'UK' },
    web: { channel: 'web' },
    'web-app': { channel: 'web', surface: 'app' },
    'web-nurse': { channel: 'web', surface: 'kiosk', persona: 'nurse' },
    english: { language: 'en' },
    british: { language: 'en-GB' },
    checkout: { channel: 'web', region: 'US', funnelStages: 'Check Out, basket' },
  };
  const nodes = [
    node('wren', 'Brand', { hasContext: to(...Object.keys(contexts)) }),
    ...Object.entries(contexts).map(([name, facets]) => context(name, facets)),
  ];

  test.each([
    [{}, 'anywhere'],
    [{ region: 'FR' }, 'anywhere'],
    [{ channel: 'WEB' }, 'web'],
    [{ channel: 'web', region: 'United Kingdom' }, 'uk'],
    [{ channel: 'web', surface: 'app', region: 'gb' }, 'web-app'],
    [{ channel: 'web', persona: 'Nurse' }, 'web-nurse'],
    [{ language: 'en-GB' }, 'british'],
    [{ language: 'en-AU' }, 'english'],
    [{ channel: 'web', facets: { funnel_stage: 'check-out', other: undefined } }, 'checkout'],
    [{ channel: 'web', region: 'US', facets: { funnelStage: 'browse' } }, 'web'],
    [{ channel: 'web', context: 'UK' }, 'uk'],
  ])('%j selects %s', async (request, expected) => {
    const config = await resolve(nodes, request);
    expect(short(config.context.id)).toBe(expected);
    expect(ids(config.explanation.contexts.filter(({ selected }) => selected))).toEqual([expected]);
  });

  test('the explanation says at which step each context lost', async () => {
    expect(reasons((await resolve(nodes, { channel: 'web', region: 'UK' })).explanation.contexts)).toMatchObject({
      uk: expect.stringMatching(/best match, on region/),
      anywhere: expect.stringMatching(/fewer facets/),
      web: expect.stringMatching(/earlier in region, channel/),
      'web-app': expect.stringMatching(/does not state/),
      english: expect.stringMatching(/matches nothing/),
      checkout: expect.stringMatching(/region is not `us`/),
    });
  });
});

describe('policies and products', () => {
  test('policies come by level and then priority, and an unknown level is enforced as mandatory', async () => {
    const { policies } = await graph.resolve(SUMMER);
    expect(ids(policies)).toEqual(['honest', 'odd', 'first', 'second', 'hint', 'tea-only']);
    expect(policies[0].sources.map(short)).toEqual(['group', 'chat']);
    expect(policies[1]).toMatchObject({ enforcementLevel: 'firm', enforcedAs: 'mandatory' });
  });

  test('the explanation says why each policy, campaign and rule is left out', async () => {
    const config = await graph.resolve({ ...WINTER, channel: 'chat', gtin: CUP });
    expect(reasons(config.explanation.excluded)).toEqual({
      lapsed: expect.stringMatching(/not active/),
      summer: expect.stringMatching(/not active/),
      inks: expect.stringMatching(/context/),
      'tea-only': expect.stringMatching(/other products/),
      watch: expect.stringMatching(/another channel/),
    });
    expect(ids((await graph.resolve({ ...WINTER, channel: 'print' })).automationRules)).toEqual(['watch']);
  });

  test.each([
    [{ gtin: `0${TEA}` }, ['drinks', 'teas'], ['tea-only']],
    [{ product: 'night tea' }, ['drinks', 'teas'], ['tea-only']],
    [{ gtin: CUP }, ['drinks'], ['recall']],
    [{ category: '10000116' }, ['teas'], ['tea-only']],
  ])('%j is in %j, under %j', async (request, categories, policies) => {
    const config = await graph.resolve({ ...WINTER, ...request });
    expect(ids(config.categories).sort()).toEqual(categories);
    expect(ids(config.policies).filter((name) => ['tea-only', 'recall'].includes(name))).toEqual(policies);
  });

  const limited = (properties, request) =>
    resolve(
      [
        node('wren', 'Brand', { hasPolicy: to('rule'), hasContext: to('ward') }),
        context('ward', {}, { audiencePersona: ['nurse', 'doctor'] }),
        node('lark', 'Brand'),
        node('rule', 'Policy', properties),
      ],
      { brand: 'wren', ...request },
    );

  test.each([
    [{ appliesTo: { regions: 'EU' } }, { region: 'UK' }],
    [{ appliesTo: { brands: ['lark'] } }, {}],
    [{ appliesTo: { languages: ['en-GB'] } }, { language: 'en-US' }],
    [{ appliesTo: { funnelStages: ['basket'] } }, { facets: { funnelStage: 'browse' } }],
    [{ appliesTo: { personas: 'nurse, doctor' } }, { persona: 'porter' }],
    [{ appliesTo: ['{"channel":"web"}', '{"channels":["app"]}'] }, { channel: 'print' }],
    [{ appliesTo: ['{"channel":"web"}', '{"channel":"app"}'], appliesToGTIN: TEA }, { gtin: CUP }],
    [{ appliesToProduct: { '@id': `https://id.test.example/01/0${TEA}` } }, { gtin: CUP }],
  ])('a policy with %j drops out of %j', async (properties, request) => {
    expect((await limited(properties, request)).policies).toEqual([]);
  });

  test.each([
    [{ appliesTo: { regions: 'EU' } }, { region: 'Ireland' }],
    [{ appliesTo: { regions: ['EMEA'] } }, { region: 'US' }],
    [{ appliesTo: { regions: ['NA'] } }, { region: 'US' }],
    [{ appliesTo: { regions: ['AP'] } }, { region: 'JP' }],
    [{ appliesTo: { brands: ['lark', 'nobody'] } }, {}],
    [{ appliesTo: { channels: 'all but print' } }, { channel: 'web' }],
    [{ appliesTo: { personas: ['stranger'] } }, { persona: 'nurse' }],
    [{ appliesTo: 'Print only' }, { channel: 'web' }],
    [{ appliesTo: ['Every email', '{"channel":"web"}'] }, { channel: 'email' }],
    [{ appliesTo: ['{"channel":"web"}', '{"channel":[]}'] }, { channel: 'email' }],
    [
      { appliesTo: ['{"channel":"web"}', '{"channelType":"paid"}'] },
      { facets: { channelType: 'free' }, channel: 'web' },
    ],
    [{ appliesTo: ['{"channel":"web"}', `{"gtin":"${TEA}"}`] }, { gtin: CUP }],
    [{ appliesTo: { gtins: [TEA, { value: CUP }] } }, { gtin: CUP }],
    [{ appliesToGTIN: [TEA, 'see list'] }, { gtin: CUP }],
    [{ appliesToGTIN: TEA, appliesToProduct: to('undescribed') }, { gtin: CUP }],
    [{ effectiveDuring: 'from spring' }, {}],
  ])('doubt keeps a policy with %j in force for %j', async (properties, request) => {
    expect(ids((await limited(properties, request)).policies)).toEqual(['rule']);
  });
});

test.each([
  ['DE', 'Germany', true],
  ['EU', 'EU', true],
  ['DE', 'EU', false],
  ['DE', undefined, false],
])('a rule for %s releases a hidden text to a request for %s: %s', async (regions, region, released) => {
  const graph = await graphOf(
    node('wren', 'Brand', { hasPolicy: to('rule'), hasAutomationRule: to('open') }),
    node('rule', 'Policy', { retrievableInLLM: false, prohibitedTerms: 'hush' }),
    node('open', 'AutomationRule', { appliesTo: { regions } }),
  );
  const override = { rule: iri('open'), action: 'enable_retrieval', policies: [iri('rule')], since: '2026-01-01' };
  const config = await graph.use((view) => view.resolver().resolve({ region }, new Map([[iri('open'), [override]]])));
  expect([config.policies[0].retrievableInLLM, buildSystemPrompt(config).includes('hush')]).toEqual([
    released,
    released,
  ]);
});

describe('the result', () => {
  test('lists the files and systems of its nodes', async () => {
    const { files, externalSystems } = await graph.resolve(SUMMER);
    expect(files).toEqual([
      {
        id: iri('logo-pack'),
        name: 'Logos',
        url: 'https://test.example/logos.zip',
        relation: 'downloadableFile',
        source: iri('look'),
      },
      expect.objectContaining({ id: iri('memo'), relation: 'supportingFile', source: iri('honest') }),
    ]);
    expect(externalSystems).toMatchObject([{ id: iri('crm'), source: iri('wren'), externalId: 'B-17' }]);
  });

  test("has no warning for a sound request, and one each for no context and an unknown GTIN; a parent's context is not inherited", async () => {
    expect((await graph.resolve(SUMMER)).warnings).toEqual([]);
    const config = await graph.resolve({ ...WINTER, channel: 'web', gtin: '20012342' });
    expect(config.context).toBeNull();
    expect(config.warnings).toEqual([expect.stringContaining('no context'), expect.stringContaining('20012342')]);
  });

  test.each([
    ['a dangling policy link', [node('wren', 'Brand', { hasPolicy: to('gone') })], 'gone'],
    [
      "a parent's dangling policy link",
      [node('wren', 'Brand', { inheritsPolicies: to('group') }), node('group', 'Brand', { hasPolicy: to('gone') })],
      'gone',
    ],
    [
      'a near miss of a term',
      [node('wren', 'Brand', { usesVerbal: to('v') }), voice('v', { prohibitedTerm: 'x' })],
      'prohibitedTerm',
    ],
    [
      'a near miss of a class',
      [node('wren', 'Brand', { hasPolicy: to('p') }), node('p', 'Polcy', { guardRails: 'x' })],
      'Polcy',
    ],
    ['a policy link to another class', [node('wren', 'Brand', { hasPolicy: to('p') }), voice('p')], 'not a policy'],
    [
      'an unreadable window',
      [node('wren', 'Brand', { hasCampaign: to('c') }), node('c', 'Campaign', { effectiveDuring: { start: 'soon' } })],
      'soon',
    ],
    ['a misspelt facet', [node('wren', 'Brand', { hasContext: to('c') }), context('c', { chanel: 'web' })], 'chanel'],
  ])('warns of %s, with file and line', async (_, nodes, word) => {
    const { warnings } = await resolve(nodes, { brand: 'wren' });
    expect(warnings.find((warning) => warning.includes(word))).toMatch(/^.+:\d+: /);
  });

  test('cannot be changed at any depth, so a later one is the same', async () => {
    const spoil = (value) => {
      if (typeof value !== 'object' || value === null) return;
      for (const child of Object.values(value)) spoil(child);
      for (const key of [...Object.keys(value), 'added']) expect(Reflect.set(value, key, 'spoilt'), key).toBe(false);
    };
    const calls = [
      () => graph.resolve({ ...SUMMER, gtin: CUP }),
      () => graph.resolve({ ...WINTER, product: 'tea' }),
      () => graph.brand('wren'),
    ];
    for (const call of calls) {
      const before = structuredClone(await call());
      spoil(await call());
      expect(await call()).toEqual(before);
    }
  });

  test('graph.brand gives every node that a request can meet, whatever its dates', async () => {
    const { brand, ...parts } = await graph.brand('b-17');
    expect(brand).toMatchObject({
      id: iri('wren'),
      type: 'brando:Brand',
      name: 'Wren & Co',
      contexts: [iri('chat'), iri('print')],
    });
    expect(Object.fromEntries(Object.entries(parts).map(([key, nodes]) => [key, ids(nodes).sort().join(' ')]))).toEqual(
      {
        contexts: 'chat print',
        verbals: 'chat-voice group-voice wren-voice',
        visuals: 'look',
        audios: '',
        policies: 'first hint honest inks lapsed odd second tea-only',
        categories: 'drinks teas',
        campaigns: 'summer',
        automationRules: 'watch',
      },
    );
    expect(parts.visuals[0].type).toBe('brando:VisualIdentity');
  });
});

describe('errors', () => {
  test.each([
    [{}, 'bad-argument', /`group` or `wren`/],
    ['wren', 'bad-argument', /an object/],
    [{ brand: 'wern' }, 'unknown-name', /`wren`/],
    [{ ...WINTER, context: 'group-web' }, 'unknown-name', /`chat` or `print`/],
    [{ ...WINTER, category: 'soap' }, 'unknown-name', /`teas`/],
    [{ ...WINTER, product: 'soap' }, 'unknown-name', /`tea`/],
    [{ ...WINTER, regoin: 'UK' }, 'bad-argument', /did you mean `region`/],
    [{ ...WINTER, region: ['UK'] }, 'bad-argument', /one text/],
    [{ ...WINTER, region: 'UK, US' }, 'bad-argument', /one value/],
    [{ ...WINTER, region: 'UK', facets: { regions: 'US' } }, 'bad-argument', /twice/],
    [{ ...WINTER, gtin: '123' }, 'bad-argument', /not a GTIN/],
    [{ ...WINTER, at: 'soon' }, 'bad-argument', /soon/],
    [{ ...WINTER, at: new Date(NaN) }, 'bad-argument', /at/],
    [{ ...WINTER, at: {} }, 'bad-argument', /at/],
  ])('%j is refused as %s', async (request, code, message) => {
    const error = await graph.resolve(request).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(BrandgraphError);
    expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
  });

  test('a tie, a shared name, an inactive context and a closed graph each have their code', async () => {
    const twins = await graphOf(
      node('wren', 'Brand', { hasContext: to('uk', 'us', 'old') }),
      ['uk', 'us'].map((region) => context(region, { channel: 'web', region }, { 'schema:name': 'Web' })),
      context('old', { channel: 'web' }, { effectiveDuring: { end: '2020-01-01' } }),
    );
    await expect(twins.resolve({ channel: 'web' })).rejects.toMatchObject({
      code: 'ambiguous-context',
      message: expect.stringMatching(/`uk` and `us`.*state `region`,/),
    });
    await expect(twins.resolve({ context: 'web' })).rejects.toMatchObject({ code: 'ambiguous-name' });
    await expect(twins.resolve({ context: 'old' })).rejects.toMatchObject({ code: 'inactive-context' });
    await twins.close();
    await expect(twins.resolve()).rejects.toMatchObject({ code: 'closed' });
  });
});

test("the command prints the library's result, its warnings apart, and exits 2 on a bad request", async () => {
  const root = folder({ 'wren.jsonld': documentOf(portfolio) });
  const run = (...args) => cli('resolve', root, '--brand', 'wren', '--at', WINTER.at, ...args);
  expect(JSON.parse((await run('--format', 'json')).stdout)).toEqual(await (await loadGraph(root)).resolve(WINTER));
  expect(await run()).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('firm (as mandatory)'),
    stderr: expect.stringContaining('no context'),
  });
  expect((await run('--facet', 'channel=chat', '--format', 'prompt')).stdout).toContain('Tone: chat-voice');
  expect(await run('--gtin', '1')).toMatchObject({ status: 2, stdout: '' });
});
