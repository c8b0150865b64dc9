import type * as RDF from '@rdfjs/types';
import { DataFactory, Parser } from 'n3';
import oxigraph from 'oxigraph';
import type { Query as Syntax } from 'sparqljs';
import { BrandgraphError, causeOf } from '../../common/errors.js';
import type { Triple } from '../../load/read/statement.js';
import { inBatches, toNTriples } from './ntriples.js';
import { mendedText, mergesGraphs } from './oxigraph-text.js';
import { parseSparql } from './sparql-text.js';
import {
  fromQuad,
  overlaid,
  tooManyRows,
  type Answer,
  type Binding,
  type Query,
  type Store,
  type Fill,
} from './store.js';

interface OxigraphResults {
  readonly head: { readonly vars: string[] };
  readonly results: { readonly bindings: Binding[] };
}

/** Oxigraph, compiled to WebAssembly. Its memory is outside Node's heap. */
export function openOxigraph(fill: Fill): Store {
  const quads = new oxigraph.Store();
  // Lenient, since it would refuse IRIs and language tags that the other stores take.
  const load = (text: string) =>
    quads.load(text, { format: 'application/n-quads', lenient: true, no_transaction: true });
  inBatches(fill, load);
  const applyOverlay = overlaid(
    (triples: readonly Triple[]) => load(toNTriples(triples)),
    (triples) => quads.update(`DELETE DATA { ${toNTriples(triples)} }`),
  );

  /** A query that broke off still holds the store, which then cannot be freed. */
  let hasTrapped = false;

  function run(query: Query): Answer {
    applyOverlay(query.overlay);
    let result: Answer;
    try {
      result = query.needsMending ? mendedAnswer(quads, query) : answer(quads, query);
    } catch (error) {
      const isTrap = (error as Error | undefined)?.name === 'RuntimeError';
      hasTrapped ||= isTrap;
      const cause = isTrap
        ? `Oxigraph broke off (${causeOf(error)}); try \`--store n3\``
        : placed(causeOf(error), query.needsMending ? undefined : query.typedFrom);
      throw new BrandgraphError('bad-query', `the query failed: ${cause}`, { cause: error });
    }
    const { maxRows = Infinity } = query;
    if (result.type !== 'ask' && (result.type === 'graph' ? result.triples : result.bindings).length > maxRows)
      throw tooManyRows(maxRows);
    return result;
  }

  return {
    run: (query) => new Promise((resolve) => resolve(run(query))),
    close: () => Promise.resolve(hasTrapped ? undefined : free(quads)),
  };
}

const free = (quads: oxigraph.Store) => (quads as unknown as { free(): void }).free();

// Results come as one text, which is far cheaper than an object for each term across the WebAssembly boundary.
function answer(quads: oxigraph.Store, { text, type }: Query): Answer {
  if (type === 'ask') return { type, boolean: quads.query(text) as boolean };
  if (type === 'graph') {
    const triples: RDF.Quad[] = new Parser().parse(
      quads.query(text, { results_format: 'application/n-triples' }) as string,
    );
    return { type, triples: triples.map(fromQuad) };
  }
  const { head, results } = JSON.parse(
    quads.query(text, { results_format: 'application/sparql-results+json' }) as string,
  ) as OxigraphResults;
  return { type, variables: head.vars, bindings: results.bindings };
}

function graphsOf(quads: oxigraph.Store): RDF.NamedNode[] {
  const rows = quads.query('SELECT DISTINCT ?g { GRAPH ?g {} FILTER isIRI(?g) }') as Map<string, RDF.Term>[];
  return rows.map((row) => DataFactory.namedNode((row.get('g') as RDF.Term).value));
}

function mendedAnswer(quads: oxigraph.Store, query: Query): Answer {
  const syntax = parseSparql(query.text) as Syntax;
  const run = (dataset: oxigraph.Store, asked: Syntax) =>
    answer(dataset, { ...query, text: mendedText(asked, () => graphsOf(dataset)) });
  const { from, ...rest } = syntax;
  if (!from || !mergesGraphs(syntax)) return run(quads, syntax);
  const quadsIn = ({ value }: RDF.NamedNode) => quads.match(null, null, null, oxigraph.namedNode(value));
  const merged = from.default
    .flatMap(quadsIn)
    .map(({ subject, predicate, object }) => oxigraph.triple(subject, predicate, object));
  const dataset = new oxigraph.Store([...merged, ...from.named.flatMap(quadsIn)]);
  try {
    return run(dataset, rest);
  } finally {
    free(dataset);
  }
}

/** Gives a message's position in the text as it was typed, or no position where Oxigraph read another text. */
function placed(message: string, typedFrom: number | undefined): string {
  return message.replace(/^error at (\d+):(\d+): /, (_, line: string, column: string) =>
    typedFrom === undefined ? '' : `error at ${line}:${Number(column) - (line === '1' ? typedFrom : 0)}: `,
  );
}
