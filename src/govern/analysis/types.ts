import type { Level } from '../../rules/levels.js';
import type { BrandRequest } from '../../resolve/types.js';

export type Direction = 'looser' | 'stricter' | 'neutral';

export interface Change {
  /** Such as `policy-lost`. docs/changes.md lists them. */
  readonly kind: string;
  readonly direction: Direction;
  /** False for a change that counts as `looser` only because it is not proven to be stricter or the same. */
  readonly proven: boolean;
  readonly brand: string;
  /** A node's IRI, a term, or the text of a guard rail. */
  readonly subject: string;
  /** The node and the line that were edited. Where no single line was, the node that states the subject. */
  readonly node: string;
  readonly file: string;
  readonly line: number;
  /** The new revision lacks that node or value, so `file` and `line` are the old one's. */
  readonly removed: boolean;
  /** The old `file:line` of a term that has left another file than its node's, such as a spreadsheet. */
  readonly formerly?: string;
  readonly message: string;
  /** The requests that it affects, in words, and one of them. */
  readonly where: string;
  readonly request: BrandRequest;
  /** For a text rule that is looser: a text that fails the check for `request` before, and passes after. */
  readonly text?: string;
}

export interface Diff {
  readonly verdict: 'same' | 'stricter' | 'looser' | 'mixed';
  readonly at: string;
  readonly changes: readonly Change[];
  /** Reasons why the comparison may have missed a change. */
  readonly warnings: readonly string[];
}

export interface AnalysisOptions {
  /** The default is now. */
  readonly at?: string | Date | undefined;
  /** The most steps to spend on one brand. */
  readonly budget?: number | undefined;
}

export interface CoverageOptions extends AnalysisOptions {
  readonly brand?: string | undefined;
  readonly riskTag?: string | undefined;
}

export interface Coverage {
  readonly at: string;
  readonly cells: readonly {
    readonly brand: string;
    readonly riskTag: string;
    readonly region: string;
    readonly channel: string;
    /** The strictest level that every request of the cell has, and the strictest that some request has. */
    readonly level: Level | null;
    readonly atBest: Level | null;
    /** The policies with the tag that some request of the cell has. */
    readonly policies: readonly string[];
    /** An example request for which no level stricter than `level` is in force. */
    readonly request: BrandRequest;
  }[];
}

export interface TestResult {
  readonly name: string;
  readonly passed: boolean;
  readonly message: string;
  readonly counterexample: BrandRequest | null;
  /** Why the answer to the test's request may lack a restriction. The message has these too. */
  readonly warnings?: readonly string[];
  readonly file: string;
  readonly line: number;
}

export interface TestReport {
  readonly passed: boolean;
  readonly results: readonly TestResult[];
  /** The mandatory policies that no test expects. */
  readonly uncovered: readonly {
    readonly id: string;
    readonly name: string;
    readonly file: string;
    readonly line: number;
  }[];
}
