import { asArray, lazy } from './common/collections.js';
import { BrandgraphError } from './common/errors.js';
import { quote } from './common/text.js';
import { emitGraph } from './derive/triples.js';
import { loadSources, revisionOf, type SourceOptions, type Sources } from './load.js';
import { Catalogue, compile } from './query/catalogue.js';
import type { Parameters } from './query/parameters.js';
import { toResult, type QueryResult } from './query/results.js';
import { Runner } from './query/runner.js';
import type { Input } from './read/inputs.js';
import { Resolver } from './runtime/resolver.js';
import type { BrandConfig, BrandGraph, BrandRequest } from './runtime/types.js';
import type { Store } from './store/store.js';
import type { ValidationReport } from './validate/findings.js';
import type { ValidateOptions } from './validate/validate.js';

export interface LoadOptions extends SourceOptions {
  readonly store?: 'n3' | undefined;
  /** Folders with saved queries of your own. */
  readonly queries?: readonly string[] | undefined;
}

/** A loaded set of Brando files. */
export interface Graph {
  /** A digest of the content. */
  readonly revision: string;
  validate(options?: ValidateOptions): Promise<ValidationReport>;
  /** Runs a saved query. */
  query(name: string, parameters?: Parameters): Promise<QueryResult>;
  /** Runs a query. With `parameters`, variables such as `?_brand_iri` are bound as in a saved query. */
  sparql(query: string, parameters?: Parameters): Promise<QueryResult>;
  /** The rules in force for a request. */
  resolve(request?: BrandRequest): Promise<BrandConfig>;
  /** A brand with all its nodes. The name may be left out where there is only one. */
  brand(name?: string): Promise<BrandGraph>;
  close(): Promise<void>;
}

/** The graph with the parts that the front ends need beyond the public interface. */
export class LoadedGraph implements Graph {
  private closed = false;
  private opened: Promise<Store> | undefined;
  private readonly digest = lazy(() => revisionOf(this.sources.derivation));
  private readonly allowHosts: readonly string[];
  private readonly resolver = lazy(() => new Resolver(this.runner.directory, this.revision));
  readonly runner: Runner;

  private constructor(
    private readonly sources: Sources,
    catalogue: Catalogue,
    private readonly options: LoadOptions,
  ) {
    this.allowHosts = options.allowHosts ?? [];
    const store: Store = { run: async (query) => (await this.store()).run(query), close: () => this.close() };
    this.runner = new Runner(store, catalogue, this.allowHosts);
  }

  static async load(inputs: Input | readonly Input[], options: LoadOptions = {}): Promise<LoadedGraph> {
    if (options.store !== undefined && options.store !== 'n3')
      throw new BrandgraphError('bad-argument', `there is no store ${quote(String(options.store))}; choose n3`);
    const settings = { ...options, vocab: asArray(options.vocab), allowHosts: asArray(options.allowHosts) };
    const catalogue = await Catalogue.open(asArray(options.queries));
    return new LoadedGraph(await loadSources(asArray(inputs), settings), catalogue, settings);
  }

  /** Filled at the first query, so that a run which only validates never loads the query engine. */
  private store(): Promise<Store> {
    this.assertOpen();
    return (this.opened ??= import('./store/n3.js').then(({ openN3 }) => {
      this.options.onProgress?.('indexing');
      return openN3((emit) => emitGraph(this.sources.derivation, emit), this.allowHosts);
    }));
  }

  private assertOpen(): void {
    if (this.closed) throw new BrandgraphError('closed', 'the graph is closed; load it again');
  }

  get revision(): string {
    return this.digest();
  }

  async validate(options: ValidateOptions = {}): Promise<ValidationReport> {
    this.assertOpen();
    this.options.onProgress?.('validating');
    const { validate } = await import('./validate/validate.js');
    return (
      await validate(
        this.sources.reading,
        this.sources.derivation,
        { ...options, shapes: asArray(options.shapes) },
        this.allowHosts,
      )
    ).report;
  }

  async query(name: string, parameters?: Parameters): Promise<QueryResult> {
    return toResult(await this.runner.run(name, parameters));
  }

  async sparql(query: string, parameters?: Parameters): Promise<QueryResult> {
    return toResult(
      await (parameters
        ? this.runner.run(await compile('the query', query, 'query'), parameters)
        : this.runner.sparql(query)),
    );
  }

  async resolve(request: BrandRequest = {}): Promise<BrandConfig> {
    this.assertOpen();
    return this.resolver().resolve(request);
  }

  /** As `resolve`, but with not even a catch-all context. */
  resolveWithoutContext(request: BrandRequest): Promise<BrandConfig> {
    return this.resolver().resolve(request, undefined, false);
  }

  async brand(name?: string): Promise<BrandGraph> {
    this.assertOpen();
    return this.resolver().brand(name);
  }

  async brands(): Promise<{ id: string; name: string }[]> {
    return (await this.runner.directory.brands()).map(({ id, label }) => ({ id, name: label }));
  }

  async close(): Promise<void> {
    const { opened } = this;
    [this.closed, this.opened] = [true, undefined];
    await (await opened)?.close();
  }
}

/** Loads paths to files and folders, files held in memory, or parsed JSON-LD documents into one graph. */
export function loadGraph(inputs: Input | readonly Input[], options?: LoadOptions): Promise<Graph> {
  return LoadedGraph.load(inputs, options);
}
