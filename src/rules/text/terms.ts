import { asArray, unique } from '../../common/collections.js';
import type { TextRuleKey, TextRuleKind } from './kind.js';
import { MAX_LENGTH } from './kinds/max-length.js';
import { PATTERN } from './kinds/pattern.js';
import { requireKind } from './kinds/require.js';
import { TERM, type TermDetails, type TermRule } from './kinds/term.js';
import { withSeverity } from './severity.js';

export type { TermDetails, TermRule };

const DEFAULT_KIND = withSeverity(TERM);
/** The kinds of rule that prohibit. */
export const KINDS: readonly TextRuleKind<TermRule>[] = [DEFAULT_KIND, withSeverity(PATTERN)];
/** The kinds in `mustDos`. They judge a text as a whole, so they are never put to a word or a part of a text. */
export const REQUIRING_KINDS: readonly TextRuleKind<TermRule>[] = [requireKind(kindOf), MAX_LENGTH].map(withSeverity);
const BY_NAME = new Map([...KINDS, ...REQUIRING_KINDS].map((kind) => [kind.name, kind]));

export function kindOf({ kind = 'term' }: TermDetails): TextRuleKind<TermRule> {
  return BY_NAME.get(kind) ?? DEFAULT_KIND;
}
export const isRequiring = (rule: TermDetails) => REQUIRING_KINDS.includes(kindOf(rule));

/** A rule as a person reads it. */
export const inWords = (rule: TermRule) =>
  rule.kind === 'broken' ? `Cannot run: ${rule.term}` : kindOf(rule).inPrompt(rule, () => false);

/** A rule as one string, in the graph and in lists of terms. Any but a term is JSON, so that it never passes for one. */
export const textOfRule = ({ term, kind }: Pick<TermRule, 'term' | 'kind'>) =>
  kind ? JSON.stringify({ [kind]: term }) : term;
/** The reverse of `textOfRule`. */
export const termInText = (text: string, { kind }: TermDetails = {}) =>
  kind ? ((JSON.parse(text) as Record<string, string>)[kind] as string) : text;

/** The keys of all kinds that prohibit. A name means the same in each kind that has it. */
export const RULE_KEYS = new Map(
  KINDS.flatMap(({ keys }) => Object.entries(keys)) as [keyof TermDetails, TextRuleKey][],
);
const DETAILS = [...RULE_KEYS.keys(), 'language', 'kind', 'anyOf', 'when', 'field'] as const;
const DECIDING = DETAILS.filter((name) => !RULE_KEYS.has(name) || RULE_KEYS.get(name)?.decides);

function saysSomething(name: keyof TermDetails, value: unknown): boolean {
  if (RULE_KEYS.get(name)?.isOnByDefault) return value === false;
  return Array.isArray(value) ? value.length > 0 : Boolean(value);
}

function picked(details: TermDetails, names: readonly (keyof TermDetails)[]): TermDetails | undefined {
  let kept: TermDetails | undefined;
  for (const name of names) {
    const value = details[name];
    if (saysSomething(name, value)) kept = { ...kept, [name]: value };
  }
  return kept;
}

/** The details that say something, in one order. Undefined where none does. */
export const detailsOf = (details: TermDetails) => picked(details, DETAILS);
/** Only those that change what a rule catches. */
export const decidingDetailsOf = (details: TermDetails) => picked(details, DECIDING);

/** Whether two statements of one rule have the same severity and find the same, but for their exceptions. */
export function areAsStrict(one: TermDetails = {}, other: TermDetails = {}): boolean {
  return [...RULE_KEYS].every(
    ([name, { decides, type }]) => !decides || type === 'texts' || (one[name] || false) === (other[name] || false),
  );
}

/** What holds of several statements of one rule. One source's exceptions add up, and never lift another's prohibition. */
export function joinDetails(all: readonly TermDetails[], ofOneSource: boolean): TermDetails | undefined {
  const joined = [...RULE_KEYS].map(([name, { type, loosens }]) => {
    const stated = all.map((one) => asArray<unknown>(one[name]).filter((value) => saysSomething(name, value)));
    const needsAll = loosens && !(ofOneSource && type === 'texts');
    const values = unique(stated.flat()).filter((value) => !needsAll || stated.every((own) => own.includes(value)));
    return [name, type === 'texts' ? values : type === 'text' ? values.join('; ') : values[0]] as const;
  });
  const { kind, anyOf, when, field } = all[0] ?? {};
  return detailsOf({ ...Object.fromEntries(joined), kind, anyOf, when, field });
}

/** True only if it is proven that `rule` catches all that `other` does, and as severely, for a request in this language. */
export function covers(rule: TermRule, other: TermRule, language: string | undefined): boolean {
  return rule.kind === other.kind && rule.kind !== 'broken' && kindOf(rule).covers(rule, other, language);
}
