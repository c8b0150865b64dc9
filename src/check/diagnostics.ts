import type { Diagnostic } from '../common/diagnostics/diagnostic.js';
import { listOf, quote } from '../common/text.js';
import { lastSegment } from '../load/vocabulary/namespaces.js';
import type { Match } from './check.js';

export const MATCH_RULES = {
  'prohibited-term': ['violation', 'The text uses a term that the brand prohibits.', 'Reword it.'],
} as const;

/** How many characters on each side of a match tell it from the other matches of its term. */
const REACH = 40;

function messageOf({ term, text, use, note, sources, locations }: Match): string {
  const by = sources.map((source, index) => `${lastSegment(source)} (${locations[index]})`).join(', ');
  return [
    `${quote(text)} is prohibited${text.toLowerCase() === term.toLowerCase() ? '' : ` as ${quote(term)}`} by ${by}`,
    ...(use.length > 0 ? [`use ${listOf(use.map((one) => quote(one)))}`] : []),
    ...(note ? [note] : []),
  ].join('; ');
}

export function diagnoseMatch(match: Match, file: string, source: string): Diagnostic {
  const { term, start, end, line, column } = match;
  const lines = source.slice(start, end).split(/\r\n?|\n/);
  const before = source.slice(start - Math.min(column - 1, REACH), start);
  return {
    code: 'prohibited-term',
    severity: 'violation',
    outcome: 'failed',
    message: messageOf(match),
    file,
    line,
    column,
    endLine: line + lines.length - 1,
    endColumn: (lines.length > 1 ? 1 : column) + (lines.at(-1) ?? '').length,
    identity: [term, (before + source.slice(start, end + REACH).split(/[\r\n]/)[0]).trim()],
  };
}
