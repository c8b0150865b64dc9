import { decodeHTML, escapeText, escapeUTF8 } from 'entities';
import type { DocumentFormat } from './documents/read.js';

// How a replacement may be written in each format. Our readers forgive more than others do, so these must be valid as they are.

/** The syntax at one place of a file. */
export type PlaceSyntax = DocumentFormat | 'attribute';

/** The ways to write a text, the plainest first. Which of them fits a place is for the format's reader to say. */
type Spellings = (text: string) => string[];

const inDoubleQuotes = (text: string) => JSON.stringify(text).slice(1, -1);
const inYaml: Spellings = (text) => [text, text.replaceAll("'", "''"), inDoubleQuotes(text)];
const inHtml: Spellings = (text) => [escapeText(text), escapeUTF8(text).replaceAll('&apos;', '&#39;')];

const inMarkdown: Spellings = (text) => {
  const escaped = text.replace(/[\\`*_[\]<>|~$]/g, '\\$&');
  return [decodeHTML(text) === text ? escaped : escaped.replaceAll('&', '\\&')];
};

/**
 * A locale's messages go through a formatter, to which `%`, `$`, `#`, `@`, `|` and `<` can mean something. So can an
 * apostrophe, in ICU, unless it stands alone and before a letter or a space.
 */
const SAFE_IN_MESSAGE = /^(?!\?)(?:[\p{L}\p{N}\P{ASCII} .,:;!?()/+&"-]|'(?=[\p{L} ]))+$/u;
const inMessage =
  (spellings: Spellings): Spellings =>
  (text) =>
    SAFE_IN_MESSAGE.test(text) && decodeHTML(text) === text ? spellings(text) : [];

/** A format that is not listed is never rewritten. */
const SPELLINGS: Partial<Record<PlaceSyntax, Spellings>> = {
  text: (text) => [text],
  markdown: inMarkdown,
  html: inHtml,
  // The title of a link may stand in parentheses.
  attribute: inMessage((text) => (/[()]/.test(text) ? [] : inHtml(text))),
  json: inMessage((text) => [inDoubleQuotes(text)]),
  po: inMessage((text) => [inDoubleQuotes(text)]),
  yaml: inMessage(inYaml),
  // Android refuses a quote without a backslash, so that spelling comes first. In XLIFF the backslash would show.
  xml: inMessage((text) => [text.replace(/['"]/g, '\\$&'), text].map(escapeText)),
};

/** No format has a safe way to write a line end or a template's braces. */
export function spellingsOf(text: string, syntax: PlaceSyntax): string[] {
  return /[\p{Cc}\u2028\u2029{}]/u.test(text) ? [] : (SPELLINGS[syntax]?.(text) ?? []);
}
