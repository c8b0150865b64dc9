import { unique } from '../../common/collections.js';
import type { Situation } from '../../rules/scope/conditions.js';
import { ancestry } from '../nodes/nodes.js';
import type { Facts } from './facts.js';

// Where categories stand for one brand. `factsOf` knows only the categories that hold for that brand.

type CategoryFacts = (id: string) => Pick<Facts, 'within'> | undefined;

/**
 * The categories that one lies within, broadest first. A path may lead through a category that only this brand has, so
 * there can be more than the category's own facts list.
 */
export function aboveInBrand(category: string, factsOf: CategoryFacts): string[] {
  return ancestry(category, (id) => factsOf(id)?.within?.filter(factsOf) ?? []).slice(0, -1);
}

/**
 * The categories of a request that a named context bounds: those that it is in whichever of the context's categories
 * or products it is for, and those that it is in for some. `holding` gives the categories that list a product.
 */
export function withinBounds(
  { categoryBounds = [], productBounds = [] }: Situation,
  factsOf: CategoryFacts,
  holding: (product: string) => readonly string[],
): { sure: string[]; possible: string[] } {
  const withAbove = (ids: readonly string[]) => ids.flatMap((id) => [...aboveInBrand(id, factsOf), id]);
  const ofCategories = categoryBounds.filter(factsOf).map((id) => withAbove([id]));
  const ofProducts = productBounds.map((product) => withAbove(holding(product)));
  const common = ([first = [], ...others]: string[][]) => first.filter((id) => others.every((ids) => ids.includes(id)));
  return {
    sure: unique([...common(ofCategories), ...common(ofProducts)]),
    possible: unique([...ofCategories, ...ofProducts].flat()),
  };
}
