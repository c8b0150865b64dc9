import type * as RDF from '@rdfjs/types';
import { DataFactory, Store as N3Store } from 'n3';
import type { Query as Syntax } from 'sparqljs';
import { lazy, type SyntaxNode } from '../../../common/collections.js';
import { translate, type Algebra } from './library.js';

// What can be put right before Comunica sees a query. Each part names its test in test/sparql/store/engine.test.ts.

/**
 * The dataset that FROM and FROM NAMED describe. Comunica fails on most, and does not merge the graphs of several FROM.
 * Test: "datasets".
 */
export function datasetOf(quads: N3Store, from: Syntax['from']): N3Store {
  if (!from) return quads;
  const dataset = new N3Store();
  for (const graph of from.default)
    for (const { subject, predicate, object } of quads.readQuads(null, null, null, graph))
      dataset.addQuad(subject, predicate, object);
  for (const graph of from.named) dataset.addQuads(quads.getQuads(null, null, null, graph));
  return dataset;
}

/** A query without FROM, as the algebra to run on this dataset. */
export function algebraOf(syntax: Syntax, dataset: N3Store): Algebra.Operation {
  const names = lazy(() => dataset.getGraphs(null, null, null).filter(({ termType }) => termType !== 'DefaultGraph'));

  /**
   * Runs the pattern once in each graph, as SPARQL defines. Comunica gives the name to each triple pattern instead,
   * which is wrong around OPTIONAL, MINUS, a sub-select or no pattern at all. Test: "datasets".
   */
  function inGraphs(name: RDF.Term, input: unknown): SyntaxNode {
    const variables = name.termType === 'Variable' ? [name] : [];
    const branch = (graph: RDF.Term, exists = true) => {
      const row = Object.fromEntries(variables.map(({ value }) => [`?${value}`, graph]));
      return {
        type: 'join',
        input: [{ type: 'values', variables, bindings: exists ? [row] : [] }, mend(input, graph)],
      };
    };
    const graphs = names().filter((graph) => name.termType === 'Variable' || name.equals(graph));
    return graphs.length > 0
      ? { type: 'union', input: graphs.map((graph) => branch(graph)) }
      : branch(DataFactory.namedNode('urn:brandgraph:no-graph'), false);
  }

  function mend(value: unknown, graph: RDF.Term): unknown {
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map((item) => mend(item, graph));
    const node = value as SyntaxNode;
    if (node.type === 'pattern' || node.type === 'path') return Object.assign(copyOf(node), { graph });
    if ('termType' in node || node.type === 'service' || node.type === 'values') return node;
    if (node.type === 'graph') return inGraphs(node.name as RDF.Term, node.input);
    const copy = Object.fromEntries(Object.entries(node).map(([key, child]) => [key, mend(child, graph)]));
    // Comunica's REDUCED compares hashes of the text alone. Test: "REDUCED keeps".
    if (node.type === 'reduced') copy.type = 'distinct';
    if (node.type === 'construct') (copy.template as SyntaxNode[]).forEach(endLabels);
    return copy;
  }

  return mend(translate(syntax, { blankToVariable: true }), DataFactory.defaultGraph()) as Algebra.Operation;
}

const copyOf = (node: SyntaxNode) =>
  Object.assign(Object.create(Object.getPrototypeOf(node) as object) as SyntaxNode, node);

/** Comunica adds a row's number to a label, so `_:a` of row 10 would be `_:a1` of row 0. Test: "each row its own". */
function endLabels(triple: SyntaxNode): void {
  for (const position of ['subject', 'object']) {
    const { termType, value } = triple[position] as RDF.Term;
    if (termType === 'BlankNode') triple[position] = DataFactory.blankNode(`${value}_`);
  }
}
