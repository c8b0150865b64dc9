// Quick passes over a text, so that a file past the depth limit is refused before anything is built for the rest of it.
import { MAX_DEPTH, tooDeep } from '../source.js';

const [NEWLINE, SPACE, QUOTE, HASH, APOSTROPHE, DASH, SLASH, LESS, BACKSLASH] = [10, 32, 34, 35, 39, 45, 47, 60, 92];
const [OPEN_ROUND, CLOSE_ROUND, OPEN_SQUARE, CLOSE_SQUARE, OPEN_CURLY, CLOSE_CURLY] = [40, 41, 91, 93, 123, 125];
const opens = (code: number) => code === OPEN_SQUARE || code === OPEN_CURLY;
const closes = (code: number) => code === CLOSE_SQUARE || code === CLOSE_CURLY;

/** The offset of the last character of the next `close`, or the end of the text. */
function endOf(text: string, close: string, from: number): number {
  const at = text.indexOf(close, from);
  return at < 0 ? text.length : at + close.length - 1;
}

function endOfString(text: string, close: string, from: number): number {
  for (let end = endOf(text, close, from); ; end = endOf(text, close, end - close.length + 2)) {
    let backslashes = 0;
    while (text.charCodeAt(end - close.length - backslashes) === BACKSLASH) backslashes += 1;
    if (end === text.length || backslashes % 2 === 0) return end;
  }
}

/** `base` is the offset of `text` in its file. */
export function checkJsonDepth(text: string, base = 0): void {
  let depth = 0;
  for (let at = 0; at < text.length; at += 1) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) at = endOfString(text, '"', at + 1);
    else if (closes(code)) depth -= 1;
    else if (opens(code) && (depth += 1) > MAX_DEPTH) throw tooDeep(base + at);
    else if (code === SLASH) at = endOf(text, text[at + 1] === '*' ? '*/' : '\n', at + 2);
  }
}

export function checkTurtleDepth(text: string): void {
  let depth = 0;
  for (let at = 0; at < text.length; at += 1) {
    const code = text.charCodeAt(at);
    if (code === QUOTE || code === APOSTROPHE) {
      const isLong = text.charCodeAt(at + 1) === code && text.charCodeAt(at + 2) === code;
      const close = text.slice(at, at + (isLong ? 3 : 1));
      at = endOfString(text, close, at + close.length);
    } else if (code === LESS) at = endOf(text, '>', at);
    else if (code === HASH) at = endOf(text, '\n', at);
    else if (code === BACKSLASH) at += 1;
    else if (code === CLOSE_ROUND || code === CLOSE_SQUARE) depth -= 1;
    else if ((code === OPEN_ROUND || code === OPEN_SQUARE) && (depth += 1) > MAX_DEPTH) throw tooDeep(at);
  }
}

interface Line {
  readonly start: number;
  readonly end: number;
  readonly indent: number;
  readonly levels: number;
  readonly bracketsBefore: number;
}

/**
 * The first line of a YAML text that looks too deep, and the lines that it stands inside. This goes by indentation and
 * brackets alone, which prose can imitate, so only a parser can confirm it.
 */
export function deepYamlLine(text: string): { start: number; outerLines: string } | undefined {
  const outer: Line[] = [];
  let brackets = 0;
  for (let start = 0, at = 0; start < text.length; start = at += 1) {
    while (text.charCodeAt(at) === SPACE) at += 1;
    if (text.charCodeAt(at) < SPACE || text.charCodeAt(at) === HASH) {
      at = endOf(text, '\n', at);
      continue;
    }
    const indent = at - start;
    const bracketsBefore = brackets;
    let parent = outer[outer.length - 1];
    while (parent && parent.indent >= indent && parent.bracketsBefore >= brackets) {
      outer.pop();
      parent = outer[outer.length - 1];
    }
    let levels = (parent?.levels ?? 0) + 1;
    for (; text.charCodeAt(at) === DASH && text.charCodeAt(at + 1) === SPACE; at += 2) levels += 1;
    for (; at < text.length && levels + brackets <= MAX_DEPTH; at += 1) {
      const code = text.charCodeAt(at);
      if (code === NEWLINE) break;
      if (opens(code)) brackets += 1;
      else if (closes(code) && brackets > 0) brackets -= 1;
    }
    if (levels + brackets > MAX_DEPTH)
      return { start, outerLines: outer.map((line) => text.slice(line.start, line.end + 1)).join('') };
    outer.push({ start, end: at, indent, levels, bracketsBefore });
  }
  return undefined;
}
