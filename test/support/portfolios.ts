import fc from 'fast-check';
import { expect } from 'vitest';
import { documentOf, iri, node, rows, to } from './helpers.js';

// Random portfolios and requests. Values come from small pools, so that ties, clashes and contradictions are common.

const oneOf = (...values) => fc.constantFrom(...values);
const sometimes = (arbitrary, oneIn = 2) =>
  fc.oneof({ arbitrary: fc.constant(undefined), weight: oneIn - 1 }, { arbitrary, weight: 1 });
const some = (values, maxLength = 2, minLength = 0) => fc.shuffledSubarray(values, { minLength, maxLength });
const numbered = (prefix, length) => Array.from({ length }, (_, index) => `${prefix}${index}`);
const links = (names, maxLength) => some(names, maxLength).map((chosen) => to(...chosen));
const json = (arbitrary) => arbitrary.map((value) => JSON.stringify(value));

const BRANDS = numbered('brand', 3);
const TOKENS = numbered('voice', 5);
const POLICIES = numbered('policy', 7);
const contextsOf = (brand) => numbered(`${brand}-context`, 4);
const categoriesOf = (brand) => numbered(`${brand}-category`, 3);
const CONTEXTS = BRANDS.flatMap(contextsOf);

const TERMS = [
  'risk-free',
  'Risk Free',
  'RISK-FREE',
  'cure',
  'Cure',
  'café',
  'CAFÉ',
  '無料',
  'Ökö-Test',
  'ökö test',
  '100%',
  'calm',
];
/** Three products, each in several forms. */
const GTINS = ['20012342', '00000020012342', '200123450008', '0200123450008', '2001234500012', '02001234500012'];
const CODES = ['10000467', '51191900'];
/** Each continues the one before it, but for the last. */
const PATHS = ['Food', 'Food > Drinks', 'Food > Drinks > Tea', 'Food > Jams'];
const FACETS = {
  region: ['UK', 'gb', 'US', 'US-CA', 'Germany', 'FR', 'EU', 'EEA', 'Europe', 'EMEA'],
  channel: ['web', 'Chat Bot', 'chat_bot', 'web or app'],
  surface: ['app', 'kiosk'],
  language: ['en', 'en-GB', 'en-US', 'German', 'zh-Hant', 'zh_TW'],
  persona: ['Nurse', 'élève'],
  segment: ['trade', 'retail'],
};
const STAGES = ['lead', 'customer'];
const MOMENTS = [
  '2026-03-01T03:00:00Z',
  '2026-05-15T12:00:00Z',
  '2026-06-30T13:00:00Z',
  '2026-06-30T23:59:59.999Z',
  '2026-07-01T00:00:00Z',
];

const terms = some(TERMS, 3);
const mustDos = sometimes(some(['Smile.', '{"maxLength":160}', '{"require":"Terms apply","when":["free"]}'], 2, 1), 3);
const vocabulary = { mustDos, approvedTerms: terms, prohibitedTerms: some(TERMS, 1) };
const readableWindow = json(
  fc.oneof(
    fc.record({
      validFrom: oneOf(undefined, null, '2026-03-01', '2026-07-01T00:00:00Z'),
      validThrough: oneOf(undefined, '2026-07-01', '2026-12-31'),
    }),
    fc
      .record({
        start: oneOf('2026-03-01', '2026-05-15T14:00:00+02:00'),
        end: oneOf('2026-06-30'),
        timezone: oneOf(undefined, 'Pacific/Auckland', 'America/Los_Angeles'),
      })
      .map((window) => (window.start === '2026-03-01' ? { ...window, byDay: 'Mon-Fri', endTime: '13:00' } : window)),
  ),
);
const window = sometimes(
  fc.oneof(
    readableWindow,
    fc.array(readableWindow, { minLength: 1, maxLength: 2 }),
    oneOf('next spring', '{"validFrom":"soon"}'),
  ),
  3,
);

const facetValue = (values) =>
  fc.oneof(
    { arbitrary: oneOf(...values), weight: 4 },
    some(values, 2, 1),
    some(values, 2, 1).map((chosen) => chosen.join(', ')),
    oneOf('global', 'ALL', '*'),
  );
const facets = (oneIn, suffix = '') =>
  Object.fromEntries(
    Object.entries(FACETS).map(([key, values], index) => [
      key + suffix,
      sometimes(facetValue(values), index < 2 ? oneIn : oneIn * 2),
    ]),
  );

