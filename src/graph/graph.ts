import type { FeedOptions, FeedRecord, FeedResult } from '../check/feed/types.js';
import type { Coverage, CoverageOptions, TestReport } from '../govern/analysis/types.js';
import { NO_OVERRIDES, activeOverrides, type ActiveOverrides } from '../govern/automation/active.js';
import type { Automation } from '../govern/automation/automation.js';
import type { AuditFilter, AuditRecord, AutomateOptions, Outcome, Verification } from '../govern/automation/types.js';
import { asArray } from '../common/collections.js';
import { BrandgraphError } from '../common/errors.js';
import { Catalogue, compile } from '../sparql/query/catalogue.js';
import type { Parameters } from '../sparql/query/parameters.js';
import { toResult, type QueryResult } from '../sparql/query/results.js';
import type { DatasetChoice } from '../sparql/query/runner.js';
import type { Input } from '../load/read/files/inputs.js';
import type { BrandConfig, BrandGraph, BrandRequest } from '../resolve/types.js';
import type { ValidationReport } from '../validate/findings.js';
import type { ValidateOptions } from '../validate/validate.js';
import { brando } from '../load/vocabulary/namespaces.js';
import { withConfig } from './project/apply.js';
import type { RemoteGraph, RemoteLimits } from './remote-graph.js';
import { RevisionReader, statedNeedsFiles, type GraphServices } from './revision-reader.js';
import { loadSources, localStoreOf } from './sources.js';
import { storeLocally, type StoredRevision } from './stored-revision.js';
import type { Graph, LoadOptions, ProjectOptions, TestOptions } from './types.js';

interface GraphHosting extends RemoteLimits {
  /** Loads the first revision in place of the default, for a host that keeps it in another thread. */
  readonly open?: () => Promise<StoredRevision>;
  /** Called with each revision as it becomes the current one, the first included. */
  readonly onRevision?: (stored: StoredRevision) => void;
}

/** The graph with the parts that the front ends need beyond the public interface. Its revision can be swapped. */
export class LoadedGraph implements Graph {
  private reader: RevisionReader;
  private isClosed = false;
  readonly view: DatasetChoice;
  private readonly services: GraphServices;
  private combined: { own: ActiveOverrides; published: ActiveOverrides; all: ActiveOverrides } | undefined;

  private constructor(
    stored: StoredRevision,
    readonly catalogue: Catalogue,
    { allowHosts, strict, stated, shapes, defaultRequest }: ProjectOptions & Pick<GraphServices, 'allowHosts'>,
    readonly automation: Automation | undefined,
    readonly remote: RemoteGraph | undefined,
    private readonly onRevision: GraphHosting['onRevision'],
  ) {
    this.view = { stated };
    this.services = {
      catalogue,
      allowHosts,
      strict,
      shapes,
      defaultRequest,
      isAutomated: Boolean(automation ?? remote),
      overrides: (at) => this.overrides(at),
      warning: (at) => this.warning(at),
      queryWarning: (at) => this.queryWarning(at),
    };
    this.reader = new RevisionReader(stored, this.services);
    onRevision?.(stored);
    remote?.onRevision((next) => this.swap(next));
  }

  static async load(
    inputs: Input | readonly Input[],
    given: ProjectOptions = {},
    { open, onRevision, ...limits }: GraphHosting = {},
  ): Promise<LoadedGraph> {
    const options = {
      ...given,
      vocab: asArray(given.vocab),
      taxonomy: asArray(given.taxonomy),
      allowHosts: asArray(given.allowHosts),
    };
    const catalogue = await Catalogue.open(asArray(options.queries));
    const kind = localStoreOf(options.store);
    if (options.stated && !kind) throw statedNeedsFiles();
    const remote = kind
      ? undefined
      : await (await import('./remote-graph.js')).RemoteGraph.start(asArray(inputs), options, limits);
    const stored =
      remote?.stored ??
      (open ? await open() : storeLocally(await loadSources(asArray(inputs), options), kind ?? 'n3', options));
    const automation =
      options.state === undefined
        ? undefined
        : new (await import('../govern/automation/automation.js')).Automation(options.state, options.allowHosts);
    return new LoadedGraph(stored, catalogue, options, automation, remote, onRevision);
  }

  /** Makes another revision the current one, once it is ready for the brands in use. */
  async swap(stored: StoredRevision): Promise<void> {
    const next = new RevisionReader(stored, this.services);
    await next.resolver().takeOver(this.reader.resolver());
    const retired = this.isClosed ? next : this.reader;
    if (!this.isClosed) {
      this.reader = next;
      this.onRevision?.(stored);
    }
    void retired.close().catch(() => undefined);
  }

  /** Does some work on the current revision, which stays open until the work is done. */
  use<T>(work: (reader: RevisionReader) => Promise<T>): Promise<T> {
    if (this.isClosed) return Promise.reject(new BrandgraphError('closed', 'the graph is closed; load it again'));
    const checking = this.remote?.check();
    return checking ? checking.then(() => this.reader.use(work)) : this.reader.use(work);
  }

