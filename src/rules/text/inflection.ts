import { stemmer as ar } from '@orama/stemmers/arabic';
import { stemmer as da } from '@orama/stemmers/danish';
import { stemmer as nl } from '@orama/stemmers/dutch';
import { stemmer as en } from '@orama/stemmers/english';
import { stemmer as fi } from '@orama/stemmers/finnish';
import { stemmer as fr } from '@orama/stemmers/french';
import { stemmer as de } from '@orama/stemmers/german';
import { stemmer as el } from '@orama/stemmers/greek';
import { stemmer as hu } from '@orama/stemmers/hungarian';
import { stemmer as it } from '@orama/stemmers/italian';
import { stemmer as no } from '@orama/stemmers/norwegian';
import { stemmer as pt } from '@orama/stemmers/portuguese';
import { stemmer as ro } from '@orama/stemmers/romanian';
import { stemmer as ru } from '@orama/stemmers/russian';
import { stemmer as es } from '@orama/stemmers/spanish';
import { stemmer as sv } from '@orama/stemmers/swedish';
import { stemmer as tr } from '@orama/stemmers/turkish';
import { LRUCache } from 'lru-cache';
import { memoize } from '../../common/collections.js';

const STEMMERS = new Map(
  Object.entries({ ar, da, nl, en, fi, fr, de, el, hu, it, no, pt, ro, ru, es, sv, tr, nb: no, nn: no }),
);

export const INFLECTED_LANGUAGES = [...STEMMERS.keys()];

/** How to tell the forms of a word in one language. */
export interface Inflection {
  /** Its forms may differ in their first letters. */
  readonly hasPrefixes: boolean;
  areForms(one: string, other: string): boolean;
}

/** The English stemmer also joins words that are only related, such as `universal` and `university`. */
const ENGLISH_ENDING = /^(?:e|y|ie[sd]|e?[sd]|.?(?:ed|ing)s?)?$/;

function differInEnding(one: string, other: string): boolean {
  let same = 0;
  while (same < one.length && one[same] === other[same]) same += 1;
  return ENGLISH_ENDING.test(one.slice(same)) && ENGLISH_ENDING.test(other.slice(same));
}

/** Undefined for a language that has no stemmer. It takes the first part of a tag. */
export const inflectionOf = memoize((language: string): Inflection | undefined => {
  const stemmer = STEMMERS.get(language);
  if (!stemmer) return undefined;
  // Without this cache, a check with `forms` takes 5 times as long.
  const words = new LRUCache<string, { word: string; stem: string }>({
    max: 50_000,
    memoMethod(written) {
      const word = written
        .normalize('NFKC')
        .replace(/[^\p{L}\p{M}\p{N}]|\p{DI}/gu, '')
        .toLocaleLowerCase(language);
      return { word, stem: stemmer(word) };
    },
  });
  return {
    hasPrefixes: language === 'ar',
    areForms(one, other) {
      const [first, second] = [words.memo(one), words.memo(other)];
      return first.stem === second.stem && (language !== 'en' || differInEnding(first.word, second.word));
    },
  };
});
