import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { derive } from '../load/derivation.js';
import { KeptParts } from '../load/faults/kept-parts.js';
import { asArray } from '../common/collections.js';
import { BrandgraphError } from '../common/errors.js';
import { withoutSecrets } from '../common/network.js';
import { count, listOf, quote } from '../common/text.js';
import type { Derivation } from '../load/derive/derive.js';
import { isBrandoNode, usesBrando } from '../load/nodes/nodes.js';
import { PROJECT_FILE, isTestFile, type Input } from '../load/read/files/inputs.js';
import { KeptFiles } from '../load/read/files/kept.js';
import { read, type Parsed, type Reading } from '../load/read/read.js';
import type { Statement } from '../load/read/statement.js';
import { readVocabulary } from '../load/read/vocabulary-files.js';
import { LOCAL_STORES, type LocalStore } from '../sparql/store/open.js';
import type { Vocabulary } from '../load/vocabulary/vocabulary.js';
import { Taxonomy } from '../rules/scope/taxonomy.js';

export interface SourceOptions {
  /** Vocabulary files: a publisher's copy of Brando, or a company's own terms. */
  readonly vocab?: readonly Input[] | undefined;
  /** Files that say which product codes lie under which: Google's text file, a table, or SKOS. */
  readonly taxonomy?: readonly Input[] | undefined;
  /** The hosts, as `HOST` or `HOST:PORT`, that may be reached. By default there is none. */
  readonly allowHosts?: readonly string[] | undefined;
  /** Reports a file that does not parse as a violation and loads the rest, where by default it is an error. */
  readonly keepGoing?: boolean | undefined;
  /** A git ref. The paths, and the vocabulary and taxonomy files that git tracks, are read from that commit. */
  readonly rev?: string | undefined;
  /** Called with a few words before each step of a load. */
  readonly onProgress?: ((step: string) => void) | undefined;
  /** Called with one line for each path that was given and adds nothing to the graph. */
  readonly onWarning?: ((message: string) => void) | undefined;
}

interface LoadSourceOptions extends SourceOptions {
  /** The project file in use, which is no graph whatever its name. */
  readonly projectFile?: string | undefined;
  /** Paths that `rev` does not have, or that hold no Brando node, give an empty graph and no error. */
  readonly allowEmpty?: boolean | undefined;
  /** The files are any RDF, and need no Brando node. */
  readonly stated?: boolean | undefined;
  /** What the last load of the same paths left for this one. */
  readonly kept?: Kept | undefined;
}

export class Kept {
  readonly files = new KeptFiles<Parsed>();
  readonly parts = new KeptParts();
  private last: { content: string; vocabulary: Vocabulary } | undefined;
  private taxonomy = Taxonomy.EMPTY;

  /** The same object as before while the vocabulary is the same, since the parsed files hold only for that. */
  same(vocabulary: Vocabulary): Vocabulary {
    const { classes, properties, aliases } = vocabulary;
    const content = JSON.stringify([classes.all, properties.all, aliases.all]);
    if (this.last?.content !== content) this.last = { content, vocabulary };
    return this.last.vocabulary;
  }

  /** The same object as before while the taxonomy is the same, since the derived parts hold only for that. */
  sameTaxonomy(taxonomy: Taxonomy): Taxonomy {
    if (!isDeepStrictEqual(taxonomy.entries, this.taxonomy.entries)) this.taxonomy = taxonomy;
    return this.taxonomy;
  }
}

/** The user's files, read and derived, before any store holds them. */
export interface Sources {
  readonly reading: Omit<Reading, 'statements'>;
  readonly derivation: Derivation;
  readonly statements: readonly Statement[];
}

/** Runs `use` on the inputs and the vocabulary and taxonomy files: as they are, or as the commit `rev` has them. */
export async function withInputs<T>(
  inputs: readonly Input[],
  options: Pick<LoadSourceOptions, 'rev' | 'vocab' | 'taxonomy' | 'allowEmpty' | 'onWarning'>,
  use: (inputs: readonly Input[], vocab: readonly Input[], taxonomy: readonly Input[]) => Promise<T>,
): Promise<T> {
  if (options.rev === undefined) return use(inputs, options.vocab ?? [], options.taxonomy ?? []);
  return (await import('../load/read/files/git.js')).withInputsAt(options.rev, inputs, options, use);
}

