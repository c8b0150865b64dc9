import { formatTests } from '../../../govern/analysis/formats/test.js';
import type { AnalysisOptions } from '../../../govern/analysis/types.js';
import { isTestFile } from '../../../load/read/files/inputs.js';
import { withGraph, type LoadFlags } from '../loading.js';
import { Terminal } from '../terminal.js';

interface TestFlags extends LoadFlags, AnalysisOptions {
  readonly tests?: string[];
  readonly format: 'text' | 'json' | 'junit';
}

export async function action(paths: string[], flags: TestFlags, terminal: Terminal): Promise<number> {
  const { tests, rev, at, budget } = flags;
  const isGraph = (path: string) => !isTestFile(path) || paths.every(isTestFile);
  const report = await withGraph(paths.filter(isGraph), flags, terminal, (graph) =>
    tests
      ? graph.test(tests, { at, budget })
      : graph.test(
          paths.filter((path) => path !== '-'),
          { at, budget, rev },
          true,
        ),
  );
  await terminal.result(formatTests(report, flags.format));
  return report.passed ? 0 : 1;
}
