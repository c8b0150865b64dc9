import { isAbsolute } from '../vocabulary/namespaces.js';
import type { Vocabulary } from '../vocabulary/vocabulary.js';
import { isEditorSchema, isOtherJsonLd, looksLikeBrando, outlineOf, sniffFormat, withoutFence } from './detect.js';
import { checkEncoding, decode, decodeRoughly } from './files/decode.js';
import type { Format, InputFile } from './files/inputs.js';
import type { ContextOptions } from './jsonld/context.js';
import { expand } from './jsonld/expand.js';
import { listStatements } from './jsonld/flatten.js';
import type { ActiveContext } from './jsonld/library.js';
import { normalise } from './normalise.js';
import { SourceFile, Unreadable, type Problem, type Reporter } from './source.js';
import type { Statement } from './statement.js';
import { checkJsonDepth, checkTurtleDepth } from './syntax/depth.js';
import { parseJson } from './syntax/json.js';
import { reportDuplicateKeys, type Tree } from './syntax/tree.js';
import type { Namespace } from './tables/ids.js';

export interface ParseOptions {
  readonly vocabulary: Vocabulary;
  readonly allowHosts?: readonly string[] | undefined;
  /** Turtle and JSON-LD in a folder are read even where they do not look like Brando. */
  readonly anyRdf?: boolean | undefined;
  readonly onProgress?: ((step: string) => void) | undefined;
}

/** The file that is being read, as far as it is known. The offset of an `Unreadable` is in its text. */
export interface CurrentFile {
  file: SourceFile;
  problems: Problem[];
}

export interface FileContent {
  /** A `foreign` file is about something else, and an `uncounted` one is our own schema for editors. */
  readonly statements: Statement[] | 'foreign' | 'uncounted';
  /** What the file declares, for the tables that are loaded with it. */
  readonly namespaces: readonly Namespace[];
}

/** The formats that hold JSON-LD. Each gives one tree for each document in a text. */
const DOCUMENT_PARSERS: Record<
  Exclude<Format, 'turtle'>,
  (text: string, report: Reporter) => Tree[] | Promise<Tree[]>
> = {
  json: (text) => [parseJson(text)],
  yaml: async (text, report) => (await import('./syntax/yaml.js')).parseYaml(text, report),
  html: async (text) => (await import('./syntax/html.js')).parseHtml(text),
};

/** From this size on, parsing up to a part that is too deep would take noticeably long. */
const LARGE_BYTES = 2 ** 18;

/** Takes one file that is no table from its bytes to its statements. */
export async function parseFile(
  input: InputFile,
  content: string | Uint8Array,
  current: CurrentFile,
  options: ParseOptions & Pick<ContextOptions, 'fetched'> & { readonly nextBlank: () => number },
): Promise<FileContent> {
  const { vocabulary, nextBlank, fetched, allowHosts = [] } = options;
  const named = input.format === 'text' ? undefined : (input.format as Format | undefined);
  const report: Reporter = (code, offset, message, help) =>
    current.problems.push({ code, file: current.file, offset, message, help });
  const isOurs = (text: string) =>
    !input.found ||
    !named ||
    (options.anyRdf && (named === 'turtle' || text.includes('@context'))) ||
    looksLikeBrando(input.name, named, text, vocabulary);
  const mayBeOurs = (text: string) =>
    isOurs(text) && !(input.found && named === 'html' && !/application\/ld\+json/i.test(text));

  if (content.length > LARGE_BYTES) {
    const { text } = (current.file = new SourceFile(input.name, await decodeRoughly(content)));
    if (isOurs(text)) await checkDepth(text, named ?? sniffFormat(text));
  }
  const decoded = await decode(content);
  if (isEditorSchema(decoded.text)) return { statements: 'uncounted', namespaces: [] };
  if (!mayBeOurs(decoded.text)) return { statements: 'foreign', namespaces: [] };
  const file = (current.file = new SourceFile(input.name, decoded.text));
  checkEncoding(decoded, report);
  const text = withoutFence(file.text, report);
  const format = named ?? sniffFormat(text);
  if (!text.trim()) {
    if (format !== 'turtle') throw new Unreadable('syntax', 0, 'the file is empty');
    // An empty graph is valid Turtle, but it is also what a failed export leaves behind.
    report('empty-file', 0, 'the file is empty');
  }

  if (format === 'turtle') {
    const { parseTurtle } = await import('./syntax/turtle.js');
    const { statements, prefixes, base } = parseTurtle(text === file.text ? file : new SourceFile(file.name, text));
    return {
      statements: normalise(statements, { vocabulary, report, nextBlank, prefixes }),
      namespaces: namespacesOf(file, [...prefixes, ['@base', base]]),
    };
  }

  const documents = await DOCUMENT_PARSERS[format](text, report);
  // The sign of Brando in the text may have stood inside a value.
  const outline = input.found ? outlineOf(documents) : undefined;
  if (outline !== undefined && !isOurs(outline)) return { statements: 'foreign', namespaces: [] };
  for (const document of documents) reportDuplicateKeys(document, report);
  options.onProgress?.(`expanding ${file.name}`);
  const contexts = new Set<ActiveContext>();
  const nodes = await expand(
    documents,
    {
      vocabulary,
      allowHosts,
      report,
      fetched,
      onContext: (active) => contexts.add(active),
      standard: isOtherJsonLd(documents, vocabulary),
      notPrefixes: new Set(),
    },
    format === 'yaml',
  );
  return {
    statements: normalise(listStatements(nodes, file), { vocabulary, report, nextBlank }),
    namespaces: namespacesOf(file, [...contexts].flatMap(prefixesOf)),
  };
}

async function checkDepth(text: string, format: Format): Promise<void> {
  if (format === 'json') checkJsonDepth(text);
  if (format === 'turtle') checkTurtleDepth(text);
  if (format === 'yaml') (await import('./syntax/yaml.js')).checkYamlDepth(text);
}

type Prefix = readonly [name: string, iri: string | null | undefined];

function prefixesOf(active: ActiveContext): Prefix[] {
  return [['@base', active['@base']], ...[...active.mappings].map(([name, term]): Prefix => [name, term?.['@id']])];
}

function namespacesOf({ name: file }: SourceFile, declared: readonly Prefix[]): Namespace[] {
  return declared.flatMap(([prefix, iri]) => (iri && isAbsolute(iri) ? { prefix, iri, file } : []));
}
