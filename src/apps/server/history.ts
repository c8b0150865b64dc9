import type { GraphFiles } from '../../graph/project/apply.js';
import type { Changes, ServedDiff, Revisions } from '../../govern/analysis/served.js';
import { lazyAsync } from '../../common/collections.js';
import { BrandgraphError } from '../../common/errors.js';
import { Gate } from '../../common/gate.js';
import { count, quote } from '../../common/text.js';
import type { Facts } from '../../load/derive/facts.js';
import type { RemoteFacts, StoredRevision } from '../../graph/stored-revision.js';
import { packFacts, type PackedFacts } from '../../sparql/query/facts-directory.js';
import { StoreDirectory } from '../../sparql/query/store-directory.js';
import { select } from '../../sparql/store/store.js';
import { bg } from '../../load/vocabulary/namespaces.js';
import { Refusal } from './problems.js';
import type { Settings } from './workers/protocol.js';
import { Thread } from './workers/thread.js';
import type { Taxonomy } from '../../rules/scope/taxonomy.js';

const KEPT_REVISIONS = 10;
const KEPT_COMPARISONS = 10;
/** A comparison covers requests from the moment it was made, so an old one may list rules that have since ended. */
const FRESH_MS = 3_600_000;
/** Beyond this many triples, reading two revisions could use up the heap of the process that answers requests. */
const MAX_COMPARED = 5_000_000;

interface Snapshot {
  readonly revision: string;
  readonly since: string;
  readonly facts: () => Promise<PackedFacts>;
}

function pack(texts: readonly string[], taxonomy: Taxonomy): PackedFacts {
  const nodes = texts.map((json) => [JSON.parse(json) as Facts, json] as const);
  return packFacts(
    nodes.sort(([a], [b]) => a.order - b.order),
    taxonomy,
  );
}

const gone = (revision: string) =>
  new Refusal(
    404,
    'revision-gone',
    `the store no longer has the revision ${quote(revision)}; compare its files with \`brandgraph diff\``,
  );

async function download(revision: string, remote: RemoteFacts): Promise<PackedFacts> {
  if (remote.triples > MAX_COMPARED)
    throw new Refusal(
      413,
      'revision-too-large',
      `the revision ${quote(revision)} has over ${count(MAX_COMPARED, 'triple')}, too many to compare here; compare its files with \`brandgraph diff\``,
    );
  const found = await remote.read();
  if (!found) throw gone(revision);
  return pack(found.texts, found.taxonomy);
}

async function selectFacts({
  revision,
  store,
  lookups = store,
  rules = lookups,
}: StoredRevision): Promise<PackedFacts> {
  const rows = await select(rules, `SELECT ?json WHERE { ?node <${bg('json')}> ?json }`);
  if (rows.length === 0) throw gone(revision);
  return pack(
    rows.map(({ json }) => json?.value ?? ''),
    await new StoreDirectory(rules).taxonomy(),
  );
}

/** Reads the facts at once and drops `read`, so that its store can be freed. A failed read is tried again on demand. */
function copied(read: Snapshot['facts']): Snapshot['facts'] {
  const facts = lazyAsync(async () => {
    const found = await read();
    read = held(found);
    return found;
  });
  facts().catch(() => undefined);
  return facts;
}

const held = (facts: PackedFacts) => () => Promise.resolve(facts);

function factsOf(stored: StoredRevision): Snapshot['facts'] {
  const { revision, facts, remoteFacts } = stored;
  if (facts) return held(facts);
  if (!remoteFacts) return copied(selectFacts.bind(undefined, stored));
  const read = download.bind(undefined, revision, remoteFacts);
  // A copy stays readable after the store drops the revision, but a large one would take too much memory.
  return remoteFacts.isLarge ? read : copied(read);
}

/** The facts of the last revisions and of the base commit, without their stores, and the comparisons between them. */
export class History {
  /** The one being served comes first. */
  private snapshots: Snapshot[] = [];
  private base: (Snapshot & { readonly ref: string }) | undefined;
  private known: { before: Snapshot; after: Snapshot; until: number; result: Promise<ServedDiff> }[] = [];
  private readonly gate = new Gate(1, Infinity);
  private thread: Thread | undefined;
  private isClosed = false;

