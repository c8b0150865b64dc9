import { unique, type Json } from '../../common/collections.js';
import { quote } from '../../common/text.js';
import { NameIndex } from '../nodes/names.js';
import { is, isProduct, type GraphNode, type StatedGraph } from '../nodes/nodes.js';
import { itemsIn, namesIn } from '../nodes/payload.js';
import type { Statement } from '../read/statement.js';
import type { Condition } from '../../rules/scope/conditions.js';
import { WILDCARD, facetValue } from '../../rules/scope/facets.js';
import { toGtin14 } from '../../rules/scope/gtins.js';
import { brando, lastSegment } from '../vocabulary/namespaces.js';
import { gtinsOfProduct } from './gtins.js';

// The keys of a scope whose values are names of nodes.

export interface IndexedGraph extends StatedGraph {
  readonly names: NameIndex;
  /** A brand or context, and all that inherit its policies. */
  readonly heirs: (node: GraphNode) => readonly GraphNode[];
  /** A category, and all that lie within it. */
  readonly withNarrower: (node: GraphNode) => readonly GraphNode[];
}

export const NODE_KEYS = {
  brand: (node: GraphNode) => is(node, 'Brand'),
  context: (node: GraphNode) => is(node, 'Context'),
  category: (node: GraphNode) => is(node, 'BrandedCategory'),
  product: isProduct,
};
const KINDS = new Map(Object.entries(NODE_KEYS));

/** The kind of node that a normalised key names, if it names nodes. */
export function kindNamedBy(key: string): string | undefined {
  const kind = key.replace(/^(brand|context|category|product)id$/, '$1').replace('productcategory', 'category');
  return KINDS.has(kind) ? kind : undefined;
}

/** The nodes that a value names. A name that matches none is reported if there is a place `at` which to report it. */
export function findNodes(value: Json, kind: string, at: Statement | undefined, { names, fault }: IndexedGraph) {
  const accept = KINDS.get(kind) as (node: GraphNode) => boolean;
  const found = namesIn(value, (name) => names.find(name, accept).length > 0).map((name) => {
    const nodes = names.find(name, accept);
    if (nodes.length === 0 && at)
      fault(
        'unmatched-name',
        at,
        `${quote(name)} in ${quote(lastSegment(at.predicate))} matches no ${kind}, so it narrows nothing`,
        names.suggest(name, accept),
      );
    return nodes;
  });
  return { found: found.flat(), complete: found.every(({ length }) => length > 0) };
}

export function isWildcard(value: Json): boolean {
  return itemsIn(value).some((item) => facetValue('', item) === WILDCARD);
}

/** A context's facet that is about the request's brand, category or product. Other keys give nothing. */
export function namedByContext(
  key: string,
  value: Json,
  at: Statement,
  graph: IndexedGraph,
): Pick<Condition, 'facet' | 'nodes' | 'named' | 'toldBy' | 'doubtful'> | undefined {
  const facet = key === 'gtin' ? 'product' : kindNamedBy(key);
  if (!facet || facet === 'context' || isWildcard(value)) return undefined;
  if (key === 'gtin') {
    const gtins = itemsIn(value).map(toGtin14);
    const nodes = gtins.filter((gtin) => gtin !== undefined);
    return { facet, nodes, named: nodes, toldBy: gtins.includes(undefined) ? [] : ['gtin'] };
  }
  // In `domainContext`, `product: mortgages` may be a word of the author's own, for requests to repeat.
  const isOwnWord =
    at.predicate !== brando('appliesTo') && findNodes(value, facet, undefined, graph).found.length === 0;
  if (isOwnWord) return undefined;
  const { found, complete } = findNodes(value, facet, at, graph);
  const gtins = facet === 'product' ? found.map(gtinsOfProduct) : [];
  const covered = facet === 'product' ? found : found.flatMap(facet === 'brand' ? graph.heirs : graph.withNarrower);
  return {
    facet,
    nodes: unique([...covered.map(({ id }) => id), ...gtins.flat()]),
    ...(facet === 'category' && { named: unique(found.map(({ id }) => id)) }),
    ...(facet === 'product' && {
      named: unique(found.flatMap(({ id }, index) => (gtins[index]?.length ? gtins[index] : id))),
      toldBy: gtins.every(({ length }) => length > 0) ? ['gtin', 'product'] : ['product'],
    }),
    ...(!complete && { doubtful: true }),
  };
}
