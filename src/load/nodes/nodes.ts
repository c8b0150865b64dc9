import { append, unique } from '../../common/collections.js';
import type { FaultCode } from '../../common/codes.js';
import type { Position, Problem } from '../read/source.js';
import { LINK, valueKey, withRestated, type Statement } from '../read/statement.js';
import { areAsStrict, detailsOf, joinDetails, type TermDetails } from '../../rules/text/terms.js';
import { PREFIXES, brando, gs1, rdf, schema } from '../vocabulary/namespaces.js';
import type { Vocabulary } from '../vocabulary/vocabulary.js';

/** All that the files say of one subject, in the order in which they say it. */
export interface GraphNode {
  readonly id: string;
  readonly order: number;
  readonly at: Position;
  readonly stated: Map<string, Statement[]>;
  /** As stated, plus what a company's subproperties imply. */
  properties: Map<string, Statement[]>;
  /** The classes that it acts as. A wrong or missing type does not switch a linked node off. */
  readonly classes: string[];
}

export type Nodes = ReadonlyMap<string, GraphNode>;

/** What each step of the derivation works with. */
export interface StatedGraph {
  readonly nodes: Nodes;
  readonly vocabulary: Vocabulary;
  readonly fault: (code: FaultCode, at: Statement | GraphNode, message: string, help?: string) => void;
}

export type Fault = Problem & { readonly code: FaultCode; readonly node: string };

const NONE: readonly Statement[] = [];

export function valuesOf(node: GraphNode, property: string): readonly Statement[] {
  return node.properties.get(property) ?? NONE;
}

// These run for every node many times over, and `flatMap` takes several times as long as a loop.

export function textsOf(node: GraphNode, ...properties: string[]): string[] {
  const texts: string[] = [];
  for (const property of properties) for (const { value } of valuesOf(node, property)) texts.push(value);
  return texts;
}

/** The described nodes that a property links to. */
export function linked(node: GraphNode, property: string, nodes: Nodes): GraphNode[] {
  const found: GraphNode[] = [];
  for (const { value, datatype } of valuesOf(node, property)) {
    const target = datatype === LINK && nodes.get(value);
    if (target) found.push(target);
  }
  return found;
}

export function is(node: GraphNode, ...classes: string[]): boolean {
  for (const name of classes) if (node.classes.includes(brando(name))) return true;
  return false;
}

export function isProduct(node: GraphNode): boolean {
  return node.classes.includes(gs1('Product'));
}

export function isBrandoNode(node: GraphNode): boolean {
  return node.classes.some((iri) => iri.startsWith(PREFIXES.brando));
}

export function usesBrando(node: GraphNode): boolean {
  return [...node.properties.keys(), ...textsOf(node, rdf('type'))].some((iri) => iri.startsWith(PREFIXES.brando));
}

export function indexNodes(statements: readonly Statement[], vocabulary: Vocabulary): Map<string, GraphNode> {
  const nodes = new Map<string, GraphNode>();
  const nodeOf = (id: string, at: Position): GraphNode => {
    let node = nodes.get(id);
    if (!node) {
      const stated = new Map<string, Statement[]>();
      nodes.set(id, (node = { id, order: nodes.size, at, stated, properties: stated, classes: [] }));
    }
    return node;
  };
  for (const statement of statements)
    append(nodeOf(statement.subject, statement).stated, statement.predicate, statement);

  const superclasses = (iri: string) => vocabulary.classes.lineage(iri).map((term) => term.iri);
  for (const node of nodes.values()) {
    for (const [predicate, values] of node.stated) if (values.length > 1) node.stated.set(predicate, distinct(values));
    for (const [predicate, values] of node.stated) {
      for (const { iri } of vocabulary.properties.lineage(predicate).slice(1)) {
        if (node.properties === node.stated) node.properties = new Map(node.stated);
        node.properties.set(iri, distinct([...valuesOf(node, iri), ...values]));
      }
    }
    for (const { value: type } of valuesOf(node, rdf('type')))
      addClasses(node, type === gs1('Product') || type === schema('Product') ? [gs1('Product')] : superclasses(type));
    if (!isBrandoNode(node) && textsOf(node, rdf('type')).includes(schema('Brand')) && usesBrando(node))
      addClasses(node, [brando('Brand')]);
  }

  for (const node of nodes.values()) {
    for (const [predicate, values] of node.properties) {
      const property = vocabulary.properties.get(predicate);
      const range = property?.kind === 'link' ? property.ranges[0] : undefined;
      for (const statement of range ? values.filter(({ datatype }) => datatype === LINK) : NONE) {
        // A product needs no description to be asked for by its id.
        if (range === gs1('Product')) addClasses(nodeOf(statement.value, statement), [range]);
        const target = nodes.get(statement.value);
        if (target && !isBrandoNode(target)) addClasses(target, superclasses(range as string));
      }
    }
  }
  return nodes;
}

function addClasses(node: GraphNode, classes: readonly string[]): void {
  for (const iri of classes) if (!node.classes.includes(iri)) node.classes.push(iri);
}

/** Two equally strict statements of a term. Their exceptions add up, unless one has none: then that one holds. */
function joined(first: Statement, second: Statement): Statement {
  const both = [first.details ?? {}, second.details ?? {}];
  const details = joinDetails(both, true);
  // A replacement stays allowed, or the advice could not be followed.
  const statedIn = ({ except = [] }: TermDetails) => except.filter((phrase) => !details?.use?.includes(phrase));
  if (!details?.except || both.every((one) => statedIn(one).length > 0)) return { ...first, details };
  const overruled = unique([...(first.overruled ?? []), ...statedIn(details)]);
  const except = details.except.filter((phrase) => !overruled.includes(phrase));
  return { ...first, details: detailsOf({ ...details, except }), overruled };
}

/** Statements that differ in strictness stay apart, or the exception of a warning would lift an error. */
function withStatement(known: Statement, added: Statement): Statement {
  const all = withRestated(known);
  const index = all.findIndex(({ details }) => areAsStrict(details, added.details));
  if (index < 0) all.push(added);
  else all[index] = joined(all[index] as Statement, added);
  const [first, ...restated] = all as [Statement, ...Statement[]];
  return restated.length > 0 ? { ...first, restated } : first;
}

function distinct(values: Statement[]): Statement[] {
  const kept = new Map<string, Statement>();
  for (const value of values) {
    const key = valueKey(value);
    const first = kept.get(key);
    if (!first) kept.set(key, value);
    else if (first.details ?? value.details ?? value.restated)
      kept.set(key, withRestated(value).reduce(withStatement, first));
  }
  return [...kept.values()];
}

/** Everything that `next` leads to from `start`, each after what it leads to, and `start` last. A cycle is cut. */
export function ancestry<T>(start: T, next: (item: T) => readonly T[]): T[] {
  const first = next(start);
  if (first.length === 0) return [start];
  const order: T[] = [];
  const seen = new Set([start]);
  const path = [{ item: start, rest: first.values() }];
  for (let top = path.at(-1); top; top = path.at(-1)) {
    const step = top.rest.next();
    if (step.done) {
      order.push(top.item);
      path.pop();
    } else if (!seen.has(step.value)) {
      seen.add(step.value);
      path.push({ item: step.value, rest: next(step.value).values() });
    }
  }
  return order;
}