  constructor(
    private readonly settings: Settings,
    private readonly follows: Revisions['follows'],
    private readonly budget: number | undefined,
  ) {}

  async loadBase(ref: string, files: GraphFiles): Promise<void> {
    const { revision, facts } = await this.inWorker((thread) => thread.call('base', { ref, ...files }));
    this.base = { ref, revision, since: new Date().toISOString(), facts: held(facts) };
  }

  /** Notes the revision that is served from now on. */
  add(stored: StoredRevision): void {
    const { revision } = stored;
    const [last] = this.snapshots;
    // A revision with the same content replaces the last entry, since its files and lines may have moved.
    const isSame = last?.revision === revision;
    const snapshot: Snapshot = {
      revision,
      since: isSame ? last.since : new Date().toISOString(),
      facts: factsOf(stored),
    };
    this.snapshots = [snapshot, ...this.snapshots.slice(Number(isSame))].slice(0, KEPT_REVISIONS);
    const isKept = (one: Snapshot) => one === this.base || this.snapshots.includes(one);
    this.known = this.known.filter(({ before, after }) => isKept(before) && isKept(after));
  }

  list(): Revisions {
    const { snapshots, base, follows } = this;
    return {
      revisions: snapshots.map(({ revision, since }) => ({ revision, since })),
      base: base ? { ref: base.ref, revision: base.revision } : null,
      follows,
    };
  }

  private find(name: string): Snapshot {
    const found = name === 'base' ? this.base : this.snapshots.find(({ revision }) => revision === name);
    if (found) return found;
    throw new BrandgraphError(
      'unknown-name',
      name === 'base'
        ? 'there is no base; start the server with --base GIT_REF'
        : `the revision ${quote(name)} is not among the last ${KEPT_REVISIONS} since the server started`,
    );
  }

  /** By default `to` is the revision being served, and `from` is the one before it, or else the base. */
  async changes({ from, to }: { readonly from?: string; readonly to?: string }): Promise<Changes> {
    const after = to ? this.find(to) : (this.snapshots[0] as Snapshot);
    const earlier = after === this.base ? undefined : (this.snapshots[this.snapshots.indexOf(after) + 1] ?? this.base);
    const before = from ? this.find(from) : earlier;
    const nameOf = (one: Snapshot) => (one === this.base ? 'base' : one.revision);
    if (!before)
      throw new Refusal(
        404,
        'no-earlier-revision',
        `there is no revision before ${quote(nameOf(after))} to compare it with`,
      );
    return { from: nameOf(before), to: nameOf(after), ...(await this.compare(before, after)) };
  }

  private compare(before: Snapshot, after: Snapshot): Promise<ServedDiff> {
    const now = Date.now();
    const known = this.known.find((one) => one.before === before && one.after === after && one.until > now);
    if (known) return known.result;
    const result = this.inWorker(async (thread) =>
      thread.call('compare', { before: await before.facts(), after: await after.facts(), budget: this.budget }),
    );
    const entry = { before, after, until: now + FRESH_MS, result };
    this.known = [entry, ...this.known].slice(0, KEPT_COMPARISONS);
    result.catch((error: unknown) => {
      // A second try would only spend the budget again.
      if (!(error instanceof BrandgraphError && error.code === 'too-complex')) entry.until = 0;
    });
    return result;
  }

  /** Runs comparisons one at a time, each in a worker of its own, whose memory is freed when it ends. */
  private inWorker<T>(work: (thread: Thread) => Promise<T>): Promise<T> {
    return this.gate.pass(() => {
      if (this.isClosed) throw new BrandgraphError('closed', 'the server is stopping');
      const thread = (this.thread = new Thread(this.settings));
      return work(thread).finally(() => thread.end());
    });
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.thread?.end();
  }
}
