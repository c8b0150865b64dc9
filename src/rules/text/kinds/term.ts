import { unique } from '../../../common/collections.js';
import { quote } from '../../../common/text.js';
import { finds, isOfSameLength, overlapsOf, readPhrase } from '../covering.js';
import { termKey } from '../fold.js';
import { inflectionOf } from '../inflection.js';
import type { Finder, Hit, MatchOptions, Probe, TextRuleKind } from '../kind.js';
import { examplesIn, sampleOf, splitAtWildcards, withoutWildcards } from '../notation.js';
import { Phrases, outside } from '../phrases.js';
import { Search } from '../search.js';

/** What a source says about a prohibited term, beside the term itself. */
export interface TermDetails {
  /** What to say in its place. */
  readonly use?: readonly string[];
  /** Phrases within which it is allowed. */
  readonly except?: readonly string[];
  readonly matchCase?: boolean;
  /** Its inflections are prohibited too. */
  readonly forms?: boolean;
  readonly note?: string;
  /** `warning`, where it is no error. */
  readonly severity?: string;
  /** False where `use` is only a suggestion. */
  readonly fix?: boolean;
  readonly language?: string;
  /** The name of its kind of rule, where that is not `term`. */
  readonly kind?: string;
  /** For `require`: all its statements, where there are several, and what makes a text need one. */
  readonly anyOf?: readonly string[];
  readonly when?: readonly TermRule[];
  /** For `maxLength`: the column of a feed that it limits. */
  readonly field?: string | undefined;
}

export interface TermRule extends TermDetails {
  readonly term: string;
}

const lettersOf = (phrase: string) => termKey(phrase).replace(/[ _\u200b]/g, '');

/** An exception with the term's own letters allows only that spelling, or `Apple` would lift all of `apple`. */
const isRespelling = (phrase: string, term: string) => lettersOf(phrase) === lettersOf(term);
const phrasesOf = (term: string) => [term, ...examplesIn(term)];

/** The language in which a rule is read: its own, or else the request's, or else English. */
export const languageOf = ({ language }: TermDetails, ofRequest: string | undefined) =>
  (language ?? ofRequest)?.toLowerCase().replace(/[-_].*/, '') ?? 'en';

function finder(rules: ReadonlyMap<number, TermRule>, options: MatchOptions): Finder {
  const [terms, exceptions] = [new Phrases(), new Phrases()];
  const withoutForms = new Set<string>();
  for (const [rule, { term, except = [], matchCase = false, forms, ...details }] of rules) {
    const language = languageOf(details, options.language);
    const inflection = forms || options.forms ? (inflectionOf(language) ?? void withoutForms.add(language)) : undefined;
    for (const phrase of options.areRequired ? [term] : phrasesOf(term))
      terms.add(phrase, rule, matchCase, language, inflection);
    for (const phrase of except) {
      if (isRespelling(phrase, term)) exceptions.addRespelling(phrase, rule, term);
      else exceptions.add(phrase, rule, false, language);
    }
  }
  const hasExceptions = ({ rule }: Hit) => Boolean(rules.get(rule)?.except?.length);
  return {
    warnings: [...withoutForms].map(
      (language) =>
        `inflections cannot be told in the language \`${language}\`, so its terms were found only as written`,
    ),
    find(text) {
      const hits = terms.find(new Search(text, 0, false));
      return hits.some(hasExceptions) ? outside(hits, exceptions.find(new Search(text, 0, false))) : hits;
    },
    findSoFar(text, from, mayGoOn) {
      const [ofTerms, ofExceptions] = [new Search(text, from, mayGoOn), new Search(text, from, mayGoOn)];
      const allowed = exceptions.find(ofExceptions);
      const hits = outside(terms.find(ofTerms), allowed);
      const inDoubt = hits.find((hit) => hit.start >= ofExceptions.undecided && hasExceptions(hit));
      return {
        hits,
        decided: Math.min(ofTerms.undecided, inDoubt?.start ?? Infinity),
        searchFrom: (offset: number) =>
          Math.min(offset, ofExceptions.undecided, allowed.find(({ end }) => end > offset)?.start ?? Infinity),
      };
    },
  };
}

const hitsOf = (rule: TermRule, text: string) => finder(new Map([[0, rule]]), {}).find(text);
const catches = (rule: TermRule, text: string) => hitsOf(rule, text).length > 0;

