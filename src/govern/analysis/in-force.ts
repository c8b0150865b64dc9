import { groupBy, lazy, memoize, unique } from '../../common/collections.js';
import type { Condition } from '../../rules/scope/conditions.js';
import { judgeFits, restricts, type Judged } from '../../rules/selection/contexts.js';
import { isAudience } from '../../rules/scope/facets.js';
import { isOpen, type Fit } from '../../rules/scope/fit.js';
import { FIRM, choose, compareRanks, rankOf, type Rank } from '../../rules/selection/selection.js';
import { isUnreadable } from '../../rules/scope/windows.js';
import type { TokenKind } from '../../load/vocabulary/vocabulary.js';
import { BrandModel } from '../../resolve/brand-model.js';
import { RuntimeNode } from '../../resolve/nodes.js';
import { ALL, NONE, Sets, type RequestSet } from './sets.js';
import type { Side } from './side.js';
import { Space } from './space.js';
import type { Route } from './subjects.js';

/** A set of requests that all fit the conditions of a context in the same way. */
interface Case {
  readonly context: RuntimeNode;
  readonly judged: Judged;
  readonly set: RequestSet;
}

/** A case in which the context can be selected to give the voice, and the rank with which it competes. */
interface Bid extends Case {
  readonly rank: Rank;
}

/**
 * Works out for which requests each node of one side is in force, as `resolve` does for a single request. It looks only
 * at the requests in `within`. The sets are memoized because every term and guard rail asks for those of its node
 * again.
 */
export class InForce {
  private readonly sets: Sets;
  private readonly model: BrandModel;

  constructor(
    private readonly space: Space,
    private readonly side: number,
    private readonly within: RequestSet,
  ) {
    this.sets = space.sets;
    this.model = (space.sides[side] as Side).model;
  }

  private fits(condition: Condition): Map<Fit, RequestSet> {
    const fits = new Map(this.space.fits(condition, this.side));
    const within = fits.get('within');
    // An exact match ranks higher only for a language, so for other facets the two fits make one case.
    if (within !== undefined && condition.facet !== 'language') {
      fits.delete('within');
      fits.set('equal', this.sets.or([fits.get('equal') ?? NONE, within]));
    }
    return fits;
  }

  /**
   * Splits the requests by how they fit a context, ignoring its dates. Those that its scope rules out are in no case.
   */
  private readonly casesOf = memoize((context: RuntimeNode): Case[] => {
    const { id, conditions = [] } = context.facts;
    let cases: { fits: Fit[]; set: RequestSet }[] = conditions.length > 0 ? [{ fits: [], set: this.within }] : [];
    for (const condition of conditions) {
      const parts = [...this.fits(condition)].filter(([fit]) => fit !== 'differs' || isAudience(condition.facet));
      this.sets.spend(cases.length * parts.length);
      cases = cases
        .flatMap(({ fits, set }) =>
          parts.map(([fit, part]) => ({ fits: [...fits, fit], set: this.sets.and(set, part) })),
        )
        .filter(({ set }) => set !== NONE);
    }
    return cases.map(({ fits, set }) => ({ context, set, judged: judgeFits({ id, conditions }, fits) }));
  });

  /** The bids of some contexts for some requests, best first. Bids of equal rank keep the author's order. */
  private bidsOf(contexts: readonly RuntimeNode[], requests: RequestSet): Bid[] {
    return contexts
      .flatMap((context) => {
        const open = this.sets.and(this.space.during(context.facts.windows), requests);
        return this.casesOf(context).flatMap((one) => {
          const rank = rankOf(one.judged, 0);
          const set = rank ? this.sets.and(one.set, open) : NONE;
          return rank && set !== NONE ? { ...one, set, rank } : [];
        });
      })
      .sort((a, b) => compareRanks(a.rank, b.rank));
  }

  /** The bids to be selected, for the requests that name no context. */
  private readonly bids = lazy(() => this.bidsOf(this.model.contexts, this.space.without(this.space.context)));

