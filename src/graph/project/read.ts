import { readFile } from 'node:fs/promises';
import { COLUMN_ROLES } from '../../check/feed/columns.js';
import { BrandgraphError } from '../../common/errors.js';
import { closest, listOf, quote } from '../../common/text.js';
import { PathIn, cannotRead } from '../../load/read/files/inputs.js';
import { Malformed, entriesOf, fieldsIn, readSettings, textIn } from '../../load/read/settings.js';
import type { SourceFile } from '../../load/read/source.js';
import { itemsOf, type Tree } from '../../load/read/syntax/tree.js';
import { replacedBy } from '../../resolve/defaults.js';
import { readRequest } from '../../resolve/request.js';
import type { BrandRequest } from '../../resolve/types.js';
import { FIELD_NAMES, kindOfField } from '../../rules/request-fields.js';
import { withInputs } from '../sources.js';
import { PATH_KEYS, PATH_PART, beside, type FeedEntry, type FilesEntry, type Project } from './project.js';

const PART_NAMES = FIELD_NAMES.filter((name) => ['name', 'facet', 'alias'].includes(kindOfField(name) ?? ''));

const keysOf = (tree: Tree, what: string, known: readonly string[]) =>
  new Map(entriesOf(tree, what, known).map(({ key, value }) => [key, value]));

function filledTextIn(tree: Tree, key: string): string {
  const text = textIn(tree, key);
  if (!text.trim()) throw new Malformed(tree.offset, `${quote(key)} is blank`);
  return text;
}

const textsIn = (tree: Tree, key: string) => itemsOf(tree).map((item) => filledTextIn(item, key));

function requestIn(tree: Tree): BrandRequest {
  for (const { key, value } of entriesOf(tree, '`request`', FIELD_NAMES))
    if (key !== 'facets') filledTextIn(value, key);
    else for (const facet of entriesOf(value, '`facets`')) filledTextIn(facet.value, facet.key);
  const request = fieldsIn(tree, 'request');
  try {
    readRequest(request);
  } catch (error) {
    throw error instanceof BrandgraphError ? new Malformed(tree.offset, error.message) : error;
  }
  return request;
}

function patternIn(tree: Tree, key: 'files' | 'exclude', request: BrandRequest): string {
  const pattern = filledTextIn(tree, key);
  const refuse = (message: string) => new Malformed(tree.offset, message);
  if (pattern.startsWith('!')) throw refuse('a pattern cannot start with `!`; list what to leave out under `exclude`');
  for (const [part, name = ''] of pattern.matchAll(PATH_PART)) {
    if (key === 'exclude') throw refuse(`\`exclude\` gives no request, so write \`*\` for ${quote(part)}`);
    if (!PART_NAMES.some((known) => known === name)) {
      const meant = closest(name, PART_NAMES) ?? PART_NAMES.find((known) => name && known.startsWith(name));
      const help = meant
        ? `did you mean \`{${meant}}\`?`
        : `a path can give ${listOf(PART_NAMES, 'or', PART_NAMES.length)}`;
      throw refuse(`${quote(part)} is no field of a request; ${help}`);
    }
    if (replacedBy({ [name]: 'any' }, request).length > 0)
      throw refuse(`the path and \`request\` both give ${quote(name)}; keep one`);
  }
  return pattern;
}

function entryIn(tree: Tree, file: SourceFile): FilesEntry | FeedEntry {
  const given = keysOf(tree, 'an entry of `check`', ['files', 'exclude', 'feed', 'columns', 'request']);
  const [files, exclude, feed, columns, fields] = ['files', 'exclude', 'feed', 'columns', 'request'].map((key) =>
    given.get(key),
  );
  const request = fields ? requestIn(fields) : {};
  const place = `${file.name}:${file.locate(tree.offset).line}`;
  if (feed && !files) {
    if (exclude) throw new Malformed(exclude.offset, '`exclude` goes with `files`');
    const roles = columns ? entriesOf(columns, '`columns`', COLUMN_ROLES) : [];
    return {
      place,
      request,
      feed: beside(file.name, filledTextIn(feed, 'feed')),
      columns: Object.fromEntries(
        roles.map(({ key, value }) => [key, itemsOf(value).map((item) => textIn(item, key))]),
      ),
    };
  }
  if (!files || feed) throw new Malformed(tree.offset, 'an entry of `check` needs either `files` or `feed`');
  if (columns) throw new Malformed(columns.offset, '`columns` goes with `feed`');
  if (itemsOf(files).length === 0) throw new Malformed(files.offset, '`files` is empty, so nothing would be checked');
  return {
    place,
    request,
    files: itemsOf(files).map((item) => patternIn(item, 'files', request)),
    exclude: (exclude ? itemsOf(exclude) : []).map((item) => patternIn(item, 'exclude', request)),
  };
}

function projectIn([tree, second]: Tree[], file: SourceFile): Project {
  if (second) throw new Malformed(second.offset, 'a project file is one YAML document; remove the `---`');
  if (!tree) return { file: file.name, check: [] };
  const given = keysOf(tree, 'a project file', [...Object.keys(PATH_KEYS), 'request', 'check']);
  const [request, check] = [given.get('request'), given.get('check')];
  const paths = [...given]
    .filter(([key]) => Object.hasOwn(PATH_KEYS, key))
    .map(([key, value]) => [key, textsIn(value, key).map((path) => beside(file.name, path))] as const);
  return {
    ...Object.fromEntries(paths),
    file: file.name,
    ...(request && { request: requestIn(request) }),
    check: (check ? itemsOf(check) : []).map((entry) => entryIn(entry, file)),
  };
}

export async function readProject(path: string): Promise<Project> {
  const content = await readFile(path).catch((error: unknown) => Promise.reject(cannotRead(path, error)));
  return readSettings(path, content, 'bad-argument', projectIn);
}

/** The project file as a commit has it, or undefined if the commit has none. */
export function readProjectAt(path: string, rev: string): Promise<Project | undefined> {
  return withInputs([path], { rev, allowEmpty: true }, async ([found]) => {
    const entry = found instanceof PathIn ? await found.tree(found.path) : undefined;
    if (entry?.kind !== 'file') return undefined;
    return readSettings(path, await entry.read(), 'bad-argument', projectIn).catch((error: unknown) => {
      throw error instanceof BrandgraphError
        ? new BrandgraphError(error.code, `at ${quote(rev)}, ${error.message}`)
        : error;
    });
  });
}
