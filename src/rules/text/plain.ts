import { LRUCache } from 'lru-cache';

// Text as a pattern sees it. Unlike the folded text of terms, it is a string, and keeps its capitals and hyphens.

/** What documents put between two blocks. */
export const BLOCK_END = '\0';

const WORD_END = /[\p{L}\p{N}]$/u;
const WORD_START = /^[\p{L}\p{N}]/u;

/** Whether an offset lies between two letters or digits. */
export const isInWord = (text: string, end: number, start = end) =>
  WORD_END.test(text.slice(Math.max(0, end - 2), end)) && WORD_START.test(text.slice(start, start + 2));

const plainForms = new LRUCache<string, string>({
  max: 20_000,
  maxEntrySize: 32,
  sizeCalculation: (_, key) => key.length,
  memoMethod: (cluster) =>
    // Otherwise ™ would continue the word before it.
    cluster === '™' || cluster === '℠'
      ? cluster
      : cluster
          .replace(/[‘’‚‛ʼ´′]/, "'")
          .replace(/[“”„‟«»″]/, '"')
          .replace(/[\p{Pd}\u2212]/u, '-')
          .normalize('NFKC'),
});

/** A text in its plain form, with the way back to the original. */
export class PlainText {
  text = '';
  /** Markup stood between two letters, where it may or may not part two words. */
  hasJoinedWords = false;
  /** The parts that differ from the original: their range in this text, and in that one. */
  private readonly changes: { at: number; until: number; from: number; to: number }[] = [];
  private copied = 0;

  constructor(private readonly original: string) {}

  /** Takes the original up to `from` as it is, and then `text` for what it has up to `to`. */
  put(text: string, from: number, to: number): void {
    this.text += this.original.slice(this.copied, from);
    this.changes.push({ at: this.text.length, until: this.text.length + text.length, from, to });
    this.text += text;
    this.copied = to;
  }

  /** The range in the original of the character at an offset. */
  originOf(offset: number): readonly [from: number, to: number] {
    const change = this.changes[countWhile(this.changes.length, (at) => (this.changes[at]?.at ?? 0) <= offset) - 1];
    if (change && offset < change.until) return [change.from, change.to];
    const from = change ? change.to + offset - change.until : offset;
    return [from, from + 1];
  }

  /** How many of its characters come from before an offset in the original. */
  lengthBefore(offset: number): number {
    return countWhile(this.text.length, (at) => this.originOf(at)[0] < offset);
  }
}

/** A binary search, for a test that holds up to some index and not after it. */
function countWhile(length: number, holds: (index: number) => boolean): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (holds(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

const UNSEEN = String.raw`\p{DI}\u0640*~\x60_`;
const IS_GAP = new RegExp(String.raw`[\s\x85${UNSEEN}]`, 'u');

/** Whether the plain form of a text would lack this character, or have another in its place. */
export const isChanged = (char: string) => char !== ' ' && (IS_GAP.test(char) || plainForms.memo(char) !== char);

/** What stands for white space and unseen characters. It is nothing at either end of a block. */
function plainGap(gap: string, original: string, from: number): string {
  if (gap.includes(BLOCK_END)) return BLOCK_END;
  if (from === 0 || from + gap.length === original.length || !/[^\S\ufeff]|\x85/.test(gap)) return '';
  if (/\n[^]*\n/.test(gap)) return '\n';
  const isWrappedWord =
    /^\u00ad\r?\n/.test(gap) ||
    (/^\r?\n/.test(gap) && /\p{L}[-\u2010\u2011]$/u.test(original.slice(Math.max(0, from - 2), from)));
  return isWrappedWord ? '' : ' ';
}

/**
 * Gives the function that makes texts plain, but for the characters in `kept`. A space among those keeps all white space.
 * With `partsWords`, markup between two letters becomes a space.
 */
export function plainReader(kept: string) {
  const escaped = [...kept].map((char) => `\\u{${char.codePointAt(0)?.toString(16)}}`).join('');
  const notKept = kept ? `(?![${escaped}])` : '';
  const space = kept.includes(' ') ? '' : String.raw`\s\x85`;
  // Most gaps are one space before a word, which needs no change.
  const gap = String.raw`(?!(?<=[^]) [a-zA-Z\d])(?:${notKept}[\0${space}${UNSEEN}])+`;
  const marks = String.raw`(?:(?!\p{DI})[\p{M}\uff9e\uff9f])`;
  const special = new RegExp(String.raw`(${gap})|${notKept}[^\0-\x7f]${marks}*|[!-~](?=[^\0-\x7f])${marks}+`, 'gu');

  return (original: string, partsWords: boolean): PlainText => {
    const plain = new PlainText(original);
    for (const { 0: found, 1: isGap, index: from } of original.matchAll(special)) {
      const to = from + found.length;
      let text = isGap ? plainGap(found, original, from) : plainForms.memo(found);
      if (!text && /[\u200b*~`_]/.test(found) && isInWord(original, from, to)) {
        plain.hasJoinedWords = true;
        if (partsWords) text = ' ';
      }
      if (text !== found) plain.put(text, from, to);
    }
    plain.put('', original.length, original.length);
    return plain;
  };
}
