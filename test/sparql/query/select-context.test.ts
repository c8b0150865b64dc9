import { describe, expect, test } from 'vitest';
import { graphOf, iri, node, rows, short, to } from '../../support/helpers.js';

const AT = '2031-06-15T12:00:00Z';

/** A brand with these contexts, each given by its properties. */
const brandWith = (contexts) =>
  graphOf(
    node('acme', 'Brand', { hasContext: to(...Object.keys(contexts)) }),
    Object.entries(contexts).map(([name, properties]) => node(name, 'Context', properties)),
  );
const scope = (domainContext, more) => ({ domainContext, ...more });
const eligible = async (graph, request) =>
  (await rows(graph, 'select-context', { at: AT, ...request })).map(({ context }) => short(context));

describe('facets', () => {
  // prettier-ignore
  test.each([
    ['a payload in a string', scope('{"channel": "web"}'), { channel: 'web' }],
    ['appliesTo', { appliesTo: { channel: 'web' } }, { channel: 'web' }],
    ['a plural key with a list', scope({ channels: ['print', 'web'] }), { channel: 'web' }],
    ['a comma-separated value', scope({ region: 'FR, DE' }), { region: 'de' }],
    ['another case and separator', scope({ surface: 'Help_Centre' }), { surface: 'help-centre' }],
    ['UK asked as GB', scope({ region: 'UK' }), { region: 'GB' }],
    ['GB asked as UK', scope({ region: 'GB' }), { region: 'uk' }],
    ['the name of a country', scope({ region: 'Ireland' }), { region: 'IE' }],
    ['the name of a language', scope({ language: 'de' }), { language: 'German' }],
    ['a bare language asked as a regional one', scope({ language: 'en' }), { language: 'en-GB' }],
    ['a regional language asked as a bare one', scope({ language: 'en_GB' }), { language: 'en' }],
    ['audiencePersona', { audiencePersona: ['Night owl', 'Lark'] }, { persona: 'night owl' }],
    ['audienceSegment', { audienceSegment: 'Students' }, { segment: 'students' }],
    ['a scope facet beside another audience', scope({ channel: 'web' }, { audiencePersona: 'Lark' }), { channel: 'web', persona: 'owl' }],
    ['a facet beside a wildcard', scope({ channel: 'web', region: 'Global' }), { channel: 'web', region: 'FR' }],
    ['a facet beside a wildcard in the request', scope({ channel: 'web', region: 'FR' }), { channel: 'web', region: 'any' }],
    ...['global', 'ALL', 'any', '*'].map((region) => [`the catch-all ${region}`, scope({ region }), { channel: 'web' }]),
    ['a catch-all with nothing asked', scope({ region: 'global', channel: 'all' }), {}],
  ])('%s makes a context eligible', async (_, only, request) => {
    expect(await eligible(await brandWith({ only }), request)).toEqual(['only']);
  });

  // prettier-ignore
  test.each([
    ['one contradicted facet', scope({ channel: 'web', region: 'US' }), { channel: 'web', region: 'GB' }],
    ['another regional form of the language', scope({ language: 'en-US' }), { language: 'en-GB' }],
    ['a language that only starts alike', scope({ language: 'fil' }), { language: 'fi' }],
    ['Ukrainian asked as a British code', scope({ language: 'uk' }), { language: 'gb' }],
    ['no facet in common', scope({ channel: 'web' }), { region: 'GB' }],
    ['no facet at all', {}, { region: 'GB' }],
    ['a wildcard beside an unasked facet', scope({ region: 'global', channel: 'web' }), { region: 'GB' }],
    ['a wildcard audience alone', { audiencePersona: 'all' }, { region: 'GB' }],
    ['a matched audience in another region', scope({ region: 'US' }, { audiencePersona: 'Lark' }), { region: 'GB', persona: 'lark' }],
  ])('%s sets a context aside', async (_, only, request) => {
    expect(await eligible(await brandWith({ only }), request)).toEqual([]);
  });
});

