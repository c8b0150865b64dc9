import { closest, count, quote } from '../../common/text.js';
import type { Derivation } from '../derive/derive.js';
import type { Facts } from '../derive/facts.js';
import { is, isBrandoNode, type Fault, type GraphNode, type StatedGraph } from '../nodes/nodes.js';
import { BLANK, brando, lastSegment, rdf } from '../vocabulary/namespaces.js';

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

/** Each takes a pass over all ids. Where more nodes than this are lost, slips of the hand are not the cause. */
const MAX_SLIPS = 50;

/** The nodes with restrictions that no request can reach. */
export interface LostNodes {
  readonly all: readonly Facts[];
  /** By the id of a lost node, the node whose id it nearly has. */
  readonly meant: ReadonlyMap<string, string>;
}

export function lostNodes({ nodes, facts, termsOf }: Pick<Derivation, 'nodes' | 'facts' | 'termsOf'>): LostNodes {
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
  // A row of a table, or an object with no type, adds to a node that is described elsewhere.
  const additions = lost.filter(
    ({ id, at, properties }) => !reached.has(id) && (at.file.table ?? !properties.has(rdf('type'))),
  );
  const meant = new Map<string, string>();
  for (const { id, classes } of additions.slice(0, MAX_SLIPS)) {
    const alike = [...reached].filter((other) => classes.every((iri) => facts.get(other)?.classes.includes(iri)));
    const name = id.startsWith(BLANK) ? undefined : closest(lastSegment(id), alike.map(lastSegment));
    const other = alike.find((one) => lastSegment(one) === name);
    if (other) meant.set(id, other);
  }
  return { all: lost.map(({ id }) => facts.get(id) as Facts), meant };
}

/** An id that differs only in its namespace is given in full. */
const didYouMean = (id: string, meant: string) =>
  `did you mean ${quote(lastSegment(id) === lastSegment(meant) ? meant : lastSegment(meant), 200)}?`;

/** A mistyped id shows as a node that lacks a type or a link, and adding those would be the wrong fix. */
export function withMeantId(fault: Fault, { meant }: LostNodes): Fault {
  const other = meant.get(fault.node);
  if (!other || !['missing-type', 'unused-node', 'unreached-policy'].includes(fault.code)) return fault;
  return { ...fault, help: `${didYouMean(fault.node, other)} If it is a node of its own, ${fault.help}` };
}

/** What a brand's requests are told of the lost nodes. */
export function warningsOfLost(
  { reaches = [] }: Facts,
  { all, meant }: LostNodes,
): Pick<Facts, 'unreachable' | 'mistyped'> {
  const sentence = ({ id, file, line }: Facts, { length }: readonly Facts[]) =>
    `${file}:${line}: no request can reach the restrictions of ${quote(lastSegment(id))}${length > 1 ? ` and ${count(length - 1, 'more node')}` : ''}`;
  const slips =
    meant.size > 0 ? all.filter(({ id }) => meant.has(id) && reaches.includes(meant.get(id) as string)) : [];
  const others = slips.length > 0 ? all.filter((one) => !slips.includes(one)) : all;
  const [[slip], [other]] = [slips, others];
  return {
    ...(slip && { mistyped: `${sentence(slip, slips)}; ${didYouMean(slip.id, meant.get(slip.id) as string)}` }),
    ...(other && { unreachable: `${sentence(other, others)}, since no brand links there by a Brando term` }),
  };
}
