import type * as RDF from '@rdfjs/types';
import { DataFactory } from 'n3';
import {
  Parser,
  Wildcard,
  type Pattern,
  type Query as Syntax,
  type SelectQuery,
  type Triple as TriplePattern,
} from 'sparqljs';
import { BrandgraphError } from '../../common/errors.js';
import { walk } from '../../common/collections.js';
import { PREFIXES } from '../../vocabulary/namespaces.js';
import {
  fromRdfJs,
  tooManyRows,
  type Answer,
  type Binding,
  type Query,
  type RdfTerm,
  type RdfTriple,
} from '../store.js';
import { toSparql } from '../sparql-text.js';
import type { Client, Page } from './client.js';

const variable = (name: string) => DataFactory.variable(name);

/** Runs a query on these graphs of a server, and gives all of its answer or an error. */
export async function runRemote(
  client: Client,
  graphs: readonly string[],
  { text, maxRows = Infinity }: Query,
): Promise<Answer> {
  const syntax = new Parser().parse(text) as Syntax;
  assertConfined(syntax);
  const from = { default: graphs.map((graph) => DataFactory.namedNode(graph)), named: [] };
  const send = (query: Syntax) => client.query(toSparql({ ...query, from }));
  if (syntax.queryType === 'ASK') {
    const { boolean, bindings } = await send(syntax);
    return { type: 'ask', boolean: boolean ?? Object.values(bindings[0] ?? {})[0]?.value === '1' };
  }
  if (syntax.queryType === 'SELECT') {
    const { variables, bindings } = await selectAll(syntax, send, maxRows);
    return { type: 'select', variables, bindings };
  }

  // A server can cut a CONSTRUCT short without a sign, so its rows are selected and the template is filled in here.
  const { template, select } = asSelect(syntax);
  const triples = new Map(
    (await selectAll(select, send, maxRows)).bindings
      .flatMap((row, index) => instantiate(template, row, index))
      .map((triple) => [JSON.stringify(triple), triple]),
  );
  if (triples.size > maxRows) throw tooManyRows(maxRows);
  return { type: 'graph', triples: [...triples.values()] };
}

/** The server holds other revisions, and perhaps other people's data and functions. */
function assertConfined(syntax: Syntax): void {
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
}

function wrap(inner: SelectQuery, outer: Partial<SelectQuery>): SelectQuery {
  return {
    type: 'query',
    queryType: 'SELECT',
    prefixes: {},
    variables: [new Wildcard()],
    where: [{ type: 'group', patterns: [{ ...inner, prefixes: {}, base: undefined }] }],
    ...outer,
  };
}

/** Not every server says that it stopped at its cap, but a cap is a round number. */
function mayBeCapped({ bindings: { length }, isCapped }: Page): boolean {
  return isCapped || (length >= 50 && (length % 50 === 0 || (length & (length - 1)) === 0));
}

async function selectAll(
  query: SelectQuery,
  send: (query: Syntax) => Promise<Page>,
  maxRows: number,
): Promise<Pick<Page, 'variables' | 'bindings'>> {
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
  if (total > maxRows) throw tooManyRows(maxRows);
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

function asSelect(syntax: Extract<Syntax, { queryType: 'CONSTRUCT' | 'DESCRIBE' }>): {
  template: TriplePattern[];
  select: SelectQuery;
} {
  const select = {
    ...syntax,
    queryType: 'SELECT',
    variables: [new Wildcard()],
    where: syntax.where ?? [],
  } as SelectQuery;
  if (syntax.queryType === 'CONSTRUCT') return { template: syntax.template ?? [], select };

  const described = syntax.variables.flatMap((term): RDF.Term[] => {
    if (term.termType !== 'Wildcard') return [term];
    const names = new Set<string>();
    walk(syntax.where, ({ termType, value }) => termType === 'Variable' && names.add(value as string));
    return [...names].map(variable);
  });
  const template = described.map(
    (subject, index) =>
      ({
        subject,
        predicate: variable(`brandgraphP${index}`),
        object: variable(`brandgraphO${index}`),
      }) as TriplePattern,
  );
  const branches = template.map((triple): Pattern => {
    const own: Pattern = { type: 'bgp', triples: [triple] };
    if (triple.subject.termType !== 'Variable') return { type: 'group', patterns: [own] };
    const isBound: Pattern = {
      type: 'filter',
      expression: { type: 'operation', operator: 'bound', args: [triple.subject] },
    };
    return {
      type: 'group',
      patterns: [{ type: 'group', patterns: [...(wrap(select, {}).where ?? []), isBound] }, own],
    };
  });
  return {
    template,
    select: wrap(select, {
      distinct: true,
      where: branches.length > 1 ? [{ type: 'union', patterns: branches }] : branches,
    }),
  };
}

function instantiate(template: readonly TriplePattern[], row: Binding, index: number): RdfTriple[] {
  const termOf = (term: RDF.Term): RdfTerm | undefined =>
    term.termType === 'Variable'
      ? row[term.value]
      : term.termType === 'BlankNode'
        ? { type: 'bnode', value: `${term.value}_${index}` }
        : fromRdfJs(term);
  return template.flatMap((pattern) => {
    const [subject, predicate, object] = [pattern.subject, pattern.predicate, pattern.object].map((term) =>
      termOf(term as RDF.Term),
    );
    return subject && subject.type !== 'literal' && predicate?.type === 'uri' && object
      ? [{ subject, predicate, object }]
      : [];
  });
}
