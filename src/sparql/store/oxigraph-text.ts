import type * as RDF from '@rdfjs/types';
import { DataFactory } from 'n3';
import type { Query as Syntax } from 'sparqljs';
import { lazy, type SyntaxNode } from '../../common/collections.js';
import { xsd } from '../../load/vocabulary/namespaces.js';
import { mayRelateMoments, onMoments } from './oxigraph-moments.js';
import { call, toSparql } from './sparql-text.js';

// Oxigraph takes no code of ours, so where it would answer wrongly, the query is written another way.

const group = (...patterns: unknown[]) => ({ type: 'group', patterns });
const union = (...patterns: unknown[]) => ({ type: 'union', patterns });
const bgp = (...triples: unknown[]) => ({ type: 'bgp', triples });
const filter = (expression: unknown) => ({ type: 'filter', expression });
const valueOf = (variable: RDF.Term, term: RDF.Term) => ({
  type: 'values',
  values: [{ [`?${variable.value}`]: term }],
});

const concatenates = ({ aggregation }: SyntaxNode) => aggregation === 'group_concat';

/** Its GROUP_CONCAT keeps a language tag, and takes nothing but text. The tags stay until DISTINCT has seen them. */
function plainConcatenation(node: SyntaxNode): SyntaxNode {
  const plain = call('str', node.expression);
  const tagged = call('strlang', plain, call('lang', node.expression));
  return call('str', { ...node, expression: call('coalesce', tagged, plain) });
}

function mayStay(path: SyntaxNode): boolean {
  const { pathType, items } = path as { pathType?: string; items: SyntaxNode[] };
  return pathType === '*' || pathType === '?' || (['^', '|', '+'].includes(pathType ?? '') && items.some(mayStay));
}

/** The constant and the variable at the ends of a path that may take no step. */
function endsOf({ subject, predicate, object }: SyntaxNode): [RDF.Term, RDF.Term] | undefined {
  if (!predicate || !mayStay(predicate as SyntaxNode)) return undefined;
  const ends = [subject, object] as RDF.Term[];
  const constant = ends.find(({ termType }) => termType === 'NamedNode' || termType === 'Literal');
  const variable = ends.find(({ termType }) => termType === 'Variable');
  return constant && variable && [constant, variable];
}

/** A path of no steps leads from a constant to itself, also where the graph lacks that constant. */
function withStays(triples: readonly SyntaxNode[]): SyntaxNode {
  const paths = triples.flatMap((triple) => {
    const [constant, variable] = endsOf(triple) ?? [];
    if (!constant || !variable) return [];
    const stay = group(
      valueOf(variable, constant),
      filter(call('notexists', bgp({ ...triple, [triple.subject === constant ? 'object' : 'subject']: constant }))),
    );
    return group(union(group(bgp(triple)), stay));
  });
  const others = triples.filter((triple) => !endsOf(triple));
  return group(...paths, ...(others.length > 0 ? [bgp(...others)] : []));
}

/** It gives the variable of a GRAPH to each triple pattern, which is right only where there is nothing else. */
const isOverGraphs = ({ type, name, patterns }: SyntaxNode) =>
  type === 'graph' &&
  (name as RDF.Term).termType === 'Variable' &&
  (patterns as SyntaxNode[]).some((part) => part.type !== 'bgp' || (part.triples as SyntaxNode[]).some(endsOf));

const isByVariable = ({ expression }: SyntaxNode) => (expression as SyntaxNode).termType === 'Variable';
const sortsByVariable = ({ order }: SyntaxNode) => Array.isArray(order) && (order as SyntaxNode[]).some(isByVariable);

/**
 * It sorts literals of different kinds by their text, which is no order: 9 < 10 < "5" < 9. The sort then goes wrong, or
 * stops. So each variable is sorted by its kind first.
 */
function byKindFirst(key: SyntaxNode): SyntaxNode[] {
  if (!isByVariable(key)) return [key];
  const named = (type: string) => DataFactory.namedNode(xsd(type));
  const datatype = call('datatype', key.expression);
  const ofOthers = call('if', call('=', datatype, named('date')), named('dateTime'), datatype);
  return [{ ...key, expression: call('if', call('isnumeric', key.expression), named('decimal'), ofOthers) }, key];
}

/** It repeats a triple that is in several of the graphs after FROM. */
export const mergesGraphs = ({ from }: Pick<Syntax, 'from'>): boolean => (from?.default.length ?? 0) > 1;

export const needsMending = (node: SyntaxNode): boolean =>
  mergesGraphs(node) ||
  concatenates(node) ||
  mayRelateMoments(node) ||
  isOverGraphs(node) ||
  sortsByVariable(node) ||
  endsOf(node) !== undefined;

/** `graphsOfStore` gives the IRIs of the named graphs. */
export function mendedText(syntax: Syntax, graphsOfStore: () => readonly RDF.NamedNode[]): string {
  const graphs = lazy(() =>
    graphsOfStore().filter((graph) => syntax.from?.named.some((named) => graph.equals(named)) ?? true),
  );

  /** `copy` tells the copies of a pattern apart, since a blank node's label may stand in one only. */
  function mend(value: unknown, copy: string): unknown {
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map((item) => mend(item, copy));
    const typed = value as SyntaxNode;
    if (typed.termType === 'BlankNode') return DataFactory.blankNode(`${typed.value as string}_${copy}`);
    if (typed.termType) return value;
    const node = Object.fromEntries(Object.entries(typed).map(([key, child]) => [key, mend(child, copy)]));
    if (sortsByVariable(node)) node.order = (node.order as SyntaxNode[]).flatMap(byKindFirst);
    if (concatenates(node)) return plainConcatenation(node);
    if (mayRelateMoments(typed)) return onMoments(node);
    if (node.type === 'bgp' && (node.triples as SyntaxNode[]).some(endsOf))
      return withStays(node.triples as SyntaxNode[]);
    if (!isOverGraphs(typed) || graphs().length === 0) return node;
    const branches = graphs().map((name, index) =>
      group(mend({ ...typed, name }, `${copy}g${index}`), valueOf(typed.name as RDF.Term, name)),
    );
    // No query can name a graph whose name is a blank node.
    return group(balanced([...branches, group(node, filter(call('isblank', node.name)))]));
  }

  return toSparql(mend(syntax, '') as Syntax);
}

/** A chain of thousands of UNIONs would overflow its stack. */
function balanced(branches: readonly SyntaxNode[]): SyntaxNode {
  if (branches.length === 1) return branches[0] as SyntaxNode;
  const half = branches.length >> 1;
  return group(union(balanced(branches.slice(0, half)), balanced(branches.slice(half))));
}
