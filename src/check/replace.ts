import { termKey } from '../rules/text/fold.js';
import { isError } from '../rules/text/severity.js';
import type { Occurrence, Terms } from '../resolve/term-rules.js';

const upper = (text: string) => text.toUpperCase();
const isCapitalised = (word: string) => /^\P{L}*\p{Lu}/u.test(word);
const isCapitals = (text: string) => /\p{Lu}.*\p{Lu}/su.test(text) && !/\p{Ll}/u.test(text);
/** A word with capitals of its own, such as `iPhone`, keeps them. */
const capitalised = (word: string) => (/\p{Lu}/u.test(word) ? word : word.replace(/\p{L}/u, upper));

function withCapitalsOf(found: string, term: string, use: string): string {
  if (isCapitals(found)) return isCapitals(term) ? use : upper(use);
  if (!isCapitalised(found)) return use;
  const words = found.split(/\s+/);
  const isTitle = words.length > 1 && words.every(isCapitalised) && found !== term;
  return use.replace(isTitle ? /\S+/g : /\S+/, capitalised);
}

/** What can stand in place of a match with no further thought: its one `use`, where it has the term's own form. */
export function replacementFor(match: Occurrence, found: string, terms: Terms): string | undefined {
  const { entry, isExact } = match;
  const [use, other] = entry.use ?? [];
  if (use === undefined || other !== undefined || !isExact || entry.fix === false) return undefined;
  // Such a replacement corrects the spelling, so its own capitals count.
  const isRespelling = entry.kind
    ? entry.except?.includes(use) && /\p{Lu}/u.test(use)
    : termKey(use) === termKey(entry.term);
  const replacement = entry.matchCase || isRespelling ? use : withCapitalsOf(found, entry.term, use);
  // A warning is better than an error, and no better than another warning.
  const left = terms.occurrences(terms.matcher.find(replacement));
  return left.some((one) => isError(one) || !isError(match)) ? undefined : replacement;
}

/** Matches that overlap, as one span each. `whole` is the match that covers all of it, if one does. */
export function spansOf<T extends Occurrence>(occurrences: readonly T[]) {
  const spans: { start: number; end: number; whole: T | undefined }[] = [];
  for (const one of occurrences) {
    const last = spans.at(-1);
    if (!last || one.start >= last.end) spans.push({ start: one.start, end: one.end, whole: one });
    else if (one.end > last.end) [last.end, last.whole] = [one.end, undefined];
  }
  return spans;
}
