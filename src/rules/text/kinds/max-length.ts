import { lazy, unique } from '../../../common/collections.js';
import { count, quote } from '../../../common/text.js';
import { byPlace, type Finder, type Hit, type TextRuleKey, type TextRuleKind } from '../kind.js';
import { TERM, type TermRule } from './term.js';

const segmenter = lazy(() => new Intl.Segmenter('en', { granularity: 'grapheme' }));
const WINDOW = 256;
const LONGEST_PROBE = 100_000;
const UNSEEN = /^\p{DI}+$/u;
/** A document's text has `\0` between its blocks. */
const BLANK = /^[\s\0\p{DI}]+$/u;

/** Segments a window at a time, since each step of `Intl.Segmenter` costs as much as its whole text is long. */
function* graphemesOf(text: string): Generator<{ readonly segment: string; readonly start: number }> {
  for (let [at, size] = [0, WINDOW]; at < text.length;) {
    const all = [...segmenter().segment(text.slice(at, at + size))];
    // The window may end within a surrogate pair that belongs to the grapheme before it.
    const whole = at + size < text.length ? all.slice(0, -2) : all;
    size = whole.length > 0 ? WINDOW : size * 2;
    for (const { segment } of whole) {
      yield { segment, start: at };
      at += segment.length;
    }
  }
}

/**
 * Gives the offset of the first character beyond the limit that is no space, or else how many more there is room for.
 * Spaces count only between other characters.
 */
export function measure(text: string, limit: number): { readonly overflow?: number; readonly room: number } {
  let length = 0;
  for (const { segment, start } of graphemesOf(text)) {
    const isBlank = BLANK.test(segment);
    if (UNSEEN.test(segment) || (isBlank && length === 0)) continue;
    length += 1;
    if (length > limit && !isBlank) return { overflow: start, room: 0 };
  }
  return { room: limit - length };
}

function finder(rules: ReadonlyMap<number, TermRule>): Finder {
  const limits = [...rules].filter(([, { field }]) => !field);
  const warnings = unique([...rules.values()].flatMap(({ field }) => field || [])).map(
    (field) => `the limit on the length of ${quote(field)} is for that column of a feed, and was not put to this text`,
  );
  function find(text: string, shown = text): Hit[] {
    const hits = limits.flatMap(([rule, { term }]) => {
      const start = shown.length > Number(term) ? measure(shown, Number(term)).overflow : undefined;
      if (start === undefined) return [];
      let end = shown.length;
      while (end > start + 1 && /[\s\0\u200b]/.test(shown.charAt(end - 1))) end -= 1;
      return { rule, start, end, isExact: false };
    });
    return hits.sort(byPlace);
  }
  return { warnings, find, findSoFar: (text) => ({ hits: find(text), decided: Infinity, searchFrom: () => 0 }) };
}

/** The most characters that a text may have. The rule's `term` is that number. */
export const MAX_LENGTH: TextRuleKind<TermRule> = {
  name: 'maxLength',
  meaning: 'The most characters that a reader may see in a text.',
  keys: {
    field: {
      type: 'text',
      meaning: 'The column of a feed that it limits, such as `title`. It then limits no other text.',
      decides: true,
      loosens: true,
    },
    note: TERM.keys.note as TextRuleKey,
  },
  settle: (rule) => rule,
  finder,
  inPrompt: ({ term, field, note }) =>
    `Keep ${field ? `a product's "${field}"` : 'every text'} to at most ${count(Number(term), 'character')}, spaces included${note ? ` (${note})` : ''}`,
  comparedKeys: ['field', 'note'],
  covers: (rule, other) => (!rule.field || rule.field === other.field) && Number(rule.term) <= Number(other.term),
  probes: ({ term }) => (Number(term) < LONGEST_PROBE ? [{ text: 'x'.repeat(Number(term) + 1) }] : []),
};
