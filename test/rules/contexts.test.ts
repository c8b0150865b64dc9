import { describe, expect, test } from 'vitest';
import { buildSystemPrompt, diffGraphs, loadGraph } from '../../src/index.js';
import { cli, documentOf, folder, graphOf, iri, node, rows, short, to } from '../support/helpers.js';
import { expectAgreement } from '../support/portfolios.js';

/** A brand whose contexts each hold a mandatory policy, a prohibited term and an approved term of their own name. */
function brandWith(contexts, ...more) {
  return graphOf(
    node('acme', 'Brand', { hasContext: to(...Object.keys(contexts)) }),
    Object.entries(contexts).flatMap(([name, { $, ...domainContext }]) => [
      node(name, 'Context', { domainContext, hasPolicy: to(`of-${name}`), usesVerbal: to(`${name}-voice`), ...$ }),
      node(`of-${name}`, 'Policy', { enforcementLevel: 'mandatory' }),
      node(`${name}-voice`, 'VerbalIdentity', {
        toneOfVoice: name,
        prohibitedTerms: `no ${name}`,
        approvedTerms: `yes ${name}`,
        mustNotDos: `Never ${name}.`,
      }),
    ]),
    ...more,
  );
}
const inForce = ({ policies }) => policies.map(({ id }) => short(id).replace('of-', '')).sort();
const unsettled = (config) => Object.fromEntries(config.unsettled.map(({ id, facets }) => [short(id), facets]));
const CATEGORIES = [
  node('acme', 'Brand', { hasProductCategory: to('tea', 'jam') }),
  node('tea', 'BrandedCategory', { appliesToGTIN: '012000003455' }),
  node('jam', 'BrandedCategory', { appliesToGTIN: 'https://id.gs1.org/01/09506000134352' }),
];

