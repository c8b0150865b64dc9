import type { BrandConfig } from './types.js';

type Policy = Pick<
  BrandConfig['policies'][number],
  'id' | 'type' | 'name' | 'enforcementLevel' | 'retrievableInLLM'
> & { readonly enforcedAs?: string };

/** A policy as a language model may see it: whole, or else only that it exists and how strict it is. */
export function policyForModels<T extends Policy>(policy: T): T | Policy {
  if (policy.retrievableInLLM !== false) return policy;
  const { id, type, name, enforcementLevel, enforcedAs } = policy;
  return { id, type, name, enforcementLevel, enforcedAs, retrievableInLLM: false };
}

/** A resolution without the text, the terms and the files of its hidden policies. */
export function forModels(config: BrandConfig): BrandConfig {
  const hidden = new Set(
    config.policies.filter(({ retrievableInLLM }) => retrievableInLLM === false).map(({ id }) => id),
  );
  // A policy's terms outlast the policy, and then nothing says whether it was hidden.
  for (const { id } of config.explanation.excluded) hidden.add(id);
  if (hidden.size === 0) return config;
  const isShown = (sources: readonly string[]) => sources.some((source) => !hidden.has(source));
  const [approved = [], prohibited = []] = [config.vocabulary.approved, config.vocabulary.prohibited].map((terms) =>
    terms.filter(({ sources }) => isShown(sources)),
  );
  const [approvedTerms, prohibitedTerms] = [approved, prohibited].map((terms) => terms.map(({ term }) => term));
  return {
    ...config,
    policies: config.policies.map(policyForModels) as BrandConfig['policies'],
    vocabulary: {
      approved,
      prohibited,
      conflicts: config.vocabulary.conflicts.filter(({ approvedBy }) => isShown(approvedBy)),
    },
    effective: { ...config.effective, verbal: { ...config.effective.verbal, approvedTerms, prohibitedTerms } },
    files: config.files.filter(({ source }) => !hidden.has(source)),
    externalSystems: config.externalSystems.filter(({ source }) => !hidden.has(source)),
  };
}
