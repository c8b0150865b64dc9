import type { Facts, InheritedPart } from './facts.js';

// A brand gets the restrictions of the contexts and categories of the brands that it inherits from.

/** An ancestor's context or category as it stands for one heir: without the kinds that the heir does not inherit. */
export function asInherited<T extends Facts>(facts: T, { from, kinds }: InheritedPart): T {
  const { termSources = [], termSourcesByKind = { policies: [], verbal: termSources } } = facts;
  return {
    ...facts,
    inheritedFrom: from,
    voices: [],
    termSources: termSources.filter((id) => kinds.some((kind) => termSourcesByKind[kind].includes(id))),
    ...(!kinds.includes('policies') && { policySources: [], lineage: [], rules: [] }),
    ...(!kinds.includes('verbal') && { layers: { verbal: [], visual: [], audio: [] }, requirementSources: [] }),
  };
}

/** The ids of the contexts or categories that a brand inherits. */
export function inheritedIds({ inherited = [] }: Facts, role: InheritedPart['role']): string[] {
  return inherited.flatMap((part) => (part.role === role ? part.id : []));
}

/** Those contexts or categories, each as it stands for that brand. */
export function inheritedBy(brand: Facts, role: InheritedPart['role'], all: ReadonlyMap<string, Facts>): Facts[] {
  return (brand.inherited ?? [])
    .filter((part) => part.role === role)
    .map((part) => asInherited(all.get(part.id) as Facts, part));
}
