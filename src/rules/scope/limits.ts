import { fitOf, type ContextsMet, type Scoped, type Situation } from './conditions.js';
import { isMatch } from './fit.js';
import { isActive } from './windows.js';

/** The limits of a policy or a rule are met, cannot be judged from the request, or are contradicted for a reason. */
export type LimitStanding = 'met' | 'unknown' | { readonly reason: string };

const INACTIVE = { reason: 'it is not active at this time' };
const OTHERS = new Map([
  ['brand', 'other brands'],
  ['context', 'other contexts'],
  ['category', 'other categories'],
  ['product', 'other products'],
]);

/** queries/effective-policies.rq does the same. */
export function limitStanding(node: Scoped, situation: Situation, contexts: ContextsMet): LimitStanding {
  if (!isActive(node.windows, situation.at)) return INACTIVE;
  let isUnknown = node.doubtful;
  for (const condition of node.conditions ?? []) {
    const fit = fitOf(condition, situation, contexts);
    if (fit === 'differs')
      return { reason: `it applies to ${OTHERS.get(condition.facet) ?? `another ${condition.facet}`}` };
    isUnknown ||= !isMatch(fit);
  }
  return isUnknown ? 'unknown' : 'met';
}
