import { BrandgraphError } from '../../common/errors.js';
import { listOf, quote } from '../../common/text.js';
import { readFrontMatter, readJson } from './data.js';
import { HtmlReader } from './html.js';
import { readMarkdown } from './markdown.js';
import { Visible, type ReadOptions } from './visible.js';

export const TEXT_FORMATS = ['text', 'markdown', 'html', 'json'] as const;
export type TextFormat = (typeof TEXT_FORMATS)[number];

/** Only the command line reads these. XLIFF and Android's resources are `xml`, and `docx` is what `unpackDocx` gives. */
const FILE_READERS = {
  po: async () => (await import('./files/po.js')).readPo,
  yaml: async () => (await import('./files/yaml.js')).readYaml,
  xml: async () => (await import('./files/xml.js')).readXml,
  docx: async () => (await import('./files/docx.js')).readDocx,
};
export type DocumentFormat = TextFormat | keyof typeof FILE_READERS;

const readers = new Map<DocumentFormat, (visible: Visible) => void>([
  ['markdown', readMarkdown],
  ['html', (visible) => new HtmlReader(visible).read(readFrontMatter(visible), visible.source.length)],
  ['json', readJson],
]);

/** Makes a format ready for `readDocument`. Those of `TEXT_FORMATS` always are. */
export async function loadReader(format: DocumentFormat): Promise<void> {
  if (format in FILE_READERS) readers.set(format, await FILE_READERS[format as keyof typeof FILE_READERS]());
}

/** What a reader sees of a document. Undefined for plain text, of which that is all. */
export function readDocument(source: string, format: DocumentFormat, options?: ReadOptions): Visible | undefined {
  if (format === 'text') return undefined;
  const read = readers.get(format);
  if (!read)
    throw new BrandgraphError(
      'bad-argument',
      `there is no format ${quote(String(format))}; choose ${listOf(TEXT_FORMATS)}`,
    );
  const visible = new Visible(source, options);
  try {
    read(visible);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new BrandgraphError('unreadable-input', `the ${format} nests too deep to be read; check it as \`text\``);
  }
  return visible;
}
