import { createReadStream } from 'node:fs';
import { readFile, readdir, realpath, stat } from 'node:fs/promises';
import { MAX_FILE_BYTES, tooLarge } from '../source.js';

/** What a path leads to. `real` is the same for every path that leads there. A stream is a pipe or a device. */
export type PathEntry =
  | { readonly kind: 'folder'; readonly real: string; readonly names: () => Promise<string[]> }
  | { readonly kind: 'file' | 'stream'; readonly real: string; readonly read: () => Promise<Uint8Array> };

/** Where paths are looked up: on disk, or in a commit. It follows links, and fails as the file system does. */
export type FileTree = (path: string) => Promise<PathEntry>;

export const onDisk: FileTree = async (path) => {
  const status = await stat(path);
  const real = await realpath(path).catch(() => path);
  if (status.isDirectory()) return { kind: 'folder', real, names: () => readdir(path) };
  const read = async () => {
    if (status.size > MAX_FILE_BYTES) throw tooLarge();
    return status.isFile() ? readFile(path) : readStream(createReadStream(path));
  };
  return { kind: status.isFile() ? 'file' : 'stream', real, read };
};

export async function readStream(stream: AsyncIterable<Uint8Array>): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > MAX_FILE_BYTES) throw tooLarge();
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
