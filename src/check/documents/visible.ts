import { decodeHTML } from 'entities';

/** No phrase goes across it. */
const BARRIER = '\0';
const UNSEEN = '\u200b';
const NO_BREAK_SPACE = '\u00a0';
const URL = /\b(?:(?:https?|ftp):\/\/|mailto:|www\.(?=\w+\.\w))[\w\-.~:/?#@!$&'*+,;=%]+/gi;
const ENTITY = /&(?:#x?[\da-f]+|[a-z][a-z\d]*);?/gi;

export type Range = readonly [from: number, to: number];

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

  /** The text with each part of code rewritten to one of the same length. */
  private withCode(rewrite: (code: string, keepsSpaces: boolean) => string): string {
    let [text, at] = ['', 0];
    for (const { from, to, keepsSpaces } of this.verbatim) {
      text += this.seen.slice(at, from) + rewrite(this.seen.slice(from, to), keepsSpaces);
      at = to;
    }
    return text + this.seen.slice(at);
  }

  /** Text beside the flow, such as a title. It is read last, so that it does not part the words around it. */
  aside(read: () => void): void {
    this.asides.push(read);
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
    return this.withCode(blank).replace(URL, blank);
  }

  /**
   * The flow of `text()` at the same offsets, with its code and addresses. Where it `wraps`, as markup does, a run of spaces and
   * block ends shows as one. What is left out is filled with characters that take no room.
   */
  shown(wraps: boolean): string {
    const { from, to } = this.flow;
    const asOne = (run: string) => (run.includes(BARRIER) ? BARRIER : ' ').padEnd(run.length, UNSEEN);
    const runs = wraps ? /[ \t\r\n\0][ \t\r\n\0\u200b]+/g : /\0+/g;
    const text = this.withCode((code, keepsSpaces) =>
      keepsSpaces ? code.replace(/\r(?=\n)/g, UNSEEN).replace(/\s/g, NO_BREAK_SPACE) : code,
    );
    return UNSEEN.repeat(from) + text.slice(from, to).replace(runs, asOne);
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
