import { lazy } from '../../common/collections.js';
import { isMatch, type Fit } from './fit.js';
import { CHINESE_SCRIPTS, LANGUAGE_CODES, LANGUAGE_NAMES, MACROLANGUAGES, SCRIPTS } from './locale-data.js';
import { codeByName } from './names.js';
import { codeFit, placeOf, regionCode } from './regions.js';

/** A BCP 47 tag in lower case. */
export interface Tag {
  readonly language: string;
  readonly script: string | undefined;
  readonly region: string | undefined;
  /** Variants and extensions, each with its leading hyphen. */
  readonly rest: string;
}

const TAG =
  /^([a-z]{2,3})(?:-([a-z]{4}))?(?:-([a-z]{2}|\d{3}))?((?:-(?:[a-z0-9]{5,8}|\d[a-z0-9]{3}))*(?:-[a-z0-9](?:-[a-z0-9]{1,8})+)?)$/;

const known = lazy(() => new Set(LANGUAGE_NAMES().values()));
const named = codeByName(LANGUAGE_NAMES);

export function tagOf(value: string): Tag | undefined {
  const [, language = '', script, region, rest = ''] = TAG.exec(value) ?? [];
  const isValid =
    known().has(language) && (!script || SCRIPTS().has(script)) && (!region || region === '001' || placeOf(region));
  return isValid ? { language, script, region, rest } : undefined;
}

/** The canonical tag of a language as `foldValue` gives it. What is no known language stays as it is. */
export function languageCode(value: string): string {
  const [first = '', ...subtags] = value.split('-');
  // `zh-yue` is `yue`.
  const own = MACROLANGUAGES().get(subtags[0] ?? '') === first ? (subtags.shift() as string) : first;
  const [language, script] = (LANGUAGE_CODES().get(own) ?? own).split('-');
  const implied = script && subtags[0]?.length !== 4 ? [script] : [];
  const tag = [language, ...implied, ...subtags.map((subtag) => (subtag === 'uk' ? 'gb' : subtag))].join('-');
  if (tagOf(tag)) return tag;
  const [, name, place] = /^(.+)-\((.+)\)$/.exec(value) ?? [];
  const regional = name && place && `${named(name)}-${regionCode(place)}`;
  return named(value) ?? (regional && tagOf(regional) ? regional : value);
}

/** Only in Chinese does the region settle the script. Serbian in Serbia, for one, is written in two. */
function scriptOf({ language, script, region }: Tag): string | undefined {
  return script ?? (language === 'zh' && region ? CHINESE_SCRIPTS().get(region) : undefined);
}

function macrolanguageOf(language: string): string | undefined {
  return MACROLANGUAGES().get(language);
}

/** Whether a range holds all of a tag, a part of it, or nothing of it. */
function tagFit(range: Tag, tag: Tag): Fit {
  const isAbove = range.language === tag.language || range.language === macrolanguageOf(tag.language);
  if (!isAbove && tag.language !== macrolanguageOf(range.language)) return 'differs';
  const [own, asked] = [scriptOf(range), scriptOf(tag)];
  if (own && asked && own !== asked) return 'differs';
  const [where, wanted] = [range.region, tag.region].map((region) => (region === '001' ? undefined : region));
  const region = where ? (wanted ? codeFit([where], wanted) : 'broader') : 'within';
  const [isLonger, isShorter] = [`${tag.rest}-`.startsWith(`${range.rest}-`), range.rest.startsWith(tag.rest)];
  if (region === 'differs' || !(isLonger || isShorter)) return 'differs';
  return isAbove && isLonger && isMatch(region) && (!range.script || asked) ? 'within' : 'broader';
}

export function languageFit(values: readonly string[], wanted: string): Fit {
  if (values.includes(wanted)) return 'equal';
  const tag = tagOf(wanted);
  if (!tag) return 'unknown';
  const fits = values.map(tagOf).map((range) => (range ? tagFit(range, tag) : 'doubtful'));
  return (['within', 'broader', 'doubtful'] as const).find((fit) => fits.includes(fit)) ?? 'differs';
}

const macrolanguages = lazy(() => new Set(MACROLANGUAGES().values()));

/** A measure by which a tag is smaller than one that holds it. */
export function languageBreadth(values: readonly string[]): number {
  return values.reduce((sum, value) => {
    const tag = tagOf(value);
    if (!tag) return sum + 1;
    const countries = tag.region ? (placeOf(tag.region)?.parts.size ?? 250) : 500;
    return sum + countries * (macrolanguages().has(tag.language) ? 2 : 1) * (tag.script ? 1 : 2) * (tag.rest ? 1 : 2);
  }, 0);
}
