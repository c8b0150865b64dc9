// The tags of template languages and of message formats. Only what is known to be a tag is left out: other braces are prose.

/** No phrase goes across it. */
export const BARRIER = '\0';
/** It takes no room, and may or may not part two words. */
export const UNSEEN = '\u200b';

/** A tag stays within one block, so one that is never closed hides nothing. */
const between = (open: string, close: string) => String.raw`${open}(?:(?!${open})[^\0]){0,2000}?${close}`;
const NAME = String.raw`[\p{L}\p{N}_$.-]{1,100}`;
const anyOf = (...sources: string[]) => sources.join('|');

const TAG = new RegExp(
  anyOf(
    String.raw`(?<raw>\{%-?\s*raw\s*-?%\})`,
    String.raw`(?<choice>\{\s*${NAME}\s*,\s*(?:plural|select|selectordinal)\s*,(?:\s*offset:\s*\d+)?)`,
    `(?<comment>${anyOf(between('<%#', '%>'), between(String.raw`\{\{!`, String.raw`\}\}`), between(String.raw`\{#\s`, String.raw`#\}`))})`,
    `(?<statement>${anyOf(between(String.raw`\{%`, String.raw`%\}`), between('<%(?![=-])', '%>'), between(String.raw`\{\{~?[#/^]`, String.raw`\}\}`))})`,
    `(?<output>${anyOf(between(String.raw`\{\{`, String.raw`\}\}`), between('<%', '%>'), String.raw`\$\{[^{}\0]{1,2000}\}`)})`,
    String.raw`%?\{\s*${NAME}\s*(?:,\s*(?:number|date|time)\b[^{}\0]{0,100}|[:!][^\s{}\0]{1,20})?\}`,
    String.raw`%\(${NAME}\)[-+#\d.]*[a-z]`,
    String.raw`\$t\(${NAME}(?::${NAME})?\)`,
    // The id of a heading.
    String.raw`\{#${NAME}\}`,
    // Markdown takes Mailchimp's stars for emphasis.
    String.raw`[*\u200b]\|[\w:\u200b]{1,100}\|[*\u200b]`,
  ),
  'gu',
);
const END_OF_RAW = /\{%-?\s*endraw\b/g;
const BRANCH = /\s*(?:=\d+|[\p{L}\p{N}_-]+)\s*\{/uy;
const LITERAL = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|`[^`]*`/g;
/** A text that is compared, looked up, or given to a translation as its key, is not printed. */
const NAME_BEFORE = /(?:[=!]==?|\bcontains|[\w\])]\[|\b(?:when|case|include|render|section|extends|import|from))\s*$/;
const ADDRESS_BEFORE = /\b(?:src|href|slug)\s*[=:]\s*$/;
const KEY_BEFORE = /(?:^|[^\w])(?:t|translate|i18n)[( ]\s*$/;
const NAME_AFTER = /^\s*(?:[=!]=|\|\s*\w+_url\b)/;
const KEY_AFTER = /^\s*\|\s*(?:t|translate)\b/;
const OTHER_BRANCH = /^\W*(?:els|elif|when)/;
/** Words with only spaces between them are no expression, though Handlebars calls a helper so. They are checked. */
const WORDS = /^\{\{\s*(?!(?:else|if|end|range|with|yield)\b)\p{L}+(?:\s+\p{L}+){2,}\s*\}\}$/u;

/** A part of a text that is not prose, and the character that stands in for each of its own. */
export interface TemplateGap {
  readonly from: number;
  readonly to: number;
  readonly fill: string;
  /** It is followed by a string literal that ends here. */
  readonly literalEnd?: number;
}

/** The gaps of a piece of code: all but the string literals that it may print. */
export function gapsInCode(code: string, offset: number, fill: string): TemplateGap[] {
  const gaps: TemplateGap[] = [];
  let at = 0;
  for (const { 0: literal, index } of code.matchAll(LITERAL)) {
    const end = index + literal.length;
    const [before, after] = [code.slice(Math.max(0, index - 20), index), code.slice(end, end + 30)];
    const isKey = /^.[\w-]*\.[\w.-]+.$/.test(literal) && (KEY_BEFORE.test(before) || KEY_AFTER.test(after));
    const isAddress = !/\s/.test(literal) && (ADDRESS_BEFORE.test(before) || /^.\.{0,2}\//.test(literal));
    if (isKey || isAddress || NAME_BEFORE.test(before) || NAME_AFTER.test(after)) continue;
    const literalEnd = offset + end - 1;
    gaps.push({ from: offset + at, to: offset + index + 1, fill: at === 0 ? UNSEEN : BARRIER, literalEnd });
    at = end - 1;
  }
  return [...gaps, { from: offset + at, to: offset + code.length, fill: at === 0 ? fill : UNSEEN }];
}

/** The gaps that template tags leave in a text, in its order. */
export function* gapsIn(text: string): Generator<TemplateGap> {
  const next = new RegExp(`${TAG.source}|(?<brace>[{}])`, TAG.flags);
  /** For each open brace, whether it starts a branch of an ICU plural or select. */
  const open: boolean[] = [];
  for (let found = next.exec(text); found; found = next.exec(text)) {
    const { 0: tag, index: from, groups: { raw, choice, comment, statement, output, brace } = {} } = found;
    const to = from + tag.length;
    if (raw) {
      // What stands before its end is printed as it is.
      yield { from, to, fill: UNSEEN };
      END_OF_RAW.lastIndex = to;
      next.lastIndex = END_OF_RAW.exec(text)?.index ?? text.length;
    } else if (choice || (brace === '}' && open.pop())) {
      BRANCH.lastIndex = to;
      const branch = BRANCH.exec(text)?.[0];
      const end = branch ?? (choice ? undefined : /^\s*\}/.exec(text.slice(to, to + 200))?.[0]);
      if (end === undefined) continue;
      if (branch) open.push(true);
      next.lastIndex = to + end.length;
      // The first branch goes on from the words before it, and the last into those after it.
      yield { from, to: next.lastIndex, fill: branch && !choice ? BARRIER : UNSEEN };
    } else if (brace === '{' && open.length > 0) open.push(false);
    else if (comment) yield { from, to, fill: UNSEEN };
    else if (statement) yield* gapsInCode(tag, from, OTHER_BRANCH.test(tag) ? BARRIER : UNSEEN);
    else if (output && !WORDS.test(tag)) yield* gapsInCode(tag, from, BARRIER);
    else if (!brace && !output) yield { from, to, fill: BARRIER };
  }
}
