import { termKey } from '../rules/text/fold.js';
import { isRequiring } from '../rules/text/terms.js';
import type { Range } from './documents/visible.js';
import type { Occurrence } from '../resolve/term-rules.js';

// Comments that switch the check off. They are for files that people wrote: a model could write one too.

const COMMENT = /<!--[^]{0,2000}?-->/g;
const DIRECTIVE =
  /^(?:<!--|\{\s*\/\*)\s*brandgraph-(disable-next-line|disable|enable)(?:\s+([^]*?))?\s*(?:-->|\*\/\s*\})$/;

interface Silence {
  readonly from: number;
  to: number;
  /** It also covers what is wrong with the whole document: it names the rule, or else it opens the file. */
  readonly isForWhole?: boolean;
  /** Undefined for all terms. */
  readonly key: string | undefined;
}

/** Terms are separated by commas or semicolons, and a term may have one in it. */
function keysIn(written: string): (string | undefined)[] {
  const keys = [written, ...written.split(/[,;]/)].map((term) => termKey(term.trim().replace(/^["'[]+|["'\]]+$/g, '')));
  return written ? keys : [undefined];
}

/** Plain text with its directives made invisible, so that one which names a statement does not pass for it. */
export const withoutDirectives = (source: string) =>
  source.replace(COMMENT, (comment) => (DIRECTIVE.test(comment) ? '\u200b'.repeat(comment.length) : comment));

/** A limit, and a statement that every text needs, belong to no place in the document. */
const isAboutWhole = ({ entry }: Occurrence) => isRequiring(entry) && !entry.when;

/** Splits what was found into what is reported and a count of the rest. `comments` are those that a parser has seen. */
export function applyDirectives<T extends Occurrence>(
  found: readonly T[],
  source: string,
  comments?: readonly Range[],
) {
  if (!source.includes('brandgraph-')) return { kept: found, silenced: 0 };
  const all =
    comments ?? [...source.matchAll(COMMENT)].map(({ 0: text, index }): Range => [index, index + text.length]);
  const endOfLine = (from: number) => {
    const ending = /\r\n?|\n|$/g;
    ending.lastIndex = from;
    return ending.exec(source) ? ending.lastIndex : source.length;
  };
  const silences: Silence[] = [];
  const own: Range[] = [];
  for (const [from, to] of all) {
    const [, kind, terms = ''] = DIRECTIVE.exec(source.slice(from, to)) ?? [];
    if (!kind) continue;
    own.push([from, to]);
    for (const key of keysIn(terms)) {
      if (kind === 'disable')
        silences.push({ from: to, to: Infinity, key, isForWhole: key !== undefined || !source.slice(0, from).trim() });
      else if (kind === 'disable-next-line') silences.push({ from: endOfLine(to), to: endOfLine(endOfLine(to)), key });
      // To enable one term while all are disabled, all are enabled: the check errs on the side of a match.
      else
        for (const one of silences)
          if (one.to === Infinity && (key === undefined || (one.key ?? key) === key)) one.to = from;
    }
  }
  const inText = found.filter(
    (one) => isAboutWhole(one) || !own.some(([from, to]) => one.start >= from && one.start < to),
  );
  const kept = inText.filter((one) => {
    const { start, end, entry } = one;
    const names = isRequiring(entry) ? [entry.kind as string, ...(entry.anyOf ?? [])] : [];
    const keys = [undefined, ...[entry.term, source.slice(start, end), ...names].map((name) => termKey(name))];
    if (isAboutWhole(one))
      return !silences.some(({ to, key, isForWhole }) => isForWhole && keys.includes(key) && (key ?? to === Infinity));
    return !silences.some(({ from, to, key }) => start >= from && start < to && keys.includes(key));
  });
  return { kept, silenced: inText.length - kept.length };
}
