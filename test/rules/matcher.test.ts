import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { facetValue } from '../../src/rules/scope/facets.js';
import { checkDigit, toGtin14 } from '../../src/rules/scope/gtins.js';
import { languageBreadth, languageFit } from '../../src/rules/scope/languages.js';
import { allCountries, regionBreadth, regionFit } from '../../src/rules/scope/regions.js';
import { SEED } from '../support/helpers.js';

const fit = (facet, matcher) => (scope, wanted) =>
  matcher(
    scope.split(', ').map((value) => facetValue(facet, value)),
    facetValue(facet, wanted),
  );
const [region, language] = [fit('region', regionFit), fit('language', languageFit)];

describe('regions', () => {
  // prettier-ignore
  test.each([
    ['DE', 'DEU', 'equal'], ['276', 'Germany', 'equal'], ['UK', 'gbr', 'equal'], ['EL', 'GR', 'equal'], ['U.S.A.', 'us', 'equal'],
    ["Cote d'Ivoire", 'CI', 'equal'], ['Saint Kitts and Nevis', 'KN', 'equal'], ['the Netherlands', 'NL', 'equal'], ['Turkey', 'Türkiye', 'equal'],
    ['European Union', 'eu', 'equal'], ['UK-SCT', 'gb_sct', 'equal'], ['EMEA', 'emea', 'equal'],
    ['EU', 'DE', 'within'], ['EU', 'DE-BY', 'within'], ['EEA', 'NO', 'within'], ['EEA', 'EU', 'within'], ['EU, IS, LI, NO', 'EEA', 'within'],
    ['419', 'MX', 'within'], ['Latin America', 'BR', 'within'], ['150', 'GB', 'within'], ['US', 'US-CA', 'within'], ['GB-ENG', 'GB-LND', 'within'], ['EMEA, US', 'US-CA', 'within'],
    ['US-CA', 'US', 'broader'], ['DE', 'EU', 'broader'], ['EU', 'EEA', 'broader'], ['EU', '150', 'broader'], ['CY', 'Europe', 'broader'],
    ['EU', 'GB', 'differs'], ['EU', 'NO', 'differs'], ['EEA', 'CH', 'differs'], ['419', 'US', 'differs'], ['Latin America', 'US', 'differs'], ['US-CA', 'US-NY', 'differs'],
    ['US-CA', 'CA', 'differs'], ['GB-SCT', 'GB-LND', 'differs'], ['Europe', 'US', 'differs'], ['155', 'GB', 'differs'], ['DE', 'NA', 'differs'],
    ['EMEA', 'DE', 'doubtful'], ['AP', 'JP', 'doubtful'], ['NA', 'US', 'doubtful'], ['UK-IE', 'IE', 'doubtful'], ['Western Europe', 'GB', 'doubtful'], ['Europe', 'CY', 'doubtful'], ['Eurozone', 'HR', 'doubtful'],
    ['DE', 'EMEA', 'unknown'], ['GB', 'Englnd', 'unknown'], ['US', 'US-West', 'unknown'], ['US', 'NA', 'unknown'], ['DE', 'constructor', 'unknown'],
  ])('%s against a request for %s is %s', (scope, wanted, expected) => expect(region(scope, wanted)).toBe(expected));

  test("every country answers to the name that the runtime's own data gives it", () => {
    const names = new Intl.DisplayNames('en', { type: 'region', fallback: 'none' });
    const named = [...allCountries()].filter((code) => names.of(code.toUpperCase()));
    expect(named.length).toBeGreaterThan(240);
    expect(named.filter((code) => facetValue('region', names.of(code.toUpperCase())) !== code)).toEqual([]);
    expect(named.filter((code) => regionFit(['eu'], code) === 'within')).toHaveLength(27);
  });
});

