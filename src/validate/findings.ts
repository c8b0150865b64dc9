import { CODES, SEVERITIES, type Severity } from '../common/codes.js';
import type { Remark } from '../common/diagnostics/diagnostic.js';
import { BrandgraphError } from '../common/errors.js';
import { blankAddresses, holdsSecret, maskAddresses, type Secrecy } from '../common/secrets.js';
import { listOf, quote, uncapitalised } from '../common/text.js';
import { BLANK } from '../load/vocabulary/namespaces.js';
import { termText } from '../sparql/store/ntriples.js';
import type { Explained } from './explain.js';
import { pathText } from './own/paths.js';
import type { ShaclResult } from './result.js';

export interface Finding extends Remark {
  /** Stable, and listed in docs/findings.md. */
  readonly code: string;
  readonly severity: Severity;
  readonly file: string;
  /** In a workbook, where `line` is the row. */
  readonly sheet?: string;
  readonly line: number;
  readonly column: number;
  /** The source line, or the part of a long one around the finding, and the finding's column within that. */
  readonly excerpt: { readonly text: string; readonly column: number };
  /** For a shape of your own, the parts of the SHACL result. Terms are written as in N-Triples, and the path as in SPARQL. */
  readonly shacl?: {
    readonly focusNode: string;
    readonly resultPath?: string;
    readonly value?: string;
    readonly resultSeverity: string;
    readonly sourceConstraintComponent: string;
    readonly sourceShape: string;
  };
}

export interface ValidationReport {
  /** Nothing is at or above `failOn`. */
  readonly passed: boolean;
  /** There is no finding at all. */
  readonly conforms: boolean;
  readonly failOn: Severity;
  /** The number of nodes checked. */
  readonly checked: number;
  readonly counts: Readonly<Record<Severity, number>>;
  readonly files: readonly string[];
  /** Files in a folder that hold no Brando. */
  readonly skipped: readonly string[];
  readonly findings: readonly Finding[];
}

const EXCERPT_REACH = 80;
/** An address that begins this far before an excerpt is still known as one. */
const ADDRESS_REACH = 600;

export function toFinding(
  { code, message, help, node, property, file, offset = 0 }: Explained,
  severity: Severity,
  fallbackFile: string,
  isSecret: Secrecy = holdsSecret,
): Finding {
  const { line, column } = file?.locate(offset) ?? { line: 1, column: 1 };
  const before = Math.min(column - 1, EXCERPT_REACH);
  const lead = Math.min(column - 1, ADDRESS_REACH);
  const around = file?.text.slice(offset - lead, offset + ADDRESS_REACH).split('\n', 1)[0] ?? '';
  // Of a file that does not parse, nothing says which addresses are a rule's.
  const text = blankAddresses(around, code === 'syntax' ? () => true : isSecret).slice(
    lead - before,
    lead + EXCERPT_REACH,
  );
  const fix = Object.hasOwn(CODES, code) && code !== 'custom-shape' ? CODES[code as keyof typeof CODES][2] : undefined;
  const advice = help ?? (fix && uncapitalised(fix.slice(0, -1)));
  return {
    code,
    severity,
    message: maskAddresses(message, isSecret) + (file?.inSheet ?? ''),
    ...(advice && { help: maskAddresses(advice, isSecret) }),
    ...(node && { node }),
    ...(property && { property }),
    file: file?.name ?? fallbackFile,
    ...(file?.table?.sheet !== undefined && { sheet: file.table.sheet }),
    line,
    column,
    excerpt: { text, column: before + 1 },
  };
}

export function shaclParts({
  focus,
  path,
  value,
  severityIri,
  component,
  shape,
}: ShaclResult): NonNullable<Finding['shacl']> {
  const node = (iri: string) => (iri.startsWith(BLANK) ? iri.replace(BLANK, '_:') : `<${iri}>`);
  return {
    focusNode: termText(focus, node),
    ...(path && { resultPath: pathText(path, node) }),
    ...(value && { value: termText(value, node) }),
    resultSeverity: node(severityIri),
    sourceConstraintComponent: node(component),
    sourceShape: node(shape),
  };
}

export function fails(severity: Severity, failOn: Severity): boolean {
  return SEVERITIES.indexOf(severity) <= SEVERITIES.indexOf(failOn);
}

/** The same findings, judged by another threshold. */
export function judged(
  report: Omit<ValidationReport, 'passed' | 'failOn'>,
  failOn: Severity = 'violation',
): ValidationReport {
  if (!SEVERITIES.includes(failOn))
    throw new BrandgraphError('bad-argument', `failOn must be ${listOf(SEVERITIES)}, not ${quote(String(failOn))}`);
  const { conforms, checked, counts, files, skipped, findings } = report;
  return {
    passed: !findings.some(({ severity }) => fails(severity, failOn)),
    conforms,
    failOn,
    checked,
    counts,
    files,
    skipped,
    findings,
  };
}
