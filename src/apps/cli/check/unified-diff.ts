import type { StructuredPatchHunk } from 'diff';

const CONTEXT = 3;

/** One character for each byte, so that the diff applies to a file in any encoding. */
const linesOf = (bytes: Uint8Array) =>
  Buffer.from(bytes)
    .toString('latin1')
    .split(/(?<=\n)/);

const marked = (mark: string, line: string) =>
  line.endsWith('\n') ? [mark + line.slice(0, -1)] : [mark + line, '\\ No newline at end of file'];

/** A replacement stays within its line, so lines pair up by number. A general diff would take quadratic time to find that. */
function hunksOfPairs(before: readonly string[], after: readonly string[]): StructuredPatchHunk[] {
  const ranges: { from: number; to: number }[] = [];
  before.forEach((line, index) => {
    if (line === after[index]) return;
    const [from, to] = [Math.max(0, index - CONTEXT), Math.min(before.length, index + CONTEXT + 1)];
    const last = ranges.at(-1);
    if (last && from <= last.to) last.to = to;
    else ranges.push({ from, to });
  });
  return ranges.map(({ from, to }) => ({
    oldStart: from + 1,
    newStart: from + 1,
    oldLines: to - from,
    newLines: to - from,
    lines: before.slice(from, to).flatMap((line, index) => {
      const other = after[from + index] as string;
      return line === other ? marked(' ', line) : [...marked('-', line), ...marked('+', other)];
    }),
  }));
}

/** The change to a file, as `git apply` and `patch -p1` take it. */
export async function unifiedDiff(name: string, before: Uint8Array, after: Uint8Array): Promise<Uint8Array> {
  const { FILE_HEADERS_ONLY, formatPatch, structuredPatch } = await import('diff');
  const [old, changed] = [linesOf(before), linesOf(after)];
  // In UTF-16 a letter can have the byte of a line end, and then the lines do not pair up.
  const hunks =
    old.length === changed.length
      ? hunksOfPairs(old, changed)
      : structuredPatch('', '', old.join(''), changed.join('')).hunks;
  // `patch` ends a name at a space, unless a tab follows the name.
  const header = name.includes(' ') ? ' ' : undefined;
  const names = { oldFileName: `a/${name}`, newFileName: `b/${name}`, oldHeader: header, newHeader: header };
  return Buffer.from(formatPatch({ ...names, hunks }, FILE_HEADERS_ONLY), 'latin1');
}
