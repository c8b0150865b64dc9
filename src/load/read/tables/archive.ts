import { posix } from 'node:path';
import type { Readable } from 'node:stream';
import { promisify } from 'node:util';
import { Parser } from 'htmlparser2';
import yauzl, { type Entry, type Options, type ZipFile } from 'yauzl';
import { MAX_FILE_BYTES, Unreadable } from '../source.js';

/** Names come without their namespace prefixes. `close` gets the text since the last tag. */
export interface XmlHandler {
  readonly open?: (name: string, attributes: Record<string, string | undefined>) => void;
  readonly close?: (name: string, text: string) => void;
}

/** Streams one XML part of a workbook or a Word file. */
export type ReadPart = (path: string, handler: XmlHandler) => Promise<void>;

export function unpacksTooFar(): Unreadable {
  const message = `the workbook unpacks to more than the limit of ${MAX_FILE_BYTES / 2 ** 20} MB`;
  return new Unreadable('limit', 0, message, 'split it, or save its sheets as CSV');
}

const local = (name: string) => name.slice(name.indexOf(':') + 1);

export async function openArchive(bytes: Buffer): Promise<ReadPart> {
  const zip = await promisify<Buffer, Options, ZipFile>(yauzl.fromBuffer)(bytes, { lazyEntries: true });
  const entries = new Map<string, Entry>();
  await new Promise((resolve, reject) => {
    zip.on('error', reject).on('end', resolve);
    zip.on('entry', (entry: Entry) => {
      entries.set(entry.fileName.toLowerCase(), entry);
      zip.readEntry();
    });
    zip.readEntry();
  });

  let unpacked = 0;
  return async (path, { open, close }) => {
    const entry = entries.get(path.toLowerCase());
    // A part that refers to nothing needs no list of relations.
    if (!entry && path.startsWith('word/_rels/')) return;
    if (!entry) throw new Error(`it has no part ${path}`);
    // yauzl ends a stream that outgrows the size that its entry declares.
    if ((unpacked += entry.uncompressedSize) > MAX_FILE_BYTES) throw unpacksTooFar();
    let text = '';
    let depth = 0;
    const parser = new Parser(
      {
        onopentag(name, attributes) {
          if ((depth += 1) > 64) throw new Error(`${path} is nested too deeply`);
          text = '';
          open?.(local(name), attributes);
        },
        ontext: (part) => (text += part),
        onclosetag(name) {
          depth -= 1;
          close?.(local(name), text);
        },
      },
      { xmlMode: true },
    );
    const stream = await promisify<Entry, Readable>(zip.openReadStream.bind(zip))(entry);
    const decoder = new TextDecoder('utf-8', { fatal: true });
    for await (const chunk of stream) parser.write(decoder.decode(chunk as Buffer, { stream: true }));
    if (depth > 0) throw new Error(`${path} is cut short`);
  };
}

/** The parts that a part refers to. Those of the archive itself are the relations of `''`. */
export async function relationsOf(
  part: string,
  readPart: ReadPart,
): Promise<{ id: string; type: string; path: string }[]> {
  const folder = posix.dirname(part);
  const relations: { id: string; type: string; path: string }[] = [];
  await readPart(posix.join(folder, '_rels', `${posix.basename(part)}.rels`), {
    open(tag, { Id: id = '', Type = '', Target = '' }) {
      if (tag === 'Relationship')
        relations.push({ id, type: posix.basename(Type), path: posix.resolve('/', folder, Target).slice(1) });
    },
  });
  return relations;
}
