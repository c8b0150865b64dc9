const WILDCARD = /(?<=[\p{L}\p{M}]{3})\*(?=$|[\s-])/u;

/** The parts between the `*` that stand for any ending. In `5*` or `f**k` it is a character. */
export function splitAtWildcards(term: string): string[] {
  const parts = term.includes('*') ? term.split(WILDCARD) : [term];
  return parts.some((part) => part.includes('*')) ? [term] : parts;
}

export const BEFORE_EXAMPLES = /(?:\b(?:such as|like|for example|for instance|including)\b|\be\.g\.?)[\s:,]*/i;
const QUOTED = /["“„«]([^"“”«»]+)["”“»]|(?<!\p{L})['‘](.+?)['’](?!\p{L})/gu;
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