const inherits = (others) => {
  const link = oneOf(...others).map((name) => to(name));
  const mark = oneOf(undefined, 'inherit', 'none');
  const from = { from: oneOf(...BRANDS), contexts: mark, categories: mark };
  return {
    inheritsPolicies: sometimes(
      fc.oneof(link, links(POLICIES, 1), oneOf(true, false, 'all', ...BRANDS), json(fc.record(from))),
    ),
    inheritsTokens: sometimes(
      fc.oneof(
        link,
        links(TOKENS, 1),
        oneOf(true, 'all', 'visual-only', 'whatever the parent has'),
        json(fc.record({ ...from, verbal: mark, audio: mark })),
      ),
    ),
  };
};

const described = (name, type, properties) => fc.record(properties).map((values) => node(name, type, values));

const limits = json(
  fc.record({
    ...facets(4, 's'),
    brands: sometimes(some([...BRANDS, 'nobody'], 2, 1), 5),
    contexts: sometimes(some(CONTEXTS, 4, 1), 5),
    categories: sometimes(some(BRANDS.flatMap(categoriesOf), 3, 1), 5),
  }),
);

const policy = (name) =>
  described(name, 'Policy', {
    guardRails: fc.constant(`The rule of ${name}.`),
    mustDos,
    enforcementLevel: oneOf(undefined, 'mandatory', 'Conditional', 'advisory', 'advisory', 'strict'),
    priority: oneOf(undefined, 1, 2, 10, '1-high'),
    effectiveDuring: window,
    appliesTo: sometimes(
      fc.oneof({ arbitrary: limits, weight: 4 }, fc.tuple(limits, limits), oneOf('Everything but print')),
    ),
    appliesToGTIN: sometimes(some([...GTINS, 'unreadable'], 2, 1), 3),
    appliesToProduct: sometimes(links(['product0', 'product1'], 1), 6),
    inheritsPolicies: sometimes(links(POLICIES, 1), 6),
    prohibitedTerms: sometimes(some(TERMS, 1), 6),
    retrievableInLLM: oneOf(undefined, true, false),
  });

/** The last two policies are linked only by the odd inheritance, so they are mostly loose. */
const policies = links(POLICIES.slice(0, -2), 3);

const brand = (name) => [
  described(name, 'Brand', {
    ...inherits(BRANDS),
    'schema:parentOrganization': sometimes(links(BRANDS, 1)),
    prohibitedTerms: sometimes(some(TERMS, 1), 3),
    usesVerbal: links(TOKENS),
    hasPolicy: policies,
    hasContext: some([`${name}-anywhere`], 1).map((more) => to(...contextsOf(name), ...more)),
    hasProductCategory: fc.constant(to(...categoriesOf(name))),
    hasCampaign: fc.constant(to(`${name}-campaign`)),
  }),
  ...contextsOf(name).map((context) =>
    described(context, 'Context', {
      ...inherits([...BRANDS, ...contextsOf(name)]),
      domainContext: json(
        fc.record({
          ...facets(3),
          jurisdiction: sometimes(oneOf(...FACETS.region), 8),
          stage: sometimes(oneOf(...STAGES), 8),
        }),
      ),
      appliesTo: sometimes(
        json(
          fc.oneof(
            fc.record({ categories: some(categoriesOf(name), 2, 1) }),
            fc.record({ gtins: some(GTINS, 2, 1) }),
            fc.record({ brands: some(BRANDS, 2, 1) }),
          ),
        ),
        8,
      ),
      audiencePersona: sometimes(some(FACETS.persona, 2, 1), 4),
      mustDos,
      effectiveDuring: window,
      usesVerbal: links(TOKENS, 1),
      hasPolicy: policies,
    }),
  ),
  // A catch-all, so that a context with no voice often has another to take one from.
  described(`${name}-anywhere`, 'Context', {
    domainContext: json(fc.constant({ region: 'global' })),
    usesVerbal: links(TOKENS, 1),
  }),
  ...categoriesOf(name).map((category) =>
    described(category, 'BrandedCategory', {
      categoryApprovedTerms: terms,
      mustDos,
      categoryProhibitedTerms: some(TERMS, 1),
      categoryDepartment: category.endsWith('2') ? oneOf('Pantry', `${name}-category0`) : fc.constant('Pantry'),
      categoryClass: fc.constant(category.endsWith('0') ? 'Hot Drinks' : 'Jams'),
      gpcCategoryCode: fc.constant(CODES[0]),
      unspscCode: category.endsWith('0') ? fc.constant(CODES[1]) : oneOf(undefined, CODES[1], '51191905', '51190000'),
      googleProductCategoryId: category.endsWith('0') ? oneOf(...PATHS) : sometimes(oneOf(...PATHS)),
      'skos:broader': sometimes(links(BRANDS.flatMap(categoriesOf), 1), 3),
      appliesToGTIN: some(GTINS),
      appliesToProduct: links(['product0', 'product1'], 1),
      hasPolicy: sometimes(policies, 4),
    }),
  ),
  described(`${name}-campaign`, 'Campaign', {
    effectiveDuring: fc.oneof(window, readableWindow),
    temporaryOverrides: json(fc.record(vocabulary)),
  }),
];

