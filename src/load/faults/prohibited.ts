import { quote } from '../../common/text.js';
import type { Conflict } from '../derive/terms.js';
import type { StatedGraph } from '../nodes/nodes.js';
import { isJsonObject } from '../read/lists.js';
import type { Statement } from '../read/statement.js';
import { BEFORE_EXAMPLES, examplesIn, splitAtWildcards } from '../../rules/text/notation.js';
import { lastSegment } from '../vocabulary/namespaces.js';

const asTerms = (terms: readonly string[]) => `write ${quote(JSON.stringify(terms), 200)}`;
const AS_OBJECT =
  'keep only the words to avoid, and put the rest in `use`, `except` or `note`: as an object with `term`, or as columns';

/** Notations that authors use and the check does not know, each with its fix. */
const NOTATIONS: readonly (readonly [RegExp, (found: RegExpExecArray) => string])[] = [
  [
    /^\/.+\/[a-z]*$|\\[bswd]|\.[*+]|\p{L}\?\p{L}|^\^\p{L}/u,
    () => 'list each wording; only a `*` at the end of a word is a pattern',
  ],
  [
    /^(?!.*(?::\/\/|\.\p{L}+\/))(.*?)(\p{L}{3,}(?:\s?[/|]\s?\p{L}{3,})+)(.*)$/u,
    ([, before = '', words = '', after = '']) =>
      asTerms(words.split(/\s?[/|]\s?/).map((word) => before + word + after)),
  ],
  [
    /^(.*\p{L})\((\p{Ll}{1,5})\)(.*)$/u,
    ([, before = '', ending = '', after = '']) => asTerms([before + after, before + ending + after]),
  ],
  [
    /^(?:\d{4}-\d\d-\d\d|\d\d?-[A-Z][a-z]{2})$/,
    () => 'if a spreadsheet made a date of it, format the column as text and enter it again',
  ],
  [/\p{L}\[\p{L}+\]/u, () => 'list each spelling'],
  [/\p{L}\s+[([{<]\p{L}[^]*[)\]}>]|^[[{<]\p{L}[^]*[\]}>]\s+\p{L}/u, () => AS_OBJECT],
  [/\p{L}\s*(?:\.{3}|…)\s*\p{L}/u, () => 'list the whole phrases, or one part alone'],
  [
    /^\*+\p{L}{2}|\p{L}{3}\*+\p{L}{2}|\p{L}{2}\*$|\s\*\s/u,
    () => 'a `*` stands for an ending only, after three letters',
  ],
  [
    /\s["“„«][^"“”«»]+["”“»]|^["“„«][^"“”«»]+["”“»]\s/u,
    () => 'write the words to avoid as a term of their own, as in `avoid -> use`',
  ],
  [
    new RegExp(`\\p{L},?\\s+(?!like)${BEFORE_EXAMPLES.source}\\S`, 'iu'),
    () => 'put each example in quotes, or list it as a term',
  ],
];

const HAS_NOTATION = /[^\p{L}\p{N} '’-]| .+ |^\d+-/u;

/** Reports the prohibited terms that would be looked for letter by letter, though they were not meant so. */
export function checkProhibited(terms: readonly Statement[], { fault }: StatedGraph): void {
  for (const at of terms) {
    const { value, splitFrom = '' } = at;
    // The author of an object has said that this is the term.
    if (!HAS_NOTATION.test(value) || isJsonObject(value) || isJsonObject(splitFrom)) continue;
    if (examplesIn(value).length > 0) continue;
    const term = splitAtWildcards(value).join('').slice(0, 300);
    for (const [pattern, fix] of NOTATIONS) {
      const found = pattern.exec(term);
      if (!found) continue;
      fault('unmatchable-term', at, `${quote(value)} is found only where a text has it word for word`, fix(found));
      break;
    }
  }
}

export function checkConflict({ at, term, approvedBy, prohibitedBy, part }: Conflict, { fault }: StatedGraph): void {
  const other = quote(lastSegment(prohibitedBy));
  if (!part)
    return fault(
      'term-conflict',
      at,
      `${quote(term)} is approved here, but ${approvedBy === prohibitedBy ? 'prohibited too' : `${other} prohibits it`}`,
      'the prohibition wins wherever both hold',
    );
  const allowing = JSON.stringify({
    [part.kind ?? 'term']: part.term,
    ...part,
    ...(part.kind && { term: undefined, kind: undefined }),
    language: undefined,
    except: [...(part.except ?? []), term],
  });
  fault(
    'term-within-approved',
    at,
    `${quote(term)} is approved, but the check finds ${quote(part.term)} in it, which ${other} prohibits`,
    `to allow it, have ${other} prohibit ${quote(allowing, 400)}`,
  );
}