/** Whether an exception would leave nothing of a term to find. */
export function cancels(phrase: string, term: string): boolean {
  return catches({ term }, sampleOf(term)) && !catches({ term, except: [phrase] }, sampleOf(term));
}

function settle(rule: TermRule, complain: (message: string, help: string) => void): TermRule {
  const { term, matchCase, forms } = rule;
  if (!rule.use?.length && !rule.except?.length) return rule;
  const core = termKey(splitAtWildcards(term)[0] ?? '').trim();
  const phrases = (rule.except ?? []).flatMap((phrase) => {
    const parts = phrase.split(/\s*[,;]\s*/);
    return parts.every((part) => termKey(part).includes(core)) ? parts : phrase;
  });
  // The forms of a term depend on the request's language, which is not known yet, so its first letters stand for them.
  const mayHoldTerm = (text: string) =>
    catches({ term, forms: true }, text) || (forms === true && termKey(text).includes(core.slice(0, 3)));

  const except = phrases.filter((phrase) => {
    if (!mayHoldTerm(phrase)) {
      const message = `the exception ${quote(phrase)} does not contain ${quote(term)}, so it allows nothing`;
      complain(message, 'write the whole phrase, with the term in it as a word');
    } else if (cancels(phrase, term)) {
      const message = `the exception ${quote(phrase)} would allow ${quote(term)} everywhere, so it is left out`;
      complain(message, 'write the longer phrase within which it is allowed, or remove the term');
      return false;
    }
    return true;
  });

  // Style checkers write several replacements as `stop|end`.
  const replacements = (rule.use ?? []).flatMap((text) => text.split(/(?<=\S)\|(?=\S)/));
  const holdingTerm = replacements.filter(
    (text) => mayHoldTerm(text) && (!matchCase || forms || catches({ term, matchCase, forms: true }, text)),
  );
  const circular = holdingTerm.filter((text) => cancels(text, term));
  for (const text of circular)
    complain(
      `the replacement ${quote(text)} is the prohibited term itself, so it is left out`,
      'write what to say instead',
    );
  const use = replacements.filter((text) => !circular.includes(text));
  return { ...rule, use, except: unique([...except, ...holdingTerm.filter((text) => use.includes(text))]) };
}

function inPrompt(
  { term, use = [], except = [], matchCase, forms, note }: TermRule,
  isRefused: (text: string) => boolean,
) {
  const quoted = (texts: readonly string[], word: string) => texts.map((text) => `"${text}"`).join(` ${word} `);
  const instead = use.filter((text) => !isRefused(text));
  const allowed = except.filter((text) => !use.includes(text) && !isRefused(text));
  const details = [
    term.endsWith('*') && splitAtWildcards(term).length > 1 && 'with any ending',
    forms && 'in any form',
    matchCase && 'with these capitals',
    instead.length > 0 && `say ${quoted(instead, 'or')} instead`,
    allowed.length > 0 && `allowed in ${quoted(allowed, 'and')}`,
    note,
  ].filter(Boolean);
  return details.length > 0 ? `${term} (${details.join('; ')})` : term;
}

/** Whether `other` allows its term wherever this exception of `rule` could hide it from `rule`. */
function sharesException(phrase: string, rule: TermRule, other: TermRule): boolean {
  const [exception, term] = [readPhrase(phrase, { language: rule.language }), readPhrase(other.term, other)];
  const isAlike = (own: string) => {
    const theirs = readPhrase(own, { language: other.language });
    if (!isOfSameLength(theirs, exception) || !finds(theirs, exception)) return false;
    return !isRespelling(own, other.term) || (own === phrase && rule.term === other.term);
  };
  const hasExamples = [rule, other].some((one) => examplesIn(one.term).length > 0);
  const hasSameSpan = hasExamples ? rule.term === other.term : isOfSameLength(readPhrase(rule.term, rule), term);
  if (hasSameSpan && other.except?.some(isAlike)) return true;
  const overlaps = hasExamples ? undefined : overlapsOf(term, exception);
  // An exception holds in any capitals, so what depends on them cannot stand in for it.
  const except = other.except?.filter((own) => !isRespelling(own, other.term));
  return overlaps?.every((text) => !catches({ ...other, matchCase: false, except }, text)) ?? false;
}

