import {
  EITHER,
  JOINED,
  LETTER,
  MARK,
  SPACE,
  UNSPACED,
  fold,
  gapAgrees,
  isBoundary,
  isFirm,
  type Folded,
} from './fold.js';
import type { Search } from './search.js';

class TrieNode {
  next: Map<number, TrieNode> | undefined;
  endings: { phrase: number; gaps: readonly number[] }[] | undefined;
  /** Whether some phrase has a space before this character, and whether some has none. */
  takesSpace = false;
  takesNone = false;
  goesOnAfterSpace = false;
}

function gapsAgree(own: readonly number[], text: Folded, first: number): boolean {
  return own.every((wanted, index) => index === 0 || gapAgrees(wanted, text, first + index));
}

/** Phrases without their spaces, walked from each start of a word: the time does not grow with their number. */
export class Trie {
  private readonly root = new TrieNode();

  constructor(private readonly literally: boolean) {}

  get isEmpty(): boolean {
    return !this.root.next;
  }

  /** False for a phrase that no word can start with: folding leaves nothing of it, or it starts with a mark. */
  add(text: string, phrase: number): boolean {
    const { length, codes, kinds, gaps } = fold(text, this.literally);
    let state = this.root;
    for (const [index, code] of codes.subarray(0, length).entries()) {
      const edges = (state.next ??= new Map<number, TrieNode>());
      const next = edges.get(code) ?? new TrieNode();
      const isFree = kinds[index] === UNSPACED;
      next.takesNone ||= isFree || gaps[index] !== SPACE;
      next.takesSpace ||= isFree || gaps[index] !== JOINED;
      state.goesOnAfterSpace ||= next.takesSpace;
      edges.set(code, (state = next));
    }
    if (length > 0) (state.endings ??= []).push({ phrase, gaps: [...gaps.subarray(0, length)] });
    return length > 0 && kinds[0] !== MARK;
  }

  find(text: Folded, search: Search): void {
    const { length, codes, kinds, gaps, starts, ends } = text;
    const { from, mayGoOn } = search;
    for (let first = 0; first < length; first += 1) {
      if (first > 0 && gaps[first] === JOINED && kinds[first] === LETTER && kinds[first - 1] === LETTER) continue;
      if (!isBoundary(text, first)) continue;
      const start = starts[first] as number;
      if (start < from) continue;
      let state = this.root;
      let at = first;
      for (; at < length; at += 1) {
        const next = state.next?.get(codes[at] as number);
        const gap = gaps[at];
        if (!next || (at > first && ((gap === SPACE && !next.takesSpace) || (gap === JOINED && !next.takesNone))))
          break;
        state = next;
        if (!state.endings || !isBoundary(text, at + 1)) continue;
        for (const { phrase, gaps: own } of state.endings) {
          if (!gapsAgree(own, text, first)) continue;
          if (mayGoOn && !(isFirm(text, first) && isFirm(text, at + 1))) search.wait(start);
          else search.found.push({ phrase, start, end: ends[at] as number });
        }
      }
      if (!mayGoOn) continue;
      // A further mark may sort before the last one.
      const isOpen =
        at === length
          ? state.next && ((gaps[length] as number) <= EITHER || state.goesOnAfterSpace)
          : at > first && kinds[at] === MARK && ends[at] === text.original.length;
      if (isOpen) search.wait(start);
    }
  }
}
