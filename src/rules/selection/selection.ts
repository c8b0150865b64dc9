import { unique } from '../../common/collections.js';
import { breadthOf, type Condition, type Scoped } from '../scope/conditions.js';
import type { Judged } from './contexts.js';
import { WILDCARD, isAudience, isScope, precedenceOf } from '../scope/facets.js';
import { isMatch, isOpen, type Fit } from '../scope/fit.js';
import { isActive } from '../scope/windows.js';

// Chooses the context that gives the voice. queries/select-context.rq defines the same choice.

/** The numbers by which a context is ranked, each with the reason why a context loses on it. Higher is better. */
const LOST_ON = [
  'it matches fewer facets than the selected context',
  'it matches fewer audience facets than the selected context',
  'it needs more facets that the request does not state than the selected context does',
  "the selected context's match comes earlier in region, channel, surface, language",
  'the selected context has a narrower region',
  'the selected context has the exact language',
  'it is for another audience',
  'the selected context is narrower',
] as const;

/**
 * Only the first `FIRM` numbers of a rank can decide against an unsettled context. The later ones are too fine to
 * choose by when the request has not said enough.
 */
export const FIRM = 6;

export type Rank = readonly number[];

/** Whether a fit counts as a match for the voice. A request for `en` takes a context for `en-GB`. */
export function counts({ facet }: Condition, fit: Fit): boolean {
  return facet !== 'brand' && (isMatch(fit) || (fit === 'broader' && facet === 'language'));
}

/** Whether a fit keeps a context from giving the voice. */
export function setsAside(condition: Condition, fit: Fit): boolean {
  return (
    !isAudience(condition.facet) && !isMatch(fit) && !counts(condition, fit) && fit !== 'wildcard' && fit !== 'unstated'
  );
}

/** A context's rank, or undefined if it cannot give the voice. */
export function rankOf({ context, fits }: Judged, at: number): Rank | undefined {
  if (!isActive(context.windows, at)) return undefined;
  let [matched, audience, unasked, precedence, region, exact, strangers, rest, wildcards] = [0, 0, 0, 0, 0, 0, 0, 0, 0];
  for (const [index, condition] of (context.conditions ?? []).entries()) {
    const [{ facet }, fit] = [condition, fits[index] as Fit];
    if (setsAside(condition, fit)) return undefined;
    if (counts(condition, fit)) {
      if (isAudience(facet)) audience += 1;
      else matched += 1;
      precedence += precedenceOf(facet);
      if (facet === 'language' && fit === 'equal') exact = 1;
      if (facet === 'region') region = breadthOf(condition);
      else rest += breadthOf(condition);
    } else if (isScope(facet)) {
      if (fit === 'wildcard') wildcards += 1;
      else unasked += 1;
    } else if (fit === 'differs') strangers += 1;
  }
  const isCatchAll = wildcards > 0 && unasked === 0;
  return matched + audience > 0 || isCatchAll
    ? [matched, audience, -unasked, precedence, -region, exact, -strangers, -rest]
    : undefined;
}

/** The first number on which two ranks differ, or -1. */
const firstDifference = (a: Rank, b: Rank) => a.findIndex((value, index) => value !== b[index]);

export function compareRanks(a: Rank, b: Rank): number {
  const index = firstDifference(a, b);
  return index < 0 ? 0 : (b[index] as number) - (a[index] as number);
}

export function lostOn(rank: Rank, best: Rank): string {
  return LOST_ON[firstDifference(rank, best)] ?? 'it ties with the selected context, which the brand lists first';
}

/** The facets that a request could state, or state more exactly, to settle a tie. */
function decidingFacets(tied: readonly Judged[]): string[] {
  if (tied.length < 2) return [];
  const open = tied.flatMap(({ context, fits }) =>
    (context.conditions ?? []).filter((_, index) => isOpen(fits[index] as Fit)).map(({ facet }) => facet),
  );
  const stated = ({ context }: Judged, key: string) =>
    (context.conditions?.find(({ facet }) => facet === key)?.values ?? [WILDCARD]).toSorted().join();
  return unique(open).filter((key) => new Set(tied.map((one) => stated(one, key))).size > 1);
}

/**
 * The contexts that can stand in where the selected one has no voice of a kind: those that apply and are ranked, best
 * first. Equals keep the author's order.
 */
export function standIns<T extends Scoped>(judged: readonly Judged<T>[], at: number): T[] {
  return judged
    .flatMap((one) => {
      const rank = one.standing === 'applies' && rankOf(one, at);
      return rank ? { context: one.context, rank } : [];
    })
    .sort((a, b) => compareRanks(a.rank, b.rank))
    .map(({ context }) => context);
}

export interface Choice<T extends Scoped> {
  readonly ranks: readonly (Rank | undefined)[];
  /** The contexts that rank first, in the author's order. The first gives the voice, unless `deciding` has a facet. */
  readonly best: readonly Judged<T>[];
  readonly deciding: readonly string[];
}

export function choose<T extends Scoped>(judged: readonly Judged<T>[], at: number): Choice<T> {
  const ranks = judged.map((one) => rankOf(one, at));
  let top: Rank | undefined;
  for (const rank of ranks) if (rank && (!top || compareRanks(rank, top) < 0)) top = rank;
  const equalOn = (numbers: number) =>
    judged.filter((_, index) => top && ranks[index]?.every((value, at) => at >= numbers || value === top[at]));
  const close = equalOn(FIRM);
  const isOpenTie = close.some(({ standing }) => standing === 'unsettled') && decidingFacets(close).length > 0;
  const best = isOpenTie ? close : equalOn(LOST_ON.length);
  return { ranks, best, deciding: decidingFacets(best) };
}