describe('restrictions add up', () => {
  const UNREADABLE = { effectiveDuring: 'from spring' };
  // prettier-ignore
  test.each([
    ['an area holds its members', { eu: { region: 'EU' } }, { region: 'DE' }, 'eu', ['eu'], {}],
    ['a country holds its states', { us: { region: 'US' } }, { region: 'US-CA' }, 'us', ['us'], {}],
    ['the narrower gives the voice', { us: { region: 'US' }, ca: { region: 'US-CA' } }, { region: 'US-CA' }, 'ca', ['ca', 'us'], {}],
    ['a shorter list is narrower', { isles: { region: ['UK', 'IE'] }, uk: { region: 'UK' } }, { region: 'GB' }, 'uk', ['isles', 'uk'], {}],
    ['so it is for a channel', { both: { channel: 'web, app' }, web: { channel: 'web' } }, { channel: 'web' }, 'web', ['both', 'web'], {}],
    ['and for a language', { es: { language: 'es' }, latin: { language: 'es-419' } }, { language: 'es-MX' }, 'latin', ['es', 'latin'], {}],
    ['a region and a channel', { web: { channel: 'web' }, uk: { region: 'UK' }, all: { region: 'global' } }, { region: 'UK', channel: 'web' }, 'uk', ['all', 'uk', 'web'], {}],
    ['a broader request', { us: { region: 'US' }, ca: { region: 'US-CA' } }, { region: 'US' }, 'us', ['us'], { ca: ['region'] }],
    ['a facet left out', { uk: { region: 'UK' }, chat: { channel: 'chat', stage: 'lead' } }, { region: 'UK' }, 'uk', ['uk'], { chat: ['channel', 'stage'] }],
    ['jurisdiction in a file', { uk: { jurisdiction: 'UK', channel: 'web' } }, { region: 'US', channel: 'web' }, undefined, [], {}],
    ['jurisdiction beside a wildcard', { uk: { region: 'global', jurisdiction: 'UK' } }, { region: 'US' }, undefined, [], {}],
    ['market and locale in a request', { uk: { country: 'UK', language: 'en' } }, { market: 'GB', facets: { locale: 'en_GB' } }, 'uk', ['uk'], {}],
    ['a market that is no place', { big: { region: 'UK', market: 'enterprise' }, small: { region: 'UK', market: 'startups' } }, { region: 'UK', facets: { market: 'enterprise' } }, 'big', ['big'], {}],
    ['a country within a region', { fr: { region: 'EU', country: 'FR' }, de: { region: 'EMEA', country: 'DE' } }, { region: 'EMEA', facets: { country: 'DE' } }, 'de', ['de'], {}],
    ['objects that may be alternatives', { c: { $: { domainContext: [{ region: 'DE', channel: 'web' }, { region: 'US' }] } } }, { region: 'US', channel: 'app' }, undefined, ['c'], { c: ['channel'] }],
    ['an object for a value', { c: { region: [{ code: 'DE' }, 'FR'] }, d: { region: { include: ['EU'] } } }, { region: 'DE' }, undefined, ['c', 'd'], { c: ['region'], d: ['region'] }],
    ['a description', { de: { region: 'DE', channel: 'web' }, eu: { region: 'EU', description: 'The law' } }, { region: 'DE', channel: 'web' }, 'de', ['de', 'eu'], {}],
    ['a region in doubt', { emea: { region: 'EMEA' }, all: { region: '*' } }, { region: 'DE' }, 'all', ['all', 'emea'], { emea: ['region'] }],
    ['another audience', { uk: { region: 'UK' }, nurses: { channel: 'web', persona: 'nurse' } }, { region: 'UK', channel: 'web', persona: 'vet' }, 'uk', ['uk'], {}],
    ['an audience left out', { uk: { region: 'UK' }, nurses: { channel: 'web', persona: 'nurse' } }, { region: 'UK', channel: 'web' }, 'uk', ['nurses', 'uk'], {}],
    ['only an audience', { uk: { region: 'UK' }, nurses: { persona: 'nurse' } }, { region: 'UK', persona: 'Nurse' }, 'uk', ['nurses', 'uk'], {}],
    ['only an audience, left out', { uk: { region: 'UK' }, nurses: { persona: 'nurse' } }, { region: 'UK' }, 'uk', ['uk'], { nurses: ['persona'] }],
    ['no facets', { uk: { region: 'UK' }, bare: {} }, { region: 'UK' }, 'uk', ['uk'], {}],
    ['an unreadable window', { uk: { region: 'UK', $: UNREADABLE }, us: { region: 'US', $: UNREADABLE } }, { region: 'UK' }, undefined, ['uk'], {}],
    ['a closed window', { uk: { region: 'UK', $: { effectiveDuring: { validThrough: '2001-01-01' } } } }, { region: 'UK' }, undefined, [], {}],
    ['a named context lends its facets', { eu: { region: 'EU' }, de: { region: 'DE', channel: 'web' }, uk: { region: 'UK' } }, { context: 'de' }, 'de', ['de', 'eu'], {}],
    ['but not a list', { ie: { region: 'IE' }, isles: { region: 'UK, IE' } }, { context: 'isles' }, 'isles', ['isles'], { ie: ['region'] }],
    ['a list bounds the request', { eu: { region: 'EU' }, uk: { region: 'UK' }, pair: { region: 'DE, FR' } }, { context: 'pair' }, 'pair', ['eu', 'pair'], {}],
    ['also a broader one', { eu: { region: 'EU' }, it: { region: 'IT' }, us: { region: 'US' }, trio: { region: 'DE, FR, US' } }, { context: 'trio', region: '150' }, 'trio', ['eu', 'trio'], {}],
    ['and so do channels and languages', { own: { channel: 'web, app', language: 'en-GB, en-US' }, en: { language: 'en' }, de: { language: 'de' }, print: { channel: 'print' }, web: { channel: 'web' } }, { context: 'own' }, 'own', ['en', 'own'], { web: ['channel'] }],
    ['a list with an unknown place excludes nothing', { uk: { region: 'UK' }, own: { region: 'US, EMEA' } }, { context: 'own' }, 'own', ['own'], { uk: ['region'] }],
    ['a request outside the list is taken at its word', { eu: { region: 'EU' }, uk: { region: 'UK' }, pair: { region: 'DE, FR' } }, { context: 'pair', region: 'UK' }, 'pair', ['pair', 'uk'], {}],
    ['a territory gives the voice before its country', { us: { region: 'US' }, pr: { region: 'PR' } }, { region: 'US-PR' }, 'pr', ['pr', 'us'], {}],
    ["under its own code it keeps its country's rules in doubt", { us: { region: 'US' }, pr: { region: 'US-PR' } }, { region: 'PR' }, 'pr', ['pr', 'us'], { us: ['region'] }],
    ['a request for the country is not for the territory', { cn: { region: 'CN' }, hk: { region: 'HK' } }, { region: 'CN' }, 'cn', ['cn'], {}],
    ['and narrows the request', { de: { region: 'DE' }, shop: { region: 'DE', channel: 'web' } }, { context: 'shop', region: 'EU' }, 'shop', ['de', 'shop'], {}],
    ['onlySelected', { eu: { region: 'EU' }, de: { region: 'DE' } }, { region: 'DE', onlySelected: true }, 'de', ['de'], {}],
    ['a category', { uk: { region: 'UK' }, brew: { $: { appliesTo: { categories: ['tea'] } } } }, { region: 'UK', gtin: '01234505' }, 'uk', ['brew', 'uk'], {}],
    ['another category', { brew: { $: { appliesTo: { categories: ['tea'] } } } }, { gtin: '9506000134352' }, undefined, [], {}],
    ['no category', { brew: { $: { appliesTo: { categories: ['tea'] } } } }, {}, undefined, [], { brew: ['category'] }],
    ['a brand', { uk: { region: 'UK' }, ours: { $: { appliesTo: { brand: 'acme' } } } }, { region: 'UK' }, 'uk', ['ours', 'uk'], {}],
  ])('%s', async (_, contexts, request, selected, expected, open) => {
    const config = await expectAgreement(await brandWith(contexts, CATEGORIES), request);
    expect([config.context ? short(config.context.id) : undefined, inForce(config), unsettled(config)]).toEqual([selected, expected, open]);
    expect(config.vocabulary.prohibited.map(({ term }) => term).sort()).toEqual(expected.map((name) => `no ${name}`));
    expect(config.effective.verbal.mustNotDos?.toSorted() ?? []).toEqual(expected.map((name) => `Never ${name}.`));
    expect(config.vocabulary.approved.map(({ term }) => term)).toEqual(selected ? [`yes ${selected}`] : []);
    expect(config.effective.verbal.toneOfVoice).toBe(selected);
  });

  test('each restriction names its source, a rule comes too, and a prohibition withdraws an approval', async () => {
    const graph = await brandWith(
      { de: { region: 'DE' }, eu: { region: 'EU', $: { hasAutomationRule: to('watch') } } },
      node('eu-voice', 'VerbalIdentity', { prohibitedTerms: 'Yes DE' }),
      node('watch', 'AutomationRule'),
    );
    const config = await expectAgreement(graph, { region: 'DE' });
    expect(config.policies.find(({ id }) => id === iri('of-eu')).sources).toEqual([iri('eu')]);
    expect(config.automationRules).toMatchObject([{ id: iri('watch') }]);
    expect(config.vocabulary.conflicts).toMatchObject([{ term: 'yes de', prohibitedBy: [iri('eu-voice')] }]);
    expect(await rows(graph, 'term-conflicts')).toMatchObject([{ term: 'yes de' }]);
    expect(buildSystemPrompt(config)).toContain('Never eu.');
  });
});

