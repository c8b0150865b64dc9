import { decodeHTML, escapeText, escapeUTF8 } from 'entities';
import type { DocumentFormat } from './documents/read.js';

// How a replacement may be written in each format. Our readers forgive more than others do, so these must be valid as they are.

/** The ways to write a text, the plainest first. Which of them fits a place is for the format's reader to say. */
type Spellings = (text: string) => string[];

const inDoubleQuotes = (text: string) => JSON.stringify(text).slice(1, -1);
const inYaml: Spellings = (text) => [text, text.replaceAll("'", "''"), inDoubleQuotes(text)];
const inHtml: Spellings = (text) => [escapeText(text), escapeUTF8(text).replaceAll('&apos;', '&#39;')];

const MARKDOWN_MARK = /[\\`*_[\]<>|~$]/g;
const inMarkdown: Spellings = (text) => [
  ...(text.search(MARKDOWN_MARK) < 0 && decodeHTML(text) === text ? inYaml(text) : []),
  text.replace(MARKDOWN_MARK, '\\$&'),
  text.replace(/[^\p{L}\p{M}\p{N} ]/gu, (mark) => `&#${mark.codePointAt(0)};`),
];

/**
 * A locale's messages go through a formatter, to which `%`, `$`, `#`, `@`, `|` and `<` can mean something. So can an
 * apostrophe, in ICU, unless it stands alone and before a letter or a space.
 */
const SAFE_IN_MESSAGE = /^(?!\?)(?:[\p{L}\p{N}\P{ASCII} .,:;!?()/+&"-]|'(?=[\p{L} ]))+$/u;
const inMessage =
  (spellings: Spellings): Spellings =>
  (text) =>
    SAFE_IN_MESSAGE.test(text) ? spellings(text) : [];

const inString = inMessage((text) => [inDoubleQuotes(text), ...inHtml(text).map(inDoubleQuotes)]);

/** A format that is not listed is never rewritten. */
const SPELLINGS: Partial<Record<DocumentFormat, Spellings>> = {
  text: (text) => [text],
  markdown: inMarkdown,
  html: inHtml,
  json: inString,
  po: inString,
  yaml: inMessage(inYaml),
  // Android needs a backslash before a quote. XLIFF would show it, so there only the second spelling fits.
  xml: inMessage((text) => [text.replace(/['"]/g, '\\$&'), text].map(escapeText)),
};

/** No format has a safe way to write a line end or a template's braces. */
export function spellingsOf(text: string, format: DocumentFormat): string[] {
  return /[\p{Cc}\u2028\u2029{}]/u.test(text) ? [] : (SPELLINGS[format]?.(text) ?? []);
}
