import { boolean, link, number, text, type Triple, type Value } from '../../read/statement.js';
import { bg, rdf, sh } from '../../vocabulary/namespaces.js';
import { SEVERITY_NAMES } from '../shapes.js';
import type { Validation } from '../validate.js';

/** The W3C SHACL validation report. A finding from reading has its file's name as the focus node. */
export function reportTriples({ report, results }: Validation): Triple[] {
  const describe = (subject: string, pairs: readonly (readonly [string, Value | undefined])[]) =>
    pairs.flatMap(([predicate, value]) => (value ? [{ subject, predicate, ...value }] : []));

  const described = report.findings.flatMap((finding, index) => {
    const result = results.get(finding);
    return describe(`_:result${index + 1}`, [
      [rdf('type'), link(sh('ValidationResult'))],
      [sh('resultSeverity'), link(sh(SEVERITY_NAMES[finding.severity]))],
      [sh('focusNode'), result?.focus ?? text(finding.file)],
      [sh('resultPath'), result?.path === undefined ? undefined : link(result.path)],
      [sh('value'), result?.value],
      [sh('resultMessage'), text(finding.message)],
      [sh('sourceShape'), link(result?.shape ?? bg('reading'))],
      [sh('sourceConstraintComponent'), link(result?.component ?? bg('ReadingConstraintComponent'))],
      [bg('code'), text(finding.code)],
      [bg('file'), text(finding.file)],
      [bg('line'), number(finding.line)],
      [bg('column'), number(finding.column)],
    ]);
  });
  const links = report.findings.map((_, index) => [sh('result'), link(`_:result${index + 1}`)] as const);
  return [
    ...describe('_:report', [
      [rdf('type'), link(sh('ValidationReport'))],
      [sh('conforms'), boolean(report.conforms)],
      ...links,
    ]),
    ...described,
  ];
}
