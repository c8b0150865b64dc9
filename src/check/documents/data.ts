import { parser as yaml } from '@lezer/yaml';
import { visit } from 'jsonc-parser';
import { readMessage } from './message.js';
import type { Range, Visible } from './visible.js';

// JSON and front matter, of which a reader sees the values.

export const ESCAPE = /\\(?:u[\da-f]{4}|x[\da-f]{2}|U[\da-f]{8}|[^])/gi;
const ESCAPED: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t', b: ' ', f: ' ', _: ' ', N: '\n' };
const PATH = /^\.{0,2}\/\S*$/;

export function unescape(written: string): string {
  const code = written.length > 2 ? parseInt(written.slice(2), 16) : Infinity;
  return code <= 0x10ffff ? String.fromCodePoint(code) : (ESCAPED[written.charAt(1)] ?? written.slice(1));
}

/** A value may be a path, which is not prose, or a setting, which a replacement would break. */
export function readValue(visible: Visible, range: Range, spell: (message: Visible) => void): void {
  const written = visible.source.slice(...range);
  if (PATH.test(written)) return;
  if (/^[a-z][a-z\d_-]*$/.test(written)) visible.names.push(range);
  readMessage(visible, spell);
}

function value(visible: Visible, from: number, to: number): void {
  const { source } = visible;
  const mark = source.charAt(from);
  const isQuoted = (mark === '"' || mark === "'") && to - from > 1 && source.charAt(to - 1) === mark;
  const range: Range = isQuoted ? [from + 1, to - 1] : [from, to];
  readValue(visible, range, (message) => {
    if (!isQuoted) message.copy(...range);
    else if (mark === '"') message.decode(...range, ESCAPE, unescape);
    else message.decode(...range, /''/g, () => "'");
  });
}

/** Where the text does not parse, nothing tells a key from a value, so all of it is read. */
function readValues(visible: Visible, values: readonly Range[] | undefined, whole: Range): void {
  if (values) for (const range of values) value(visible, ...range);
  else {
    visible.names.push(whole);
    readMessage(visible, (message) => message.decode(...whole, ESCAPE, unescape));
  }
}

function jsonValues(text: string, offset: number): Range[] | undefined {
  const values: Range[] = [];
  let isSound = true;
  try {
    visit(
      text,
      {
        onLiteralValue(literal, at, length) {
          if (typeof literal === 'string') values.push([offset + at, offset + at + length]);
        },
        onError: () => (isSound = false),
      },
      { allowTrailingComma: true, allowEmptyContent: true },
    );
  } catch (error) {
    // The parser calls itself for each level of nesting.
    if (!(error instanceof RangeError)) throw error;
    return undefined;
  }
  return isSound ? values : undefined;
}

/** One document, or one on each line. */
export function readJson(visible: Visible): void {
  const { source } = visible;
  const start = source.startsWith('\ufeff') ? 1 : 0;
  const lines = () => [...source.matchAll(/[^\n]+/g)].map(({ 0: line, index }) => jsonValues(line, index));
  const byLine = (all: (Range[] | undefined)[]) => (all.includes(undefined) ? undefined : (all as Range[][]).flat());
  readValues(visible, jsonValues(source.slice(start), start) ?? byLine(lines()), [start, source.length]);
}

const FRONT_MATTER = /^(\ufeff?(---|\+\+\+)[ \t]*\r?\n)(?![ \t]*\r?\n)([^]*?\n)(?:\2|\.\.\.)[ \t]*(?:\r?\n|$)/;

function yamlValues(text: string, offset: number): Range[] | undefined {
  const values: Range[] = [];
  let isSound = true;
  yaml.parse(text).iterate({
    enter({ name, type, from, to }) {
      if (type.isError) isSound = false;
      if (/^(?:Literal|QuotedLiteral|BlockLiteralContent)$/.test(name)) values.push([offset + from, offset + to]);
      return name !== 'Key';
    },
  });
  return isSound ? values : undefined;
}

function tomlValues(text: string, offset: number): Range[] {
  return [...text.matchAll(/"""[^]*?"""|'{3}[^]*?'{3}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'/g)].flatMap(
    ({ 0: found, index }) =>
      /^\s*=/.test(text.slice(index + found.length)) ? [] : [[offset + index, offset + index + found.length] as const],
  );
}

/** Gives the offset at which the rest of the document starts. */
export function readFrontMatter(visible: Visible): number {
  const [whole, opening = '', fence, body = ''] = FRONT_MATTER.exec(visible.source) ?? [];
  if (!whole) return 0;
  const values = (fence === '---' ? yamlValues : tomlValues)(body, opening.length);
  readValues(visible, values, [opening.length, opening.length + body.length]);
  visible.endFrontMatter();
  return whole.length;
}
