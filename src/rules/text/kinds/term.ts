import { unique } from '../../../common/collections.js';
import { quote } from '../../../common/text.js';
import { termKey } from '../fold.js';
import { inflectionOf } from '../inflection.js';
import type { Finder, Hit, MatchOptions, TextRuleKind, Wording } from '../kind.js';
import { examplesIn, splitAtWildcards } from '../notation.js';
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

function finder(rules: ReadonlyMap<number, TermRule>, options: MatchOptions): Finder {
  const [terms, exceptions] = [new Phrases(), new Phrases()];
  const withoutForms = new Set<string>();
  for (const [rule, { term, except = [], matchCase = false, forms, language: tag }] of rules) {
    const language = (tag ?? options.language)?.toLowerCase().replace(/[-_].*/, '') ?? 'en';
    const inflection = forms || options.forms ? (inflectionOf(language) ?? void withoutForms.add(language)) : undefined;
    for (const phrase of options.areRequired ? [term] : [term, ...examplesIn(term)])
      terms.add(phrase, rule, matchCase, language, inflection);
    for (const phrase of except) {
      // Otherwise `Apple` as an exception to `apple` would lift the whole prohibition.
      if (lettersOf(phrase) === lettersOf(term)) exceptions.addRespelling(phrase, rule, term);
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
/** A text that a phrase with wildcards stands for. */
const sampleOf = (phrase: string) => splitAtWildcards(phrase).join('x');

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

function wordings(rules: readonly TermRule[]): Wording<TermRule>[] {
  const wording = (words: string, isCaughtBy: (rule: TermRule) => boolean) => ({ words, isCaughtBy });
  // A phrase in which the term is not found here may still hold a form of it in the language of some request.
  const isCaughtWithin = (phrase: string, { except = [], ...rule }: TermRule) =>
    catches(rule, sampleOf(phrase))
      ? catches({ ...rule, except }, sampleOf(phrase))
      : !except.some((one) => termKey(one) === termKey(phrase));
  const spellings = unique(rules.map(({ term }) => term));
  return [
    ...unique(rules.flatMap(({ except = [] }) => except)).map((phrase) =>
      wording(`within ${quote(phrase)}`, (rule) => isCaughtWithin(phrase, rule)),
    ),
    ...(rules.some(({ matchCase }) => matchCase) ? [wording('in other capitals', ({ matchCase }) => !matchCase)] : []),
    ...(spellings.length > 1 ? spellings : []).map((spelling) =>
      wording(`as ${quote(spelling)}`, (rule) => catches({ ...rule, except: [] }, sampleOf(spelling))),
    ),
    ...(rules.some(({ forms }) => forms) ? [wording('in its other forms', ({ forms = false }) => forms)] : []),
  ];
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
  wordings,
};
