import { groupBy } from '../common/collections.js';
import type { Terms } from '../resolve/term-rules.js';
import type { SourceOccurrence } from './check.js';
import { readDocument, type TextFormat } from './documents/read.js';
import type { Range, Visible } from './documents/visible.js';
import { isLinked } from './headings.js';
import { replacementFor, spansOf } from './replace.js';
import { spellingsOf } from './spellings.js';

interface Document {
  readonly source: string;
  readonly format: TextFormat;
  readonly visible: Visible | undefined;
  /** Whether the file's encoding has these characters. */
  readonly canHold: (text: string) => boolean;
  /** The anchors that the pages of the run link to. */
  readonly anchors: ReadonlySet<string>;
}

/** A match with what a reader is to see in its place, and the way the source is to spell that. */
interface Edit extends Pick<SourceOccurrence, 'start' | 'end' | 'seenAt'> {
  readonly use: string;
  readonly written: string;
}

/** The match is a part of a compound, a path, an address, a placeholder or a name in code. */
const JOINED_BEFORE = /[\p{L}\p{N}][-‐‑'’.]$|(?:[_/\\@#=$%&]|(?<![\p{L}\p{N}*_]):|(?:^|\s)(?:\.|--))$/u;
const JOINED_AFTER = /^[-‐‑'’.?][\p{L}\p{N}]|^[_/\\=(]|^[\w.+%-]*@|^:\//u;
/** The rest of a URL, a path or an address, from the first character that shows it to be one. */
const ADDRESS = /(?:[/@]|=(?!')|\?(?=\w)|\b(?:mailto|tel|urn):)[^\s<>"，。、]*/g;
/** An expression of MDX or of a template, and the target of a wiki link. */
const BRACKETED = /\{[^{}\n]*|\[\[[^[\]\n]*/g;
/** Plain text has no parser to tell a tag from prose. */
const TAG = /<[^\s<>][^<>]*>|\[[^\s[\]]+\]/g;
/** Where one of these is a whole value, YAML takes it for something other than a text. */
const YAML_CONSTANT = /^(?:true|false|yes|no|on|off|y|n|null|[-+.]?\d[\da-fox.:_+-]*)$/i;

/** How often a document is read again for one kind of edit. This keeps the time linear where many edits do not fit. */
const MAX_READINGS = 40;

const startsWithVowel = (text: string) => /^[aeiou]/i.test(text);

/** Marks each offset of the source that is not known to be prose. */
function protectedOffsets({ source, format, visible }: Document): Uint8Array {
  const marks = new Uint8Array(source.length);
  const isPage = format === 'text' || format === 'markdown' || format === 'html';
  for (const [from, to] of visible?.names ?? []) marks.fill(1, from, to);
  for (const pattern of [ADDRESS, ...(isPage ? [BRACKETED] : []), ...(format === 'text' ? [TAG] : [])])
    for (const { 0: found, index } of source.matchAll(pattern)) marks.fill(1, index, index + found.length);
  return marks;
}

/** The edits that cannot harm the sentence, a name or an address. */
function proposedEdits(found: readonly SourceOccurrence[], document: Document, seen: string, terms: Terms): Edit[] {
  const { source, visible, canHold } = document;
  const marks = protectedOffsets(document);
  return spansOf(found).flatMap(({ start, end, whole }) => {
    const text = source.slice(start, end);
    if (!whole?.isCopy || /[\r\n*_~`]/.test(text) || marks.subarray(start, end).includes(1)) return [];
    const [before, after] = [source.slice(Math.max(0, start - 8), start), source.slice(end, end + 64)];
    // An underscore on both sides is emphasis.
    const isEmphasis = /(?:^|\s)_+$/.test(before) && /^_(?![\p{L}\p{N}])/u.test(after);
    // The backslash of an escape, such as `\n`, starts no path.
    const isBeforeEscape = visible !== undefined && after.startsWith('\\') && seen[whole.seenAt + text.length] !== '\\';
    if (!isEmphasis && (JOINED_BEFORE.test(before) || (JOINED_AFTER.test(after) && !isBeforeEscape))) return [];
    const use = replacementFor(whole, text, terms);
    if (use === undefined || use === text || !canHold(use)) return [];
    if (/\ban?[\s*_]+$/i.test(before) && startsWithVowel(use) !== startsWithVowel(text)) return [];
    if (YAML_CONSTANT.test(use) && /(?:[-:,[] |\[)\s*$/.test(before) && /^ *(?:[\r\n#,\]]|$)/.test(after)) return [];
    return [{ start, end, seenAt: whole.seenAt, use, written: use }];
  });
}

/** A range of the source with the edits made, which are in its order. */
function edited(source: string, edits: readonly Edit[], [from, to]: Range = [0, source.length]): string {
  let [text, at] = ['', from];
  for (const { start, end, written } of edits) {
    text += source.slice(at, start) + written;
    at = end;
  }
  return text + source.slice(at, to);
}

/** A heading must neither lose its links nor take those of another. */
function outsideLinkedHeadings(edits: readonly Edit[], { source, visible, anchors }: Document): Edit[] {
  const headingAt = new Uint32Array(source.length);
  const headings = visible?.headings ?? [];
  headings.forEach(([from, to], index) => headingAt.fill(index + 1, from, to));
  return [...groupBy(edits, ({ start }) => headingAt[start] as number)].flatMap(([number, own]) => {
    const range = headings[number - 1];
    const wordings = range ? [source.slice(...range), edited(source, own, range)] : [];
    return wordings.some((wording) => isLinked(wording, anchors)) ? [] : own;
  });
}

const inOrder = (edits: readonly Edit[]) => edits.toSorted((a, b) => a.start - b.start);

/** Whether the reader of the format sees just the new words, and all else as before. */
function readsAsMeant(edits: readonly Edit[], { source, format }: Document, seen: string): boolean {
  const inSeen = edits.map((edit) => ({
    ...edit,
    start: edit.seenAt,
    end: edit.seenAt + edit.end - edit.start,
    written: edit.use,
  }));
  const text = edited(source, edits);
  return (readDocument(text, format)?.text() ?? text) === edited(seen, inOrder(inSeen));
}

/**
 * Gives each edit a spelling that fits its place, and drops those that have none. Edits with the same marks within the same
 * quotes nearly always fare alike, so they are tried together, and halved only where that fails.
 */
function spelled(edits: readonly Edit[], document: Document, seen: string): Edit[] {
  const { source, format, visible } = document;
  const fitting = (some: readonly Edit[], budget: { readings: number }): Edit[] => {
    const spellings = some.map(({ use }) => spellingsOf(use, format));
    const tried = new Set<string>();
    for (let choice = 0; spellings.every((all) => choice < all.length); choice += 1) {
      const attempt = some.map((edit, index) => ({ ...edit, written: spellings[index]?.[choice] as string }));
      const key = attempt.map(({ written }) => written).join('\n');
      if (tried.has(key)) continue;
      tried.add(key);
      if ((budget.readings -= 1) < 0) return [];
      if (readsAsMeant(attempt, document, seen)) return attempt;
    }
    if (some.length === 1) return [];
    const half = some.length >> 1;
    return [...fitting(some.slice(0, half), budget), ...fitting(some.slice(half), budget)];
  };
  const blockStarts = visible?.blockStarts(edits.map(({ seenAt }) => seenAt));
  const kinds = new Map(
    edits.map((edit, index) => {
      const marks = [...new Set(edit.use.match(/[^\p{L}\p{M}\p{N} ]/gu))].sort().join('');
      const quote = /['"]/.exec(source.charAt((blockStarts?.[index] ?? 0) - 1));
      return [edit, marks && `${marks} ${quote?.[0]}`];
    }),
  );
  const writable = edits.filter(({ use }) => spellingsOf(use, format).length > 0);
  const groups = [...groupBy(writable, (edit) => kinds.get(edit)).values()];
  const all = inOrder(groups.flatMap((group) => fitting(group, { readings: MAX_READINGS })));
  // Two edits that are harmless apart could make markup together.
  return groups.length < 2 || readsAsMeant(all, document, seen) ? all : [];
}

/** The document with each match replaced that safely can be. */
export function fixed(
  found: readonly SourceOccurrence[],
  document: Document,
  terms: Terms,
): { text: string; count: number } {
  const { source, visible } = document;
  if (found.length === 0) return { text: source, count: 0 };
  const seen = visible?.text() ?? source;
  const proposed = inOrder(outsideLinkedHeadings(proposedEdits(found, document, seen, terms), document));
  const edits = spelled(proposed, document, seen);
  return { text: edited(source, edits), count: edits.length };
}
