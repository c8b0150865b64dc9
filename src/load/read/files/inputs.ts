import { basename, extname, join } from 'node:path';
import { BrandgraphError, causeOf } from '../../../common/errors.js';
import { quote } from '../../../common/text.js';
import { onDisk, readStream, type FileTree } from './file-tree.js';
import { MAX_FILE_BYTES, tooLarge } from '../source.js';

export type Format = 'json' | 'yaml' | 'turtle' | 'html';
/** `text` may be a table, any other format, or prose. */
type FileFormat = Format | 'table' | 'workbook' | 'text';

/** A file's content held in memory. The extension of `name` gives the format; without one it is told from the content. */
export interface TextInput {
  readonly name?: string;
  readonly content: string | Uint8Array;
}

/** A path to a file or folder, `-` for standard input, a file's content, or a parsed JSON-LD document. */
export type Input = string | TextInput | object;

/** A path that is looked up elsewhere than on disk. */
export class PathIn {
  constructor(
    readonly path: string,
    readonly tree: FileTree,
  ) {}
}

export interface InputFile {
  readonly name: string;
  readonly format: FileFormat | undefined;
  /** Found in a folder, so it may be about something else. */
  readonly found: boolean;
  readonly read: () => Promise<string | Uint8Array>;
}

const EXTENSIONS: Record<FileFormat, string[]> = {
  json: ['.jsonld', '.json', '.jsonc', '.json-ld'],
  yaml: ['.yaml', '.yml', '.yamlld'],
  turtle: ['.ttl', '.trig', '.nt', '.nq'],
  html: ['.html', '.htm'],
  table: ['.csv', '.tsv', '.tab'],
  workbook: ['.xlsx', '.xlsm'],
  text: ['.txt'],
};

/** Never entered, and not counted as skipped. */
export const IGNORED_FOLDERS = new Set(['.git', 'node_modules']);

export function formatOf(name: string): FileFormat | undefined {
  const extension = extname(name).toLowerCase();
  return (Object.keys(EXTENSIONS) as FileFormat[]).find((format) => EXTENSIONS[format].includes(extension));
}

/** Such a file holds tests of the graph, and is never a part of it. */
export function isTestFile(name: string): boolean {
  return /\.test\.ya?ml$/i.test(name);
}

export const PROJECT_FILE = 'brandgraph.config.yaml';
export const PROJECT_FILE_NAMES = [PROJECT_FILE, 'brandgraph.config.yml'];

/** Such a file holds a project's settings, and is never a part of the graph. */
export function isProjectFile(path: string): boolean {
  return PROJECT_FILE_NAMES.includes(basename(path));
}

interface Listing {
  readonly files: InputFile[];
  readonly tests: InputFile[];
  readonly skipped: string[];
  /** The files that each path stands for, including those that an earlier path has brought in. */
  readonly byPath: Map<string, InputFile[]>;
}

/** Every file that the inputs stand for, once each, with folders in the order of their names, less the files of `except`. */
export async function listInputs(inputs: readonly Input[], except: readonly Input[] = []): Promise<Listing> {
  const files = new Map<string, InputFile>();
  const tests = new Map<string, InputFile>();
  const folders = new Map<string, string[]>();
  const keysByPath = new Map<string, string[]>();
  const skipped: string[] = [];

  /** Gives the keys in `files` of what the path stands for. */
  async function visit(tree: FileTree, path: string, found: boolean): Promise<string[]> {
    const entry = await tree(path).catch((error: unknown) => {
      if (error instanceof BrandgraphError) throw error;
      // A broken link that no Brando file could be behind is no reason to stop.
      if (found && (formatOf(path) ?? 'text') === 'text') return undefined;
      throw cannotRead(path, error);
    });
    if (entry?.kind === 'folder') {
      const known = folders.get(entry.real);
      if (known) return known;
      const keys: string[] = [];
      folders.set(entry.real, keys);
      const names = await entry.names().catch((error: unknown) => Promise.reject(cannotRead(path, error)));
      for (const name of names.sort()) {
        // Editors and macOS leave these beside the real files.
        if (/^(?:\.#|\._|~\$|\.~lock)/.test(name)) skipped.push(join(path, name));
        else if (!IGNORED_FOLDERS.has(name))
          for (const key of [...(await visit(tree, join(path, name), true))]) keys.push(key);
      }
      return keys;
    }
    if (!entry || (found && !(entry.kind === 'file' && formatOf(path)))) {
      skipped.push(path);
      return [];
    }
    if (isProjectFile(path)) return [];
    const { real, read } = entry;
    const into = isTestFile(path) ? tests : files;
    if (!found || !into.has(real)) into.set(real, { name: path, format: formatOf(path), found, read });
    return into === files ? [real] : [];
  }

  async function leaveOut(tree: FileTree, path: string): Promise<void> {
    for (const key of await visit(tree, path, false)) files.delete(key);
  }

  for (const [index, input] of inputs.entries()) {
    if (input === '-') {
      files.set('-', { name: '<stdin>', format: undefined, found: false, read: () => readStream(process.stdin) });
      keysByPath.set('<stdin>', ['-']);
    } else if (typeof input === 'string') keysByPath.set(input, await visit(onDisk, input, false));
    else if (input instanceof PathIn) keysByPath.set(input.path, await visit(input.tree, input.path, false));
    else files.set(`\0${index}`, inMemory(input, `<document ${index + 1}>`));
  }
  for (const input of except) {
    if (input instanceof PathIn) await leaveOut(input.tree, input.path);
    else if (typeof input === 'string' && input !== '-') await leaveOut(onDisk, input);
  }
  const byPath = new Map([...keysByPath].map(([path, keys]) => [path, keys.flatMap((key) => files.get(key) ?? [])]));
  return { files: [...files.values()], tests: [...tests.values()], skipped, byPath };
}

export function cannotRead(path: string, error: unknown): BrandgraphError {
  return new BrandgraphError('unreadable-input', `cannot read ${quote(path, 300)}: ${causeOf(error)}`, {
    cause: error,
  });
}

function inMemory(input: unknown, fallbackName: string): InputFile {
  if (typeof input !== 'object' || input === null) {
    throw new BrandgraphError(
      'bad-argument',
      `an input must be a path, { name, content } or a JSON-LD document, not ${String(input)}`,
    );
  }
  const given = (input instanceof Uint8Array ? { content: input } : input) as Partial<TextInput>;
  const isText =
    (typeof given.content === 'string' || given.content instanceof Uint8Array) &&
    Object.keys(given).every((key) => key === 'name' || key === 'content');
  const name = (isText && given.name) || fallbackName;
  const read = () => {
    const content = isText ? given.content : JSON.stringify(input, null, 2);
    return content.length > MAX_FILE_BYTES ? Promise.reject(tooLarge()) : Promise.resolve(content);
  };
  return { name, format: isText ? formatOf(name) : 'json', found: false, read };
}
