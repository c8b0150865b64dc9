import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SEED, graphOf, node, short, to } from '../support/helpers.js';

// A more exact request, or a graph with more in it, never loses a restriction that provably applied. The test compares
// answers only with each other, so it needs no idea of what the right answer is.

/** In each row, a value lies within those before it. */
const LADDERS = {
  region: [
    ['150', 'DE', 'DE-BY'],
    ['EEA', 'EU', 'FR', 'FR-971', 'GP'],
    ['EU', 'FI', 'FI-01', 'AX'],
    ['019', 'US', 'US-CA'],
    ['US', 'US-PR', 'PR'],
    ['029', 'PR', 'US-PR'],
    ['142', 'HK', 'CN-HK'],
  ],
  language: [
    ['en', 'en-GB'],
    ['es', 'es-419', 'es-MX'],
    ['zh', 'zh-Hant', 'zh-TW'],
    ['no', 'nb'],
  ],
};
const CHANNELS = ['web', 'chat'];

const CATEGORIES = {
  drinks: { path: 'Drinks', code: '50000000', gtin: '96385074' },
  alcohol: { parent: 'drinks', path: 'Drinks > Alcohol', code: '50200000', gtin: '4006381333931' },
  beer: { parent: 'alcohol', path: 'Drinks > Alcohol > Beer', code: '50202200', gtin: '9506000134352' },
  juice: { parent: 'drinks', path: 'Drinks > Juice', code: '50300000', gtin: '012000003455' },
};
const NAMES = Object.keys(CATEGORIES);
const WAYS = ['link', 'name', 'path', 'code'];
const above = (name) => (CATEGORIES[name].parent ? [CATEGORIES[name].parent, ...above(CATEGORIES[name].parent)] : []);

const oneOf = (values) => fc.constantFrom(...values);
const sometimes = (value) => fc.oneof(fc.constant(undefined), value);
const valuesOf = (values) => sometimes(fc.uniqueArray(oneOf(values), { minLength: 1, maxLength: 2 }));
const scopes = fc
  .record({
    regions: valuesOf(LADDERS.region.flat()),
    other: fc.oneof(
      fc.record({ languages: valuesOf(LADDERS.language.flat()) }),
      fc.record({ channels: valuesOf(CHANNELS) }),
      fc.record({ categories: valuesOf(NAMES) }),
    ),
  })
  .map(({ regions, other }) => JSON.parse(JSON.stringify({ regions, ...other })));
const brands = fc.record({
  contexts: fc.array(scopes, { minLength: 2, maxLength: 4 }),
  limits: fc.array(scopes, { minLength: 2, maxLength: 4 }),
});
const requests = fc.record({
  brand: oneOf(['group', 'sub']),
  region: sometimes(oneOf(LADDERS.region.flat())),
  language: sometimes(oneOf(LADDERS.language.flat())),
  channel: sometimes(oneOf(CHANNELS)),
  gtin: sometimes(oneOf(NAMES.map((name) => CATEGORIES[name].gtin))),
});
const worlds = fc.record({
  group: brands,
  sub: brands,
  // How each category says that it lies within its parent.
  ways: fc.record(Object.fromEntries(NAMES.map((name) => [name, oneOf(WAYS)]))),
  categoriesOfSub: fc.subarray(NAMES),
  requests: fc.array(requests, { minLength: 4, maxLength: 4 }),
});

const categoriesOf = (world, brand) => (brand === 'group' ? NAMES : world.categoriesOfSub);
const contextsOf = (world, brand) => world[brand].contexts.map((scope, index) => [`${brand}-context-${index}`, scope]);

/** The graph of a world, less the node `absent`. Each restriction is named after its kind and the node that holds it. */
function load(world, absent = undefined) {
  const present = (names) => names.filter((name) => name !== absent);
  const policy = (name, appliesTo = undefined) => node(`policy.${name}`, 'Policy', { appliesTo });
  const holder = (name, type, properties, policies = []) => [
    node(name, type, { ...properties, hasPolicy: to(`policy.${name}`, ...policies), usesVerbal: to(`${name}-voice`) }),
    policy(name),
    node(`${name}-voice`, 'VerbalIdentity', {
      prohibitedTerms: `term.${name}`,
      guardRails: `guardRail.${name}`,
      mustDos: `mustDo.${name}`,
      mustNotDos: `mustNotDo.${name}`,
    }),
  ];
  const brand = (name, more = {}) => {
    const contexts = contextsOf(world, name).filter(([id]) => id !== absent);
    const links = {
      hasContext: to(...contexts.map(([id]) => id)),
      hasProductCategory: to(...present(categoriesOf(world, name))),
    };
    const { limits } = world[name];
    const limited = limits.map((_, index) => `${name}-limited-${index}`);
    return [
      ...holder(
        name,
        'Brand',
        { ...links, ...more },
        limited.map((id) => `policy.${id}`),
      ),
      ...limited.map((id, index) => policy(id, limits[index])),
      ...contexts.flatMap(([id, appliesTo]) => holder(id, 'Context', { appliesTo })),
    ];
  };
  const category = (name) => {
    const { parent, path, code, gtin } = CATEGORIES[name];
    const way = parent && parent !== absent && world.ways[name];
    const ways = [way, ...NAMES.filter((child) => CATEGORIES[child].parent === name).map((child) => world.ways[child])];
    return [
      policy(name),
      node(name, 'BrandedCategory', {
        'schema:name': name,
        'http://www.w3.org/2004/02/skos/core#broader': way === 'link' ? to(parent) : undefined,
        categoryDepartment: way === 'name' ? parent : undefined,
        googleProductCategoryId: ways.includes('path') ? path : undefined,
        unspscCode: ways.includes('code') ? code : undefined,
        appliesToGTIN: gtin,
        prohibitedTerms: `term.${name}`,
        hasPolicy: to(`policy.${name}`),
      }),
    ];
  };
  return graphOf(
    brand('group'),
    brand('sub', { inheritsPolicies: to('group'), inheritsTokens: to('group') }),
    present(NAMES).flatMap(category),
  );
}

