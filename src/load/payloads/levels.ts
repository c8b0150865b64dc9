import { textsOf, type GraphNode } from '../nodes/nodes.js';
import { LEVELS, NO_PRIORITY, knownLevel, type Level } from '../../rules/levels.js';
import { brando } from '../vocabulary/namespaces.js';

/** `level` is what reports show, and is absent where none is stated. Of several, the strictest counts. */
export function levelOf(node: GraphNode): { level: string | undefined; enforcedAs: Level } {
  const levels = textsOf(node, brando('enforcementLevel')).map((written) => ({
    level: knownLevel(written) ?? written,
    enforcedAs: knownLevel(written) ?? 'mandatory',
  }));
  return (
    levels.sort((a, b) => LEVELS.indexOf(a.enforcedAs) - LEVELS.indexOf(b.enforcedAs))[0] ?? {
      level: undefined,
      enforcedAs: 'mandatory',
    }
  );
}

const PRIORITY_WORDS = ['critical', 'high', 'medium', 'low'];

/** The number in a priority such as `1-high`. */
export function priorityOf(node: GraphNode): number {
  const numbers = textsOf(node, brando('priority')).map((written) => {
    const word = PRIORITY_WORDS.indexOf(written.trim().toLowerCase());
    return Number(/(?:^-)?\d+(?:\.\d+)?(?:E-?\d+)?/.exec(written)?.[0] ?? (word < 0 ? NO_PRIORITY : word));
  });
  return Math.min(NO_PRIORITY, ...numbers);
}
