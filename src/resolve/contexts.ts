import { deepFreeze } from '../common/collections.js';
import { listOf, quote } from '../common/text.js';
import type { Stored } from '../sparql/query/directory.js';
import { choices, inactiveContext, tiedContexts } from '../sparql/query/request.js';
import type { Condition, ContextsMet, Situation } from '../rules/scope/conditions.js';
import { contextsMet, judgeContext, restricts, type Judged } from '../rules/selection/contexts.js';
import type { Fit } from '../rules/scope/fit.js';
import { choose, counts, lostOn, setsAside, standIns } from '../rules/selection/selection.js';
import { isActive } from '../rules/scope/windows.js';
import { lastSegment } from '../load/vocabulary/namespaces.js';
import { TOKEN_KIND_NAMES, type TokenKind } from '../load/vocabulary/vocabulary.js';
import type { BrandModel } from './brand-model.js';
import { doubtfulValues } from './doubts.js';
import type { RuntimeNode } from './nodes.js';
import type { Asked } from './request.js';
import type { BrandConfig } from './types.js';

type ContextVerdict = BrandConfig['explanation']['contexts'][number];

/** How a brand's contexts stand to a request. */
export interface Selection {
  readonly context: RuntimeNode | undefined;
  /** For each kind of token in which the selected context has no voice, the context that gives it instead. */
  readonly borrowed: readonly (readonly [RuntimeNode, TokenKind])[];
  /** The others whose restrictions are in force. */
  readonly added: readonly RuntimeNode[];
  /** Those whose restrictions a fuller request might bring, each with the facets to state. */
  readonly open: readonly (readonly [RuntimeNode, readonly string[]])[];
  readonly met: ContextsMet;
  readonly verdicts: readonly ContextVerdict[];
  readonly unsettled: BrandConfig['unsettled'];
  /** The warnings that `strict` turns into an error, and the others. */
  readonly doubts: readonly string[];
  readonly warnings: readonly string[];
}

export const NO_SELECTION: Selection = deepFreeze({
  context: undefined,
  borrowed: [],
  added: [],
  open: [],
  met: { hasSelected: false, sure: [], open: [] },
  verdicts: [],
  unsettled: [],
  doubts: [],
  warnings: [],
});

const nameOf = ({ id }: { readonly id: string }) => quote(lastSegment(id));

function valuesOf({ values, nodes = [] }: Condition): string {
  return listOf((values.length > 0 ? values : nodes.map(lastSegment)).map((value) => quote(value)));
}

function having({ context, fits }: Judged, test: (condition: Condition, fit: Fit) => boolean): Condition[] {
  return (context.conditions ?? []).filter((condition, index) => test(condition, fits[index] as Fit));
}

/** Why a context is not among those that could give the voice. */
function whyNot(judged: Judged, at: number): string {
  const { windows, conditions = [] } = judged.context;
  if (!isActive(windows, at))
    return windows?.length ? 'it is not active at this time' : 'its time window cannot be read';
  const [other] = having(judged, (condition, fit) => fit === 'differs' && setsAside(condition, fit));
  if (other) return `the request's ${other.facet} is not ${valuesOf(other)}`;
  const [unsure] = having(judged, setsAside);
  if (unsure) return `the request's ${unsure.facet} may or may not be ${valuesOf(unsure)}`;
  return conditions.length > 0 ? 'it matches nothing in the request' : 'it has no facets, so a request must name it';
}

const whyInherited = ({ inheritedFrom = '' }: Stored) =>
  `it belongs to ${nameOf({ id: inheritedFrom })}, whose contexts pass on only their restrictions`;

function whyBest(judged: Judged): string {
  const matched = having(judged, counts).map(({ facet }) => facet);
  return matched.length > 0
    ? `it is the best match, on ${matched.join(', ')}`
    : 'it is the catch-all, and nothing matches better';
}

