import type { SyntaxNode } from '@lezer/common';
import { lazy } from '../../common/collections.js';
import { readFrontMatter } from './data.js';
import { HtmlReader } from './html.js';
import { blocksOf, jsxTag, markdownParser, MDX_COMMENT, mdxParser } from './markdown-syntax.js';
import { BARRIER, gapsInCode } from './templates.js';
import type { Range, Visible } from './visible.js';

const words = (text: string) => new Set(text.split(' '));
const LEFT_OUT = words('HorizontalRule TableDelimiter TaskMarker ListMark AdmonitionLabel FootnoteLabel');
const CODE_BLOCKS = words('FencedCode CodeBlock');
const CODE_SPANS = words('InlineCode Autolink');
const HTML = words('HTMLBlock HTMLTag CommentBlock Comment ProcessingInstructionBlock ProcessingInstruction');
const INLINE = words('Emphasis StrongEmphasis Strikethrough');

const IMPORT = /import\s+(?:[\w\s{},*$]{1,2000}?\sfrom\s+)?(?:"[^"\n]*"|'[^'\n]*');?\s*/y;
const EXPORT =
  /^export\s+(?:(?:const|let|var)\s+\w+\s*=|(?:default\s+)?(?:async\s+)?function\s*\w*\s*\(|default\s+\w+;?\s*$|\{)/;
/** The properties of a component that are known not to be shown. */
const SETTINGS = words(
  'class classname style id key href to src url slug icon type variant color size groupid defaultvalue',
);

const labelKey = (label: string) => label.trim().toLowerCase().replace(/\s+/g, ' ');

/** The links that a document defines, and the footnotes that its text refers to. */
function labelsIn(text: string, blocks: Iterable<[SyntaxNode, number]>) {
  const [links, footnotes] = [new Set<string>(), new Set<string>()];
  for (const [block, offset] of blocks) {
    const textOf = ({ from, to }: SyntaxNode) => text.slice(offset + from, offset + to);
    block.cursor().iterate(({ name, node }) => {
      if (name === 'LinkReference') links.add(labelKey(textOf(node.firstChild as SyntaxNode).slice(1, -1)));
      if (name === 'Link' || name === 'Image')
        for (const [label] of textOf(node).matchAll(/(?<=\[)\^[^\]\s]+/g)) footnotes.add(labelKey(label));
      return name !== 'Footnote';
    });
  }
  return { links, footnotes };
}

/** Reads the blocks of one part of a document. */
class MarkdownReader {
  constructor(
    private readonly visible: Visible,
    private readonly html: HtmlReader,
    private readonly labels: () => ReturnType<typeof labelsIn>,
    /** What the parser was given, and where that starts in the source. */
    private readonly text: string,
    private readonly offset: number,
  ) {}

  private inside({ from, to }: SyntaxNode): string {
    return this.text.slice(from + 1, to - 1);
  }

  private copy(from: number, to: number): void {
    this.html.show(() => this.visible.copy(this.offset + from, this.offset + to));
  }

  private codeBlock(node: SyntaxNode): void {
    const { visible, offset } = this;
    visible.endBlock(offset + node.from);
    // An indented fence that seems not to be closed may have taken in prose.
    const isCode = node.parent?.name !== 'Indented' || node.getChildren('CodeMark').length > 1;
    for (const { from, to } of node.getChildren('CodeText')) {
      if (isCode) visible.code(() => visible.copy(offset + from, offset + to), true);
      else this.copy(from, to);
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
    visible.margin.decode(...range);
    visible.margin.endBlock(offset + title.to);
  }

  private aside(node: SyntaxNode, from = node.from, to = node.to): void {
    const { margin } = this.visible;
    new MarkdownReader(margin, new HtmlReader(margin), this.labels, this.text, this.offset).flow(node, from, to);
    margin.endBlock(this.offset + to);
  }

  private link(node: SyntaxNode): void {
    const { visible, offset } = this;
    const [open, close, parenthesis] = node.getChildren('LinkMark') as [SyntaxNode, SyntaxNode, SyntaxNode?];
    const label = node.getChild('LinkLabel');
    const name = parenthesis ? undefined : (label && this.inside(label)) || this.text.slice(open.to, close.from);
    // The parser takes any brackets for a link, and those that lead nowhere are shown as they are.
    if (name !== undefined && (name.startsWith('^') || !this.labels().links.has(labelKey(name)))) {
      // A site's generator may still link them, to a heading or by a definition in another file.
      visible.names.push([offset + (label && this.inside(label) ? label.from : node.from), offset + node.to]);
      this.copy(node.from, open.to);
      this.flow(node, open.to, close.from);
      return this.copy(close.from, node.to);
    }
    if (name !== undefined && !(label && this.inside(label)))
      visible.names.push([offset + open.to, offset + close.from]);
    this.title(node);
    if (node.name === 'Image') {
      visible.put(' ', offset + node.from);
      return this.aside(node, open.to, close.from);
    }
    visible.markup(offset + node.from);
    this.flow(node, open.to, close.from);
    visible.markup(offset + node.to);
  }

  /** One that nothing refers to is not shown. It is still searched for terms. */
  private footnote(node: SyntaxNode): void {
    const label = node.firstChild as SyntaxNode;
    const name = this.text.slice(label.from + 1, label.to).replace(/\]:\s*$/, '');
    if (this.labels().footnotes.has(labelKey(name))) this.flow(node);
    else this.aside(node);
  }

  /** Of JavaScript in a file, the strings are prose, and so is the text between the tags of its JSX. */
  private script(from: number, to: number): void {
    const { visible } = this;
    const code = visible.source.slice(from, to);
    visible.names.push([from, to]);
    visible.aside(() => {
      if (!visible.isFile || /<\/|\/>/.test(code)) return visible.decode(from, to);
      for (const gap of gapsInCode(code, from, BARRIER)) {
        visible.decode(gap.to, gap.literalEnd ?? gap.to);
        visible.endBlock(gap.to);
      }
    });
  }

  private paragraph(node: SyntaxNode): void {
    const { visible, offset } = this;
    const text = this.text.slice(node.from, node.to);
    if (!visible.isFile || !node.parent?.type.isTop) return this.flow(node);
    let at = (IMPORT.lastIndex = 0);
    while (IMPORT.test(text)) at = IMPORT.lastIndex;
    if (EXPORT.test(text.slice(at))) this.script(offset + node.from + at, offset + node.to);
    else this.flow(node, node.from + at);
  }

  private comment(node: SyntaxNode): void {
    const { visible, offset } = this;
    const length = (visible.isFile && MDX_COMMENT.exec(this.text.slice(node.from, node.to))?.[0].length) || 0;
    if (length > 0) visible.comments.push([offset + node.from, offset + node.from + length]);
    this.copy(node.from + length, node.to);
  }

  private jsx(node: SyntaxNode): void {
    const { visible, html, text } = this;
    const [from, to] = [this.offset + node.from, this.offset + node.to];
    const tag = jsxTag(visible.source.slice(from, to));
    if (!tag) return this.copy(node.from, node.to);
    const isComponent = !/^[a-z][^.]*$/.test(tag.name);
    const endsLine = /^ *(?:\n|$)/.test(text.slice(node.to, node.to + 80));
    const startsLine = /(?:^|\n)[ \t]*$/.test(text.slice(Math.max(0, node.from - 80), node.from));
    if (isComponent && (tag.isEnd || tag.isEmpty ? endsLine : startsLine && endsLine)) visible.endBlock(from);
    if (tag.isEnd) return html.close(tag.name, from, to);
    const attributes = new Map<string, Range>();
    for (const { key, ...value } of tag.attributes) {
      const range: Range = [from + value.from + 1, from + value.to - 1];
      const isSetting = SETTINGS.has(key.toLowerCase());
      const isScript = value.to > value.from && visible.source.charAt(from + value.from) === '{';
      if (isScript && !(isSetting && visible.isFile)) this.script(...range);
      else if (isComponent && key !== 'hidden' && !isSetting) {
        if (!/\s/.test(visible.source.slice(...range))) visible.names.push(range);
        visible.attributes.push(range);
        visible.aside(() => visible.decode(...range));
      } else attributes.set(key.toLowerCase(), range);
    }
    html.open(tag.name, attributes, from, tag.isEmpty);
  }

  read(node: SyntaxNode): void {
    const { visible, html } = this;
    const { name } = node;
    const [from, to] = [this.offset + node.from, this.offset + node.to];
    if (/Heading\d$/.test(name)) visible.headings.push([from, to]);
    if (LEFT_OUT.has(name)) visible.endBlock(from);
    else if (name === 'JsxTag') this.jsx(node);
    else if (name === 'MdxComment' || name === 'LongComment') this.comment(node);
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
      if (name === 'Paragraph') this.paragraph(node);
      else if (name === 'Footnote') this.footnote(node);
      else if (name === 'LinkReference') this.title(node);
      else this.flow(node);
      html.endParagraph();
      visible.endBlock(to);
    }
  }
}

export function readMarkdown(visible: Visible, isMdx = false): void {
  const start = readFrontMatter(visible) || Number(visible.source.startsWith('\ufeff'));
  // The parser knows no `\r`, and a space keeps every offset.
  const text = visible.source.slice(start).replaceAll('\r\n', ' \n').replaceAll('\r', '\n');
  const blocks = () => blocksOf(text, isMdx ? mdxParser() : markdownParser());
  // Only a document that defines a label is parsed a second time.
  const labels = lazy(() => labelsIn(text, text.includes(']:') ? blocks() : []));
  const html = new HtmlReader(visible, isMdx);
  for (const [block, offset] of blocks())
    new MarkdownReader(visible, html, labels, text.slice(offset), start + offset).read(block);
}