describe('a territory is one place under both its codes', () => {
  const limitedTo = (regions) =>
    graphOf(node('acme', 'Brand', { hasPolicy: to('law') }), node('law', 'Policy', { appliesTo: { regions } }));

  // prettier-ignore
  test.each([
    ['PR', ['US-PR'], ['US', 'US-CA', 'US-VI']],
    ['US-PR', ['PR', 'US', '029'], ['VI', 'US-CA']],
    ['US', ['US-PR', 'PR', 'UM-81'], ['CA', '419']],
    ['029', ['US-PR', 'FR-971', 'NL-BQ1'], ['US-CA']],
    ['HK', ['CN-HK', 'CN-91'], ['CN-BJ', 'MO']],
    ['FI-01', ['AX'], ['FI-02']],
    ['EU', ['FI-01', 'AX', 'GP', 'FR-GP'], ['GB', 'PR']],
    ['IC', ['ES-CN', 'ES-TF'], ['ES-MD']],
    ['ES-TF', ['IC'], ['ES-GC']],
    ['CN-TW', ['TW', 'TW-TPE'], ['HK']],
    ['NO-21', ['SJ'], ['NO-22']],
  ])('a policy for %s holds in %j and not in %j', async (region, inside, outside) => {
    const graph = await limitedTo(region);
    for (const asked of [...inside, ...outside])
      expect((await expectAgreement(graph, { region: asked })).policies, asked).toHaveLength(Number(inside.includes(asked)));
  });

  test('diff sees what only the subdivision code gets', async () => {
    const { changes } = await diffGraphs(await limitedTo('US, PR'), await limitedTo('US'));
    expect(changes.filter(({ direction }) => direction === 'looser')).toEqual([]);
    expect((await diffGraphs(await limitedTo('PR'), await limitedTo('US-PR'))).verdict).not.toBe('looser');
  });
});