/** The context that gives the voice, why each other does not, and what to say of the choice. */
function select(judged: readonly Judged<Stored>[], at: number) {
  const { ranks, best, deciding } = choose(judged, at);
  const tied = best.map(({ context }) => context);
  if (deciding.length > 0) throw tiedContexts(tied, deciding);
  const [winner] = best;
  const top = winner && ranks[judged.indexOf(winner)];
  const reasons = judged.map((one, index) => {
    const rank = ranks[index];
    return one === winner ? whyBest(one) : rank && top ? lostOn(rank, top) : whyNot(one, at);
  });
  const assumed = winner ? having(winner, ({ facet }, fit) => facet === 'region' && fit === 'unstated') : [];
  return {
    winner: winner?.context,
    reasons,
    doubts: assumed.map(
      (region) =>
        `the selected context ${nameOf(tied[0] as Stored)} assumes the region ${valuesOf(region)}; state \`region\``,
    ),
    warnings:
      tied.length > 1
        ? [`the contexts ${listOf(choices(tied), 'and')} fit the request equally well, so the first gives the voice`]
        : [],
  };
}

function selectNamed(judged: readonly Judged<Stored>[], named: Stored, at: number) {
  if (!isActive(named.windows, at)) throw inactiveContext(named.id, at);
  const own = judged.find(({ context }) => context === named) as Judged;
  return {
    winner: named,
    reasons: judged.map((one) => (one === own ? 'the request names it' : 'the request names another context')),
    doubts: [],
    warnings: having(own, (condition, fit) => fit === 'differs' && setsAside(condition, fit)).map(
      (other) => `the request names ${nameOf(named)}, though its ${other.facet} is not ${valuesOf(other)}`,
    ),
  };
}

/** For each kind of token in which `selected` has no voice, the best of the contexts that apply and have one. */
function borrowedBy(selected: Stored, judged: readonly Judged<Stored>[], at: number): [Stored, TokenKind][] {
  const candidates = standIns(judged, at);
  return TOKEN_KIND_NAMES.flatMap((kind) => {
    const giver = [selected, ...candidates].find(({ voices }) => voices?.includes(kind));
    return giver && giver !== selected ? [[giver, kind]] : [];
  });
}

export function selectionFor(
  model: BrandModel,
  { facets, onlySelected }: Asked,
  situation: Situation,
  named: RuntimeNode | undefined,
): Selection {
  const contexts = model.allContexts;
  const judged = contexts.map(({ facts }) => judgeContext(facts, situation));
  const own = judged.slice(0, model.contexts.length);
  const { winner, reasons, doubts, warnings } = named
    ? selectNamed(own, named.facts, situation.at)
    : select(own, situation.at);
  const borrowed = winner && !onlySelected ? borrowedBy(winner, own, situation.at) : [];
  const all = judged.map((one, index) => ({
    standing: one.standing,
    open: one.open,
    node: contexts[index] as RuntimeNode,
    reason: reasons[index] ?? whyInherited(one.context),
    gives: borrowed.flatMap(([giver, kind]) => (giver === one.context ? kind : [])),
    selected: one.context === winner,
    inForce: one.context === winner || (!onlySelected && restricts(one)),
  }));
  return {
    context: all.find(({ selected }) => selected)?.node,
    borrowed: all.flatMap(({ node, gives }) => gives.map((kind) => [node, kind] as const)),
    added: all
      .filter(({ node, selected, inForce }) => inForce && !selected && model.restricts(node))
      .map(({ node }) => node),
    open: all
      .filter(({ node, standing, inForce }) => standing === 'unsettled' && !inForce && model.restricts(node))
      .map(({ node, open }) => [node, open]),
    met: contextsMet(onlySelected ? [] : judged, winner),
    verdicts: all.map(({ node, selected, reason, gives, standing, inForce }) => ({
      id: node.id,
      selected,
      reason:
        gives.length > 0
          ? `${reason}, but it gives the ${listOf(gives, 'and')} tokens that the selected one lacks`
          : reason,
      standing: standing === 'doubted' ? 'unsettled' : standing,
      inForce,
      ...(gives.length > 0 && { gives }),
      ...(node.facts.inheritedFrom && { inheritedFrom: node.facts.inheritedFrom }),
    })),
    unsettled: all.filter(({ open }) => open.length > 0).map(({ node, open }) => ({ id: node.id, facets: open })),
    doubts: [...doubtfulValues(facets, model.statedValues()), ...doubts],
    warnings,
  };
}
