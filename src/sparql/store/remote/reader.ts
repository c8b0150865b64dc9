import type * as RDF from '@rdfjs/types';
import { DataFactory } from 'n3';
import { type Query as Syntax, type SelectQuery, Wildcard } from 'sparqljs';
import { BrandgraphError } from '../../../common/errors.js';
import { walk } from '../../../common/collections.js';
import { PREFIXES } from '../../../load/vocabulary/namespaces.js';
import { graphBySelect, variable, wrap } from '../by-select.js';
import { tooManyRows, type Answer, type Binding, type Query } from '../store.js';
import { parseSparql, toSparql } from '../sparql-text.js';
import type { Client, ResultPage } from './client.js';

/** Runs a query on these graphs of a server, and gives all of its answer or an error. */
export async function runRemote(client: Client, graphs: readonly string[], { text, maxRows }: Query): Promise<Answer> {
  return runSyntax(client, graphs, confined(text), { maxRows });
}

interface RunOptions {
  readonly maxRows?: number | undefined;
  readonly named?: RDF.NamedNode[];
  /** Rows of our own in a SELECT, which do not count towards `maxRows`. */
  readonly spareRows?: number;
}

export async function runSyntax(
  client: Client,
  graphs: readonly string[],
  syntax: Syntax,
  { maxRows = Infinity, named = [], spareRows = 0 }: RunOptions,
): Promise<Answer> {
  const from = { default: graphs.map((graph) => DataFactory.namedNode(graph)), named };
  const send = (query: Syntax) => client.query(toSparql({ ...query, from }));
  if (syntax.queryType === 'ASK') {
    const { boolean, bindings } = await send(syntax);
    return { type: 'ask', boolean: boolean ?? Object.values(bindings[0] ?? {})[0]?.value === '1' };
  }
  if (syntax.queryType === 'SELECT') {
    const { variables, bindings } = await selectAll(syntax, send, maxRows, spareRows);
    return { type: 'select', variables, bindings };
  }

  // A server can cut a CONSTRUCT short without a sign.
  return graphBySelect(syntax, async (select) => (await selectAll(select, send, maxRows)).bindings, maxRows);
}

/** The server holds other revisions, and perhaps other people's data and functions. */
export function confined(text: string): Syntax {
  const syntax = parseSparql(text) as Syntax;
  walk(syntax, (node) => {
    const iri = node.termType === 'NamedNode' ? (node.value as string) : '';
    const called = node.type === 'functionCall' ? (node.function as RDF.NamedNode).value : PREFIXES.xsd;
    if (
      node.from ||
      node.type === 'graph' ||
      !called.startsWith(PREFIXES.xsd) ||
      /^(?:bif|sql):|^http:\/\/www\.openlinksw\.com\//i.test(iri)
    ) {
      throw new BrandgraphError(
        'bad-query',
        "FROM, GRAPH and a server's own functions cannot be used on a remote store; there is one default graph",
      );
    }
  });
  return syntax;
}

/** Not every server says that it stopped at its cap, but a cap is a round number. */
function mayBeCapped({ bindings: { length }, isCapped }: ResultPage): boolean {
  return isCapped || (length >= 50 && (length % 50 === 0 || (length & (length - 1)) === 0));
}

async function selectAll(
  query: SelectQuery,
  send: (query: Syntax) => Promise<ResultPage>,
  maxRows: number,
  spareRows = 0,
): Promise<Pick<ResultPage, 'variables' | 'bindings'>> {
  const first = await send(query);
  const size = first.bindings.length;
  let total = size;
  if (mayBeCapped(first) && size !== query.limit) {
    const count = {
      expression: { type: 'aggregate' as const, aggregation: 'count', distinct: false, expression: new Wildcard() },
      variable: variable('brandgraphTotal'),
    };
    total = Number((await send(wrap(query, { variables: [count] }))).bindings[0]?.brandgraphTotal?.value);
  }
  if (total - spareRows > maxRows) throw tooManyRows(maxRows);
  if (total === size) return first;

  // Pages fit together only under a total order, which Virtuoso wants in a sub-select.
  const ordered = {
    ...query,
    order: [...(query.order ?? []), ...first.variables.map((name) => ({ expression: variable(name) }))],
  };
  const pages: (readonly Binding[])[] = [];
  for (let offset = 0; size > 0 && offset < total; offset += size) {
    pages.push((await send(wrap(ordered, { variables: first.variables.map(variable), limit: size, offset }))).bindings);
  }
  const bindings = pages.flat();
  if (bindings.length !== total || total < size)
    throw new BrandgraphError(
      'result-too-large',
      `the store caps a result at ${size} rows, and paging gave ${bindings.length} of ${total}; narrow the query`,
    );
  return { variables: first.variables, bindings };
}
