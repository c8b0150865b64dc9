import type { SyntaxNode } from '@lezer/common';
import { Strikethrough, Table, TaskList, parser } from '@lezer/markdown';
import type { BlockContext, Line, MarkdownConfig, MarkdownParser } from '@lezer/markdown';
import { lazy } from '../../common/collections.js';
import { BrandgraphError } from '../../common/errors.js';

// What MkDocs, footnotes and MDX add to Markdown, and how a large document is parsed in parts.

const rest = (line: Line) => line.text.slice(line.pos);

/** A block that goes on while its lines are indented by `width`. */
const indented = (name: string) => ({
  name,
  block: true,
  composite(_: BlockContext, line: Line, width: number): boolean {
    if (line.next > -1 && line.indent < line.baseIndent + width) return false;
    line.moveBaseColumn(line.baseIndent + width);
    return true;
  },
});

/** A block that a marker opens, and in which indented lines are prose. */
function container(name: string, marker: RegExp): MarkdownConfig {
  const parse = (cx: BlockContext, line: Line) => {
    const length = marker.exec(rest(line))?.[0].length;
    if (!length) return false;
    const from = cx.lineStart + line.pos;
    cx.startComposite(name, line.pos, line.indent - line.baseIndent + 2);
    cx.addElement(cx.elt(`${name}Label`, from, from + length));
    line.moveBase(line.pos + length);
    return null;
  };
  return {
    defineNodes: [indented(name), `${name}Label`],
    parseBlock: [{ name, parse, endLeaf: (_, line) => marker.test(rest(line)), before: 'LinkReference' }],
  };
}

const FOOTNOTES = container('Footnote', /^\[\^[^\]\s]+\]:\s*/);
const ADMONITIONS = container('Admonition', /^(?:!!!|\?\?\?\+?|===[!+]{0,2})(?:\s+(?=\S)|(?=\w))/);

export const MDX_COMMENT = /^\{\s*\/\*(?:(?!\*\/)[^])*\*\/\s*\}/;
const opensLongComment = (text: string) => /^\{\s*\/\*/.test(text) && !text.includes('*/');

/** Where the JavaScript in braces that starts at `from` ends, or -1. */
function endOfExpression(text: string, from: number): number {
  const token = /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`[^`]*`|[{}]/g;
  token.lastIndex = from;
  for (let depth = 0, found = token.exec(text); found && depth < 30; found = token.exec(text)) {
    if (found[0] === '{') depth += 1;
    else if (found[0] === '}' && (depth -= 1) === 0) return token.lastIndex;
  }
  return -1;
}

/** The tag of JSX that a text starts with. The range of a value includes its quotes or braces. */
export function jsxTag(text: string) {
  const [opening, slash, name = ''] = /^<(\/?)([A-Za-z][\w.:-]*|(?=>))/.exec(text) ?? [];
  if (!opening) return undefined;
  const attributes: { key: string; from: number; to: number }[] = [];
  const next = /\s*(?:(\/?>)|([\w:-]+)\s*=\s*(?=["'{])|(?=\{)|([\w:-]+))/y;
  next.lastIndex = opening.length;
  for (let found = next.exec(text); found; found = next.exec(text)) {
    const [, end, key = '', flag] = found;
    const from = next.lastIndex;
    if (end) return { name, attributes, isEnd: Boolean(slash), isEmpty: end === '/>', length: from };
    const mark = text.charAt(from);
    const to = flag ? from : mark === '{' ? endOfExpression(text, from) : text.indexOf(mark, from + 1) + 1;
    if (to < from) break;
    attributes.push({ key: flag ?? key, from, to });
    next.lastIndex = to;
  }
  return undefined;
}

/** A longer tag or comment within a paragraph is read as text. */
const MAX_TAG = 20_000;

const MDX: MarkdownConfig = {
  remove: ['IndentedCode', 'HTMLBlock'],
  defineNodes: [indented('Indented'), { name: 'LongComment', block: true }, 'MdxComment', 'JsxTag'],
  parseBlock: [
    {
      // Indentation means nothing in MDX, and the parser closes no fence that is indented by four.
      name: 'Indented',
      before: 'FencedCode',
      parse(cx, line) {
        const width = line.indent - line.baseIndent;
        if (width < 2 || !/^(?:```|~~~)/.test(rest(line))) return false;
        cx.startComposite('Indented', line.basePos, width);
        line.moveBaseColumn(line.indent);
        return null;
      },
      leaf: () => ({
        nextLine(cx, line, leaf) {
          if (!/^(?:```[^`]*$|~~~|#{1,6} |[-*+] )/.test(rest(line)) && !opensLongComment(rest(line))) return false;
          checkMarks(leaf.content, 'paragraph');
          const children = cx.parser.parseInline(leaf.content, leaf.start);
          cx.addLeafElement(leaf, cx.elt('Paragraph', leaf.start, leaf.start + leaf.content.length, children));
          return true;
        },
        finish: () => false,
      }),
    },
    {
      name: 'LongComment',
      before: 'FencedCode',
      parse(cx, line) {
        if (!opensLongComment(rest(line))) return false;
        const from = cx.lineStart + line.pos;
        let to = cx.lineStart + line.text.length;
        while (!line.text.includes('*/') && cx.nextLine()) to = cx.lineStart + line.text.length;
        cx.nextLine();
        cx.addElement(cx.elt('LongComment', from, to));
        return true;
      },
    },
  ],
  parseInline: [
    {
      name: 'Jsx',
      before: 'HTMLTag',
      parse(cx, next, from) {
        const mark = String.fromCharCode(next);
        if (mark !== '<' && mark !== '{') return -1;
        const text = cx.slice(from, Math.min(cx.end, from + MAX_TAG));
        const length = mark === '<' ? jsxTag(text)?.length : MDX_COMMENT.exec(text)?.[0].length;
        return length ? cx.addElement(cx.elt(mark === '<' ? 'JsxTag' : 'MdxComment', from, from + length)) : -1;
      },
    },
  ],
};

