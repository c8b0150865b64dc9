import { asArray, groupBy, memoize, unique } from '../../common/collections.js';
import { listOf, quote } from '../../common/text.js';
import { LEVELS } from '../../rules/levels.js';
import { RuntimeNode } from '../../resolve/nodes.js';
import type { Cause } from './cite.js';
import { describeEdit, describeNode, describeSurplus, nodeName, type Aspect } from './describe.js';
import { judge, unknownProperties } from './details.js';
import type { Edits } from './edits.js';
import { bringsInAnotherOrder, categoryOrderChanges, policyOrderChanges } from './order.js';
import { RESTRICTS_NOTHING } from './properties.js';
import { InForce } from './in-force.js';
import type { ValueMeaning } from './node-classes.js';
import { nameChanges } from './refusals.js';
import { ALL, NONE, Sets, type RequestSet } from './sets.js';
import { scopeKey, type Side } from './side.js';
import { Space } from './space.js';
import { atLeast, subjectsOf, type Route, type Subject, isNode } from './subjects.js';
import { textChanges, type Compared } from './text-changes.js';
import { isTextRule } from './text-rules.js';
import type { FoundChange } from './found.js';

const UNPROVEN = { direction: 'looser', proven: false } as const;
const NEUTRAL = { direction: 'neutral' } as const;

/** The property whose edit changes each aspect of a subject. */
const PROPERTIES_OF = {
  level: ['enforcementLevel'],
  secrecy: ['retrievableInLLM'],
  prompt: ['retrievableInLLM'],
  hiding: ['automationAction'],
};

/** Finds the changes to one brand. Side 0 of the space is the old revision, and side 1 the new one. */
export class Comparison {
  private readonly sets: Sets;
  private readonly subjects: readonly [Map<string, Subject>, Map<string, Subject>];
  private readonly everywhere: readonly [InForce, InForce];
  /** Looks only at `moved`, since a subject whose routes are unchanged can differ nowhere else. */
  private readonly nearby: readonly [InForce, InForce];
  /** The requests that may meet other nodes than before, as when a context has a new scope or place in the order. */
  private readonly moved: RequestSet;
  private readonly numbers = new Map<string, number>();
  private readonly found: FoundChange[] = [];
  /** Changes to an answer that restrict nothing, and are reported only for requests that no other change covers. */
  private readonly minor: FoundChange[] = [];
  /** The requests for which a policy or a rule is reported as changed, so that its parts are not reported again. */
  private readonly explained = new Map<string, RequestSet>();

  constructor(
    private readonly space: Space,
    private readonly edits: Edits,
  ) {
    this.sets = space.sets;
    const [before, after] = space.sides as [Side, Side];
    this.subjects = [
      subjectsOf(before, this.sets.spend, edits.identityOf),
      subjectsOf(after, this.sets.spend, edits.identityOf),
    ];
    this.everywhere = this.pair(space.complete);
    const anywhere = this.pair(ALL);
    const keys = [before, after].map(({ model }) => model.allContexts.map((context) => this.keyOf(context)));
    const places = keys.map((own, side) => {
      const theirs = new Set(keys[1 - side]);
      return new Map(own.filter((key) => theirs.has(key)).map((key, place) => [key, place]));
    });
    const isSteady = (key: number) => places[0]?.has(key) && places[0].get(key) === places[1]?.get(key);
    const touched = this.sets.or(
      space.sides.flatMap(({ model }, side) =>
        model.allContexts
          .filter((context) => !isSteady(this.keyOf(context)))
          .map((context) => (anywhere[side] as InForce).touchedBy(context)),
      ),
    );
    this.moved = this.sets.or([touched, this.regrouped()]);
    this.nearby = this.pair(this.sets.and(space.complete, this.moved));
  }

  private pair(within: RequestSet): [InForce, InForce] {
    return [new InForce(this.space, 0, within), new InForce(this.space, 1, within)];
  }

  /** Nodes with the same identity and scope share a number. The text is too long to repeat, as it may list GTINs. */
  private readonly keyOf = memoize(({ facts }: RuntimeNode) => {
    const key = `${this.edits.identityOf(facts)} ${scopeKey(facts)}`;
    if (!this.numbers.has(key)) this.numbers.set(key, this.numbers.size);
    return this.numbers.get(key) as number;
  });

