import { append, unique } from '../../common/collections.js';
import type { Facts } from './facts.js';

/**
 * Notes on each brand the policies that are attached only by product, and name one that is held by a category whose
 * policies it gets. Reports credit such a policy to those brands alone, though a request for the product gets it
 * whatever its brand.
 */
export function creditProductPolicies(all: ReadonlyMap<string, Facts>): void {
  const productsOf = ({ gtins = [], products = [] }: Partial<Facts> = {}) => [...gtins, ...products];
  const byProduct = new Map<string, Facts[]>();
  for (const policy of all.values())
    if (policy.loose) for (const product of productsOf(policy)) append(byProduct, product, policy);

  for (const brand of all.values()) {
    if (!brand.categories) continue;
    // A reload may have kept the brand's facts while the policy changed.
    delete brand.productPolicies;
    if (byProduct.size === 0) continue;
    const inherited = (brand.inherited ?? []).flatMap(({ id, role, kinds }) =>
      role === 'categories' && kinds.includes('policies') ? id : [],
    );
    const held = [...brand.categories, ...(brand.outerCategories ?? []), ...inherited].flatMap((id) =>
      productsOf(all.get(id)),
    );
    const policies = unique(held.flatMap((product) => byProduct.get(product) ?? []));
    if (policies.length > 0) brand.productPolicies = policies.sort((a, b) => a.order - b.order).map(({ id }) => id);
  }
}

/** Those policies of a brand, and every node that they lead to. */
export function reachedByProduct(brand: Facts, factsOf: (id: string) => Facts | undefined): string[] {
  return unique((brand.productPolicies ?? []).flatMap((id) => factsOf(id)?.reaches ?? []));
}
