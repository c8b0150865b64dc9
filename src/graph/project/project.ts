import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import type { FeedColumns } from '../../check/feed/columns.js';
import { BrandgraphError } from '../../common/errors.js';
import { listOf, quote } from '../../common/text.js';
import { PROJECT_FILE_NAMES } from '../../load/read/files/inputs.js';
import type { BrandRequest } from '../../resolve/types.js';

/** The keys of a project file that hold paths, each with its meaning. */
export const PATH_KEYS = {
  graph: 'The files and folders of the graph',
  shapes: 'SHACL shapes of your own',
  vocab: "Vocabularies to add: the publisher's, or your own terms",
  queries: 'Folders with saved queries of your own',
  taxonomy: 'Trees of product codes',
} as const;
export type PathKey = keyof typeof PATH_KEYS;

/** A name in braces within a pattern, such as `{language}`. With a comma it would be a choice, as in `{md,html}`. */
export const PATH_PART = /\{([^{},.]*)\}/g;

interface EntryBase {
  /** The file and the line, for messages. */
  readonly place: string;
  readonly request: BrandRequest;
}

/** Its patterns are as written, and so relative to the project file. */
export interface FilesEntry extends EntryBase {
  readonly files: readonly string[];
  readonly exclude: readonly string[];
}

export interface FeedEntry extends EntryBase {
  readonly feed: string;
  /** The headings that `--column` would give, by role. */
  readonly columns: FeedColumns;
}

/** A project file. Its paths lead from the working folder. */
export interface Project extends Partial<Readonly<Record<PathKey, string[]>>> {
  readonly file: string;
  readonly request?: BrandRequest;
  readonly check: readonly (FilesEntry | FeedEntry)[];
}

/** A path as results name it: from the working folder, and never the `-` that means standard input. */
export function fromHere(path: string): string {
  const way = relative(process.cwd(), path) || '.';
  return way === '-' ? './-' : way;
}

export const beside = (projectFile: string, path: string) =>
  isAbsolute(path) ? path : fromHere(resolve(dirname(projectFile), path));

/** The nearest project file in the folder or above it. */
export function findProjectFile(start: string): string | undefined {
  for (let folder = resolve(start); ; folder = dirname(folder)) {
    const found = PROJECT_FILE_NAMES.map((name) => join(folder, name))
      .filter(existsSync)
      .map(fromHere);
    if (found.length > 1)
      throw new BrandgraphError(
        'bad-argument',
        `there are both ${listOf(
          found.map((path) => quote(path, 300)),
          'and',
        )}; keep one`,
      );
    if (found.length > 0 || folder === dirname(folder)) return found[0];
  }
}
