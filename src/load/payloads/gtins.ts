import { unique } from '../../common/collections.js';
import { textsOf, type GraphNode } from '../nodes/nodes.js';
import { toGtin14 } from '../../rules/scope/gtins.js';
import { gs1, lastSegment, schema } from '../vocabulary/namespaces.js';

const GTIN_PROPERTIES = [gs1('gtin'), ...['gtin', 'gtin8', 'gtin12', 'gtin13', 'gtin14'].map(schema)];

/** The GTINs that a product states, or else the one in its IRI, as a GS1 Digital Link has. */
export function gtinsOfProduct(product: GraphNode): string[] {
  const stated = textsOf(product, ...GTIN_PROPERTIES);
  const written = stated.length > 0 ? stated : [/\/01\/(\d+)/.exec(product.id)?.[1] ?? lastSegment(product.id)];
  return unique(written.flatMap((gtin) => toGtin14(gtin) ?? []));
}
