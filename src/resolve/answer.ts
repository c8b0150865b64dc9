import { deepFreeze, unique } from '../common/collections.js';
import { BrandgraphError } from '../common/errors.js';
import { quote } from '../common/text.js';
import { lastSegment } from '../load/vocabulary/namespaces.js';
import { fitOf } from '../rules/scope/conditions.js';
import { isActive, isUnreadable } from '../rules/scope/windows.js';
import type { BrandModel, NodeSet } from './brand-model.js';
import { compose, type VocabularyOf } from './compose.js';
import { NO_SELECTION, selectionFor, type Selection } from './contexts.js';
import { missedRestrictions } from './doubts.js';
import { governanceOf, type Holder } from './governance.js';
import { mergeRequirements, stackUp, voiceIn } from './layers.js';
import { withCategories, type Located } from './locate.js';
import type { RuntimeNode } from './nodes.js';
import { activeOverrides, applyOverrides, type OverridesByRule } from './overrides.js';
import type { Asked } from './request.js';
import { retrievalOf } from './retrieval.js';
import type { BrandConfig } from './types.js';

/** A request that has been read, with the brand and the other nodes that it names. */
export interface Question {
  readonly asked: Asked;
  readonly located: Located;
  readonly model: BrandModel;
  /** The policies that nothing links to, and all that they lead to. */
  readonly looseSet: NodeSet;
  /** Without it, not even a catch-all context is selected. */
  readonly withContext: boolean;
}

/** The nodes that the request's loose policies lead to, those policies included. */
export function looseNodes({ located, looseSet }: Question): RuntimeNode[] {
  return located.loose.flatMap(({ facts }) => looseSet.nodes(facts.reaches));
}

/**
 * All that `answer` reads of a question, so that questions with one key have one answer. The moment and the product
 * count only by how the nodes stand to them, which lets the rows of a feed share an answer.
 */
export function keyOf(question: Question): string {
  const { asked, located, model, withContext } = question;
  const { situation, categories, loose, openBy } = located;
  return JSON.stringify([
    model.brand.id,
    withContext,
    { ...asked, facets: [...asked.facets], at: undefined, gtin: undefined, product: undefined },
    [categories.own, loose].map((nodes) => nodes.map(({ id }) => id)),
    openBy,
    [...model.limitedByTimeOrNode(), ...looseNodes(question)].map(({ facts: { windows, conditions } }) => [
      isActive(windows, situation.at),
      conditions?.map((condition) => fitOf(condition, situation)),
    ]),
  ]);
}

