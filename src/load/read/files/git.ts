import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { BrandgraphError } from '../../../common/errors.js';
import { quote } from '../../../common/text.js';
import { Absent, Commit, LeadsOutside } from './commit.js';
import { isWithin, nearestRepository, type RepositoryPath } from '../../../common/repository-paths.js';
import type { FileTree } from './file-tree.js';
import { PathIn, cannotRead, type Input } from './inputs.js';
import { Repository } from './repository.js';

interface AtOptions {
  readonly vocab?: readonly Input[] | undefined;
  readonly taxonomy?: readonly Input[] | undefined;
  /** Leaves out the paths that the commit does not have, where otherwise they are an error. */
  readonly allowEmpty?: boolean | undefined;
  readonly onWarning?: ((message: string) => void) | undefined;
}

/** Runs `use` on the inputs as a commit has them. They can be read until it ends. The work tree is not touched. */
export async function withInputsAt<T>(
  ref: string,
  inputs: readonly Input[],
  { vocab = [], taxonomy = [], allowEmpty, onWarning }: AtOptions,
  use: (inputs: Input[], vocab: Input[], taxonomy: Input[]) => Promise<T>,
): Promise<T> {
  if (typeof ref !== 'string' || !/^[^-\0][^\0]*$/.test(ref))
    throw new BrandgraphError(
      'bad-argument',
      `${quote(String(ref))} is not a git ref; give a branch, a tag or a commit`,
    );
  const commits = new Map<string, Commit>();

  /** Nothing, for a path that is absent and may be. */
  async function inCommit(path: string, place: RepositoryPath, commit: Commit): Promise<Input[]> {
    if (!allowEmpty || (await has(commit, place, path))) return [new PathIn(path, treeOf(commit, path, place))];
    // It may have been renamed, and then what it held is missed.
    onWarning?.(`there is no ${quote(path, 300)} at ${quote(ref)}, so it counts as empty there`);
    return [];
  }

  async function pathAt(path: string): Promise<Input[]> {
    if (path === '-')
      throw new BrandgraphError('bad-argument', 'standard input is in no commit; give files or folders');
    const place = await placeOf(path);
    if (!place)
      throw new BrandgraphError(
        'bad-argument',
        `${quote(path, 300)} is not in a git repository, so it has no commit ${quote(ref)}`,
      );
    const commit = commits.get(place.top) ?? (await open(new Repository(place.top), ref));
    commits.set(place.top, commit);
    return inCommit(path, place, commit);
  }

  /** A vocabulary or taxonomy that git does not track, such as a publisher's in `node_modules`, is the same for every commit. */
  async function referenceAt(path: string): Promise<Input[]> {
    const place = path === '-' ? undefined : await placeOf(path);
    const commit = place && commits.get(place.top);
    if (!commit) return [path];
    const isTracked =
      (await has(commit, place, path)) ||
      (await commit.repository.ask('ls-files', '--error-unmatch', '--', place.path));
    return isTracked ? inCommit(path, place, commit) : [path];
  }

  async function each(given: readonly Input[], at: (path: string) => Promise<Input[]>): Promise<Input[]> {
    const found: Input[] = [];
    for (const input of given) found.push(...(typeof input === 'string' ? await at(input) : [input]));
    return found;
  }

  try {
    return await use(await each(inputs, pathAt), await each(vocab, referenceAt), await each(taxonomy, referenceAt));
  } finally {
    for (const commit of commits.values()) commit.close();
  }
}

/** The path need not exist on disk. A submodule belongs to the repository around it, unless we are run from inside it. */
async function placeOf(given: string): Promise<RepositoryPath | undefined> {
  const place = [resolve(given), realPathOf(resolve(given))].map(nearestRepository).find(Boolean);
  if (!place) return undefined;
  let { top } = place;
  while (!isWithin(top, process.cwd())) {
    const outer = await new Repository(top).ask('rev-parse', '--show-superproject-working-tree');
    if (!outer) break;
    top = resolve(outer);
  }
  return { top, path: place.path };
}

function realPathOf(path: string): string {
  if (existsSync(path)) return realpathSync(path);
  return path === dirname(path) ? path : join(realPathOf(dirname(path)), basename(path));
}

const DEEPEN =
  'this clone is shallow, so run `git fetch --unshallow` and fetch that branch, or set `fetch-depth: 0` on actions/checkout';

/** As in git, `main...` and `main...HEAD` stand for the last commit that `main` and `HEAD` have in common. */
async function open(repository: Repository, ref: string): Promise<Commit> {
  const branch = /^([^:]+)\.\.\.(?:HEAD)?$/.exec(ref)?.[1];
  return new Commit(repository, await (branch ? mergeBase(repository, branch) : commitOf(repository, ref)), ref);
}

async function commitOf(repository: Repository, ref: string): Promise<string> {
  const id = await repository.commit(ref);
  if (id) return id;
  const remedy = ref.includes('..')
    ? 'give one commit, or `BRANCH...` for the merge base of that branch and `HEAD`'
    : (await repository.isShallow())
      ? DEEPEN
      : 'check the name, or run `git fetch`; a branch that was never checked out here is `origin/NAME`';
  throw new BrandgraphError(
    'bad-argument',
    `there is no commit ${quote(ref)} in ${quote(repository.top, 300)}; ${remedy}`,
  );
}

async function mergeBase(repository: Repository, branch: string): Promise<string> {
  const tips = [await commitOf(repository, branch), await commitOf(repository, 'HEAD')];
  const id = await repository.ask('merge-base', ...tips);
  const isShallow = await repository.isShallow();
  // Where a line of history is cut before it reaches this commit, a later common one may lie beyond the cut.
  if (id && !(isShallow && (await repository.ask('rev-list', '--max-parents=0', ...tips, `^${id}`, '--')))) return id;
  const remedy = isShallow ? DEEPEN : 'their histories are unrelated, so leave out the `...` to take the branch itself';
  throw new BrandgraphError(
    'bad-argument',
    `cannot find the merge base of ${quote(branch)} and \`HEAD\` in ${quote(repository.top, 300)}; ${remedy}`,
  );
}

function has(commit: Commit, place: RepositoryPath, given: string): Promise<boolean> {
  return commit.entry(place.path).then(
    () => true,
    (error: unknown) => (error instanceof Absent ? false : Promise.reject(cannotRead(given, error))),
  );
}

/** Looks up the given path, and those that are made by adding names to it. */
function treeOf(commit: Commit, given: string, place: RepositoryPath): FileTree {
  const start = resolve(given).length;
  return (path) =>
    commit.entry(join(place.path, resolve(path).slice(start))).catch((error: unknown) => {
      // Unlike a broken link, this one may have Brando files behind it.
      throw error instanceof LeadsOutside && error.toFolder ? cannotRead(path, error) : error;
    });
}
