import { Parser } from 'htmlparser2';
import { escapeXml, quote } from '../../common/text.js';
import { UnreadableLine, countLineEnds, type TextBlock } from '../../load/read/files/decode-stream.js';
import type { FeedRow } from './types.js';

/** What RSS and Atom call a row. */
const ITEM = /^(?:[\w.-]+:)?(?:item|entry|product)$/i;
const GOOGLE = /^https?:\/\/base\.google\.com\/(?:ns|cns)\//;
/** Says who wrote a structured title, and is no part of it. */
const NOT_TEXT = /(?:^|:)digital_source_type$/;

/** A slice of a string keeps the whole in memory, so each match would hold on to its block of the file. */
const copyOf = (text: string) => Buffer.from(text).toString();

/**
 * The items of an XML feed. Each child of an item is a cell. The elements within a child stay in its value as tags,
 * so that XHTML and Google's sub-attributes are read as HTML is.
 */
export async function* xmlRows(start: string, rest: AsyncIterable<TextBlock>): AsyncGenerator<FeedRow> {
  const done: FeedRow[] = [];
  const open: { name: string; line: number }[] = [];
  const prefixes = new Set(['g']);
  let row: { line: number; names: string[]; values: string[]; lines: number[] } | undefined;
  let [itemDepth, value, lastOpened] = [0, '', -1];
  /** The block that is being parsed, where it starts in the file, and how far its lines are counted. */
  let [block, blockStart, counted, line] = ['', 0, 0, 1];

  function currentLine(): number {
    const at = Math.max(counted, parser.startIndex - blockStart);
    line += countLineEnds(block.slice(counted, at));
    counted = at;
    return line;
  }
  const fieldOf = (name: string) =>
    name.replace(/^([^:]+):/, (all, prefix: string) => (prefixes.has(prefix) ? '' : all));

  const parser: Parser = new Parser(
    {
      onopentag(name, attributes) {
        lastOpened = parser.endIndex;
        const depth = open.push({ name, line: currentLine() });
        for (const key in attributes)
          if (key.startsWith('xmlns:') && GOOGLE.test(attributes[key] ?? '')) prefixes.add(key.slice('xmlns:'.length));
        if (!row) {
          if (ITEM.test(name)) [row, itemDepth] = [{ line, names: [], values: [], lines: [] }, depth];
        } else if (depth === itemDepth + 1) value = '';
        else {
          const written = Object.entries(attributes).map(([key, text]) => ` ${key}="${escapeXml(text)}"`);
          if (!NOT_TEXT.test(name)) value += `<${name}${written.join('')}>`;
        }
      },
      ontext(text) {
        if (row && open.length > itemDepth && !NOT_TEXT.test(open.at(-1)?.name ?? '')) value += text;
      },
      onclosetag(name, isImplied) {
        const depth = open.length;
        const element = open.pop() ?? { name, line };
        // The parser forgives a missing end tag, and would give the rows after it as a part of this one.
        if (isImplied && parser.endIndex !== lastOpened)
          throw new UnreadableLine(
            element.line,
            `${quote(`<${name}>`)} is never closed`,
            'put HTML in a CDATA section',
          );
        if (!row) return;
        if (depth === itemDepth) {
          if (row.names.length > 0) done.push(row);
          row = undefined;
        } else if (depth === itemDepth + 1) {
          row.names.push(copyOf(fieldOf(name)));
          row.values.push(copyOf(value.trim()));
          row.lines.push(element.line);
        } else if (!NOT_TEXT.test(name)) value += `</${name}>`;
      },
    },
    { xmlMode: true },
  );

  function* rowsIn(text: string, firstLine: number): Generator<FeedRow> {
    [blockStart, block, counted, line] = [blockStart + block.length, text, 0, firstLine];
    parser.write(text);
    yield* done.splice(0);
  }
  yield* rowsIn(start, 1);
  for await (const next of rest) yield* rowsIn(next.text, next.line);
  const last = open.at(-1);
  if (last) throw new UnreadableLine(last.line, `the file ends within ${quote(`<${last.name}>`)}, so it is cut short`);
}
