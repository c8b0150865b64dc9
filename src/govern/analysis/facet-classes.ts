import { asArray, groupBy, unique } from '../../common/collections.js';
import { blankSituation, fitOf, type Condition } from '../../rules/scope/conditions.js';
import { WILDCARD } from '../../rules/scope/facets.js';
import { isMatch, isOpen } from '../../rules/scope/fit.js';
import { languageCode, tagOf } from '../../rules/scope/languages.js';
import { CHINESE_SCRIPTS, LANGUAGE_NAMES, MACROLANGUAGES, SCRIPTS } from '../../rules/scope/locale-data.js';
import {
  allCountries,
  childrenOf,
  codeFit,
  firmPlace,
  parentOf,
  placeOf,
  territoryBySubdivision,
} from '../../rules/scope/regions.js';

// Groups a facet's values into classes. Values of one class fit every condition alike, so one can stand for all.

export interface ValueClass {
  /** The value that stands for the class in a request. */
  readonly value: string;
  /** The values of the class that have a name worth showing. */
  readonly members: readonly string[];
  /** True for the class of the values that no condition names. */
  readonly isRest: boolean;
  /** True if it is broader than some condition, as `US` is than `US-CA`, which leaves that condition unsettled. */
  readonly isPartial: boolean;
}

/** Every country. One that contains a named subdivision is replaced by its subdivisions. */
function places(named: readonly string[]): string[] {
  const split = new Set<string>();
  for (const value of named) for (let above = parentOf(value); above; above = parentOf(above)) split.add(above);
  const leaves = (part: string): string[] => (split.has(part) ? childrenOf(part).flatMap(leaves) : [part]);
  return [...allCountries()].filter(firmPlace).flatMap(leaves);
}

/**
 * Enough language tags to fit the named ones in every possible way: each named language, script, region and ending,
 * combined with each other and with one of each kind that is not named.
 */
function languages(named: readonly string[]): string[] {
  const tags = named.flatMap((value) => tagOf(value) ?? []);
  const bases = new Set(tags.map(({ language }) => language));
  const macro = MACROLANGUAGES();
  const isFree = (code: string) => !bases.has(code) && !bases.has(macro.get(code) ?? '') && languageCode(code) === code;
  const isNew = (code: string) => !bases.has(code) && languageCode(code) === code;
  const siblings = [...bases].flatMap(
    (base) => [...macro].find(([code, above]) => above === base && isNew(code))?.[0] ?? [],
  );
  const unrelated = ['fr', 'de', 'es', 'ja', ...LANGUAGE_NAMES().values()].find(
    (code) => isFree(code) && !tags.some(({ language }) => macro.get(language) === code),
  );
  const macrolanguages = [...bases].flatMap((base) => macro.get(base) ?? []);
  return unique([...bases, ...siblings, ...macrolanguages, ...asArray(unrelated)]).flatMap((language) => {
    const related = tags.filter(
      (tag) => [language, macro.get(language)].includes(tag.language) || macro.get(tag.language) === language,
    );
    const [scripts, regions, rests] = (['script', 'region', 'rest'] as const).map((part) =>
      unique(related.flatMap((tag) => tag[part] || [])),
    ) as [string[], string[], string[]];
    const isChinese = language === 'zh' && scripts.length + regions.length > 0;
    const otherScript = ['hans', 'hant', 'latn', 'cyrl', ...SCRIPTS().keys()].filter(
      (script) => !scripts.includes(script),
    );
    const byFit = groupBy(['us', 'gb', ...places([])], (country) =>
      [...regions.map((region) => codeFit([region], country)), isChinese && CHINESE_SCRIPTS().get(country)].join(),
    );
    const parts = [
      scripts.length > 0 || isChinese ? [...scripts, ...otherScript.slice(0, isChinese ? 2 : 1)] : [],
      regions.length > 0 || isChinese ? [...byFit.values()].map(([country]) => country as string) : [],
    ].map((values) => ['', ...values.map((value) => `-${value}`)]);
    const endings = ['', ...rests, ...(rests.length > 0 ? ['-x-other'] : [])];
    return [...parts, endings].reduce(
      (heads, tails) => heads.flatMap((head) => tails.map((tail) => head + tail)),
      [language],
    );
  });
}

function unnamed(named: readonly string[]): string {
  let value = 'other';
  for (let number = 2; named.includes(value); number += 1) value = `other-${number}`;
  return value;
}

/** The classes of a facet, those with named values first. */
export function classesOf(
  facet: string,
  conditions: readonly Condition[],
  spend: (steps: number) => void,
): ValueClass[] {
  const named = unique(conditions.flatMap(({ values }) => values)).filter((value) => value !== WILDCARD);
  const further = facet === 'region' ? places(named) : facet === 'language' ? languages(named) : [unnamed(named)];
  // `US-PR` lies in what holds `US` and in what holds `PR`, so it can fit in a way that neither does.
  const territories = facet === 'region' ? territoryBySubdivision().keys() : [];
  const candidates = unique([...named, ...further, ...territories]);
  spend(5 * candidates.length * conditions.length);
  const fitsOf = (value: string) =>
    conditions.map((condition) => {
      const fit = fitOf(condition, { ...blankSituation(''), facets: new Map([[facet, value]]) });
      // Only a language ranks higher for being the very one asked for.
      return fit === 'within' && facet !== 'language' ? 'equal' : fit;
    });
  const isArea = (value: string) => facet === 'region' && (placeOf(value)?.parts.size ?? 1) > 1;
  return [...groupBy(candidates, (value) => fitsOf(value).join()).values()].map((values) => {
    const members =
      facet === 'region'
        ? values.filter((value) => further.includes(value) || !placeOf(value))
        : values.filter((value) => named.includes(value));
    const value = (values.find((one) => !isArea(one)) ?? values[0]) as string;
    const fits = fitsOf(value);
    return {
      value,
      members: members.length > 0 ? members : [value],
      isRest: !fits.some((fit) => isMatch(fit) || isOpen(fit)),
      isPartial: fits.includes('broader'),
    };
  });
}
