import { Parser } from 'htmlparser2';
import { parseJson } from './json.js';
import type { Tree } from './tree.js';

/** One tree for each `application/ld+json` script of a page. */
export function parseHtml(text: string): Tree[] {
  const trees: Tree[] = [];
  let start: number | undefined;
  const parser: Parser = new Parser({
    onopentag(name, attributes) {
      const isJsonLd = name === 'script' && /^\s*application\/ld\+json\s*(?:;|$)/i.test(attributes.type ?? '');
      start = isJsonLd ? parser.endIndex + 1 : undefined;
    },
    onclosetag(name, implied) {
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
