import { createHash } from 'node:crypto';
import { append, asArray, isObject, lazy, unique } from '../../common/collections.js';
import type { Facts } from '../../load/derive/facts.js';
import { lastSegment } from '../../load/vocabulary/namespaces.js';
import { Directory, type ListedNode, type Stored } from './directory.js';
import { Taxonomy, type TaxonomyEntry } from '../../rules/scope/taxonomy.js';

type NodeHeading = readonly [
  id: string,
  label: string,
  names: readonly string[],
  classes: readonly string[],
  isLoose: boolean,
];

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
    nodes.map(([{ id, label, names, classes, loose = false }]): NodeHeading => [id, label, names, classes, loose]),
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
  (JSON.parse(textIn(heads)) as NodeHeading[]).forEach(([id], index) =>
    take(id, textIn(texts, ends[index - 1], ends[index])),
  );
}

/** Finds nodes among packed facts, and parses only those that are asked for. */
export class FactsDirectory extends Directory {
  private readonly heads: readonly NodeHeading[];
  private readonly places: ReadonlyMap<string, number>;

  constructor(private readonly facts: PackedFacts) {
    super();
    this.heads = JSON.parse(textIn(facts.heads)) as NodeHeading[];
    this.places = new Map(this.heads.map(([id], index) => [id, index]));
  }

  private readonly byName = lazy(() => {
    const index = new Map<string, string[]>();
    for (const [id, , names] of this.heads) for (const name of names) append(index, name, id);
    return index;
  });

  private placesOf(ids: readonly string[] = []): number[] {
    return unique(ids)
      .flatMap((id) => this.places.get(id) ?? [])
      .sort((a, b) => a - b);
  }

  private parsed(ids: readonly string[] | undefined): Stored[] {
    const { texts, ends } = this.facts;
    return this.placesOf(ids).map((place) => JSON.parse(textIn(texts, ends[place - 1], ends[place])) as Stored);
  }

  get(id: string): Stored | undefined {
    return this.parsed([id])[0];
  }

  private readonly taxonomyDigest = lazy(() => createHash('sha1').update(this.facts.taxonomy).digest());

  override digestOf(brand: string): string {
    const { texts, ends } = this.facts;
    const hash = createHash('sha1').update(this.taxonomyDigest());
    for (const place of this.placesOf(this.get(brand)?.reaches))
      hash.update(texts.subarray(ends[place - 1], ends[place]));
    return hash.digest('base64');
  }

  linked(brand: string, property: string): Promise<Stored[]> {
    const values = asArray(this.get(brand)?.node[`brando:${lastSegment(property)}`]);
    return Promise.resolve(
      this.parsed(values.flatMap((value) => (isObject(value) ? ((value['@id'] as string) ?? []) : []))),
    );
  }

  reachedBy(brand: string): Promise<Stored[]> {
    return Promise.resolve(this.parsed(this.get(brand)?.reaches));
  }

  loose(): Promise<Stored[]> {
    const loose = this.parsed(this.heads.flatMap(([id, , , , isLoose]) => (isLoose ? id : [])));
    return Promise.resolve(this.parsed(loose.flatMap(({ reaches = [] }) => reaches)));
  }

  async ofClass(classIri: string): Promise<Stored[]> {
    return this.parsed((await this.listed(classIri)).map(({ id }) => id));
  }

  protected listed(classIri: string): Promise<ListedNode[]> {
    return Promise.resolve(
      this.heads
        .filter(([, , , classes]) => classes.includes(classIri))
        .map(([id, label, names]) => ({ id, label, names })),
    );
  }

  protected readTaxonomy(): Promise<Taxonomy> {
    return Promise.resolve(new Taxonomy(JSON.parse(textIn(this.facts.taxonomy)) as TaxonomyEntry[]));
  }

  protected called(key: string): Promise<Stored[]> {
    return Promise.resolve(this.parsed(this.byName().get(key)));
  }
}
