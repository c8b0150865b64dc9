import { Unreadable, type Reporter } from '../source.js';
import { checkEncoding, decode, wideEncoding } from './decode.js';

const [LINE_FEED, CARRIAGE_RETURN] = [10, 13];

/** Whole lines of a file, and the number of the first. */
export interface TextBlock {
  readonly text: string;
  readonly line: number;
}

export function countLineEnds(text: string, from = 0, to = text.length): number {
  let ends = 0;
  for (let at = text.indexOf('\n', from); at >= 0 && at < to; at = text.indexOf('\n', at + 1)) ends += 1;
  return ends;
}

/** As `Unreadable`, for a file that is never held whole. */
export class UnreadableLine extends Error {
  constructor(
    readonly line: number,
    message: string,
    help?: string,
  ) {
    super(help ? `${message}; ${help}` : message);
  }
}

/** Turns UTF-16 and UTF-32 into UTF-8, in which a line end is one byte. */
async function* narrowed(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let decoder: { write(bytes: Buffer): string } | null | undefined;
  for await (const chunk of chunks) {
    if (decoder === undefined) {
      const wide = wideEncoding(chunk);
      decoder = wide ? (await import('iconv-lite')).default.getDecoder(wide) : null;
    }
    yield decoder ? Buffer.from(decoder.write(chunk)) : chunk;
  }
}

/** Where a chunk can be cut between two characters: after a line, or after a tag in XML that is all on one line. */
function cutIn(chunk: Buffer): number {
  const afterLine = chunk.lastIndexOf(LINE_FEED) + 1 || chunk.subarray(0, -2).lastIndexOf(CARRIAGE_RETURN) + 1;
  return afterLine > 0 && chunk[afterLine] !== CARRIAGE_RETURN ? afterLine : chunk.lastIndexOf('><') + 1;
}

/** Decodes a file block by block, each as `decode` and `checkEncoding` would take a file of its own. */
export async function* decodeStream(chunks: AsyncIterable<Buffer>, report: Reporter): AsyncGenerator<TextBlock> {
  let line = 1;
  async function blockOf(parts: readonly Buffer[]): Promise<TextBlock> {
    const decoded = await decode(Buffer.concat(parts));
    try {
      checkEncoding(decoded, report);
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      throw new UnreadableLine(line + countLineEnds(decoded.text, 0, error.offset), error.message, error.help);
    }
    const block = { text: decoded.text, line };
    line += countLineEnds(decoded.text);
    return block;
  }

  let held: Buffer[] = [];
  for await (const chunk of narrowed(chunks)) {
    const cut = cutIn(chunk);
    if (cut > 0) {
      yield await blockOf([...held, chunk.subarray(0, cut)]);
      held = [];
    }
    held.push(chunk.subarray(cut));
  }
  yield await blockOf(held);
}
