import { createReadStream } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { BrandgraphError, causeOf } from '../../common/errors.js';
import { UnreadableLine, decodeStream } from '../../load/read/files/decode-stream.js';
import { Unreadable } from '../../load/read/source.js';
import { SAMPLE_LENGTH } from '../../load/read/tables/delimited.js';
import { startsAsWorkbook } from '../../load/read/tables/detect.js';
import type { RowReading } from './check-feed.js';
import { delimitedRows, workbookRows } from './tables.js';

/** Reads a feed from a file, whose content tells its format. Only a workbook is held whole. */
export const feedFile = (path: string): RowReading =>
  async function* (columns, warn) {
    const stream = createReadStream(path);
    try {
      const chunks = stream[Symbol.asyncIterator]() as AsyncIterableIterator<Buffer>;
      const head = await chunks.next();
      if (head.done) return;
      if (startsAsWorkbook(head.value)) {
        const { readWorkbook } = await import('../../load/read/tables/workbook.js');
        yield* workbookRows(await readWorkbook(path, await readFile(path)), columns, warn);
        return;
      }
      const reported = new Set<string>();
      const blocks = decodeStream(followedBy(head.value, chunks), (code, _, message) => {
        if (!reported.has(code)) warn(message);
        reported.add(code);
      });
      let start = '';
      while (start.length < SAMPLE_LENGTH) {
        const block = await blocks.next();
        if (block.done) break;
        start += block.value.text;
      }
      if (/^\s*</.test(start)) yield* (await import('./xml.js')).xmlRows(start, blocks);
      else yield* delimitedRows(start, blocks, columns, warn);
    } catch (error) {
      throw unreadable(path, error);
    } finally {
      stream.destroy();
    }
  };

async function* followedBy(first: Buffer, rest: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  yield first;
  yield* rest;
}

function unreadable(path: string, error: unknown): unknown {
  const because = (message: string) => new BrandgraphError('unreadable-input', message, { cause: error });
  if (error instanceof UnreadableLine) return because(`${path}:${error.line}: ${error.message}`);
  if (error instanceof Unreadable) return because(`${path}: ${error.message}${error.help ? `; ${error.help}` : ''}`);
  return error instanceof Error && 'syscall' in error ? because(`cannot read ${path}: ${causeOf(error)}`) : error;
}
