import { NO_OVERRIDES, activeOverrides, presumedAt, type ActiveOverrides } from '../govern/automation/active.js';
import { lazyAsync } from '../common/collections.js';
import { BrandgraphError, causeOf } from '../common/errors.js';
import { quote } from '../common/text.js';
import { storedTaxonomy } from '../load/derive/taxonomy-triples.js';
import type { Input } from '../load/read/files/inputs.js';
import type { Override } from '../resolve/types.js';
import { toNTriples } from '../sparql/store/ntriples.js';
import { Client } from '../sparql/store/remote/client.js';
import { readFacts } from '../sparql/store/remote/facts.js';
import {
  DamagedDocument,
  Journal,
  LAYOUT,
  outranks,
  readDocument,
  readWholeDocument,
  writeDocument,
  type IndexEntry,
  type RevisionEntry,
} from '../sparql/store/remote/layout.js';
import {
  Incomplete,
  QUICK_COUNT,
  assertWhole,
  holds,
  holdsEach,
  patiently,
  runWhole,
} from '../sparql/store/remote/whole.js';
import type { Query, Store } from '../sparql/store/store.js';
import { judged, type ValidationReport } from '../validate/findings.js';
import type { RemoteFacts, StoredRevision } from './stored-revision.js';
import type { LoadOptions } from './types.js';

export interface RemoteLimits {
  readonly timeoutMs?: number;
  readonly maxRows?: number;
}

/** A reader asks which revision and overrides are current when it last did so this long ago. */
const FRESH_MS = 1000;
const CHECK_TIMEOUT_MS = 5000;
/** A revision is read only while it was lately seen to be current, since a replaced one is dropped in time. */
const TRUST_MS = 5 * 60_000;

type OverridesEntry = IndexEntry & {
  readonly state: string;
  /** When this state folder took over from another, whose history it does not have. */
  readonly tookOver?: number;
};

/** How a reader first checks that a revision is whole. For a large one, samples spare it the count that the push made. */
function firstProofOf({ graphs: [data = ''], triples, samples }: RevisionEntry) {
  return samples?.length ? holdsEach(data, samples) : holds(data, triples);
}

/** Follows the current revision and overrides in a store on another server. */
export class RemoteGraph {
  /** Set while the store cannot be reached, and what is held here may be out of date. */
  problem: string | undefined;
  readonly stored: StoredRevision;
  private published: { entry?: OverridesEntry; overrides: ActiveOverrides } = { overrides: NO_OVERRIDES };
  private current: { readonly entry: RevisionEntry; readonly since: number; seenAt: number; isProven: boolean };
  private checkedAt = performance.now();
  private checking: Promise<void> | undefined;
  private adopt: (stored: StoredRevision) => Promise<void> = () => Promise.resolve();

  private constructor(
    private readonly journal: Journal,
    entry: RevisionEntry,
    private readonly limits: RemoteLimits,
  ) {
    this.current = { entry, since: performance.now(), seenAt: performance.now(), isProven: false };
    this.stored = this.storedAs(this.current);
  }

  static async start(inputs: readonly Input[], options: LoadOptions, limits: RemoteLimits): Promise<RemoteGraph> {
    if (inputs.length > 0)
      throw new BrandgraphError(
        'bad-argument',
        'a store URL takes the place of the files; give one or the other, or use `brandgraph push`',
      );
    if (options.rev !== undefined)
      throw new BrandgraphError('bad-argument', '--rev reads files from a commit, so it cannot go with a store URL');
    if (options.taxonomy?.length)
      options.onWarning?.('a store has the taxonomy that was pushed with it, so --taxonomy has no effect on it');
    const journal = new Journal(new Client({ ...options, ...limits, store: options.store as string }), options.graph);
    const remote = new RemoteGraph(journal, await currentRevision(journal), limits);
    await remote.readOverrides().catch((error: unknown) => {
      // A reader with a state folder starts despite damaged overrides, since only it can publish them again.
      if (!(error instanceof DamagedDocument) || options.state === undefined) throw error;
      remote.problem = error.message;
    });
    return remote;
  }

  onRevision(adopt: (stored: StoredRevision) => Promise<void>): void {
    this.adopt = adopt;
  }

