import type { SyntaxNode } from '@lezer/common';
import { Strikethrough, Table, TaskList, parser } from '@lezer/markdown';
import { lazy } from '../../common/collections.js';
import { readFrontMatter } from './data.js';
import { HtmlReader } from './html.js';
import type { Visible } from './visible.js';

const markdown = lazy(() => parser.configure([Table, TaskList, Strikethrough]));

const words = (text: string) => new Set(text.split(' '));
const LEFT_OUT = words('HorizontalRule TableDelimiter TaskMarker ListMark');
const CODE_BLOCKS = words('FencedCode CodeBlock');
const CODE_SPANS = words('InlineCode Autolink');
const HTML = words('HTMLBlock HTMLTag CommentBlock Comment ProcessingInstructionBlock ProcessingInstruction');
const INLINE = words('Emphasis StrongEmphasis Strikethrough');

const MDX_SCRIPT =
  /^(?:import\s+(?:[\w\s{},*$]+\sfrom\s+)?["']|export\s+(?:(?:const|let)\s+\w+\s*=|(?:default\s+)?function\s*\w*\s*\(|\{))/;

/** In MkDocs, what is indented under such a line is prose. */
const ADMONITION = /^(?:!!!|\?\?\?\+?|===) /;

const labelKey = (label: string) => label.trim().toLowerCase().replace(/\s+/g, ' ');

class MarkdownReader {
  private readonly html: HtmlReader;
  /** What the parser is given. It knows no `\r`, and a space keeps every offset. */
  private readonly text: string;
  private readonly root: SyntaxNode;

  constructor(
    private readonly visible: Visible,
    private readonly offset: number,
  ) {
    this.html = new HtmlReader(visible);
    this.text = visible.source.slice(offset).replace(/\r(\n)?/g, (_, feed) => (feed ? ' \n' : '\n'));
    this.root = markdown().parse(this.text).topNode;
  }

  private readonly labels = lazy(() => {
    const labels = new Set<string>();
    this.root.cursor().iterate(({ name, node }) => {
      if (name === 'LinkReference') labels.add(labelKey(this.inside(node.firstChild as SyntaxNode)));
      return name !== 'Paragraph';
    });
    return labels;
  });

  private inside({ from, to }: SyntaxNode): string {
    return this.text.slice(from + 1, to - 1);
  }

  private copy(from: number, to: number): void {
    this.html.show(() => this.visible.copy(this.offset + from, this.offset + to));
  }

  private codeBlock(node: SyntaxNode): void {
    const { visible, offset } = this;
    visible.endBlock(offset + node.from);
    const before = node.name === 'CodeBlock' && node.prevSibling;
    const isAdmonition = before && ADMONITION.test(this.text.slice(before.from, before.to));
    let isFenced = false;
    for (const { from, to } of node.getChildren('CodeText'))
      for (const { 0: line, index } of this.text.slice(from, to).matchAll(/[^\n]*\n|[^\n]+/g)) {
        const read = () => visible.copy(offset + from + index, offset + from + index + line.length);
        if (isAdmonition && /^\s*(?:```|~~~)/.test(line)) isFenced = !isFenced;
        else if (isAdmonition && !isFenced) read();
        else visible.code(read, true);
      }
    visible.endBlock(offset + node.to);
  }

  /** What stands between its two marks. */
  private codeSpan({ firstChild, lastChild, from, to }: SyntaxNode): void {
    const { visible, offset } = this;
    visible.code(() => visible.copy(offset + (firstChild?.to ?? from), offset + (lastChild?.from ?? to)));
  }

  /** The text of a node between two offsets, with its children. */
  private flow(node: SyntaxNode, from = node.from, to = node.to): void {
    let at = from;
    for (let child = node.firstChild; child && child.to <= to; child = child.nextSibling) {
      if (child.from < from) continue;
      this.copy(at, child.from);
      this.read(child);
      at = child.to;
    }
    this.copy(at, to);
  }

  private title(node: SyntaxNode): void {
    const { visible, offset } = this;
    const title = node.getChild('LinkTitle');
    if (!title) return;
    const range = [offset + title.from + 1, offset + title.to - 1] as const;
    visible.attributes.push(range);
    visible.aside(() => visible.decode(...range));
  }

  private link(node: SyntaxNode): void {
    const { visible, offset } = this;
    const [open, close, parenthesis] = node.getChildren('LinkMark') as [SyntaxNode, SyntaxNode, SyntaxNode?];
    const label = node.getChild('LinkLabel');
    const name = parenthesis ? undefined : (label && this.inside(label)) || this.text.slice(open.to, close.from);
    // The parser takes any brackets for a link, and those that lead nowhere are shown as they are.
    if (name !== undefined && !this.labels().has(labelKey(name))) {
      this.copy(node.from, open.to);
      this.flow(node, open.to, close.from);
      return this.copy(close.from, node.to);
    }
    if (name !== undefined && !(label && this.inside(label)))
      visible.names.push([offset + open.to, offset + close.from]);
    this.title(node);
    const text = () => this.flow(node, open.to, close.from);
    if (node.name === 'Image') {
      visible.put(' ', offset + node.from);
      return visible.aside(text);
    }
    visible.markup(offset + node.from);
    text();
    visible.markup(offset + node.to);
  }

  read(node = this.root): void {
    const { visible, html } = this;
    const { name } = node;
    const [from, to] = [this.offset + node.from, this.offset + node.to];
    const isScript = name === 'Paragraph' && MDX_SCRIPT.test(this.text.slice(node.from, node.to));
    if (/Heading\d$/.test(name)) visible.headings.push([from, to]);
    if (LEFT_OUT.has(name) || isScript) visible.endBlock(from);
    else if (CODE_BLOCKS.has(name)) this.codeBlock(node);
    else if (CODE_SPANS.has(name)) this.codeSpan(node);
    else if (HTML.has(name)) {
      html.read(from, to);
      if (name.endsWith('Block')) visible.endBlock(to);
    } else if (name === 'Link' || name === 'Image') this.link(node);
    else if (name === 'Escape') html.show(() => visible.put(visible.source.charAt(from + 1), from, to));
    else if (name === 'Entity') html.show(() => visible.decode(from, to));
    else if (name === 'HardBreak' || name === 'QuoteMark') visible.put(' ', from, to);
    else if (name.endsWith('Mark')) visible.markup(from);
    else if (INLINE.has(name)) this.flow(node);
    else {
      // A footnote of one word looks like the definition of a link.
      if (name !== 'LinkReference') this.flow(node);
      else if (this.text.startsWith('[^', node.from)) this.copy((node.firstChild as SyntaxNode).to, node.to);
      else this.title(node);
      html.endParagraph();
      visible.endBlock(to);
    }
  }
}

export function readMarkdown(visible: Visible): void {
  const start = readFrontMatter(visible);
  new MarkdownReader(visible, start || Number(visible.source.startsWith('\ufeff'))).read();
}
