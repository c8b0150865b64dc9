import { groupBy } from '../../../common/collections.js';
import { asFlags } from '../../../common/flags.js';
import { junitXml, type JunitCase } from '../../../common/junit.js';
import { count, printable, toJson } from '../../../common/text.js';
import { lastSegment } from '../../../load/vocabulary/namespaces.js';
import type { TestReport, TestResult } from '../types.js';

const detailOf = ({ message, counterexample }: TestResult) => [
  message,
  ...(counterexample ? [`try: ${asFlags(counterexample)}`] : []),
];

function toText({ passed, results, uncovered }: TestReport): string {
  const failures = results.filter((result) => !result.passed).length;
  const lines = [
    ...results.flatMap((result) =>
      result.passed
        ? `ok    ${result.name}`
        : [`FAIL  ${result.name} (${result.file}:${result.line})`, ...detailOf(result).map((line) => `      ${line}`)],
    ),
    ...(uncovered.length > 0
      ? ['', `no test covers ${count(uncovered.length, 'mandatory policy', 'mandatory policies')}:`]
      : []),
    ...uncovered.map(({ id, file, line }) => `  ${lastSegment(id)} (${file}:${line})`),
    '',
    passed ? `passed: ${count(results.length, 'test')}` : `failed: ${failures} of ${count(results.length, 'test')}`,
  ];
  return lines.map((line) => `${printable(line)}\n`).join('');
}

export function formatTests(report: TestReport, format: 'text' | 'json' | 'junit'): string {
  if (format !== 'junit') return format === 'json' ? toJson(report) : toText(report);
  const caseOf = (result: TestResult): JunitCase => ({
    name: result.name,
    failure: result.passed ? undefined : { message: result.message, type: 'expectation' },
    detail: `${result.file}:${result.line}: ${detailOf(result).join('\n')}`,
  });
  return junitXml([...groupBy(report.results, ({ file }) => file)].map(([file, own]) => [file, own.map(caseOf)]));
}