function restrictionsIn({ policies, vocabulary, effective: { verbal } }) {
  return [
    ...policies.map(({ id }) => short(id)),
    ...vocabulary.prohibited.map(({ term }) => term),
    ...[verbal.guardRails, verbal.mustDos, verbal.mustNotDos].flatMap((rules) => rules ?? []),
  ];
}

/** The restrictions of an answer, less those of which it says itself that they may not apply. */
function provenIn(answer) {
  const { contexts, inDoubt } = answer.explanation;
  const applying = contexts.filter(({ standing }) => standing === 'applies').map(({ id }) => short(id));
  return restrictionsIn(answer).filter((restriction) => {
    const [, holder] = restriction.split('.');
    return holder.includes('-context-') ? applying.includes(holder) : !inDoubt.map(short).includes(restriction);
  });
}

/** A request that is refused loses nothing unseen. */
const ask = (graph, request) =>
  graph.resolve(request).catch((error) => {
    if (error.code !== 'ambiguous-context') throw error;
  });

const along = (facet) => (_, request) =>
  LADDERS[facet].flatMap((ladder) =>
    [undefined, ...ladder.slice(0, -1)].map((value, index) => ({
      from: { ...request, [facet]: value },
      to: { ...request, [facet]: ladder[index] },
    })),
  );
const byCategory = (request, category) => ({ ...request, gtin: undefined, category });

/** For each law, the steps from a request to another, or from a graph that lacks the node `added` to the whole. */
const STEPS = {
  'a more exact region': along('region'),
  'a more exact language': along('language'),
  'a category within another': (world, request) => {
    const own = categoriesOf(world, request.brand);
    return own.flatMap((name) =>
      [undefined, ...above(name).filter((other) => own.includes(other))].map((other) => ({
        from: byCategory(request, other),
        to: byCategory(request, name),
      })),
    );
  },
  'a GTIN within a category': (world, request) => {
    const own = categoriesOf(world, request.brand);
    return own.flatMap((name) =>
      [undefined, name, ...above(name).filter((other) => own.includes(other))].map((other) => ({
        from: byCategory(request, other),
        to: { ...request, gtin: CATEGORIES[name].gtin },
      })),
    );
  },
  'a sub-brand of a group': (world, request) =>
    [request, ...world.categoriesOfSub.map((name) => byCategory(request, name))].map((one) => ({
      from: { ...one, brand: 'group' },
      to: { ...one, brand: 'sub' },
    })),
  'one value of a named context': (world, { brand }) =>
    contextsOf(world, brand).flatMap(([context, { regions = [], languages = [], channels = [], categories = [] }]) =>
      [
        ...regions.map((region) => ({ region })),
        ...languages.map((language) => ({ language })),
        ...channels.map((channel) => ({ channel })),
        ...categories.filter((name) => categoriesOf(world, brand).includes(name)).map((category) => ({ category })),
      ].map((value) => ({ from: { brand, context }, to: { brand, context, ...value } })),
    ),
  'a further context': (world, request) => {
    const { brand } = world.requests[0];
    const [[added, { regions, languages, channels }]] = contextsOf(world, brand);
    // Requests that the new context fits are those for which it can take the place of another.
    const fitting = {
      ...request,
      brand,
      region: regions?.[0] ?? request.region,
      language: languages?.[0] ?? request.language,
      channel: channels?.[0] ?? request.channel,
    };
    return [request, fitting].map((one) => ({ added, from: one, to: one }));
  },
  'a further category': (world, request) => {
    const added = NAMES[WAYS.indexOf(world.ways.drinks)];
    const others = categoriesOf(world, request.brand).filter((name) => name !== added);
    return [request, ...others.map((name) => byCategory(request, name))].map((one) => ({ added, from: one, to: one }));
  },
};

const WORLDS = fc.sample(worlds, { seed: SEED, numRuns: 20 }).map((world) => {
  const graphs = new Map();
  const without = (absent = undefined) => graphs.get(absent) ?? graphs.set(absent, load(world, absent)).get(absent);
  return { world, without };
});

test.each(Object.entries(STEPS))('%s loses no restriction', { timeout: 60_000 }, async (_, stepsOf) => {
  const losses = [];
  const compared = new Set();
  for (const { world, without } of WORLDS) {
    for (const step of world.requests.flatMap((request) => stepsOf(world, request))) {
      const before = await ask(await without(step.added), step.from);
      const after = await ask(await without(), step.to);
      if (!before || !after) continue;
      const [proven, kept] = [provenIn(before), restrictionsIn(after)];
      for (const restriction of proven)
        compared.add(restriction.replace(/\.(?:.*-(context|limited)-)?.*/, ' $1').trim());
      const lost = proven.filter((restriction) => !kept.includes(restriction));
      if (lost.length > 0) losses.push(JSON.stringify({ lost, ...step, ...world, requests: undefined }));
    }
  }
  expect(losses.slice(0, 3), `${losses.length} steps lose a restriction`).toEqual([]);
  // The law must have been put to each kind of restriction, also where a scope decides on it.
  const kinds = ['policy', 'term', 'guardRail', 'mustDo', 'mustNotDo'];
  expect([...compared]).toEqual(
    expect.arrayContaining([...kinds, ...kinds.map((kind) => `${kind} context`), 'policy limited']),
  );
});
