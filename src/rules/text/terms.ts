import { unique } from '../../common/collections.js';

/** What a source says about a prohibited term, beside the term itself. */
export interface TermDetails {
  /** What to say in its place. */
  readonly use?: readonly string[];
  /** Phrases within which it is allowed. */
  readonly except?: readonly string[];
  readonly matchCase?: boolean;
  /** Its inflections are prohibited too. */
  readonly forms?: boolean;
  readonly note?: string;
  readonly language?: string;
}

export interface TermRule extends TermDetails {
  readonly term: string;
}

/** The details that say something, in one order. Undefined where none does. */
export function detailsOf({ use, except, matchCase, forms, note, language }: TermDetails): TermDetails | undefined {
  if (!(use?.length || except?.length || matchCase || forms || note || language)) return undefined;
  return {
    ...(use?.length && { use }),
    ...(except?.length && { except }),
    ...(matchCase && { matchCase }),
    ...(forms && { forms }),
    ...(note && { note }),
    ...(language && { language }),
  };
}

/** What holds of several statements of one term. One source's exceptions add up, and never lift another's prohibition. */
export function joinDetails(all: readonly TermDetails[], ofOneSource: boolean): TermDetails | undefined {
  const except = unique(all.flatMap((one) => one.except ?? []));
  return detailsOf({
    use: unique(all.flatMap(({ use = [] }) => use)),
    except: ofOneSource ? except : except.filter((phrase) => all.every((one) => one.except?.includes(phrase))),
    matchCase: all.every(({ matchCase }) => matchCase),
    forms: all.some(({ forms }) => forms),
    note: unique(all.flatMap(({ note }) => note ?? [])).join('; '),
  });
}

/** All but a lone space, so that most terms need no new string. */
const SPACING = /[- \t\r\n\u00a0\u2010-\u2015\u2212]{2,}|[-\t\r\n\u00a0\u2010-\u2015\u2212]/g;
const spaced = (term: string) => term.replace(SPACING, ' ');

/** What makes an approved term the same as a prohibited one. */
export function termKey(term: string): string {
  return spaced(term.toLowerCase());
}

/** Whether a prohibited term withdraws an approved one that has the same key. */
export function withdraws({ term, matchCase, except }: TermRule, approved: string): boolean {
  return !except?.includes(approved) && (!matchCase || spaced(term) === spaced(approved));
}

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
