import { withoutClosingMark } from '../../rules/text/notation.js';
import type { ValueKind } from '../vocabulary/vocabulary.js';
import { parseJson } from './syntax/json.js';
import { isScalar, stringify } from './syntax/tree.js';

const QUOTE_PAIRS = ['""', "''", '“”', '‘’', '„“', '«»', '``'];
const COULD_BE_LIST = /[;,\n；、，]|^\s*["'“‘„«`[]|^\s|\s$|^$/;

export function isListKind(kind: ValueKind | undefined): boolean {
  return kind === 'terms' || kind === 'tags' || kind === 'gtins';
}

/**
 * The items that one string holds. `alone` says that it is its property's only value: among other values the author
 * has done the separating, so there `tl;dr` stays whole.
 */
export function splitList(written: string, kind: ValueKind, alone: boolean): string[] {
  if (!COULD_BE_LIST.test(written) || isJsonObject(written)) return [written];
  const text = written.trim();
  const array = jsonArray(text);
  if (array) return array.map((item) => item.trim()).filter(Boolean);

  const separator = separatorOf(text, kind, alone);
  const parts = separator ? splitOutsideQuotes(text, separator) : [text];
  if (parts.length === 1) return [alone ? unquote(text) : text].filter(Boolean);
  const items = parts.map((part, index) => unquote(bareItem(part, index === parts.length - 1))).filter(Boolean);
  // A term made of separators alone is still a term.
  return items.length > 0 ? items : [text];
}

function separatorOf(text: string, kind: ValueKind, alone: boolean): RegExp | undefined {
  if (kind !== 'terms') return /[;,\n；、，]/y;
  if (/[;；]/.test(text)) return alone ? /[;；]/y : /;(?=\s)|；/y;
  if (/^(["'“‘]).*["'”’],\s*\1/s.test(text)) return /(?<=["'”’]),/y;
  return text.includes('\n') ? /\n/y : undefined;
}

function splitOutsideQuotes(text: string, separator: RegExp): string[] {
  const parts: string[] = [];
  let start = 0;
  let atStart = true;
  for (let at = 0; at < text.length; at += 1) {
    const char = text.charAt(at);
    separator.lastIndex = at;
    if (separator.test(text)) {
      parts.push(text.slice(start, at));
      [start, atStart] = [at + 1, true];
    } else if (atStart && char.trim()) {
      atStart = false;
      const closing = QUOTE_PAIRS.find((pair) => pair[0] === char)?.[1];
      const end = closing ? text.slice(at + 1, at + 200).indexOf(closing) + at + 1 : at;
      // Only a quote that wraps the whole item protects it; the apostrophe of `'tis` does not.
      if (end > at && /^\.?\s*(?:[;,\n；]|$)/.test(text.slice(end + 1, end + 8))) at = end;
    }
  }
  return [...parts, text.slice(start)];
}

function bareItem(part: string, isLast: boolean): string {
  const item = part
    .trim()
    .replace(/\s+/g, (space) => (space.includes('\n') ? ' ' : space))
    .replace(/^[-*•]\s+/, '');
  return isLast ? withoutClosingMark(item) : item;
}

export function unquote(item: string): string {
  const inner = item.slice(1, -1).trim();
  const closing = item.charAt(item.length - 1);
  return inner && QUOTE_PAIRS.includes(item.charAt(0) + closing) && !inner.includes(closing) ? inner : item;
}

function jsonArray(text: string): string[] | undefined {
  if (!text.startsWith('[') || !text.endsWith(']')) return undefined;
  // Python writes its lists with single quotes.
  for (const candidate of [text, text.replace(/'(?<=[[,]\s*')|'(?=\s*[\],])/g, '"')]) {
    try {
      const tree = parseJson(candidate);
      if (tree.kind === 'list' && tree.items.every(({ kind }) => kind !== 'list'))
        return tree.items.map((item) => (isScalar(item) ? item.text : stringify(item)));
    } catch {
      // Brackets around something else are part of the term.
    }
  }
  return undefined;
}

/** How to write an item so that reading gives it back unsplit. */
export function protectItem(item: string, kind: ValueKind, alone: boolean): string {
  const [first, second] = splitList(item, kind, alone);
  return first === item && second === undefined ? item : JSON.stringify([item]);
}

export function isJsonObject(written: string): boolean {
  return /^\s*\{\s*"[^"]*"\s*:/.test(written);
}
