import type { Position } from './source.js';

/** Plain letters stand apart from others, which a file may write as escapes. */
const WORD = /[a-z\d]+|[^\0-\x7f\s]+/gi;
/** How much indentation, punctuation and comment may stand between two words of one value. */
const MAX_GAP = 1000;

/**
 * Finds the parts of a value that runs over several lines of its file. Ask for them in their order. Quoting and
 * indentation differ by format, so only the words are followed. A part that cannot be found stands where the value does.
 */
export function partFinder(value: string, { file, offset }: Position): (part: string) => number {
  // A workbook's text has one line for each row.
  if (file.table?.sheet !== undefined) return () => offset;
  const words: { word: string; offset: number }[] = [];
  let [end, isBelow] = [offset, false];
  for (const word of value.match(WORD) ?? []) {
    const ahead = file.text.slice(end, end + MAX_GAP + word.length);
    const gap = ahead.indexOf(word);
    if (gap < 0) break;
    isBelow ||= ahead.lastIndexOf('\n', gap) >= 0;
    words.push({ word, offset: isBelow ? end + gap : offset });
    end += gap + word.length;
  }
  if (!isBelow) return () => offset;

  let next = 0;
  return (part) => {
    const wanted = part.match(WORD) ?? [];
    for (let at = next; wanted.length > 0 && at < words.length; at += 1) {
      if (!wanted.every((word, index) => words[at + index]?.word === word)) continue;
      next = at + wanted.length;
      return words[at]?.offset ?? offset;
    }
    return offset;
  };
}