/** The parser needs memory for each mark of a list or table, and time for each pair of marks in a paragraph. */
const MAX_MARKS = { block: 300_000, paragraph: 20_000 };
const MAX_DEPTH = 200;

function checkMarks(text: string, part: keyof typeof MAX_MARKS): void {
  const marks = part === 'block' ? /[\n*_~`[\]<>&\\|]/g : /[*_~`[\]<]/g;
  if (text.length <= MAX_MARKS[part]) return;
  for (let count = 0; marks.test(text); count += 1)
    if (count === MAX_MARKS[part])
      throw new BrandgraphError(
        'unreadable-input',
        `one ${part} of the Markdown has too much markup to be read; split it, or check it as \`text\``,
      );
}

const LIMITS: MarkdownConfig = {
  parseBlock: [
    {
      name: 'Limits',
      before: 'LinkReference',
      parse(cx) {
        if (cx.depth > MAX_DEPTH) throw new RangeError('the blocks nest too deep');
        return false;
      },
    },
    // Last, so that a table has taken its rows.
    {
      name: 'ParagraphLimit',
      leaf: () => ({ nextLine: () => false, finish: (_, { content }) => (checkMarks(content, 'paragraph'), false) }),
    },
  ],
};

const COMMON = [Table, TaskList, Strikethrough, FOOTNOTES, ADMONITIONS];
export const markdownParser = lazy(() => parser.configure([COMMON, LIMITS]));
export const mdxParser = lazy(() => parser.configure([COMMON, MDX, LIMITS]));

const PART_LENGTH = 1 << 17;

/** The outermost blocks of a text, each with the offset that its own count from. Only a part's tree is in memory at a time. */
export function* blocksOf(text: string, syntax: MarkdownParser): Generator<[block: SyntaxNode, offset: number]> {
  let [start, length] = [0, PART_LENGTH];
  while (start < text.length) {
    const end = text.indexOf('\n', start + length) + 1 || text.length;
    const part = text.slice(start, end);
    checkMarks(part, 'block');
    const root = syntax.parse(part).topNode;
    // The last block may go on, so the next part starts with its line.
    const done = end === text.length ? part.length : part.lastIndexOf('\n', root.lastChild?.from ?? part.length) + 1;
    for (let block = root.firstChild; block && block.from < done; block = block.nextSibling) yield [block, start];
    [start, length] = [start + done, done > 0 ? PART_LENGTH : 2 * length];
  }
}
