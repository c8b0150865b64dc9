import { RULE_KEYS, detailsOf, isRequiring, joinDetails, kindOf, textOfRule } from '../rules/text/terms.js';
import { requirementsIn, rulesOf } from './term-rules.js';
import type { BrandConfig } from './types.js';

type PolicyHeading = Pick<
  BrandConfig['policies'][number],
  'id' | 'type' | 'name' | 'enforcementLevel' | 'retrievableInLLM'
> & { readonly enforcedAs?: string; readonly overriddenBy?: readonly string[] };

/** A policy as a language model may see it: whole, or else only that it exists and how strict it is. */
export function policyForModels<T extends PolicyHeading>(policy: T): T | PolicyHeading {
  if (policy.retrievableInLLM !== false) return policy;
  const { id, type, name, enforcementLevel, enforcedAs, overriddenBy } = policy;
  return { id, type, name, enforcementLevel, enforcedAs, overriddenBy, retrievableInLLM: false };
}

/** The policies and tokens that a resolution withholds: those that are hidden as written, and by an automation rule. */
function hiddenIn(config: BrandConfig): Set<string> {
  const { policies, overrides, vocabulary, retrieval } = config;
  const hidden = new Set([
    // A policy's terms outlast the policy.
    ...[...vocabulary.approved, ...vocabulary.prohibited, ...vocabulary.conflicts, ...requirementsIn(config)].flatMap(
      (term) => term.hiddenSources ?? [],
    ),
    ...overrides.flatMap((override) => (override.action === 'disable_retrieval' ? override.policies : [])),
    ...(retrieval?.withheld ?? []),
  ]);
  for (const id of retrieval?.released ?? []) hidden.delete(id);
  for (const { id, retrievableInLLM } of policies) {
    if (retrievableInLLM === false) hidden.add(id);
    else hidden.delete(id);
  }
  return hidden;
}

/** A resolution without the text, the terms and the files of its hidden policies and tokens. */
export function forModels(config: BrandConfig): BrandConfig {
  const hidden = hiddenIn(config);
  if (hidden.size === 0 && !config.retrieval) return config;
  const shown = (sources: readonly string[]) => sources.filter((source) => !hidden.has(source));
  const lists = [config.vocabulary.approved, config.vocabulary.prohibited, requirementsIn(config)];
  const [approved = [], prohibited = [], requirements = []] = lists.map((terms) =>
    terms.flatMap((entry) => {
      const { sources, locations } = entry;
      if (!sources.some((source) => hidden.has(source))) return entry;
      const rules = rulesOf(entry).filter(({ source }) => !hidden.has(source));
      if (!rules[0]) return [];
      // A hidden source still keeps another's exception from holding.
      const deciding = [...RULE_KEYS].flatMap(([name, { decides }]) => (decides ? [[name, entry[name]] as const] : []));
      const details = detailsOf({ ...joinDetails(rules, false), ...Object.fromEntries(deciding) });
      return {
        term: entry.term,
        ...details,
        sources: shown(sources),
        locations: locations.filter((_, index) => !hidden.has(sources[index] as string)),
      };
    }),
  );
  const conflicts = config.vocabulary.conflicts
    .map(({ term, approvedBy, prohibitedBy }) => ({
      term,
      approvedBy: shown(approvedBy),
      prohibitedBy: shown(prohibitedBy),
    }))
    .filter(({ approvedBy, prohibitedBy }) => approvedBy.length > 0 && prohibitedBy.length > 0);
  const [approvedTerms, prohibitedTerms] = [approved, prohibited].map((terms) => terms.map(textOfRule));
  const { effective } = config.retrieval ?? config;
  const tokens = <Token extends BrandConfig['verbals' | 'visuals' | 'audios'][number]>(all: readonly Token[]) =>
    all.map((token) => {
      const { id, type, name } = token;
      if (hidden.has(id)) return { id, type, name, retrievableInLLM: false } as Token;
      return token.retrievableInLLM === false ? { ...token, retrievableInLLM: true } : token;
    });
  return {
    ...config,
    verbals: tokens(config.verbals),
    visuals: tokens(config.visuals),
    audios: tokens(config.audios),
    policies: config.policies.map(policyForModels) as BrandConfig['policies'],
    vocabulary: { approved, prohibited, conflicts },
    requirements: requirements as BrandConfig['requirements'],
    effective: { ...effective, verbal: { ...effective.verbal, approvedTerms, prohibitedTerms } },
    files: config.files.filter(({ source }) => !hidden.has(source)),
    externalSystems: config.externalSystems.filter(({ source }) => !hidden.has(source)),
  };
}

/** As `forModels`, and with rules by name alone: their payloads and links hold addresses of monitoring systems and of staff. */
export function modelView(config: BrandConfig): BrandConfig {
  const automationRules = config.automationRules.map(({ id, type, name }) => ({ id, type, name }));
  const shown = forModels(config);
  const isShown = ({ source }: { source: string }) => !automationRules.some(({ id }) => id === source);
  return {
    ...shown,
    automationRules,
    files: shown.files.filter(isShown),
    externalSystems: shown.externalSystems.filter(isShown),
  };
}

interface Matched {
  readonly kind: string;
  readonly anyOf?: readonly string[];
  readonly note?: string;
  readonly term: string;
  readonly text: string;
  readonly sources: readonly string[];
}

/** A check's matches without what hidden policies and tokens say. A rule that only those have is given as the text has it. */
export function matchesForModels<Match extends Matched>(config: BrandConfig, matches: readonly Match[]): Match[] {
  const hidden = hiddenIn(config);
  const shown = new Map(
    forModels(config).vocabulary.prohibited.map((entry) => [`${kindOf(entry).name} ${entry.term}`, entry]),
  );
  return matches.map((match) => {
    const isHidden = match.sources.every((source) => hidden.has(source));
    // Several requirements can have one `term`, so the note of one with a hidden source cannot be looked up by it.
    const ofRequirement = !match.sources.some((source) => hidden.has(source)) && { use: [], note: match.note };
    const advice = isRequiring(match) ? ofRequirement : !isHidden && shown.get(`${match.kind} ${match.term}`);
    const { use = [], note } = advice || {};
    return { ...match, ...(isHidden && { term: match.text, anyOf: undefined }), use, note };
  });
}
