import { groupBy, unique } from '../../common/collections.js';
import { listOf } from '../../common/text.js';
import type { RuntimeNode } from '../../resolve/nodes.js';
import type { Stored } from '../../sparql/query/directory.js';
import { nodeName } from './describe.js';
import type { Edits } from './edits.js';
import type { FoundChange } from './found.js';
import type { ValueMeaning } from './node-classes.js';
import { RESTRICTS_NOTHING } from './properties.js';
import { NONE } from './sets.js';
import type { Space } from './space.js';
import type { Subject } from './subjects.js';
import type { Compared } from './text-changes.js';

// A prompt follows the order of the files, so moving a node can change it though no value is edited.

/** Whether the items that two lists share are in another order. */
function isReordered(before: readonly string[], after: readonly string[]): boolean {
  const [was, now] = [new Set(before), new Set(after)];
  const shared = [...now].filter((one) => was.has(one));
  return [...was].filter((one) => now.has(one)).some((one, index) => one !== shared[index]);
}

/** Whether a node brings its tokens, terms, rules or campaigns in another order. */
export function bringsInAnotherOrder(edits: Edits, was: Stored, now: Stored): boolean {
  const listsOf = (side: 0 | 1, { layers, termSources, requirementSources, rules, campaigns }: Stored) =>
    [
      ...[layers?.verbal, layers?.visual, layers?.audio].map((own) => own?.flat()),
      ...[termSources, requirementSources, rules, campaigns],
    ].map((ids = []) => ids.flatMap((id) => edits.withId(side, id) ?? []).map(edits.identityOf));
  const after = listsOf(1, now);
  return listsOf(0, was).some((before, index) => isReordered(before, after[index] ?? []));
}

const factsOf = ({ routes }: Subject) => (routes[0]?.source as RuntimeNode).facts;

/** The policies that come before others which they followed. An edited level or priority has an entry of its own. */
export function policyOrderChanges(compared: Compared): FoundChange[] {
  const { space, subjects, everywhere } = compared;
  const { sets } = space;
  const rankOf = (subject: Subject) => `${factsOf(subject).enforcedAs} ${factsOf(subject).priority}`;
  const kept = [...subjects[0]].flatMap(([key, was]) => {
    const now = subjects[1].get(key);
    return now && was.type === 'policy' && rankOf(was) === rankOf(now) ? { was, now } : [];
  });
  return [...groupBy(kept, ({ was }) => rankOf(was)).values()].flatMap((peers) => {
    const orders = peers
      .sort((a, b) => factsOf(a.was).order - factsOf(b.was).order)
      .map(({ now }) => factsOf(now).order);
    if (orders.every((order, index) => order >= (orders[index - 1] ?? order))) return [];
    sets.spend(peers.length ** 2 / 4);
    const reaches = peers.map(({ was, now }) =>
      sets.and(everywhere[0].reachOf(was.routes), everywhere[1].reachOf(now.routes)),
    );
    const risen = peers.flatMap(({ now }, index) => {
      const passed = reaches.filter((_, other) => other < index && (orders[other] as number) > factsOf(now).order);
      const set = compared.answered(sets.and(reaches[index] ?? NONE, sets.or(unique(passed))));
      return set === NONE ? [] : { node: now.routes[0]?.source as RuntimeNode, set };
    });
    if (!risen[0]) return [];
    const names = risen.map(({ node }) => nodeName(node));
    return {
      kind: 'policy-changed',
      direction: 'neutral',
      subject: risen[0].node.id,
      message: `the policies are in another order, with ${listOf(names, 'and', 3)} earlier`,
      node: risen[0].node,
      set: sets.or(risen.map(({ set }) => set)),
    } as const;
  });
}

/** The requests for several categories that have changed places. Of two values for one field, the later holds. */
export function categoryOrderChanges(space: Space, edits: Edits, subjects: Iterable<Subject>): FoundChange[] {
  const identitiesIn = ({ holders }: ValueMeaning) =>
    holders.filter(({ facts }) => !facts.loose).map(({ facts }) => edits.identityOf(facts));
  const mayRestrict = [...subjects].filter(({ type, text }) => type === 'voice' && !RESTRICTS_NOTHING.has(text));
  const instructing = new Set(mayRestrict.flatMap(({ routes }) => routes.map(({ holder }) => holder)));
  const moved = space.nodeAxes.flatMap((axis) =>
    axis.classes.flatMap(({ meanings }, index) => {
      const [was, now] = meanings as [ValueMeaning, ValueMeaning];
      if (!isReordered(identitiesIn(was), identitiesIn(now))) return [];
      const proven = now.holders.filter((holder) => instructing.has(holder)).length < 2;
      return { node: now.holders[0] as RuntimeNode, proven, set: space.among(axis, [index]) };
    }),
  );
  return [...groupBy(moved, ({ proven }) => proven)].flatMap(([proven, alike]) => {
    const { node } = alike[0] as (typeof alike)[number];
    const set = space.sets.and(space.sets.or(alike.map((one) => one.set)), space.complete);
    if (set === NONE) return [];
    const message = `the category ${nodeName(node)} changes places with another of the same request`;
    return {
      kind: 'category-changed',
      direction: proven ? 'neutral' : 'looser',
      proven,
      subject: node.id,
      message,
      node,
      set,
    } as const;
  });
}
