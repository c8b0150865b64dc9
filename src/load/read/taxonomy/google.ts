import { quote } from '../../../common/text.js';
import type { SourceFile } from '../source.js';
import { badTaxonomy, type PlacedEntry } from './entry.js';

const WITH_ID = /^(\d+)\s+-\s+(.*)$/;

export const isGoogleText = (text: string) => /^#\s*Google_Product_Taxonomy|^[^#<\n]+ > /m.test(text);

/** Google's text file has a path on each line, and in one of its two forms an id before each path. */
export function googleEntries(file: SourceFile): PlacedEntry[] {
  const lines = [...file.text.matchAll(/^[^\S\n]*([^#\s].*)$/gm)].map(({ 1: line = '', index: offset }) => {
    const [, id, path = line] = WITH_ID.exec(line.trim()) ?? [];
    return { id, path: path.trim(), at: { file, offset } };
  });
  const hasIds = lines.some(({ id }) => id !== undefined);
  const paths = new Map<string, string>();
  return lines.map(({ id, path, at }) => {
    if (path.includes('\t') || !path.split('>').every((step) => /\p{L}/u.test(step)) || (hasIds && !id))
      throw badTaxonomy(
        at,
        `${quote(path)} is not a line of Google's taxonomy`,
        `write it as \`${hasIds ? '123 - ' : ''}Upper > Lower\``,
      );
    if (id === undefined) return { scheme: 'google', code: path, at };
    const earlier = paths.get(id) ?? path;
    if (earlier !== path) throw badTaxonomy(at, `the id ${id} is already that of ${quote(earlier)}`);
    paths.set(id, path);
    return { scheme: 'google', code: path, aliases: [id], at };
  });
}