  /** The requests whose context, category or product names other nodes than it did. */
  private regrouped(): RequestSet {
    const keyOf = ({ named, holders, restrictors, situation }: ValueMeaning) =>
      JSON.stringify([
        [asArray(named), holders, restrictors].map((nodes) => nodes.map(({ facts }) => this.edits.identityOf(facts))),
        situation,
      ]);
    return this.sets.or(
      this.space.nodeAxes.map((axis) =>
        this.space.where(axis, (index) => new Set(axis.classes[index]?.meanings.map(keyOf)).size > 1),
      ),
    );
  }

  changes(): FoundChange[] {
    const [before, after] = this.subjects;
    const keys = unique([...before.keys(), ...after.keys()]);
    const subjectOf = (key: string) => (after.get(key) ?? before.get(key)) as Subject;
    const voices: FoundChange[] = [];
    const advice: FoundChange[] = [];
    // Policies and rules go first, since a change to one explains the changes to its parts.
    for (const key of keys.sort((a, b) => Number(isNode(subjectOf(b))) - Number(isNode(subjectOf(a))))) {
      const pair = [before.get(key), after.get(key)] as const;
      const routes = pair.map((subject) => subject?.routes ?? []) as [Route[], Route[]];
      const subject = subjectOf(key);
      if (pair[0] && pair[1] && isNode(subject)) this.compareDetails(subject, routes);
      const isSame = this.routesKey(routes[0]) === this.routesKey(routes[1]);
      if (isSame && this.moved === NONE) continue;
      for (const side of [0, 1] as const) {
        if (!pair[side]) continue;
        const found = this.surpluses(pair[side], side, routes, isSame ? this.nearby : this.everywhere);
        if (subject.type === 'node') for (const one of found) this.addPresence(subject, one);
        else (subject.type === 'voice' ? voices : subject.type === 'advice' ? advice : this.found).push(...found);
      }
    }
    const found = [
      ...this.found,
      ...textChanges(this.compared()),
      ...policyOrderChanges(this.compared()),
      ...categoryOrderChanges(this.space, this.edits, after.values()),
      ...this.voiceChanges(voices),
      ...adviceChanges(advice),
      ...this.newTies(),
      ...nameChanges(this.space),
    ];
    return [...found, ...this.uncovered(found)];
  }

  private compared(): Compared {
    const { space, subjects, everywhere, nearby, answered } = this;
    return {
      space,
      subjects,
      everywhere,
      answered,
      viewsOf: ([before, after]) =>
        this.routesKey(before) !== this.routesKey(after) ? everywhere : this.moved === NONE ? undefined : nearby,
      explained: (side, policy) =>
        this.explained.get(`${side} presence ${this.edits.identityOf(policy.facts)}`) ?? NONE,
    };
  }

  /** The minor changes, for the requests and the nodes of which nothing else is said. */
  private uncovered(found: readonly FoundChange[]): FoundChange[] {
    const covered = this.sets.or(unique(found.map(({ set }) => set)));
    const named = new Set(found.map(({ node }) => this.edits.identityOf(node.facts)));
    return this.minor
      .filter(({ node }) => !named.has(this.edits.identityOf(node.facts)))
      .map((change) => ({ ...change, set: this.sets.minus(change.set, covered) }))
      .filter(({ set }) => set !== NONE);
  }

  /** A node that comes or goes is judged by what it brings, unless it has properties of which nothing is known. */
  private addPresence(subject: Subject, change: FoundChange): void {
    const { node, direction, cause } = change;
    const { kind, what } = describeNode(subject, node);
    const unknown = unknownProperties(node).map((property) => quote(property));
    const message = `${what} ${direction === 'looser' ? 'leaves' : 'joins'} the answer`;
    if (unknown.length > 0)
      this.found.push({ ...change, ...UNPROVEN, kind, message: `${message} with its ${listOf(unknown, 'and', 5)}` });
    else if (cause?.route?.isWhole) this.minor.push({ ...change, ...NEUTRAL, kind, message });
  }

  private routesKey(routes: readonly Route[]): string {
    const keys = routes.map(
      ({ holder, limited, level, isHidden, term }) =>
        `${this.keyOf(holder)} ${limited && this.keyOf(limited)} ${level} ${!isHidden} ${term ? JSON.stringify(term) : ''}`,
    );
    return unique(keys).sort().join();
  }

  /** Leaves out the requests that one side refuses as a tie. */
  private readonly answered = memoize((set: RequestSet): RequestSet =>
    set === NONE ? NONE : this.sets.and(...this.pair(set).map((side) => side.answered())),
  );

