import fc from 'fast-check';
import { documentOf, node, to } from '../../support/helpers.js';

// Small random brands, with few enough distinct requests that a test can put every one to `resolve`.

const oneOf = (...values) => fc.constantFrom(...values);
const sometimes = (arbitrary, oneIn = 2) =>
  fc.oneof({ arbitrary: fc.constant(undefined), weight: oneIn - 1 }, { arbitrary, weight: 1 });
const some = (values, maxLength = 2, minLength = 0) => fc.shuffledSubarray(values, { minLength, maxLength });
const links = (names, maxLength) => some(names, maxLength).map((chosen) => to(...chosen));

export const AT = '2031-01-01T00:00:00.000Z';
export const POLICIES = ['p0', 'p1', 'p2', 'p3'];
export const TERMS = ['cure', 'miracle', 'free'];
const CONTEXTS = ['c0', 'c1', 'c2', 'c3', 'c4'];
const GTINS = ['2001234500012', '2001234500029'];

const region = some(['EU', 'DE', 'US', 'US-CA', 'IE'], 2, 1);
const window = sometimes(oneOf({ validFrom: '2031-07-01' }, { validThrough: '2031-06-30' }, 'soon'), 5);
const facets = {
  region: sometimes(region),
  channel: sometimes(some(['web', 'chat'], 2, 1)),
  language: sometimes(oneOf('en', 'en-GB'), 5),
};
const terms = some(TERMS, 1);
const mustDos = sometimes(fc.constant('Own up.'), 4);
const inherits = oneOf(
  undefined,
  to('group'),
  to('group'),
  { from: 'group', contexts: 'none' },
  { from: 'group', categories: 'none' },
);

const NODES = {
  acme: [
    'Brand',
    {
      hasContext: fc.oneof(fc.constant(CONTEXTS), some(CONTEXTS, 5, 4)).map((names) => to(...names)),
      hasPolicy: links(POLICIES, 2),
      prohibitedTerms: sometimes(terms, 3),
      hasProductCategory: fc.constant(to('tea', 'jam')),
      hasCampaign: fc.constant(to('sale')),
      inheritsPolicies: inherits,
      inheritsTokens: inherits,
    },
  ],
  group: ['Brand', { hasContext: links(['law', 'c4'], 2), hasProductCategory: fc.constant(to('food')) }],
  law: [
    'Context',
    {
      domainContext: fc.record({ ...facets, region }),
      hasPolicy: links(POLICIES, 2),
      prohibitedTerms: terms,
      mustDos,
      toneOfVoice: oneOf(undefined, 'stern'),
    },
  ],
  food: [
    'BrandedCategory',
    { appliesToGTIN: some(GTINS, 1), categoryProhibitedTerms: terms, hasPolicy: links(POLICIES, 1) },
  ],
  ...Object.fromEntries(
    CONTEXTS.map((name) => [
      name,
      [
        'Context',
        {
          domainContext: fc.oneof({ arbitrary: fc.record(facets), weight: 6 }, fc.constant({ region: 'global' })),
          audiencePersona: sometimes(oneOf('nurse', 'vet'), 4),
          appliesTo: sometimes(oneOf({ categories: ['tea'] }, { categories: ['jam'] }), 7),
          effectiveDuring: window,
          hasPolicy: links(POLICIES, 2),
          hasAutomationRule: sometimes(fc.constant(to('watch')), 3),
          prohibitedTerms: terms,
          mustDos,
          toneOfVoice: oneOf(undefined, 'dry', 'warm'),
        },
      ],
    ]),
  ),
  ...Object.fromEntries(
    POLICIES.map((name) => [
      name,
      [
        'Policy',
        {
          enforcementLevel: oneOf('mandatory', 'mandatory', 'conditional', 'advisory'),
          riskTag: fc.constant(name < 'p2' ? 'privacy' : 'claims'),
          guardRails: some(['Be fair.', 'Be brief.'], 2),
          retrievableInLLM: oneOf(true, true, false),
          effectiveDuring: window,
          appliesTo: sometimes(
            fc.oneof(
              fc.record(facets),
              fc.record({ contexts: some([...CONTEXTS, 'law'], 2, 1) }),
              oneOf({ categories: ['tea'] }),
            ),
          ),
          appliesToGTIN: sometimes(some(GTINS, 1, 1), 5),
        },
      ],
    ]),
  ),
  ...Object.fromEntries(
    ['tea', 'jam'].map((name) => [
      name,
      [
        'BrandedCategory',
        {
          appliesToGTIN: some(GTINS, 1),
          categoryProhibitedTerms: terms,
          categoryDepartment: fc.constant('pantry'),
          categoryClass: sometimes(fc.constant('tea')),
        },
      ],
    ]),
  ),
  sale: ['Campaign', { effectiveDuring: window, temporaryOverrides: fc.record({ prohibitedTerms: terms }) }],
  watch: ['AutomationRule', { appliesTo: sometimes(fc.record({ region })) }],
};

