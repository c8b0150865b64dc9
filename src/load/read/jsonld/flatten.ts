import { rdf } from '../../vocabulary/namespaces.js';
import type { SourceFile } from '../source.js';
import { link, type Statement, type Value } from '../statement.js';

/** JSON-LD with its contexts applied and its shorthands written out. */
export type Item = Value | ListObject | NodeObject;

export interface ListObject {
  readonly members: readonly Item[];
}

export interface NodeObject {
  id?: string;
  /** By IRI, in the author's order. */
  readonly properties: Map<string, PlacedItem[]>;
  reverse?: Map<string, PlacedItem[]>;
  /** The nodes of the graph that this node names. */
  graph?: NodeObject[];
  /** Nodes of the same graph as this one. */
  included?: NodeObject[];
}

export interface PlacedItem {
  readonly item: Item;
  readonly offset: number;
  readonly keyOffset: number;
}

export const newNode = (id?: string): NodeObject => ({ id, properties: new Map() });
export const isNode = (item: Item): item is NodeObject => 'properties' in item;

/**
 * Lists the triples. `jsonld.toRDF` keeps neither positions nor order, rounds small numbers to 0, and takes time
 * quadratic in the values of one property.
 */
export function listStatements(nodes: readonly NodeObject[], file: SourceFile): Statement[] {
  const statements: Statement[] = [];
  let blanks = 0;
  const newBlank = () => `_: ${(blanks += 1)}`;

  function state(subject: string, predicate: string, object: Value, { offset, keyOffset }: PlacedItem, graph?: string) {
    statements.push({ subject, predicate, ...object, file, offset, keyOffset, graph });
  }

  function addItem(subject: string, predicate: string, item: Item, place: PlacedItem, graph?: string): void {
    if (isNode(item)) {
      const id = item.id ?? newBlank();
      state(subject, predicate, link(id), place, graph);
      addNode(item, graph, id);
    } else if ('members' in item) {
      let [previous, via] = [subject, predicate];
      for (const member of item.members) {
        const cell = newBlank();
        state(previous, via, link(cell), place, graph);
        addItem(cell, rdf('first'), member, place, graph);
        [previous, via] = [cell, rdf('rest')];
      }
      state(previous, via, link(rdf('nil')), place, graph);
    } else {
      state(subject, predicate, item, place, graph);
    }
  }

  function addNode(node: NodeObject, graph?: string, id = node.id ?? newBlank()): void {
    for (const [predicate, values] of node.properties)
      for (const placed of values) addItem(id, predicate, placed.item, placed, graph);
    for (const [predicate, values] of node.reverse ?? []) {
      for (const placed of values) {
        const subject = placed.item as NodeObject;
        const subjectId = subject.id ?? newBlank();
        state(subjectId, predicate, link(id), placed, graph);
        addNode(subject, graph, subjectId);
      }
    }
    for (const member of node.graph ?? []) addNode(member, id);
    for (const member of node.included ?? []) addNode(member, graph);
  }

  for (const node of nodes) addNode(node);
  return statements;
}