describe('a named context with several values', () => {
  const CONTEXTS = { 'na-chat': { region: 'US, CA', channel: 'chat' }, 'uk-chat': { region: 'UK', channel: 'chat' } };

  test('gets no rule that is limited to a context outside them', async () => {
    const graph = await brandWith(
      CONTEXTS,
      node('acme', 'Brand', { hasAutomationRule: to('watch') }),
      node('watch', 'AutomationRule', { appliesTo: { contexts: ['uk-chat'] } }),
    );
    expect((await graph.resolve({ context: 'uk-chat' })).automationRules).toHaveLength(1);
    expect((await graph.resolve({ context: 'na-chat', strict: true })).automationRules).toEqual([]);
  });

  test('is bounded by its categories too', async () => {
    const about = (...categories) => ({ $: { appliesTo: { categories } } });
    const graph = await brandWith(
      { pair: about('tea', 'jam'), all: about('tea', 'jam', 'oil'), brew: about('tea'), fry: about('oil') },
      CATEGORIES,
      node('acme', 'Brand', { hasProductCategory: to('oil') }),
      node('oil', 'BrandedCategory'),
    );
    const config = await expectAgreement(graph, { context: 'pair' });
    expect([inForce(config), unsettled(config)]).toEqual([['all', 'pair'], { brew: ['category'] }]);
  });

  test('bounds the requests of a test', async () => {
    const cwd = folder({
      'acme.jsonld': JSON.stringify(
        documentOf(
          node('acme', 'Brand', { hasContext: to('pair'), hasPolicy: to('gdpr', 'german') }),
          node('pair', 'Context', { domainContext: { region: 'DE, FR' } }),
          node('gdpr', 'Policy', { appliesTo: { regions: 'EU' } }),
          node('german', 'Policy', { appliesTo: { regions: 'DE' } }),
        ),
      ),
      'acme.test.yaml': ['gdpr', 'german']
        .map((name) => `- { name: ${name}, for: { context: pair }, expect: { policies: [${name}] } }\n`)
        .join(''),
    });
    const { results } = JSON.parse((await cli('test', cwd, '--format', 'json')).stdout);
    expect(results).toMatchObject([{ passed: true }, { passed: false, counterexample: { region: 'FR' } }]);
  });
});

