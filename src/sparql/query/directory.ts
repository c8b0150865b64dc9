import { lazyAsync, type JsonObject } from '../../common/collections.js';
import { BrandgraphError } from '../../common/errors.js';
import type { Facts } from '../../load/derive/facts.js';
import { matching, searchKeys, type Named } from '../../load/nodes/names.js';
import { brando } from '../../load/vocabulary/namespaces.js';
import { pick, pickBrand } from './request.js';
import type { Taxonomy } from '../../rules/scope/taxonomy.js';

/** A node's `bg:json`: its facts, and the node itself as JSON-LD in the author's order. */
export interface Stored extends Facts {
  readonly node: JsonObject;
  /** Where each value of `node` is written, by key: a line of the node's file, or `file:line`. Terms have `termPlaces`. */
  readonly places?: Readonly<Record<string, readonly (number | string)[]>>;
  /** The keys of `node` that a company has declared as subproperties of Brando's. */
  readonly subproperties?: readonly string[];
}

export interface ListedNode extends Named {
  readonly label: string;
}

/** Finds the nodes of one revision. Lists of nodes are in the order of the files. */
export abstract class Directory {
  /** The described nodes that a brand links to by a property. */
  abstract linked(brand: string, property: string): Promise<Stored[]>;
  /** Every node that a request to a brand can meet. */
  abstract reachedBy(brand: string): Promise<Stored[]>;
  /** The policies that are attached to nothing but name products, and what they lead to. */
  abstract loose(): Promise<Stored[]>;
  abstract ofClass(classIri: string): Promise<Stored[]>;
  protected abstract listed(classIri: string): Promise<ListedNode[]>;
  /** The nodes that have this among their `names`. */
  protected abstract called(key: string): Promise<Stored[]>;

  private async sorted(classIri: string): Promise<ListedNode[]> {
    return (await this.listed(classIri)).sort((a, b) => (a.id < b.id ? -1 : 1));
  }

  protected abstract readTaxonomy(): Promise<Taxonomy>;

  /** The taxonomy with which the revision was loaded. */
  readonly taxonomy = lazyAsync(() => this.readTaxonomy());

  readonly brands = lazyAsync(() => this.sorted(brando('Brand')));

  /**
   * A digest of all that `reachedBy` gives, and of the taxonomy. Only a directory that knows it without reading the
   * nodes has this method.
   */
  digestOf?(brand: string): string;

  /** The brand that a request means. The brands are listed only where its name does not settle that. */
  async brand(name: string | undefined): Promise<string> {
    const lookups = await Promise.all((name === undefined ? [] : searchKeys(name)).map((key) => this.called(key)));
    const called = new Map(
      lookups.flat().flatMap((node) => (node.classes.includes(brando('Brand')) ? [[node.id, node]] : [])),
    );
    const [only, other] = matching([...called.values()], name ?? '');
    return only && !other ? only.id : pickBrand(await this.brands(), name).id;
  }

  async find(id: string): Promise<Stored | undefined> {
    const lookups = await Promise.all(searchKeys(id).map((key) => this.called(key)));
    return lookups.flat().find((node) => node.id === id);
  }

  /** The node of a class, or of any class, that a name fits. */
  async named(name: string, classIri: string | undefined, what: string): Promise<Stored> {
    const lookups = await Promise.all(searchKeys(name).map((key) => this.called(key)));
    const candidates = [...new Map(lookups.flat().map((node) => [node.id, node])).values()].filter(
      ({ classes }) => !classIri || classes.includes(classIri),
    );
    if (matching(candidates, name).length > 0 || !classIri) return pick(candidates, name, what);
    pick(await this.sorted(classIri), name, what);
    throw new BrandgraphError('unknown-name', `there is no such ${what}`);
  }
}
