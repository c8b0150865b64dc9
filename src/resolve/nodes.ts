import { asArray, deepFreeze, groupBy, lazy, unique } from '../common/collections.js';
import { quote } from '../common/text.js';
import type { StatedRequirement } from '../load/derive/facts.js';
import { nameKey, type Named } from '../load/nodes/names.js';
import type { DomainNode } from './model/base.js';
import { nodeToDomain } from './model/mapping.js';
import { shownNode } from '../load/payloads/rule-secrets.js';
import type { Stored } from '../sparql/query/directory.js';
import { termKey } from '../rules/text/fold.js';
import { covers, textOfRule, type TermRule } from '../rules/text/terms.js';
import { PREFIXES, brando, compact, lastSegment } from '../load/vocabulary/namespaces.js';
import type { MergedTerm } from './types.js';

/** A term of one node, ready to be merged. `id` ignores case only, and `key` hyphens and apostrophes too. */
export interface StatedTerm {
  readonly id: string;
  readonly key: string;
  readonly entry: MergedTerm;
}

/** Rules that demand just the same have one `id`, whatever their severity and their note. */
export function statedRequirement(stated: StatedRequirement, source: string, isHidden = false): StatedTerm {
  const { rule = { kind: 'broken', term: stated.written }, location } = stated;
  const id = JSON.stringify({ ...rule, severity: undefined, note: undefined });
  const sources = [source];
  const entry = { ...rule, sources, locations: [location], ...(isHidden && { hiddenSources: sources }) };
  return { id, key: id, entry: deepFreeze(entry) };
}

export type NodeFields = Readonly<Record<string, unknown>>;

/** A node from the store, with what requests need of it worked out once. */
export class RuntimeNode {
  readonly id: string;
  readonly names: readonly string[];
  readonly domain: DomainNode & NodeFields;
  readonly warnings: readonly string[];

  constructor(readonly facts: Stored) {
    const { id, label, classes, file, line, node, hidden, warnings = [] } = facts;
    this.id = id;
    this.names = facts.names;
    const { type, ...rest } = nodeToDomain(shownNode(node, facts.rule), false);
    // Of several names, such as one for each language, the label is the first.
    delete rest.name;
    const role = classes.find((iri) => iri.startsWith(PREFIXES.brando));
    this.domain = deepFreeze({
      id,
      type: role ? compact(role) : typeof type === 'string' ? type : '',
      name: label,
      ...rest,
      ...(hidden && { retrievableInLLM: false }),
      location: { file, line },
    });
    // A warning may quote the node's values.
    this.warnings =
      hidden && warnings.length > 0
        ? [
            `${file}:${line}: the hidden ${this.isToken() ? 'token' : 'policy'} ${quote(lastSegment(id))} has faults, which \`brandgraph validate\` lists`,
          ]
        : warnings;
  }

  is(className: string): boolean {
    return this.facts.classes.includes(brando(className));
  }

  isToken(): boolean {
    return this.is('BrandExpression') && this.facts.enforcedAs === undefined;
  }

  texts(field: string): readonly string[] {
    return asArray(this.domain[field] as string | string[] | undefined);
  }

  private terms(fields: [own: string, ofCategory: string], rules: readonly TermRule[] = []): StatedTerm[] {
    const { id, file, line, overrides, hidden } = this.facts;
    const sources = [id];
    const terms = unique([...fields.flatMap((field) => this.texts(field)), ...(overrides?.[fields[0]] ?? [])]);
    // A term that the node states twice is cited where it first stands.
    const places = new Map(this.facts.termPlaces?.map(([term, place]) => [term, place] as const).reverse());
    const detailed = groupBy(rules, textOfRule);
    return unique([...terms, ...detailed.keys()]).flatMap((term) =>
      (detailed.get(term) ?? [{ term }]).map((rule: TermRule) => ({
        // In a pattern every character counts: `\d` is not `\D`.
        id: rule.kind ? term : term.toLowerCase(),
        key: rule.kind ? term : termKey(term),
        entry: deepFreeze({
          ...rule,
          sources,
          locations: [places.get(term) ?? `${file}:${line}`],
          ...(hidden && { hiddenSources: sources }),
        }),
      })),
    );
  }

  readonly approved = lazy(() => this.terms(['approvedTerms', 'categoryApprovedTerms']));
  readonly prohibited = lazy(() => this.terms(['prohibitedTerms', 'categoryProhibitedTerms'], this.facts.termRules));
  readonly requirements = lazy(() => {
    const { id, hidden, requirements = [] } = this.facts;
    return requirements.map((stated) => statedRequirement(stated, id, hidden));
  });
  private readonly prohibitedByKey = lazy(() => groupBy(this.prohibited(), ({ key }) => key));

  /** Whether it prohibits all that another node's term does. */
  covers({ key, entry: other }: StatedTerm, language: string | undefined): boolean {
    return (this.prohibitedByKey().get(key) ?? []).some(({ entry }) => covers(entry, other, language));
  }
}

/** Finds the usual, exact names at once, and leaves the others and all errors to `search`. */
export function nameLookup<T extends Named, R>(
  candidates: readonly T[],
  found: (candidate: T) => R,
  search: (name: string) => R,
): (name: string) => R {
  const index = new Map<string, T | null>();
  for (const candidate of candidates)
    for (const key of candidate.names) index.set(key, index.has(key) ? null : candidate);
  for (const candidate of candidates) index.set(candidate.id, candidate);
  return (name) => {
    const candidate = index.get(name) ?? index.get(nameKey(name));
    return candidate ? found(candidate) : search(name);
  };
}

/** What a request may call a node of the domain model, beside its IRI. */
export function namesOfDomain({
  id,
  name,
  externalSystemId,
}: {
  id: string;
  name?: string;
  externalSystemId?: string;
}): string[] {
  return [lastSegment(id), name, externalSystemId].flatMap((text) => (text === undefined ? [] : nameKey(text)));
}
