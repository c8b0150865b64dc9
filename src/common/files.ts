import { randomUUID } from 'node:crypto';
import { accessSync, constants, readFileSync, rmSync, truncateSync, writeFileSync, type Stats } from 'node:fs';
import { lstat, open, realpath, rename, writeFile, type FileHandle } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { BrandgraphError, causeOf } from './errors.js';
import { quote } from './text.js';

/** A file or folder that ships in the package, such as `shapes/rules.ttl`. */
export function packagePath(path: string): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}

/** The system lets root write any file, so the mode is asked as well. */
export function isReadOnly(path: string, { mode }: Stats): boolean {
  try {
    accessSync(path, constants.W_OK);
    return (mode & 0o222) === 0;
  } catch {
    return true;
  }
}

/** Gives a draft the owner, group and mode of a file, and says whether it can then take the file's place. */
async function takeOver(draft: FileHandle, { uid, gid, mode, nlink }: Stats): Promise<boolean> {
  // The other names of a hard link would keep the old text.
  if (nlink > 1) return false;
  try {
    await draft.chown(uid, gid);
    // A change of owner clears some bits of the mode, so the mode comes second.
    await draft.chmod(mode);
    return true;
  } catch {
    return false;
  }
}

/** Nothing here waits, so no signal is handled while the file is half written. */
function copyInto(target: string, draft: string): void {
  const bytes = readFileSync(draft);
  // This frees the room that the file may need.
  rmSync(draft);
  writeFileSync(target, bytes, { flag: 'r+' });
  truncateSync(target, bytes.length);
}

type ContentToWrite = string | Uint8Array | Iterable<string>;

async function writeByDraft(target: string, content: ContentToWrite, existing: Stats | undefined): Promise<void> {
  const { onExit } = await import('signal-exit');
  const draft = join(dirname(target), `.brandgraph-${randomUUID()}.tmp`);
  const removeDraft = () => rmSync(draft, { force: true });
  const stopWatching = onExit(removeDraft);
  try {
    // It is made without waiting, so that it cannot appear after a signal has removed it.
    writeFileSync(draft, '', { flag: 'wx', mode: existing ? 0o600 : 0o666 });
    const handle = await open(draft, 'r+');
    let canReplace: boolean;
    try {
      await writeFile(handle, content);
      canReplace = !existing || (await takeOver(handle, existing));
      await handle.sync();
    } finally {
      await handle.close();
    }
    if (canReplace) await rename(draft, target);
    else copyInto(target, draft);
  } finally {
    stopWatching();
    removeDraft();
  }
}

/**
 * Replaces a file in one step, so that a reader or a crash finds either all of the old text or all of the new. Where that
 * would cost the file its owner or a hard link, the finished text is copied into it instead.
 */
export async function writeWhole(path: string, content: ContentToWrite): Promise<void> {
  const target = await realpath(path).catch(() => path);
  try {
    const existing = await lstat(target).catch(() => undefined);
    // A device, a pipe or a link to a file that is yet to be made must not be replaced.
    if (existing && !existing.isFile()) return await writeFile(target, content);
    if (existing && isReadOnly(target, existing)) throw new Error('it is read-only');
    await writeByDraft(target, content, existing);
  } catch (error) {
    throw new BrandgraphError('cannot-write', `cannot write ${quote(path, 300)}: ${causeOf(error)}`, { cause: error });
  }
}
