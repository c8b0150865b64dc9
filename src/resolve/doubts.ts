import { unique } from '../common/collections.js';
import { closest, listOf, quote } from '../common/text.js';
import { choices } from '../sparql/query/request.js';
import type { ContextsMet, Situation } from '../rules/scope/conditions.js';
import { facetFor, isKnownValue } from '../rules/scope/facets.js';
import { limitStanding } from '../rules/scope/limits.js';
import { suggestRegion } from '../rules/scope/regions.js';
import type { BrandModel } from './brand-model.js';
import type { LinkedPolicy } from './governance.js';
import type { Stack } from './layers.js';
import { RuntimeNode, type StatedTerm } from './nodes.js';
import type { OverridesByRule } from './overrides.js';

// What a request leaves open. These are warnings, or under `strict` an error.

/** Short words lie close together, so that `mms` is no slip for `sms`, and `audio` none for `radio`. */
function slipFor(value: string, known: readonly string[]): string | undefined {
  const letters = (word: string) => [...word].sort().join('');
  const isPlausible = (word: string) =>
    word.length > 3 || word.length !== value.length || letters(word) === letters(value);
  return closest(value, known.filter(isPlausible), value.length < 6 ? 1 : 2);
}

/** The values of a request that look like slips. */
export function doubtfulValues(
  facets: Situation['facets'],
  stated: ReadonlyMap<string, ReadonlySet<string>>,
): string[] {
  return [...facets].flatMap(([key, value]) => {
    const facet = facetFor(key);
    const known = [...(stated.get(key) ?? []), ...(facet === key ? [] : (stated.get(facet) ?? []))];
    const isCoded = facet === 'region' || facet === 'language';
    if (isCoded && isKnownValue(facet, value)) return [];
    if (key !== 'region' && known.includes(value)) return [];
    const meant = known.includes(value) ? undefined : slipFor(value, known);
    if (facet !== 'region')
      return meant ? `no context has the ${key} ${quote(value)}; did you mean ${quote(meant)}?` : [];
    const name = meant ?? suggestRegion(value);
    return `the ${key} ${quote(value)} is no known place; ${name ? `did you mean ${quote(name)}?` : 'give a country code, such as `GB`'}`;
  });
}

/** What is in force for a request, as far as it bears on whether a context would add anything. */
interface DraftAnswer {
  readonly situation: Situation;
  readonly selection: {
    readonly met: ContextsMet;
    /** The unsettled nodes, each with the fields that would settle it. */
    readonly open: readonly (readonly [RuntimeNode, readonly string[]])[];
  };
  readonly stack: Stack;
  readonly policies: readonly LinkedPolicy[];
  readonly rules: readonly RuntimeNode[];
  readonly overrides: OverridesByRule | undefined;
}

function wouldRestrict(
  model: BrandModel,
  context: RuntimeNode,
  { situation, selection, stack, policies, rules, overrides }: DraftAnswer,
): boolean {
  const own = model.restrictionsOf(context);
  const couldHold = ({ facts }: RuntimeNode) =>
    typeof limitStanding(facts, situation, { ...selection.met, open: [context.id] }) === 'string';
  const isMissing = ([policy]: readonly [RuntimeNode, string]) =>
    (policy.facts.enforcedAs === 'mandatory' || policy.facts.requirements) &&
    !policies.some(({ node }) => node.id === policy.id) &&
    couldHold(policy);
  const hasFired = (rule: RuntimeNode) =>
    overrides?.get(rule.id)?.some(({ action }) => action !== 'enable_retrieval') &&
    !rules.includes(rule) &&
    couldHold(rule);
  const isProhibited = (term: StatedTerm) =>
    [stack.termSources, stack.prohibitors].some((sources) =>
      sources.some((source) => source.covers(term, situation.facets.get('language'))),
    );
  const isSaid = (name: string, rule: unknown) =>
    stack.layers.verbal.some(({ values }) => (values[name] as unknown[] | undefined)?.includes(rule));
  return (
    model.policiesOf(context).some(isMissing) ||
    model.nodes(context.facts.rules).some(hasFired) ||
    own.prohibitors.some((source) => !stack.termSources.includes(source) && !source.prohibited().every(isProhibited)) ||
    own.layers.verbal.some(({ values }) =>
      Object.entries(values).some(([name, rules]) => (rules as unknown[]).some((rule) => !isSaid(name, rule))),
    )
  );
}

/** A sentence on the unsettled contexts and categories that hold a restriction which is not in force, if there are any. */
export function missedRestrictions(model: BrandModel, answer: DraftAnswer): string | undefined {
  if (answer.selection.open.length === 0) return undefined;
  const missed = answer.selection.open.filter(([context]) => wouldRestrict(model, context, answer));
  if (missed.length === 0) return undefined;
  const isStated = (facet: string) =>
    answer.situation.facets.has(facet) || (facet === 'category' && answer.situation.narrower);
  const facets = unique(missed.flatMap(([, open]) => open)).map((facet) =>
    facet === 'gtin' ? 'a correct `gtin`' : isStated(facet) ? `a more exact ${quote(facet)}` : quote(facet),
  );
  const names = listOf(choices(missed.map(([context]) => context)), 'and', 3);
  return `${names} may apply, with restrictions that are not in this answer; state ${listOf(facets, 'and')}`;
}
