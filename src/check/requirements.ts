import type { Occurrence, Terms } from '../resolve/term-rules.js';
import { statementsOf } from '../rules/text/kinds/require.js';
import type { DocumentFormat } from './documents/read.js';
import { Visible, withoutTags, type DocumentOptions } from './documents/visible.js';

// The rules that judge a text as a whole: `require` and `maxLength`.

const byPlace = (a: Occurrence, b: Occurrence) => a.start - b.start || b.end - a.end;

/** A statement such as `{{ unsubscribe_url }}` asks for the tag itself. */
const asksForTag = ({ entry }: Pick<Occurrence, 'entry'>) =>
  statementsOf(entry).some((statement) => withoutTags(statement) !== statement);

/** Plain text has no markup, but in a file it may have template tags. */
function plainFile(source: string): Visible {
  const visible = new Visible(source, { isFile: true });
  visible.copy(0, source.length);
  return visible;
}

/** Each place that shows a requirement to be unmet, in the order of the source. `visible` is that of a document. */
export function unmetIn(
  required: Terms,
  source: string,
  format: DocumentFormat = 'text',
  visible?: Visible,
  { isFile }: DocumentOptions = {},
): Occurrence[] {
  if (required.isEmpty) return [];
  const document = visible ?? (isFile ? plainFile(source) : undefined);
  if (!document) return required.occurrences(required.matcher.find(source));
  const text = visible?.text() ?? withoutTags(source);
  const wraps = format !== 'json' && format !== 'text';
  const unmet = (keepsTags: boolean) =>
    required
      .occurrences(required.matcher.find(text, document.shown(wraps, { keepsTags })))
      .filter((one) => asksForTag(one) === keepsTags);
  return [...unmet(false), ...(required.entries.some((entry) => asksForTag({ entry })) ? unmet(true) : [])]
    .map((one) => {
      const { start, end } = one.end === 0 ? one : document.locate(one.start, one.end);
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