  private havingStanding(context: RuntimeNode, test: (judged: Judged) => boolean): RequestSet {
    const { windows } = context.facts;
    const cases = this.casesOf(context).filter(({ judged }) => test(judged));
    return this.sets.and(this.sets.or(cases.map(({ set }) => set)), windows?.length ? this.space.during(windows) : ALL);
  }

  private naming(context: RuntimeNode): RequestSet {
    return this.sets.and(this.space.naming(this.space.context, context, 'named'), this.within);
  }

  /** The requests that lead to a category or a loose policy, by their own values or by those of a named context. */
  private leadingTo(holder: RuntimeNode, role: 'holders' | 'restrictors'): RequestSet {
    const { space, sets } = this;
    const lent = sets.and(space.naming(space.context, holder, role), space.borrowing(this.side));
    const stated = [space.category, space.product].map((axis) => space.naming(axis, holder, role));
    return sets.and(sets.or([lent, ...stated]), this.within);
  }

  /** Entry `n` holds the requests that none of the first `n` bids takes, so the last holds those with no context. */
  private readonly unclaimed = lazy((): RequestSet[] => {
    const open = [this.sets.and(this.within, this.space.without(this.space.context))];
    for (const { set } of this.bids()) open.push(this.sets.minus(open.at(-1) as RequestSet, set));
    return open;
  });

  private readonly bidsByContext = lazy(() => groupBy([...this.bids().entries()], ([, { context }]) => context));

  /** The requests that select a context. It may leave out those in `known`, which the caller has already. */
  private selecting(context: RuntimeNode, known: RequestSet): RequestSet {
    const named = this.sets.and(this.naming(context), this.space.during(context.facts.windows));
    if (this.casesOf(context).every(({ set }) => this.sets.minus(set, known) === NONE)) return named;
    const won = (this.bidsByContext().get(context) ?? []).map(([place, { set }]) =>
      this.sets.and(set, this.unclaimed()[place] as RequestSet),
    );
    return this.sets.or([named, ...won]);
  }

  /** The requests that get everything a node holds, its voice included. For a context, those that select it. */
  readonly fullyInForce = memoize((holder: RuntimeNode): RequestSet => {
    const { model, space, sets } = this;
    if (holder === model.brand) return this.within;
    return sets.or([
      model.contexts.includes(holder) ? this.selecting(holder, NONE) : NONE,
      model.campaigns.includes(holder) ? sets.and(space.during(holder.facts.windows), this.within) : NONE,
      this.leadingTo(holder, 'holders'),
    ]);
  });

  /** For each context, the requests in which it gives the tokens of a kind because the selected one has none. */
  private readonly standingIn = memoize((kind: TokenKind): Map<RuntimeNode, RequestSet> => {
    const { sets, model } = this;
    const givers = model.contexts.filter(({ facts }) => facts.voices?.includes(kind));
    let lacking = sets.or(model.contexts.filter((context) => !givers.includes(context)).map(this.fullyInForce));
    const given = new Map<RuntimeNode, RequestSet>();
    for (const { context, judged, set } of this.bidsOf(givers, lacking)) {
      if (judged.standing !== 'applies') continue;
      given.set(context, sets.or([given.get(context) ?? NONE, sets.and(set, lacking)]));
      lacking = sets.minus(lacking, set);
    }
    return given;
  });

  /** The requests that get a node's tokens of one kind. */
  private voicing(holder: RuntimeNode, kind: TokenKind): RequestSet {
    const standingIn = holder.facts.voices?.includes(kind) ? this.standingIn(kind).get(holder) : undefined;
    return this.sets.or([this.fullyInForce(holder), standingIn ?? NONE]);
  }

  /**
   * The requests that get a node's restrictions. A context adds these whenever it applies, even if it is not selected,
   * a category for all that lie within it, and a campaign whose window cannot be read for all.
   */
  readonly restricting = memoize((holder: RuntimeNode): RequestSet => {
    const { contexts, campaigns, brand } = this.model;
    this.sets.spend(20 + ((contexts.length + campaigns.length) >> 6));
    if (campaigns.includes(holder) && isUnreadable(holder.facts.windows)) return this.within;
    const isOnlyContext =
      contexts.includes(holder) && !holder.is('Campaign') && !holder.is('BrandedCategory') && holder !== brand;
    // The conditions of an unattached policy only limit it. They bring it to no request.
    const applying = holder.facts.loose ? NONE : this.havingStanding(holder, restricts);
    return this.sets.or([
      applying,
      this.leadingTo(holder, 'restrictors'),
      isOnlyContext ? this.selecting(holder, applying) : this.fullyInForce(holder),
    ]);
  });

