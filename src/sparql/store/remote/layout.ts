import { randomBytes } from 'node:crypto';
import { BrandgraphError } from '../../../common/errors.js';
import { quote } from '../../../common/text.js';
import { text } from '../../../load/read/statement.js';
import { PREFIXES, bg, escapeIri, isAbsolute } from '../../../load/vocabulary/namespaces.js';
import { toNTriples } from '../ntriples.js';
import { stringLiteral } from '../sparql-text.js';
import type { Binding } from '../store.js';
import type { Client } from './client.js';
import { runRemote } from './reader.js';
import { patiently, type Proof } from './whole.js';

// On a server, each revision and each set of overrides is a named graph that never changes. One more graph, the
// journal, says which are current. No server makes a large write atomic, but adding one triple is, so the journal
// is only ever added to, a triple at a time. docs/stores.md describes this layout.

/** Covers the journal and all that is derived. graph/rederive.ts reads the revisions of older layouts. */
export const LAYOUT = 3;
const DEFAULT_GRAPH = `${PREFIXES.bg}main`;

/** A graph that was replaced may still have readers, and one that was never made current may still be uploading. */
const KEEP_REPLACED_MS = 15 * 60_000;
const KEEP_UNFINISHED_MS = 24 * 3_600_000;

export interface IndexEntry {
  readonly layout: number;
  /** Rises with each entry of its kind. Of two that were written at once, the greater text wins. */
  readonly seq: number;
  readonly time: number;
  readonly graphs: readonly string[];
}

/** Its graphs are the data, the validation report and, from layout 3 on, the statements. */
export interface RevisionEntry extends IndexEntry {
  readonly revision: string;
  readonly triples: number;
  /** A few triples of a large revision, which a reader looks for in place of counting. */
  readonly samples?: readonly string[];
}

/** The order in which `Journal.latest` takes entries, which is that of their text. */
export function outranks(one: IndexEntry, other: IndexEntry): boolean {
  return one.seq === other.seq ? JSON.stringify(one) > JSON.stringify(other) : one.seq > other.seq;
}

type Kind = 'revision' | 'overrides' | 'started' | 'dropped';

/** Each entry has the layout in which its kind last changed, so that an earlier reader goes on for as long as it can. */
const LAYOUTS: Record<Kind, number> = { revision: LAYOUT, overrides: 1, started: 1, dropped: 1 };

export class Journal {
  readonly iri: string;

  constructor(
    readonly client: Client,
    iri = DEFAULT_GRAPH,
  ) {
    if (!isAbsolute(iri) || escapeIri(iri) !== iri)
      throw new BrandgraphError('bad-argument', `the graph must be named by an IRI, not ${quote(iri)}`);
    this.iri = iri;
  }

  private parse<T>(row: Binding | undefined): (IndexEntry & T) | undefined {
    const written = row?.entry?.value;
    if (written === undefined) return undefined;
    const entry = JSON.parse(written.slice(written.indexOf(' ') + 1)) as IndexEntry & T;
    if (!(entry.layout >= 1 && entry.layout <= LAYOUT))
      throw new BrandgraphError(
        'bad-store',
        `the graph in the store has layout ${entry.layout}, and this brandgraph reads up to ${LAYOUT}; upgrade brandgraph`,
      );
    return entry;
  }

  async latest<T>(kind: Kind, timeoutMs?: number): Promise<(IndexEntry & T) | undefined> {
    const query = `SELECT ?entry FROM <${this.iri}> WHERE { <${this.iri}> <${bg(kind)}> ?entry } ORDER BY DESC(STR(?entry)) LIMIT 1`;
    return this.parse<T>((await this.client.query(query, timeoutMs)).bindings[0]);
  }

  /** A replica applies writes in order, so one that has a revision's entry has all that was uploaded before it. */
  lists({ graphs: [data = ''] }: IndexEntry): Proof {
    const pattern = `<${this.iri}> <${bg('revision')}> ?entry FILTER(CONTAINS(STR(?entry), ${stringLiteral(data)}))`;
    return { graph: this.iri, pattern, matches: 1 };
  }

  /** Whether a revision that was started after `time` is neither current nor replaced. */
  async isUploading(time: number): Promise<boolean> {
    const started = (await this.all('started')).filter(
      (entry) => entry.time > time && entry.graphs[1]?.includes('-report/'),
    );
    const finished = new Set((await this.all('revision')).map(({ graphs }) => graphs[0]));
    return started.some(({ graphs }) => !finished.has(graphs[0]));
  }