  /** The changes for the requests in which `side` has a subject that the other lacks, or has it in a stronger form. */
  private surpluses(
    subject: Subject,
    side: 0 | 1,
    routes: readonly [Route[], Route[]],
    inForce: readonly [InForce, InForce],
  ): FoundChange[] {
    const { sets } = this;
    const [own, other] = side === 0 ? routes : [routes[1], routes[0]];
    const [here, there] = side === 0 ? inForce : [inForce[1], inForce[0]];
    const shown = (some: readonly Route[]) => some.filter(({ isHidden }) => !isHidden);
    const [mine, theirs] = [here.reachOf(own), there.reachOf(other)];
    const comparable = subject.detailOf
      ? sets.and(mine, there.reachOf(this.subjects[1 - side]?.get(subject.detailOf)?.routes ?? []))
      : mine;
    const surpluses: [Aspect, RequestSet][] = isTextRule(subject) ? [] : [['presence', sets.minus(comparable, theirs)]];
    if (subject.hidesOn === side) surpluses.push(['hiding', sets.minus(mine, theirs)]);
    const isRestriction = !['voice', 'advice', 'node'].includes(subject.type);
    if (isRestriction && theirs !== NONE) {
      const above = LEVELS.map((level) =>
        sets.minus(here.reachOf(atLeast(own, level)), there.reachOf(atLeast(other, level))),
      );
      // A hidden source that keeps the level does not keep it in the prompt.
      for (const level of side === 0 && other.some(({ isHidden }) => isHidden) ? LEVELS : []) {
        const lowered = sets.minus(
          here.reachOf(atLeast(shown(own), level)),
          there.reachOf(atLeast(shown(other), level)),
        );
        above.push(sets.and(lowered, there.reachOf(shown(other))));
      }
      surpluses.push(['level', sets.and(sets.or(above), theirs)]);
      const [told, toldThere] = [here.reachOf(shown(own)), there.reachOf(shown(other))];
      surpluses.push(['secrecy', sets.and(sets.minus(mine, told), toldThere)]);
      if (side === 0 && subject.type !== 'rule')
        surpluses.push(['prompt', sets.and(sets.minus(told, toldThere), theirs)]);
    }
    return surpluses.flatMap(([aspect, affected]) => {
      if (affected === NONE) return [];
      const causes = own.map(
        ({ source }) => `${side} ${aspect === 'hiding' ? 'presence' : aspect} ${this.edits.identityOf(source.facts)}`,
      );
      if (isNode(subject) && isRestriction) this.explained.set(causes[0] as string, affected);
      // A new rule counts as stricter, so it does not explain an action of its own that loosens.
      const loosensItsRule = side === 1 && (aspect === 'hiding' || subject.type === 'release');
      const isOwnCause = isNode(subject) || !isRestriction || loosensItsRule;
      const set = this.answered(
        isOwnCause ? affected : sets.minus(affected, sets.or(causes.map((cause) => this.explained.get(cause) ?? NONE))),
      );
      if (set === NONE) return [];
      const firstReaching = (some: readonly Route[], view: InForce) =>
        some.find((route) => sets.and(view.reachOf([route]), set) !== NONE);
      const strictestFirst = own.toSorted((a, b) => LEVELS.indexOf(a.level) - LEVELS.indexOf(b.level));
      const from = firstReaching(strictestFirst, here) as Route;
      const to = (aspect === 'level' ? firstReaching(shown(other), there) : undefined) ?? firstReaching(other, there);
      const node = side === 0 && isNode(subject) ? (other[0]?.source ?? from.source) : from.source;
      // A guard rail whose policy keeps its level has been moved to another.
      const isAtSameLevel = this.edits.of(node.facts).every(({ property }) => property !== 'enforcementLevel');
      const isOverride = from.source.facts.overrides?.[from.property ?? subject.text] !== undefined;
      const cause: Cause =
        aspect === 'presence' || (aspect === 'level' && subject.type === 'guard-rail' && isAtSameLevel)
          ? {
              properties: [
                from.property ?? subject.text,
                'retrievableInLLM',
                ...(isOverride ? ['temporaryOverrides'] : []),
              ],
              ...(subject.type === 'guard-rail' && { text: subject.text }),
              route: from,
              side,
            }
          : { properties: PROPERTIES_OF[aspect] };
      return { ...describeSurplus(subject, aspect, side, from, to), node, set, cause };
    });
  }

