import { extname } from 'node:path';
import { MATCH_RULES } from '../../../check/diagnostics.js';
import type { DiagnosticRun } from '../../../common/diagnostics/diagnostic.js';
import { count, printable, toJson } from '../../../common/text.js';
import { isError } from '../../../rules/text/severity.js';
import type { JobOutcome } from './job.js';
import { GIVEN_TEXT } from './text-job.js';

interface Wording {
  /** Files were asked for, so the summary counts them. */
  readonly countsFiles: boolean;
  readonly fix?: boolean;
}

export const filesIn = ({ files }: Required<JobOutcome>) => files.filter((name) => name !== GIVEN_TEXT).length;

/** As in `2 .png, 1 .pdf`, with the commonest first. */
function byExtension(paths: readonly string[]): string {
  const counts = new Map<string, number>();
  for (const path of paths) {
    const extension = extname(path).toLowerCase() || 'with no extension';
    counts.set(extension, (counts.get(extension) ?? 0) + 1);
  }
  return [...counts]
    .sort(([a, ofA], [b, ofB]) => ofB - ofA || (a < b ? -1 : 1))
    .map(([extension, files]) => `${files} ${extension}`)
    .join(', ');
}

/** The outcome of a whole run, for the shared formats and in the two of `check` itself. */
export function resultOf(outcome: Required<JobOutcome>, { countsFiles, fix }: Wording) {
  const { matches, diagnostics, warnings, skipped, suppressed, fixed, terms, requirements, categoriesLeftOut } =
    outcome;
  const files = filesIn(outcome);
  const passed = !diagnostics.some((diagnostic) => diagnostic.outcome === 'failed');
  const mild = matches.filter((match) => !isError(match)).length;
  const unchecked = [
    suppressed > 0 && `${suppressed} suppressed by comments`,
    skipped.length > 0 && `${count(skipped.length, 'other file')} skipped (${byExtension(skipped)})`,
  ].filter((note) => note !== false);
  const verdict = [
    `${passed ? 'passed' : 'failed'}: ${count(matches.length, 'match', 'matches')}`,
    `for ${count(terms, 'prohibited term')}`,
    requirements > 0 && `and ${count(requirements, 'requirement')}`,
    countsFiles && `in ${count(files, 'file')}`,
  ];
  const summary = [
    verdict.filter(Boolean).join(' '),
    mild > 0 && count(mild, 'is a warning', 'are warnings'),
    fix && `${fixed} fixed`,
    ...unchecked,
    categoriesLeftOut > 0 &&
      `the terms of ${count(categoriesLeftOut, 'category', 'categories')} left out (--all-categories takes them)`,
  ];
  const run: DiagnosticRun = { diagnostics, rules: MATCH_RULES, files: outcome.files, warnings: unchecked };
  const text = () =>
    [
      ...diagnostics.map(
        ({ file, line, column, severity, message }) =>
          `${file}:${line}:${column}: ${severity === 'warning' ? 'warning: ' : ''}${message}`,
      ),
      summary.filter(Boolean).join('; '),
    ]
      .map((line) => `${printable(line)}\n`)
      .join('');
  const json = () =>
    toJson({
      passed,
      matches,
      warnings,
      files,
      skipped: skipped.length,
      skippedFiles: skipped,
      suppressed,
      fixed,
      ...(categoriesLeftOut > 0 && { categoriesLeftOut }),
    });
  return { run, formats: { text, json } };
}
