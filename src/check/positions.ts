/** Gives the line, the column and the count of code points at offsets that never fall. */
export function positionsIn(text: string): (offset: number) => { line: number; column: number; codePoints: number } {
  const marks = /\r\n?|\n|[\ud800-\udbff][\udc00-\udfff]/g;
  let [line, lineStart, pairs] = [1, 0, 0];
  let next: RegExpExecArray | null | undefined;
  return (offset) => {
    for (
      next = next === undefined ? marks.exec(text) : next;
      next && marks.lastIndex <= offset;
      next = marks.exec(text)
    ) {
      if (next[0] > '\r\n') pairs += 1;
      else [line, lineStart] = [line + 1, marks.lastIndex];
    }
    return { line, column: offset - lineStart + 1, codePoints: offset - pairs };
  };
}
