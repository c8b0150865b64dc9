import { groupBy } from '../../common/collections.js';
import { escapeXml } from '../../common/text.js';
import { fails, type Finding, type ValidationReport } from '../findings.js';

/** A suite for each file and a case for each finding, which fails if it is at or above `failOn`. */
export function toJunit({ files, findings, failOn }: ValidationReport): string {
  const byFile = groupBy(findings, ({ file }) => file);
  const failing = (some: readonly Finding[]) => some.filter(({ severity }) => fails(severity, failOn)).length;

  function testcase({ code, severity, message, help, file, line, column }: Finding): string {
    const detail = escapeXml(`${file}:${line}:${column}: ${severity}: ${message}${help ? `\n${help}` : ''}`);
    const body = fails(severity, failOn)
      ? `<failure message="${escapeXml(message)}" type="${escapeXml(code)}">${detail}</failure>`
      : `<system-out>${detail}</system-out>`;
    return `    <testcase name="${escapeXml(code)} at ${line}:${column}" classname="${escapeXml(file)}" time="0">${body}</testcase>\n`;
  }

  let tests = 0;
  const suites = [...new Set(files)].map((file) => {
    const own = byFile.get(file) ?? [];
    const cases =
      own.length > 0
        ? own.map(testcase)
        : [`    <testcase name="conforms" classname="${escapeXml(file)}" time="0"/>\n`];
    tests += cases.length;
    return `  <testsuite name="${escapeXml(file)}" tests="${cases.length}" failures="${failing(own)}" errors="0" skipped="0" time="0">\n${cases.join('')}  </testsuite>\n`;
  });
  return `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="brandgraph" tests="${tests}" failures="${failing(findings)}" errors="0" time="0">\n${suites.join('')}</testsuites>\n`;
}
