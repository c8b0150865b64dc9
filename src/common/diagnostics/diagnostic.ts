import type { CodeEntry, Severity } from '../codes.js';

/** What there is to tell an author, apart from its place. */
export interface Remark {
  readonly code: string;
  readonly message: string;
  readonly help?: string;
  readonly node?: string;
  readonly property?: string;
}

/** A finding, a match, a change or a test's result, in the one form that the formats for CI read. */
export interface Diagnostic extends Remark {
  readonly severity: Severity;
  /** Only `failed` fails the run. `noted` is below `--fail-on`, and `passed` is a test that holds. */
  readonly outcome: 'failed' | 'noted' | 'passed';
  /** The name of a test, or the item and column of a feed. */
  readonly name?: string;
  /** A path from the working folder, or a name in angle brackets such as `<stdin>`. */
  readonly file: string;
  readonly line: number;
  /** Without a column, the place is the whole line. */
  readonly column?: number;
  readonly endLine?: number;
  /** The column after the last character. */
  readonly endColumn?: number;
  /** What tells it from the others of its code and file, wherever in the file it moves. */
  readonly identity: readonly (string | undefined)[];
  /** In a feed: what a merchandiser sorts and filters by. */
  readonly cell?: Partial<Record<(typeof CELL_FIELDS)[number], string>>;
}

export const CELL_FIELDS = ['item', 'field', 'category', 'rule', 'text', 'use', 'excerpt'] as const;

/** All that one run of a command has to report. */
export interface DiagnosticRun {
  readonly diagnostics: readonly Diagnostic[];
  /** What each code means. */
  readonly rules: Readonly<Record<string, CodeEntry>>;
  /** The files that were checked, including those with nothing to report. */
  readonly files: readonly string[];
  /** What the run may have missed. These have no place, and every format must show them. */
  readonly warnings: readonly string[];
  readonly hasFeeds?: boolean;
}

/** A format calls `warn` if it has to leave something out. */
export type Formatter = (run: DiagnosticRun, warn: (message: string) => void) => string;

/** The exit status follows from the diagnostics, so that it cannot disagree with a report. */
export const exitStatusOf = ({ diagnostics }: DiagnosticRun) =>
  diagnostics.some(({ outcome }) => outcome === 'failed') ? 1 : 0;

/** Whatever fails the run is shown as a violation, since a service would let a mere warning pass. */
export const shownSeverity = ({ outcome, severity }: Diagnostic) => (outcome === 'failed' ? 'violation' : severity);

export const lineAndColumn = ({ line, column }: Diagnostic) => (column === undefined ? `${line}` : `${line}:${column}`);

/** The whole text, for a format that has one field for it. */
export const fullMessage = ({ name, message, help }: Diagnostic) =>
  `${name === undefined ? '' : `${name}: `}${message}${help ? `; ${help}` : ''}`;
