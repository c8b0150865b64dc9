import { groupBy } from '../../common/collections.js';
import { listOf, quote } from '../../common/text.js';
import { ruleOfTerm, type Conflict } from '../derive/terms.js';
import type { StatedGraph } from '../nodes/nodes.js';
import { isJsonObject } from '../read/lists.js';
import type { Statement } from '../read/statement.js';
import { writeTerm } from '../read/terms.js';
import { PATTERN } from '../../rules/text/kinds/pattern.js';
import { Matcher } from '../../rules/text/matcher.js';
import { isError } from '../../rules/text/severity.js';
import { BEFORE_EXAMPLES, examplesIn, withoutClosingMark, withoutWildcards } from '../../rules/text/notation.js';
import { detailsOf, textOfRule, type TermDetails } from '../../rules/text/terms.js';
import { lastSegment } from '../vocabulary/namespaces.js';

type WrittenTerm = Pick<Statement, 'value' | 'details'>;

const AS_OBJECT =
  'keep only the words to avoid, and put the rest in `use`, `except` or `note`: as an object with `term`, or as columns';

/** The rule as a pattern, if that can run. */
function patternFor(source: string, details?: TermDetails): string | undefined {
  // A term is found as whole words, and a pattern anywhere. `\b` knows only the letters of English.
  const pattern = /^[\w '|()?:[\]*+-]+$/.test(source) ? `\\b(?:${source})\\b` : source;
  const rule = { ...details, kind: PATTERN.name, term: pattern };
  return PATTERN.faultOf?.(rule) ? undefined : quote(JSON.stringify({ pattern, ...details, forms: undefined }), 600);
}

function asPattern(term: string, details?: TermDetails): string {
  const pattern = patternFor(/^\/(.+)\/[a-z]*$/.exec(term)?.[1] ?? term, details);
  return pattern
    ? `write ${pattern}, or list each wording`
    : 'list each wording, or write a `pattern` in the syntax of RE2';
}

function asTerms(terms: readonly string[], details?: TermDetails): string {
  const pattern = patternFor(terms.map((term) => term.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')).join('|'), details);
  return `write ${quote(JSON.stringify(terms), 200)}${pattern ? `, or ${pattern}` : ''}`;
}

const anyOf = (flags: string, ...signs: RegExp[]) => new RegExp(signs.map(({ source }) => source).join('|'), flags);

/** `C++`, `$5`, `5*` and `Why wait?` have none of these signs. */
const REGULAR_EXPRESSION = anyOf(
  'u',
  /^\/.+\/[a-z]*$|^\^\S|[\p{L})\]]\$$/u, // Slashes around it, or an anchor
  /\\\S|\(\?|\([^()]*\|[^()]*\)/u, // An escape or a group
  /\p{L}\[[^\]]+\]|\[[^\]]+\]\p{L}|\[(?:\^|[^\]]*(?:a-z|A-Z|0-9))/u, // A class of characters
  /\.[*+]|[)\]][*+?]|\S\{\d+(?:,\d*)?\}|\p{Ll}{2}\+\p{Ll}/u, // Repetition
  /[\p{L} .-]\?[\p{L}\p{N}]|^\p{Ll}\S*\p{L}\?(?:$|\s)|^(?:\p{Ll}.*|\S+)s\?$/u, // An optional character
);