  /** The requests that contradict no limit of a policy or a rule. */
  readonly allowing = memoize(({ facts }: RuntimeNode): RequestSet => {
    const limits = (facts.conditions ?? []).map((condition) =>
      condition.facet === 'context'
        ? this.allowedByContexts(condition.nodes ?? [])
        : this.sets.minus(ALL, this.fits(condition).get('differs') ?? NONE),
    );
    return this.sets.and(this.space.during(facts.windows), ...limits);
  });

  /**
   * A limit to some contexts allows a request if one of them is selected, applies or is unsettled, or if none at all is
   * selected.
   */
  private allowedByContexts(ids: readonly string[]): RequestSet {
    const listed = this.model.allContexts.filter(({ id }) => ids.includes(id));
    return this.sets.or([
      this.unclaimed().at(-1) as RequestSet,
      ...listed.flatMap((context) => [
        this.restricting(context),
        this.havingStanding(context, ({ standing }) => standing === 'unsettled'),
      ]),
    ]);
  }

  /** The requests that a change to a context's scope can affect. */
  touchedBy(context: RuntimeNode): RequestSet {
    return this.sets.or([this.naming(context), ...this.casesOf(context).map(({ set }) => set)]);
  }

  /** The requests that fail with `ambiguous-context`, with a context of each tie. */
  readonly ties = lazy((): { readonly context: RuntimeNode; readonly set: RequestSet }[] => {
    const { sets } = this;
    const ties: { context: RuntimeNode; set: RequestSet }[] = [];
    const hasOpenFit = ({ judged }: Case) => judged.fits.some(isOpen);
    if (!this.model.contexts.some((context) => this.casesOf(context).some(hasOpenFit))) return ties;
    const open = this.unclaimed();
    let start = 0;
    // Only bids that agree on the first `FIRM` numbers of their rank can tie.
    for (const rivals of groupBy(this.bids(), ({ rank }) => rank.slice(0, FIRM).join()).values()) {
      const earlier: Bid[] = [];
      for (const [index, one] of rivals.entries()) {
        const bid = { ...one, set: sets.and(one.set, open[start] as RequestSet) };
        const contested = sets.minus(bid.set, open[start + index] as RequestSet);
        for (const other of contested === NONE ? [] : earlier) {
          sets.spend(1);
          if (other.context === bid.context || !(hasOpenFit(bid) || hasOpenFit(other))) continue;
          let set = sets.and(contested, other.set);
          if (set === NONE || choose([other.judged, bid.judged], 0).deciding.length === 0) continue;
          // Among contexts that all apply, a narrower one settles the tie of two others.
          if ([bid, other].every(({ judged }) => judged.standing !== 'unsettled')) {
            const first = rivals.findIndex(({ rank }) => compareRanks(rank, bid.rank) === 0);
            set = sets.and(set, open[start + first] as RequestSet);
          }
          if (set !== NONE) ties.push({ context: bid.context, set });
        }
        if (bid.set !== NONE) earlier.push(bid);
      }
      start += rivals.length;
    }
    return ties;
  });

  /** The requests that get an answer. */
  readonly answered = lazy(() => this.sets.minus(this.within, this.sets.or(this.ties().map(({ set }) => set))));

  /** The requests that get a subject by at least one of these routes. */
  reachOf(routes: readonly Route[]): RequestSet {
    this.sets.spend(5 + 5 * routes.length);
    const sets = routes.map(({ holder, voice, isWhole, limited }) => {
      const reach = voice
        ? this.voicing(holder, voice)
        : isWhole
          ? this.fullyInForce(holder)
          : this.restricting(holder);
      return limited && reach !== NONE ? this.sets.and(reach, this.allowing(limited)) : reach;
    });
    return this.sets.or(unique(sets));
  }
}
