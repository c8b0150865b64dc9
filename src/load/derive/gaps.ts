import { memoize } from '../../common/collections.js';
import { blankSituation } from '../../rules/scope/conditions.js';
import { contextsMet, judgeContext, lend, restricts } from '../../rules/selection/contexts.js';
import { limitStanding } from '../../rules/scope/limits.js';
import {
  ALWAYS,
  isActive,
  isUnreadable,
  joined,
  timeClasses,
  type TimeClass,
  type Window,
} from '../../rules/scope/windows.js';
import type { Facts } from './facts.js';
import { inheritedBy } from './groups.js';
import { aboveInBrand, withinBounds } from './placement.js';

/** For each context, when a request that names it has no mandatory policy, as the files state the levels. */
export function gapsOf(brand: Facts, all: ReadonlyMap<string, Facts>): Map<string, Window[]> {
  const factsOf = (ids: readonly string[] = []) => ids.flatMap((id) => all.get(id) ?? []);
  const mandatory = memoize((holder: Facts) =>
    factsOf(holder.policySources)
      .flatMap(({ attaches }) => factsOf(attaches))
      .filter(({ enforcedAs }) => enforcedAs === 'mandatory'),
  );
  const isPermanent = ({ conditions, windows }: Facts) =>
    !conditions?.length &&
    windows?.some(([from, through, schedule]) => from === ALWAYS[0] && through === ALWAYS[1] && !schedule);
  const gaps = new Map<string, Window[]>();
  if (mandatory(brand).some(isPermanent)) return gaps;

  const [contexts, campaigns] = [factsOf(brand.contexts), factsOf(brand.campaigns)];
  const governing = factsOf(brand.reaches).filter(({ enforcedAs }) => enforcedAs === 'mandatory');
  const hangsOnContexts = governing.some(({ conditions }) => conditions?.some(({ facet }) => facet === 'context'));
  const others = [...contexts, ...inheritedBy(brand, 'contexts', all)].filter(
    (context) => hangsOnContexts || mandatory(context).length > 0,
  );
  const known = new Map(
    [...factsOf(brand.categories), ...factsOf(brand.outerCategories), ...inheritedBy(brand, 'categories', all)].map(
      (category) => [category.id, category],
    ),
  );
  const categoryOf = (id: string) => known.get(id);
  const above = memoize((id: string) => aboveInBrand(id, categoryOf));
  const holding = memoize((product: string) =>
    [...known.values()].flatMap(({ id, gtins, products }) =>
      gtins?.includes(product) || products?.includes(product) ? id : [],
    ),
  );
  const times = timeClasses([...others, ...campaigns, ...governing].flatMap(({ windows = [] }) => windows));
  for (const context of contexts) {
    if (mandatory(context).some(isPermanent)) continue;
    const lent = lend(context, blankSituation(brand.id));
    const own = lent.categories.filter(categoryOf);
    const placed = [...own, ...own.flatMap(above)];
    const categories = [...placed, ...withinBounds(lent, categoryOf, holding).sure].flatMap(
      (id) => known.get(id) ?? [],
    );
    const narrower =
      own.length > 0 ? [...known.keys()].filter((id) => above(id).some((outer) => own.includes(outer))) : undefined;
    const isGap = ({ at }: TimeClass) => {
      const situation = { ...lent, categories: own.length > 0 ? placed : lent.categories, narrower, at };
      const judged = others.map((other) => judgeContext(other, situation));
      const met = contextsMet(judged, context);
      return ![
        brand,
        context,
        ...categories,
        ...campaigns.filter(({ windows }) => isUnreadable(windows) || isActive(windows, at)),
        ...judged.filter(restricts).map((one) => one.context),
      ].some((holder) => mandatory(holder).some((policy) => typeof limitStanding(policy, situation, met) === 'string'));
    };
    gaps.set(context.id, joined(times.filter(isGap).map(({ window }) => window)));
  }
  return gaps;
}
