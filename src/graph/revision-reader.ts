import type { RowReading } from '../check/feed/check-feed.js';
import type { FeedOptions, FeedResult } from '../check/feed/types.js';
import type { Coverage, CoverageOptions } from '../govern/analysis/types.js';
import { OVERRIDE_PROPERTIES, type ActiveOverrides } from '../govern/automation/active.js';
import { deepFreeze, isObject, lazy } from '../common/collections.js';
import { BrandgraphError } from '../common/errors.js';
import { readMoment } from '../load/payloads/dates.js';
import type { Catalogue } from '../sparql/query/catalogue.js';
import { Runner, type Purpose } from '../sparql/query/runner.js';
import { StoreDirectory } from '../sparql/query/store-directory.js';
import { withDefaults } from '../resolve/defaults.js';
import { Resolver } from '../resolve/resolver.js';
import type { BrandConfig, BrandGraph, BrandRequest } from '../resolve/types.js';
import type { Answer, Query } from '../sparql/store/store.js';
import type { ValidationReport } from '../validate/findings.js';
import type { ValidateOptions } from '../validate/validate.js';
import { PREFIXES } from '../load/vocabulary/namespaces.js';
import type { StoredRevision } from './stored-revision.js';

/** What stays the same from one revision to the next. */
export interface GraphServices {
  readonly catalogue: Catalogue;
  readonly allowHosts: readonly string[];
  /** Makes every request strict, whatever it says. */
  readonly strict?: boolean | undefined;
  readonly shapes?: ValidateOptions['shapes'];
  readonly defaultRequest?: BrandRequest | undefined;
  /** False when there can be no override at any moment. */
  readonly isAutomated: boolean;
  /** The overrides in effect at a moment, or now. */
  readonly overrides: (at?: number) => ActiveOverrides;
  /** What every resolution for that moment should warn of, such as a store that cannot be reached. */
  readonly warning: (at?: number) => string | undefined;
  /** As `warning`, for a query that reads the overrides. */
  readonly queryWarning: (at?: number) => string | undefined;
}

const OLDER_FACTS =
  'the graph was pushed by an earlier brandgraph, so this query saw the `bg:` triples of that version; push it again';

const ONE_GRAPH =
  'all files are merged into one default graph here, which `GRAPH` and `FROM` cannot divide; `--stated` (the option `stated`) keeps their named graphs, and `bg:file` gives the file of a node';
const NOTHING_DERIVED = 'the stated data has no `bg:` triples; leave out `--stated` (the option `stated`) to see them';

export const statedNeedsFiles = () =>
  new BrandgraphError(
    'bad-argument',
    'a SPARQL server holds only the merged graph; for the data as it was stated, load the files into n3 or oxigraph',
  );

function warned(answer: Answer, doubts: readonly (string | false | undefined)[]): Answer {
  const warnings = [...(answer.warnings ?? []), ...doubts.filter((doubt) => typeof doubt === 'string')];
  return warnings.length > 0 ? { ...answer, warnings } : answer;
}

/** All that can be asked of one revision. Answers from one reader never mix revisions. */
export class RevisionReader {
  readonly runner: Runner;
  readonly resolver: () => Resolver = lazy(() => new Resolver(this.runner.directory, this.revision));
  private users = 0;
  private onIdle: (() => void) | undefined;

  constructor(
    private readonly stored: StoredRevision,
    private readonly services: GraphServices,
  ) {
    const { store, lookups = store, rules = lookups } = stored;
    const { catalogue, allowHosts } = services;
    this.runner = new Runner(
      { run: (query, purpose) => this.run(query, purpose) },
      stored.directory ?? new StoreDirectory(rules),
      catalogue,
      allowHosts,
      async (request) => ({
        ...(await this.resolver().match(request)),
        // A tie of contexts is only a warning here: `select-context` lists the tied ones, and other queries failed earlier.
        warnings: () =>
          this.resolveAsGiven(request).then(
            ({ warnings }) => warnings,
            (error: unknown) => {
              if (error instanceof BrandgraphError && error.code === 'ambiguous-context') return [error.message];
              throw error;
            },
          ),
      }),
    );
  }