/** A JSON-LD document with three brands. Every portfolio has the same node names, so any request suits any of them. */
export const portfolios = fc
  .tuple(
    ...BRANDS.flatMap(brand),
    ...TOKENS.map((name) => described(name, 'VerbalIdentity', vocabulary)),
    ...POLICIES.map(policy),
  )
  .map((nodes) =>
    documentOf(nodes, node('product0', 'gs1:Product', { 'gs1:gtin': GTINS[0] }), node('product1', 'gs1:Product')),
  );

const OWN = ['brand0', ...contextsOf('brand0'), ...categoriesOf('brand0'), 'brand0-campaign'];
const anyNode = oneOf(...OWN, ...POLICIES, 'voice0', 'voice1', 'brand1', 'brand1-context0', 'product0');
const CLASSES = ['Context', 'Campaign', 'BrandedCategory', 'Policy', 'VerbalIdentity', 'AutomationRule', 'Brand'];
const LINKS = ['hasContext', 'hasCampaign', 'hasProductCategory', 'hasPolicy', 'hasAutomationRule', 'usesVerbal'];
const VALUED = ['enforcementLevel', 'priority', 'appliesToGTIN', 'domainContext', 'appliesTo', 'effectiveDuring'];
const stated = (name, property, value) => ({ '@id': iri(name), [`brando:${property}`]: value });
const mistake = fc.oneof(
  fc
    .tuple(oneOf('brand0', 'brand0', 'brand0', ...OWN), oneOf(...LINKS), fc.oneof(anyNode, anyNode, oneOf('nowhere')))
    .map(([name, property, target]) => stated(name, property, to(target))),
  fc.tuple(anyNode, oneOf(...CLASSES)).map(([name, type]) => node(name, type)),
  fc
    .tuple(anyNode, oneOf(...VALUED, ...LINKS, 'prohibitedTerms'), oneOf(7, true, '{"region":', to('nowhere')))
    .map((parts) => stated(...parts)),
);

/** Portfolios in which `brand0` has wrong and dangling links, nodes with no type or several, and bad values. */
export const faultyPortfolios = fc
  .tuple(portfolios, fc.array(mistake, { minLength: 8, maxLength: 16 }), some([...OWN.slice(1), ...POLICIES], 2))
  .map(([portfolio, mistakes, untyped]) =>
    documentOf(
      portfolio['@graph'].map(({ '@type': type, ...rest }) =>
        untyped.map(iri).includes(rest['@id']) ? rest : { '@type': type, ...rest },
      ),
      mistakes,
    ),
  );

/** Requests with the fields that `resolve` and the saved queries share. */
export const requestsTo = (name) =>
  fc.record({
    brand: oneOf(name, name.toUpperCase(), iri(name)),
    context: sometimes(oneOf(...contextsOf(name)), 8),
    ...Object.fromEntries(
      Object.entries(FACETS).map(([key, values], index) => [
        key,
        sometimes(oneOf(...values, 'any'), index < 2 ? 2 : 3),
      ]),
    ),
    category: sometimes(
      oneOf(
        ...categoriesOf(name),
        ...CODES,
        'pantry',
        'hot  drinks',
        'food',
        'Food > Drinks > Tea > Green',
        '51191999',
      ),
      3,
    ),
    allCategories: sometimes(fc.boolean(), 6),
    facets: sometimes(fc.record({ stage: oneOf(...STAGES) }), 4),
    gtin: sometimes(oneOf(...GTINS, '2001234500029', '2001234500028')),
    onlySelected: sometimes(fc.boolean(), 4),
    at: oneOf(...MOMENTS),
  });
export const requests = oneOf(...BRANDS).chain(requestsTo);

