import { BrandgraphError } from '../../common/errors.js';
import { listOf, quote } from '../../common/text.js';
import { readFrontMatter, readJson } from './data.js';
import { HtmlReader } from './html.js';
import { readMarkdown } from './markdown.js';
import { Visible, type ReadOptions } from './visible.js';

export const TEXT_FORMATS = ['text', 'markdown', 'html', 'json'] as const;
export type TextFormat = (typeof TEXT_FORMATS)[number];

const READERS = {
  markdown: readMarkdown,
  html: (visible: Visible) => new HtmlReader(visible).read(readFrontMatter(visible), visible.source.length),
  json: readJson,
};

/** What a reader sees of a document. Undefined for plain text, of which that is all. */
export function readDocument(source: string, format: TextFormat, options?: ReadOptions): Visible | undefined {
  if (!TEXT_FORMATS.includes(format))
    throw new BrandgraphError(
      'bad-argument',
      `there is no format ${quote(String(format))}; choose ${listOf(TEXT_FORMATS)}`,
    );
  if (format === 'text') return undefined;
  const visible = new Visible(source, options);
  try {
    READERS[format](visible);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new BrandgraphError('unreadable-input', `the ${format} nests too deep to be read; check it as \`text\``);
  }
  return visible;
}
