import { CODES, type FaultCode } from '../../common/codes.js';
import { append } from '../../common/collections.js';
import { deriveFacts, type Derivation, type RestOfGraph } from '../derive/derive.js';
import type { Facts } from '../derive/facts.js';
import { is, type Fault, type Nodes, type StatedGraph } from '../nodes/nodes.js';
import type { Position } from '../read/source.js';
import { brando } from '../vocabulary/namespaces.js';
import type { Vocabulary } from '../vocabulary/vocabulary.js';
import { checkTies } from './contexts.js';
import { checkGtins } from './gtins.js';
import { checkConflict, checkProhibited } from './prohibited.js';
import { checkRequirements } from './requirements.js';
import { checkRunnable } from './runnable.js';
import { checkUnused } from './reach.js';
import { checkTerms } from './terms.js';
import { wrongValues } from './values.js';

/** Beside violations, these keep a restriction from being applied as it was meant. */
const LOSSES: readonly FaultCode[] = ['no-parent', 'unmatched-name', 'comma-list', 'unmatchable-term', 'prose-scope'];

const SCOPES = ['domainContext', 'appliesTo'].map(brando);

/** Nodes that link to no others, derived and checked. It may be the whole graph. */
export interface GraphPart extends Omit<Derivation, 'vocabulary' | 'taxonomy' | 'withdrawals'> {
  /** By node. */
  readonly violations: ReadonlyMap<string, readonly Position[]>;
  /** What a request that meets the node should be warned of. */
  readonly warnings: ReadonlyMap<string, readonly (readonly [Position, string])[]>;
}

export function derivePart(nodes: Nodes, vocabulary: Vocabulary, around: RestOfGraph): GraphPart {
  const faults = new Map<string, Fault>();
  const graph: StatedGraph = {
    nodes,
    vocabulary,
    fault(code, at, message, help) {
      const [node, property, { file, offset }] =
        'subject' in at ? [at.subject, at.predicate, at] : [at.id, undefined, at.at];
      const key = `${code} ${node} ${message}`;
      if (!faults.has(key)) faults.set(key, { code, node, property, file, offset, message, help });
    },
  };
  checkTerms(graph);
  const derived = deriveFacts(graph, around);
  const { facts, conflicts } = derived;
  const all = [...nodes.values()];
  for (const node of all) if (is(node, 'Policy', 'AutomationRule', 'BrandedCategory')) checkGtins(node, graph);
  for (const brand of facts.values()) if (brand.contexts) checkTies(brand, facts, graph);
  for (const conflict of conflicts) checkConflict(conflict, graph);
  for (const node of all) checkProhibited(derived.termsOf(node).prohibited, graph);
  for (const node of all) checkRunnable(derived.termsOf(node).prohibited, graph);
  checkRequirements(derived, graph);
  checkUnused(
    all.filter(({ id }) => facts.get(id)?.unused),
    graph,
  );
  const found = [...faults.values()];
  for (const { code, node, property = '' } of found) {
    const statesScope = vocabulary.properties.lineage(property).some(({ iri }) => SCOPES.includes(iri));
    if (statesScope && CODES[code][0] === 'violation') (facts.get(node) as Facts).faultyScope = true;
  }
  return { ...derived, nodes, faults: found, ...faultsByNode(found, graph) };
}

function faultsByNode(faults: readonly Fault[], graph: StatedGraph): Pick<GraphPart, 'violations' | 'warnings'> {
  const violations = new Map<string, Position[]>();
  const warnings = new Map<string, [Position, string][]>();
  const warn = (id: string, at: Position, message: string) => append(warnings, id, [at, message]);
  for (const node of graph.nodes.values()) {
    for (const { at, message } of wrongValues(node, graph)) {
      append(violations, node.id, at);
      if (message) warn(node.id, at, message);
    }
  }
  for (const fault of faults) {
    const isViolation = CODES[fault.code][0] === 'violation';
    if (isViolation) append(violations, fault.node, fault);
    if (isViolation || LOSSES.includes(fault.code)) warn(fault.node, fault, fault.message);
  }
  return { violations, warnings };
}
