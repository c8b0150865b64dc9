import { readMessage } from '../message.js';
import type { Range, Visible } from '../visible.js';
import { noteDirectives, readWhole } from './locale.js';

// Gettext's PO files. The libraries for them give no positions, and each line is a comment or has one string.

const LINE = /^(\s*(msgctxt|msgid|msgid_plural|msgstr(?:\[\d+\])?)?\s*)"(.*)"\s*$/s;
/** Escapes by number are bytes, and several may spell one character. */
const ESCAPE = /(?:\\[0-7]{1,3}|\\x[\da-fA-F]{1,2})+|\\./g;
const ESCAPED: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t', a: ' ', b: ' ', f: ' ', v: ' ' };

function unescape(written: string): string {
  if (!/^\\(?:[0-7]|x.)/.test(written)) return ESCAPED[written.charAt(1)] ?? written.slice(1);
  const codes = written.split('\\').slice(1);
  const bytes = codes.map((code) => (code.startsWith('x') ? parseInt(code.slice(1), 16) : parseInt(code, 8)));
  const text = new TextDecoder().decode(Uint8Array.from(bytes));
  return text.includes('\ufffd') ? String.fromCharCode(...bytes) : text;
}

interface PoField {
  readonly keyword: string;
  /** Its strings that are not empty, without their quotes. */
  readonly strings: Range[];
}

/** Obsolete entries are comments. Undefined for a file that does not parse. */
function fieldsOf(visible: Visible): PoField[] | undefined {
  const fields: PoField[] = [];
  for (const { 0: line, index } of visible.source.matchAll(/[^\r\n]+/g)) {
    if (/^\s*(?:#|$)/.test(line)) {
      noteDirectives(visible, line, index);
      continue;
    }
    const [, before, keyword, text = ''] = LINE.exec(line) ?? [];
    if (before === undefined || /["\\]/.test(text.replace(/\\./gs, ''))) return undefined;
    if (keyword) fields.push({ keyword, strings: [] });
    const [field, from] = [fields.at(-1), index + before.length + 1];
    if (!field) return undefined;
    if (text) field.strings.push([from, from + text.length]);
  }
  return fields;
}

export function readPo(visible: Visible): void {
  const fields = fieldsOf(visible);
  if (!fields) return readWhole(visible, ESCAPE, unescape);
  const [first] = fields;
  const hasHeader = first?.keyword === 'msgid' && first.strings.length === 0;
  const translations = fields
    .slice(hasHeader ? 2 : 0)
    .filter(({ keyword, strings }) => keyword.startsWith('msgstr') && strings.length > 0);
  for (const { strings } of translations)
    readMessage(visible, (message) => {
      for (const range of strings) message.decode(...range, ESCAPE, unescape);
    });
  if (translations.length === 0) visible.remark = 'empty';
}
