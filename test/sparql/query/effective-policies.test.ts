import { describe, expect, test } from 'vitest';
import { graphOf, node, rows, short, to } from '../../support/helpers.js';

const [SAW, DRILL] = ['2001234500012', '2001234500029'];
const policy = (name, properties) => node(name, 'Policy', properties);
const found = (graph, request) => rows(graph, 'effective-policies', { brand: 'acme', at: '2031-06-15', ...request });
const inForce = async (graph, request) => (await found(graph, request)).map((row) => short(row.policy)).sort();

describe('inheritance', () => {
  const both = ['of-mum', 'of-nan'];
  test.each([
    ['a link, through a cycle', { inheritsPolicies: to('mum') }, both],
    ['a name', { inheritsPolicies: 'mum' }, both],
    ['a link to a policy', { inheritsPolicies: to('of-nan') }, ['of-nan']],
    ['a link to a context', { inheritsPolicies: to('shop') }, ['of-shop']],
    ['true with parentOrganization', { inheritsPolicies: true, 'schema:parentOrganization': to('mum') }, both],
    ['"all" with isPartOf', { inheritsPolicies: 'all', 'schema:isPartOf': to('mum') }, both],
    ['true with inheritsTokens.from', { inheritsPolicies: true, inheritsTokens: { from: 'mum' } }, both],
    ['false', { inheritsPolicies: false, 'schema:parentOrganization': to('mum') }, []],
    ['inheritsTokens alone', { inheritsTokens: to('mum') }, []],
  ])('%s gives the right policies', async (_, properties, expected) => {
    const graph = await graphOf(
      node('acme', 'Brand', properties),
      node('mum', 'Brand', { hasPolicy: to('of-mum'), inheritsPolicies: to('nan'), hasContext: to('shop') }),
      node('nan', 'Brand', { hasPolicy: to('of-nan'), inheritsPolicies: to('mum') }),
      node('shop', 'Context', { hasPolicy: to('of-shop') }),
      ['of-mum', 'of-nan', 'of-shop'].map((name) => policy(name)),
    );
    expect(await inForce(graph)).toEqual(expected);
  });
});

describe('candidates', () => {
  const portfolio = graphOf(
    node('acme', 'Brand', { hasPolicy: to('own'), hasContext: to('gb', 'us') }),
    node('rival', 'Brand', { hasPolicy: to('theirs') }),
    node('gb', 'Context', { domainContext: { region: 'GB' }, hasPolicy: to('of-gb', 'own') }),
    node('us', 'Context', { domainContext: { region: 'US' }, hasPolicy: to('of-us') }),
    ['own', 'of-gb', 'of-us', 'stray'].map((name) => policy(name)),
    ['loose', 'theirs'].map((name) => policy(name, { appliesToGTIN: SAW })),
    policy('loose-product', { appliesToProduct: to('bit') }),
    node('bit', 'gs1:Product', { 'gs1:gtin': '20012346' }),
    policy('lapsed', { appliesToGTIN: SAW, effectiveDuring: { validThrough: '2020-01-01' } }),
  );

  test.each([
    [{}, ['own']],
    [{ context: 'gb' }, ['of-gb', 'own']],
    [{ region: 'UK' }, ['of-gb', 'own']],
    [{ region: 'UK', context: 'us' }, ['of-gb', 'of-us', 'own']],
    [{ region: 'UK', context: 'us', onlySelected: true }, ['of-us', 'own']],
    [{ region: 'FR' }, ['own']],
    [{ gtin: SAW }, ['loose', 'own']],
    [{ gtin: '20012346' }, ['loose-product', 'own']],
    [{ gtin: DRILL }, ['own']],
  ])('%j meets %j', async (request, expected) => {
    expect(await inForce(await portfolio, request)).toEqual(expected);
  });

  test('the source is the node that links to the policy', async () => {
    const sources = (await found(await portfolio, { context: 'us' })).map((row) => [
      short(row.policy),
      short(row.source),
    ]);
    expect(Object.fromEntries(sources)).toEqual({ own: 'acme', 'of-us': 'us' });
  });
});

