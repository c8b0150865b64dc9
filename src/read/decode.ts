import { isUtf8 } from 'node:buffer';
import { quote } from '../common/text.js';
import { Unreadable, type Report } from './source.js';

const BYTE_ORDER_MARKS = [
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
] as const;

/** Bytes to text with `\n` line ends. What is not Unicode is read as Windows-1252; `checkEncoding` judges that. */
export async function decode(input: Uint8Array | string): Promise<{ text: string; legacy: boolean }> {
  if (typeof input === 'string') return { text: tidy(input), legacy: false };
  const bytes = Buffer.from(input.buffer, input.byteOffset, input.byteLength);
  const encoding = wideEncoding(bytes) ?? (isUtf8(bytes) ? 'utf-8' : 'windows-1252');
  // Some Node 20 releases decode Windows-1252 as Latin-1, which loses curly quotes and dashes.
  const text = encoding === 'utf-8' ? bytes.toString() : (await import('iconv-lite')).default.decode(bytes, encoding);
  return { text: tidy(text), legacy: encoding === 'windows-1252' };
}

function wideEncoding(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 4);
  const marked = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark));
  if (marked) return marked[1];
  // Without a mark: every format that we read starts with ASCII, which leaves zero bytes in a wide encoding.
  const zeros = [...bytes.subarray(0, 4)].map((byte) => (byte === 0 ? '0' : 'x')).join('');
  return { x000: 'utf-32le', '000x': 'utf-32be', x0x0: 'utf-16le', '0x0x': 'utf-16be' }[zeros];
}

function tidy(text: string): string {
  const body = text.replace(/^\ufeff+/, '');
  const ended = body.endsWith('\x1a') ? body.slice(0, -1) : body;
  return ended.includes('\r') ? ended.replace(/\r\r?\n|\r/g, '\n') : ended;
}

/** UTF-8 sequences as Windows-1252 shows them: `é` as `Ã©`, `’` as `â€™`. */
const UTF8_AS_LEGACY = /[ÂÃ][\u00a0-\u00bf]|â€|ï»¿/;
/** Other code pages show up as undefined bytes, as long runs of accents, or as symbols and capitals inside words. */
const OTHER_CODE_PAGE = /\ufffd|[\u0080-\uffff]{5}|[a-z][ƒ„†‡ˆ‰Ž‚¢£¤¥¦§¨¬¯±³¹¼½¾À-Þ][a-z]/;

export function checkEncoding(text: string, legacy: boolean, report: Report): void {
  const wordAt = (offset: number) =>
    quote(
      `${/[^\s"']*$/.exec(text.slice(Math.max(0, offset - 20), offset))?.[0]}${/^.[^\s"']*/s.exec(text.slice(offset, offset + 20))?.[0]}`,
    );
  const zero = text.indexOf('\0');
  if (zero >= 0)
    throw new Unreadable(
      'encoding',
      zero,
      'the file holds zero bytes, so it is binary or mixes encodings',
      'save it as UTF-8 text',
    );
  if (!legacy) {
    const garbled = [text.search(UTF8_AS_LEGACY), text.indexOf('\ufffd')].find((offset) => offset >= 0);
    if (garbled !== undefined)
      report('garbled-text', garbled, `${wordAt(garbled)} looks damaged by a save in the wrong encoding`);
    return;
  }
  const mixed = text.search(UTF8_AS_LEGACY);
  if (mixed >= 0)
    throw new Unreadable('encoding', mixed, 'the file mixes UTF-8 with another encoding', 'save it as UTF-8');
  const foreign = text.search(OTHER_CODE_PAGE);
  if (foreign >= 0)
    throw new Unreadable(
      'encoding',
      foreign,
      `the encoding is neither Unicode nor Windows-1252, in which this reads ${wordAt(foreign)}`,
      'save the file as UTF-8',
    );
  const first = text.search(/[\u0080-\uffff]/);
  report('legacy-encoding', first, `the file is not UTF-8; read as Windows-1252, this is ${wordAt(first)}`);
}
