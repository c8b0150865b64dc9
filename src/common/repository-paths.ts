import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';

/** The top folder of a repository, and an absolute path within it. */
export interface RepositoryPath {
  readonly top: string;
  readonly path: string;
}

export function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

export function nearestRepository(path: string): RepositoryPath | undefined {
  const rest: string[] = [];
  for (let folder = path; ; folder = dirname(folder)) {
    if (existsSync(join(folder, '.git'))) {
      const top = realpathSync(folder);
      return { top, path: join(top, ...rest) };
    }
    if (folder === dirname(folder)) return undefined;
    rest.unshift(basename(folder));
  }
}

/** A text that comes from no file has a name such as `<stdin>`. */
export const isFileName = (name: string) => !/^<.*>$/.test(name);

/**
 * A file's path from the top of the repository that we are run in, which is how code hosts name it. Outside any, it is
 * from the top of the file's own repository, or else from the working folder. A file that lies elsewhere has none.
 */
export function pathInRepository(file: string): string | undefined {
  if (!isFileName(file)) return undefined;
  const own = nearestRepository(resolve(file));
  const top = (nearestRepository(process.cwd()) ?? own)?.top ?? process.cwd();
  const path = own?.path ?? resolve(file);
  return isWithin(top, path) ? relative(top, path).split(sep).join('/') : undefined;
}
