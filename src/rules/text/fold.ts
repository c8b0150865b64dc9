import { LRUCache } from 'lru-cache';
import { lazy, memoize } from '../../common/collections.js';

// Text as the check compares it: a row of characters without case, form or decoration, each of which knows what
// stood between it and the one before.

/** Nothing stood between. */
export const JOINED = 0;
/** Something that a reader does not see, such as emphasis or a zero-width space. It may or may not stand for a space. */
export const HIDDEN = 1;
/** A Markdown mark with no partner, which is shown as it is. It counts as `EITHER`, unless a partner is still to come. */
export const UNPAIRED = 2;
/** An underscore, or a hyphen that ends a line: it parts two words or lies inside one. */
export const EITHER = 3;
export const SPACE = 4;

/** Not part of a word; part of a word; of a script that puts no spaces between words; a mark on the one before. */
export const SYMBOL = 0;
export const LETTER = 1;
export const UNSPACED = 2;
export const MARK = 3;

export interface Folded {
  readonly original: string;
  readonly length: number;
  readonly codes: Int32Array;
  readonly kinds: Int32Array;
  /** At `length` is the gap after the last character. */
  readonly gaps: Int32Array;
  /** Where each character's original starts and ends. */
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

const UNSPACED_SCRIPT = /[\p{scx=Han}\p{scx=Hira}\p{scx=Kana}\p{sc=Hang}\p{sc=Thai}\p{sc=Laoo}\p{sc=Khmr}\p{sc=Mymr}]/u;
const MARKS = /[\p{M}\u1160-\u11ff]/u;
/** With the tatweel, which only stretches an Arabic word. */
const INVISIBLE = /[\p{Default_Ignorable_Code_Point}\u0640]/u;
/** Hebrew and Arabic vowel and chant marks, which writers add or leave out at will. */
const VOWEL_MARKS =
  /[\u0591-\u05bd\u05bf\u05c1\u05c2\u05c4\u05c5\u05c7]|[\u0610-\u061a\u064b-\u0652\u0656-\u065f\u0670]/g;
/** Greek capitals have none. `spelling.ts` compares those that are there. */
const GREEK_ACCENTS = /(?<=^\p{sc=Greek})[\u0300-\u0344]+/u;
const DASH = /[\p{Pd}\u2212]/u;
/** One character with its marks, which must be normalised together. */
const CLUSTER = /[^](?:(?!\p{Default_Ignorable_Code_Point})[\p{M}\uff9e\uff9f])*/uy;

/** A gap, or the characters that a cluster folds to. */
type Piece = number | { readonly codes: readonly number[]; readonly kinds: readonly number[] };

function pieceOf(cluster: string, literally: boolean): Piece {
  if (/^[\s\x85]$/u.test(cluster) && cluster !== '\ufeff') return SPACE;
  if ([...cluster].every((char) => INVISIBLE.test(char))) return HIDDEN;
  if (!literally && cluster.length === 1) {
    if (DASH.test(cluster)) return SPACE;
    if ('*~`'.includes(cluster)) return HIDDEN;
    if (cluster === '_') return EITHER;
  }
  const straight = cluster
    .replace(/[‘’‚‛ʼ´′]/, "'")
    .replace(/[“”„‟«»″]/, '"')
    .replace(DASH, '-');
  // Lower, upper, lower: that also makes ß, ẞ and ss alike, and both forms of sigma.
  const folded = straight
    .normalize('NFKD')
    .toLowerCase()
    .toUpperCase()
    .toLowerCase()
    .normalize('NFKD')
    .replace('i\u0307', 'i')
    .replaceAll('ς', 'σ')
    .replace(GREEK_ACCENTS, '')
    .replace(VOWEL_MARKS, '')
    .replaceAll(' ', '');
  // ™ folds to letters, yet it does not continue the word before it.
  const isLetter = /^[\p{L}\p{Nd}]/u.test(straight);
  const kindOf = (char: string) =>
    MARKS.test(char) ? MARK : !isLetter ? SYMBOL : UNSPACED_SCRIPT.test(char) ? UNSPACED : LETTER;
  return folded
    ? { codes: [...folded].map((char) => char.codePointAt(0) as number), kinds: [...folded].map(kindOf) }
    : HIDDEN;
}

/** A check of English takes 1.5 times as long without the plain tables, and one of Cyrillic 7 times without `others`. */
function tableFor(literally: boolean) {
  const ascii = Array.from({ length: 128 }, (_, code) => pieceOf(String.fromCharCode(code), literally));
  /** For the ASCII characters that need no look around them: the folded code and the kind. */
  const plain = (part: 'codes' | 'kinds') =>
    Int8Array.from(ascii, (piece, code) => (typeof piece === 'number' || code === 62 ? -1 : (piece[part][0] ?? -1)));
  return {
    ascii,
    plainCodes: plain('codes'),
    plainKinds: plain('kinds'),
    others: new LRUCache<string, Piece>({
      max: 20_000,
      maxEntrySize: 32,
      maxSize: 2 ** 20,
      sizeCalculation: (_, key) => key.length,
      memoMethod: (cluster) => pieceOf(cluster, literally),
    }),
  };
}

const tables = memoize(tableFor);

/** How far apart the two marks of an emphasis may be. */
export const EMPHASIS_REACH = 200;

/** A Markdown mark with no partner is shown as it is, as in `free*Terms apply`. */
function isUnpaired(text: string, at: number): boolean {
  const mark = text.charCodeAt(at);
  for (let distance = 1; distance <= EMPHASIS_REACH; distance += 1)
    if (text.charCodeAt(at - distance) === mark || text.charCodeAt(at + distance) === mark) return false;
  return true;
}

type Columns = Omit<Folded, 'length' | 'original'>;

/** The five columns in one allocation, starting with what `before` holds. */
function withRoom(room: number, before?: Columns): Columns {
  const all = new Int32Array(room * 5);
  const column = (name: keyof Columns, index: number) => {
    const part = all.subarray(index * room, (index + 1) * room);
    if (before) part.set(before[name]);
    return part;
  };
  return {
    codes: column('codes', 0),
    kinds: column('kinds', 1),
    gaps: column('gaps', 2),
    starts: column('starts', 3),
    ends: column('ends', 4),
  };
}

const SHARED_ROOM = 2 ** 15;
const sharedColumns = lazy(() => withRoom(SHARED_ROOM));

/**
 * The result holds until the next call, which uses its memory again. `literally` keeps dashes and Markdown's marks as
 * characters, for terms such as `5*` that consist of them.
 */
export function fold(text: string, literally: boolean): Folded {
  const { ascii, plainCodes, plainKinds, others } = tables(literally);
  const size = text.length;
  let { codes, kinds, gaps, starts, ends } = size < SHARED_ROOM ? sharedColumns() : withRoom(size + 1);
  let length = 0;
  let gap = JOINED;
  let gapStart = 0;
  for (let start = 0, end: number; start < size; start = end) {
    const code = text.charCodeAt(start);
    end = start + 1;
    if (code === 32) {
      gap = SPACE;
      continue;
    }
    if (gap === SPACE && start - gapStart > 1 && isWrap(text, gapStart)) gap = EITHER;
    const isAlone = code < 128 && (end === size || text.charCodeAt(end) < 0x300);
    if (isAlone && (plainCodes[code] as number) >= 0) {
      codes[length] = plainCodes[code] as number;
      kinds[length] = plainKinds[code] as number;
      gaps[length] = gap;
      starts[length] = start;
      ends[length] = gapStart = end;
      length += 1;
      gap = JOINED;
      continue;
    }
    let piece = code < 128 ? (ascii[code] as Piece) : undefined;
    if (!piece) {
      const char = String.fromCodePoint(text.codePointAt(start) as number);
      [piece, end] = [others.memo(char), start + char.length];
    }
    // Marks belong to the character before them, but not to a gap.
    if (typeof piece !== 'number' && text.charCodeAt(end) >= 0x300) {
      CLUSTER.lastIndex = start;
      const cluster = CLUSTER.exec(text)?.[0] as string;
      if (start + cluster.length > end) [piece, end] = [others.memo(cluster), start + cluster.length];
    }
    // A wrapped line of a Markdown quotation starts with `>`.
    if (
      code === 62 &&
      !literally &&
      gap >= EITHER &&
      /\n[\s>]*$/.test(text.slice(Math.max(gapStart, start - 40), start))
    )
      piece = SPACE;
    if (piece === HIDDEN && code < 128 && isUnpaired(text, start)) piece = UNPAIRED;
    if (typeof piece === 'number') {
      gap = Math.max(gap, piece);
      continue;
    }
    const needed = length + piece.codes.length + size - end + 1;
    if (needed > codes.length)
      ({ codes, kinds, gaps, starts, ends } = withRoom(2 * needed, { codes, kinds, gaps, starts, ends }));
    for (let index = 0; index < piece.codes.length; index += 1, length += 1) {
      codes[length] = piece.codes[index] as number;
      kinds[length] = piece.kinds[index] as number;
      gaps[length] = index === 0 ? gap : JOINED;
      starts[length] = start;
      ends[length] = end;
    }
    gap = JOINED;
    gapStart = end;
  }
  gaps[length] =
    gap === SPACE && /^[-\u00ad\u2010](?:\r?\n|\r?$)/.test(text.slice(gapStart, gapStart + 3)) ? EITHER : gap;
  starts[length] = size;
  return { original: text, length, codes, kinds, gaps, starts, ends };
}

/** Names a term whatever its capitals, hyphens and apostrophes. It groups statements, and does not say what they catch. */
export function termKey(term: string): string {
  const { length, codes, gaps } = fold(term, true);
  let key = '';
  for (let at = 0; at < length; at += 1)
    key += (gaps[at] === JOINED ? '' : gaps[at] === SPACE ? ' ' : '\u200b') + String.fromCodePoint(codes[at] as number);
  return length === 0 ? term : key.replace(/[- ]+/g, ' ');
}

function isWrap(text: string, at: number): boolean {
  return /^[-\u00ad\u2010]\r?\n/.test(text.slice(at, at + 3));
}

/** Whether a word can start or end just before this character. */
export function isBoundary({ length, kinds, gaps, starts }: Folded, at: number): boolean {
  if (at === 0 || at === length || (gaps[at] as number) >= UNPAIRED) return true;
  const kind = kinds[at];
  if (kind === MARK || (kind === LETTER && kinds[at - 1] === LETTER) || starts[at] === starts[at - 1]) return false;
  let before = at - 1;
  while (before > 0 && kinds[before] === MARK && before > at - 32) before -= 1;
  return kind !== LETTER || kinds[before] !== LETTER;
}

/** Whether the boundary before this character stays one, whatever text follows. */
export function isFirm({ original, length, gaps, starts }: Folded, at: number): boolean {
  const gap = gaps[at] as number;
  if (at === length) return gap >= EITHER;
  return at === 0 || gap !== UNPAIRED || original.length - (starts[at] as number) > EMPHASIS_REACH;
}

/** Whether a term with the gap `wanted` before one of its characters is found at this one. */
export function gapAgrees(wanted: number, { gaps, kinds }: Folded, at: number): boolean {
  const found = gaps[at];
  if (!((wanted === SPACE && found === JOINED) || (wanted === JOINED && found === SPACE))) return true;
  return kinds[at] === UNSPACED && kinds[at - 1] !== SYMBOL && kinds[at - 1] !== LETTER;
}
