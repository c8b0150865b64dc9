import type { Diagnostic, DiagnosticRun } from '../../../common/diagnostics/diagnostic.js';
import { asFlags } from '../../../common/flags.js';
import { count, listOf, printable } from '../../../common/text.js';
import { lastSegment } from '../../../load/vocabulary/namespaces.js';
import type { TestReport, TestResult } from '../types.js';

const RULES = {
  expectation: [
    'violation',
    'A test of the brand does not hold.',
    'Correct the rules, or the test if the change is meant.',
  ],
} as const;

const noTestCovers = ({ length }: TestReport['uncovered']) =>
  `no test covers ${count(length, 'mandatory policy', 'mandatory policies')}:`;

const cited = ({ id, file, line }: TestReport['uncovered'][number]) => `${lastSegment(id)} (${file}:${line})`;

const detailOf = ({ message, counterexample }: TestResult) => [
  message,
  ...(counterexample ? [`try: ${asFlags(counterexample)}`] : []),
];

export function testsText({ passed, results, uncovered }: TestReport): string {
  const failures = results.filter((result) => !result.passed).length;
  const lines = [
    ...results.flatMap((result) =>
      result.passed
        ? `ok    ${result.name}`
        : [`FAIL  ${result.name} (${result.file}:${result.line})`, ...detailOf(result).map((line) => `      ${line}`)],
    ),
    ...(uncovered.length > 0 ? ['', noTestCovers(uncovered)] : []),
    ...uncovered.map((policy) => `  ${cited(policy)}`),
    '',
    passed ? `passed: ${count(results.length, 'test')}` : `failed: ${failures} of ${count(results.length, 'test')}`,
  ];
  return lines.map((line) => `${printable(line)}\n`).join('');
}

export function diagnoseTests({ results, uncovered }: TestReport): DiagnosticRun {
  const diagnostics = results.map(({ name, passed, message, counterexample, file, line }): Diagnostic => ({
    code: 'expectation',
    severity: passed ? 'info' : 'violation',
    outcome: passed ? 'passed' : 'failed',
    name,
    message,
    ...(counterexample && { help: `try: ${asFlags(counterexample)}` }),
    file,
    line,
    identity: [name],
  }));
  const warnings = uncovered.length > 0 ? [`${noTestCovers(uncovered)} ${listOf(uncovered.map(cited), 'and')}`] : [];
  return { diagnostics, rules: RULES, files: [], warnings };
}
