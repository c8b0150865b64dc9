import { unique } from '../../common/collections.js';
import { blankSituation, fitOf, type Condition, type Scoped, type Situation } from '../scope/conditions.js';
import { WILDCARD } from '../scope/facets.js';
import { isMatch } from '../scope/fit.js';
import { placeOf } from '../scope/regions.js';
import { ALWAYS, isActive, timeClasses } from '../scope/windows.js';

/** Several requests are tried, since a narrower context may win for some of them and hide the tie. */
const MAX_WITNESSES = 16;

/** The values of one facet that both conditions contain. A condition that is absent contains all. */
function shared(facet: string, pair: readonly (Condition | undefined)[], blank: Situation): Partial<Situation>[] {
  const stated = pair.filter((one): one is Condition => one !== undefined && one.values[0] !== WILDCARD);
  if (stated.length === 0) return [{}];
  const choices = stated.flatMap(({ values, nodes }): Partial<Situation>[] => {
    if (facet === 'brand' && nodes) return [{}];
    if (nodes)
      return nodes
        .slice(0, MAX_WITNESSES)
        .map((id) =>
          facet === 'category' ? { categories: [id] } : /^\d+$/.test(id) ? { gtins: [id] } : { product: id },
        );
    const parts = facet === 'region' ? values.flatMap((value) => [...(placeOf(value)?.parts ?? [])]) : [];
    return unique([...values, ...parts]).map((value) => ({ facets: new Map([[facet, value]]) }));
  });
  return choices.filter((choice) => stated.every((condition) => isMatch(fitOf(condition, { ...blank, ...choice }))));
}

/** Some requests to which both contexts apply. There is none if they exclude each other. */
export function commonRequests(a: Scoped, b: Scoped, brand: string): Situation[] {
  const [own, other] = [a.windows ?? [ALWAYS], b.windows ?? [ALWAYS]];
  const moments = [...own, ...other].some(([, , schedule]) => schedule)
    ? timeClasses([...own, ...other]).flatMap(({ at }) => (isActive(own, at) && isActive(other, at) ? at : []))
    : own.flatMap(([from, through]) =>
        other.flatMap((window) => (window[0] <= through && from <= window[1] ? Math.max(from, window[0]) : [])),
      );
  const blank = blankSituation(brand);
  let requests = moments.map((at) => ({ ...blank, at }));
  for (const key of unique([...(a.conditions ?? []), ...(b.conditions ?? [])].map(({ facet }) => facet))) {
    if (requests.length === 0) break;
    const choices = shared(
      key,
      [a, b].map(({ conditions }) => conditions?.find(({ facet }) => facet === key)),
      blank,
    );
    requests = requests
      .flatMap((request) =>
        choices.map((choice) => ({
          ...request,
          ...choice,
          facets: new Map([...request.facets, ...(choice.facets ?? [])]),
        })),
      )
      .slice(0, MAX_WITNESSES);
  }
  return requests;
}
