import { diffRevisions } from '../../../govern/analysis/diff.js';
import { groupChanges } from '../../../govern/analysis/groups.js';
import type { ServedDiff } from '../../../govern/analysis/served.js';
import { unique } from '../../../common/collections.js';
import { BrandgraphError } from '../../../common/errors.js';
import { FactsDirectory } from '../../../sparql/query/facts-directory.js';
import type { TaskOf } from './protocol.js';

export async function compare({ before, after, budget }: TaskOf<'compare'>): Promise<ServedDiff> {
  const [old, now] = [new FactsDirectory(before), new FactsDirectory(after)];
  if ((await old.brands()).length + (await now.brands()).length === 0)
    throw new BrandgraphError('no-brando-node', 'neither revision has a brand, so there is nothing to compare');
  const diff = await diffRevisions(old, now, { budget });
  const ids = unique(diff.changes.flatMap(({ brand, node }) => [brand, node]));
  return {
    ...diff,
    groups: groupChanges(diff.changes).map(({ changes, ...group }) => ({
      ...group,
      subjects: unique(changes.map(({ subject }) => subject)),
    })),
    nodes: ids.map((id) => ({ id, name: (now.get(id) ?? old.get(id))?.label ?? id, isGone: !now.get(id) })),
  };
}
