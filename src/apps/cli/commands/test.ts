import { quote, toJson } from '../../../common/text.js';
import { diagnoseTests, testsText } from '../../../govern/analysis/formats/test.js';
import type { AnalysisOptions } from '../../../govern/analysis/types.js';
import { isTestFile } from '../../../load/read/files/inputs.js';
import { withGraph, type LoadFlags } from '../loading.js';
import { resultWriter, type ResultFlags } from '../results.js';
import { Terminal } from '../terminal.js';

interface TestFlags extends LoadFlags, AnalysisOptions, ResultFlags<'text' | 'json'> {
  readonly tests?: string[];
}

export async function action(paths: string[], flags: TestFlags, terminal: Terminal): Promise<number> {
  const { tests, rev, at, budget } = flags;
  const write = resultWriter(flags, terminal);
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
  if (flags.format !== 'json')
    for (const { name, warnings = [] } of report.results)
      for (const warning of warnings) terminal.warn(`in the test ${quote(name)}, ${warning}`);
  return write(diagnoseTests(report), { text: () => testsText(report), json: () => toJson(report) });
}
