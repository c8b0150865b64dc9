import type * as RDF from '@rdfjs/types';
import { Store as N3Store } from 'n3';
import type { Query as Syntax } from 'sparqljs';
import { lazy } from '../../common/collections.js';
import { BrandgraphError, causeOf } from '../../common/errors.js';
import { fetchAllowed } from '../../common/network.js';
import { quote } from '../../common/text.js';
import type { Emit } from '../../load/derive/scope-triples.js';
import type { Triple } from '../../load/read/statement.js';
import { graphBySelect } from './by-select.js';
import { compactStore } from './compact-n3.js';
import { algebraOf, datasetOf } from './comunica/algebra.js';
import { createEngine } from './comunica/engine.js';
import { toRow } from './comunica/rows.js';
import { asTerms } from './quads.js';
import { parseSparql, toSparql } from './sparql-text.js';
import {
  fromQuad,
  fromRdfJs,
  inTurns,
  overlaid,
  tooManyRows,
  type Answer,
  type Query,
  type RdfTerm,
  type Store,
  type Fill,
} from './store.js';

const engine = lazy(() => createEngine());

/** The default store: N3 in memory, queried with Comunica. */
export function openN3(fill: Fill, allowHosts: readonly string[]): Store {
  const quads = compactStore();
  const add = asTerms((subject, predicate, object, graph) => quads.addQuad(subject, predicate, object, graph));
  const remove = asTerms((subject, predicate, object) => quads.removeQuad(subject, predicate, object));
  const forEach = (emit: Emit) => (triples: readonly Triple[]) =>
    triples.forEach((triple) => emit(triple.subject, triple.predicate, triple));
  const applyOverlay = overlaid(forEach(add), forEach(remove));
  fill(add);
  const fetch = (input: string | URL | Request, init?: RequestInit) =>
    fetchAllowed(input instanceof Request ? input.url : String(input), allowHosts, init);

  async function run({ text, maxRows, overlay }: Query): Promise<Answer> {
    applyOverlay(overlay);
    const { from, ...syntax } = parseSparql(text) as Syntax;
    return evaluate(syntax, datasetOf(quads, from), maxRows);
  }

  async function evaluate(syntax: Syntax, dataset: N3Store, maxRows: number | undefined): Promise<Answer> {
    // Comunica's DESCRIBE takes no LIMIT, and gives the whole graph for an unbound variable.
    if (syntax.queryType === 'DESCRIBE') {
      const rowsOf = async (select: Syntax) => {
        const answer = await evaluate(parseSparql(toSparql(select)) as Syntax, dataset, maxRows);
        return answer.type === 'select' ? answer.bindings : [];
      };
      return graphBySelect(syntax, rowsOf, maxRows);
    }
    const result = await engine().query(algebraOf(syntax, dataset), {
      sources: [{ type: 'rdfjs', value: dataset }],
      ...(syntax.base && { baseIRI: syntax.base }),
      readOnly: true,
      fetch,
      // Otherwise a moment with no zone is in that of the machine.
      '@comunica/utils-expression-evaluator:defaultTimeZone': { zoneHours: 0, zoneMinutes: 0 },
    });
    switch (result.resultType) {
      case 'bindings': {
        const rows = await collect<RDF.Bindings>(await result.execute(), maxRows);
        return {
          type: 'select',
          variables: (await result.metadata()).variables.map(({ value }) => value),
          bindings: rows.map(toBinding),
        };
      }
      case 'quads': {
        // A CONSTRUCT gives a set of triples, but Comunica streams one copy for each solution.
        const unique = new N3Store(await collect<RDF.Quad>(await result.execute(), maxRows));
        return {
          type: 'graph',
          triples: [...unique].filter(isTriple).map(fromQuad),
        };
      }
      case 'boolean':
        return { type: 'ask', boolean: await result.execute() };
      default:
        throw new BrandgraphError('read-only', 'the graph is read-only');
    }
  }

  return {
    run: inTurns((query) =>
      run(query).catch((error: unknown) =>
        Promise.reject(
          error instanceof BrandgraphError
            ? error
            : new BrandgraphError('bad-query', `the query failed: ${explain(causeOf(error))}`, { cause: error }),
        ),
      ),
    ),
    close: () => Promise.resolve(),
  };
}

function toBinding(row: RDF.Bindings): Record<string, RdfTerm> {
  const pairs: [string, RdfTerm][] = [];
  toRow(row).forEach((term, name) => pairs.push([name, fromRdfJs(term)]));
  return Object.fromEntries(pairs);
}

function collect<T>(
  stream: RDF.ResultStream<T> & { done: boolean; destroy(): void },
  maxRows = Infinity,
): Promise<T[]> {
  return new Promise((resolve, reject) => {
    const items: T[] = [];
    // One with no rows may have ended already, and will not say so again.
    if (stream.done) return resolve(items);
    stream.on('data', (item: T) => {
      if (items.push(item) <= maxRows) return;
      stream.destroy();
      reject(tooManyRows(maxRows));
    });
    stream.on('end', () => resolve(items));
    stream.on('error', reject);
  });
}

function explain(cause: string): string {
  const unknown = /evaluate function (\S+)/.exec(cause)?.[1];
  return unknown ? `the function ${quote(unknown)} is not known` : cause.slice(0, 400);
}

/** Comunica also fills in a template with a literal where only an IRI can stand. */
function isTriple({ subject, predicate }: RDF.BaseQuad): boolean {
  return subject.termType !== 'Literal' && predicate.termType === 'NamedNode';
}
