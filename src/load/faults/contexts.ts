import { groupBy } from '../../common/collections.js';
import { asFlags } from '../../common/flags.js';
import { quote } from '../../common/text.js';
import type { Facts } from '../derive/facts.js';
import type { GraphNode, StatedGraph } from '../nodes/nodes.js';
import { breadthOf, type Situation } from '../../rules/scope/conditions.js';
import { judgeContext } from '../../rules/selection/contexts.js';
import { NAMED_FACETS, WILDCARD, isAudience, isScope } from '../../rules/scope/facets.js';
import { languageFit } from '../../rules/scope/languages.js';
import { commonRequests } from '../../rules/selection/overlap.js';
import { regionFit } from '../../rules/scope/regions.js';
import { choose } from '../../rules/selection/selection.js';
import { ALWAYS } from '../../rules/scope/windows.js';
import { lastSegment } from '../vocabulary/namespaces.js';

function flagsOf({ facets, categories, product, gtins, at }: Situation): string {
  const isNamed = ([key]: readonly [string, string]) => (NAMED_FACETS as readonly string[]).includes(key);
  const request = {
    ...Object.fromEntries([...facets].filter(isNamed)),
    facets: Object.fromEntries([...facets].filter((entry) => !isNamed(entry))),
    category: categories[0] && lastSegment(categories[0]),
    gtin: gtins[0],
    product: product && lastSegment(product),
    at: at > ALWAYS[0] && new Date(at).toISOString().replace('T00:00:00.000Z', ''),
  };
  return asFlags(request);
}

/** Contexts that tie where both apply have the same scope facets, as broad, and as many others. */
function signatureOf({ conditions = [] }: Facts): string {
  const stated = conditions.filter(
    ({ facet, values }) => values[0] !== WILDCARD && !isAudience(facet) && facet !== 'brand',
  );
  return stated
    .map((condition) => (isScope(condition.facet) ? `${condition.facet} ${breadthOf(condition)}` : 'other'))
    .sort()
    .join();
}

/** A quick way to tell that two contexts exclude each other. */
function areApart(a: Facts, b: Facts): boolean {
  return (a.conditions ?? []).some((own) => {
    const other = b.conditions?.find(({ facet }) => facet === own.facet);
    if (
      !other ||
      other === own ||
      own.nodes ||
      isAudience(own.facet) ||
      [own, other].some(({ values }) => values[0] === WILDCARD)
    )
      return false;
    const fit = own.facet === 'region' ? regionFit : own.facet === 'language' ? languageFit : undefined;
    return own.values.every((value) => (fit ? fit(other.values, value) === 'differs' : !other.values.includes(value)));
  });
}

/** Reports each context that ties with an earlier one of the brand, with a request that shows it. */
export function checkTies(brand: Facts, all: ReadonlyMap<string, Facts>, { nodes, fault }: StatedGraph): void {
  const contexts = (brand.contexts ?? []).map((id) => all.get(id) as Facts);
  const tieOf = (first: Facts, second: Facts) =>
    commonRequests(first, second, brand.id).find((request) => {
      const { best, deciding } = choose(
        contexts.map((context) => judgeContext(context, request)),
        request.at,
      );
      return deciding.length === 0 && [first, second].every((one) => best.some(({ context }) => context === one));
    });
  for (const alike of groupBy(contexts, signatureOf).values()) {
    alike.forEach((context, index) => {
      for (const twin of alike.slice(0, index)) {
        const request = !areApart(twin, context) && tieOf(twin, context);
        if (!request) continue;
        const flags = flagsOf(request);
        return fault(
          'indistinct-contexts',
          nodes.get(context.id) as GraphNode,
          `${quote(lastSegment(context.id))} ties with ${quote(lastSegment(twin.id))}, which is listed first and gives the voice, for ${flags ? `the request ${quote(flags, 400)}` : 'a request with no facet'}`,
          'give one a further facet or another time window',
        );
      }
    });
  }
}
