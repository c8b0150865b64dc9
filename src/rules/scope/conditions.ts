import { ALIAS_KEYS, FACET_ALIASES, WILDCARD } from './facets.js';
import { isMatch, isOpen, type Fit } from './fit.js';
import { languageBreadth, languageFit } from './languages.js';
import { regionBreadth, regionFit } from './regions.js';
import type { Window } from './windows.js';

/** One facet of a scope: of a context, a policy or an automation rule. Scopes that say the same share one. */
export interface Condition {
  readonly id: number;
  readonly facet: string;
  /** Normalised. A wildcard stands alone. */
  readonly values: readonly string[];
  /** For `brand`, `context`, `category` and `product`: the IRIs that the values name, and the products' GTINs. */
  readonly nodes?: readonly string[];
  /**
   * For a context's `category`: those that it names, where `nodes` also has all that lie within them. For its `product`:
   * the GTINs, and the IRI of each product that has none.
   */
  readonly named?: readonly string[];
  /** For `product`: what a request must give before it can be told from all that the scope covers. */
  readonly toldBy?: readonly ('gtin' | 'product')[];
  /** The scope may cover more than is listed. */
  readonly doubtful?: true;
}

/** A node with a scope. */
export interface Scoped {
  readonly id: string;
  readonly windows?: readonly Window[];
  readonly conditions?: readonly Condition[];
  /** A limit of a policy or a rule was too doubtful to become a condition. */
  readonly doubtful?: boolean;
}

/** A request with its values normalised and its nodes found. */
export interface Situation {
  readonly brand: string;
  readonly facets: ReadonlyMap<string, string>;
  /** For a facet of which a named context has several values: the request is for one of these. */
  readonly bounds?: ReadonlyMap<string, readonly string[]>;
  /** The same for a named context with several categories, as their IRIs. */
  readonly categoryBounds?: readonly string[] | undefined;
  /** The same for one with products, as its condition's `named`. */
  readonly productBounds?: readonly string[] | undefined;
  readonly categories: readonly string[];
  /** Where it gives a category and no product that is in one: the categories that lie within that. */
  readonly narrower?: readonly string[] | undefined;
  /** It takes the restrictions of every category. */
  readonly allCategories?: boolean | undefined;
  readonly product: string | undefined;
  readonly gtins: readonly string[];
  readonly at: number;
}

/** A request that states nothing. */
export function blankSituation(brand: string): Situation {
  return { brand, facets: new Map(), categories: [], product: undefined, gtins: [], at: 0 };
}

/** The contexts of a request: those in force, the selected one among them, and those that may be. */
export interface ContextsMet {
  readonly hasSelected: boolean;
  readonly sure: readonly string[];
  readonly open: readonly string[];
}

const sets = new WeakMap<readonly string[], ReadonlySet<string>>();

export function lists(nodes: readonly string[], key: string): boolean {
  if (nodes.length < 16) return nodes.includes(key);
  if (!sets.has(nodes)) sets.set(nodes, new Set(nodes));
  return sets.get(nodes)?.has(key) === true;
}

function nodeFit({ facet, nodes = [], toldBy }: Condition, situation: Situation, contexts?: ContextsMet): Fit {
  const isListed = (key: string) => lists(nodes, key);
  const { brand, categories, narrower, product, gtins } = situation;
  if (facet === 'brand') return isListed(brand) ? 'equal' : 'differs';
  if (facet === 'category') {
    if (categories.some(isListed)) return 'equal';
    if (situation.allCategories) return 'doubtful';
    if (narrower?.some(isListed)) return 'broader';
    return categories.length > 0 || narrower ? 'differs' : 'unstated';
  }
  if (facet === 'context') {
    if (contexts?.sure.some(isListed)) return 'equal';
    return !contexts?.hasSelected || contexts.open.some(isListed) ? 'unstated' : 'differs';
  }
  if (gtins.some(isListed) || (product !== undefined && isListed(product))) return 'equal';
  if (gtins.length === 0 && product === undefined) return 'unstated';
  return toldBy?.some((given) => (given === 'gtin' ? gtins.length > 0 : product !== undefined))
    ? 'differs'
    : 'doubtful';
}

function valueFit({ facet, values }: Condition, facets: Situation['facets']): Fit {
  const wanted = facets.get(facet);
  if (facet === 'region' || facet === 'language') {
    // A request keeps a value such as `market: enterprise`, which is no place, under its own key.
    for (const alias of ALIAS_KEYS)
      if (FACET_ALIASES[alias] === facet && values.includes(facets.get(alias) as string)) return 'equal';
    return wanted === undefined ? 'unstated' : (facet === 'region' ? regionFit : languageFit)(values, wanted);
  }
  return wanted === undefined ? 'unstated' : values.includes(wanted) ? 'equal' : 'differs';
}

/** How a request fits that is for one of several values, if they agree. Otherwise only a better request can tell. */
function boundedFit(condition: Condition, bounds: readonly string[]): Fit | undefined {
  const fits = bounds.map((value) => valueFit(condition, new Map([[condition.facet, value]])));
  if (fits.every(isMatch)) return fits.includes('within') ? 'within' : 'equal';
  if (fits.every((fit) => fit === 'differs')) return 'differs';
  return fits.some(isOpen) || (fits.includes('differs') && fits.some(isMatch)) ? undefined : 'doubtful';
}

function boundedNodeFit({ facet, nodes = [] }: Condition, { categoryBounds, productBounds }: Situation): Fit {
  if (facet === 'product' && productBounds?.every((key) => lists(nodes, key))) return 'equal';
  if (facet !== 'category' || !categoryBounds) return 'unstated';
  const listed = categoryBounds.filter((id) => lists(nodes, id)).length;
  return listed === categoryBounds.length ? 'equal' : listed === 0 ? 'differs' : 'unstated';
}

/** The one matcher: whether a facet of a scope contains a request. */
export function fitOf(condition: Condition, situation: Situation, contexts?: ContextsMet): Fit {
  if (condition.values[0] === WILDCARD) return 'wildcard';
  let fit = valueFit(condition, situation.facets);
  const bounds = situation.bounds?.get(condition.facet);
  if (bounds && isOpen(fit)) fit = boundedFit(condition, bounds) ?? fit;
  if (condition.nodes && fit !== 'equal') {
    let byNode = nodeFit(condition, situation, contexts);
    if (byNode === 'unstated') byNode = boundedNodeFit(condition, situation);
    if (byNode !== 'unstated' || condition.values.length === 0) fit = byNode;
  }
  return fit === 'differs' && condition.doubtful ? 'doubtful' : fit;
}

/** How much a condition takes in. It compares only with that of another for the same facet. */
export function breadthOf({ facet, values, nodes }: Condition): number {
  if (facet === 'region') return regionBreadth(values);
  return facet === 'language' ? languageBreadth(values) : (nodes ?? values).length;
}
