import { groupBy, memoize, unique } from '../../common/collections.js';
import { listOf, quote, thousands } from '../../common/text.js';
import { lastSegment } from '../../load/vocabulary/namespaces.js';
import type { Change } from './types.js';

/** The changes that have one cause, such as one edit to a policy that several brands inherit. */
export interface ChangeGroup extends Pick<
  Change,
  'kind' | 'direction' | 'proven' | 'message' | 'node' | 'file' | 'line' | 'removed'
> {
  readonly changes: readonly Change[];
  /** The brands, grouped by the requests that are affected, with one such request as an example. */
  readonly reach: readonly {
    readonly brands: readonly string[];
    readonly where: string;
    readonly request: Change['request'];
  }[];
}

/** A group's message names at most this many of its subjects. */
export const SUBJECTS_NAMED = 8;

const PLURALS: Readonly<Record<string, readonly [noun: string, verb: string]>> = {
  'term-lost': ['prohibited terms', 'are no longer in force'],
  'term-gained': ['prohibited terms', 'come into force'],
  'text-rule-covered': ['text rules', 'come or go, and others catch the same'],
  'instruction-lost': ['rules', 'are no longer in the prompt'],
  'guard-rail-lost': ['guard rails', 'are no longer in force'],
  'guard-rail-gained': ['guard rails', 'come into force'],
};

export function groupChanges(changes: readonly Change[]): ChangeGroup[] {
  // A node's terms or guard rails share a group only if they change for the same requests.
  const reachOf = groupBy(changes, ({ kind, node, subject }) => `${kind} ${node} ${subject}`);
  const keyOf = memoize((own: readonly Change[]) => own.map(({ brand, where }) => `${brand} ${where}`).join());
  const groups = groupBy(changes, ({ kind, direction, proven, node, subject, message }) =>
    kind in PLURALS
      ? `${kind} ${proven} ${node} ${keyOf(reachOf.get(`${kind} ${node} ${subject}`) ?? [])}`
      : `${kind} ${direction} ${node} ${message}`,
  );
  return [...groups.values()].map((own) => {
    const { kind, direction, proven, message, node, file, line, removed } = own[0] as Change;
    const subjects = unique(own.map(({ subject }) => quote(subject, 60)));
    const plural = subjects.length > 1 && PLURALS[kind];
    const reach = [...groupBy(own, ({ where }) => where)].map(([where, alike]) => ({
      brands: unique(alike.map(({ brand }) => brand)),
      where,
      request: (alike[0] as Change).request,
    }));
    const said = plural
      ? `${thousands(subjects.length)} ${plural[0]} of ${quote(lastSegment(node))} ${plural[1]}: ${listOf(subjects, 'and', SUBJECTS_NAMED)}${proven ? '' : ', which may be looser'}`
      : message;
    const places = unique(own.flatMap(({ formerly }) => (formerly ? quote(formerly, Infinity) : [])));
    return {
      kind,
      direction,
      proven,
      message: places.length > 0 ? `${said}; formerly at ${listOf(places, 'and', 3)}` : said,
      node,
      file,
      line,
      removed,
      changes: own,
      reach,
    };
  });
}
