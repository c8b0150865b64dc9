import { BrandgraphError } from '../../common/errors.js';
import { listOf, quote } from '../../common/text.js';
import { readFrontMatter, readJson } from './data.js';
import { HtmlReader } from './html.js';
import { readMarkdown } from './markdown.js';
import { Visible, type DocumentOptions } from './visible.js';

export const TEXT_FORMATS = ['text', 'markdown', 'mdx', 'html', 'json'] as const;
export type TextFormat = (typeof TEXT_FORMATS)[number];

/** Only the command line reads these. XLIFF and Android's resources are `xml`, and `docx` is what `unpackDocx` gives. */
export type CommandLineFormat = 'po' | 'yaml' | 'xml' | 'docx';
export type DocumentFormat = TextFormat | CommandLineFormat;

const readers = new Map<DocumentFormat, (visible: Visible) => void>([
  ['markdown', readMarkdown],
  ['mdx', (visible) => readMarkdown(visible, true)],
  ['html', (visible) => new HtmlReader(visible).read(readFrontMatter(visible), visible.source.length)],
  ['json', readJson],
]);

export function addReader(format: DocumentFormat, read: (visible: Visible) => void): void {
  readers.set(format, read);
}

/** What a reader sees of a document. Undefined for plain text, of which that is all. */
export function readDocument(source: string, format: DocumentFormat, options?: DocumentOptions): Visible | undefined {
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
    visible.text();
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new BrandgraphError('unreadable-input', `the ${format} nests too deep to be read; check it as \`text\``);
  }
  return visible;
}
