import { groupBy, unique } from '../../../common/collections.js';
import { quote } from '../../../common/text.js';
import { Expressions, PATTERN_REACH, expressionOf, guessMatches } from '../expressions.js';
import { byPlace, type Finder, type Hit, type MatchOptions, type TextRuleKey, type TextRuleKind } from '../kind.js';
import { outside } from '../phrases.js';
import { isInWord, plainReader, type PlainText } from '../plain.js';
import { isTurkic } from '../spelling.js';
import { TERM, inAllCapitals, languageOf, type TermRule } from './term.js';

/** The character after a match decides it too, and the last of a stream may still get an accent. */
const HELD = PATTERN_REACH + 4;

/** `\d+%` finds `50%`, and not also its `0%`. */
function outermost(hits: Hit[]): Hit[] {
  const reach = new Map<number, number>();
  return hits.sort(byPlace).filter(({ rule, end }) => end > (reach.get(rule) ?? 0) && reach.set(rule, end));
}

/** Finds the patterns that can run, with no regard to their exceptions. */
function scanner(rules: ReadonlyMap<number, TermRule>) {
  const runnable = [...rules].flatMap(([rule, { term, matchCase }]) => {
    const expression = expressionOf(term, matchCase);
    return typeof expression === 'string' ? [] : { rule, expression };
  });
  const groups = [...groupBy(runnable, ({ expression }) => expression.kept)].map(([kept, own]) => ({
    own,
    read: plainReader(kept),
    expressions: new Expressions(own.map(({ expression }) => expression)),
  }));
  return (text: string) => {
    const hits: Hit[] = [];
    const views = groups.map(({ own, read, expressions }) => {
      const joined = read(text, false);
      for (const plain of joined.hasJoinedWords ? [joined, read(text, true)] : [joined])
        expressions.find(plain.text, (index, start, end) =>
          hits.push({
            rule: own[index]?.rule as number,
            start: plain.originOf(start)[0],
            end: plain.originOf(end - 1)[1],
            // To replace a part of a word would garble it.
            isExact: !isInWord(plain.text, start) && !isInWord(plain.text, end),
          }),
        );
      return joined;
    });
    return { hits: outermost(hits), views };
  };
}

const hitsOf = (rule: TermRule, text: string) => scanner(new Map([[0, rule]]))(text).hits;

/** The offset in the original that lies a match's length before this one. */
const reachBefore = (offset: number) => (view: PlainText) => {
  const at = view.lengthBefore(offset) - HELD;
  return at > 0 ? view.originOf(at)[0] : 0;
};

function finder(rules: ReadonlyMap<number, TermRule>, { language }: MatchOptions): Finder {
  const scan = scanner(rules);
  // An exception that is a whole match allows only that spelling, or `Wi-Fi` would lift all of `wi-?fi`.
  const spellings = new Set<string>();
  const phrases: (TermRule & { rule: number })[] = [];
  for (const [rule, stated] of rules)
    for (const phrase of stated.except ?? []) {
      if (hitsOf(stated, phrase).some(({ start, end }) => end - start === phrase.length))
        spellings.add(`${rule} ${phrase}`).add(`${rule} ${phrase.charAt(0).toUpperCase()}${phrase.slice(1)}`);
      else phrases.push({ rule, term: phrase, language: stated.language ?? language ?? 'en' });
    }
  const exceptions = TERM.finder(new Map(phrases.entries()), {});
  const hasPhrases = (hit: Hit) => phrases.some(({ rule }) => rule === hit.rule);
  const notAllowed = (hits: readonly Hit[], allowed: readonly Hit[], text: string) =>
    outside(
      hits.filter(({ rule, start, end }) => !spellings.has(`${rule} ${text.slice(start, end).replace(/\s+/g, ' ')}`)),
      allowed.map((hit) => ({ ...hit, rule: phrases[hit.rule]?.rule as number })),
    );
  return {
    warnings: [],
    find(text) {
      const { hits } = scan(text);
      return notAllowed(hits, hits.some(hasPhrases) ? exceptions.find(text) : [], text);
    },
    findSoFar(text, from, mayGoOn) {
      const { hits, views } = scan(text);
      const allowed = exceptions.findSoFar(text, from, mayGoOn);
      const inDoubt = hits.find((hit) => hit.start >= allowed.decided && hasPhrases(hit));
      return {
        hits: notAllowed(hits, allowed.hits, text),
        decided: mayGoOn ? Math.min(inDoubt?.start ?? Infinity, ...views.map(reachBefore(text.length))) : text.length,
        searchFrom: (offset) =>
          Math.min(
            allowed.decided,
            allowed.hits.find(({ end }) => end > offset)?.start ?? offset,
            ...views.map(reachBefore(offset)),
          ),
      };
    },
  };
}

function faultOf({ term, matchCase }: TermRule): string | undefined {
  const expression = expressionOf(term, matchCase);
  return typeof expression === 'string' ? expression : undefined;
}

function settle(rule: TermRule, complain: (message: string, help: string) => void): TermRule {
  if (faultOf(rule)) return rule;
  const { term, use = [], except = [] } = rule;
  const isCaught = (text: string) => hitsOf(rule, text).length > 0;
  for (const phrase of except)
    if (!isCaught(phrase))
      complain(
        `the exception ${quote(phrase)} has no match of ${quote(term)}, so it allows nothing`,
        'write the whole phrase as plain words, with a match in it',
      );
  // `$1` would be written into the text as it stands.
  const refersToGroup = term.includes('(') && use.some((text) => /[$\\]\d/.test(text));
  return { ...rule, except: unique([...except, ...use.filter(isCaught)]), ...(refersToGroup && { fix: false }) };
}

/** Two expressions are never compared, so only the keys beside one expression can be proven stricter. */
function covers(rule: TermRule, other: TermRule, language: string | undefined): boolean {
  const { term, except = [] } = rule;
  if (term !== other.term) return false;
  // Where case is ignored, `[^a]` leaves out `A` too, and so matches less.
  if (Boolean(rule.matchCase) !== Boolean(other.matchCase))
    return !rule.matchCase && except.length === 0 && !/\[:?\^|\\P|\\p\{\^/.test(term);
  const isReadAlike = isTurkic(languageOf(rule, language)) === isTurkic(languageOf(other, language));
  return except.every((phrase) => isReadAlike && other.except?.includes(phrase));
}

const { use, except, matchCase, note } = TERM.keys as Record<'use' | 'except' | 'matchCase' | 'note', TextRuleKey>;

/** A regular expression that no part of a text may match. */
export const PATTERN: TextRuleKind<TermRule> = {
  name: 'pattern',
  meaning: 'A regular expression in the syntax of RE2, in place of `term`.',
  keys: { use, except, matchCase, note },
  settle,
  faultOf,
  finder,
  inPrompt: (rule, isRefused) =>
    TERM.inPrompt({ ...rule, term: `any wording that matches the regular expression /${rule.term}/` }, isRefused),
  comparedKeys: ['use', 'except', 'matchCase', 'note'],
  covers,
  probes: (rule, rivals) =>
    [
      ...guessMatches(rule.term).map((text) => ({ text, words: `as ${quote(text)}` })),
      ...rivals.flatMap(({ except = [] }) => except).map((text) => ({ text, words: `within ${quote(text)}` })),
    ].flatMap(inAllCapitals),
};