describe('ties', () => {
  test("among contexts that all apply, the author's order decides, and validate gives a request that shows it", async () => {
    const graph = await brandWith({
      zed: { region: 'DE, FR', channel: 'web' },
      abe: { region: 'FR, IT', channel: 'web' },
    });
    const config = await expectAgreement(graph, { region: 'FR', channel: 'web' });
    expect([short(config.context.id), inForce(config)]).toEqual(['zed', ['abe', 'zed']]);
    expect(config.warnings).toEqual([expect.stringMatching(/`zed` and `abe` fit the request equally well/)]);
    expect((await graph.validate()).findings).toMatchObject([
      { code: 'indistinct-contexts', message: expect.stringContaining('`--region fr --channel web`') },
    ]);
  });

  test('validate passes over a tie that a narrower context always hides', async () => {
    const graph = await brandWith({ a: { region: 'DE, FR' }, b: { region: 'FR, IT' }, fr: { region: 'FR' } });
    expect((await graph.validate()).findings).toEqual([]);
  });

  test('an audience would settle one too', async () => {
    const graph = await brandWith({ kids: { region: 'UK', segment: 'children' }, uk: { region: 'UK' } });
    expect((await expectAgreement(graph, { region: 'UK' })).message).toContain('state `segment`');
    expect(inForce(await expectAgreement(graph, { region: 'UK', segment: 'adults' }))).toEqual(['uk']);
  });

  test('one that a facet would settle is an error that lists the contexts', async () => {
    const graph = await brandWith({ de: { region: 'DE', channel: 'web' }, eu: { region: 'EU', channel: 'web' } });
    expect(await expectAgreement(graph, { channel: 'web' })).toMatchObject({
      code: 'ambiguous-context',
      contexts: [iri('de'), iri('eu')],
    });
  });
});

