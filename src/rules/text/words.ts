import { append } from '../../common/collections.js';
import { LETTER, MARK, fold, gapAgrees, isBoundary, isFirm, type Folded } from './fold.js';
import type { Inflection } from './inflection.js';
import type { Search } from './search.js';

/** A word or a symbol of a phrase. */
export interface Word {
  readonly written: string;
  readonly codes: readonly number[];
  readonly gap: number;
  readonly takesAnyEnding: boolean;
  readonly inflection: Inflection | undefined;
}

interface WordSequence {
  readonly phrase: number;
  readonly words: readonly Word[];
}

/** A longer run of letters is no word that a stemmer should see. */
const MAX_WORD = 64;
const ANY_START = -1;

function endOfWord(text: Folded, first: number): number {
  let end = first + 1;
  while (!isBoundary(text, end)) end += 1;
  return end;
}

/** The first two letters, which the forms of a word share. */
function keyOf({ codes, kinds }: Folded, first: number, end: number): [first: number, both: number | undefined] {
  let second = first + 1;
  while (second < end && kinds[second] === MARK) second += 1;
  const code = codes[first] as number;
  return [code, second < end ? (code * 2053 + (codes[second] as number)) % 2 ** 30 : undefined];
}

/** The words of a folded phrase. A wildcard stands between each two of its `parts`. */
export function wordsIn(text: Folded, parts: readonly string[], inflection: Inflection | undefined): Word[] {
  let offset = 0;
  const wildcards = parts.slice(0, -1).map((part) => (offset += part.length));
  const words: Word[] = [];
  for (let first = 0, end: number; first < text.length; first = end) {
    end = endOfWord(text, first);
    words.push({
      written: text.original.slice(text.starts[first], text.ends[end - 1]),
      codes: [...text.codes.subarray(first, end)],
      gap: text.gaps[first] as number,
      takesAnyEnding: wildcards.includes(text.ends[end - 1] as number),
      inflection: text.kinds[first] === LETTER && end - first <= MAX_WORD ? inflection : undefined,
    });
  }
  return words;
}

/** Phrases whose words may end otherwise than they are written: by a wildcard, or by inflection. */
export class WordPatterns {
  private readonly byStart = new Map<number, WordSequence[]>();
  private readonly initials = new Set<number>();

  get isEmpty(): boolean {
    return this.byStart.size === 0;
  }

  /** A wildcard stands between each two `parts`. */
  add(parts: readonly string[], phrase: number, inflection: Inflection | undefined): void {
    const text = fold(parts.join(''), false);
    const words = wordsIn(text, parts, inflection);
    if (words.length === 0) return;
    const [initial, both] = keyOf(text, 0, endOfWord(text, 0));
    this.initials.add(initial);
    append(this.byStart, words[0]?.inflection?.hasPrefixes ? ANY_START : (both ?? initial), { phrase, words });
  }

  find(text: Folded, search: Search): void {
    const always = this.byStart.get(ANY_START);
    for (let first = 0, end: number; first < text.length; first = end) {
      end = endOfWord(text, first);
      const start = text.starts[first] as number;
      if (start < search.from) continue;
      const [initial, both] = keyOf(text, first, end);
      if (search.mayGoOn && both === undefined && !isFirm(text, end) && this.initials.has(initial)) search.wait(start);
      for (const patterns of [this.byStart.get(both ?? initial), always])
        for (const pattern of patterns ?? []) follow(pattern, text, first, search);
    }
  }
}

function follow({ phrase, words }: WordSequence, text: Folded, first: number, search: Search): void {
  const { codes, kinds, starts, ends } = text;
  const start = starts[first] as number;
  let at = first;
  for (const word of words) {
    if (at === text.length) return search.mayGoOn ? search.wait(start) : undefined;
    if (at > first && !gapAgrees(word.gap, text, at)) return;
    const end = endOfWord(text, at);
    let same = 0;
    while (at + same < end && codes[at + same] === word.codes[same]) same += 1;
    const isThere = same === word.codes.length && (word.takesAnyEnding || at + same === end);
    if (search.mayGoOn && !isFirm(text, end)) {
      const couldBe = isThere || word.inflection || at + same === end || kinds[at + same] === MARK;
      return couldBe ? search.wait(start) : undefined;
    }
    const written = () => text.original.slice(starts[at], ends[end - 1]);
    if (!isThere && !(end - at <= MAX_WORD && word.inflection?.areForms(word.written, written()))) return;
    at = end;
  }
  if (search.mayGoOn && !isFirm(text, first)) search.wait(start);
  else search.found.push({ phrase, start, end: ends[at - 1] as number, isInflected: true });
}
