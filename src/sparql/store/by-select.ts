import type * as RDF from '@rdfjs/types';
import { DataFactory } from 'n3';
import { Wildcard, type Pattern, type Query as Syntax, type SelectQuery, type Triple as TriplePattern } from 'sparqljs';
import { walk } from '../../common/collections.js';
import { fromRdfJs, tooManyRows, type Answer, type Binding, type RdfTerm, type RdfTriple } from './store.js';

type GraphQuery = Extract<Syntax, { queryType: 'CONSTRUCT' | 'DESCRIBE' }>;

export const variable = (name: string) => DataFactory.variable(name);

/** Answers a CONSTRUCT or a DESCRIBE by selecting its rows, and filling in the template here. */
export async function graphBySelect(
  syntax: GraphQuery,
  rowsOf: (select: SelectQuery) => Promise<readonly Binding[]>,
  maxRows = Infinity,
): Promise<Answer> {
  const { template, select } = asSelect(syntax);
  const triples = new Map(
    (await rowsOf(select))
      .flatMap((row, index) => instantiate(template, row, index))
      .map((triple) => [JSON.stringify(triple), triple]),
  );
  if (triples.size > maxRows) throw tooManyRows(maxRows);
  return { type: 'graph', triples: [...triples.values()] };
}

export function wrap(inner: SelectQuery, outer: Partial<SelectQuery>): SelectQuery {
  return {
    type: 'query',
    queryType: 'SELECT',
    prefixes: {},
    variables: [new Wildcard()],
    where: [{ type: 'group', patterns: [{ ...inner, prefixes: {}, base: undefined }] }],
    ...outer,
  };
}

function asSelect(syntax: GraphQuery): {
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
