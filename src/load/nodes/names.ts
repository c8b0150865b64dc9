import { append, lazy, unique } from '../../common/collections.js';
import { closest, quote } from '../../common/text.js';
import { brando, idToIri, lastSegment, schema } from '../vocabulary/namespaces.js';
import { textsOf, type GraphNode, type Nodes } from './nodes.js';

export function nameKey(name: string): string {
  return name.trim().replace(/\s+/g, ' ').normalize('NFC').toLowerCase();
}

function ownNames(node: GraphNode): string[] {
  return textsOf(node, schema('name'), brando('productCategoryName'), brando('campaignName'));
}

export function labelOf(node: GraphNode): string {
  return ownNames(node).find((name) => name.trim()) ?? lastSegment(node.id);
}

/** What a request may call a node, beside its IRI. */
export function namesOf(node: GraphNode): string[] {
  return unique([lastSegment(node.id), ...ownNames(node), ...textsOf(node, brando('externalSystemId'))].map(nameKey));
}

export interface Named {
  readonly id: string;
  readonly names: readonly string[];
}

/** The candidates that a name fits. An IRI fits before any other name does. */
export function matching<T extends Named>(candidates: readonly T[], name: string): T[] {
  const iri = idToIri(name);
  const key = nameKey(name);
  const tests = [
    ({ id }: T) => id === name || id === iri,
    ({ id, names }: T) => names.includes(key) || id.toLowerCase() === iri.toLowerCase(),
  ];
  for (const test of tests) {
    const found = candidates.filter(test);
    if (found.length > 0) return found;
  }
  return [];
}

/** The keys under which `matching` can find a node for this name. */
export function searchKeys(name: string): string[] {
  return unique([nameKey(name), nameKey(lastSegment(idToIri(name)))]);
}

/** Looks up the names that payloads use for nodes. */
export class NameIndex {
  private readonly byKey = lazy(() => {
    const index = new Map<string, (Named & { node: GraphNode })[]>();
    for (const node of this.nodes.values()) {
      const entry = { id: node.id, names: namesOf(node), node };
      for (const key of entry.names) append(index, key, entry);
    }
    return index;
  });

  constructor(private readonly nodes: Nodes) {}

  find(name: string, accept: (node: GraphNode) => boolean): GraphNode[] {
    const candidates = unique(searchKeys(name).flatMap((key) => this.byKey().get(key) ?? []));
    return matching(
      candidates.filter(({ node }) => accept(node)),
      name,
    ).map(({ node }) => node);
  }

  /** The node whose name is most like one that matched nothing. */
  nearest(name: string, accept: (node: GraphNode) => boolean): GraphNode | undefined {
    const wanted = nameKey(lastSegment(name));
    const nodeCalled = (key: string) =>
      this.byKey()
        .get(key)
        ?.find(({ node }) => accept(node))?.node;
    const keys = [...this.byKey().keys()].filter(nodeCalled);
    const match =
      closest(wanted, keys) ??
      keys.find((key) => key.length > 5 && wanted.length > 5 && (wanted.includes(key) || key.includes(wanted)));
    return match === undefined ? undefined : nodeCalled(match);
  }

  suggest(name: string, accept: (node: GraphNode) => boolean): string | undefined {
    const node = this.nearest(name, accept);
    return node && `did you mean ${quote(lastSegment(node.id))}?`;
  }
}
