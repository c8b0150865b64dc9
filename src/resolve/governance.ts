import { append, deepFreeze, unique } from '../common/collections.js';
import type { ContextsMet, Situation } from '../rules/scope/conditions.js';
import { byPrecedence } from '../rules/levels.js';
import { limitStanding, type LimitStanding } from '../rules/scope/limits.js';
import { ALWAYS } from '../rules/scope/windows.js';
import type { BrandModel, NodeSet } from './brand-model.js';
import type { RuntimeNode } from './nodes.js';
import type { BrandConfig, PolicyInForce, Resource } from './types.js';

export interface LinkedPolicy {
  readonly node: RuntimeNode;
  readonly policy: PolicyInForce;
  readonly resources: readonly Resource[];
}

/** The policies and rules that a request does not contradict, before any override. */
export interface Uncontradicted {
  readonly linked: readonly LinkedPolicy[];
  readonly rules: readonly RuntimeNode[];
  /** The rules whose limits the request is known to meet. */
  readonly metRules: readonly RuntimeNode[];
  readonly warnings: readonly string[];
  readonly resources: readonly Resource[];
  readonly policies: BrandConfig['policies'];
  readonly automationRules: BrandConfig['automationRules'];
  readonly excluded: BrandConfig['explanation']['excluded'];
  readonly inDoubt: readonly string[];
}

const MAX_OUTCOMES = 64;

function isLimited({ facts: { conditions, doubtful, windows = [ALWAYS] } }: RuntimeNode): boolean {
  const isAlways = windows.some(
    ([from, through, schedule]) => from === ALWAYS[0] && through === ALWAYS[1] && !schedule,
  );
  return Boolean(conditions?.length || doubtful || !isAlways);
}

/** The policies and automation rules that the layers of a request link to. */
export class Governance {
  private readonly limited: readonly RuntimeNode[];
  /** By how the limited ones stand, which is all that differs between requests. */
  private readonly outcomes = new Map<string, Uncontradicted>();

  constructor(
    private readonly model: BrandModel,
    /** In order of precedence. */
    private readonly linked: readonly LinkedPolicy[] = [],
    private readonly rules: readonly RuntimeNode[] = [],
  ) {
    this.limited = [...linked.map(({ node }) => node), ...rules].filter(isLimited);
  }

  /** With what one more holder links to. */
  with(holder: RuntimeNode, set: NodeSet): Governance {
    const attachments = set.policiesOf(holder);
    if (attachments.length === 0 && !holder.facts.rules?.length) return this;
    const linked = new Map(this.linked.map((entry) => [entry.node.id, entry]));
    const sources = new Map<RuntimeNode, string[]>();
    for (const [node, source] of attachments) if (node.is('Policy')) append(sources, node, source);
    for (const [node, added] of sources) {
      const policy = {
        ...node.domain,
        enforcedAs: node.facts.enforcedAs,
        sources: unique([...(linked.get(node.id)?.policy.sources ?? []), ...added]),
      };
      linked.set(node.id, { node, policy: deepFreeze(policy) as PolicyInForce, resources: set.resourcesOf(node) });
    }
    return new Governance(
      this.model,
      [...linked.values()].sort((a, b) => byPrecedence(a.node.facts, b.node.facts)),
      unique([...this.rules, ...set.nodes(holder.facts.rules).filter((node) => node.is('AutomationRule'))]),
    );
  }

  inForce(situation: Situation, contexts: ContextsMet): Uncontradicted {
    let key = '';
    for (const { facts } of this.limited) {
      const standing = limitStanding(facts, situation, contexts);
      key += `${typeof standing === 'string' ? standing : standing.reason};`;
    }
    let outcome = this.outcomes.get(key);
    if (!outcome) {
      if (this.outcomes.size >= MAX_OUTCOMES) this.outcomes.clear();
      this.outcomes.set(key, (outcome = this.judged(({ facts }) => limitStanding(facts, situation, contexts))));
    }
    return outcome;
  }

  private judged(standingOf: (node: RuntimeNode) => LimitStanding): Uncontradicted {
    const { model } = this;
    const ids = new Set(this.linked.map(({ node }) => node.id));
    const excluded = model.policies
      .filter(({ id }) => !ids.has(id))
      .map(({ id }) => ({ id, reason: 'it belongs to a context or category that is not in this request' }));
    function stays(node: RuntimeNode): boolean {
      const standing = standingOf(node);
      if (typeof standing !== 'string') excluded.push({ id: node.id, reason: standing.reason });
      return typeof standing === 'string';
    }
    const linked = this.linked.filter(({ node }) => stays(node));
    const rules = this.rules.filter(stays);
    const nodes = linked.map(({ node }) => node);
    return {
      linked,
      rules,
      metRules: rules.filter((rule) => standingOf(rule) === 'met'),
      warnings: unique([...nodes, ...rules].flatMap(({ warnings }) => warnings)),
      resources: unique([...linked.flatMap(({ resources }) => resources), ...rules.flatMap(model.resourcesOf)]),
      policies: Object.freeze(linked.map(({ policy }) => policy)),
      automationRules: Object.freeze(rules.map(({ domain }) => domain)) as Uncontradicted['automationRules'],
      excluded: deepFreeze(excluded),
      inDoubt: Object.freeze(nodes.filter((node) => standingOf(node) === 'unknown').map(({ id }) => id)),
    };
  }
}