  private storedAs(seen: RemoteGraph['current']): StoredRevision {
    const { client } = this.journal;
    const [data = '', report = ''] = seen.entry.graphs;
    const isLarge = seen.entry.triples > QUICK_COUNT;
    const assertTrusted = async () => {
      if (performance.now() - seen.seenAt > TRUST_MS) await this.refresh();
      if (performance.now() - seen.seenAt > TRUST_MS)
        throw new BrandgraphError('store-unavailable', this.problem ?? 'the revision was replaced; try again');
    };
    const run = async (query: Query, published?: RemoteGraph['published']) => {
      await assertTrusted();
      const { entry, isProven } = seen;
      const overlay = published?.entry?.graphs.slice(0, 1) ?? [];
      const answer = await runWhole(client, [data, ...overlay], query, [
        ...(isLarge ? [this.journal.lists(entry)] : []),
        ...(isLarge && isProven ? [] : [firstProofOf(entry)]),
        ...(published?.overrides.overlay.triples.length ? overlay.map((graph) => holds(graph, 1)) : []),
      ]);
      seen.isProven = true;
      return answer;
    };
    const close = () => Promise.resolve();
    const lookups: Store = { run: (query) => run(query), close };
    const rederived = lazyAsync(async () => (await import('./rederive.js')).rederive(client, seen.entry, lookups));
    const rules: Store = {
      run: async (query) => {
        await assertTrusted();
        // A built-in query sees the published overrides, as it would on the server. A lookup of nodes needs none.
        const asOnServer = query.overlay && { overlay: this.published.overrides.overlay, maxRows: this.limits.maxRows };
        return (await rederived()).run({ ...query, ...asOnServer });
      },
      close,
    };
    const storedReport = lazyAsync(() => readWholeDocument<ValidationReport>(client, report));
    return {
      revision: seen.entry.revision,
      store: {
        run: (query) => run({ ...query, maxRows: this.limits.maxRows }, this.published),
        close,
      },
      lookups,
      ...(seen.entry.layout < LAYOUT ? { rules } : { remoteFacts: this.factsOf(seen.entry) }),
      async validate({ failOn, shapes }) {
        if (shapes?.length)
          throw new BrandgraphError(
            'bad-argument',
            'a store holds the report from its push; give further shapes to `validate` or `push` with the files',
          );
        return judged(await storedReport(), failOn);
      },
    };
  }

  private factsOf(entry: RevisionEntry): RemoteFacts {
    const {
      graphs: [data = ''],
      triples,
    } = entry;
    const { client } = this.journal;
    const read = async () => ({
      texts: await readFacts(client, data, triples),
      taxonomy: storedTaxonomy(await readFacts(client, data, triples, 'taxonomyJson')),
    });
    return {
      triples,
      isLarge: triples > QUICK_COUNT,
      read: () =>
        read().catch((error: unknown) => {
          if (error instanceof Incomplete && this.current.entry.graphs[0] !== data) return undefined;
          throw error;
        }),
    };
  }

  /** Asks the store what is current, if that is due. The caller waits for the answer, unless the store is unreachable. */
  check(): Promise<void> | undefined {
    if (performance.now() - this.checkedAt < FRESH_MS) return undefined;
    const checking = this.refresh();
    return this.problem === undefined ? checking : undefined;
  }

  private refresh(): Promise<void> {
    return (this.checking ??= this.readNews()
      .then(
        () => (this.problem = undefined),
        (error: unknown) =>
          (this.problem = `${causeOf(error)}; revision ${this.current.entry.revision} and its overrides may be out of date`),
      )
      .then(() => {
        this.checkedAt = performance.now();
        this.checking = undefined;
      }));
  }

  private async readNews(): Promise<void> {
    const [entry] = await Promise.all([
      currentRevision(this.journal, CHECK_TIMEOUT_MS),
      this.readOverrides(CHECK_TIMEOUT_MS),
    ]);
    const { entry: held, since } = this.current;
    // An earlier entry comes from a replica that lags, unless the store stays at it, as after a restore from a backup.
    const isBehind = outranks(held, entry) && entry.time <= held.time && performance.now() - since < TRUST_MS;
    if (isBehind || entry.graphs[0] === held.graphs[0]) {
      this.current.seenAt = performance.now();
    } else {
      await assertWhole(this.journal.client, firstProofOf(entry));
      this.current = { entry, since: performance.now(), seenAt: performance.now(), isProven: true };
      await this.adopt(this.storedAs(this.current));
    }
  }

