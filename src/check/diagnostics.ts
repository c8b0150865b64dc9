import type { Diagnostic } from '../common/diagnostics/diagnostic.js';
import { listOf, quote } from '../common/text.js';
import { lastSegment } from '../load/vocabulary/namespaces.js';
import { isError, type RuleSeverity } from '../rules/text/severity.js';
import type { Match } from './check.js';

export const MATCH_RULES = {
  'prohibited-term': ['violation', 'The text uses a term that the brand prohibits.', 'Reword it.'],
} as const;

/** How many characters on each side of a match tell it from the other matches of its term. */
const REACH = 40;

/** The least severity that fails a check. */
export type FailOn = RuleSeverity | 'never';

function messageOf({ severity, term, text, use, note, sources, locations }: Match): string {
  const by = sources.map((source, index) => `${lastSegment(source)} (${locations[index]})`).join(', ');
  return [
    `${quote(text)} is ${severity === 'error' ? 'prohibited' : 'discouraged'}${text.toLowerCase() === term.toLowerCase() ? '' : ` as ${quote(term)}`} by ${by}`,
    ...(use.length > 0 ? [`use ${listOf(use.map((one) => quote(one)))}`] : []),
    ...(note ? [note] : []),
  ].join('; ');
}

export function diagnoseMatch(match: Match, file: string, source: string, failOn: FailOn = 'error'): Diagnostic {
  const { term, start, end, line, column } = match;
  const lines = source.slice(start, end).split(/\r\n?|\n/);
  const before = source.slice(start - Math.min(column - 1, REACH), start);
  return {
    code: 'prohibited-term',
    severity: isError(match) ? 'violation' : 'warning',
    outcome: failOn === 'warning' || failOn === match.severity ? 'failed' : 'noted',
    message: messageOf(match),
    file,
    line,
    column,
    endLine: line + lines.length - 1,
    endColumn: (lines.length > 1 ? 1 : column) + (lines.at(-1) ?? '').length,
    identity: [term, (before + source.slice(start, end + REACH).split(/[\r\n]/)[0]).trim()],
  };
}
