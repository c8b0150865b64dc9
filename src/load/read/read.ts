import { BrandgraphError } from '../../common/errors.js';
import { holdsSecret, maskAddresses } from '../../common/secrets.js';
import { BLANK, PREFIXES, rdf } from '../vocabulary/namespaces.js';
import type { Vocabulary } from '../vocabulary/vocabulary.js';
import { turnLinks } from './aliases.js';
import { looksLikeBrando } from './detect.js';
import { decodeRoughly } from './files/decode.js';
import { cannotRead, listInputs, type Input, type InputFile } from './files/inputs.js';
import type { KeptFiles } from './files/kept.js';
import { parseFile, type CurrentFile, type FileContent, type ParseOptions } from './parse.js';
import { SourceFile, Unreadable, type Problem } from './source.js';
import type { Statement } from './statement.js';
import type { Tree } from './syntax/tree.js';
import { isTable } from './tables/detect.js';
import { Ids, type Namespace } from './tables/ids.js';

interface ReadOptions extends ParseOptions {
  /** Records a file that does not parse as a problem, where otherwise it is an error. */
  readonly keepGoing?: boolean | undefined;
  readonly kept?: KeptFiles<Parsed> | undefined;
  /** Files that are no part of the graph, even where they lie among its files. */
  readonly except?: readonly Input[] | undefined;
}

export interface Reading {
  readonly statements: Statement[];
  readonly problems: Problem[];
  readonly files: string[];
  /** Files in a folder that are about something else. */
  readonly skipped: string[];
  /** Files of which nothing could be loaded. */
  readonly unreadable: string[];
  /** The paths that were given, and the empty files in folders, that add nothing to the graph. */
  readonly idlePaths: string[];
}

/** All that a file other than a table adds to a reading. */
export interface Parsed extends FileContent {
  readonly problems: Problem[];
  /** The numbers that its blank nodes took follow `after`. */
  readonly blanks: { readonly after: number; readonly count: number };
  /** It may rest on a remote context, which can change while the file does not. */
  readonly isRemote: boolean;
}