describe('ranking', () => {
  const request = {
    region: 'GB',
    channel: 'web',
    surface: 'faq',
    language: 'en-GB',
    persona: 'lark',
    segment: 'pupils',
  };
  const lark = { audiencePersona: 'Lark' };
  // The winner is last both in the file and in the alphabet.
  // prettier-ignore
  test.each([
    ['more scope facets beat a region and an audience', scope({ surface: 'faq', language: 'en' }), scope({ region: 'GB' }, lark), {}],
    ['more audience facets come next', scope({ language: 'en' }, { ...lark, audienceSegment: 'Pupils' }), scope({ region: 'GB' }, lark), {}],
    ['an audience counts before unstated facets', scope({ channel: 'web', surface: 'faq' }, lark), scope({ channel: 'web' }), { surface: undefined }],
    ['fewer unstated facets count before the region', scope({ channel: 'web' }), scope({ region: 'GB', surface: 'faq' }), { surface: undefined }],
    ['a wildcard is not an unstated facet', scope({ channel: 'web', region: 'all' }), scope({ channel: 'web', region: 'GB' }), { region: undefined }],
    ['region beats channel', scope({ region: 'GB' }), scope({ channel: 'web' }), {}],
    ['region and language beat channel and surface', scope({ region: 'GB', language: 'en' }), scope({ channel: 'web', surface: 'faq' }), {}],
    ['channel beats surface', scope({ channel: 'web' }), scope({ surface: 'faq' }), {}],
    ['surface beats the exact language', scope({ surface: 'faq' }), scope({ language: 'en-GB' }), {}],
    ['the exact language beats the bare one', scope({ language: 'en-GB' }), scope({ language: 'en' }), {}],
    ['two values of one facet count once', scope({ region: 'GB' }), scope({ language: ['en', 'en-GB'] }), {}],
    ['any match beats a catch-all', lark, scope({ region: 'global' }), {}],
  ])('%s', async (_, winner, loser, change) => {
    expect(await eligible(await brandWith({ loser, winner }), { ...request, ...change })).toEqual(['winner', 'loser']);
  });

  test('a tie is listed, and is an error where one context is needed', async () => {
    const graph = await brandWith({
      gb: scope({ channel: 'web', region: 'GB' }),
      us: scope({ channel: 'web', region: 'US' }),
    });
    expect(await eligible(graph, { channel: 'web' })).toEqual(['gb', 'us']);
    await expect(graph.query('effective-policies', { channel: 'web' })).rejects.toMatchObject({
      code: 'ambiguous-context',
      message: expect.stringMatching(/`gb` and `us`.*`region`/),
    });
  });
});

describe('time', () => {
  const june = { validFrom: '2031-06-01', validThrough: '2031-06-30' };
  const during = (effectiveDuring) => ({ effectiveDuring });
  // prettier-ignore
  test.each([
    ['bare dates cover whole days in UTC', during(june), ['2031-06-01T00:00:00Z', '2031-06-30T23:59:59Z'], ['2031-05-31T23:59:59Z', '2031-07-01T00:00:00Z']],
    ['a timezone moves both ends', during({ ...june, timezone: 'America/New_York' }), ['2031-06-01T04:00:00Z', '2031-07-01T03:59:59Z'], ['2031-06-01T03:59:59Z', '2031-07-01T04:00:00Z']],
    ['an offset is honoured', during({ start: '2031-06-01', end: '2031-06-30T12:00:00+02:00' }), ['2031-06-30T10:00:00Z'], ['2031-06-30T10:00:01Z', '2031-05-01']],
    ['schema.org dates make a window', { 'schema:startDate': '2031-06-01', 'schema:endDate': '2031-06-30' }, ['2031-06-30T23:00:00Z'], ['2031-07-01']],
    ['a null end is open', during({ ...june, validThrough: null }), ['2999-01-01'], ['2031-05-01']],
    ['a missing start is open', during({ validThrough: '2031-06-30' }), ['1900-01-01'], ['2031-07-01']],
    ['each of several windows counts', during([june, { validFrom: '2031-08-01' }]), [AT, '2031-08-02'], ['2031-07-15']],
    ['a window in prose is never active', during('when the sun shines'), [], [AT]],
    ['a window with an impossible day is never active', during({ validFrom: '2031-02-30' }), [], [AT]],
  ])('%s', async (_, window, active, inactive) => {
    const graph = await brandWith({ only: scope({ channel: 'web' }, window) });
    for (const at of active) expect(await eligible(graph, { channel: 'web', at }), at).toEqual(['only']);
    for (const at of inactive) expect(await eligible(graph, { channel: 'web', at }), at).toEqual([]);
  });
});

describe('names', () => {
  const portfolio = graphOf(
    node('acme', 'Brand', { 'schema:name': 'Acme Tools', externalSystemId: 'B-1', hasContext: to('shop', 'old') }),
    node('kid', 'Brand', { 'schema:name': 'Twin', inheritsPolicies: to('acme'), inheritsTokens: to('acme') }),
    node('other', 'Brand', { 'schema:name': 'Twin' }),
    node('shop', 'Context', scope({ channel: 'web' }, { 'schema:name': 'Acme Tools' })),
    node('old', 'Context', { effectiveDuring: { validThrough: '2020-01-01' } }),
  );

  test.each([iri('acme'), iri('ACME'), 'Acme', 'acme tools', 'b-1'])('a brand answers to %s', async (brand) => {
    expect(await eligible(await portfolio, { brand, channel: 'web' })).toEqual(['shop']);
  });

  test('contexts are not inherited', async () => {
    expect(await eligible(await portfolio, { brand: 'kid', channel: 'web' })).toEqual([]);
  });

  test.each([
    [{}, 'bad-argument', /`acme`, `kid` or `other`/],
    [{ brand: 'shop' }, 'unknown-name', /`acme`, `kid` or `other`/],
    [{ brand: 'twin' }, 'ambiguous-name', /kid.*other/],
    [{ brand: 'kid', context: 'shop' }, 'unknown-name', /`shop`/],
    [{ brand: 'acme', context: 'old' }, 'inactive-context', /`old` is not active/],
    [{ brand: 'acme', category: 'saws' }, 'unknown-name', /`saws`/],
  ])('%j is the error %s', async (request, code, message) => {
    await expect((await portfolio).query('effective-policies', request)).rejects.toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
  });
});
