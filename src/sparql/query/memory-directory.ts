import { append, lazy, unique } from '../../common/collections.js';
import type { Derivation } from '../../load/derive/derive.js';
import type { Facts } from '../../load/derive/facts.js';
import { nodeObject } from '../../load/nodes/jsonld.js';
import { linked, type GraphNode } from '../../load/nodes/nodes.js';
import { Directory, type ListedNode, type Stored } from './directory.js';
import type { Taxonomy } from '../../rules/scope/taxonomy.js';

/** Finds nodes among the facts themselves, so that no store is filled until someone queries. */
export class MemoryDirectory extends Directory {
  constructor(private readonly derivation: Derivation) {
    super();
  }

  private stored(ids: Iterable<string>): Promise<Stored[]> {
    const { nodes, facts, vocabulary } = this.derivation;
    const found = unique(ids).flatMap((id) => nodes.get(id) ?? []);
    return Promise.resolve(
      found
        .sort((a, b) => a.order - b.order)
        .map(({ id, properties }) => ({ ...(facts.get(id) as Facts), node: nodeObject(id, properties, vocabulary) })),
    );
  }

  private having(test: (facts: Facts) => boolean | undefined): Facts[] {
    return [...this.derivation.facts.values()].filter(test);
  }

  private readonly byName = lazy(() => {
    const index = new Map<string, string[]>();
    for (const { id, names } of this.derivation.facts.values()) for (const name of names) append(index, name, id);
    return index;
  });

  linked(brand: string, property: string): Promise<Stored[]> {
    const { nodes } = this.derivation;
    return this.stored(linked(nodes.get(brand) as GraphNode, property, nodes).map(({ id }) => id));
  }

  reachedBy(brand: string): Promise<Stored[]> {
    return this.stored(this.derivation.facts.get(brand)?.reaches ?? []);
  }

  loose(): Promise<Stored[]> {
    return this.stored(this.having(({ loose }) => loose).flatMap(({ reaches = [] }) => reaches));
  }

  ofClass(classIri: string): Promise<Stored[]> {
    return this.stored(this.having(({ classes }) => classes.includes(classIri)).map(({ id }) => id));
  }

  protected listed(classIri: string): Promise<ListedNode[]> {
    return Promise.resolve(
      this.having(({ classes }) => classes.includes(classIri)).map(({ id, label, names }) => ({ id, label, names })),
    );
  }

  protected readTaxonomy(): Promise<Taxonomy> {
    return Promise.resolve(this.derivation.taxonomy);
  }

  protected called(key: string): Promise<Stored[]> {
    return this.stored(this.byName().get(key) ?? []);
  }
}
