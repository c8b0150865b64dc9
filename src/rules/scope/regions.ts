import { groupBy, lazy } from '../../common/collections.js';
import { closest } from '../../common/text.js';
import { isMatch, type Fit } from './fit.js';
import { AREAS, REGION_CODES, REGION_NAMES, SUBDIVISIONS, TERRITORIES } from './locale-data.js';
import { codeByName } from './names.js';

/** A country, an area of several, or a subdivision of one. */
export interface Place {
  /** Its countries, or the subdivision itself. */
  readonly parts: ReadonlySet<string>;
  /** The countries that some would count in, and others would not. */
  readonly fringe?: ReadonlySet<string>;
}

const membersOf = (...areas: string[]) => areas.flatMap((area) => AREAS().get(area)?.split(' ') ?? []);

/** CLDR has no entry for the EEA, and none for these usual forms. */
const EEA_BEYOND_EU = ['is', 'li', 'no'];
const USUAL_FORMS = new Map([
  ['el', 'gr'],
  ['u.k', 'gb'],
  ['u.s', 'us'],
  ['u.s.a', 'us'],
  ['uae', 'ae'],
  ['great-britain', 'gb'],
  ['united-states-of-america', 'us'],
  ['european-economic-area', 'eea'],
]);

const CONTINENTS = ['002', '009', '019', '142', '150'];
/** Western Asia holds Cyprus and Türkiye, and Eastern Europe holds Russia. */
const NEIGHBOURS = new Map([
  ['150', '145'],
  ['142', '151'],
]);

/** CLDR's aliases miss these subdivisions, each of which is all or part of a territory with a code of its own. */
const FURTHER_TERRITORIES = {
  'cn-hk': 'hk',
  'cn-mo': 'mo',
  'cn-tw': 'tw',
  'es-ce': 'ea',
  'es-cn': 'ic',
  'es-ml': 'ea',
  'fr-971': 'gp',
  'fr-972': 'mq',
  'fr-973': 'gf',
  'fr-974': 're',
  'fr-976': 'yt',
  'nl-bq1': 'bq',
  'nl-bq2': 'bq',
  'nl-bq3': 'bq',
  'no-21': 'sj',
  'no-22': 'sj',
  'sh-ac': 'ac',
};

/** The subdivisions that have a territory's code too, as `US-PR` has `PR`, each with that code. */
export const territoryBySubdivision = lazy(
  (): ReadonlyMap<string, string> =>
    new Map([...TERRITORIES(), ...Object.entries(FURTHER_TERRITORIES)].filter(([code]) => parentOf(code))),
);
const subdivisionsByTerritory = lazy(() =>
  groupBy([...territoryBySubdivision().keys()], (code) => territoryBySubdivision().get(code)),
);

const countries = lazy(() => new Set(membersOf(...CONTINENTS)));
const named = codeByName(REGION_NAMES);

/** The code of a region as `foldValue` gives it. What is no known place stays as it is. */
export function regionCode(value: string): string {
  if (placeOf(value)) return value;
  const code = USUAL_FORMS.get(value) ?? REGION_CODES().get(value) ?? named(value);
  // An area keeps its name, since that is less exact than its number.
  if (code) return /^\d/.test(code) ? (nameOfArea().get(code) ?? code) : code;
  const [, country = '', rest] = /^([a-z]{2,3})-([a-z0-9]{1,3})$/.exec(value) ?? [];
  const subdivision = `${USUAL_FORMS.get(country) ?? REGION_CODES().get(country)}-${rest}`;
  if (placeOf(subdivision)) return subdivision;
  // A territory's retired code, such as `FR-GP` or `CN-91`, stands for today's.
  const retired = TERRITORIES().get(value);
  return (retired && subdivisionsByTerritory().get(retired)?.[0]) ?? value;
}

const nameOfArea = lazy(
  () =>
    new Map(
      [...REGION_NAMES()].flatMap(([name, code]) =>
        /^\d/.test(code) ? [[code, name.replaceAll(' ', '-')] as const] : [],
      ),
    ),
);
const areaByName = lazy(() => new Map([...nameOfArea()].map(([code, name]) => [name, code])));

/** Each subdivision of a country, with the one that it lies in or else the country. */
const parentsByCountry = new Map<string, Map<string, string>>();

export function parentOf(part: string): string | undefined {
  const country = part.slice(0, 2);
  if (part[2] !== '-' || !SUBDIVISIONS().has(country)) return undefined;
  let parents = parentsByCountry.get(country);
  if (!parents) {
    parentsByCountry.set(country, (parents = new Map<string, string>()));
    const pending = [country];
    for (const parent of pending) {
      for (const child of childrenOf(parent)) {
        parents.set(child, parent);
        pending.push(child);
      }
    }
  }
  return parents.get(part);
}

/** The subdivisions just below a country or a subdivision. */
export function childrenOf(part: string): string[] {
  return (SUBDIVISIONS().get(part)?.split(' ') ?? []).map((child) => `${part.slice(0, 2)}-${child}`);
}

