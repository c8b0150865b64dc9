import { CODES, SEVERITIES, type Severity } from '../common/codes.js';
import { memoize } from '../common/collections.js';
import { maskAddresses } from '../common/secrets.js';
import type { Derivation } from '../load/derive/derive.js';
import { secrecyIn } from '../load/payloads/rule-secrets.js';
import type { Input } from '../load/read/files/inputs.js';
import type { Reading } from '../load/read/read.js';
import { explainer } from './explain.js';
import { judged, shaclParts, toFinding, type Finding, type ValidationReport } from './findings.js';
import { readUserShapes } from './own/read.js';
import type { ShaclResult } from './result.js';
import { runShapes } from './shacl.js';

export interface Validation {
  readonly report: ValidationReport;
  /** The SHACL result behind each finding that has one. The others were found while reading. */
  readonly results: ReadonlyMap<Finding, ShaclResult>;
}

export interface ValidateOptions {
  /** The least severity that fails. The default is `violation`. */
  readonly failOn?: Severity | undefined;
  /** Further shapes, in SHACL Core or SHACL-SPARQL, in any format that brandgraph reads. */
  readonly shapes?: readonly Input[] | undefined;
}

export async function validate(
  { problems, files, skipped }: Omit<Reading, 'statements'>,
  derivation: Derivation,
  { failOn, shapes = [] }: ValidateOptions,
  allowHosts: readonly string[],
): Promise<Validation> {
  const explain = explainer(derivation);
  const first = files[0] ?? '';
  const shacl = await runShapes(derivation, await readUserShapes(shapes, derivation, allowHosts), allowHosts);
  const isSecret = memoize(secrecyIn(derivation.nodes));
  const results = new Map(
    shacl.map((result) => {
      const { value } = result;
      const shown = value ? { ...result, value: { ...value, value: maskAddresses(value.value, isSecret) } } : result;
      const finding = toFinding(explain(result), result.severity, first, isSecret);
      return [{ ...finding, ...(!result.builtIn && { shacl: shaclParts(shown) }) }, shown];
    }),
  );

  const order = new Map(files.map((file, index) => [file, index]));
  const findings = [
    ...problems.map((problem) => toFinding(problem, CODES[problem.code][0], first, isSecret)),
    ...results.keys(),
  ].sort(
    (a, b) =>
      (order.get(a.file) ?? 0) - (order.get(b.file) ?? 0) ||
      Number((a.sheet ?? '') > (b.sheet ?? '')) - Number((a.sheet ?? '') < (b.sheet ?? '')) ||
      a.line - b.line ||
      a.column - b.column ||
      Number(a.message > b.message) - Number(a.message < b.message),
  );
  const counts = Object.fromEntries(
    SEVERITIES.map((severity) => [severity, findings.filter((finding) => finding.severity === severity).length]),
  );
  const checked = [...derivation.nodes.values()].filter(({ stated }) => stated.size > 0).length;
  return {
    results,
    report: judged(
      {
        conforms: findings.length === 0,
        checked,
        counts: counts as Record<Severity, number>,
        files,
        skipped,
        findings,
      },
      failOn,
    ),
  };
}
