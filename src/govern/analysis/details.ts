import { asArray, isObject } from '../../common/collections.js';
import { kindNamedBy } from '../../load/payloads/named-nodes.js';
import { TOKEN_KIND_NAMES } from '../../load/vocabulary/vocabulary.js';
import { mergedFields } from '../../resolve/layers.js';
import type { RuntimeNode } from '../../resolve/nodes.js';
import { facetFor, facetKey, isKnownValue } from '../../rules/scope/facets.js';
import { triggerDirection } from './describe.js';
import { keysOf, type Edit } from './edits.js';
import { COMPARED, LINKS, RESTRICTS_NOTHING, SCOPES, propertyName } from './properties.js';
import { HIDES_ON, instructionKey } from './subjects.js';
import type { Direction } from './types.js';

/** What an edit to a property means by itself. `wording` is neutral, and is reported only where nothing else is. */
export type Judgement = Direction | 'unproven' | 'wording';

const isGoverning = (node: RuntimeNode) => node.is('Policy') || node.is('AutomationRule');

/** The fields of a voice are compared as the layers merge them. */
const isCompared = (property: string, node: RuntimeNode) =>
  COMPARED.has(property) || (!isGoverning(node) && TOKEN_KIND_NAMES.some((kind) => mergedFields(kind).has(property)));

const isListed = (property: string) => [RESTRICTS_NOTHING, LINKS, SCOPES].some((list) => list.has(property));

/** The properties of a node of which nothing is known, so that it may loosen a request by coming or going. */
export function unknownProperties(node: RuntimeNode): string[] {
  return keysOf(node.facts)
    .map(propertyName)
    .filter((property) => property !== 'type' && !isListed(property) && !isCompared(property, node));
}

/** The part of `appliesTo` that no request is matched against. The prompt gives it to the model to judge. */
function proseScopeOf(node: RuntimeNode): string {
  const { conditions = [], doubtful } = node.facts;
  const isMatched = (key: string) => {
    const facet = kindNamedBy(key) ?? (key === 'gtin' ? 'product' : facetFor(key));
    const condition = conditions.find((one) => one.facet === facet);
    if (!condition) return !doubtful;
    const hasCodes = facet === 'region' || facet === 'language';
    return !condition.doubtful && (!hasCodes || condition.values.every((value) => isKnownValue(facet, value)));
  };
  const parts = asArray(node.domain.appliesTo)
    .flat()
    .flatMap((scope) => (isObject(scope) ? Object.entries(scope).filter(([key]) => !isMatched(facetKey(key))) : scope));
  return parts.length > 0 ? JSON.stringify(parts) : '';
}

/** Whether an action of a rule is still there, and no longer tells someone whom it told. */
function losesRecipient(was: RuntimeNode, now: RuntimeNode): boolean {
  const actions = now.facts.rule?.actions ?? [];
  return (was.facts.rule?.actions ?? []).some(({ type, recipients }) => {
    const alike = actions.filter((action) => action.type === type);
    return alike.length > 0 && recipients.some((one) => !alike.some((action) => action.recipients.includes(one)));
  });
}

/** Undefined for an edit that shows only in what requests gain and lose. */
export function judge(edit: Edit, was: RuntimeNode, now: RuntimeNode): Judgement | undefined {
  const { property } = edit;
  if (LINKS.has(property)) return undefined;
  if (property === 'appliesTo' && proseScopeOf(was) !== proseScopeOf(now))
    return proseScopeOf(now) ? 'unproven' : now.is('Policy') ? 'stricter' : 'wording';
  if (SCOPES.has(property)) return isGoverning(now) || property === 'effectiveDuring' ? undefined : 'wording';
  if (property === 'triggerType' || property === 'monitoredMetric') {
    const direction = triggerDirection(was.facts.rule?.trigger, now.facts.rule?.trigger);
    // A rule that fires more often also hides or shows text more often.
    if (direction === 'stricter' && now.facts.rule?.actions.some(({ type }) => HIDES_ON.has(type))) return 'unproven';
    return direction === 'neutral' ? 'wording' : direction;
  }
  if (property === 'automationAction' && losesRecipient(was, now)) return 'unproven';
  // The prompt gives a policy's description among its rules.
  if (property === 'description' && was.is('Policy')) {
    const kept = edit.after.map(({ text }) => instructionKey(text));
    return edit.lost.every(({ text }) => kept.includes(instructionKey(text))) ? 'neutral' : 'unproven';
  }
  if (isCompared(property, now) || /^(?:categoryA|a)pprovedTerms$/.test(property)) return 'wording';
  return RESTRICTS_NOTHING.has(property) ? 'neutral' : 'unproven';
}
