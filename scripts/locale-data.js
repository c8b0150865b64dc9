import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);
const supplemental = (name) => require(`cldr-core/supplemental/${name}.json`).supplemental;
const english = (name) => require(`cldr-localenames-full/main/en/${name}.json`).main.en.localeDisplayNames[name];
const codeOf = (key) => key.replace(/-(?:alt|menu|status)-.*/, '');

function regions() {
  const inside = new Map();
  for (const [key, { _contains }] of Object.entries(supplemental('territoryContainment').territoryContainment))
    if (!/-|UN|001/.test(key)) inside.set(key, _contains);
  const countriesOf = (code) => inside.get(code)?.flatMap(countriesOf) ?? [code];
  const countries = new Set([...inside.keys()].flatMap(countriesOf));
  const isKnown = (code) => countries.has(code) || inside.has(code);
  const dashed = (id) => `${id.slice(0, 2)}-${id.slice(2)}`;
  return {
    AREAS: [...inside.keys()].map((area) => [area, countriesOf(area).sort().join(' ')]),
    SUBDIVISIONS: Object.entries(supplemental('subdivisionContainment').subdivisionContainment).map(
      ([parent, { _contains }]) => [
        parent.length > 2 ? dashed(parent) : parent,
        _contains.map((id) => id.slice(2)).join(' '),
      ],
    ),
    TERRITORIES: Object.entries(supplemental('aliases').metadata.alias.subdivisionAlias)
      .filter(([, { _replacement }]) => countries.has(_replacement))
      .map(([id, { _replacement }]) => [dashed(id), _replacement]),
    // Retired two-letter codes are left out: in a brand's files they are more likely its own sales regions.
    REGION_CODES: Object.entries(supplemental('aliases').metadata.alias.territoryAlias)
      .filter(
        ([code, { _replacement, _reason }]) => code === 'UK' || (_reason === 'overlong' && countries.has(_replacement)),
      )
      .map(([code, { _replacement }]) => [code, _replacement]),
    REGION_NAMES: Object.entries(english('territories'))
      .filter(([key, name]) => isKnown(codeOf(key)) && name.length > 2)
      .map(([key, name]) => [name, codeOf(key)]),
  };
}

function languages() {
  const named = Object.entries(english('languages')).filter(([key]) => !/-menu-|^(?:und|mul|zxx|mis)$/.test(key));
  const known = new Set(named.map(([key]) => codeOf(key)));
  return {
    LANGUAGE_NAMES: named.map(([key, name]) => [name, codeOf(key)]),
    LANGUAGE_CODES: Object.entries(supplemental('aliases').metadata.alias.languageAlias)
      .filter(([code, { _replacement }]) => /^[a-z]{2,3}$/.test(code) && known.has(_replacement.split('-')[0]))
      .map(([code, { _replacement }]) => [code, _replacement]),
    MACROLANGUAGES: require('language-subtag-registry/data/json/registry.json')
      .filter(({ Type, Subtag, Macrolanguage }) => Type === 'language' && Macrolanguage && known.has(Subtag))
      .map(({ Subtag, Macrolanguage }) => [Subtag, Macrolanguage]),
    SCRIPTS: Object.entries(english('scripts')).filter(([key]) => key.length === 4),
    CHINESE_SCRIPTS: ['CN', 'SG', 'TW', 'HK', 'MO'].map((region) => {
      const { likelySubtags } = supplemental('likelySubtags');
      return [region, (likelySubtags[`zh-${region}`] ?? likelySubtags.zh).split('-')[1]];
    }),
  };
}

/** The text of src/rules/scope/locale-data.ts. */
export function localeData() {
  const licence = readFileSync(require.resolve('cldr-core/LICENSE'), 'utf8').trim().replaceAll('\r', '');
  const tables = Object.entries({ ...regions(), ...languages() }).map(([name, rows]) => {
    const text = rows.map((row) => row.join('=')).join('|');
    return `export const ${name} = table(${JSON.stringify(text.toLowerCase())});\n`;
  });
  return `/*! Data from Unicode CLDR ${require('cldr-core/package.json').version} and the IANA language subtag registry.

${licence}
*/

// \`npm run generate\` writes this file. A table in place of \`Intl\` gives the same answers on every runtime.

import { lazy } from '../../common/collections.js';

const table = (text: string) => lazy((): ReadonlyMap<string, string> => new Map(text.split('|').map((row) => row.split('=') as [string, string])));

${tables.join('\n')}`;
}