  private async run(query: Query, { at, isBuiltIn, iris, stated, namesGraphs }: Purpose): Promise<Answer> {
    const readsDerived = () => [...iris].some((iri) => iri.startsWith(PREFIXES.bg));
    if (stated) {
      if (!this.stored.stated) throw statedNeedsFiles();
      return warned(await this.stored.stated.run(query), [readsDerived() && NOTHING_DERIVED]);
    }
    const { store, rules } = this.stored;
    const { overrides, queryWarning } = this.services;
    // `rules` is a store in this thread, where no timeout can stop a query, so users' own queries stay on the server.
    const target = (isBuiltIn && rules) || store;
    const readsOverrides = OVERRIDE_PROPERTIES.some((iri) => iris.has(iri));
    const { overlay } = overrides(readsOverrides ? at : undefined);
    const warnings = [
      readsOverrides && queryWarning(at),
      rules && target !== rules && readsDerived() && OLDER_FACTS,
      namesGraphs && ONE_GRAPH,
    ];
    return warned(await target.run({ ...query, overlay }), warnings);
  }

  get revision(): string {
    return this.stored.revision;
  }

  validate(options: ValidateOptions = {}): Promise<ValidationReport> {
    return this.stored.validate({ ...options, shapes: options.shapes ?? this.services.shapes });
  }

  resolve(request: BrandRequest): Promise<BrandConfig> {
    return this.resolveAsGiven(withDefaults(request, this.services.defaultRequest));
  }

  /**
   * Without the project's default request, which must not narrow a test or a report. Without `withContext`, not even a
   * catch-all context is selected.
   */
  resolveAsGiven(request: BrandRequest, withContext = true): Promise<BrandConfig> {
    return this.answer(this.services.strict && isObject(request) ? { ...request, strict: true } : request, withContext);
  }

  /** Is strict only where the request says so. */
  private answer(request: BrandRequest, withContext = true): Promise<BrandConfig> {
    const at = this.services.isAutomated ? momentOf(request) : undefined;
    const config = this.resolver().resolve(request, this.services.overrides(at).byRule, withContext);
    const warning = this.services.warning(at);
    return warning === undefined
      ? config
      : config.then((found) => deepFreeze({ ...found, warnings: [...found.warnings, warning] }));
  }

  async checkFeed(read: RowReading, options?: FeedOptions): Promise<FeedResult> {
    const source = {
      isStrict: this.services.strict === true,
      assortment: (brand: string | undefined) => this.resolver().assortment(brand),
      resolve: (request: BrandRequest) => this.answer(request),
    };
    const request = withDefaults(options?.request ?? {}, this.services.defaultRequest);
    return (await import('../check/feed/check-feed.js')).checkRows(source, read, { ...options, request });
  }

  async coverage(options?: CoverageOptions): Promise<Coverage> {
    return (await import('../govern/analysis/coverage.js')).coverage(this.runner.directory, options);
  }

  brand(name: string | undefined): Promise<BrandGraph> {
    return this.resolver().brand(name ?? this.services.defaultRequest?.brand);
  }

  async use<T>(work: (reader: RevisionReader) => Promise<T>): Promise<T> {
    this.users += 1;
    try {
      return await work(this);
    } finally {
      this.users -= 1;
      if (this.users === 0) this.onIdle?.();
    }
  }

  /** Waits for the work that is under way. */
  async close(): Promise<void> {
    if (this.users > 0) await new Promise<void>((resolve) => (this.onIdle = resolve));
    const { store, stated, lookups, rules } = this.stored;
    await Promise.all([store, stated, lookups, rules].map(async (one) => one?.close()));
  }
}

/** Undefined for a request that is about the present. */
function momentOf(request: BrandRequest): number | undefined {
  const at = isObject(request) ? (request as BrandRequest).at : undefined;
  return !at || at === 'now' ? undefined : readMoment(at);
}
