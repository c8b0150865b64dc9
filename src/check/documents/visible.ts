import { decodeHTML } from 'entities';

/** No phrase goes across it. */
const BARRIER = '\0';
const UNSEEN = '\u200b';
const NO_BREAK_SPACE = '\u00a0';
const URL = /\b(?:(?:https?|ftp):\/\/|mailto:|www\.(?=\w+\.\w))[\w\-.~:/?#@!$&'*+,;=%]+/gi;
/** Of MDX and of Liquid. Markdown may have taken the stars for emphasis. */
const TEMPLATE_COMMENT = /\{\/[*\u200b][^]*?(?:[*\u200b]\/\}|$)|\{%-? *comment\b[^]*?(?:endcomment *-?%\}|$)/g;
const ENTITY = /&(?:#x?[\da-f]+|[a-z][a-z\d]*);?/gi;

export type Range = readonly [from: number, to: number];

/** Rewrites parts of a text, which are in its order, each to a text of the same length. */
function rewritten<Part extends { from: number; to: number }>(
  text: string,
  parts: readonly Part[],
  rewrite: (written: string, part: Part) => string,
): string {
  let [result, at] = ['', 0];
  for (const part of parts) {
    result += text.slice(at, part.from) + rewrite(text.slice(part.from, part.to), part);
    at = part.to;
  }
  return result + text.slice(at);
}

/** What a reader sees of a document, with the way back to its source. */
export class Visible {
  /** The comments, in the source. */
  readonly comments: Range[] = [];
  /** The texts that may also be names, such as a link's label or a setting, which a replacement would break. */
  readonly names: Range[] = [];
  private seen = '';
  /** The part of the text that is neither front matter nor an aside. */
  private readonly flow = { from: 0, to: Infinity };
  /** For each piece: where it starts in the text, its range in the source, and whether it is a copy of that. */
  private readonly pieces: { at: number; from: number; to: number; isCopy: boolean }[] = [];
  /** The parts of the text that a reader sees, and that are not searched for terms. */
  private readonly verbatim: { from: number; to: number; keepsSpaces: boolean }[] = [];
  /** The parts that are searched for terms, since a script may show them, and that count as not shown. */
  private readonly hidden: { from: number; to: number }[] = [];
  private readonly asides: (() => void)[] = [];

  constructor(readonly source: string) {}

  copy(from: number, to: number): void {
    if (to <= from) return;
    const last = this.pieces.at(-1);
    if (last?.isCopy && last.to === from) last.to = to;
    else this.pieces.push({ at: this.seen.length, from, to, isCopy: true });
    this.seen += this.source.slice(from, to);
  }

  /** Text that the source spells otherwise. */
  put(text: string, from: number, to = from): void {
    if (!text) return;
    this.pieces.push({ at: this.seen.length, from, to, isCopy: false });
    this.seen += text;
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

  /** Ends the reading. */
  text(): string {
    this.flow.to = Math.min(this.flow.to, this.seen.length);
    for (const read of this.asides) {
      this.endBlock(0);
      read();
    }
    this.asides.length = 0;
    const blank = (part: string) => BARRIER.repeat(part.length);
    return rewritten(this.seen, this.verbatim, blank).replace(URL, blank);
  }

  /**
   * The flow of `text()` at the same offsets, with its code and addresses. Where it `wraps`, as markup does, a run of spaces and
   * block ends shows as one. What is left out is filled with characters that take no room.
   */
  shown(wraps: boolean): string {
    const { from, to } = this.flow;
    const asOne = (run: string) => (run.includes(BARRIER) ? BARRIER : ' ').padEnd(run.length, UNSEEN);
    const runs = wraps ? /[ \t\r\n\0][ \t\r\n\0\u200b]+/g : /\0+/g;
    const withCode = rewritten(this.seen, this.verbatim, (code, { keepsSpaces }) =>
      keepsSpaces ? code.replace(/\r(?=\n)/g, UNSEEN).replace(/\s/g, NO_BREAK_SPACE) : code,
    );
    const unseen = (part: string) => UNSEEN.repeat(part.length);
    const flow = rewritten(withCode, this.hidden, unseen).slice(from, to);
    // What stands in code is no comment.
    const prose = wraps ? this.text().slice(from, to) : '';
    const comments = [...prose.matchAll(TEMPLATE_COMMENT)].map(({ 0: { length }, index }) => ({
      from: index,
      to: index + length,
    }));
    return UNSEEN.repeat(from) + rewritten(flow, comments, unseen).replace(runs, asOne);
  }

  private pieceAt(offset: number) {
    let [low, high] = [0, this.pieces.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((this.pieces[middle]?.at as number) <= offset) low = middle;
      else high = middle - 1;
    }
    return this.pieces[low] as Visible['pieces'][number];
  }

  /** Where a range of the text is in the source, and whether the source has just that text there. */
  locate(start: number, end: number): { start: number; end: number; isCopy: boolean } {
    const [first, last] = [this.pieceAt(start), this.pieceAt(end - 1)];
    return {
      start: first.isCopy ? first.from + start - first.at : first.from,
      end: last.isCopy ? last.from + end - last.at : last.to,
      isCopy: first === last && first.isCopy,
    };
  }
}
