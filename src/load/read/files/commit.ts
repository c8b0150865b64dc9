import { existsSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { quote } from '../../../common/text.js';
import { isWithin } from '../../../common/repository-paths.js';
import { onDisk, type PathEntry } from './file-tree.js';
import { Repository } from './repository.js';

const [FOLDER, LINK, SUBMODULE] = ['40000', '120000', '160000'];
const MAX_LINKS = 40;
const LFS_POINTER = /^version https:\/\/git-lfs\.github\.com\/spec\/v1\r?\n(?:.*\r?\n)*?oid sha256:([\da-f]{64})/;

/** An entry of a git tree, with the path that it would have in a checkout. */
interface GitEntry {
  readonly repository: Repository;
  readonly mode: string;
  readonly id: string;
  readonly real: string;
}

/** The path leads to nothing in the commit, as opposed to something that cannot be read. */
export class Absent extends Error {}

/** The commit has a link to something that it does not hold. */
export class LeadsOutside extends Error {
  constructor(
    message: string,
    readonly toFolder: boolean,
  ) {
    super(message);
  }
}

/** The files and folders of one commit, as a checkout with its submodules would have them. */
export class Commit {
  private readonly listings = new Map<string, Promise<Map<string, GitEntry>>>();
  private readonly submodules: Repository[] = [];
  private readonly root: GitEntry;

  constructor(
    readonly repository: Repository,
    private readonly id: string,
    private readonly ref: string,
  ) {
    this.root = { repository, mode: FOLDER, id: `${id}^{tree}`, real: repository.top };
  }

  /** What an absolute path within the repository leads to. */
  async entry(path: string): Promise<PathEntry> {
    const item = await this.find(path);
    const { real } = item;
    return isFolder(item)
      ? { kind: 'folder', real, names: async () => [...(await this.listing(item)).keys()] }
      : { kind: 'file', real, read: () => contentOf(item) };
  }

  private async find(path: string, links = 0): Promise<GitEntry> {
    const { top } = this.repository;
    const names = relative(top, path).split(sep).filter(Boolean);
    let item = this.root;
    for (const [index, name] of names.entries()) {
      const next = isFolder(item) ? (await this.listing(item)).get(name) : undefined;
      if (!next && links > 0) throw new Error(`it is a link to nothing at ${quote(this.ref)}`);
      if (!next) throw new Absent(`no such file or folder at ${quote(this.ref)}`);
      item = next;
      if (item.mode !== LINK) continue;
      if (links >= MAX_LINKS) throw new Error('its links lead in a circle');
      const written = (await item.repository.object(item.id)).toString();
      const target = resolve(dirname(item.real), written, ...names.slice(index + 1));
      if (isWithin(top, target)) return this.find(target, links + 1);
      throw new LeadsOutside(
        `at ${quote(this.ref)} it is a link to ${quote(written, 200)}, outside the repository, so the commit does not say what it held; give the other paths one by one`,
        existsSync(target) && statSync(target).isDirectory(),
      );
    }
    return item;
  }

  private listing(folder: GitEntry): Promise<Map<string, GitEntry>> {
    const listing = this.listings.get(folder.real) ?? this.list(folder);
    this.listings.set(folder.real, listing);
    return listing;
  }

  /** A tree object is a run of `MODE NAME`, a zero byte and the id in binary. */
  private async list(folder: GitEntry): Promise<Map<string, GitEntry>> {
    const { repository, id } = folder.mode === SUBMODULE ? await this.enter(folder) : folder;
    const tree = await repository.object(id);
    const items = new Map<string, GitEntry>();
    for (let at = 0; at < tree.length;) {
      const [space, zero] = [tree.indexOf(' ', at), tree.indexOf(0, at)];
      const [mode, name] = [
        tree.toString('latin1', at, space).replace(/^0/, ''),
        tree.toString('utf8', space + 1, zero),
      ];
      at = zero + 1 + this.id.length / 2;
      items.set(name, { repository, mode, id: tree.toString('hex', zero + 1, at), real: join(folder.real, name) });
    }
    return items;
  }

  private async enter({ id, real }: GitEntry): Promise<Pick<GitEntry, 'repository' | 'id'>> {
    const repository = new Repository(real);
    if (!existsSync(join(real, '.git')) || !(await repository.commit(id)))
      throw new Error(
        `at ${quote(this.ref)} the submodule ${quote(relative(this.repository.top, real), 200)} is at commit ${id.slice(0, 12)}, which is not here; run \`git submodule update --init\`, and \`git fetch\` in it`,
      );
    this.submodules.push(repository);
    return { repository, id: `${id}^{tree}` };
  }

  close(): void {
    for (const repository of [this.repository, ...this.submodules]) repository.close();
  }
}

const isFolder = ({ mode }: GitEntry) => mode === FOLDER || mode === SUBMODULE;

/** A stand-in for the content does not look like Brando, so in a folder it would be skipped with no more said. */
async function contentOf({ repository, id }: GitEntry): Promise<Uint8Array> {
  const bytes = await repository.object(id);
  const start = bytes.toString('latin1', 0, 1024);
  if (start.startsWith('\0GITCRYPT')) throw new Error('git-crypt has encrypted it; check the commit out and unlock it');
  const oid = LFS_POINTER.exec(start)?.[1];
  if (!oid) return bytes;
  const folder = resolve(repository.top, (await repository.ask('rev-parse', '--git-common-dir')) ?? '.git');
  const stored = await onDisk(join(folder, 'lfs', 'objects', oid.slice(0, 2), oid.slice(2, 4), oid)).catch(
    () => undefined,
  );
  if (stored?.kind === 'file') return stored.read();
  throw new Error('it is kept in Git LFS, and its content is not here; run `git lfs fetch` for that commit');
}
