import { groupBy, unique } from '../common/collections.js';
import type { Terms } from '../resolve/term-rules.js';
import type { SourceOccurrence } from './check.js';
import { readDocument, type DocumentFormat } from './documents/read.js';
import { gapsIn } from './documents/templates.js';
import { withoutTags, type Range, type Visible } from './documents/visible.js';
import { isLinked } from './headings.js';
import { replacementFor, spansOf } from './replace.js';
import { spellingsOf, type PlaceSyntax } from './spellings.js';

interface Document {
  readonly source: string;
  readonly format: DocumentFormat;
  readonly visible: Visible | undefined;
  /** Whether the file's encoding has these characters. */
  readonly canHold: (text: string) => boolean;
  /** The anchors that the pages of the run link to. */
  readonly anchors: ReadonlySet<string>;
}

/** A match with what a reader is to see in its place, and the way the source is to spell that. */
interface Rewording extends Pick<SourceOccurrence, 'start' | 'end' | 'seenAt'> {
  readonly use: string;
  readonly written: string;
}

/** The match is a part of a compound, a path, an address, a placeholder or a name in code. */
const JOINED_BEFORE = /[\p{L}\p{N}][-‐‑'’.]$|(?:[_/\\@#=$%&]|(?<![\p{L}\p{N}*_]):|(?:^|\s)(?:\.|--))$/u;
const JOINED_AFTER = /^[-‐‑'’.?][\p{L}\p{N}]|^[_/\\=(]|^[\w.+%-]*@|^:\//u;
/** The rest of a URL, a path or an address, from the first character that shows it to be one. */
const ADDRESS = /(?:[/@]|=(?!')|\?(?=\w)|\b(?:mailto|tel|urn):)[^\s<>"，。、]*/g;
const WIKI_LINK = /\[\[[^[\]\n]*/g;
/** In i18next, one message takes in another by its key. */
const MESSAGE_KEY = /\$t\([^()\n]*/g;
/** The name after `:::` is a kind of block or, for mkdocstrings, a module with its options below it. */
const BLOCK_NAME = /^[ \t]*:{3,}[ \t]*[\w.-]+(?:[ \t]*\r?\n[ \t]+\S.*)*/gm;
/** Outside Markdown, where these are a link and emphasis, a program may put a value in their place. */
const PLACEHOLDER = /\[\w+\]|\b__\w+__\b/g;
/** Plain text has no parser to tell a tag from prose. */
const TAG = /<[^\s<>][^<>]*>|\[[^\s[\]]+\]/g;
/** Where one of these is a whole value, YAML takes it for something other than a text. */
const YAML_CONSTANT = /^(?:true|false|yes|no|on|off|y|n|null|[-+.]?\d[\da-fox.:_+-]*)$/i;

/** How often a document is read again for one kind of edit. This keeps the time linear where many edits do not fit. */
const MAX_READINGS = 40;

const startsWithVowel = (text: string) => /^[aeiou]/i.test(text);

const rangesOf = (pattern: RegExp, text: string) =>
  [...text.matchAll(pattern)].map(({ 0: found, index }): Range => [index, index + found.length]);

/** For each offset of a text, the number of the last range that covers it, counted from 1, or else 0. */
function coverOf(text: string, ranges: readonly Range[]): Uint32Array {
  const cover = new Uint32Array(text.length);
  ranges.forEach(([from, to], index) => cover.fill(index + 1, from, to));
  return cover;
}

/** The parts of the source that are searched, and are not known to be prose. */
function doubtfulRanges({ source, format, visible }: Document): Range[] {
  const isMarkdown = format === 'markdown' || format === 'mdx';
  const patterns = [ADDRESS, WIKI_LINK, MESSAGE_KEY, BLOCK_NAME, ...(isMarkdown ? [] : [PLACEHOLDER])];
  const matched = patterns.flatMap((pattern) => rangesOf(pattern, source));
  if (visible) return [...matched, ...visible.names];
  const templates = [...gapsIn(source)].map(({ from, to, literalEnd = to }): Range => [from, literalEnd]);
  return [...matched, ...templates, ...rangesOf(TAG, source)];
}

/** The braces that a reader has left in the text may be of a template language that we do not know. */
function bracedRanges(seen: string): Range[] {
  const ranges = rangesOf(/\{[^}\n\0]*/g, seen);
  const open: number[] = [];
  for (const { 0: brace, index } of seen.matchAll(/[{}]/g)) {
    if (brace === '{') open.push(index);
    else if (open.length > 0) ranges.push([open.pop() as number, index]);
  }
  return ranges;
}

/** The edits that cannot harm the sentence, a name or an address. */
function proposedEdits(
  found: readonly SourceOccurrence[],
  document: Document,
  seen: string,
  terms: Terms,
): Rewording[] {
  const { source, visible, canHold } = document;
  const [doubtful, braced] = [coverOf(source, doubtfulRanges(document)), coverOf(seen, bracedRanges(seen))];
  return spansOf(found).flatMap(({ start, end, whole }) => {
    const text = source.slice(start, end);
    if (!whole?.isCopy || /[\r\n*_~`]/.test(text)) return [];
    // A template tag within the match keeps its offsets, and only what is seen there differs.
    if (!seen.startsWith(text, whole.seenAt)) return [];
    if (braced[whole.seenAt] || doubtful.subarray(start, end).some(Boolean)) return [];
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
function edited(source: string, edits: readonly Rewording[], [from, to]: Range = [0, source.length]): string {
  let [text, at] = ['', from];
  for (const { start, end, written } of edits) {
    text += source.slice(at, start) + written;
    at = end;
  }
  return text + source.slice(at, to);
}

/** A heading must neither lose its links nor take those of another. */
function outsideLinkedHeadings(edits: readonly Rewording[], { source, visible, anchors }: Document): Rewording[] {
  const headings = visible?.headings ?? [];
  const headingAt = coverOf(source, headings);
  return [...groupBy(edits, ({ start }) => headingAt[start] as number)].flatMap(([number, own]) => {
    const range = headings[number - 1];
    const wordings = range ? [source.slice(...range), edited(source, own, range)] : [];
    return wordings.some((wording) => isLinked(wording, anchors)) ? [] : own;
  });
}

const seenOf = (source: string, visible: Visible | undefined) => visible?.text() ?? withoutTags(source);

const inOrder = (edits: readonly Rewording[]) => edits.toSorted((a, b) => a.start - b.start);

/** Whether the reader of the format sees just the new words, and all else as before. */
function readsAsMeant(edits: readonly Rewording[], { source, format }: Document, seen: string): boolean {
  const inSeen = edits.map((edit) => ({
    ...edit,
    start: edit.seenAt,
    end: edit.seenAt + edit.end - edit.start,
    written: edit.use,
  }));
  const text = edited(source, edits);
  return seenOf(text, readDocument(text, format, { isFile: true })) === edited(seen, inOrder(inSeen));
}

/** Tells for an offset which syntax holds there, and the character before its value, which may be a quote. */
function placesIn({ source, format, visible }: Document): (offset: number) => { syntax: PlaceSyntax; opening: string } {
  const { messages = [], attributes = [] } = visible ?? {};
  const values = [...messages, ...attributes];
  const valueAt = coverOf(source, values);
  // The only messages of a page are in its front matter. TOML escapes its strings as JSON does.
  const frontMatter = source.startsWith('+++') ? 'json' : 'yaml';
  const ofMessages = ['markdown', 'mdx', 'html'].includes(format) ? frontMatter : format;
  return (offset) => {
    const index = (valueAt[offset] as number) - 1;
    const value = values[index];
    if (!value) return { syntax: format, opening: '' };
    return { syntax: index < messages.length ? ofMessages : 'attribute', opening: source.charAt(value[0] - 1) };
  };
}

/**
 * Gives each edit a spelling that fits its place, and drops those that have none. Edits with the same marks within the same
 * quotes nearly always fare alike, so they are tried together, and halved only where that fails.
 */
function spelled(edits: readonly Rewording[], document: Document, seen: string): Rewording[] {
  const placeAt = placesIn(document);
  const choices = edits.flatMap((edit) => {
    const { syntax, opening } = placeAt(edit.start);
    const marks = unique(edit.use.match(/[^\p{L}\p{M}\p{N} ]/gu) ?? []).sort();
    const spellings = unique(spellingsOf(edit.use, syntax)).map((written): Rewording => ({ ...edit, written }));
    const kind = marks.length === 0 ? '' : [syntax, opening, ...marks].join(' ');
    return spellings.length === 0 ? [] : [{ spellings, kind }];
  });
  function fitting(some: typeof choices, budget: { readings: number }): Rewording[] {
    for (let choice = 0; some.every(({ spellings }) => choice < spellings.length); choice += 1) {
      if (budget.readings === 0) return [];
      budget.readings -= 1;
      const attempt = some.map(({ spellings }) => spellings[choice] as Rewording);
      if (readsAsMeant(attempt, document, seen)) return attempt;
    }
    if (some.length === 1) return [];
    const half = some.length >> 1;
    return [...fitting(some.slice(0, half), budget), ...fitting(some.slice(half), budget)];
  }
  const groups = [...groupBy(choices, ({ kind }) => kind).values()];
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
  const seen = seenOf(source, visible);
  const proposed = inOrder(outsideLinkedHeadings(proposedEdits(found, document, seen, terms), document));
  const edits = spelled(proposed, document, seen);
  return { text: edited(source, edits), count: edits.length };
}
