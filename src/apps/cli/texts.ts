import { isUtf8 } from 'node:buffer';
import { createReadStream, readFileSync, statSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { extname, isAbsolute, join, resolve, sep } from 'node:path';
import { BrandgraphError } from '../../common/errors.js';
import { quote } from '../../common/text.js';
import { checkEncoding, decode, wideEncoding } from '../../load/read/files/decode.js';
import { readStream } from '../../load/read/files/file-tree.js';
import { cannotRead } from '../../load/read/files/inputs.js';
import { MAX_FILE_BYTES, Unreadable } from '../../load/read/source.js';
import type { TextFormat } from '../../check/documents/read.js';

// The files that `check` is given.

const FORMATS = new Map<string, TextFormat>([
  ...['.md', '.markdown'].map((extension) => [extension, 'markdown'] as const),
  ['.mdx', 'mdx'],
  ...['.html', '.htm', '.xhtml'].map((extension) => [extension, 'html'] as const),
  ...['.json', '.jsonl', '.ndjson'].map((extension) => [extension, 'json'] as const),
  ['.txt', 'text'],
]);

export const formatOf = (path: string) => FORMATS.get(extname(path).toLowerCase());

export interface TextFile {
  readonly path: string;
  /** It was found in a folder or by a pattern, and not named. */
  readonly isFound: boolean;
}

/** The files that paths, folders and patterns stand for, each once, and how many in the folders are of other kinds. */
export async function listTexts(given: readonly string[]): Promise<{ files: TextFile[]; skipped: number }> {
  const files = new Map<string, TextFile>();
  let skipped = 0;
  for (const path of given) {
    const stats = path === '-' ? undefined : await stat(path).catch(() => undefined);
    const isFolder = stats?.isDirectory();
    if (!isFolder && (stats || !/[*?[{]/.test(path))) {
      files.set(resolve(path), { path, isFound: false });
      continue;
    }
    const { glob } = await import('tinyglobby');
    const ignore = path.includes('node_modules') ? [] : ['**/node_modules/**'];
    const found = isFolder
      ? (await glob('**/*', { cwd: path, ignore })).map((name) => join(path, name))
      : await glob(path.split(sep).join('/'), { ignore, absolute: isAbsolute(path) });
    // `ignore` holds only below the working folder.
    const all = found.filter((name) => ignore.length === 0 || !name.split(/[\\/]/).includes('node_modules'));
    // A pattern that ends in an extension asks for those files, whatever their kind.
    const own = all.filter((name) => formatOf(name) ?? (!isFolder && /\.[\w{},]+$/.test(path))).sort();
    if (own.length === 0)
      throw new BrandgraphError(
        'bad-argument',
        `there is no Markdown, HTML, JSON or text file ${isFolder ? 'in' : 'for'} ${quote(path, 300)}, so nothing was checked`,
      );
    skipped += all.length - own.length;
    for (const name of own) if (!files.has(resolve(name))) files.set(resolve(name), { path: name, isFound: true });
  }
  return { files: [...files.values()], skipped };
}

export interface Text {
  /** With the file's own line ends, and no byte-order mark. */
  readonly text: string;
  readonly canHold: (text: string) => boolean;
  /** Gives a text in the file's encoding. */
  readonly encode: (text: string) => Uint8Array;
}

/** A stream takes several times as long for a small file. */
async function bytesOf(path: string): Promise<Buffer> {
  const stats = path === '-' ? undefined : statSync(path);
  if (stats?.isFile() && stats.size <= MAX_FILE_BYTES) return readFileSync(path);
  return Buffer.from(await readStream(stats ? createReadStream(path) : process.stdin));
}

export async function readText(path: string): Promise<Text> {
  const bytes = await bytesOf(path).catch((error: unknown) => Promise.reject(cannotRead(path, error)));
  const isPlain = isUtf8(bytes) && !bytes.includes(0);
  const decoded = isPlain ? { text: bytes.toString(), legacy: false } : await decode(bytes);
  // A Word file or a PDF would otherwise pass, whatever it says.
  if (decoded.text.includes('\0') || decoded.text.startsWith('%PDF-'))
    throw new BrandgraphError('unreadable-input', `${quote(path, 300)} is not plain text; export its text first`);
  // So would a text in another code page, read as Windows-1252.
  try {
    checkEncoding(decoded, () => undefined);
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    throw new BrandgraphError('unreadable-input', `cannot read ${quote(path, 300)}: ${error.message}; ${error.help}`);
  }

  const iconv = isPlain ? undefined : (await import('iconv-lite')).default;
  const encoding = wideEncoding(bytes) ?? 'windows-1252';
  const read = (given: Buffer) => iconv?.decode(given, encoding, { stripBOM: false }) ?? given.toString();
  const write = (text: string) => iconv?.encode(text, encoding) ?? Buffer.from(text);
  const whole = isPlain ? decoded.text : read(bytes);
  const mark = whole.startsWith('\ufeff') ? '\ufeff' : '';
  const isFaithful = isPlain || write(whole).equals(bytes);
  return {
    text: whole.slice(mark.length),
    canHold: (text) => isFaithful && read(write(text)) === text,
    encode: (text) => write(mark + text),
  };
}
