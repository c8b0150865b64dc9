import { unique } from '../../common/collections.js';
import { EITHER, JOINED, MARK, SPACE, UNPAIRED, fold } from './fold.js';
import { inflectionOf } from './inflection.js';
import { splitAtWildcards } from './notation.js';
import { NEEDS_ITS_MARKS } from './phrases.js';
import { dotsIn, isTurkic } from './spelling.js';
import { wordsIn, type Word } from './words.js';

// Compares phrases word by word, to prove that one is found wherever another is. It takes the words of a text to stand
// apart as those of the phrase do: `immunity` covers `boosts immunity`, though only that finds `boosts**immunity**`.

/** A phrase as the matcher looks for it. */
export interface ReadPhrase {
  readonly written: string;
  readonly words: readonly Word[];
  readonly language: string;
  readonly matchCase: boolean;
  /** It is also looked for in a way that its words do not show, so it compares only with the same text. */
  readonly isLiteral: boolean;
  /** It has no wildcard and no other forms. */
  readonly isFixed: boolean;
}

interface TermReading {
  readonly language?: string | undefined;
  readonly matchCase?: boolean | undefined;
  readonly forms?: boolean | undefined;
}

export function readPhrase(written: string, { language = 'en', matchCase = false, forms }: TermReading): ReadPhrase {
  const parts = splitAtWildcards(written);
  const text = parts.join('');
  const folded = fold(text, false);
  const isLiteral = NEEDS_ITS_MARKS.test(text) || text.includes('>') || folded.length === 0 || folded.kinds[0] === MARK;
  const words = wordsIn(folded, parts, forms ? inflectionOf(language) : undefined);
  const isFixed = words.every(({ takesAnyEnding, inflection }) => !takesAnyEnding && !inflection);
  return { written, words, language, matchCase, isLiteral, isFixed };
}

export const isOfSameLength = (one: ReadPhrase, other: ReadPhrase) => one.words.length === other.words.length;

const startsWith = (word: Word, start: Word) => start.codes.every((code, at) => word.codes[at] === code);
/** Whether `word` is what `wanted` spells out or, with a wildcard, begins with it. */
const isSpeltBy = (word: Word, wanted: Word) =>
  startsWith(word, wanted) && (wanted.takesAnyEnding || word.codes.length === wanted.codes.length);
const lettersOf = ({ written }: Word) => written.normalize('NFKD').replace(/[^\p{L}\p{M}]/gu, '');

/** Whether a word of `phrase` accepts all that a word of `other` does. */
function accepts(word: Word, phrase: ReadPhrase, theirs: Word, other: ReadPhrase): boolean {
  if (!isSpeltBy(theirs, word) || (theirs.takesAnyEnding && !word.takesAnyEnding)) return false;
  const [letters, theirLetters] = [lettersOf(word), lettersOf(theirs)];
  const [lower, theirLower] = [letters.toLowerCase(), theirLetters.toLowerCase()];
  if (theirs.inflection && (word.inflection !== theirs.inflection || lower !== theirLower)) return false;
  if (phrase.matchCase && !(other.matchCase && theirLetters.startsWith(letters))) return false;
  // Greek accents count only where a phrase is found as written.
  if (/\p{sc=Greek}/u.test(letters) && phrase.isFixed && !(other.isFixed && lower === theirLower)) return false;
  const [dots, theirDots] = [dotsIn(word.written, phrase.language), dotsIn(theirs.written, other.language)];
  if (dots.length > 0 && isTurkic(phrase.language) && !isTurkic(other.language)) return false;
  return dots.every((dot, at) => dot === undefined || dot === theirDots[at]);
}

/** Whether `phrase` is found within every place at which `other` is. */
export function finds(phrase: ReadPhrase, other: ReadPhrase): boolean {
  const straight = ({ written }: ReadPhrase) => written.replaceAll('’', "'").toLowerCase();
  if ((phrase.isLiteral || other.isLiteral) && straight(phrase) !== straight(other)) return false;
  if (phrase.words.length === 0) return phrase.written === other.written;
  // `a_b` also finds `ab`, which has neither of its words.
  const mayJoin = (at: number) => at > 0 && [UNPAIRED, EITHER].includes(other.words[at]?.gap ?? SPACE);
  return other.words.some((_, first) => {
    if (mayJoin(first) || mayJoin(first + phrase.words.length)) return false;
    // The matcher compares capitals only up to the first word that has another ending.
    if (phrase.matchCase && first > 0 && !other.isFixed) return false;
    return phrase.words.every((word, at) => {
      const theirs = other.words[first + at];
      const takesGap = at === 0 || word.gap === theirs?.gap || (word.gap !== SPACE && word.gap !== JOINED);
      return theirs !== undefined && takesGap && accepts(word, phrase, theirs, other);
    });
  });
}

/**
 * The shortest text for each way in which a term and an exception can share words. Undefined where a few texts cannot
 * stand for all the ways.
 */
export function overlapsOf(term: ReadPhrase, exception: ReadPhrase): string[] | undefined {
  const hasLooseGap = ({ words }: ReadPhrase) => words.some(({ gap }) => gap !== SPACE && gap !== JOINED);
  if ([term, exception].some((one) => one.isLiteral || hasLooseGap(one))) return undefined;
  if (!term.isFixed && !exception.isFixed) return undefined;
  const canBeOne = (own: Word, theirs: Word) =>
    isSpeltBy(own, theirs) || isSpeltBy(theirs, own) || own.inflection?.areForms(own.written, theirs.written);
  const texts: string[] = [];
  for (let shift = 1 - exception.words.length; shift < term.words.length; shift += 1) {
    const [from, to] = [Math.min(0, shift), Math.max(term.words.length, shift + exception.words.length)];
    const places = Array.from({ length: to - from }, (_, at) => from + at);
    const pairs = places.map((at) => [term.words[at], exception.words[at - shift]] as const);
    if (pairs.some(([own, theirs]) => own && theirs && !canBeOne(own, theirs))) continue;
    const words = pairs.map(([own, theirs]) => {
      const word = (theirs && !(own && theirs.takesAnyEnding) ? theirs : own) as Word;
      const gap = own?.gap === SPACE || theirs?.gap === SPACE ? ' ' : '';
      return gap + word.written + (word.takesAnyEnding ? 'x' : '');
    });
    texts.push(words.join(''));
  }
  return unique(texts);
}