  /**
   * The overrides at a moment, or now: this state folder's, and those that other folders have published in the store.
   */
  overrides(at?: number): ActiveOverrides {
    const own = (at === undefined ? this.automation?.overrides() : this.automation?.overridesAt(at)) ?? NO_OVERRIDES;
    if (!this.remote) return own;
    const published = this.remote.overrides(this.automation?.stateId(), at);
    if (this.combined?.own !== own || this.combined.published !== published)
      this.combined = { own, published, all: activeOverrides([...own.list, ...published.list]) };
    return this.combined.all;
  }

  /** Why the overrides of a moment, or the present ones, may be wrong. */
  warning(at: number | undefined): string | undefined {
    const { remote, automation } = this;
    const problem = remote?.problem ?? automation?.problem;
    if (at === undefined) return problem;
    const problems = [problem, automation?.problemAt(at), remote?.problemAt(at, automation?.stateId())];
    return problems.filter(Boolean).join('; ') || undefined;
  }

  /** A query on a server sees the overrides that are published there, whichever moment it is for. */
  private queryWarning(at: number | undefined): string | undefined {
    const warning = this.warning(at);
    if (warning !== undefined || at === undefined || !this.remote) return warning;
    return this.overrides(at).overlay.key === this.overrides().overlay.key
      ? undefined
      : 'a query on a server sees the present overrides, and others held at that moment; `resolve` gives those';
  }

  get revision(): string {
    return this.reader.revision;
  }

  validate(options?: ValidateOptions): Promise<ValidationReport> {
    return this.use((reader) => reader.validate(options));
  }

  query(name: string, parameters?: Parameters): Promise<QueryResult> {
    return this.use(async ({ runner }) => toResult(await runner.run(name, parameters, this.view)));
  }

  sparql(query: string, parameters?: Parameters): Promise<QueryResult> {
    return this.use(async ({ runner }) =>
      toResult(
        await (parameters
          ? runner.run(await compile('the query', query, 'query'), parameters, this.view)
          : runner.sparql(query, this.view)),
      ),
    );
  }

  resolve(request: BrandRequest = {}): Promise<BrandConfig> {
    return this.use((reader) => reader.resolve(request));
  }

  checkFeed(rows: Iterable<FeedRecord> | AsyncIterable<FeedRecord>, options?: FeedOptions): Promise<FeedResult> {
    return this.use(async (reader) => {
      const { rowsOfRecords } = await import('../check/feed/items.js');
      return reader.checkFeed((columns) => rowsOfRecords(rows, columns), options);
    });
  }

  brand(name?: string): Promise<BrandGraph> {
    return this.use((reader) => reader.brand(name));
  }

  test(tests: Input | readonly Input[], options: TestOptions = {}, onlyByName = false): Promise<TestReport> {
    return this.use(async (reader) =>
      (await import('./testing.js')).testRevision(reader, asArray(tests), options, onlyByName),
    );
  }

  coverage(options?: CoverageOptions): Promise<Coverage> {
    return this.use((reader) => reader.coverage(options));
  }

  brands(): Promise<{ id: string; name: string }[]> {
    return this.use(async ({ runner }) =>
      (await runner.directory.brands()).map(({ id, label }) => ({ id, name: label })),
    );
  }

  automated(): Automation {
    if (this.automation) return this.automation;
    throw new BrandgraphError(
      'bad-argument',
      'automation needs a folder for its state; give --state, or the `state` option',
    );
  }

  /** Evaluates and commits, and leaves the notifications to `automated().deliver()`. */
  evaluate(options: AutomateOptions): Promise<Outcome[]> {
    return this.use(async (reader) => {
      const automation = this.automated();
      const outcomes = await automation.run(
        await reader.runner.directory.ofClass(brando('AutomationRule')),
        reader.revision,
        options,
      );
      if (!options.dryRun) await this.remote?.publish(automation.stateId() as string, () => automation.overrides());
      return outcomes;
    });
  }

  async automate(options: AutomateOptions = {}): Promise<{ outcomes: Outcome[] }> {
    const outcomes = await this.evaluate(options);
    return { outcomes: options.dryRun ? outcomes : await this.automated().deliver(outcomes) };
  }

  audit(filter: AuditFilter = {}): Promise<AuditRecord[]> {
    return this.use(() => Promise.resolve([...this.automated().records(filter)]));
  }

  verifyAudit(): Promise<Verification> {
    return this.use(() => Promise.resolve(this.automated().verify()));
  }

  async close(): Promise<void> {
    if (this.isClosed) return;
    this.isClosed = true;
    await this.reader.close();
    await this.automation?.close();
  }
}

/** Loads paths to files and folders, files held in memory, or parsed JSON-LD documents into one graph. */
export async function loadGraph(inputs: Input | readonly Input[], options?: LoadOptions): Promise<Graph> {
  return LoadedGraph.load(...(await withConfig(asArray(inputs), options ?? {})));
}
