import { diagnoseDoubt, diagnoseFeedMatch } from '../../../check/feed/diagnostics.js';
import type { FeedColumns } from '../../../check/feed/columns.js';
import type { FeedSummary } from '../../../check/feed/types.js';
import { count, listOf, quote } from '../../../common/text.js';
import type { BrandRequest } from '../../../resolve/types.js';
import type { CheckJob } from './job.js';

const MAX_COUNTS = 10;
const MAX_COLUMNS = 60;

export function feedJob(file: string, request: BrandRequest, columns?: FeedColumns): CheckJob {
  return async ({ graph, flags: { forms, failOn }, terminal }) => {
    const { feedFile } = await import('../../../check/feed/read.js');
    const onProgress = (rows: number) => terminal.progress(`checking ${file}: ${count(rows, 'row')}`);
    const result = await graph.use((reader) =>
      reader.checkFeed(feedFile(file), { request, columns, forms, onProgress }),
    );
    const { matches, warnings, rows, items, rowsInDoubt, doubts, byRule, byCategory, otherColumns } = result;
    const diagnostics = [
      ...matches.map((match) => diagnoseFeedMatch(match, file, failOn)),
      ...doubts.map((doubt) => diagnoseDoubt(doubt, file, failOn)),
    ];
    return {
      matches: matches.map((match) => ({ ...match, file })),
      diagnostics,
      files: [file],
      warnings: warnings.map((warning) => `${file}: ${warning}`),
      feeds: [{ file, rows, items, rowsInDoubt, columns: result.columns, otherColumns, byRule, byCategory, doubts }],
    };
  };
}

/** The lines about a feed that stand above the verdict. */
export function feedLines({ file, rows, items, columns, otherColumns, byRule, byCategory }: FeedSummary): string[] {
  const texts = listOf(
    (columns.text ?? []).map((name) => quote(name)),
    'and',
  );
  const others = otherColumns.map((name) => quote(name));
  function table<Count extends { matches: number; items: number }>(
    title: string,
    counts: readonly Count[],
    nameOf: (one: Count) => string,
  ): string[] {
    const lines = counts
      .slice(0, MAX_COUNTS)
      .map((one) => `    ${nameOf(one)}: ${count(one.matches, 'match', 'matches')} in ${count(one.items, 'item')}`);
    if (counts.length > MAX_COUNTS) lines.push(`    and ${counts.length - MAX_COUNTS} more; --format json has all`);
    return lines.length > 0 ? [`  ${title}:`, ...lines] : [];
  }
  return [
    `${file}: checked ${texts} of ${count(items, 'item')}${rows === items ? '' : ` in ${count(rows, 'row')}`}`,
    ...(others.length > 0 ? [`  not checked: ${listOf(others, 'and', MAX_COLUMNS)}`] : []),
    ...table('by rule', byRule, ({ kind, term }) => `${kind} ${quote(term)}`),
    ...table('by category', byCategory, ({ category }) => category ?? 'no category'),
  ];
}
