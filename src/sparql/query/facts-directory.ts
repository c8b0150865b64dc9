import { createHash } from 'node:crypto';
import { lazy } from '../../common/collections.js';
import type { Facts } from '../../load/derive/facts.js';
import type { Stored } from './directory.js';
import { HeadingDirectory, type NodeHeading } from './memory-directory.js';
import { Taxonomy, type TaxonomyEntry } from '../../rules/scope/taxonomy.js';

/** Each node's `bg:json`, in the order of the files, in memory that threads share. */
export interface PackedFacts {
  /** A JSON list with a `NodeHeading` for each node, which is enough to find it without parsing its text. */
  readonly heads: Uint8Array;
  readonly texts: Uint8Array;
  /** Where each node's text ends. */
  readonly ends: Float64Array;
  /** The taxonomy's entries, as a JSON list. */
  readonly taxonomy: Uint8Array;
}

const shared = (bytes: number) => Buffer.from(new SharedArrayBuffer(bytes));
const textIn = ({ buffer }: Uint8Array, start?: number, end?: number) =>
  Buffer.from(buffer).toString('utf8', start, end);

function sharedJson(value: unknown): Uint8Array {
  const json = JSON.stringify(value);
  const bytes = shared(Buffer.byteLength(json));
  bytes.write(json);
  return bytes;
}

export function packFacts(
  nodes: readonly (readonly [facts: Facts, json: string])[],
  taxonomy = Taxonomy.EMPTY,
): PackedFacts {
  const heads = sharedJson(
    nodes.map(([{ id, label, names, classes, loose }]): NodeHeading => ({ id, label, names, classes, loose })),
  );
  const texts = shared(nodes.reduce((sum, [, text]) => sum + Buffer.byteLength(text), 0));
  const ends = new Float64Array(new SharedArrayBuffer(8 * nodes.length));
  nodes.forEach(([, text], index) => {
    const start = ends[index - 1] ?? 0;
    ends[index] = start + texts.write(text, start);
  });
  return { heads, texts, ends, taxonomy: sharedJson(taxonomy.entries) };
}

/** Gives each node's id and `bg:json`. */
export function forEachFact({ heads, texts, ends }: PackedFacts, take: (id: string, json: string) => void): void {
  (JSON.parse(textIn(heads)) as NodeHeading[]).forEach(({ id }, index) =>
    take(id, textIn(texts, ends[index - 1], ends[index])),
  );
}

/** Finds nodes among packed facts, and parses only those that are asked for. */
export class FactsDirectory extends HeadingDirectory {
  constructor(private readonly facts: PackedFacts) {
    super(JSON.parse(textIn(facts.heads)) as NodeHeading[]);
  }

  protected read(place: number): Stored {
    const { texts, ends } = this.facts;
    return JSON.parse(textIn(texts, ends[place - 1], ends[place])) as Stored;
  }

  private readonly taxonomyDigest = lazy(() => createHash('sha1').update(this.facts.taxonomy).digest());

  override digestOf(brand: string): string {
    const { texts, ends } = this.facts;
    const hash = createHash('sha1').update(this.taxonomyDigest());
    for (const place of this.placesOf(this.get(brand)?.reaches))
      hash.update(texts.subarray(ends[place - 1], ends[place]));
    return hash.digest('base64');
  }

  protected readTaxonomy(): Promise<Taxonomy> {
    return Promise.resolve(new Taxonomy(JSON.parse(textIn(this.facts.taxonomy)) as TaxonomyEntry[]));
  }
}
