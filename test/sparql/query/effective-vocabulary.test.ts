import { describe, expect, test } from 'vitest';
import { graphOf, iri, node, rows, short, to } from '../../support/helpers.js';

const bans = (name, ...prohibitedTerms) => node(name, 'VerbalIdentity', { prohibitedTerms });
const vocabulary = (graph, request) =>
  rows(graph, 'effective-vocabulary', { brand: 'acme', at: '2031-06-15', ...request });
const terms = async (graph, request, wanted = 'prohibited') =>
  (await vocabulary(graph, request))
    .filter(({ status }) => status === wanted)
    .map(({ term }) => term)
    .sort();

describe('inheritance', () => {
  const all = ['mum', 'mum herself', 'nan', 'saws'];
  const parent = { 'schema:parentOrganization': to('mum') };
  // prettier-ignore
  test.each([
    ['a link, transitively', { inheritsTokens: to('mum') }, all],
    ['a name', { inheritsTokens: 'mum' }, all],
    ['a link to a token', { inheritsTokens: to('nan-voice') }, ['nan']],
    ['a link to a context', { inheritsTokens: to('shop') }, ['shop']],
    ['true with parentOrganization', { inheritsTokens: true, ...parent }, all],
    ['"all" with isPartOf', { inheritsTokens: 'all', 'schema:isPartOf': to('mum') }, all],
    ['a payload that marks verbal', { inheritsTokens: { from: 'mum', verbal: 'inherit', audio: 'none' } }, all],
    ['a payload that marks no kind', { inheritsTokens: { from: 'mum' } }, all],
    ['`from` ahead of the parent', { inheritsTokens: { from: 'nan' }, ...parent }, ['nan']],
    ['a payload that marks only visual', { inheritsTokens: { from: 'mum', visual: 'inherit', verbal: 'none' } }, []],
    ['"verbal-only"', { inheritsTokens: 'verbal-only', ...parent }, all],
    ['"visual-only"', { inheritsTokens: 'visual-only', ...parent }, []],
    ['prose', { inheritsTokens: 'follows the house style', ...parent }, all],
    ['false', { inheritsTokens: false, ...parent }, []],
    ['a parent alone', parent, []],
    ['inheritsPolicies alone', { inheritsPolicies: to('mum') }, []],
  ])('%s gives the right terms', async (_, properties, expected) => {
    const graph = await graphOf(
      node('acme', 'Brand', properties),
      node('mum', 'Brand', { usesVerbal: to('mum-voice'), inheritsTokens: to('nan'), prohibitedTerms: ['mum herself'], hasContext: to('shop'), hasProductCategory: to('saws'), hasCampaign: to('sale') }),
      node('nan', 'Brand', { usesVerbal: to('nan-voice') }),
      node('shop', 'Context', { usesVerbal: to('shop-voice') }),
      node('saws', 'BrandedCategory', { appliesToGTIN: '20012346', categoryProhibitedTerms: ['saws'] }),
      node('sale', 'Campaign', { temporaryOverrides: { prohibitedTerms: ['sale'] } }),
      ['mum', 'nan', 'shop'].map((name) => bans(`${name}-voice`, name)),
    );
    expect(await terms(graph, { gtin: '20012346' })).toEqual(expected);
  });

  test('a cycle gives each term once', async () => {
    const graph = await graphOf(
      node('acme', 'Brand', { inheritsTokens: to('twin', 'acme'), usesVerbal: to('a') }),
      node('twin', 'Brand', { inheritsTokens: to('acme'), usesVerbal: to('b') }),
      bans('a', 'one'),
      bans('b', 'two'),
    );
    expect(await terms(graph)).toEqual(['one', 'two']);
  });
});