  /** Reports the edits to a node that both sides have, for the requests that get it on both. */
  private compareDetails(subject: Subject, routes: readonly [Route[], Route[]]): void {
    const [was, now] = routes.map((own) => (own[0] as Route).source) as [RuntimeNode, RuntimeNode];
    for (const [judgement, edits] of groupBy(this.edits.of(now.facts), (edit) => judge(edit, was, now))) {
      if (!judgement) continue;
      const isHarmless = judgement === 'neutral' || judgement === 'wording';
      // An ancestor's own name and story do not come down. What may restrict counts wherever its holder restricts.
      const [before = [], after = []] = routes.map((own) =>
        own
          .filter(
            ({ source, holder }) => !isHarmless || subject.type !== 'node' || source === holder || !source.facts.layers,
          )
          .map((route) => (judgement === 'neutral' ? route : { ...route, voice: undefined, isWhole: false })),
      );
      const set = this.answered(this.sets.and(this.everywhere[0].reachOf(before), this.everywhere[1].reachOf(after)));
      if (set === NONE) continue;
      const { kind, what } = describeNode(subject, now);
      (judgement === 'wording' ? this.minor : this.found).push({
        kind,
        ...(isHarmless ? NEUTRAL : judgement === 'unproven' ? UNPROVEN : { direction: judgement }),
        subject: now.id,
        message: `${what} ${listOf(edits.map(describeEdit), 'and')}`,
        node: now,
        set,
        cause: { properties: edits.map(({ property }) => property) },
      });
    }
    if (!bringsInAnotherOrder(this.edits, was.facts, now.facts)) return;
    const { kind, what } = describeNode(subject, now);
    const set = this.answered(
      this.sets.and(this.everywhere[0].reachOf(routes[0]), this.everywhere[1].reachOf(routes[1])),
    );
    const message = `${what} has the nodes that it links to in another order`;
    this.minor.push({ kind, ...NEUTRAL, subject: now.id, message, node: now, set });
  }

  /** For each set of requests whose voice differs, one change for the fields that restrict nothing and one for the rest. */
  private voiceChanges(voices: readonly FoundChange[]): FoundChange[] {
    return [...groupBy(voices, ({ set, subject }) => `${set} ${RESTRICTS_NOTHING.has(subject)}`).values()].map(
      (alike) => {
        const last = newest(alike);
        const fields = unique(alike.map(({ subject }) => quote(subject)));
        const message = `the voice changes in ${listOf(fields, 'and', 5)} of ${listOf(unique(alike.map((one) => nodeName(one.node))), 'and', 3)}`;
        return { ...last, ...judged(last.subject), kind: 'voice-changed', subject: last.node.id, message };
      },
    );
  }

  private newTies(): FoundChange[] {
    const { sets } = this;
    const ties = this.moved === NONE ? [] : new InForce(this.space, 1, this.moved).ties();
    const tied = sets.or(ties.map(({ set }) => set));
    const set = tied === NONE ? NONE : new InForce(this.space, 0, tied).answered();
    const first = ties.find((tie) => sets.and(tie.set, set) !== NONE);
    if (!first) return [];
    const message = `a request that had an answer now fails, since ${nodeName(first.context)} ties with another context`;
    const node = first.context;
    return [{ kind: 'now-ties', direction: 'neutral', subject: node.id, message, node, set, isPartial: true }];
  }
}

const judged = (property: string) => (RESTRICTS_NOTHING.has(property) ? NEUTRAL : UNPROVEN);

/** Of the losses and gains that make one change, a gain, since that is what the new files show. */
const newest = (alike: readonly FoundChange[]) =>
  (alike.findLast(({ direction }) => direction === 'stricter') ?? alike[0]) as FoundChange;

/** One change for each term and key, such as `note`, that differs for a set of requests. */
function adviceChanges(advice: readonly FoundChange[]): FoundChange[] {
  const keyOf = ({ cause }: FoundChange) => cause?.route?.property as string;
  return [...groupBy(advice, (one) => `${one.set} ${keyOf(one)} ${one.subject}`).values()].map((alike) => {
    const { subject, node, set } = newest(alike);
    const key = keyOf(newest(alike));
    const message = `the prohibited term ${quote(subject)} of ${nodeName(node)} changes in its ${quote(key)}`;
    const kind = RESTRICTS_NOTHING.has(key) ? 'voice-changed' : 'term-changed';
    return { kind, ...judged(key), subject, message, node, set };
  });
}
