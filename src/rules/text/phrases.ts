import { lazy } from '../../common/collections.js';
import { fold } from './fold.js';
import type { Inflection } from './inflection.js';
import { byPlace, type Hit } from './kind.js';
import { splitAtWildcards, withoutWildcards } from './notation.js';
import type { Search } from './search.js';
import { respellingTest, spellingTest } from './spelling.js';
import { Trie } from './trie.js';
import { WordPatterns } from './words.js';

/** Terms in which a dash or a Markdown mark is a part, not a separator or decoration. */
export const NEEDS_ITS_MARKS = /[*~`]|^[\s\p{DI}]*[_\p{Pd}\u2212]|[_\p{Pd}\u2212][\s\p{DI}]*$/u;

interface Phrase {
  readonly rule: number;
  readonly isSpeltSo: () => ReturnType<typeof spellingTest>;
}

/** Whether a find is only the end of a number, as `5%` in `2.5%`, or the start of a negation, as `won` in `won't`. */
function isFragment(search: Search, start: number, end: number): boolean {
  const { text, mayGoOn } = search;
  if (start > 1 && /^\d[.,]\d/.test(text.slice(start - 2, start + 1))) return true;
  const ending = text.slice(end - 1, end + 2);
  if (mayGoOn && /^n['’]$/i.test(ending)) search.wait(start);
  return /^n['’]t/i.test(ending);
}

/** A set of phrases, each in every way in which it can be found. */
export class Phrases {
  private readonly phrases: Phrase[] = [];
  private readonly trie = new Trie(false);
  private readonly literalTrie = new Trie(true);
  private readonly patterns = new WordPatterns();
  /** Those that are also looked for exactly as written. */
  private readonly verbatim = new Map<number, string>();

  add(written: string, rule: number, matchCase: boolean, language: string, inflection?: Inflection): void {
    const isSpeltSo = lazy(() => spellingTest(withoutWildcards(written), matchCase, language));
    this.insert(written, { rule, isSpeltSo }, inflection);
  }

  /** Adds another spelling of a term, which must not be found where the text has the term's own. */
  addRespelling(written: string, rule: number, term: string): void {
    const [stem = '', termStem = ''] = [written, term].map((one) => splitAtWildcards(one)[0]);
    this.insert(written, { rule, isSpeltSo: lazy(() => respellingTest(stem, termStem)) });
  }

  private insert(written: string, entry: Phrase, inflection?: Inflection): void {
    const parts = splitAtWildcards(written);
    const text = parts.join('');
    const phrase = this.phrases.push(entry) - 1;
    const literally = NEEDS_ITS_MARKS.test(text);
    if (!(literally ? this.literalTrie : this.trie).add(text, phrase) && text) this.verbatim.set(phrase, text);
    // At the start of a line, `>` is otherwise taken for the mark of a quotation.
    if (!literally && text.includes('>')) this.literalTrie.add(text, phrase);
    if (parts.length > 1 || (inflection && !literally)) this.patterns.add(parts, phrase, inflection);
  }

  /** In the order of the text, the longer first. */
  find(search: Search): Hit[] {
    const { text, found } = search;
    if (!this.trie.isEmpty || !this.patterns.isEmpty) {
      const folded = fold(text, false);
      this.trie.find(folded, search);
      if (!this.patterns.isEmpty) this.patterns.find(folded, search);
    }
    if (!this.literalTrie.isEmpty) this.literalTrie.find(fold(text, true), search);
    for (const [phrase, exact] of this.verbatim) {
      for (let start = text.indexOf(exact, search.from); start >= 0; start = text.indexOf(exact, start + 1))
        found.push({ phrase, start, end: start + exact.length });
      for (let start = Math.max(search.from, text.length - exact.length + 1); start < text.length; start += 1)
        if (search.mayGoOn && exact.startsWith(text.slice(start))) search.wait(start);
    }

    const hits: Hit[] = [];
    for (const { phrase, start, end, isInflected = false } of found) {
      const { rule, isSpeltSo } = this.phrases[phrase] as Phrase;
      if (isFragment(search, start, end)) continue;
      if (isSpeltSo()(text.slice(start, end), isInflected)) hits.push({ rule, start, end, isExact: !isInflected });
    }
    hits.sort((a, b) => byPlace(a, b) || Number(b.isExact) - Number(a.isExact));
    return hits.filter((hit, index) => index === 0 || byPlace(hit, hits[index - 1] as Hit) !== 0);
  }
}

/** The hits that no exception of their own rule contains. Both lists are in the order of the text. */
export function outside(hits: readonly Hit[], allowed: readonly Hit[]): Hit[] {
  const reach = new Map<number, number>();
  let next = 0;
  return hits.filter(({ rule, start, end }) => {
    for (let one = allowed[next]; one && one.start <= start; one = allowed[(next += 1)])
      reach.set(one.rule, Math.max(one.end, reach.get(one.rule) ?? 0));
    return (reach.get(rule) ?? -1) < end;
  });
}