describe('layers', () => {
  const campaign = (name, effectiveDuring) =>
    node(name, 'Campaign', {
      effectiveDuring,
      temporaryOverrides: { prohibitedTerms: [name], approvedTerms: [`${name}time deal`, `${name} deal`, 'cheap'] },
    });
  const category = (name, properties) =>
    node(name, 'BrandedCategory', { categoryProhibitedTerms: [name], ...properties });
  const portfolio = graphOf(
    node('acme', 'Brand', {
      usesVerbal: to('voice'),
      hasContext: to('shop'),
      hasProductCategory: to('saws', 'drills'),
      hasCampaign: to('winter', 'vague'),
    }),
    node('rival', 'Brand', { hasProductCategory: to('theirs') }),
    node('voice', 'VerbalIdentity', { prohibitedTerms: ['cheap'], approvedTerms: ['Razor-Sharp', 'sharp'] }),
    node('shop', 'Context', { usesVerbal: to('shop-voice') }),
    node('shop-voice', 'VerbalIdentity', { prohibitedTerms: ['razor sharp'], approvedTerms: ['CHEAP', 'handy'] }),
    category('saws', {
      productCategoryName: 'Hand saws',
      gpcCategoryCode: '10000001',
      unspscCode: '27110001',
      googleProductCategoryId: '77',
      appliesToGTIN: ['20012346', '200123450007', '2001234500012'],
      categoryApprovedTerms: ['fine cut'],
    }),
    category('drills', {
      googleProductCategoryId: '77',
      appliesToGTIN: ['12001234500019', '2001234500012'],
      appliesToProduct: [{ '@id': iri('bit') }, { '@id': 'https://id.test.example/01/02001234500036' }],
    }),
    category('theirs', { googleProductCategoryId: '77', appliesToGTIN: '20012346' }),
    node('bit', 'gs1:Product', { 'gs1:gtin': '2001234500029' }),
    campaign('winter', { validFrom: '2031-12-01', validThrough: '2031-12-31' }),
    campaign('vague', 'some time soon'),
  );

  test.each([
    [{}, []],
    [{ context: 'shop' }, ['razor sharp']],
    [{ category: 'HAND SAWS' }, ['saws']],
    [{ category: iri('drills') }, ['drills']],
    [{ category: '10000001' }, ['saws']],
    [{ category: '27110001' }, ['saws']],
    [{ category: '77' }, ['drills', 'saws']],
    [{ gtin: '20012346' }, ['saws']],
    [{ gtin: '00000020012346' }, ['saws']],
    [{ gtin: '200123450007' }, ['saws']],
    [{ gtin: '0200123450007' }, ['saws']],
    [{ gtin: '12001234500019' }, ['drills']],
    [{ gtin: '2001234500012' }, ['drills', 'saws']],
    [{ gtin: '2001234500029' }, ['drills']],
    [{ gtin: '2001234500036' }, ['drills']],
    [{ gtin: '2001234500043' }, []],
    [{ gtin: '12001234500019', category: 'saws' }, ['drills', 'saws']],
    [{ at: '2031-12-31T23:00:00Z' }, ['winter']],
    [{ at: '2032-01-01' }, []],
  ])("%j adds %j to the brand's prohibitions", async (request, added) => {
    expect(await terms(await portfolio, request)).toEqual(['cheap', ...added, 'vague'].sort());
  });

  test.each([
    [{}, ['Razor-Sharp', 'sharp']],
    [{ context: 'shop' }, ['handy', 'sharp']],
    [{ category: 'saws' }, ['Razor-Sharp', 'fine cut', 'sharp']],
    [{ at: '2031-12-15' }, ['Razor-Sharp', 'sharp', 'wintertime deal']],
  ])('%j approves %j, and nothing that any layer prohibits', async (request, expected) => {
    expect(await terms(await portfolio, request, 'approved')).toEqual(expected);
  });

  test('each term names the node that states it', async () => {
    const found = await vocabulary(await portfolio, { category: 'saws', at: '2031-12-15' });
    expect(found.filter(({ status }) => status === 'prohibited').map(({ source }) => short(source))).toEqual([
      'voice',
      'saws',
      'vague',
      'winter',
    ]);
  });

  test.each([
    ['a non-breaking hyphen', 'sugar\u2011free', 'sugar free'],
    ['a no-break space', 'sugar\u00a0free', 'sugar-free'],
    ['an accented capital', 'CAFÉ', 'café'],
  ])('%s does not save an approved term from its prohibition', async (_, approved, prohibited) => {
    const graph = await graphOf(
      node('acme', 'Brand', { usesVerbal: to('v') }),
      node('v', 'VerbalIdentity', { approvedTerms: [approved], prohibitedTerms: [prohibited] }),
    );
    expect(await terms(graph, {}, 'approved')).toEqual([]);
  });

  test('approved terms hold where nothing is prohibited', async () => {
    const graph = await graphOf(
      node('acme', 'Brand', { usesVerbal: to('v') }),
      node('v', 'VerbalIdentity', { approvedTerms: ['handy'] }),
    );
    expect(await terms(graph, {}, 'approved')).toEqual(['handy']);
  });

  test('a prohibited term on a policy or a context is enforced all the same', async () => {
    const graph = await graphOf(
      node('acme', 'Brand', { hasPolicy: to('rule'), hasContext: to('shop') }),
      node('rule', 'Policy', { prohibitedTerms: ['one'] }),
      node('shop', 'Context', { prohibitedTerms: ['two'] }),
    );
    expect(await terms(graph, { context: 'shop' })).toEqual(['one', 'two']);
  });
});
