import { coverageCsv, coverageText } from '../../../govern/analysis/formats/coverage.js';
import type { CoverageOptions } from '../../../govern/analysis/types.js';
import { toJson } from '../../../common/text.js';
import { markFor } from '../bom.js';
import { withGraph, type LoadFlags } from '../loading.js';
import { Terminal } from '../terminal.js';

interface CoverageFlags extends LoadFlags, CoverageOptions {
  readonly bom?: boolean;
  readonly format: 'text' | 'json' | 'csv';
}

export async function action(paths: string[], flags: CoverageFlags, terminal: Terminal): Promise<number> {
  const { brand, riskTag, at, budget } = flags;
  const mark = markFor(flags);
  const found = await withGraph(paths, flags, terminal, (graph) => graph.coverage({ brand, riskTag, at, budget }));
  await terminal.result(mark + { text: coverageText, json: toJson, csv: coverageCsv }[flags.format](found));
  if (found.cells.length === 0) terminal.warn('no policy has a `riskTag`, so there is nothing to show');
  return 0;
}
