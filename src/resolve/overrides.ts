import { unique } from '../common/collections.js';
import { LEVELS, byPrecedence } from '../rules/levels.js';
import type { Governance, LinkedPolicy } from './governance.js';
import type { Override, PolicyInForce } from './types.js';

/** The active overrides by rule. */
export type OverridesByRule = ReadonlyMap<string, readonly Override[]>;

/** The overrides of the rules in force. Doubt keeps a restriction in force, so it is no ground for releasing a text. */
export function activeOverrides({ rules, metRules }: Governance, overrides: OverridesByRule | undefined): Override[] {
  return rules.flatMap((rule) =>
    (overrides?.get(rule.id) ?? []).filter(({ action }) => action !== 'enable_retrieval' || metRules.includes(rule)),
  );
}

/** The policies as the overrides leave them. A level only rises, and withholding a text beats releasing it. */
export function applyOverrides(policies: readonly LinkedPolicy[], overrides: readonly Override[]): PolicyInForce[] {
  const changed = policies.map(({ node, policy }) => {
    const own = overrides.filter((override) => override.policies.includes(policy.id));
    const having = (action: Override['action']) => own.filter((override) => override.action === action);
    const raises = having('increase_enforcement').filter(
      ({ level }) => level && LEVELS.indexOf(level) < LEVELS.indexOf(policy.enforcedAs),
    );
    const level = LEVELS.find((candidate) => raises.some((raise) => raise.level === candidate));
    const retrieval = having('disable_retrieval').length > 0 ? having('disable_retrieval') : having('enable_retrieval');
    const causes = [...raises, ...retrieval];
    if (causes.length === 0) return { facts: node.facts, policy };
    const overridden: PolicyInForce = {
      ...policy,
      ...(level && { enforcementLevel: level, enforcedAs: level }),
      ...(retrieval[0] && { retrievableInLLM: retrieval[0].action === 'enable_retrieval' }),
      overriddenBy: unique(causes.map(({ rule }) => rule)),
    };
    return { facts: { ...node.facts, enforcedAs: overridden.enforcedAs }, policy: overridden };
  });
  return changed.sort((a, b) => byPrecedence(a.facts, b.facts)).map(({ policy }) => policy);
}