  private async readOverrides(timeoutMs?: number): Promise<void> {
    const entry = await this.journal.latest<OverridesEntry>('overrides', timeoutMs);
    if (!entry || entry.graphs[0] === this.published.entry?.graphs[0]) return;
    // Only a starting reader waits for a replica. A running one, which has a timeout, warns and asks again in a second.
    const overrides = await patiently(
      () => this.overridesIn(entry),
      (found) => Boolean(found ?? timeoutMs),
    );
    if (!overrides) throw new DamagedDocument(entry.graphs[1] ?? '', 'run `brandgraph automate` again');
    this.hold(entry, overrides);
  }

  private async overridesIn({ graphs }: OverridesEntry): Promise<ActiveOverrides | undefined> {
    const list = await readDocument<Override[]>(this.journal.client, graphs[1] ?? '');
    return list && activeOverrides(list);
  }

  private hold(entry: OverridesEntry, overrides: ActiveOverrides): void {
    // A slow read must not undo a newer one. The time counts too, since `seq` starts again in a store that was emptied.
    const held = this.published.entry;
    if (!held || entry.seq >= held.seq || entry.time > held.time) this.published = { entry, overrides };
  }

  /** The published overrides, unless they are a copy of this reader's own state, which is never older. */
  overrides(ownState: string | undefined, at?: number): ActiveOverrides {
    const { entry, overrides } = this.published;
    if (!entry || ownState === entry.state) return NO_OVERRIDES;
    return at === undefined || at >= this.knownFrom(ownState) ? overrides : presumedAt(overrides, at);
  }

  /** Why `overrides` may be wrong for a moment. */
  problemAt(at: number, ownState: string | undefined): string | undefined {
    const from = this.knownFrom(ownState);
    return at >= from
      ? undefined
      : `the store does not say which overrides held before ${new Date(from).toISOString()}, so the answer may have too many or too few; give --state the folder that published them then`;
  }

  /** The store has only the latest overrides. The history is in the audit log of the state folder that published them. */
  private knownFrom(ownState: string | undefined): number {
    const { entry, overrides } = this.published;
    if (!entry || (entry.seq === 1 && overrides.list.length === 0)) return -Infinity;
    // The publisher's clock may be ahead of this one.
    return Math.min(Date.now(), ownState === entry.state ? (entry.tookOver ?? -Infinity) : entry.time);
  }

  /** Brings the store in line with a state. `own` is asked again afterwards, in case another process changed it meanwhile. */
  async publish(state: string, own: () => ActiveOverrides): Promise<void> {
    const { journal } = this;
    for (let sent: string | undefined; ;) {
      // Not the copy held here, since the store may have been emptied or damaged.
      const entry = await journal.latest<OverridesEntry>('overrides');
      const stored = entry && (await this.overridesIn(entry));
      if (stored) this.hold(entry, stored);
      const { list, overlay } = own();
      // A replica may not show yet what was sent.
      if (overlay.key === stored?.overlay.key || overlay.key === sent) return;
      if (stored?.list.length && entry?.state !== state) {
        if (list.length === 0) return;
        throw new BrandgraphError(
          'bad-state',
          'the store has active overrides from another state folder; automate from that one, or release them there first',
        );
      }
      const graphs = await journal.start('overrides', 'overrides-json');
      if (list.length > 0) await journal.client.add(graphs[0], toNTriples(overlay.triples));
      await writeDocument(journal.client, graphs[1], list);
      const tookOver = entry && entry.state !== state ? Date.now() : entry?.tookOver;
      await journal.append('overrides', graphs, { state, tookOver }, this.published.entry);
      sent = overlay.key;
    }
  }
}

async function currentRevision(journal: Journal, timeoutMs?: number): Promise<RevisionEntry> {
  const entry = await journal.latest<RevisionEntry>('revision', timeoutMs);
  if (!entry)
    throw new BrandgraphError(
      'bad-store',
      `the store at ${quote(journal.client.name, 200)} has no graph ${quote(journal.iri, 200)}; run \`brandgraph push\` first`,
    );
  return entry;
}
