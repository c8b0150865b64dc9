import { CST } from 'yaml';

const PIECE = 2 ** 14;
const ESCAPE_LENGTHS: Readonly<Record<string, number>> = { x: 4, u: 6, U: 10 };

/**
 * The text of a double-quoted scalar. The library adds one character at a time to a string, which holds 32 bytes for
 * each until it is copied, so it gets the scalar in pieces. A piece starts neither in an escape nor in white space.
 */
export function doubleQuotedText(source: string, onError: (offset: number, message: string) => void): string {
  const pieces: string[] = [];
  for (let start = 1, end = 1; start < source.length; start = end) {
    while (end < source.length && (end - start < PIECE || ' \t\n'.includes(source.charAt(end))))
      end += source[end] === '\\' ? (ESCAPE_LENGTHS[source.charAt(end + 1)] ?? 2) : 1;
    const isLast = end >= source.length - 1;
    if (isLast) end = source.length;
    const piece = `"${source.slice(start, end)}${isLast ? '' : '"'}`;
    const { value } = CST.resolveAsScalar(
      { type: 'double-quoted-scalar', offset: start - 1, indent: 0, source: piece },
      true,
      (offset, _, message) => onError(offset, message),
    );
    pieces.push(structuredClone(value));
  }
  return pieces.join('');
}
