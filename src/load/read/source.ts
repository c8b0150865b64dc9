import type { Code } from '../../common/codes.js';
import type { Remark } from '../../common/diagnostics/diagnostic.js';
import { quote } from '../../common/text.js';

/** A decoded input, with line ends as `\n`. */
export class SourceFile {
  private readonly lineStarts = [0];
  private isIndexed = false;

  constructor(
    readonly name: string,
    readonly text: string,
    /** Set for a table. The text of a workbook's sheet has one line for each row. */
    readonly table?: { readonly sheet?: string },
  ) {}

  /** What a message adds to a file and a line to tell a workbook's sheets apart. */
  get inSheet(): string {
    return this.table?.sheet === undefined ? '' : ` (sheet ${quote(this.table.sheet)})`;
  }

  /** Where each line starts, at least as far as `offset`. */
  private starts(offset: number): number[] {
    const { lineStarts, text } = this;
    for (let start = lineStarts.at(-1) as number; !this.isIndexed && start <= offset;) {
      start = text.indexOf('\n', start) + 1;
      if (start === 0) this.isIndexed = true;
      else lineStarts.push(start);
    }
    return lineStarts;
  }

  /** Line and column count from 1, the column in UTF-16 units. */
  locate(offset: number): { line: number; column: number } {
    const starts = this.starts(offset);
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((starts[middle] as number) <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - (starts[low] as number) + 1 };
  }

  offsetOfLine(line: number): number {
    return this.starts(Infinity)[line - 1] ?? this.text.length;
  }
}

export interface Position {
  readonly file: SourceFile;
  readonly offset: number;
}

/** Something to tell the author. Validation turns it into a finding. */
export interface Problem extends Remark, Position {
  readonly code: Code;
}

/** Records a problem in the file that is being read. */
export type Reporter = (code: Code, offset: number, message: string, help?: string) => void;

/** Ends the reading of one file. */
export class Unreadable extends Error {
  constructor(
    readonly code: Code,
    readonly offset: number,
    message: string,
    readonly help?: string,
  ) {
    super(message);
  }
}

export const MAX_FILE_BYTES = 256 * 2 ** 20;
export const MAX_DEPTH = 64;

export function tooDeep(offset: number): Unreadable {
  return new Unreadable('limit', offset, `nesting is deeper than the limit of ${MAX_DEPTH} levels`);
}

export function tooLarge(): Unreadable {
  return new Unreadable(
    'limit',
    0,
    `the file is larger than the limit of ${MAX_FILE_BYTES / 2 ** 20} MB`,
    'split it into several files',
  );
}
