import { unique, type Json } from '../../common/collections.js';
import { linked, textsOf, valuesOf, type GraphNode } from '../nodes/nodes.js';
import { hasObjects, itemsIn, objectsIn, payloadsOf, scalarsIn } from '../nodes/payload.js';
import { WILDCARD, facetKey, facetValue, isAudience, isProse } from '../../rules/scope/facets.js';
import { toGtin14 } from '../../rules/scope/gtins.js';
import { brando } from '../vocabulary/namespaces.js';
import { checkKnown, facetValues, facetsAmong, type Stated } from './facets.js';
import { gtinsOfProduct } from './gtins.js';
import { findNodes, isWildcard, kindNamedBy, type IndexedGraph } from './named-nodes.js';

/**
 * What a policy, an automation rule or a category is provably confined to. A limit is left out where prose, a wildcard
 * or a name that matches nothing makes it doubtful, so that only a real contradiction drops the node.
 */
export interface Limits {
  readonly conditions: Stated[];
  /** Set when a limit was left out as doubtful. */
  readonly doubtful: boolean;
  readonly gtins: string[];
  readonly products: string[];
}

/** Whether any context has this persona or segment. */
type KnowsAudience = (key: string, value: string) => boolean;

export function limitsOf(node: GraphNode, graph: IndexedGraph, isKnownAudience: KnowsAudience): Limits {
  const facets = new Map<string, string[]>();
  const named = new Map([['product', linked(node, brando('appliesToProduct'), graph.nodes)]]);
  const open = new Set<string>();
  let doubtful = false;
  const doubt = (slot: string) => {
    open.add(slot);
    doubtful = true;
  };
  let written = textsOf(node, brando('appliesToGTIN'));

  const payloads = payloadsOf(node, brando('appliesTo'));
  // Several values are alternatives, so a key limits only if all of them have it; prose among them has no keys.
  const alternatives = valuesOf(node, brando('appliesTo')).flatMap((at) =>
    objectsIn(at).length > 0 ? [] : new Set<string>(),
  );
  for (const { payload, at } of payloads) {
    const slots = new Set<string>();
    alternatives.push(slots);
    const entries = Object.entries(payload).map(([key, value]) => [facetKey(key), value] as const);
    const facetOf = facetsAmong(entries);
    for (const [key, value] of entries) {
      const kind = kindNamedBy(key);
      const slot = kind ?? facetOf(key);
      if (!slot) continue;
      slots.add(slot);
      if (isEmpty(value) || isWildcard(value) || facetValues(slot, value).includes(WILDCARD)) {
        open.add(slot);
      } else if (key === 'gtin') {
        written = [...written, ...itemsIn(value)];
        if (hasObjects(value)) doubt(slot);
      } else if (kind) {
        const { found, complete } = findNodes(value, kind, at, graph);
        named.set(slot, [...(named.get(slot) ?? []), ...found]);
        if (!complete) doubt(slot);
      } else {
        facets.set(slot, unique([...(facets.get(slot) ?? []), ...facetValues(slot, value)]));
        if (!isPlain(slot, value, isKnownAudience)) doubt(slot);
        checkKnown(slot, value, at, graph);
      }
    }
  }
  doubtful ||= alternatives.length > Math.min(1, payloads.length);
  const isFirm = (slot: string) => !open.has(slot) && alternatives.every((slots) => slots.has(slot));

  const conditions = ['brand', 'context', 'category'].flatMap((facet): Stated | [] => {
    const found = (named.get(facet) ?? []).flatMap((one) =>
      facet === 'category' ? graph.withNarrower(one) : graph.heirs(one),
    );
    return found.length > 0 && isFirm(facet) ? { facet, values: [], nodes: unique(found.map(({ id }) => id)) } : [];
  });

  const products = unique(named.get('product') ?? []);
  const own = written.map(toGtin14);
  const ofProducts = products.map(gtinsOfProduct);
  const gtins = unique([...own, ...ofProducts.flat()]).filter((gtin) => gtin !== undefined);
  const withProducts = alternatives.filter((slots) => slots.has('product') || slots.has('gtin')).length;
  const isComplete = !open.has('product') && !open.has('gtin') && [0, alternatives.length].includes(withProducts);
  const tells = {
    gtin: gtins.length > 0 && !own.includes(undefined) && ofProducts.every(({ length }) => length > 0),
    product: products.length > 0 && own.length === 0,
  };
  const ids = products.map(({ id }) => id);
  if (gtins.length + ids.length > 0) {
    const toldBy = (['gtin', 'product'] as const).filter((given) => isComplete && tells[given]);
    conditions.push({ facet: 'product', values: [], nodes: [...ids, ...gtins], toldBy });
  }
  for (const [facet, values] of facets) if (values.length > 0 && isFirm(facet)) conditions.push({ facet, values });
  return { conditions, doubtful, gtins, products: ids };
}

function isEmpty(value: Json): boolean {
  return !hasObjects(value) && itemsIn(value).length === 0;
}

/** Whether a limit is plain enough to rely on. The matcher judges regions and languages value by value. */
function isPlain(key: string, value: Json, isKnownAudience: KnowsAudience): boolean {
  if (hasObjects(value)) return false;
  if (!isAudience(key)) return key === 'region' || key === 'language' || !facetValues(key, value).some(isProse);
  const isKnown = (written: string) => isKnownAudience(key, facetValue(key, written));
  return scalarsIn(value).every((text) => isKnown(text) || itemsIn(text).every(isKnown));
}
