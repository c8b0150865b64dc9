import { unique } from '../common/collections.js';
import type { ContextsMet, Situation } from '../rules/scope/conditions.js';
import { byPrecedence } from '../rules/levels.js';
import { limitStanding } from '../rules/scope/limits.js';
import type { BrandModel, NodeSet } from './brand-model.js';
import type { RuntimeNode } from './nodes.js';
import type { BrandConfig, PolicyInForce, Resource } from './types.js';

export interface LinkedPolicy {
  readonly node: RuntimeNode;
  readonly policy: PolicyInForce;
  readonly resources: readonly Resource[];
}

/** The policies and automation rules that a request does not contradict, before any override. */
export interface Governance {
  /** In order of precedence. */
  readonly policies: readonly LinkedPolicy[];
  readonly rules: readonly RuntimeNode[];
  /** The rules whose limits the request is known to meet. */
  readonly metRules: readonly RuntimeNode[];
  readonly warnings: readonly string[];
  readonly resources: readonly Resource[];
  readonly excluded: BrandConfig['explanation']['excluded'];
  readonly inDoubt: readonly string[];
}

/** A node that brings something to a request, and the set in which its links lead. */
export type Holder = readonly [node: RuntimeNode, set: NodeSet];

/** Each policy once, with all the nodes that link to it. */
function linkedPolicies(holders: readonly Holder[]): LinkedPolicy[] {
  const linked = new Map<string, { node: RuntimeNode; set: NodeSet; sources: Set<string> }>();
  for (const [holder, set] of holders)
    for (const [node, source] of set.policiesOf(holder))
      if (node.is('Policy'))
        linked.set(node.id, { node, set, sources: (linked.get(node.id)?.sources ?? new Set<string>()).add(source) });
  return [...linked.values()]
    .map(({ node, set, sources }) => ({
      node,
      policy: { ...node.domain, enforcedAs: node.facts.enforcedAs, sources: [...sources] } as PolicyInForce,
      resources: set.resourcesOf(node),
    }))
    .sort((a, b) => byPrecedence(a.node.facts, b.node.facts));
}

/** What the holders link to, less what is limited to other requests. */
export function governanceOf(
  model: BrandModel,
  holders: readonly Holder[],
  situation: Situation,
  contexts: ContextsMet,
): Governance {
  const linked = linkedPolicies(holders);
  const ids = new Set(linked.map(({ node }) => node.id));
  const excluded = model.policies
    .filter(({ id }) => !ids.has(id))
    .map(({ id }) => ({ id, reason: 'it belongs to a context or category that is not in this request' }));
  const standingOf = ({ facts }: RuntimeNode) => limitStanding(facts, situation, contexts);
  function stays(node: RuntimeNode): boolean {
    const standing = standingOf(node);
    if (typeof standing !== 'string') excluded.push({ id: node.id, reason: standing.reason });
    return typeof standing === 'string';
  }
  const policies = linked.filter(({ node }) => stays(node));
  const rules = unique(holders.flatMap(([holder, set]) => set.nodes(holder.facts.rules))).filter(
    (node) => node.is('AutomationRule') && stays(node),
  );
  const nodes = policies.map(({ node }) => node);
  return {
    policies,
    rules,
    metRules: rules.filter((rule) => standingOf(rule) === 'met'),
    warnings: [...nodes, ...rules].flatMap(({ warnings }) => warnings),
    resources: [...policies.flatMap(({ resources }) => resources), ...rules.flatMap(model.resourcesOf)],
    excluded,
    inDoubt: nodes.filter((node) => standingOf(node) === 'unknown').map(({ id }) => id),
  };
}
