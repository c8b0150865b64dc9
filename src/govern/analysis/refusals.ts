import { groupBy } from '../../common/collections.js';
import { listOf, quote } from '../../common/text.js';
import type { RuntimeNode } from '../../resolve/nodes.js';
import type { FoundChange } from './compare.js';
import type { ValueMeaning } from './node-classes.js';
import { ALL, NONE } from './sets.js';
import type { Side } from './side.js';
import type { Space } from './space.js';

/**
 * The requests that had an answer and are an error in the new revision, because nothing has the name, code or group
 * that they give, or because the context that they name is not active. No restriction reaches them, so this is looser.
 */
export function newRefusals(space: Space): FoundChange[] {
  const { sets } = space;
  const { brand } = (space.sides[0] as Side).model;
  const answering = ({ isRefused, named }: ValueMeaning) =>
    isRefused ? NONE : named ? space.during(named.facts.windows) : ALL;
  return space.nodeAxes.flatMap((axis) => {
    const refused = axis.classes.flatMap(({ words, meanings }, index) => {
      const [before, after] = meanings as [ValueMeaning, ValueMeaning];
      const times = sets.minus(answering(before), answering(after));
      if (times === NONE) return [];
      const node: RuntimeNode =
        before.named ?? before.own?.[0] ?? before.restrictors.at(-1) ?? before.holders[0] ?? brand;
      const others = space.without(...space.nodeAxes.filter((other) => other !== axis));
      return { words, node, set: sets.and(times, space.among(axis, [index]), others) };
    });
    return [...groupBy(refused, ({ node }) => node)].map(([node, own]): FoundChange => {
      const names = own.map(({ words }) => quote(words, 200));
      return {
        kind: 'now-refused',
        direction: 'looser',
        subject: node.id,
        message: `a request for the ${axis.kind} ${listOf(names, 'or', 3)} had an answer, and is now an error`,
        node,
        set: sets.or(own.map(({ set }) => set)),
      };
    });
  });
}
