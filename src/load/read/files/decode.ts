import { isUtf8 } from 'node:buffer';
import { quote } from '../../../common/text.js';
import { Unreadable, type Reporter } from '../source.js';

const BYTE_ORDER_MARKS = [
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
] as const;

interface Decoded {
  /** With `\n` line ends. */
  readonly text: string;
  /** Not Unicode, and read as Windows-1252. */
  readonly legacy: boolean;
  /** UTF-8 but for some bytes, which are now U+FFFD. */
  readonly mixed?: boolean;
}

/** Bytes to text. `checkEncoding` judges whatever is not Unicode. */
export async function decode(input: Uint8Array | string): Promise<Decoded> {
  if (typeof input === 'string') return { text: tidy(input), legacy: false };
  const bytes = bufferOf(input);
  const wide = wideEncoding(bytes);
  if (!wide && isUtf8(bytes)) return { text: tidy(bytes.toString()), legacy: false };
  // Some Node 20 releases decode Windows-1252 as Latin-1, which loses curly quotes and dashes.
  const text = (await import('iconv-lite')).default.decode(bytes, wide ?? 'windows-1252');
  if (wide) return { text: tidy(text), legacy: false };
  const asUtf8 = bytes.toString();
  return !isDoubleByte(text, asUtf8) && (UTF8_AS_LEGACY.test(text) || isMostlySound(asUtf8))
    ? { text: tidy(asUtf8), legacy: false, mixed: true }
    : { text: tidy(text), legacy: true };
}

/** A text with its ASCII right, which is enough to see its structure. It is quick to make and lies outside the heap. */
export async function decodeRoughly(input: Uint8Array | string): Promise<string> {
  if (typeof input === 'string' || wideEncoding(bufferOf(input))) return (await decode(input)).text;
  const bytes = bufferOf(input);
  return bytes.toString('latin1', bytes.toString('hex', 0, 3) === 'efbbbf' ? 3 : 0);
}

export function bufferOf(input: Uint8Array): Buffer {
  return Buffer.from(input.buffer, input.byteOffset, input.byteLength);
}

/** Windows-1252 forms a valid UTF-8 sequence only by chance, as in `Fuß“`. */
function isMostlySound(asUtf8: string): boolean {
  let balance = 0;
  for (const [char] of asUtf8.matchAll(/[\u0080-\uffff]/g)) balance += char === '\ufffd' ? -1 : 1;
  return balance > 0;
}

/**
 * In GBK, Big5 and their like, many pairs of bytes are UTF-8 by chance, and others are not. UTF-8 with a stray byte has
 * whole words that are sound.
 */
function isDoubleByte(asLegacy: string, asUtf8: string): boolean {
  if (!/[\u0080-\uffff]{4}/.test(asLegacy)) return false;
  let balance = 0;
  for (const [run] of asUtf8.matchAll(/[\u0080-\uffff]+/g))
    if (run !== '\ufffd')
      balance += run.includes('\ufffd\ufffd') || /\ufffd.+\ufffd/.test(run) ? run.length : -run.length;
  return balance > 0;
}

export function wideEncoding(bytes: Buffer): string | undefined {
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
const OTHER_CODE_PAGE =
  /\ufffd|[\u0080-\uffff]{5}|(?<![A-Za-z])[°-þ][¡-þ][°-þ][¡-þ](?![A-Za-z])|[a-z][ƒ„†‡ˆ‰Ž‚¢£¤¥¦§¨¬¯±³¹¼½¾À-Þ][a-z]/;

export function checkEncoding({ text, legacy, mixed }: Decoded, report: Reporter): void {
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
  if (mixed)
    throw new Unreadable(
      'encoding',
      text.indexOf('\ufffd'),
      'this byte is not UTF-8, so the file is in another encoding or in a mix of them',
      'save the file as UTF-8, and check this character',
    );
  if (!legacy) {
    const garbled = [text.search(UTF8_AS_LEGACY), text.indexOf('\ufffd')].find((offset) => offset >= 0);
    if (garbled !== undefined)
      report('garbled-text', garbled, `${wordAt(garbled)} looks damaged by a save in the wrong encoding`);
    return;
  }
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