describe('what is open is said', () => {
  const sample = loadGraph('data');
  const ask = async (request) => (await sample).resolve({ brand: 'quillberry', at: '2027-01-15', ...request });

  test.each([
    [{ region: 'DE', channel: 'chatbot' }, 'eu-health-claims'],
    [{ region: 'FR', channel: 'web' }, 'eu-health-claims'],
    [{ region: 'US', channel: 'chatbot', language: 'es' }, 'us-supplement-claims'],
    [{ region: 'GB-SCT', channel: 'print' }, 'uk-health-claims'],
    [{ brand: 'tarnwick', region: 'UK', channel: 'email' }, 'uk-alcohol-marketing'],
    [{ brand: 'mossling', region: 'UK', channel: 'chatbot', language: 'cy' }, 'baby-photos'],
  ])('in the samples, %j has %s and no warning', async (request, policy) => {
    const config = await ask({ ...request, strict: true });
    expect([inForce(config), config.warnings]).toEqual([expect.arrayContaining([policy]), []]);
  });

  test.each([
    [{ region: 'UK', channel: 'chatbto' }, /channel `chatbto`; did you mean `chatbot`/],
    [{ region: 'Englnd' }, /`englnd` is no known place/],
    [{ jurisdiction: 'Germny' }, /did you mean `germany`/],
    [{ channel: 'web' }, /`quillberry-web-de` assumes the region `de`/],
    [{ channel: 'print' }, /`quillberry-uk`, `quillberry-us` and `quillberry-eu` may apply.*state `region`/],
    [{ region: 'Europe', channel: 'print' }, /state a more exact `region`/],
  ])('%j warns, and under strict fails', async (request, message) => {
    expect((await ask(request)).warnings).toContainEqual(expect.stringMatching(message));
    const failure = { code: 'unsettled-request', message: expect.stringMatching(message) };
    await expect(ask({ ...request, strict: true })).rejects.toMatchObject(failure);
    await expect(
      (await sample).query('effective-policies', { brand: 'quillberry', ...request, strict: true }),
    ).rejects.toMatchObject(failure);
  });

  test('an unsettled context that could add nothing gives no warning', async () => {
    const graph = await graphOf(
      node('acme', 'Brand', { hasContext: to('web', 'uk'), hasPolicy: to('law'), prohibitedTerms: 'risk free' }),
      node('web', 'Context', { domainContext: { channel: 'web' } }),
      node('uk', 'Context', {
        domainContext: { region: 'UK' },
        hasPolicy: to('law', 'tip', 'print'),
        prohibitedTerms: 'Risk-free',
      }),
      node('law', 'Policy'),
      node('tip', 'Policy', { enforcementLevel: 'advisory' }),
      node('print', 'Policy', { appliesTo: { channels: 'print' } }),
    );
    const config = await graph.resolve({ channel: 'web', strict: true });
    expect([unsettled(config), config.warnings]).toEqual([{ uk: ['region'] }, []]);
  });

  test.each([
    ['mms', 0],
    ['audio', 0],
    ['ssm', 1],
    ['radoi', 1],
    ['smss', 1],
  ])('the channel %s is %i slips', async (channel, slips) => {
    const graph = await brandWith({ all: { channel: '*' }, sms: { channel: 'sms' }, radio: { channel: 'radio' } });
    expect((await graph.resolve({ channel })).warnings).toHaveLength(slips);
  });

  test('a rule in an unsettled context counts once it has fired', async () => {
    const graph = await loadGraph(
      documentOf(
        node('acme', 'Brand', { hasContext: to('uk') }),
        node('uk', 'Context', { domainContext: { region: 'UK' }, hasAutomationRule: to('watch') }),
        node('watch', 'AutomationRule', { triggerType: 'alarm', automationAction: { actionType: 'route_to_review' } }),
      ),
      { state: folder(), strict: true },
    );
    expect((await graph.resolve()).reviewRequired).toBe(false);
    await graph.automate({ signals: { events: [{ id: '1', type: 'alarm' }] } });
    await expect(graph.resolve()).rejects.toMatchObject({ code: 'unsettled-request' });
    await graph.close();
  });

  test('a wrong check digit that matches nothing drops no policy', async () => {
    const graph = await graphOf(
      node('acme', 'Brand', { hasPolicy: to('of-tea') }),
      node('of-tea', 'Policy', { appliesToGTIN: '012000003455' }),
    );
    const config = await expectAgreement(graph, { gtin: '012000003456' });
    expect([inForce(config), config.warnings]).toEqual([['tea'], [expect.stringContaining('check digit should be 5')]]);
    expect(inForce(await expectAgreement(graph, { gtin: '9506000134352' }))).toEqual([]);
  });

  test('check says that terms behind a link of no Brando term are out of reach', async () => {
    const root = folder({
      'brand.jsonld': documentOf(
        node('acme', 'Brand', { speaksWith: to('voice') }),
        node('voice', 'VerbalIdentity', { prohibitedTerms: 'cure' }),
      ),
    });
    const { stderr } = await cli('check', root, '--text', 'a cure');
    expect(stderr).toMatch(/brand.jsonld:\d+: no request can reach the restrictions of `voice`/);
  });

  test('--strict exits 2, and --only-selected leaves the other contexts out', async () => {
    const flags = ['data', '--brand', 'quillberry', '--channel', 'web'];
    expect(await cli('check', ...flags, '--strict', '--text', 'hello')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('assumes'),
    });
    const { stdout } = await cli('resolve', ...flags, '--jurisdiction', 'DE', '--only-selected', '--format', 'json');
    expect(JSON.parse(stdout).explanation.contexts.filter((one) => one.inForce)).toHaveLength(1);
  });
});
