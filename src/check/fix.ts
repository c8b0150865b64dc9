import type { SourceOccurrence } from './check.js';
import { readDocument, type DocumentFormat } from './documents/read.js';
import type { Visible } from './documents/visible.js';
import { replacementFor, spansOf } from './replace.js';
import type { Terms } from '../resolve/term-rules.js';

/** These mean the same in every format. */
const PLAIN = /^[\p{L}\p{N}][\p{L}\p{M}\p{N} ’-]*$/u;
/** The match is a part of a compound, a path, an address or a name in code. */
const [JOINED_BEFORE, JOINED_AFTER] = [/[\p{L}\p{N}][-‐‑'’.]$|[_/\\@#=$]$/u, /^[-‐‑'’.][\p{L}\p{N}]|^[_/\\@=(]/u];

const ESCAPES: Record<DocumentFormat, (text: string) => string> = {
  text: (text) => text,
  json: (text) => JSON.stringify(text).slice(1, -1),
  html: (text) => text.replace(/[&<>"]/g, (char) => `&${{ '&': 'amp', '<': 'lt', '>': 'gt' }[char] ?? 'quot'};`),
  po: (text) => JSON.stringify(text).slice(1, -1),
  yaml: (text) => text,
  // Android needs the backslash. In XLIFF it would show, so there the replacement is left to the writer.
  xml: (text) => ESCAPES.html(text.replace(/['"]/g, '\\$&')),
  docx: (text) => text,
  markdown: (text) => text.replace(/[\\`*_[\]<>|~]|&(?=\S)/g, '\\$&'),
};

const startsWithVowel = (text: string) => /^[aeiou]/i.test(text);

interface Document {
  readonly source: string;
  readonly format: DocumentFormat;
  readonly visible: Visible | undefined;
  /** Whether the file's encoding has these characters. */
  readonly canHold: (text: string) => boolean;
}

/** The text to write in place of a match, where that cannot harm the sentence or the markup. */
function safeReplacement(
  match: SourceOccurrence,
  { source, format, visible, canHold }: Document,
  terms: Terms,
): string | undefined {
  const { start, end, isCopy } = match;
  const [before, found, after] = [
    source.slice(Math.max(0, start - 8), start),
    source.slice(start, end),
    source.slice(end, end + 2),
  ];
  if (!isCopy || /[\r\n*_~`]/.test(found) || visible?.names.some(([from, to]) => start >= from && start < to))
    return undefined;
  const line = source.slice(Math.max(0, start - 500), start).replace(/^[^]*\n/, '');
  if (format !== 'json' && /\{[^}]*$/.test(line)) return undefined;
  // A link to a heading is made of its words.
  const slug = found.toLowerCase().replace(/\s+/g, '-');
  if (/^#+\s/.test(line) && source.match(/\(#[^\s)]+/g)?.some((anchor) => anchor.includes(slug))) return undefined;
  // An underscore on both sides is emphasis.
  const isEmphasis = /(?:^|\s)_+$/.test(before) && /^_(?![\p{L}\p{N}])/u.test(after);
  if (!isEmphasis && (JOINED_BEFORE.test(before) || JOINED_AFTER.test(after))) return undefined;
  const use = replacementFor(match, found, terms);
  if (use === undefined || !canHold(use)) return undefined;
  if (/\ban?[\s*_]+$/i.test(before) && startsWithVowel(use) !== startsWithVowel(found)) return undefined;
  if (!visible || PLAIN.test(use)) return use;

  const escaped = ESCAPES[format](use);
  const seenWith = (text: string) =>
    readDocument(source.slice(0, start) + text + source.slice(end), format, visible)?.text();
  const marker = 'x\ue000x';
  return seenWith(escaped) === seenWith(marker)?.split(marker).join(use) ? escaped : undefined;
}

/** The document with each match replaced that safely can be. */
export function fixed(
  found: readonly SourceOccurrence[],
  document: Document,
  terms: Terms,
): { text: string; count: number } {
  const { source } = document;
  let [text, at, count] = ['', 0, 0];
  for (const { start, end, whole } of spansOf(found)) {
    const replacement = whole && safeReplacement(whole, document, terms);
    if (replacement === undefined) continue;
    text += source.slice(at, start) + replacement;
    [at, count] = [end, count + 1];
  }
  return { text: text + source.slice(at), count };
}
