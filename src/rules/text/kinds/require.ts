import { unique } from '../../../common/collections.js';
import {
  byPlace,
  type Finder,
  type Hit,
  type MatchOptions,
  type Probe,
  type TextRuleKey,
  type TextRuleKind,
} from '../kind.js';
import { splitAtWildcards } from '../notation.js';
import { TERM, type TermRule } from './term.js';

/** The statements of which a text needs one. */
export const statementsOf = ({ term, anyOf }: Pick<TermRule, 'term' | 'anyOf'>) => anyOf ?? [term];

/** Whether a statement can be written out as it stands. */
export const isWhole = (statement: string) => !statement.includes('*') || splitAtWildcards(statement).length === 1;

type KindOf = (rule: TermRule) => TextRuleKind<TermRule>;

const asTerms = (rule: TermRule): TermRule[] =>
  statementsOf(rule).map((term) => ({ term, matchCase: rule.matchCase, forms: rule.forms }));

/** Searches for the parts of each rule, and gives each hit the number of the rule that the part belongs to. */
function finderOfParts(
  rules: ReadonlyMap<number, TermRule>,
  partsOf: (rule: TermRule) => readonly TermRule[],
  kindOf: KindOf,
  options: MatchOptions,
) {
  const parts = [...rules].flatMap(([owner, rule]) =>
    partsOf(rule).map((part) => ({ owner, part: { ...part, language: rule.language } })),
  );
  const finders = unique(parts.map(({ part }) => kindOf(part))).map((kind) =>
    kind.finder(new Map(parts.flatMap(({ part }, index) => (kindOf(part) === kind ? [[index, part]] : []))), options),
  );
  return {
    warnings: finders.flatMap(({ warnings }) => warnings),
    find: (text: string): Hit[] =>
      finders.flatMap((one) => one.find(text)).map((hit) => ({ ...hit, rule: parts[hit.rule]?.owner as number })),
  };
}

function finder(rules: ReadonlyMap<number, TermRule>, options: MatchOptions, kindOf: KindOf): Finder {
  // To ask for all inflections makes a check stricter, so it must not let more wordings pass for a statement.
  const statements = finderOfParts(rules, asTerms, kindOf, { ...options, forms: false, areRequired: true });
  const triggers = finderOfParts(rules, ({ when = [] }) => when, kindOf, options);

  // Each trigger is a hit, since a comment may switch the first one off.
  function find(text: string, shown = text): Hit[] {
    const always = [...rules].flatMap(([rule, { when }]) => (when ? [] : { rule, start: 0, end: 0, isExact: false }));
    const due = [...always, ...triggers.find(text)];
    if (due.length === 0) return [];
    // `£85,000` does not state `£85`.
    const endsInNumber = ({ end }: Hit) => /^\d[.,]\d/.test(shown.slice(end - 1, end + 2));
    const met = new Set(statements.find(shown).flatMap((hit) => (endsInNumber(hit) ? [] : hit.rule)));
    return due.filter(({ rule }) => !met.has(rule)).sort(byPlace);
  }
  return {
    warnings: unique([...statements.warnings, ...triggers.warnings]),
    find,
    findSoFar: (text, _from, mayGoOn) => ({ hits: mayGoOn ? [] : find(text), decided: Infinity, searchFrom: () => 0 }),
  };
}

/** A rule demands all that another does if it is due whenever that one is, and whatever meets it meets that one too. */
function covers(rule: TermRule, other: TermRule, language: string | undefined, kindOf: KindOf): boolean {
  const inLanguageOf = (owner: TermRule, parts: readonly TermRule[]) =>
    parts.map((part) => ({ ...part, language: owner.language }));
  const findAll = (parts: readonly TermRule[], wanted: readonly TermRule[]) =>
    wanted.every((one) => parts.some((part) => part.kind === one.kind && kindOf(part).covers(part, one, language)));
  const isDue =
    !rule.when || (other.when !== undefined && findAll(inLanguageOf(rule, rule.when), inLanguageOf(other, other.when)));
  return isDue && findAll(inLanguageOf(other, asTerms(other)), inLanguageOf(rule, asTerms(rule)));
}

/** The ways of meeting a rival that are tried with a trigger. */
const MAX_STATEMENTS = 200;

/** Each trigger alone, and the plainest with each statement that a rival accepts. */
function probes(rule: TermRule, rivals: readonly TermRule[], kindOf: KindOf): Probe[] {
  const textsOf = (parts: readonly TermRule[], against: readonly TermRule[]) =>
    unique(
      parts.flatMap((part) =>
        kindOf(part)
          .probes(part, against)
          .map(({ text }) => text),
      ),
    );
  const triggers = rule.when
    ? textsOf(
        rule.when,
        rivals.flatMap(({ when = [] }) => when),
      )
    : ['Hello'];
  const statements = textsOf(rivals.flatMap(asTerms), []).slice(0, MAX_STATEMENTS);
  return [...triggers, ...statements.map((statement) => `${triggers[0] ?? ''}. ${statement}`)].map((text) => ({
    text,
  }));
}

function inPrompt(rule: TermRule, isRefused: (text: string) => boolean): string {
  const all = statementsOf(rule);
  const allowed = all.filter((text) => !isRefused(text));
  const statements = (allowed.length > 0 ? allowed : all).map((text) => `"${text}"`).join(' or ');
  const triggers = rule.when?.map(({ term, kind }) =>
    kind ? `anything that matches the regular expression /${term}/` : `"${term}"`,
  );
  return [
    `Include the words ${statements}`,
    rule.matchCase && ', with these capitals,',
    triggers ? ` in any text that has ${triggers.join(' or ')}` : ' in every text',
    rule.note && ` (${rule.note})`,
  ]
    .filter(Boolean)
    .join('');
}

/** A statement that a text must have, always or where it has a trigger. `kindOf` gives the kind of a trigger. */
export const requireKind = (kindOf: KindOf): TextRuleKind<TermRule> => ({
  name: 'require',
  meaning: 'Words that a text must have, or a list of which it must have one.',
  keys: {
    when: { type: 'rules', meaning: 'Terms or patterns. Only a text that has one of them needs the words.' },
    matchCase: { type: 'flag', meaning: 'True requires these capitals.', decides: true },
    forms: { type: 'flag', meaning: 'True accepts their inflections too.', decides: true, loosens: true },
    note: TERM.keys.note as TextRuleKey,
  },
  settle: (rule) => rule,
  finder: (rules, options) => finder(rules, options, kindOf),
  inPrompt,
  comparedKeys: ['when', 'matchCase', 'forms', 'note'],
  covers: (rule, other, language) => covers(rule, other, language, kindOf),
  probes: (rule, rivals) => probes(rule, rivals, kindOf),
});
