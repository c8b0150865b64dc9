import { count, quote } from '../../common/text.js';
import type { Derivation } from '../derive/derive.js';
import type { Facts } from '../derive/facts.js';
import { is, isBrandoNode, type GraphNode, type StatedGraph } from '../nodes/nodes.js';
import { brando, lastSegment } from '../vocabulary/namespaces.js';

/** Reports the Brando nodes that no request can ever meet. */
export function checkUnused(unused: Iterable<GraphNode>, { fault }: StatedGraph): void {
  for (const node of unused) {
    const name = quote(lastSegment(node.id));
    if (is(node, 'Policy'))
      fault(
        'unreached-policy',
        node,
        `no brand reaches the policy ${name}, so it is never in force`,
        'link it from a brand or a context with `hasPolicy`',
      );
    else if (isBrandoNode(node))
      fault('unused-node', node, `no brand reaches ${name}, so it has no effect`, 'link it from a brand or a context');
  }
}

const RESTRICTING = ['guardRails', 'mustNotDos'].map(brando);

/** A sentence on the restrictions that no request can reach, if there are any. */
export function unreachable({ nodes, facts, termsOf }: Omit<Derivation, 'faults'>): string | undefined {
  const all = [...facts.values()];
  const reached = new Set(all.flatMap(({ reaches = [] }) => reaches));
  const enforced = new Set(all.flatMap(({ id, termSources = [] }) => (reached.has(id) ? termSources : [])));
  const requiring = new Set(
    all.flatMap(({ id, requirementSources = [] }) => (reached.has(id) ? requirementSources : [])),
  );
  const lost = [...nodes.values()].filter(
    (node) =>
      (!enforced.has(node.id) && termsOf(node).prohibited.length > 0) ||
      (!requiring.has(node.id) && !is(node, 'Policy') && facts.get(node.id)?.requirements) ||
      (!reached.has(node.id) &&
        (is(node, 'Policy', 'AutomationRule') || RESTRICTING.some((property) => node.properties.has(property)))),
  );
  if (!lost[0]) return undefined;
  const { id, file, line } = facts.get(lost[0].id) as Facts;
  const more = lost.length > 1 ? ` and ${count(lost.length - 1, 'more node')}` : '';
  return `${file}:${line}: no request can reach the restrictions of ${quote(lastSegment(id))}${more}, since no brand links there by a Brando term`;
}