describe('languages', () => {
  // prettier-ignore
  test.each([
    ['he', 'iw', 'equal'], ['pt-BR', 'pt_BR', 'equal'], ['en-GB', 'en-UK', 'equal'], ['de', 'deu', 'equal'], ['German', 'ger', 'equal'], ['fil', 'tl', 'equal'],
    ['Brazilian Portuguese', 'pt-br', 'equal'], ['English (UK)', 'en-GB', 'equal'], ['zh-yue', 'yue', 'equal'], ['Traditional Chinese', 'zh-Hant', 'equal'],
    ['zh-Hant', 'zh-TW', 'within'], ['zh-Hant', 'zh-HK', 'within'], ['zh-Hans', 'zh-CN', 'within'], ['zh-TW', 'zh-Hant-TW', 'within'], ['es-419', 'es-MX', 'within'],
    ['no', 'nb', 'within'], ['no', 'nn-NO', 'within'], ['de', 'de-CH-1996', 'within'], ['en-001', 'en-IN', 'within'], ['en-US', 'en-US-u-ca-gregory', 'within'],
    ['en-GB', 'en', 'broader'], ['nb', 'no', 'broader'], ['zh-TW', 'zh-Hant', 'broader'], ['es-MX', 'es-419', 'broader'], ['sr-Latn', 'sr-RS', 'broader'],
    ['zh-Hant', 'zh-CN', 'differs'], ['zh-TW', 'zh-HK', 'differs'], ['es-419', 'es-ES', 'differs'], ['nb', 'nn', 'differs'], ['fil', 'fi', 'differs'], ['en-US', 'en-GB', 'differs'],
    ['jp', 'ja', 'doubtful'], ['all but German', 'fr', 'doubtful'], ['en', 'Elvish', 'unknown'],
  ])('%s against a request for %s is %s', (scope, wanted, expected) => expect(language(scope, wanted)).toBe(expected));
});

test.each([
  [
    'regions',
    regionFit,
    regionBreadth,
    ['150', 'eu', 'eea', 'ez', '155', '419', '003', 'de', 'de-by', 'gb', 'gb-eng', 'gb-lnd', 'us', 'us-ca', 'mx', 'cy'],
  ],
  [
    'languages',
    languageFit,
    languageBreadth,
    [
      'zh',
      'zh-hant',
      'zh-hans',
      'zh-tw',
      'zh-cn',
      'yue',
      'es',
      'es-419',
      'es-mx',
      'no',
      'nb',
      'nb-no',
      'de-ch',
      'de-ch-1996',
    ],
  ],
])('among %s, containment is transitive, and what lies inside is narrower', (_, matcher, breadth, values) => {
  const holds = (outer, inner) => ['equal', 'within'].includes(matcher([outer], inner));
  for (const a of values) {
    for (const b of values.filter((value) => holds(a, value))) {
      if (!holds(b, a)) expect(breadth([b]), `${b} in ${a}`).toBeLessThan(breadth([a]));
      for (const c of values) {
        if (holds(b, c)) expect(holds(a, c), `${c} in ${b} in ${a}`).toBe(true);
        if (matcher([c], a) === 'differs') expect(matcher([c], b), `${c} beside ${b} in ${a}`).toBe('differs');
      }
    }
  }
});

describe('GTINs', () => {
  test.each([
    ['01234505', '00012000003455'],
    ['00000001234505', '00012000003455'],
    ['04252614', '00042100005264'],
    ['01234531', '00012300000451'],
    ['01234543', '00012340000053'],
    ['01234558', '00012345000058'],
    ['96385074', '00000096385074'],
    ['01234500', '00000001234500'],
    ['https://id.gs1.org/01/09506000134352/10/ABC?17=301231', '09506000134352'],
    ['https://brand.example/shop/gtin/9506000134352', '09506000134352'],
    ['(01)09506000134352(10)ABC', '09506000134352'],
    ['https://brand.example/01/123', undefined],
    ['https://brand.example/?next=/01/09506000134352', undefined],
  ])('%s is %s', (written, expected) => expect(toGtin14(written)).toBe(expected));

  test('reading a GTIN twice changes nothing', () => {
    fc.assert(
      fc.property(fc.stringMatching(/^[01]\d{6}$/), fc.integer({ min: 0, max: 9 }), (body, shift) => {
        const once = toGtin14(`${body}${(checkDigit(`000000${body}0`) + shift) % 10}`);
        expect(toGtin14(once)).toBe(once);
      }),
      { seed: SEED, numRuns: 500 },
    );
  });
});
