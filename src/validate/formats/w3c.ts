import { LINK, boolean, link, number, text, type Triple, type Value } from '../../load/read/statement.js';
import { BLANK, bg, rdf, sh } from '../../load/vocabulary/namespaces.js';
import { pathTriples } from '../own/paths.js';
import { SEVERITY_NAMES } from '../shapes.js';
import type { Validation } from '../validate.js';

/** The W3C SHACL validation report. A finding from reading has its file's name as the focus node. */
export function reportTriples({ report, results }: Validation): Triple[] {
  const describe = (subject: string, pairs: readonly (readonly [string, Value | undefined])[]) =>
    pairs.flatMap(([predicate, value]) => (value ? [{ subject, predicate, ...value }] : []));

  const described = report.findings.flatMap((finding, index) => {
    const result = results.get(finding);
    const id = `_:result${index + 1}`;
    const triples = describe(id, [
      [rdf('type'), link(sh('ValidationResult'))],
      [sh('resultSeverity'), link(result?.severityIri ?? sh(SEVERITY_NAMES[finding.severity]))],
      [sh('focusNode'), result?.focus ?? text(finding.file)],
      [sh('value'), result?.value],
      [sh('resultMessage'), text(finding.message)],
      [sh('sourceShape'), link(result?.shape ?? bg('reading'))],
      [sh('sourceConstraintComponent'), link(result?.component ?? bg('ReadingConstraintComponent'))],
      [sh('sourceConstraint'), result?.constraint ? link(result.constraint) : undefined],
      [bg('code'), text(finding.code)],
      [bg('file'), text(finding.file)],
      [bg('line'), number(finding.line)],
      [bg('column'), number(finding.column)],
    ]);
    if (result?.path) triples.push(...pathTriples(id, sh('resultPath'), result.path, `${id}-path`));
    return result?.builtIn === false ? triples.map(withBlank) : triples;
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

/** A company's shapes see blank nodes as such, so their results name them so. */
function withBlank(triple: Triple): Triple {
  const { value, datatype } = triple;
  return datatype === LINK && value.startsWith(BLANK) ? { ...triple, value: value.replace(BLANK, '_:') } : triple;
}