/** Each node's properties, by its name. */
export const worlds = fc.record(
  Object.fromEntries(Object.entries(NODES).map(([name, [, properties]]) => [name, fc.record(properties)])),
);

/** One property with a new value. */
export const edits = fc.oneof(
  ...Object.entries(NODES).flatMap(([name, [, properties]]) =>
    Object.entries(properties).map(([key, arbitrary]) => ({
      arbitrary: arbitrary.map((value) => [name, key, value]),
      weight: ['domainContext', 'hasContext', 'appliesTo'].includes(key) ? 4 : 1,
    })),
  ),
);

export function edited(world, changes) {
  return changes.reduce(
    (before, [name, key, value]) => ({ ...before, [name]: { ...before[name], [key]: value } }),
    world,
  );
}

export const documentFor = (world) =>
  documentOf(Object.entries(world).map(([name, properties]) => node(name, NODES[name][0], properties)));

/** For each context, a request that names it and leaves all its facets to it. */
export function namingRequests(world) {
  const rest = { region: 'DE', channel: 'web', language: 'en-GB', persona: 'nurse' };
  return CONTEXTS.map((context) => {
    const own = { ...world[context].domainContext, persona: world[context].audiencePersona };
    const others = Object.entries(rest).filter(([facet]) => !own[facet] || own[facet] === 'global');
    return { brand: 'acme', at: AT, context, ...Object.fromEntries(others) };
  });
}

/** At least one request of every class that the values above can make, with no help from the code under test. */
export function everyRequest(...worlds) {
  const isBare = (world, name) =>
    !Object.values(world[name].domainContext).some(Boolean) && !world[name].audiencePersona && !world[name].appliesTo;
  const text = JSON.stringify(worlds);
  // A value that no node states is treated as the last one of its list is, so it need not be asked.
  const stated = (...values) => values.filter((value) => text.includes(`"${value}"`));
  const languages = stated('en-GB').length > 0 ? ['en-GB', 'en-US'] : stated('en').flatMap(() => ['en', 'en-US']);
  const axes = {
    at: [AT, ...(/2031-0[67]/.test(text) ? ['2031-07-01T00:00:00.000Z'] : [])],
    context: [undefined, ...CONTEXTS.filter((name) => worlds.some((world) => isBare(world, name)))],
    region: ['DE', ...stated('IE'), 'FR', 'US-CA', 'US-NY', 'JP'],
    channel: ['web', ...stated('chat'), 'print'],
    language: [...languages, 'fr'],
    persona: [...stated('nurse', 'vet'), 'pilot'],
    category: [undefined, 'tea', 'jam', 'pantry'],
    gtin: [undefined, ...stated(...GTINS), '2001234500036'],
  };
  return Object.entries(axes).reduce(
    (requests, [key, values]) => requests.flatMap((request) => values.map((value) => ({ ...request, [key]: value }))),
    [{ brand: 'acme' }],
  );
}
