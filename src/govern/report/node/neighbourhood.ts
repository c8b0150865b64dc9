import { groupBy } from '../../../common/collections.js';
import type { Stored } from '../../../sparql/query/directory.js';
import { summaryOf, type FoundLink, type Links } from './links.js';
import type { LinkDirection, Neighbourhood, NodeSummary } from './types.js';

/** How many boxes one kind of neighbour may take: of the node itself, and of each of those neighbours. */
const [NEAR, FAR] = [8, 3];

/** A node's neighbours, the policies of those that it links to, and the brands of those that link to it. */
export async function neighbourhoodOf(
  centre: Stored,
  around: Readonly<Record<LinkDirection, readonly FoundLink[]>>,
  links: Links,
): Promise<Neighbourhood> {
  const nodes = new Map<string, NodeSummary>([[centre.id, summaryOf(centre)]]);
  const drawn = new Map<string, Neighbourhood['links'][number]>();
  const leftOut: Neighbourhood['leftOut'][number][] = [];

  function add(of: string, direction: LinkDirection, found: readonly FoundLink[], boxes: number): Stored[] {
    const shown = [...groupBy(found, ({ neighbour }) => neighbour.kind)].flatMap(([kind, all]) => {
      if (all.length <= boxes) return all;
      // The last box says how many more there are.
      leftOut.push({ of, direction, kind, count: all.length - boxes + 1 });
      return all.slice(0, boxes - 1);
    });
    for (const { stored, neighbour } of shown) {
      const [from, to] = direction === 'out' ? [of, stored.id] : [stored.id, of];
      nodes.set(stored.id, summaryOf(stored));
      drawn.set(`${from} ${to}`, { from, to, by: neighbour.by });
    }
    return shown.map(({ stored }) => stored).filter(({ id }) => id !== centre.id);
  }

  const [above, below] = [add(centre.id, 'in', around.in, NEAR), add(centre.id, 'out', around.out, NEAR)];
  // The queries run one after another, since the server's queue counts this whole request as one query.
  for (const near of above.filter((node) => summaryOf(node).kind !== 'Brand'))
    add(near.id, 'in', await links.of(near, 'in', 'Brand'), FAR);
  for (const near of below.filter(({ attaches }) => attaches?.length))
    add(near.id, 'out', await links.of(near, 'out', 'Policy'), FAR);
  return { nodes: [...nodes.values()], links: [...drawn.values()], leftOut };
}
