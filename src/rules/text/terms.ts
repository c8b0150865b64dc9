import { asArray, unique } from '../../common/collections.js';
import type { TextRuleKey, TextRuleKind } from './kind.js';
import { PATTERN } from './kinds/pattern.js';
import { TERM, type TermDetails, type TermRule } from './kinds/term.js';
import { withSeverity } from './severity.js';

export type { TermDetails, TermRule };

/** Every kind of text rule. */
export const KINDS: readonly TextRuleKind<TermRule>[] = [TERM, PATTERN].map(withSeverity);
export const kindOf = ({ kind }: TermDetails) =>
  KINDS.find(({ name }) => name === kind) ?? (KINDS[0] as TextRuleKind<TermRule>);

/** A rule as one string, in the graph and in lists of terms. Any but a term is JSON, so that it never passes for one. */
export const textOfRule = ({ term, kind }: Pick<TermRule, 'term' | 'kind'>) =>
  kind ? JSON.stringify({ [kind]: term }) : term;
/** The reverse of `textOfRule`. */
export const termInText = (text: string, { kind }: TermDetails = {}) =>
  kind ? ((JSON.parse(text) as Record<string, string>)[kind] as string) : text;

/** The keys of all kinds. A name means the same in each kind that has it. */
export const RULE_KEYS = new Map(
  KINDS.flatMap(({ keys }) => Object.entries(keys)) as [keyof TermDetails, TextRuleKey][],
);
const DETAILS = [...RULE_KEYS.keys(), 'language', 'kind'] as const;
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

/** What holds of several statements of one rule. One source's exceptions add up, and never lift another's prohibition. */
export function joinDetails(all: readonly TermDetails[], ofOneSource: boolean): TermDetails | undefined {
  const joined = [...RULE_KEYS].map(([name, { type, loosens }]) => {
    const stated = all.map((one) => asArray<unknown>(one[name]).filter((value) => saysSomething(name, value)));
    const needsAll = loosens && !(ofOneSource && type === 'texts');
    const values = unique(stated.flat()).filter((value) => !needsAll || stated.every((own) => own.includes(value)));
    return [name, type === 'texts' ? values : type === 'text' ? values.join('; ') : values[0]] as const;
  });
  return detailsOf({ ...Object.fromEntries(joined), kind: all[0]?.kind });
}

/** Whether a rule catches all that another statement of it does. */
export function covers(rule: TermRule, other: TermRule): boolean {
  return kindOf(rule)
    .wordings([rule, other])
    .every(({ isCaughtBy }) => isCaughtBy(rule) || !isCaughtBy(other));
}
