import { groupBy } from '../../common/collections.js';
import { NameIndex, namesOf } from '../nodes/names.js';
import type { GraphNode, Nodes } from '../nodes/nodes.js';
import { LINK } from '../read/statement.js';
import type { Vocabulary } from '../vocabulary/vocabulary.js';
import { derivePart, type GraphPart } from './part.js';
import type { Taxonomy } from '../../rules/scope/taxonomy.js';

// A reload derives only the parts of the graph that have changed. A part is a set of nodes that links join. It can
// depend on another only through a name or an audience, and where one does, the graph is derived whole.
// Without this, a reload of 100 brands of which one has changed takes twice as long.

/** The parts in the order of their first nodes, each in the order of the files. */
function split(nodes: Nodes): GraphNode[][] {
  const leaders = Int32Array.from({ length: nodes.size }, (_, order) => order);
  function leaderOf(order: number): number {
    while (leaders[order] !== order) order = leaders[order] = leaders[leaders[order] as number] as number;
    return order;
  }
  for (const { order, stated } of nodes.values()) {
    for (const values of stated.values()) {
      for (const { value, datatype } of values) {
        const target = datatype === LINK && nodes.get(value);
        if (target) leaders[leaderOf(target.order)] = leaderOf(order);
      }
    }
  }
  return [...groupBy(nodes.values(), ({ order }) => leaderOf(order)).values()];
}

/** A file that has not changed gives the very same statements again. */
function isSameNode(before: GraphNode, now: GraphNode | undefined): boolean {
  if (before.id !== now?.id || before.at !== now.at || before.stated.size !== now.stated.size) return false;
  const others = now.stated.values();
  for (const values of before.stated.values()) {
    const other = others.next().value ?? [];
    if (values.length !== other.length || values.some((value, index) => value !== other[index])) return false;
  }
  return true;
}

/** What a lookup by name can tell of some nodes. */
const outline = (nodes: readonly GraphNode[]) =>
  JSON.stringify(nodes.map((node) => [node.id, namesOf(node), node.classes]));

interface Known {
  readonly nodes: readonly GraphNode[];
  readonly outline: string;
  readonly usesNames: boolean;
  /** Undefined where it needs another part. */
  readonly part: GraphPart | undefined;
}

function deriveAlone(own: readonly GraphNode[], names: NameIndex, vocabulary: Vocabulary, taxonomy: Taxonomy): Known {
  const nodes = new Map(own.map((node) => [node.id, node]));
  let [usesNames, isAlone] = [false, true];
  const watched = new (class extends NameIndex {
    override find(...asked: Parameters<NameIndex['find']>): GraphNode[] {
      const found = names.find(...asked);
      usesNames = true;
      isAlone &&= found.every(({ id }) => nodes.has(id));
      return found.filter(({ id }) => nodes.has(id));
    }

    override nearest(): undefined {
      isAlone = false;
    }
  })(nodes);
  const part = derivePart(nodes, vocabulary, { names: watched, taxonomy, hasAudience: () => (isAlone = false) });
  return { nodes: own, outline: outline(own), usesNames, part: isAlone ? part : undefined };
}

export class KeptParts {
  /** By the id of the first node. */
  private known = new Map<string, Known>();
  private vocabulary: Vocabulary | undefined;
  private taxonomy: Taxonomy | undefined;

  /** Undefined where the parts cannot be derived one by one. */
  derive(nodes: Nodes, vocabulary: Vocabulary, taxonomy: Taxonomy): GraphPart[] | undefined {
    const before = vocabulary === this.vocabulary && taxonomy === this.taxonomy ? this.known : new Map<string, Known>();
    [this.known, this.vocabulary, this.taxonomy] = [new Map<string, Known>(), vocabulary, taxonomy];
    const groups = split(nodes).map((own) => {
      const id = (own[0] as GraphNode).id;
      const last = before.get(id);
      const isSame = last?.nodes.length === own.length && last.nodes.every((node, at) => isSameNode(node, own[at]));
      return { id, own, last, isSame };
    });
    if (groups.length < 2) return undefined;
    const areNamesSame =
      groups.length === before.size &&
      groups.every(({ own, last, isSame }) => isSame || last?.outline === outline(own));
    for (const { id, last, isSame } of groups)
      if (last && isSame && (areNamesSame || !last.usesNames)) this.known.set(id, last);
    if ([...this.known.values()].some(({ part }) => !part)) return undefined;

    const names = new NameIndex(nodes);
    const parts: GraphPart[] = [];
    for (const { id, own } of groups) {
      const known = this.known.get(id) ?? deriveAlone(own, names, vocabulary, taxonomy);
      this.known.set(id, known);
      if (!known.part) return undefined;
      parts.push(known.part);
    }
    return parts;
  }
}