/** `don't miss out` and `use by` are words to find. */
const INSTRUCTION = anyOf(
  'iu',
  /^(?:please )?(?:avoid|(?:never|do not|don['’]t) (?:say|use|write|mention|claim|call|refer to|imply|promise))\b:? \S/u,
  /^(?:any |all |no )?(?:mentions? of|references? to|(?:words?|terms?|phrases?|anything) (?:that|which|ending|starting)) /u,
  /^(?:use|say|write|prefer|replace) .+ (?:not|instead of|rather than|with) \S/u,
  /\S (?:unless|except (?:in|when|for|as)|when (?:referring|used|talking|describing)|as an? (?:verb|noun|adjective))\b/u,
  /\S(?:[,:]| [-–—]) (?:use|say|write|prefer|try|avoid|never|not|only|instead|except)(?: \S|$)/u,
  /\S\s*(?:->|=>|→|⇒)|\p{L} [=>] \p{L}/u,
);

/** Notations that authors use and the check does not know, each with its fix. */
const NOTATIONS: readonly (readonly [RegExp, (found: RegExpExecArray, term: WrittenTerm) => string])[] = [
  [REGULAR_EXPRESSION, (_, { value, details }) => asPattern(value, details)],
  [INSTRUCTION, () => AS_OBJECT],
  [/\b(?:X{1,3}|N) ?%|\p{Sc}(?:X{1,3}\b|N\b|[[{<]\p{L})/u, () => 'write a `pattern`, with `\\d+` for the number'],
  [
    /^((\p{L}{3})\p{L}*)(?:,| or) (?!\1$)(\2\p{L}*)$/u,
    ([, first = '', , second = ''], { details }) => asTerms([first, second], details),
  ],
  [/\S\s?\|\s?\S|\S; \S/, (_, { value, details }) => asTerms(value.split(/\s?\|\s?|; /), details)],
  [
    /^(?!.*(?::\/\/|\.\p{L}+\/))(.*?)(\p{L}{3,}(?:\s?\/\s?\p{L}{3,})+)(.*)$/u,
    ([, before = '', words = '', after = ''], { details }) =>
      asTerms(
        words.split(/\s?\/\s?/).map((word) => before + word + after),
        details,
      ),
  ],
  [
    /^(.*\p{L})\((\p{Ll}{1,5})\)(.*)$/u,
    ([, before = '', ending = '', after = ''], { details }) =>
      asTerms([before + after, before + ending + after], details),
  ],
  [
    /^(?:\d{4}-\d\d-\d\d|\d\d?-[A-Z][a-z]{2})$/,
    () => 'if a spreadsheet made a date of it, format the column as text and enter it again',
  ],
  [/^(?:[-*•]|\d\d?[.)])\s+(\p{L}.*)/u, ([, words = '']) => `write ${quote(words)}, without the mark of the list`],
  [/\p{L}\s+[([{<]["“'‘]?\p{L}[^]*[)\]}>]|^[([{<]\p{L}[^]*[)\]}>]\s+\p{L}/u, () => AS_OBJECT],
  [/\p{L}\s*(?:\.{3}|…)\s*\p{L}/u, () => 'list the whole phrases, or one part alone'],
  [
    /^\*+\p{L}{2}|\p{L}{3}\*+\p{L}{2}|\p{L}{2}\*$|\s\*\s/u,
    () => 'a `*` stands for an ending only, after three letters',
  ],
  [
    /\s["“„«][^"“”«»]+["”“»]|^["“„«][^"“”«»]+["”“»]\s|\s['‘]\p{L}[^'‘’]+['’](?!\p{L})/u,
    () => 'write the words to avoid as a term of their own, as in `avoid -> use`',
  ],
  [
    new RegExp(`\\p{L},?\\s+(?!like)${BEFORE_EXAMPLES.source}\\S`, 'iu'),
    () => 'put each example in quotes, or list it as a term',
  ],
];

const HAS_NOTATION = /[^\p{L}\p{N}'’-]|^\d+-/u;

/** The fix for a term that would be looked for letter by letter, though it was not meant so. */
export function fixFor(stated: WrittenTerm): string | undefined {
  const { value, details } = stated;
  if (details?.kind || !HAS_NOTATION.test(value) || isJsonObject(value) || examplesIn(value).length > 0)
    return undefined;
  const term = withoutWildcards(value).slice(0, 300);
  for (const [pattern, fix] of NOTATIONS) {
    const found = pattern.exec(term);
    if (found) return fix(found, stated);
  }
  // In `abbr. -> abbreviation`, the full stop is meant.
  const bare = withoutClosingMark(value);
  const isShortened = details?.use?.some((text) => text.slice(0, 2).toLowerCase() === value.slice(0, 2).toLowerCase());
  return bare === value || isShortened ? undefined : `write ${quote(bare)}, without the last mark`;
}

/** The exceptions that allow nothing, since another statement of the term catches them and is no milder. */
function overruledIn(at: Statement, sameTerm: readonly Statement[]): readonly string[] {
  const { details = {}, overruled = [] } = at;
  const others = sameTerm.filter((one) => one !== at && (isError(one.details ?? {}) || !isError(details)));
  if (others.length === 0 || !details.except) return overruled;
  const matcher = new Matcher(others.map(ruleOfTerm));
  return [...overruled, ...details.except.filter((phrase) => matcher.find(phrase).length > 0)];
}

/** Reports the prohibited terms that do not do what their authors meant. */
export function checkProhibited(terms: readonly Statement[], { fault }: StatedGraph): void {
  const byText = groupBy(terms, ({ value }) => value);
  for (const at of terms) {
    const { value } = at;
    const overruled = overruledIn(at, byText.get(value) ?? []);
    const fix = fixFor(at);
    if (fix) fault('unmatchable-term', at, `${quote(value)} is found only where a text has it word for word`, fix);
    if (overruled.length === 0) continue;
    const phrases = listOf(
      overruled.map((phrase) => quote(phrase)),
      'and',
    );
    const message = `${quote(value)} is also prohibited without this exception, so it is not allowed in ${phrases}`;
    fault('overruled-exception', at, message, 'state the term once, with its exceptions');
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
  const allowing = writeTerm({
    value: textOfRule(part),
    details: detailsOf({ ...part, language: undefined, except: [...(part.except ?? []), term] }),
  });
  fault(
    'term-within-approved',
    at,
    `${quote(term)} is approved, but the check finds ${quote(part.term)} in it, which ${other} prohibits`,
    `to allow it, have ${other} prohibit ${quote(allowing, 400)}`,
  );
}