describe('limits', () => {
  const only = (appliesTo) => ({ appliesTo });
  // Each policy, with the requests that keep it and those that drop it. The empty request keeps them all.
  // prettier-ignore
  const CASES = [
    ['a window', { effectiveDuring: { validFrom: '2031-01-01', validThrough: '2031-12-31' } }, [], [{ at: '2030-12-31' }, { at: '2032-01-01' }]],
    ['an unreadable window', { effectiveDuring: { validThrough: 'last spring' } }, [{ at: '2090-01-01' }], []],
    ['an unknown timezone', { effectiveDuring: { validThrough: '2020-01-01', timezone: 'Atlantis' } }, [], []],
    ['a GTIN', { appliesToGTIN: SAW }, [{ gtin: SAW }], [{ gtin: DRILL }]],
    ['a product', { appliesToProduct: to('saw') }, [{ gtin: SAW }], [{ gtin: DRILL }]],
    ['an unreadable GTIN', { appliesToGTIN: [SAW, 'see list'] }, [{ gtin: DRILL }], []],
    ['a product of unknown GTIN', { appliesToProduct: to('saw', 'mystery') }, [{ gtin: DRILL }], []],
    ['a brand', only({ brands: ['acme'] }), [{ brand: 'kid' }], [{ brand: 'mum' }]],
    ['an unknown brand', only({ brands: ['nobody'] }), [{ brand: 'mum' }], []],
    ['a context', only({ contexts: ['shop'] }), [{ context: 'shop' }, { context: 'kiosk' }, { channel: 'chatbot' }], [{ context: 'chat' }, { channel: 'chatbot', persona: 'owl' }, { channel: 'chatbot', onlySelected: true }]],
    ['an unknown context', only({ contexts: ['nowhere'] }), [{ context: 'chat' }], []],
    ['a known and an unknown context', only({ contexts: ['shop', 'nowhere'] }), [{ context: 'chat' }], []],
    ['a category', only({ categories: ['saws'] }), [{ category: 'saws' }, { gtin: SAW }, { gtin: '20012346' }], [{ category: 'drills' }, { gtin: DRILL }]],
    ['a region', only({ regions: ['UK', 'IE'] }), [{ region: 'GB' }, { region: 'EMEA' }], [{ region: 'US' }]],
    ['the EU', only({ regions: ['EU'] }), [{ region: 'FR' }, { region: 'EU' }], [{ region: 'NO' }, { region: 'GB' }]],
    ['the EEA', only({ regions: ['EEA'] }), [{ region: 'NO' }], [{ region: 'US' }]],
    ['a member of the EU', only({ regions: ['FR'] }), [{ region: 'EU' }], []],
    ['a region that is no code', only({ regions: ['EMEA'] }), [{ region: 'US' }], []],
    ['a wildcard', only({ regions: ['global'] }), [{ region: 'US' }], []],
    ['a language', only({ languages: ['en-GB'] }), [{ language: 'en' }], [{ language: 'de' }]],
    ['a persona', only({ personas: ['Lark'] }), [{ persona: 'lark' }], [{ persona: 'owl' }]],
    ['a segment', only({ segments: ['Pupils'] }), [], [{ segment: 'parents' }]],
    ['a persona that no context has', only({ personas: ['Heron'] }), [{ persona: 'owl' }], []],
    ['a channel', only({ channels: 'Email, Print' }), [{ channel: 'print' }], [{ channel: 'chatbot' }]],
    ['two facets', only({ surface: 'faq', region: 'GB' }), [{ surface: 'faq' }], [{ surface: 'home', region: 'GB' }]],
    ['a facet in prose', only({ channels: 'all but print' }), [{ channel: 'chatbot' }], []],
    ['free text', only('UK print only'), [{ region: 'US', channel: 'chatbot' }], []],
  ];
  const name = (index) => `policy-${index}`;
  const portfolio = graphOf(
    node('mum', 'Brand', { hasPolicy: to(...CASES.map((_, index) => name(index))) }),
    node('acme', 'Brand', {
      inheritsPolicies: to('mum'),
      hasContext: to('shop', 'kiosk', 'chat'),
      hasProductCategory: to('saws', 'drills'),
    }),
    node('kid', 'Brand', { inheritsPolicies: to('acme') }),
    node('shop', 'Context', { audiencePersona: 'Lark', audienceSegment: 'Pupils' }),
    node('kiosk', 'Context', { inheritsPolicies: to('shop') }),
    node('chat', 'Context', { domainContext: { channel: 'chatbot' }, audiencePersona: 'Owl' }),
    node('saws', 'BrandedCategory', { appliesToGTIN: SAW }),
    node('drills', 'BrandedCategory', { appliesToGTIN: DRILL }),
    node('saw', 'gs1:Product', { 'gs1:gtin': SAW }),
    node('mystery', 'gs1:Product', { 'schema:name': 'Mystery' }),
    CASES.map(([, properties], index) => policy(name(index), properties)),
  );

  const answers = new Map();
  async function ask(request) {
    const key = JSON.stringify(request);
    if (!answers.has(key)) answers.set(key, await inForce(await portfolio, request));
    return answers.get(key);
  }

  test.each(CASES.map(([what, , keeping, dropping], index) => [what, name(index), keeping, dropping]))(
    'a policy limited by %s drops out only where it provably does not apply',
    async (_, id, keeping, dropping) => {
      for (const request of [{}, ...keeping]) expect(await ask(request), JSON.stringify(request)).toContain(id);
      for (const request of dropping) expect(await ask(request), JSON.stringify(request)).not.toContain(id);
    },
  );
});

test('policies are ordered by level and then priority, with a missing or unknown level as mandatory', async () => {
  const written = [
    ['advisory', 1],
    ['conditional', 10],
    ['conditional', 9],
    ['Strict', 3],
    [undefined, 2],
    ['MANDATORY', 1],
  ];
  const graph = await graphOf(
    node('acme', 'Brand', { hasPolicy: to(...written.map((_, index) => `p${index}`)) }),
    written.map(([enforcementLevel, priority], index) => policy(`p${index}`, { enforcementLevel, priority })),
  );
  expect((await found(graph)).map((row) => [short(row.policy), row.level, row.enforcedAs])).toEqual([
    ['p5', 'mandatory', 'mandatory'],
    ['p4', undefined, 'mandatory'],
    ['p3', 'Strict', 'mandatory'],
    ['p2', 'conditional', 'conditional'],
    ['p1', 'conditional', 'conditional'],
    ['p0', 'advisory', 'advisory'],
  ]);
});
