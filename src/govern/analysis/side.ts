import { Directory, type Stored } from '../../sparql/query/directory.js';
import { BrandModel, NodeSet, indexByProduct } from '../../resolve/brand-model.js';
import { RuntimeNode } from '../../resolve/nodes.js';
import { BLANK, lastSegment } from '../../load/vocabulary/namespaces.js';

/** One brand in one revision, with every node that can affect a request to it. */
export interface Side {
  readonly directory: Directory;
  readonly model: BrandModel;
  /** The portfolio's policies that are attached to nothing, and the nodes that they link to. */
  readonly loose: NodeSet;
  readonly looseByProduct: ReadonlyMap<string, RuntimeNode[]>;
}

export async function sideOf(
  directory: Directory,
  brand: string,
  stored: readonly Stored[],
  loose: readonly Stored[],
): Promise<Side> {
  const set = new NodeSet(loose);
  const looseByProduct = indexByProduct(set.all.filter(({ facts }) => facts.loose));
  return { directory, model: new BrandModel(brand, stored, await directory.taxonomy()), loose: set, looseByProduct };
}

export async function readSide(directory: Directory, brand: string): Promise<Side> {
  return sideOf(directory, brand, await directory.reachedBy(brand), await directory.loose());
}

export function nodesOf({ model, loose }: Side): RuntimeNode[] {
  return [...model.all, ...loose.all];
}

/** What makes a node the same one in another revision. A node without an `@id` is numbered anew in each. */
export function identityOf({ id, label, node }: Stored): string {
  if (!id.startsWith(BLANK)) return id;
  if (label !== lastSegment(id)) return `named ${label}`;
  const said = node['brando:guardRails'] ?? node['brando:triggerType'] ?? node;
  return `unnamed ${JSON.stringify(said).replace(new RegExp(`${BLANK}\\w+`, 'g'), '')}`;
}

/** Everything that decides for which requests a node is in force, as text that can be compared. */
export function scopeKey(node: Stored): string {
  const { conditions, windows, gtins, products, codes, within, statedWithin, voices, inheritedFrom } = node;
  const unnumbered = conditions?.map((condition) => ({ ...condition, id: 0 }));
  return JSON.stringify([unnumbered, windows, gtins, products, codes, within, statedWithin, voices, !inheritedFrom]);
}
