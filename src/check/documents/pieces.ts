// A large document has millions of pieces. As one object or one link of a string each, they would fill the heap.

/** Where a piece starts in the text, its range in the source, and whether it is a copy of that. */
interface Piece {
  readonly at: number;
  readonly from: number;
  readonly to: number;
  readonly isCopy: boolean;
}

const FIELDS = 4;

/** The way back from a text to its source. */
export class Pieces {
  private numbers = new Int32Array(2 * FIELDS);
  private count = 0;

  private get(index: number): Piece {
    const field = (offset: number) => this.numbers[index * FIELDS + offset] as number;
    return { at: field(0), from: field(1), to: field(2), isCopy: field(3) === 1 };
  }

  add({ at, from, to, isCopy }: Piece): void {
    const end = this.count * FIELDS;
    const last = isCopy && this.count > 0 ? this.get(this.count - 1) : undefined;
    if (last?.isCopy && last.to === from) {
      this.numbers[end - FIELDS + 2] = to;
      return;
    }
    if (end === this.numbers.length) {
      const full = this.numbers;
      this.numbers = new Int32Array(2 * end);
      this.numbers.set(full);
    }
    this.numbers.set([at, from, to, Number(isCopy)], end);
    this.count += 1;
  }

  private indexAt(offset: number): number {
    let [low, high] = [0, this.count - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((this.numbers[middle * FIELDS] as number) <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  at(offset: number): Piece {
    return this.get(this.indexAt(offset));
  }

  /** The pieces of a range of the text, cut to it. */
  *within(start: number, end: number): Generator<Piece> {
    for (let index = this.indexAt(start); index < this.count; index += 1) {
      const { at, from, to, isCopy } = this.get(index);
      if (at >= end) return;
      const first = Math.max(at, start);
      yield isCopy
        ? { at: first, from: from + first - at, to: Math.min(to, from + end - at), isCopy }
        : { at: first, from, to, isCopy };
    }
  }
}

export class TextBuilder {
  length = 0;
  private joined = '';
  private readonly parts: string[] = [];

  add(text: string): void {
    this.length += text.length;
    if (this.parts.push(text) > 4096) this.toString();
  }

  toString(): string {
    this.joined += this.parts.splice(0).join('');
    return this.joined;
  }
}
