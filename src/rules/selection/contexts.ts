import { fitOf, type ContextsMet, type Scoped, type Situation } from '../scope/conditions.js';
import { WILDCARD, isAudience } from '../scope/facets.js';
import { isMatch, isOpen, type Fit } from '../scope/fit.js';
import { isActive, isUnreadable } from '../scope/windows.js';

// Decides which contexts add their restrictions to a request. queries/request-layers.rq defines the same.

/**
 * - `applies`: each of its facets contains the request.
 * - `doubted`: only its own wording keeps it from applying or being excluded, so its restrictions stay.
 * - `unsettled`: the request does not say enough.
 * - `excluded`: a facet provably differs, or it has none and is reached only by name.
 */
export type ContextStanding = 'applies' | 'doubted' | 'unsettled' | 'excluded' | 'inactive';

export interface Judged<T extends Scoped = Scoped> {
  readonly context: T;
  readonly standing: ContextStanding;
  /** The fit of each of its conditions. */
  readonly fits: readonly Fit[];
  /** The facets that leave it unsettled or doubted. */
  readonly open: readonly string[];
}

export function judgeContext<T extends Scoped>(context: T, situation: Situation): Judged<T> {
  const { conditions = [], windows } = context;
  const fits = conditions.map((condition) => fitOf(condition, situation));
  const isInactive = !isUnreadable(windows) && !isActive(windows, situation.at);
  return isInactive ? { context, standing: 'inactive', fits, open: [] } : judgeFits(context, fits);
}

/** The standing of an active context whose conditions fit in these ways. */
export function judgeFits<T extends Scoped>(context: T, fits: readonly Fit[]): Judged<T> {
  const { conditions = [] } = context;
  const judged = (standing: ContextStanding, open: string[] = []) => ({ context, standing, fits, open });
  if (conditions.length === 0 || fits.includes('differs')) return judged('excluded');

  // Leaving out the audience must not drop a policy, so it unsettles only a context with no other kind of facet.
  const hangsOnAudience = conditions.every(({ facet }) => isAudience(facet)) && !fits.some(isMatch);
  const having = (test: (fit: Fit) => boolean) =>
    conditions
      .filter(({ facet }, index) => test(fits[index] as Fit) && (hangsOnAudience || !isAudience(facet)))
      .map(({ facet }) => facet);
  const open = having(isOpen);
  if (open.length > 0) return judged('unsettled', open);
  const doubted = having((fit) => fit === 'doubtful');
  return judged(doubted.length > 0 ? 'doubted' : 'applies', doubted);
}

export function restricts({ standing }: Judged): boolean {
  return standing === 'applies' || standing === 'doubted';
}

export function contextsMet(judged: readonly Judged[], selected: Scoped | undefined): ContextsMet {
  const having = (...standings: ContextStanding[]) =>
    judged.filter(({ standing }) => standings.includes(standing)).map(({ context }) => context.id);
  return {
    hasSelected: selected !== undefined,
    sure: [...(selected ? [selected.id] : []), ...having('applies')],
    open: having('doubted', 'unsettled'),
  };
}

/**
 * Completes a request from the context that it names. A facet for which the context has a single value takes that
 * value, if the request gives none or a broader one. Several values bound the request: it is for one of them.
 */
export function lend({ conditions = [] }: Scoped, situation: Situation): Situation {
  const facets = new Map(situation.facets);
  const bounds = new Map<string, readonly string[]>();
  let categoryBounds: Situation['categoryBounds'];
  let productBounds: Situation['productBounds'];
  let { categories } = situation;
  const hasProduct =
    categories.length + situation.gtins.length > 0 ||
    situation.product !== undefined ||
    situation.narrower !== undefined;
  for (const condition of conditions) {
    const { facet, values, nodes, named, doubtful } = condition;
    if (doubtful) continue;
    if (nodes) {
      if (hasProduct || !named?.length) continue;
      if (facet === 'product') productBounds = named;
      else if (named.length === 1) categories = named;
      else categoryBounds = nodes;
      continue;
    }
    if (values.length === 1) {
      const [value, given] = [values[0] as string, facets.get(facet)];
      const isNarrower =
        given === undefined ||
        fitOf({ ...condition, values: [given] }, { ...situation, facets: new Map([[facet, value]]) }) === 'within';
      if (value !== WILDCARD && isNarrower) facets.set(facet, value);
    }
    // A request that contradicts the context, or gives no known place, is taken at its word.
    const fit = fitOf(condition, { ...situation, facets });
    const isPossible = (value: string) => fitOf({ ...condition, values: [value] }, situation) !== 'differs';
    if (fit === 'unstated' || fit === 'broader') bounds.set(facet, values.filter(isPossible));
  }
  return { ...situation, facets, bounds, categories, categoryBounds, productBounds };
}
