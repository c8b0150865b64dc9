import { groupBy } from '../../common/collections.js';
import { listOf, quote } from '../../common/text.js';
import type { FoundChange } from './found.js';
import type { ValueMeaning } from './node-classes.js';
import { ALL, NONE } from './sets.js';
import type { Side } from './side.js';
import type { Space } from './space.js';

const nodeMeant = ({ named, own, restrictors, holders }: ValueMeaning) =>
  named ?? own?.[0] ?? restrictors.at(-1) ?? holders[0];

const inQuotes = (values: readonly { readonly words: string }[]) =>
  listOf(
    values.map(({ words }) => quote(words, 200)),
    'or',
    3,
  );

/**
 * The requests that had an answer and are an error in the new revision, because nothing has the name, code or group
 * that they give, or because the context that they name is not active. No restriction reaches them, so this is looser.
 */
function newRefusals(space: Space): FoundChange[] {
  const { sets } = space;
  const { brand } = (space.sides[0] as Side).model;
  const answering = ({ isRefused, named }: ValueMeaning) =>
    isRefused ? NONE : named ? space.during(named.facts.windows) : ALL;
  return space.nodeAxes.flatMap((axis) => {
    const refused = axis.classes.flatMap(({ words, meanings }, index) => {
      const [before, after] = meanings as [ValueMeaning, ValueMeaning];
      const times = sets.minus(answering(before), answering(after));
      if (times === NONE) return [];
      const node = nodeMeant(before) ?? brand;
      const others = space.without(...space.nodeAxes.filter((other) => other !== axis));
      return { words, node, set: sets.and(times, space.among(axis, [index]), others) };
    });
    return [...groupBy(refused, ({ node }) => node)].map(([node, own]): FoundChange => {
      return {
        kind: 'now-refused',
        direction: 'looser',
        subject: node.id,
        message: `a request for the ${axis.kind} ${inQuotes(own)} had an answer, and is now an error`,
        node,
        set: sets.or(own.map(({ set }) => set)),
      };
    });
  });
}

/** The names, codes and groups by which a request can reach categories or contexts that were there before. */
function newAliases(space: Space): FoundChange[] {
  const { brand } = (space.sides[1] as Side).model;
  return space.nodeAxes.flatMap((axis) => {
    const added = axis.classes.flatMap(({ words, meanings: [before, after], isAlias }, index) =>
      isAlias && before?.isRefused && after ? { words, index, node: nodeMeant(after) ?? brand } : [],
    );
    return [...groupBy(added, ({ node }) => node)].map(([node, own]): FoundChange => ({
      kind: 'now-answered',
      direction: 'neutral',
      subject: node.id,
      message: `a request for the ${axis.kind} ${inQuotes(own)} was an error, and now has an answer`,
      node,
      set: space.among(
        axis,
        own.map(({ index }) => index),
      ),
    }));
  });
}

/** The requests that only one of two revisions answers, because of a name that they give. */
export function nameChanges(space: Space): FoundChange[] {
  return [...newRefusals(space), ...newAliases(space)];
}
