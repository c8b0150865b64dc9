import { BrandgraphError } from '../common/errors.js';
import type { BrandConfig } from '../resolve/types.js';
import { isError, type RuleSeverity } from '../rules/text/severity.js';
import { kindOf } from '../rules/text/terms.js';
import { readDocument, type DocumentFormat, type TextFormat } from './documents/read.js';
import { withoutTags, type ReadOptions } from './documents/visible.js';
import { positionsIn } from './positions.js';
import { unmetIn, withUnmet } from './requirements.js';
import { runnableRequirementsOf, runnableTermsOf, type Occurrence, type Terms } from '../resolve/term-rules.js';

export interface Match {
  /** The kind of rule, `term`, `pattern`, `require` or `maxLength`. */
  readonly kind: string;
  readonly severity: RuleSeverity;
  /** The prohibited term, the missing statement or the limit, and the text at which that shows. */
  readonly term: string;
  readonly text: string;
  /** Offsets in UTF-16 units, as `slice` takes them. Line and column count from 1. */
  readonly start: number;
  readonly end: number;
  readonly line: number;
  readonly column: number;
  /** The same offsets in code points, as Python takes them. */
  readonly codePointStart: number;
  readonly codePointEnd: number;
  /** What to say in its place. */
  readonly use: readonly string[];
  readonly note?: string;
  /** The statements of which the text needs one, where there are several. */
  readonly anyOf?: readonly string[];
  /** The nodes that prohibit it, and where each is described. */
  readonly sources: readonly string[];
  readonly locations: readonly string[];
}

export interface CheckOptions {
  /** Of a document, only what a reader sees is checked. The default is `text`. */
  readonly format?: TextFormat | undefined;
  /** Finds the inflections of every term. */
  readonly forms?: boolean | undefined;
}

export interface CheckResult {
  /** No match is an error. */
  readonly passed: boolean;
  readonly matches: readonly Match[];
  /** Why the check may have missed something. A full check has no such field. */
  readonly warnings?: readonly string[];
}

/** With offsets into the source. `isCopy` says that the source has no markup or escape there, and `seenAt` is the offset in what a reader sees. */
export type SourceOccurrence = Occurrence & { readonly isCopy: boolean; readonly seenAt: number };

export function findIn(terms: Terms, source: string, format: DocumentFormat, options: ReadOptions = {}) {
  const visible = readDocument(source, format, options);
  const found = terms
    .occurrences(terms.matcher.find(visible?.text() ?? (options.isFile ? withoutTags(source) : source)))
    .map((one): SourceOccurrence => ({
      ...one,
      isCopy: true,
      seenAt: one.start,
      ...visible?.locate(one.start, one.end),
    }));
  return { visible, found: visible ? found.sort((a, b) => a.start - b.start || b.end - a.end) : found };
}

/** `found` is in the order of the text. */
export function toMatches(found: readonly Occurrence[], source: string): Match[] {
  const positionOf = positionsIn(source);
  return found.map(({ entry, start, end, severity, sources }) => {
    const { term, use = [], note, anyOf } = entry;
    const text = source.slice(start, end);
    const { line, column, codePoints } = positionOf(start);
    return {
      kind: kindOf(entry).name,
      severity,
      term,
      text,
      start,
      end,
      line,
      column,
      codePointStart: codePoints,
      codePointEnd: codePoints + [...text].length,
      use,
      ...(note && { note }),
      ...(anyOf && { anyOf }),
      sources,
      locations:
        sources === entry.sources
          ? entry.locations
          : sources.map((id) => entry.locations[entry.sources.indexOf(id)] as string),
    };
  });
}

/** Finds the prohibited terms in a text, and the requirements that it does not meet. Guard rails are prose, and are not checked. */
export function checkText(config: BrandConfig, text: string, options: CheckOptions = {}): CheckResult {
  const terms = runnableTermsOf(config, 'checkText', options.forms);
  if (typeof text !== 'string') throw new BrandgraphError('bad-argument', 'the text to check must be a string');
  const required = runnableRequirementsOf(config, options.forms);
  const format = options.format ?? 'text';
  const { found, visible } = findIn(terms, text, format);
  const matches = toMatches(withUnmet(found, unmetIn(required, text, format, visible)), text);
  const warnings = [...terms.matcher.warnings, ...required.matcher.warnings];
  return { passed: !matches.some(isError), matches, ...(warnings.length > 0 && { warnings }) };
}
