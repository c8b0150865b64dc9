import type { Diagnostic } from '../common/diagnostics/diagnostic.js';
import { count, listOf, quote } from '../common/text.js';
import { lastSegment } from '../load/vocabulary/namespaces.js';
import { isError, type RuleSeverity } from '../rules/text/severity.js';
import type { Match } from './check.js';

export const MATCH_RULES = {
  'prohibited-term': ['violation', 'The text uses a term that the brand prohibits.', 'Reword it.'],
  'required-text': ['violation', 'The text lacks a statement that the brand requires.', 'Add it.'],
  'too-long': ['violation', 'The text is longer than the brand allows.', 'Shorten it.'],
} as const;

/** How many characters on each side of a match tell it from the other matches of its term. */
const REACH = 40;

/** The least severity that fails a check. */
export type FailOn = RuleSeverity | 'never';

/** A match's code, and what is wrong in words that go on with "by" and its sources. */
function faultIn({
  kind,
  severity,
  term,
  anyOf = [term],
  text,
}: Omit<Match, 'column'>): [code: keyof typeof MATCH_RULES, words: string] {
  if (kind === 'maxLength')
    return ['too-long', `the text goes on past the ${count(Number(term), 'character')} allowed`];
  if (kind === 'require') {
    const statements = listOf(anyOf.map((one) => quote(one, 200)));
    return ['required-text', `the text lacks ${statements}, required${text && ` with ${quote(text)}`}`];
  }
  const asTerm = text.toLowerCase() === term.toLowerCase() ? '' : ` as ${quote(term)}`;
  return ['prohibited-term', `${quote(text)} is ${severity === 'error' ? 'prohibited' : 'discouraged'}${asTerm}`];
}

export function messageOf(match: Omit<Match, 'column'>): string {
  const { use, note, sources, locations } = match;
  const [, words] = faultIn(match);
  const by = sources.map((source, index) => `${lastSegment(source)} (${locations[index]})`).join(', ');
  return [
    `${words} by ${by}`,
    ...(use.length > 0 ? [`use ${listOf(use.map((one) => quote(one)))}`] : []),
    ...(note ? [note] : []),
  ].join('; ');
}

/** The part of a match's diagnostic that does not depend on its place. */
export function verdictOn(match: Omit<Match, 'column'>, failOn: FailOn) {
  const [code] = faultIn(match);
  return {
    code,
    severity: isError(match) ? 'violation' : 'warning',
    outcome: failOn === 'warning' || failOn === match.severity ? 'failed' : 'noted',
    message: messageOf(match),
  } as const;
}

export function diagnoseMatch(match: Match, file: string, source: string, failOn: FailOn = 'error'): Diagnostic {
  const { term, start, end, line, column } = match;
  const lines = source.slice(start, end).split(/\r\n?|\n/);
  const before = source.slice(start - Math.min(column - 1, REACH), start);
  return {
    ...verdictOn(match, failOn),
    file,
    line,
    column,
    endLine: line + lines.length - 1,
    endColumn: (lines.length > 1 ? 1 : column) + (lines.at(-1) ?? '').length,
    identity: [term, (before + source.slice(start, end + REACH).split(/[\r\n]/)[0]).trim()],
  };
}
