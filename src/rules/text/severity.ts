import { quote } from '../../common/text.js';
import type { TextRuleKey, TextRuleKind } from './kind.js';
import type { TermDetails, TermRule } from './kinds/term.js';

/** A warning is reported, and stops nothing. */
export type RuleSeverity = 'error' | 'warning';

/** Whatever is not plainly a warning is an error. */
export const severityOf = ({ severity }: Pick<TermDetails, 'severity'>): RuleSeverity =>
  severity === 'warning' ? 'warning' : 'error';
export const isError = (rule: Pick<TermDetails, 'severity'>) => severityOf(rule) === 'error';

const SEVERITY: TextRuleKey = {
  type: 'text',
  meaning: 'A warning is reported, and fails nothing. The default is `error`.',
  values: ['error', 'warning'],
  decides: true,
  loosens: true,
};
const FIX: TextRuleKey = {
  type: 'flag',
  meaning: 'False makes `use` a suggestion, which is never put in automatically.',
  isOnByDefault: true,
};

/** Gives a kind the keys that all kinds share: `severity`, and `fix` where there is a `use`. It also guards `covers`. */
export function withSeverity(kind: TextRuleKind<TermRule>): TextRuleKind<TermRule> {
  return {
    ...kind,
    keys: { ...kind.keys, severity: SEVERITY, ...(kind.keys.use && { fix: FIX }) },
    settle({ severity: written, ...rule }, complain) {
      const severity = written?.toLowerCase();
      if (severity && !SEVERITY.values?.includes(severity))
        complain(
          `the severity ${quote(severity)} of ${quote(rule.term)} is unknown, so it counts as \`error\``,
          'write `error` or `warning`',
        );
      return kind.settle(severity === 'warning' ? { ...rule, severity } : rule, complain);
    },
    covers(rule, other, language) {
      if (isError(other) && !isError(rule)) return false;
      const valuesOf = (one: TermRule, names: readonly string[]) => names.map((name) => one[name as keyof TermRule]);
      const keys = Object.keys(kind.keys);
      const unknown = keys.filter((name) => !kind.comparedKeys.includes(name));
      if ([rule, other].every((one) => valuesOf(one, unknown).every((value) => value === undefined)))
        return kind.covers(rule, other, language);
      const all = ['term', 'anyOf', 'language', ...keys];
      return JSON.stringify(valuesOf(rule, all)) === JSON.stringify(valuesOf(other, all));
    },
  };
}
