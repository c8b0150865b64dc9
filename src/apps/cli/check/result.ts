import { extname } from 'node:path';
import { MATCH_RULES } from '../../../check/diagnostics.js';
import { FEED_RULES } from '../../../check/feed/diagnostics.js';
import { lineAndColumn, type DiagnosticRun } from '../../../common/diagnostics/diagnostic.js';
import { count, printable, toJson } from '../../../common/text.js';
import { isError } from '../../../rules/text/severity.js';
import { feedLines } from './feed-job.js';
import type { JobOutcome } from './job.js';
import { GIVEN_TEXT } from './text-job.js';

/** More rows in doubt than this would bury the matches in the text format. */
const MAX_DOUBTS = 20;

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
  const { feeds } = outcome;
  const hasFeeds = feeds.length > 0;
  const rowsInDoubt = feeds.reduce((sum, feed) => sum + feed.rowsInDoubt, 0);
  const passed = !diagnostics.some((diagnostic) => diagnostic.outcome === 'failed');
  const mild = matches.filter((match) => !isError(match)).length;
  const unchecked = [
    suppressed > 0 && `${suppressed} suppressed by comments`,
    skipped.length > 0 && `${count(skipped.length, 'other file')} skipped (${byExtension(skipped)})`,
    categoriesLeftOut > 0 &&
      `the terms of ${count(categoriesLeftOut, 'category', 'categories')} left out (--all-categories takes them)`,
  ].filter((note) => note !== false);
  const verdict = [
    `${passed ? 'passed' : 'failed'}: ${count(matches.length, 'match', 'matches')}`,
    // Each row of a feed has rules of its own.
    !hasFeeds && `for ${count(terms, 'prohibited term')}`,
    !hasFeeds && requirements > 0 && `and ${count(requirements, 'requirement')}`,
    (countsFiles || hasFeeds) && `in ${count(files, 'file')}`,
  ];
  const summary = [
    verdict.filter(Boolean).join(' '),
    mild > 0 && count(mild, 'is a warning', 'are warnings'),
    fix && `${fixed} fixed`,
    ...unchecked,
    rowsInDoubt > 0 && `${count(rowsInDoubt, 'row')} in doubt`,
  ];
  const rules = { ...MATCH_RULES, ...(hasFeeds && FEED_RULES) };
  const run: DiagnosticRun = { diagnostics, rules, files: outcome.files, warnings: unchecked, hasFeeds };
  const unlisted = new Set(diagnostics.filter(({ code }) => code in FEED_RULES).slice(MAX_DOUBTS));
  const text = () =>
    [
      ...diagnostics
        .filter((one) => !unlisted.has(one))
        .map((one) => {
          const { file, severity, name, message } = one;
          return `${file}:${lineAndColumn(one)}: ${severity === 'warning' ? 'warning: ' : ''}${name ? `${name}: ` : ''}${message}`;
        }),
      ...(unlisted.size > 0 ? [`and ${count(unlisted.size, 'more doubt')} about rows; --format csv lists all`] : []),
      ...feeds.flatMap(feedLines),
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
      ...(hasFeeds && { feeds }),
      ...(categoriesLeftOut > 0 && { categoriesLeftOut }),
    });
  return { run, formats: { text, json } };
}