  private async all(kind: Kind): Promise<IndexEntry[]> {
    const answer = await runRemote(this.client, [this.iri], {
      type: 'select',
      text: `SELECT ?entry WHERE { <${this.iri}> <${bg(kind)}> ?entry } ORDER BY STR(?entry)`,
    });
    return answer.type === 'select' ? answer.bindings.flatMap((row) => this.parse(row) ?? []) : [];
  }

  /** `after` is an entry that was seen before, which a replica that lags may not show. */
  async append(kind: Kind, graphs: readonly string[], more: object = {}, after?: IndexEntry): Promise<IndexEntry> {
    const seq = Math.max((await this.latest(kind))?.seq ?? 0, after?.seq ?? 0) + 1;
    const written = { layout: LAYOUTS[kind], seq, time: Date.now(), graphs, ...more };
    const entry = `${String(seq).padStart(12, '0')} ${JSON.stringify(written)}`;
    await this.client.add(this.iri, toNTriples([{ subject: this.iri, predicate: bg(kind), ...text(entry) }]));
    return written;
  }

  /** Names for new graphs, noted first so that an upload which is cut off can be cleared away later. */
  async start<const Parts extends readonly string[]>(...parts: Parts): Promise<{ [Index in keyof Parts]: string }> {
    const unique = randomBytes(6).toString('hex');
    const graphs = parts.map((part) => `${this.iri}/${part}/${unique}`);
    await this.append('started', graphs);
    return graphs as { [Index in keyof Parts]: string };
  }

  /** Drops the graphs that no reader and no writer can still be using. */
  async sweep(now = Date.now()): Promise<void> {
    const expiry = new Map(
      (await this.all('started')).flatMap(({ graphs, time }) =>
        graphs.map((graph) => [graph, time + KEEP_UNFINISHED_MS] as const),
      ),
    );
    for (const kind of ['revision', 'overrides'] as const) {
      const entries = await this.all(kind);
      entries.forEach(({ graphs }, index) =>
        graphs.forEach(
          (graph) => expiry.has(graph) && expiry.set(graph, (entries[index + 1]?.time ?? Infinity) + KEEP_REPLACED_MS),
        ),
      );
    }
    for (const { graphs } of await this.all('dropped')) for (const graph of graphs) expiry.delete(graph);
    for (const [graph, time] of expiry) {
      if (time > now || !graph.startsWith(`${this.iri}/`)) continue;
      await this.client.drop(graph);
      await this.append('dropped', [graph]);
    }
  }
}

const PART_CHARACTERS = 1000;
const PARTS_PER_REQUEST = 1000;

/** Stores a long JSON value as many triples, since servers limit the length of one literal. */
export async function writeDocument(client: Client, graph: string, value: unknown): Promise<void> {
  const json = JSON.stringify(value).replace(
    /[\u007f-\uffff]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  const parts = json.match(new RegExp(`.{1,${PART_CHARACTERS}}`, 'g')) ?? [];
  const triples = parts.map((part, index) => ({ subject: graph, predicate: bg('part'), ...text(`${index} ${part}`) }));
  for (let start = 0; start < triples.length; start += PARTS_PER_REQUEST)
    await client.add(graph, toNTriples(triples.slice(start, start + PARTS_PER_REQUEST)));
}

export class DamagedDocument extends BrandgraphError {
  constructor(graph: string, remedy: string) {
    super('bad-store', `the graph ${quote(graph, 200)} in the store is missing or damaged; ${remedy}`);
  }
}

/** Undefined if it is missing or damaged. */
export async function readDocument<T>(client: Client, graph: string): Promise<T | undefined> {
  const answer = await runRemote(client, [graph], {
    type: 'select',
    text: `SELECT ?part WHERE { <${graph}> <${bg('part')}> ?part }`,
  });
  const parts: string[] = [];
  for (const { part } of answer.type === 'select' ? answer.bindings : [])
    parts[parseInt(part?.value ?? '', 10)] = part?.value.replace(/^\d+ /, '') ?? '';
  // Without a part from its middle, the text may still be JSON.
  if (Object.keys(parts).length !== parts.length) return undefined;
  try {
    return JSON.parse(parts.join('')) as T;
  } catch {
    return undefined;
  }
}

/** A document of a revision. A replica that lags gets time to catch up. */
export async function readWholeDocument<T>(client: Client, graph: string): Promise<T> {
  const found = await patiently(() => readDocument<T>(client, graph), Boolean);
  if (!found) throw new DamagedDocument(graph, 'push again');
  return found;
}