function findPlace(code: string): Place | undefined {
  if (countries().has(code) || parentOf(code)) return { parts: new Set([code]) };
  if (code === 'eea') return { parts: new Set([...membersOf('eu'), ...EEA_BEYOND_EU]) };
  // The euro area grows faster than the data.
  if (code === 'ez') return { parts: new Set(membersOf('ez')), fringe: new Set(membersOf('eu')) };
  if (AREAS().has(code)) return { parts: new Set(membersOf(code)) };
  const area = code.length > 3 ? areaByName().get(code) : undefined;
  if (!area) return undefined;
  // Few who write `Western Europe` mean the UN's list, which leaves out Britain and Spain.
  const members = membersOf(area);
  const continent = CONTINENTS.find((one) => membersOf(one).includes(members[0] as string)) as string;
  const isVague = NEIGHBOURS.has(area) || /ern-|central|middle|southeast|sub-/.test(code);
  return {
    parts: new Set(members),
    ...(isVague && { fringe: new Set(membersOf(continent, NEIGHBOURS.get(continent) ?? '')) }),
  };
}

const places = new Map<string, Place>();

export function placeOf(code: string): Place | undefined {
  let place = places.get(code);
  if (!place && (place = findPlace(code))) places.set(code, place);
  return place;
}

/** `NA` is more often North America than Namibia. */
const AMBIGUOUS = 'na';

/** The place that a scope's value can be relied on to mean. */
export function firmPlace(code: string): Place | undefined {
  return code === AMBIGUOUS ? undefined : placeOf(code);
}

function holds({ parts }: Place, part: string | undefined): boolean {
  for (; part; part = parentOf(part)) if (parts.has(part)) return true;
  return false;
}

function overlap(a: Place, b: Place): boolean {
  for (const part of a.parts) if (holds(b, part)) return true;
  for (const part of b.parts) if (holds(a, part)) return true;
  return false;
}

/** The fit by the codes as they are written, in which `PR` has nothing to do with `US-PR` or `US`. */
export function codeFit(values: readonly string[], wanted: string): Fit {
  if (values.includes(wanted)) return 'equal';
  const asked = placeOf(wanted);
  if (!asked) return 'unknown';
  const own = values.map(firmPlace);
  if ([...asked.parts].every((part) => own.some((place) => place && holds(place, part))))
    return wanted === AMBIGUOUS ? 'unknown' : 'within';
  if (own.some((place) => place && overlap(place, asked))) return 'broader';
  const other = wanted === AMBIGUOUS ? placeOf('003') : asked.fringe && { parts: asked.fringe };
  if (other && own.some((place) => place && overlap(place, other))) return wanted === AMBIGUOUS ? 'unknown' : 'broader';
  return own.some((place) => !place || (place.fringe && overlap({ parts: place.fringe }, asked)))
    ? 'doubtful'
    : 'differs';
}

/** The territory's code for a subdivision that has one, or that lies in one which has. */
function territoryOf(part: string | undefined): string | undefined {
  return part && (territoryBySubdivision().get(part) ?? territoryOf(parentOf(part)));
}

/**
 * A territory is one place under both its codes. Whether its country's rules hold there varies from law to law, so
 * `PR` leaves a scope of `US` in doubt. A request for `US-PR` says itself that it is in the country.
 */
export function regionFit(values: readonly string[], wanted: string): Fit {
  const fit = codeFit(values, wanted);
  if (isMatch(fit) || fit === 'unknown') return fit;
  const territory = territoryOf(wanted);
  const asSubdivisions = subdivisionsByTerritory().get(wanted[2] === '-' ? wanted.slice(0, 2) : wanted) ?? [];
  const others = [
    ...(territory ? [codeFit(values, territory)] : []),
    ...asSubdivisions.map((code) => codeFit(values, code)).map((one) => (isMatch(one) ? 'doubtful' : one)),
  ];
  const isListed = asSubdivisions.length > 0 && asSubdivisions.every((code) => values.includes(code));
  if (isListed || others.some(isMatch)) return 'within';
  // A request for the Caribbean holds `US-PR`, as it holds `PR`.
  const listed = values.flatMap((value) => territoryOf(value) ?? []);
  if (listed.length > 0 && codeFit(listed, wanted) !== 'differs' && !territory) return 'broader';
  return (['broader', 'doubtful'] as const).find((one) => one === fit || others.includes(one)) ?? 'differs';
}

const COUNTRY_BREADTH = 1_000_000;

/** A measure by which a set of places is smaller than any that holds it and more. */
export function regionBreadth(values: readonly string[]): number {
  const all = { parts: new Set(values.flatMap((value) => [...(placeOf(value)?.parts ?? [value])])) };
  const sizeOf = (part: string): number => {
    const parent = parentOf(part);
    if (parent) return Math.ceil(sizeOf(parent) / 1000);
    // `US-PR` lies in both `PR` and `US`, of which the first is the narrower.
    return subdivisionsByTerritory().has(part) ? COUNTRY_BREADTH - 1 : COUNTRY_BREADTH;
  };
  let breadth = 0;
  for (const part of all.parts) if (!holds(all, parentOf(part))) breadth += sizeOf(part);
  return breadth;
}

export function allCountries(): ReadonlySet<string> {
  return countries();
}

/** The name of a place that a misspelt one is close to. */
export function suggestRegion(value: string): string | undefined {
  return value.length > 4 ? closest(value.replaceAll('-', ' '), REGION_NAMES().keys()) : undefined;
}
