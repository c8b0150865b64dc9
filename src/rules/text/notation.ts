const WILDCARD = /(?<=[\p{L}\p{M}]{3})\*(?=$|[\s-])/u;

/** The parts between the `*` that stand for any ending. In `5*` or `f**k` it is a character. */
export function splitAtWildcards(term: string): string[] {
  const parts = term.includes('*') ? term.split(WILDCARD) : [term];
  return parts.some((part) => part.includes('*')) ? [term] : parts;
}

/** A text that a phrase with wildcards stands for. */
export const sampleOf = (phrase: string) => splitAtWildcards(phrase).join('x');

export const withoutWildcards = (term: string) => splitAtWildcards(term).join('');

/** A last word that owns its full stop: it has another inside, has no vowel, is an initial, or is a common short form. */
const ABBREVIATION =
  /(?:\.\p{L}{1,3}|(?:^|\s)(?:[b-df-hj-np-tv-xz]+|\p{L}|etc|inc|corp|co|approx|incl|excl|misc|dept|prof|et al|usw|ca)|^(?:\p{L}{2}|nos|fig|vol|art|max|min|est|ref|tel))\.$/iu;

/** A term without the mark that ended its sentence or its line in a list. */
export function withoutClosingMark(term: string): string {
  const bare = term.replace(/(?<=[\p{L}\p{M}\p{N}%*)"”'’™®])\s?[.,;。]$/u, '');
  return bare === term || ABBREVIATION.test(term) ? term : bare;
}

export const BEFORE_EXAMPLES = /(?:\b(?:such as|like|for example|for instance|including)\b|\be\.g\.?)[\s:,]*/i;
export const QUOTED = /["“„«]([^"“”«»]+)["”“»]|(?<!\p{L})['‘](.+?)['’](?!\p{L})/gu;
const BETWEEN_EXAMPLES = /^[\s,;/]*(?:(?:and|or)\s+)?$/i;

/** The quoted examples in a term that describes a kind of wording, as in `boasts such as "the best"`. */
export function examplesIn(term: string): string[] {
  const cue = BEFORE_EXAMPLES.exec(term);
  if (!cue) return [];
  const rest = term.slice(cue.index + cue[0].length);
  const examples: string[] = [];
  let end = 0;
  for (const found of rest.matchAll(QUOTED)) {
    // What follows other words may be the wording to use instead.
    if (!BETWEEN_EXAMPLES.test(rest.slice(end, found.index))) break;
    examples.push((found[1] ?? found[2] ?? '').replace(/[,.]$/, '').trim());
    end = found.index + found[0].length;
  }
  return examples.filter(Boolean);
}
