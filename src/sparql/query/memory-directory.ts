import { append, asArray, isObject, lazy, unique } from '../../common/collections.js';
import type { Derivation } from '../../load/derive/derive.js';
import type { Facts } from '../../load/derive/facts.js';
import { storedOf } from '../../load/derive/triples.js';
import type { GraphNode } from '../../load/nodes/nodes.js';
import { compact } from '../../load/vocabulary/namespaces.js';
import { Directory, type ListedNode, type Stored } from './directory.js';
import type { Taxonomy } from '../../rules/scope/taxonomy.js';

/** As much of a node's facts as is needed to find it. */
export type NodeHeading = Pick<Facts, 'id' | 'label' | 'names' | 'classes' | 'loose'>;

/** Finds nodes by their headings, which are in the order of the files, and reads only those that are asked for. */
export abstract class HeadingDirectory extends Directory {
  constructor(private readonly heads: readonly NodeHeading[]) {
    super();
  }

  /** The node whose heading is at this place. */
  protected abstract read(place: number, id: string): Stored;

  private readonly places = lazy(() => new Map(this.heads.map(({ id }, place) => [id, place])));

  private readonly byName = lazy(() => {
    const index = new Map<string, string[]>();
    for (const { id, names } of this.heads) for (const name of names) append(index, name, id);
    return index;
  });

  protected placesOf(ids: readonly string[] = []): number[] {
    return unique(ids)
      .flatMap((id) => this.places().get(id) ?? [])
      .sort((a, b) => a - b);
  }

  private stored(ids: readonly string[] | undefined): Stored[] {
    return this.placesOf(ids).map((place) => this.read(place, (this.heads[place] as NodeHeading).id));
  }

  get(id: string): Stored | undefined {
    return this.stored([id])[0];
  }

  linked(brand: string, property: string): Promise<Stored[]> {
    const values = asArray(this.get(brand)?.node[compact(property)]);
    return Promise.resolve(
      this.stored(values.flatMap((value) => (isObject(value) ? ((value['@id'] as string) ?? []) : []))),
    );
  }

  reachedBy(brand: string): Promise<Stored[]> {
    return Promise.resolve(this.stored(this.get(brand)?.reaches));
  }

  loose(): Promise<Stored[]> {
    const policies = this.stored(this.heads.flatMap(({ id, loose }) => (loose ? id : [])));
    return Promise.resolve(this.stored(policies.flatMap(({ reaches = [] }) => reaches)));
  }

  async ofClass(classIri: string): Promise<Stored[]> {
    return this.stored((await this.listed(classIri)).map(({ id }) => id));
  }

  protected listed(classIri: string): Promise<ListedNode[]> {
    return Promise.resolve(
      this.heads
        .filter(({ classes }) => classes.includes(classIri))
        .map(({ id, label, names }) => ({ id, label, names })),
    );
  }

  protected called(key: string): Promise<Stored[]> {
    return Promise.resolve(this.stored(this.byName().get(key)));
  }
}

/** Finds nodes among the facts themselves, so that no store is filled until someone queries. */
export class MemoryDirectory extends HeadingDirectory {
  constructor(private readonly derivation: Derivation) {
    super([...derivation.facts.values()]);
  }

  protected read(_: number, id: string): Stored {
    return storedOf(this.derivation.nodes.get(id) as GraphNode, this.derivation);
  }

  protected readTaxonomy(): Promise<Taxonomy> {
    return Promise.resolve(this.derivation.taxonomy);
  }
}
