import { isUtf8 } from 'node:buffer';
import { createReadStream, readFileSync, statSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename, extname, isAbsolute, join, resolve, sep } from 'node:path';
import { BrandgraphError } from '../../common/errors.js';
import { quote } from '../../common/text.js';
import { checkEncoding, decode, wideEncoding } from '../../load/read/files/decode.js';
import { readStream } from '../../load/read/files/file-tree.js';
import { cannotRead } from '../../load/read/files/inputs.js';
import { MAX_FILE_BYTES, Unreadable } from '../../load/read/source.js';
import type { DocumentFormat } from '../../check/documents/read.js';

// The files that `check` is given.

const EXTENSIONS: Record<DocumentFormat, string[]> = {
  markdown: ['.md', '.markdown', '.mdx'],
  html: ['.html', '.htm', '.xhtml'],
  json: ['.json', '.jsonl', '.ndjson'],
  yaml: ['.yaml', '.yml'],
  po: ['.po'],
  xml: ['.xml', '.xlf', '.xliff'],
  docx: ['.docx'],
  text: ['.txt'],
};
/** A template has the format of what it makes. Those of the first kind make HTML unless their name says otherwise. */
const PAGE_TEMPLATE = /\.(?:erb|liquid|hbs|handlebars|mustache|ejs|njk|twig)$/i;
const OTHER_TEMPLATE = /\.(?:j2|jinja2?|tmpl|tpl|eex|heex)$/i;
const CODE = /\.(?:[cm]?[jt]s|s?css|rb|py|sh|sql|conf)$/i;
/** Read as text, these could pass whatever they say. */
const BINARY = /\.(?:pdf|doc|rtf|odt|pages|pptx?|xlsx?|epub|mo|zip|png|jpe?g|gif|webp)$/i;

export function formatOf(path: string): DocumentFormat | undefined {
  const made = path.replace(PAGE_TEMPLATE, '').replace(OTHER_TEMPLATE, '');
  const extension = extname(made).toLowerCase();
  const format = (Object.keys(EXTENSIONS) as DocumentFormat[]).find((one) => EXTENSIONS[one].includes(extension));
  return format ?? (PAGE_TEMPLATE.test(path) && !CODE.test(made) ? 'html' : undefined);
}

/** Word and macOS leave these beside the real files. */
const isLeftOver = (path: string) => /^(?:~\$|\._)/.test(basename(path));

export interface TextFile {
  readonly path: string;
  /** It was found in a folder or by a pattern, and not named. */
  readonly isFound: boolean;
}

/** The files that paths, folders and patterns stand for, each once, and those in the folders that are of other kinds. */
export async function listTexts(given: readonly string[]): Promise<{ files: TextFile[]; skipped: string[] }> {
  const files = new Map<string, TextFile>();
  const skipped: string[] = [];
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
    const isAsked = !isFolder && /\.[\w{},]+$/.test(path);
    const isText = (name: string) => (isAsked || formatOf(name) !== undefined) && !isLeftOver(name);
    const own = all.filter(isText).sort();
    if (own.length === 0)
      throw new BrandgraphError(
        'bad-argument',
        `there is no document, locale or text file ${isFolder ? 'in' : 'for'} ${quote(path, 300)}, so nothing was checked`,
      );
    for (const name of all) if (!isText(name)) skipped.push(name);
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
  /** Set for a Word file, whose lines are only those of the text that was taken out of it. */
  readonly placeOf?: (line: number) => string | undefined;
}

/** A stream takes several times as long for a small file. */
async function bytesOf(path: string): Promise<Buffer> {
  const stats = path === '-' ? undefined : statSync(path);
  if (stats?.isFile() && stats.size <= MAX_FILE_BYTES) return readFileSync(path);
  return Buffer.from(await readStream(stats ? createReadStream(path) : process.stdin));
}

function unreadable(path: string, error: unknown): unknown {
  if (!(error instanceof Unreadable)) return error;
  return new BrandgraphError('unreadable-input', `cannot read ${quote(path, 300)}: ${error.message}; ${error.help}`);
}

const notText = (path: string) =>
  new BrandgraphError('unreadable-input', `${quote(path, 300)} is not plain text; export its text first`);

async function readWord(path: string, bytes: Buffer): Promise<Text> {
  const { unpackDocx } = await import('../../check/documents/files/docx.js');
  const unpacked = await unpackDocx(bytes).catch((error: unknown) => {
    throw unreadable(path, error);
  });
  // It can hold no replacement, so it is never rewritten.
  return { ...unpacked, canHold: () => false, encode: () => bytes };
}

export async function readText(path: string): Promise<Text> {
  const bytes = await bytesOf(path).catch((error: unknown) => Promise.reject(cannotRead(path, error)));
  if (formatOf(path) === 'docx') return readWord(path, bytes);
  if (BINARY.test(path)) throw notText(path);
  const isPlain = isUtf8(bytes) && !bytes.includes(0);
  const decoded = isPlain ? { text: bytes.toString(), legacy: false } : await decode(bytes);
  // Under another name, such a file would pass too.
  if (decoded.text.includes('\0') || decoded.text.startsWith('%PDF-')) throw notText(path);
  // So would a text in another code page, read as Windows-1252.
  try {
    checkEncoding(decoded, () => undefined);
  } catch (error) {
    throw unreadable(path, error);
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