export async function loadSources(inputs: readonly Input[], options: LoadSourceOptions): Promise<Sources> {
  if (inputs.length === 0)
    throw new BrandgraphError(
      'bad-argument',
      `give at least one file or folder, or list them under \`graph\` in ${PROJECT_FILE}`,
    );
  const { vocabulary, taxonomy, statements, ...reading } = await withInputs(
    inputs,
    options,
    async (files, vocab, taxonomies) => {
      const declared = await readVocabulary(vocab, options.allowHosts);
      const vocabulary = options.kept?.same(declared) ?? declared;
      const { taxonomy, problems } =
        taxonomies.length === 0
          ? { taxonomy: Taxonomy.EMPTY, problems: [] }
          : await (
              await import('../load/read/taxonomy/taxonomy-files.js')
            ).readTaxonomy(taxonomies, { ...options, vocabulary });
      const found = await read(files, {
        ...options,
        vocabulary,
        anyRdf: options.stated,
        kept: options.kept?.files,
        except: [...taxonomies, ...asArray(options.projectFile)],
      });
      return {
        ...found,
        problems: found.problems.concat(problems),
        vocabulary,
        taxonomy: options.kept?.sameTaxonomy(taxonomy) ?? taxonomy,
      };
    },
  );
  options.onProgress?.(`deriving from ${count(statements.length, 'triple')}`);
  const derivation = derive(statements, vocabulary, taxonomy, reading.problems, options.kept?.parts);
  if (options.allowEmpty || options.stated) return { reading, derivation, statements };
  const isBrando = [...derivation.nodes.values()].some(
    (node) =>
      isBrandoNode(node) ||
      (usesBrando(node) && derivation.faults.some(({ code }) => code === 'near-miss' || code === 'missing-type')),
  );
  if (!isBrando && reading.unreadable.length === 0) {
    const where =
      listOf(
        inputs.flatMap((input) => (typeof input === 'string' ? quote(input, 200) : [])),
        'or',
        3,
      ) || 'the input';
    const skipped = reading.skipped.length > 0 ? ` (${count(reading.skipped.length, 'file')} skipped)` : '';
    const at = options.rev === undefined ? '' : ` at ${quote(options.rev)}`;
    const remedy = reading.idlePaths.some(isTestFile)
      ? 'a file named `*.test.yaml` holds tests, and is never read as graph'
      : 'a node needs a `@type` such as `brando:Brand`';
    throw new BrandgraphError('no-brando-node', `there is no Brando node in ${where}${at}${skipped}; ${remedy}`);
  }
  for (const path of reading.idlePaths)
    options.onWarning?.(
      `${quote(path, 300)} ${isTestFile(path) ? 'is named as a file of tests' : 'holds no Brando data'}, so it adds nothing to the graph`,
    );
  return { reading, derivation, statements };
}

/** Changes with the graph's content and order and with its taxonomy, and not with its files' names, format or layout. */
export function revisionOf({ nodes, taxonomy }: Derivation): string {
  const hash = createHash('sha256');
  for (const { id, classes, properties } of nodes.values()) {
    const values = [...properties].map(([predicate, own]) => [
      predicate,
      own.map(
        ({ value, datatype, language, details }) =>
          `${language ?? datatype} ${value}${details ? JSON.stringify(details) : ''}`,
      ),
    ]);
    hash.update(JSON.stringify([id, classes, values]));
  }
  if (taxonomy.entries.length > 0) hash.update(JSON.stringify(taxonomy.entries));
  return hash.digest('hex').slice(0, 16);
}

/** The kind of store in this process, or undefined for a server's URL. */
export function localStoreOf(store = 'n3'): LocalStore | undefined {
  const kind = LOCAL_STORES.find((name) => name === store);
  if (kind || /^https?:\/\//i.test(store)) return kind;
  throw new BrandgraphError(
    'bad-argument',
    `there is no store ${quote(withoutSecrets(store))}; choose n3, oxigraph, or the http(s) URL of a SPARQL endpoint`,
  );
}
