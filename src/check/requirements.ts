import type { Occurrence, Terms } from '../resolve/term-rules.js';
import type { DocumentFormat } from './documents/read.js';
import type { Visible } from './documents/visible.js';

// The rules that judge a text as a whole: `require` and `maxLength`.

const byPlace = (a: Occurrence, b: Occurrence) => a.start - b.start || b.end - a.end;

/** Each place that shows a requirement to be unmet, in the order of the source. `visible` is that of a document. */
export function unmetIn(
  required: Terms,
  source: string,
  format: DocumentFormat = 'text',
  visible?: Visible,
): Occurrence[] {
  if (required.isEmpty) return [];
  if (!visible) return required.occurrences(required.matcher.find(source));
  return required
    .occurrences(required.matcher.find(visible.text(), visible.shown(format !== 'json')))
    .map((one) => {
      const { start, end } = one.end === 0 ? one : visible.locate(one.start, one.end);
      return { ...one, start, end };
    })
    .sort(byPlace);
}

/** A statement is missing once, however many triggers a text has. */
export function firstOfEach(unmet: readonly Occurrence[]): Occurrence[] {
  const seen = new Set<Occurrence['entry']>();
  return unmet.filter(({ entry }) => !seen.has(entry) && seen.add(entry));
}

/** All that a check reports, in the order of the text. */
export function withUnmet(found: readonly Occurrence[], unmet: readonly Occurrence[]): readonly Occurrence[] {
  return unmet.length === 0 ? found : [...found, ...firstOfEach(unmet)].sort(byPlace);
}
