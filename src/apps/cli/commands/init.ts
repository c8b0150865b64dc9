import { existsSync } from 'node:fs';
import { lstat, mkdir, open, rm } from 'node:fs/promises';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { starterFiles, starterProject } from '../../authoring/starter.js';
import { BrandgraphError, causeOf } from '../../../common/errors.js';
import { printable, quote, shellWord } from '../../../common/text.js';
import { isWithin } from '../../../common/repository-paths.js';
import { findProjectFile } from '../../../graph/project/project.js';
import { PROJECT_FILE } from '../../../load/read/files/inputs.js';
import type { Terminal } from '../terminal.js';

/** Writes all of the files or none, and replaces nothing. */
async function create(folder: string, files: readonly (readonly [path: string, text: string])[]): Promise<void> {
  for (const [path] of files)
    if (await lstat(path).catch(() => undefined))
      throw new BrandgraphError(
        'cannot-write',
        `${quote(path, 300)} exists, so nothing was written; name another folder`,
      );
  const made: string[] = [];
  try {
    await mkdir(folder, { recursive: true });
    for (const [path, text] of files) {
      const handle = await open(path, 'wx');
      made.push(path);
      await handle.writeFile(text).finally(() => handle.close());
    }
  } catch (error) {
    await Promise.allSettled(made.map((path) => rm(path)));
    throw new BrandgraphError('cannot-write', `cannot write in ${quote(folder, 300)}: ${causeOf(error)}`, {
      cause: error,
    });
  }
}

/** At the top of a repository it serves all that the repository holds. Any other working folder may be a user's home. */
function projectFileFor(folder: string): readonly [path: string, text: string] {
  const path =
    existsSync('.git') && isWithin(process.cwd(), resolve(folder)) ? PROJECT_FILE : join(folder, PROJECT_FILE);
  return [path, starterProject(relative(dirname(path), folder).split(sep).join('/') || '.')];
}

export async function action([folder = '']: string[], { name }: { name: string }, terminal: Terminal): Promise<number> {
  if (!name.trim()) throw new BrandgraphError('bad-argument', "`--name` is blank; give the brand's name");
  if (folder === '' || folder === '-')
    throw new BrandgraphError('bad-argument', 'give a folder to write in, or `.` for this one');
  const files = Object.entries(starterFiles(name.trim())).map(([file, text]) => [join(folder, file), text] as const);
  const existing = findProjectFile(folder);
  if (existing === undefined) files.push(projectFileFor(folder));
  await create(folder, files);
  if (existing !== undefined)
    terminal.message(`${quote(existing, 300)} was left as it is; see that its \`graph\` has ${quote(folder, 300)}`);
  const path = shellWord(folder.replace(/^-/, './-'));
  await terminal.result(`${files.map(([file]) => `wrote ${printable(file)}\n`).join('')}
Try next:
  brandgraph check ${path} --region FR --channel chat --text 'Cheap and world-class'
  brandgraph resolve ${path} --region FR --channel chat --format prompt
  brandgraph test ${path}
`);
  return 0;
}
