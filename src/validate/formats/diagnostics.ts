import { CODES } from '../../common/codes.js';
import type { Diagnostic, DiagnosticRun } from '../../common/diagnostics/diagnostic.js';
import { count, listOf } from '../../common/text.js';
import { BLANK } from '../../load/vocabulary/namespaces.js';
import { fails, type ValidationReport } from '../findings.js';

/** A quoted text, or else all up to the end of a key, a value or the line. */
const TOKEN = /^(?:"(?:[^"\\]|\\.)*"|'[^']*'|<[^>]*>|.(?:(?!:\s|:$|\s#)[^,\t\]}])*)/;
/** Where a message names another place, or a node that is numbered by its place. */
const PLACE = /(?<=:|\b(?:lines?|rows?|column) |_:\w*?)\d+/g;

export function diagnoseFindings({ findings, failOn, files, skipped }: ValidationReport): DiagnosticRun {
  const diagnostics = findings.map((finding): Diagnostic => {
    const { severity, message, node, property, sheet, column, excerpt } = finding;
    const token = TOKEN.exec(excerpt.text.slice(excerpt.column - 1))?.[0].trimEnd() ?? '';
    return {
      ...finding,
      outcome: fails(severity, failOn) ? 'failed' : 'noted',
      endColumn: column + token.length,
      identity: [node?.startsWith(BLANK) ? undefined : node, property, sheet, message.replace(PLACE, '')],
    };
  });
  const unread = `${count(skipped.length, 'file')} with no Brando data skipped: ${listOf(skipped, 'and')}`;
  return { diagnostics, rules: CODES, files, warnings: skipped.length > 0 ? [unread] : [] };
}
