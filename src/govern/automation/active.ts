import { deepFreeze, groupBy } from '../../common/collections.js';
import { dateTime, link, text, type Triple, type Value } from '../../load/read/statement.js';
import type { OverridesByRule } from '../../resolve/overrides.js';
import type { Override } from '../../resolve/types.js';
import type { Overlay } from '../../sparql/store/store.js';
import { PREFIXES, bg } from '../../load/vocabulary/namespaces.js';

/** The overrides in effect, in the forms that `resolve` and the stores take. */
export interface ActiveOverrides {
  readonly list: readonly Override[];
  readonly byRule: OverridesByRule;
  readonly overlay: Overlay;
}

/** A query that uses none of these properties gives the same answer whatever the overrides are. */
export const OVERRIDE_PROPERTIES = ['override', 'action', 'since', 'overrides', 'raisesTo'].map(bg);

function triplesOf({ rule, action, policies, level, since }: Override, index: number): Triple[] {
  const id = `${PREFIXES.bg}override:${index + 1}`;
  const triple = (subject: string, name: string, value: Value) => ({ subject, predicate: bg(name), ...value });
  return [
    triple(rule, 'override', link(id)),
    triple(id, 'action', text(action)),
    triple(id, 'since', dateTime(Date.parse(since))),
    ...policies.map((policy) => triple(id, 'overrides', link(policy))),
    ...(level ? [triple(id, 'raisesTo', text(level))] : []),
  ];
}

export function activeOverrides(list: readonly Override[]): ActiveOverrides {
  return {
    list: deepFreeze(list),
    byRule: groupBy(list, ({ rule }) => rule),
    overlay: { key: JSON.stringify(list), triples: list.flatMap(triplesOf) },
  };
}

export const NO_OVERRIDES = activeOverrides([]);

/**
 * The overrides to assume for a moment whose history is lost. Every present restriction is kept, but hidden text is not
 * released for a moment before its release.
 */
export function presumedAt(present: ActiveOverrides, at: number): ActiveOverrides {
  const kept = present.list.filter(({ action, since }) => action !== 'enable_retrieval' || Date.parse(since) <= at);
  return kept.length === present.list.length ? present : activeOverrides(kept);
}