function covers(stated: TermRule, otherStated: TermRule, language: string | undefined): boolean {
  const rule = { ...stated, language: languageOf(stated, language) };
  const other = { ...otherStated, language: languageOf(otherStated, language) };
  const own = phrasesOf(rule.term).map((phrase) => readPhrase(phrase, rule));
  if (!phrasesOf(other.term).every((phrase) => own.some((one) => finds(one, readPhrase(phrase, other))))) return false;
  if (rule.except?.some((phrase) => !sharesException(phrase, rule, other))) return false;
  // The matcher has the last word, should it treat a spelling otherwise than the proof assumes.
  const [mine, theirs] = [rule, other].map((one) => finder(new Map([[0, one]]), {})) as [Finder, Finder];
  return spellingProbes(other, [rule]).every(
    ({ text }) => mine.find(text).length > 0 || theirs.find(text).length === 0,
  );
}

/** A text as it is written, in other capitals, and with the other kind of `i`. */
export function inAllCapitals({ text, words }: Probe): Probe[] {
  const others = [text.toLowerCase(), text.toUpperCase(), text.toLocaleUpperCase('tr'), text.toLocaleLowerCase('tr')];
  return unique([text, ...others]).map((one) => ({
    text: one,
    ...(one === text ? words && { words } : { words: words?.startsWith('within') ? words : 'in other capitals' }),
  }));
}

/** The pairs of exceptions that are tried together. Their number grows with the square. */
const MAX_PAIRED = 12;

function spellingProbes(rule: TermRule, rivals: readonly TermRule[]): Probe[] {
  const written = phrasesOf(rule.term).flatMap((phrase) => unique([withoutWildcards(phrase), sampleOf(phrase)]));
  const exceptions = unique(rivals.flatMap(({ except = [] }) => except));
  const overlapping = (one: string, other: string) => overlapsOf(readPhrase(one, {}), readPhrase(other, {})) ?? [];
  // Two sources that each allow a phrase let a text pass only where it has both.
  const paired = rivals.length > 1 ? exceptions.slice(0, MAX_PAIRED) : [];
  const within = [
    ...exceptions.flatMap((phrase) => [withoutWildcards(phrase), sampleOf(phrase), ...overlapping(rule.term, phrase)]),
    ...paired.flatMap((one, index) => paired.slice(0, index).flatMap((other) => overlapping(one, other))),
  ];
  return [
    ...written.map((text) => ({ text, words: `as ${quote(text)}` })),
    ...unique(within).map((text) => ({ text, words: `within ${quote(text)}` })),
  ].flatMap(inAllCapitals);
}

/** Common endings in the languages that have a stemmer. The matcher tells which of them make a form. */
const ENDINGS = ['', ...'s d ed ing ies e en er es n a o i t k ler lar ы а и ς ες ات'.split(' ')];

function formProbes({ term }: TermRule): Probe[] {
  const text = withoutWildcards(term);
  const ends = [...text.matchAll(/\p{L}+/gu)].map((word) => word.index + word[0].length);
  return unique([...ends.slice(-1), ...ends.slice(0, 1)])
    .flatMap((end) =>
      [0, 1].flatMap((cut) => ENDINGS.map((ending) => text.slice(0, end - cut) + ending + text.slice(end))),
    )
    .flatMap((form) => unique([form, form.toLowerCase()]))
    .map((form) => ({ text: form, words: 'in its other forms' }));
}

/** A word or a phrase that a text must not have. */
export const TERM: TextRuleKind<TermRule> = {
  name: 'term',
  meaning: 'The word or phrase.',
  keys: {
    use: {
      type: 'texts',
      meaning: 'What to write in its place: one text or a list.',
      headings: ['useinstead', 'sayinstead', 'instead', 'replacement', 'replacements', 'replacewith'],
    },
    except: {
      type: 'texts',
      meaning: 'Phrases within which it is allowed.',
      headings: ['exception', 'exceptions'],
      decides: true,
      loosens: true,
    },
    matchCase: { type: 'flag', meaning: 'True prohibits it only with these capitals.', decides: true, loosens: true },
    forms: { type: 'flag', meaning: 'True prohibits its inflections too.', decides: true },
    note: { type: 'text', meaning: 'A remark for the writer and the model.', headings: ['notes', 'reason', 'why'] },
  },
  settle,
  finder,
  inPrompt,
  comparedKeys: ['use', 'except', 'matchCase', 'forms', 'note'],
  covers,
  probes: (rule, rivals) => [...spellingProbes(rule, rivals), ...(rule.forms ? formProbes(rule) : [])],
};