/** Expects `resolve` and the saved queries to give the same answer, and returns it: a resolution, or the error. */
export async function expectAgreement(graph, asked) {
  const config = await graph.resolve(asked).catch((error) => error);
  const request = {
    ...asked,
    facets:
      asked.facets &&
      Object.entries(asked.facets)
        .map((pair) => pair.join('='))
        .join(),
  };
  if (config instanceof Error) {
    await expect(graph.query('effective-policies', request)).rejects.toThrow(config.message);
    // A mistake can give a context or a category another class, and the brand then has none of that name.
    if (config.code === 'unknown-name' && !(await graph.validate()).conforms) return config;
    expect(config.code, config.stack).toBe(asked.context ? 'inactive-context' : 'ambiguous-context');
  }

  const { context, onlySelected, ...facets } = request;
  if (context === undefined) {
    const eligible = (await rows(graph, 'select-context', facets)).map((row) => row.context);
    if (config.contexts) expect(eligible.slice(0, config.contexts.length).sort()).toEqual(config.contexts.toSorted());
    else expect(config.context?.id).toBe(eligible[0]);
  }
  if (config instanceof Error) return config;

  const layers = await graph.query('request-layers', request);
  expect(layers.warnings ?? []).toEqual(config.warnings);
  const giving = (what) => layers.rows.filter(({ gives }) => gives === what).map(({ layer }) => layer);
  const others = (test) =>
    config.explanation.contexts
      .filter((one) => !one.selected && test(one))
      .map(({ id }) => id)
      .sort();
  const isContext = (id) => config.explanation.contexts.some((one) => one.id === id);
  const standIn = others(({ gives }) => gives?.includes('verbal'));
  expect(giving('all')).toEqual(expect.arrayContaining(standIn));
  expect(giving('restrictions').filter(isContext)).toEqual(
    others(({ id, inForce }) => inForce && !standIn.includes(id)),
  );
  if (!onlySelected)
    expect(giving('nothing').filter(isContext)).toEqual(
      others(({ standing, inForce }) => standing === 'unsettled' && !inForce),
    );
  const categories = [...config.categories, ...config.broaderCategories].map(({ id }) => id);
  expect([...giving('all'), ...giving('restrictions')]).toEqual(expect.arrayContaining(categories));
  const undated = config.explanation.excluded
    .filter(({ reason }) => reason.includes('only its restrictions'))
    .map(({ id }) => id);
  if (!asked.allCategories)
    expect([...categories, ...undated]).toEqual(
      expect.arrayContaining(giving('restrictions').filter((id) => !isContext(id))),
    );

  // `resolve` gives a term once, in its first spelling, and the query gives each source's.
  const terms = await rows(graph, 'effective-vocabulary', request);
  for (const status of ['approved', 'prohibited']) {
    const fromQuery = terms
      .filter((row) => row.status === status)
      .map(({ term, source }) => `${term.toLowerCase()} ${source}`);
    const resolved = config.vocabulary[status].flatMap(({ term, sources }) =>
      sources.map((source) => `${term.toLowerCase()} ${source}`),
    );
    expect(resolved.sort(), status).toEqual([...new Set(fromQuery)].sort());
  }

  const required = await rows(graph, 'effective-requirements', request);
  expect(
    config.requirements
      .flatMap(({ kind, sources, locations }) => sources.map((source, at) => `${kind} ${source} ${locations[at]}`))
      .sort(),
  ).toEqual(required.map(({ kind, source, location }) => `${kind} ${source} ${location}`).sort());

  const inForce = await rows(graph, 'effective-policies', request);
  expect(config.policies.map(({ id, enforcedAs, sources }) => [id, enforcedAs, sources.toSorted()[0]])).toEqual(
    inForce.map(({ policy, enforcedAs, source }) => [policy, enforcedAs, source]),
  );
  return config;
}

/** Expects the contexts that the query finds ungoverned to be those for which `resolve` gives no mandatory policy. */
export async function expectSameGaps(graph, at) {
  const listed = (await rows(graph, 'contexts-without-mandatory-policy', { at })).map(({ context }) => context);
  let gaps = 0;
  for (const brand of BRANDS) {
    for (const context of contextsOf(brand)) {
      const config = await graph.resolve({ brand, context, at }).catch((error) => error);
      if (config.code === 'inactive-context') continue;
      const isGap = !config.policies.some(({ enforcedAs }) => enforcedAs === 'mandatory');
      expect(listed.includes(iri(context)), `${context} at ${at}`).toBe(isGap);
      gaps += Number(isGap);
    }
  }
  return gaps;
}
