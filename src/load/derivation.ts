import { CODES } from '../common/codes.js';
import { groupBy, lazy, unique } from '../common/collections.js';
import { maskAddresses } from '../common/secrets.js';
import type { Derivation } from './derive/derive.js';
import type { Facts } from './derive/facts.js';
import { creditProductPolicies } from './derive/product-policies.js';
import { withdrawalsOf } from './derive/terms.js';
import { NameIndex } from './nodes/names.js';
import { indexNodes, type GraphNode } from './nodes/nodes.js';
import { secrecyIn } from './payloads/rule-secrets.js';
import type { Position, Problem } from './read/source.js';
import type { Statement } from './read/statement.js';
import type { Condition } from '../rules/scope/conditions.js';
import { byPriority } from '../rules/levels.js';
import { brando } from './vocabulary/namespaces.js';
import type { Vocabulary } from './vocabulary/vocabulary.js';
import type { KeptParts } from './faults/kept-parts.js';
import { uncomparedCodes } from './faults/codes.js';
import { derivePart, type GraphPart } from './faults/part.js';
import { lostNodes, warningsOfLost, withMeantId, type LostNodes } from './faults/reach.js';
import { Taxonomy } from '../rules/scope/taxonomy.js';

const MAX_VIOLATIONS = 20;

const positionOf = ({ file, offset }: Position) => `${file.name}:${file.locate(offset).line}${file.inSheet}`;

/**
 * Derives the facts, checks them, and notes on them what a request should be warned of. `problems` are the reader's.
 * With `kept`, it takes over facts of the last derivation, which must not be used after that.
 */
export function derive(
  statements: readonly Statement[],
  vocabulary: Vocabulary,
  taxonomy = Taxonomy.EMPTY,
  problems: readonly Problem[] = [],
  kept?: KeptParts,
): Derivation {
  const nodes = indexNodes(statements, vocabulary);
  const parts = kept?.derive(nodes, vocabulary, taxonomy) ?? [
    derivePart(nodes, vocabulary, { names: new NameIndex(nodes), hasAudience: () => false, taxonomy }),
  ];
  const homes = new Map<string, GraphPart>();
  for (const part of parts.length > 1 ? parts : []) for (const id of part.nodes.keys()) homes.set(id, part);
  const partOf = (id: string) => (homes.get(id) ?? parts[0]) as GraphPart;
  const facts = new Map<string, Facts>();
  for (const { id, order } of nodes.values())
    facts.set(id, Object.assign(partOf(id).facts.get(id) as Facts, { order }));
  const termsOf = ({ id }: GraphNode) => partOf(id).termsOf(partOf(id).nodes.get(id) as GraphNode);
  const orderOf = (id: string) => (facts.get(id) as Facts).order;

  const lost = lostNodes({ nodes, facts, termsOf });
  const derivation: Derivation = {
    vocabulary,
    taxonomy,
    nodes,
    facts,
    termsOf,
    conflicts: parts.flatMap(({ conflicts }) => conflicts).sort((a, b) => orderOf(a.brand) - orderOf(b.brand)),
    faults: [...parts.flatMap(({ faults }) => faults), ...uncomparedCodes(nodes, facts)].map((fault) =>
      withMeantId(fault, lost),
    ),
    withdrawals: lazy(() => withdrawalsOf(nodes, facts, termsOf)),
  };
  const all = [...facts.values()];
  numberConditions(all);
  const policies = all.filter(({ classes }) => classes.includes(brando('Policy')));
  policies.sort(byPriority).forEach((policy, index) => (policy.rank = index + 1));
  const secrecy = lazy(() => secrecyIn(nodes));
  for (const [id, own] of parts.flatMap(({ warnings }) => [...warnings]))
    Object.assign(facts.get(id) as Facts, {
      warnings: own.map(([at, message]) => `${positionOf(at)}: ${maskAddresses(message, secrecy())}`),
      warnedAt: own.map(([at]) => positionOf(at)),
    });
  creditProductPolicies(facts);
  warnBrands(derivation, partOf, problems, lost);
  return derivation;
}

/** Scopes that say the same share one condition, and those are numbered in the order of the files. */
function numberConditions(all: readonly Facts[]): void {
  const [byContent, byObject] = [new Map<string, Condition>(), new Map<Condition, Condition>()];
  function shared(own: Condition): Condition {
    const key = JSON.stringify({ ...own, id: 0 });
    const condition = byContent.get(key) ?? { ...own, id: byContent.size + 1 };
    byContent.set(key, condition);
    byObject.set(own, condition);
    return condition;
  }
  for (const facts of all) facts.conditions &&= facts.conditions.map((own) => byObject.get(own) ?? shared(own));
}

function warnBrands(
  derivation: Derivation,
  partOf: (id: string) => GraphPart,
  problems: readonly Problem[],
  lost: LostNodes,
): void {
  const { facts } = derivation;
  // What went wrong in reading belongs to no node. A file that gave none may have been meant for any brand.
  const files = new Set([...facts.values()].map(({ file }) => file));
  const ofFiles = groupBy(
    problems.filter(({ code }) => CODES[code][0] === 'violation'),
    ({ file }) => (files.has(file.name) ? file.name : undefined),
  );
  for (const brand of facts.values()) {
    if (!brand.contexts) continue;
    const { violations } = partOf(brand.id);
    delete brand.unreachable;
    delete brand.violations;
    delete brand.mistyped;
    Object.assign(brand, warningsOfLost(brand, lost));
    if (violations.size + ofFiles.size === 0) continue;
    const reached = brand.reaches ?? [];
    const found = [
      ...reached.flatMap((id) => violations.get(id)?.slice(0, MAX_VIOLATIONS) ?? []),
      ...unique([undefined, ...reached.map((id) => facts.get(id)?.file)]).flatMap((file) => ofFiles.get(file) ?? []),
    ];
    if (found.length > 0) brand.violations = unique(found.slice(0, MAX_VIOLATIONS).map(positionOf));
  }
}
