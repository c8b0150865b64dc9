import { printParseErrorCode, visit } from 'jsonc-parser';
import { quote } from '../../../common/text.js';
import { checkJsonDepth } from './depth.js';
import { Unreadable } from '../source.js';
import type { List, Mapping, Tree } from './tree.js';

/** Parses JSON that may have comments and trailing commas. `base` is the offset of `text` in its file. */
export function parseJson(text: string, base = 0): Tree {
  checkJsonDepth(text, base);
  const root: List = { kind: 'list', offset: base, items: [] };
  const open: (List | Mapping)[] = [root];
  let key = '';
  let keyOffset = 0;
  const add = (value: Tree) => {
    const parent = open.at(-1) as List | Mapping;
    if (parent.kind === 'list') parent.items.push(value);
    else parent.entries.push({ key, offset: keyOffset, value });
  };
  const enter = (value: List | Mapping) => {
    add(value);
    open.push(value);
  };
  visit(
    text,
    {
      onObjectBegin: (offset) => enter({ kind: 'map', offset: base + offset, entries: [] }),
      onArrayBegin: (offset) => enter({ kind: 'list', offset: base + offset, items: [] }),
      onObjectEnd: () => void open.pop(),
      onArrayEnd: () => void open.pop(),
      onObjectProperty: (name, offset) => {
        key = name;
        keyOffset = base + offset;
      },
      onLiteralValue: (value: string | number | boolean | null, offset, length) => {
        const kind = value === null ? 'null' : (typeof value as 'string' | 'number' | 'boolean');
        add({
          kind,
          offset: base + offset,
          text: typeof value === 'string' ? value : text.slice(offset, offset + length),
        });
      },
      onError: (code, offset, length) => {
        throw new Unreadable('syntax', base + offset, ...explain(printParseErrorCode(code), text, offset, length));
      },
    },
    { allowTrailingComma: true },
  );
  return root.items[0] as Tree;
}

const CAUSES: Record<string, string> = {
  InvalidNumberFormat: 'a number is malformed',
  PropertyNameExpected: 'a key in double quotes is missing',
  ValueExpected: 'a value is missing',
  ColonExpected: 'a colon is missing after the key',
  CommaExpected: 'a comma is missing before this',
  CloseBraceExpected: 'a closing `}` is missing',
  CloseBracketExpected: 'a closing `]` is missing',
  EndOfFileExpected: 'there is more text after the end of the JSON',
  UnexpectedEndOfComment: 'a comment is never closed',
  UnexpectedEndOfString: 'a string is not closed on its line',
  UnexpectedEndOfNumber: 'a number is cut short',
  InvalidUnicode: 'a `\\u` escape needs four hex digits',
  InvalidEscapeCharacter: 'a backslash in a string must be written `\\\\`',
  InvalidCharacter: 'a tab or other control character in a string must be escaped',
};

function explain(code: string, text: string, offset: number, length: number): [message: string, help?: string] {
  const token = text.slice(offset, offset + length);
  const before = text.slice(Math.max(0, offset - 2), offset);
  if (offset === text.length)
    return text.trim()
      ? ['the JSON ends before all that it opens is closed', 'check that the file is complete']
      : ['the file is empty'];
  if (/^[“”„‘’']/.test(token)) return [`JSON needs straight double quotes, not ${quote(token.charAt(0))}`];
  if (/^\d/.test(token) && before.endsWith('0'))
    return ['a JSON number cannot start with 0', 'put the value in double quotes'];
  if (code !== 'InvalidSymbol') return [CAUSES[code] ?? 'this is not valid JSON'];
  if (/^[\p{Z}\p{C}]/u.test(token)) {
    const point = token.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
    return [`the invisible character U+${point} is not allowed here`, 'replace it with a plain space'];
  }
  if (before.includes('"') && /^[^:,]/.test(before.slice(-1)))
    return [`unexpected ${quote(token)} after a string`, 'write a double quote inside a string as `\\"`'];
  return [`unexpected ${quote(token)}`, 'keys and text need double quotes'];
}