export async function read(inputs: readonly Input[], options: ReadOptions): Promise<Reading> {
  const { files, skipped, byPath } = await listInputs(inputs, options.except);
  const reading: Reading = { statements: [], problems: [], files: [], skipped, unreadable: [], idlePaths: [] };
  /** The files that add to the graph, or that are reported as unreadable. */
  const heeded = new Set<InputFile>();
  const fetched = new Map<string, Tree>();
  let blanks = 0;
  const nextBlank = () => (blanks += 1);

  const { vocabulary } = options;
  const namespaces: Namespace[] = [];
  const tables: { input: InputFile; content: string | Uint8Array }[] = [];
  const passedOver = new Set<InputFile>();
  const uncounted = new Set<InputFile>();

  /** `work` gives a file's statements, or undefined if it is about something else. */
  async function attempt(input: InputFile, work: (current: CurrentFile) => Promise<Statement[] | undefined>) {
    const current: CurrentFile = { file: new SourceFile(input.name, ''), problems: [] };
    try {
      const statements = await work(current);
      if (!statements) return void passedOver.add(input);
      for (const statement of statements) {
        reading.statements.push(statement);
        if (!heeded.has(input) && canMatter(statement, vocabulary)) heeded.add(input);
      }
      for (const problem of current.problems) reading.problems.push(problem);
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      if (input.found && input.format === 'text' && error.code === 'limit') return void passedOver.add(input);
      const { code, offset, message, help } = error;
      const problem = { code, file: current.file, offset, message, help };
      if (!options.keepGoing) {
        options.kept?.abandon();
        throw new BrandgraphError('unreadable-input', describe(problem));
      }
      reading.problems.push(problem);
      reading.unreadable.push(input.name);
      heeded.add(input);
    }
  }

  async function parseAnew(input: InputFile, content: string | Uint8Array, current: CurrentFile): Promise<Parsed> {
    const after = blanks;
    const stated = await parseFile(input, content, current, { ...options, fetched, nextBlank });
    return {
      ...stated,
      problems: current.problems,
      blanks: { after, count: blanks - after },
      isRemote: fetched.size > 0,
    };
  }
  const isUsable = (parsed: Parsed) =>
    !parsed.isRemote && (parsed.blanks.count === 0 || parsed.blanks.after === blanks);

  options.kept?.start(vocabulary);
  for (const [index, input] of files.entries()) {
    options.onProgress?.(`reading ${input.name} (${index + 1} of ${files.length})`);
    await attempt(input, async (current) => {
      const content = await contentOf(input);
      if (input.found && (await isEmptyData(input, content, vocabulary))) {
        // It shows no sign of Brando, but it is what a failed save or export leaves behind.
        const file = new SourceFile(input.name, '');
        reading.problems.push({ code: 'empty-file', file, offset: 0, message: 'the file is empty, and was skipped' });
        reading.idlePaths.push(input.name);
        return undefined;
      }
      if (await isTable(input, content, vocabulary)) {
        tables.push({ input, content });
        return [];
      }
      const [after, anew] = [blanks, () => parseAnew(input, content, current)];
      const parsed = await (options.kept?.parsed(input.name, content, isUsable, anew) ?? anew());
      blanks = after + parsed.blanks.count;
      current.problems = parsed.problems;
      for (const namespace of parsed.namespaces) namespaces.push(namespace);
      if (parsed.statements !== 'uncounted') return parsed.statements === 'foreign' ? undefined : parsed.statements;
      uncounted.add(input);
      return [];
    });
  }

  // Tables come last, since the other files say what their ids mean.
  if (tables.length > 0) {
    const { readTable } = await import('./tables/table.js');
    const ids = new Ids(namespaces, reading.statements);
    for (const { input, content } of tables) {
      options.onProgress?.(`reading the rows of ${input.name}`);
      await attempt(input, (current) => {
        const onFile = (file: SourceFile) => (current.file = file);
        return readTable(input, content, { vocabulary, ids, nextBlank, problems: current.problems, onFile });
      });
    }
  }
  for (const input of files)
    if (!uncounted.has(input)) (passedOver.has(input) ? skipped : reading.files).push(input.name);
  turnLinks(reading.statements, options.vocabulary, reading.problems);
  for (const [path, own] of byPath) if (!own.some((file) => heeded.has(file))) reading.idlePaths.push(path);
  return reading;
}

/** A blank file in a format that other programs use too. Any other is for its parser to judge. */
async function isEmptyData({ name, format }: InputFile, content: string | Uint8Array, vocabulary: Vocabulary) {
  const isShared =
    format === 'table' || ((format === 'json' || format === 'yaml') && !looksLikeBrando(name, format, '', vocabulary));
  if (!isShared) return false;
  const isBlank = async (part: string | Uint8Array) => !/[^\s\0]/.test(await decodeRoughly(part));
  return (await isBlank(content.slice(0, 64))) && isBlank(content);
}

/** Any JSON or YAML gives statements, but of objects with no id, no type and no Brando term, which nothing can use. */
function canMatter({ subject, predicate }: Statement, { properties }: Vocabulary): boolean {
  return (
    !subject.startsWith(BLANK) ||
    predicate === rdf('type') ||
    properties.lineage(predicate).some(({ iri }) => iri.startsWith(PREFIXES.brando))
  );
}

export async function contentOf(input: InputFile): Promise<string | Uint8Array> {
  try {
    return await input.read();
  } catch (error) {
    throw error instanceof Unreadable ? error : cannotRead(input.name, error);
  }
}

export function describe({ file, offset, message, help }: Problem): string {
  const { line, column } = file.locate(offset);
  const said = `${message}${file.inSheet}${help ? `; ${help}` : ''}`;
  return `${file.name}:${line}:${column}: ${maskAddresses(said, holdsSecret)}`;
}
