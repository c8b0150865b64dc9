import { asArray, lazy } from '../common/collections.js';
import { emitGraph } from '../load/derive/triples.js';
import { Directory } from '../sparql/query/directory.js';
import type { PackedFacts } from '../sparql/query/facts-directory.js';
import { MemoryDirectory } from '../sparql/query/memory-directory.js';
import { deferred, openStore, type LocalStore } from '../sparql/store/open.js';
import { asStated, withBlankNodes } from '../sparql/store/stated.js';
import type { Store } from '../sparql/store/store.js';
import type { ValidationReport } from '../validate/findings.js';
import type { ValidateOptions } from '../validate/validate.js';
import { revisionOf, type SourceOptions, type Sources } from './sources.js';
import type { Taxonomy } from '../rules/scope/taxonomy.js';

export interface RemoteFacts {
  /** The size of the revision. */
  readonly triples: number;
  /** Too large for a reader to go through unasked. */
  readonly isLarge: boolean;
  /** Each node's `bg:json` and the taxonomy, or undefined if the server has dropped the revision. */
  read(): Promise<{ texts: string[]; taxonomy: Taxonomy } | undefined>;
}

/** One revision of the graph, wherever it is held: in this thread, in workers or on a server. */
export interface StoredRevision {
  readonly revision: string;
  readonly store: Store;
  /** The files as a plain dataset, where they are at hand. */
  readonly stated?: Store;
  /** Finds nodes without the store, where the facts are at hand. */
  readonly directory?: Directory;
  /** For the short queries that find nodes, where those must not wait behind users' queries. */
  readonly lookups?: Store;
  /** The graph as today's rules derive it, where `store` is in an older layout. It answers all but users' own queries. */
  readonly rules?: Store;
  /** Each node's `bg:json`, packed, where a worker loaded the files. It can outlive the store. */
  readonly facts?: PackedFacts;
  /** Where a server holds the facts. They can be read after the revision is replaced, until the server drops it. */
  readonly remoteFacts?: RemoteFacts;
  validate(options: ValidateOptions): Promise<ValidationReport>;
}

export function storeLocally(
  { reading, derivation, statements }: Sources,
  kind: LocalStore,
  { allowHosts = [], onProgress }: SourceOptions,
): StoredRevision {
  const revision = lazy(() => revisionOf(derivation));
  return {
    get revision() {
      return revision();
    },
    directory: new MemoryDirectory(derivation),
    store: deferred(() => {
      onProgress?.('indexing');
      return openStore(kind, (emit) => emitGraph(derivation, emit), allowHosts);
    }),
    stated: deferred(() => {
      onProgress?.('indexing');
      return openStore(kind, withBlankNodes(asStated(statements)), allowHosts);
    }),
    async validate(options) {
      onProgress?.('validating');
      const { validate } = await import('../validate/validate.js');
      return (await validate(reading, derivation, { ...options, shapes: asArray(options.shapes) }, allowHosts)).report;
    },
  };
}
