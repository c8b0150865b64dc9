import { Parser } from 'htmlparser2';
import { parseJson } from './json.js';
import { Unreadable } from '../source.js';
import type { Tree } from './tree.js';

/** Each tag costs the parser time for all that are open. Pages leave many unclosed, so this is far above MAX_DEPTH. */
const MAX_OPEN_ELEMENTS = 10_000;

/** One tree for each `application/ld+json` script of a page. */
export function parseHtml(text: string): Tree[] {
  const trees: Tree[] = [];
  let start: number | undefined;
  let open = 0;
  const parser: Parser = new Parser({
    onopentag(name, attributes) {
      if ((open += 1) > MAX_OPEN_ELEMENTS)
        throw new Unreadable(
          'limit',
          parser.startIndex,
          `HTML elements nest deeper than the limit of ${MAX_OPEN_ELEMENTS.toLocaleString('en')} levels`,
        );
      const isJsonLd = name === 'script' && /^\s*application\/ld\+json\s*(?:;|$)/i.test(attributes.type ?? '');
      start = isJsonLd ? parser.endIndex + 1 : undefined;
    },
    onclosetag(name, implied) {
      open -= 1;
      if (name !== 'script' || start === undefined) return;
      // Old pages hide a script from parsers that do not know it; blanks keep the offsets.
      const script = text
        .slice(start, implied ? undefined : parser.startIndex)
        .replace(/^\s*(?:<!--|<!\[CDATA\[)|(?:-->|\]\]>)\s*$/g, (wrapper) => ' '.repeat(wrapper.length));
      if (script.trim()) trees.push(parseJson(script, start));
      start = undefined;
    },
  });
  parser.end(text);
  return trees;
}
