import { decodeHTML } from 'entities';
import { Pieces, TextBuilder } from './pieces.js';
import { BARRIER, gapsIn, UNSEEN, type TemplateGap } from './templates.js';

const NO_BREAK_SPACE = '\u00a0';
const URL = /\b(?:(?:https?|ftp):\/\/|mailto:|www\.(?=\w+\.\w))[\w\-.~:/?#@!$&'*+,;=%]+/gi;
/** Of MDX and of Liquid. Markdown may have taken the stars for emphasis. */
const TEMPLATE_COMMENT = /\{\/[*\u200b][^]*?(?:[*\u200b]\/\}|$)|\{%-? *comment\b[^]*?(?:endcomment *-?%\}|$)/g;
const ENTITY = /&(?:#x?[\da-f]+|[a-z][a-z\d]*);?/gi;

export type Range = readonly [from: number, to: number];

export interface DocumentOptions {
  /** People wrote it, so its template tags and settings are not prose. In a model's reply they are. */
  readonly isFile?: boolean | undefined;
}

/** Rewrites parts of a text, which are in its order, each to a text of the same length. */
function rewritten<Part extends { from: number; to: number }>(
  text: string,
  parts: Iterable<Part>,
  rewrite: (written: string, part: Part) => string,
): string {
  const result = new TextBuilder();
  let at = 0;
  for (const part of parts) {
    result.add(text.slice(at, part.from) + rewrite(text.slice(part.from, part.to), part));
    at = part.to;
  }
  return result.toString() + text.slice(at);
}

/** A text at the same offsets, without what is not prose in its template tags. */
export const withoutTags = (text: string, gaps: Iterable<TemplateGap> = gapsIn(text)) =>
  rewritten(text, gaps, ({ length }, { fill }) => fill.repeat(length));

/** What a reader sees of a document, with the way back to its source. */
export class Visible {
  /** The comments, in the source. */
  readonly comments: Range[] = [];
  /** The texts that may also be names, such as a link's label, which a replacement would break. */
  readonly names: Range[] = [];
  /** The headings, in the source, with their marks or tags. */
  readonly headings: Range[] = [];
  /** The strings of a locale or of front matter, in the source, without their quotes. */
  readonly messages: Range[] = [];
  /** The values of attributes and the titles of links, in the same way. */
  readonly attributes: Range[] = [];
  readonly isFile: boolean;
  /** Set where the document did not parse and was read whole, has no translation or other text, or holds only settings. */
  remark: 'unparsed' | 'empty' | 'settings' | undefined;
  private readonly seen = new TextBuilder();
  private finished: { text: string; gaps: TemplateGap[] } | undefined;
  /** The part of the text that is neither front matter nor an aside. */
  private readonly flow = { from: 0, to: Infinity };
  private readonly pieces = new Pieces();
  /** The parts of the text that a reader sees, and that are not searched for terms. */
  private readonly verbatim: { from: number; to: number; keepsSpaces: boolean }[] = [];
  /** The parts that are searched for terms, since a script may show them, and that count as not shown. */
  private readonly hidden: { from: number; to: number }[] = [];
  private ownMargin: Visible | undefined;
  private readonly asides: (() => void)[] = [];

  constructor(
    readonly source: string,
    { isFile = false }: DocumentOptions = {},
  ) {
    this.isFile = isFile;
  }

  copy(from: number, to: number): void {
    if (to <= from) return;
    this.pieces.add({ at: this.seen.length, from, to, isCopy: true });
    this.seen.add(this.source.slice(from, to));
  }

  /** Text that the source spells otherwise. */
  put(text: string, from: number, to = from): void {
    if (!text) return;
    this.pieces.add({ at: this.seen.length, from, to, isCopy: false });
    this.seen.add(text);
  }

  /** Reads a text that the source holds in escaped form. `spell` gives that text, and `read` gets it as a source of its own. */
  nested(spell: (text: Visible) => void, read: (inner: Visible) => void): void {
    const spelled = new Visible(this.source);
    spell(spelled);
    const inner = new Visible(spelled.seen.toString());
    if (!inner.source) return;
    const whole = spelled.locate(0, inner.source.length);
    this.messages.push([whole.start, whole.end]);
    read(inner);
    this.append(inner, spelled);
  }

  /** Takes over what another has read, of the same source or of the text that `spelled` gives of it. */
  private append(inner: Visible, spelled?: Visible): void {
    inner.readAsides();
    const start = this.seen.length;
    const shifted = <Part extends { from: number; to: number }>(part: Part) => ({
      ...part,
      from: start + part.from,
      to: start + Math.min(part.to, inner.seen.length),
    });
    for (const part of inner.verbatim) this.verbatim.push(shifted(part));
    for (const part of inner.hidden) this.hidden.push(shifted({ ...part, to: Math.min(part.to, inner.flow.to) }));
    if (inner.flow.to < inner.seen.length) this.hidden.push(shifted({ from: inner.flow.to, to: Infinity }));
    for (const { at, from, to, isCopy } of inner.pieces.within(0, inner.seen.length)) {
      if (!spelled) this.pieces.add({ at: start + at, from, to, isCopy });
      else if (isCopy) {
        for (const piece of spelled.pieces.within(from, to))
          this.pieces.add({ ...piece, at: start + at + piece.at - from });
      } else {
        const first = Math.min(from, inner.source.length - 1);
        const place = spelled.locate(first, Math.max(to, first + 1));
        this.pieces.add({ at: start + at, from: place.start, to: to > from ? place.end : place.start, isCopy });
      }
    }
    this.seen.add(inner.seen.toString());
  }

  /** Copies a range, with each match of `escape` decoded. */
  decode(from: number, to: number, escape = ENTITY, decode: (written: string) => string = decodeHTML): void {
    let at = from;
    for (const { 0: written, index } of this.source.slice(from, to).matchAll(escape)) {
      const decoded = decode(written);
      if (decoded === written) continue;
      this.copy(at, from + index);
      this.put(decoded, from + index, (at = from + index + written.length));
    }
    this.copy(at, to);
  }

  /** Markup that takes no room, and may or may not part two words. */
  markup(at: number): void {
    this.put(UNSEEN, at);
  }

  endBlock(at: number): void {
    this.put(BARRIER, at);
  }

  /** Code or an address. It counts for a length, and no phrase is found in it or across it. */
  code(read: () => void, keepsSpaces = false): void {
    const from = this.seen.length;
    read();
    this.verbatim.push({ from, to: this.seen.length, keepsSpaces });
  }

  /** Text beside the flow, such as a title. It is read last, so that it does not part the words around it. */
  aside(read: () => void): void {
    this.asides.push(read);
  }

  /** Where to read an aside at once, so that the tree it comes from need not be kept. */
  get margin(): Visible {
    if (!this.ownMargin) {
      const margin = (this.ownMargin = new Visible(this.source, this));
      this.aside(() => {
        this.append(margin);
        for (const name of margin.names) this.names.push(name);
        for (const attribute of margin.attributes) this.attributes.push(attribute);
        for (const comment of margin.comments) this.comments.push(comment);
        this.comments.sort(([a], [b]) => a - b);
      });
    }
    return this.ownMargin;
  }

  startHidden(): void {
    this.hidden.push({ from: this.seen.length, to: Infinity });
  }

  endHidden(): void {
    const last = this.hidden.at(-1);
    if (last) last.to = this.seen.length;
  }

  endFrontMatter(): void {
    this.flow.from = this.seen.length;
  }

  private readAsides(): void {
    this.flow.to = this.seen.length;
    for (const read of this.asides) {
      this.endBlock(0);
      read();
    }
    this.asides.length = 0;
  }

  private finish() {
    this.readAsides();
    const blank = (part: string) => BARRIER.repeat(part.length);
    const prose = rewritten(this.seen.toString(), this.verbatim, blank);
    const gaps = this.isFile ? [...gapsIn(prose)] : [];
    for (const { to, literalEnd = to } of gaps) {
      if (literalEnd === to) continue;
      const { start, end } = this.locate(to, literalEnd);
      this.names.push([start, end]);
    }
    return { text: withoutTags(prose, gaps).replace(URL, blank), gaps };
  }

  /** Ends the reading. */
  text(): string {
    return (this.finished ??= this.finish()).text;
  }

  /**
   * The flow of `text()` at the same offsets, with its code and addresses. Where it `wraps`, as markup does, a run of spaces and
   * block ends shows as one. What is left out is filled with characters that take no room.
   */
  shown(wraps: boolean, { keepsTags = false } = {}): string {
    const { text, gaps } = (this.finished ??= this.finish());
    const { from, to } = this.flow;
    const asOne = (run: string) => (run.includes(BARRIER) ? BARRIER : ' ').padEnd(run.length, UNSEEN);
    const runs = wraps ? /[ \t\r\n\0][ \t\r\n\0\u200b]+/g : /\0+/g;
    const withCode = rewritten(this.seen.toString(), this.verbatim, (code, { keepsSpaces }) =>
      keepsSpaces ? code.replace(/\r(?=\n)/g, UNSEEN).replace(/\s/g, NO_BREAK_SPACE) : code,
    );
    const unseen = (part: string) => UNSEEN.repeat(part.length);
    const flow = rewritten(keepsTags ? withCode : withoutTags(withCode, gaps), this.hidden, unseen).slice(from, to);
    // What stands in code is no comment.
    const prose =
      wraps || this.isFile ? rewritten(text, gaps, (_, gap) => withCode.slice(gap.from, gap.to)).slice(from, to) : '';
    const comments = [...prose.matchAll(TEMPLATE_COMMENT)].map(({ 0: { length }, index }) => ({
      from: index,
      to: index + length,
    }));
    return UNSEEN.repeat(from) + rewritten(flow, comments, unseen).replace(runs, asOne);
  }

  /** Where a range of the text is in the source, and whether the source has just that text there. */
  locate(start: number, end: number): { start: number; end: number; isCopy: boolean } {
    const [first, last] = [this.pieces.at(start), this.pieces.at(end - 1)];
    return {
      start: first.isCopy ? first.from + start - first.at : first.from,
      end: last.isCopy ? last.from + end - last.at : last.to,
      isCopy: first.at === last.at && first.isCopy,
    };
  }
}
