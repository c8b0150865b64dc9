import type { StoredRevision } from '../../../graph/stored-revision.js';
import { FactsDirectory } from '../../../sparql/query/facts-directory.js';
import type { Store } from '../../../sparql/store/store.js';
import { Pool } from './pool.js';
import type { ResultOf, Settings } from './protocol.js';
import { Thread } from './thread.js';

export const MAX_ROWS = 100_000;

type Loaded = ResultOf<'load'>;

function asStore(pool: Pool): Store {
  return { run: (query) => pool.run('query', { ...query, maxRows: MAX_ROWS }), close: () => pool.close() };
}

/** Reads and validates the files in a worker. Where they will be read again, it stays and keeps what it has parsed. */
export class Loader {
  private thread: Thread | undefined;
  private lastPool: Pool | undefined;

  constructor(
    private readonly paths: readonly string[],
    private readonly settings: Settings,
    private readonly timeoutMs: number,
    private readonly staysOn: boolean,
  ) {}

  load(): Promise<Loaded> {
    if (!this.thread?.isAlive) this.thread = new Thread(this.settings);
    return this.thread.call('load', { paths: this.paths, willReload: this.staysOn });
  }

  /** The last load as a revision. It resolves at once from the facts, and a store is filled only for a query. */
  accept({ revision, report, facts }: Loaded): StoredRevision {
    const { settings, timeoutMs } = this;
    const thread = this.thread as Thread;
    const triples = thread.call('triples', undefined).finally(() => this.staysOn || thread.end());
    const [merged, stated] = [
      triples.then((parts) => ({ ...parts, facts })),
      triples.then(({ stated }) => ({ stated })),
    ];
    // A failure is for the queries to report.
    for (const promise of [merged, stated]) promise.catch(() => undefined);
    const pool = new Pool(settings, merged, timeoutMs);
    // Whoever queried the last revision, such as an open dashboard, will query this one.
    if (this.lastPool?.isUsed) pool.warm();
    this.lastPool = pool;
    return {
      revision,
      facts,
      directory: new FactsDirectory(facts),
      store: asStore(pool),
      stated: asStore(new Pool(settings, stated, timeoutMs)),
      validate: () => Promise.resolve(report),
    };
  }

  async close(): Promise<void> {
    await this.thread?.end();
  }
}
