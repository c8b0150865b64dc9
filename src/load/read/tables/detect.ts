import type { Vocabulary } from '../../vocabulary/vocabulary.js';
import { bufferOf, decode } from '../files/decode.js';
import { looksLikeBrando, sniffFormat } from '../detect.js';
import type { InputFile } from '../files/inputs.js';
import { Unreadable } from '../source.js';

const ID_CELL = /(?:^|[,;\t|]) *"?@?id"? *[,;\t|]|[,;\t|] *"?@?id"? *$/im;

export const startsAsWorkbook = (content: Uint8Array) =>
  /^(?:504b0304|d0cf11e0)$/.test(bufferOf(content).toString('hex', 0, 4));

/** By its name or its first bytes. */
export function isWorkbook({ format }: InputFile, content: Uint8Array): boolean {
  return format === 'workbook' || (format !== 'text' && startsAsWorkbook(content));
}

/** Whether a file goes to the reader of tables. One with no telling name may be a table, or any other format. */
export async function isTable(
  input: InputFile,
  content: string | Uint8Array,
  vocabulary: Vocabulary,
): Promise<boolean> {
  const { format, found } = input;
  if (format === 'table' || format === 'workbook' || (format === 'text' && found)) return true;
  if (format && format !== 'text') return false;
  if (typeof content !== 'string' && isWorkbook(input, content)) return true;
  const { text } = await decode(content.slice(0, 2 ** 16));
  const at = text.search(ID_CELL);
  if (at < 0 || sniffFormat(text) !== 'yaml') return false;
  const above = text.slice(0, at);
  if (looksLikeBrando('', 'yaml', above, vocabulary) || /: .*$/.test(above.slice(-200))) return false;
  if (await isYaml(text)) return false;
  return (await import('./delimited.js')).layoutOf(text, vocabulary)?.header.hasId === true;
}

/** A table is no YAML with keys, though a text in such YAML may look like a table. */
async function isYaml(text: string): Promise<boolean> {
  const { parseYaml } = await import('../syntax/yaml.js');
  try {
    return parseYaml(text, () => undefined).some(({ kind }) => kind === 'map' || kind === 'list');
  } catch (error) {
    if (error instanceof Unreadable) return false;
    throw error;
  }
}
