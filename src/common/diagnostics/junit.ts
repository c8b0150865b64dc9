import { groupBy, unique } from '../collections.js';
import { escapeXml } from '../text.js';
import { lineAndColumn, type Diagnostic, type Formatter } from './diagnostic.js';

/** A suite for each file and a case for each diagnostic. A file with none has one case, which passes. */
export const toJunit: Formatter = ({ diagnostics, files, warnings }) => {
  const byFile = groupBy(diagnostics, ({ file }) => file);
  const names = unique([...files, ...byFile.keys()]);
  // CI servers take a report without any case for a broken one.
  if (names.length === 0) names.push('brandgraph');
  const suites = names.map((file, index) => {
    const own = byFile.get(file) ?? [];
    const numbered = numbering();
    const lines = own.map((one) =>
      testCase(numbered(one.name ?? `${one.code} at ${lineAndColumn(one)}`), file, bodyOf(one)),
    );
    if (own.length === 0) lines.push(testCase('conforms', file));
    // JUnit has no element for the run as a whole.
    if (index === 0 && warnings.length > 0)
      lines.push(`    <system-err>${escapeXml(warnings.map((text) => `warning: ${text}`).join('\n'))}</system-err>\n`);
    return `  <testsuite name="${escapeXml(file)}" ${counts(own.length || 1, own)} skipped="0" time="0">\n${lines.join('')}  </testsuite>\n`;
  });
  const cases = diagnostics.length + names.length - byFile.size;
  return `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="brandgraph" ${counts(cases, diagnostics)} time="0">\n${suites.join('')}</testsuites>\n`;
};

function counts(cases: number, diagnostics: readonly Diagnostic[]): string {
  return `tests="${cases}" failures="${diagnostics.filter(({ outcome }) => outcome === 'failed').length}" errors="0"`;
}

function testCase(name: string, file: string, body?: string): string {
  return `    <testcase name="${escapeXml(name)}" classname="${escapeXml(file)}" time="0"${body ? `>${body}</testcase>` : '/>'}\n`;
}

function bodyOf(diagnostic: Diagnostic): string {
  const { code, severity, outcome, name, file, message, help } = diagnostic;
  // A test passes or fails, so its severity would say nothing.
  const label = name === undefined ? `${severity}: ` : '';
  const detail = escapeXml(`${file}:${lineAndColumn(diagnostic)}: ${label}${message}${help ? `\n${help}` : ''}`);
  return outcome === 'failed'
    ? `<failure message="${escapeXml(message)}" type="${escapeXml(code)}">${detail}</failure>`
    : `<system-out>${detail}</system-out>`;
}

/** CI servers merge cases of one name, so a repeated name gets a number. */
function numbering(): (given: string) => string {
  const seen = new Set<string>();
  const repeats = new Map<string, number>();
  return (given) => {
    // Names are compared as a parser reads them, to which a tab or a line end in an attribute is a space.
    const name = given
      .replace(/\s+/g, ' ')
      .trim()
      .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, '\ufffd');
    let own = name;
    while (seen.has(own)) own = `${name} (${repeats.set(name, (repeats.get(name) ?? 1) + 1).get(name)})`;
    seen.add(own);
    return own;
  };
}
