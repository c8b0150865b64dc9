import { groupBy } from '../../common/collections.js';
import { quote } from '../../common/text.js';
import { schemeOf } from '../../rules/scope/taxonomy.js';
import { CODE_PROPERTIES } from '../derive/categories.js';
import type { Facts } from '../derive/facts.js';
import { valuesOf, type Fault, type GraphNode, type Nodes } from '../nodes/nodes.js';
import { lastSegment } from '../vocabulary/namespaces.js';

/** The first two categories of a brand of which only a taxonomy could tell whether one lies within the other. */
export function uncomparedCodes(nodes: Nodes, facts: ReadonlyMap<string, Facts>): Fault[] {
  for (const brand of facts.values()) {
    const categories = (brand.categories ?? []).map((id) => facts.get(id) as Facts);
    const codes = categories.flatMap((category) => (category.codeKeys ?? []).map((key) => ({ category, key })));
    for (const [scheme, own] of groupBy(codes, ({ key }) => schemeOf(key))) {
      if (own.every(({ key }) => key === own[0]?.key)) continue;
      for (const { category, key } of own) {
        const isUnrelated = (other: Facts) =>
          other !== category && !category.within?.includes(other.id) && !other.within?.includes(category.id);
        const other =
          category.unplacedCodes?.includes(key) && own.find((one) => one.key !== key && isUnrelated(one.category));
        if (!other) continue;
        const property = CODE_PROPERTIES[scheme as keyof typeof CODE_PROPERTIES];
        const node = nodes.get(category.id) as GraphNode;
        const { file, offset } = valuesOf(node, property)[0] ?? node.at;
        const [inner, outer] = [category, other.category].map(({ id }) => quote(lastSegment(id)));
        const message = `no taxonomy has the ${quote(lastSegment(property))} of ${inner}, so it cannot be told whether it lies within ${outer}; restrictions do not pass along such codes`;
        const help = 'give the taxonomy with `--taxonomy`, or link the categories with `broader`';
        return [{ code: 'uncompared-codes', node: node.id, property, file, offset, message, help }];
      }
    }
  }
  return [];
}
