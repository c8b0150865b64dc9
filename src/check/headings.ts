import { decodeHTML } from 'entities';

// A site makes the anchor of a heading from its words, so a new wording would break the links to it. Each generator has its own
// way to do that, and to route a link to a page. So only letters are compared, and a link counts for every page.

/** A `#` after a brace gives a heading its id, and one after `&` starts an entity. */
const FRAGMENT = /(?<!\{:? ?|&)#([\p{L}\p{M}\p{N}%_.:~+'’-]+)/gu;
/** Only in these forms can a fragment have spaces. */
const SPACED_FRAGMENT = /#([^\s#"<>[\]|][^\n#"<>[\]|]{0,200})(?=\]\]|\||>\)|")/g;
/** Pandoc and MkDocs link words in brackets to the heading that has them. */
const BRACKETED = /\[([^\n[\]]{1,200})\](?!\(|\[[^\]])/g;
const EXPLICIT_ID = /\{[^{}#]*#([^\s{}*]+)|\b(?:id|name)\s*=\s*["']?([^\s"'<>]+)/gi;
const NOT_WORDING = /<[^<>]*>|\{[^{}]*\}|\]\([^()]*\)|\]\[[^[\]]*\]/g;

const lettersOf = (text: string) => text.normalize('NFKD').toLowerCase().replace(/\P{L}/gu, '');

const withoutPercents = (fragment: string) =>
  fragment.replace(/(?:%[\da-f]{2})+/gi, (run) => Buffer.from(run.replaceAll('%', ''), 'hex').toString());

/** The anchors that a text may link to, in the form that `isLinked` compares. */
export function anchorsLinkedIn(source: string): string[] {
  return [...source.matchAll(FRAGMENT), ...source.matchAll(SPACED_FRAGMENT), ...source.matchAll(BRACKETED)]
    .map(([, fragment = '']) => lettersOf(withoutPercents(fragment).replace(/^user-content-/, '')))
    .filter((anchor) => anchor !== '');
}

/** `heading` is its source, with its marks or tags. */
export function isLinked(heading: string, anchors: ReadonlySet<string>): boolean {
  const wording = decodeHTML(heading.replace(NOT_WORDING, '')).toLowerCase();
  const ids = [...heading.matchAll(EXPLICIT_ID)].map(([, inBraces, attribute]) => inBraces ?? attribute ?? '');
  const inAscii = wording.normalize('NFKD').replace(/\P{ASCII}/gu, '');
  const inGerman = wording.replace(/[äöü]/g, '$&e').replaceAll('ß', 'ss');
  return [wording, inAscii, inGerman, ...ids].some((name) => anchors.has(lettersOf(name)));
}
