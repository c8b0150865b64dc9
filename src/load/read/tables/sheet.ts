import type { SourceFile } from '../source.js';

/** A cell that is not empty. Its text is trimmed. */
export interface Cell {
  readonly column: number;
  readonly text: string;
  readonly offset: number;
}

export type SheetRow = readonly [Cell, ...Cell[]];

/** The rows of a text file, or of one sheet of a workbook, less the empty ones. */
export interface Sheet {
  readonly file: SourceFile;
  readonly rows: readonly SheetRow[];
}

export const isRow = (cells: readonly Cell[]): cells is SheetRow => cells.length > 0;

/** What stands in a workbook's cell for a formula that was saved without its result. */
export const NO_RESULT = '#NO-RESULT!';

export function isErrorValue(text: string): boolean {
  return text === NO_RESULT || /^#(?:N\/A|NV|NAME\?|(?:REF|VALUE|DIV\/0|NUM|NULL|SPILL|CALC|WERT|BEZUG)!)$/.test(text);
}
