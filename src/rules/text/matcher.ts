import { lazy } from '../../common/collections.js';
import { examplesIn, splitAtWildcards, termKey, type TermRule } from './terms.js';
import { fold } from './fold.js';
import { inflectionOf, type Inflection } from './inflection.js';
import { Search } from './search.js';
import { spellingTest } from './spelling.js';
import { Trie } from './trie.js';
import { WordPatterns } from './words.js';

export interface Hit {
  /** The index of the rule. */
  readonly rule: number;
  readonly start: number;
  readonly end: number;
  /** The text has the term itself, and no other form of it. */
  readonly isExact: boolean;
}

export interface MatchOptions {
  /** Of the terms that have none of their own. The default is English. */
  readonly language?: string | undefined;
  /** Finds the inflections of every term. */
  readonly forms?: boolean | undefined;
}

/** Terms in which a dash or a Markdown mark is a part, not a separator or decoration. */
const NEEDS_ITS_MARKS = /[*~`]|^[\s\p{DI}]*[_\p{Pd}\u2212]|[_\p{Pd}\u2212][\s\p{DI}]*$/u;

const byPlace = (a: Hit, b: Hit) => a.start - b.start || b.end - a.end || a.rule - b.rule;

interface Phrase {
  readonly rule: number;
  readonly isSpeltSo: () => ReturnType<typeof spellingTest>;
}

/** A set of phrases, each in every way in which it can be found. */
class Phrases {
  private readonly phrases: Phrase[] = [];
  private readonly trie = new Trie(false);
  private readonly literalTrie = new Trie(true);
  private readonly patterns = new WordPatterns();
  /** Those that are also looked for exactly as written. */
  private readonly verbatim = new Map<number, string>();

  add(written: string, rule: number, matchCase: boolean, language: string, inflection?: Inflection): void {
    const parts = splitAtWildcards(written);
    const text = parts.join('');
    const phrase = this.phrases.push({ rule, isSpeltSo: lazy(() => spellingTest(text, matchCase, language)) }) - 1;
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
      if (isSpeltSo()(text.slice(start, end), isInflected)) hits.push({ rule, start, end, isExact: !isInflected });
    }
    hits.sort((a, b) => byPlace(a, b) || Number(b.isExact) - Number(a.isExact));
    return hits.filter((hit, index) => index === 0 || byPlace(hit, hits[index - 1] as Hit) !== 0);
  }
}

/** The hits that no exception of their own rule contains. Both lists are in the order of the text. */
function outside(hits: readonly Hit[], allowed: readonly Hit[]): Hit[] {
  const reach = new Map<number, number>();
  let next = 0;
  return hits.filter(({ rule, start, end }) => {
    for (let one = allowed[next]; one && one.start <= start; one = allowed[(next += 1)])
      reach.set(one.rule, Math.max(one.end, reach.get(one.rule) ?? 0));
    return (reach.get(rule) ?? -1) < end;
  });
}

/** Finds prohibited terms in plain text. */
export class Matcher {
  private readonly terms = new Phrases();
  private readonly exceptions = new Phrases();
  /** The languages in which forms are asked for, and cannot be told. */
  readonly withoutForms = new Set<string>();

  constructor(
    private readonly rules: readonly TermRule[],
    options: MatchOptions = {},
  ) {
    rules.forEach(({ term, except = [], matchCase = false, forms, language: tag = options.language ?? 'en' }, rule) => {
      const language = tag.toLowerCase().replace(/[-_].*/, '');
      const inflection =
        forms || options.forms ? (inflectionOf(language) ?? void this.withoutForms.add(language)) : undefined;
      for (const phrase of [term, ...examplesIn(term)]) this.terms.add(phrase, rule, matchCase, language, inflection);
      // Otherwise `Apple` as an exception to `apple` would lift the whole prohibition.
      for (const phrase of except) this.exceptions.add(phrase, rule, termKey(phrase) === termKey(term), language);
    });
  }

  private readonly hasExceptions = ({ rule }: Hit) => Boolean(this.rules[rule]?.except?.length);

  /** In the order of the text, the longer first. */
  find(text: string): Hit[] {
    const hits = this.terms.find(new Search(text, 0, false));
    return hits.some(this.hasExceptions) ? outside(hits, this.exceptions.find(new Search(text, 0, false))) : hits;
  }

  /**
   * For a part of a stream, from `from` on. The hits that start before `decided` are final. The next search must start
   * by `searchFrom(offset)`, to see the exceptions that bear on the text after that offset.
   */
  findSoFar(text: string, from: number, mayGoOn: boolean) {
    const [ofTerms, ofExceptions] = [new Search(text, from, mayGoOn), new Search(text, from, mayGoOn)];
    const allowed = this.exceptions.find(ofExceptions);
    const hits = outside(this.terms.find(ofTerms), allowed);
    const inDoubt = hits.find((hit) => hit.start >= ofExceptions.undecided && this.hasExceptions(hit));
    return {
      hits,
      decided: Math.min(ofTerms.undecided, inDoubt?.start ?? Infinity),
      searchFrom: (offset: number) =>
        Math.min(offset, ofExceptions.undecided, allowed.find(({ end }) => end > offset)?.start ?? Infinity),
    };
  }
}