/** The rules in force for a question. It says nothing of the product itself, which `withProduct` adds. */
export function answer(
  { asked, located, model, looseSet, withContext }: Question,
  overrides: OverridesByRule | undefined,
  vocabularyOf: VocabularyOf,
  revision: string,
): BrandConfig {
  const { situation, named, categories, loose, openBy } = located;
  const ofContexts = named || withContext ? selectionFor(model, asked, situation, named) : NO_SELECTION;
  const selection = withCategories(ofContexts, located, model);
  const { context } = selection;
  const campaigns = model.campaigns.filter(({ facts }) => isActive(facts.windows, asked.at));

  // Weakest first. The nodes that only restrict come last, so that they add only what no other layer has.
  const withSet = (node: RuntimeNode): Holder => [node, node.facts.loose ? looseSet : model];
  const holders = [...(context ? [context] : []), ...categories.giving, ...loose, ...campaigns].map(withSet);
  const undated = model.campaigns.filter(({ facts }) => isUnreadable(facts.windows));
  const restrictors = [...selection.added, ...undated].map(withSet);
  const stack = stackUp([
    model.stackOf(model.brand),
    ...selection.borrowed.map(([node, kind]) => voiceIn(model.stackOf(node), kind)),
    ...holders.map(([node, set]) => set.stackOf(node)),
    ...restrictors.map(([node, set]) => set.restrictionsOf(node)),
  ]);
  const governance = governanceOf(model, [withSet(model.brand), ...holders, ...restrictors], situation, selection.met);
  const { policies, rules } = governance;

  const missed = missedRestrictions(model, { situation, selection, stack, policies, rules, overrides });
  const doubts = selection.doubts.concat(missed ?? [], model.brand.facts.mistyped ?? []);
  if (asked.strict && doubts.length > 0) throw new BrandgraphError('unsettled-request', doubts.join('. Also, '));

  const { verbals, visuals, audios, effective, vocabulary } = compose(stack, vocabularyOf(stack));
  const requirers = unique([...stack.requirers, ...policies.map(({ node }) => node)]);
  const nodeWarnings = [...stack.warnings, ...model.standingWarnings, ...governance.warnings];
  const resources = unique([...stack.resources, ...governance.resources]);
  const inactive = model.campaigns.filter((campaign) => !campaigns.includes(campaign)).map(whyInactive);
  const active = activeOverrides(governance, overrides);
  const retrieval = retrievalOf(stack, active);
  const hasCategory =
    situation.allCategories ||
    situation.narrower ||
    openBy === 'category' ||
    categories.own.length + categories.above.length > 0;
  const categoriesLeftOut = hasCategory ? 0 : model.categoriesWithBans();
  return deepFreeze({
    brand: model.brand.domain as BrandConfig['brand'],
    request: { facets: Object.fromEntries(situation.facets) },
    context: (context?.domain ?? null) as BrandConfig['context'],
    categories: domains(categories.own),
    broaderCategories: domains(categories.above),
    campaigns: domains(campaigns),
    verbals,
    visuals,
    audios,
    policies: applyOverrides(policies, active),
    automationRules: domains(rules),
    effective,
    vocabulary,
    requirements: mergeRequirements(requirers.flatMap((node) => node.requirements())),
    files: resources.filter(({ relation }) => relation !== 'externalSystem'),
    externalSystems: resources.filter(({ relation }) => relation === 'externalSystem'),
    explanation: {
      contexts: selection.verdicts,
      excluded: [...governance.excluded, ...inactive],
      inDoubt: governance.inDoubt,
      ...(categoriesLeftOut > 0 && { categoriesLeftOut }),
    },
    unsettled: selection.unsettled,
    overrides: active,
    reviewRequired: active.some(({ action }) => action === 'route_to_review'),
    warnings: unique([
      ...nodeWarnings,
      ...doubts,
      ...selection.warnings,
      ...aboutBrand(model, ofContexts, nodeWarnings),
    ]),
    revision,
    ...(retrieval && { retrieval }),
  } satisfies BrandConfig);
}

export function withProduct(config: BrandConfig, { asked: { gtin }, located }: Question): BrandConfig {
  const { product, warnings } = located;
  const request = {
    ...config.request,
    ...(gtin !== undefined && { gtin }),
    ...(product && { product: { id: product.id, name: product.label } }),
  };
  return deepFreeze({
    ...config,
    request,
    warnings: warnings.length > 0 ? [...config.warnings, ...warnings] : config.warnings,
  });
}

const domains = <T>(nodes: readonly RuntimeNode[]) => nodes.map(({ domain }) => domain as T);

function whyInactive({ id, facts }: RuntimeNode) {
  const reason = isUnreadable(facts.windows)
    ? 'its time window cannot be read, so it gives only its restrictions'
    : 'it is not active at this time';
  return { id, reason };
}

/** Warns of a violation on the brand that is not among the warnings `said`, and of a request that no context fits. */
function aboutBrand(model: BrandModel, { context, added }: Selection, said: readonly string[]): string[] {
  const { brand, contexts } = model;
  const unsaid = model.violationBeside(said);
  const hasNoContext = !context && contexts.length > 0;
  const name = quote(lastSegment(brand.id));
  const outcome = added.length > 0 ? "the voice is the brand's own" : "only the brand's own rules apply";
  return [
    ...(unsaid
      ? [`${unsaid}: ${name} has a violation here, which may hide a rule; \`brandgraph validate\` lists all`]
      : []),
    ...(hasNoContext ? [`no context of ${name} fits the request, so ${outcome}`] : []),
  ];
}
