import type * as RDF from '@rdfjs/types';
import { DataFactory } from 'n3';
import { xsd } from '../../../load/vocabulary/namespaces.js';
import type { Actor, Aggregate, Operation, Solutions } from './actors.js';
import { evaluatorOf } from './evaluate.js';
import { fromArray } from './library.js';
import { batchesOf, toBindings, type Solution } from './rows.js';
import { idOf, keyOf } from './steps.js';

// Comunica's GROUP_CONCAT gives wrong answers. It also builds an evaluator for every aggregate of every group, with
// which `risk-tags` takes 3 times as long. Here each expression has one, and the rarer aggregates go to Comunica.
// A SUM of integers for each of many groups would take 5 times as long there.

const VALUE = DataFactory.variable('value');
const integer = (value: bigint) => DataFactory.literal(String(value), DataFactory.namedNode(xsd('integer')));
const isInteger = (term: RDF.Term) =>
  term.termType === 'Literal' && term.datatype.value === xsd('integer') && /^[+-]?\d+$/.test(term.value);

const idOfRow = (row: Solution) => JSON.stringify([...row].map(([name, term]) => [name, idOf(term)]).sort());

/** One aggregate of one group, so far. */
class Tally {
  total = 0n;
  best: RDF.Term | undefined;
  others: RDF.Term[] | undefined;
  seen: Set<string> | undefined;
  hasFailed = false;
}

export async function runGroup(
  tools: Actor,
  grouper: Actor,
  { input, variables = [], aggregates = [] }: Operation,
  context: object,
): Promise<Solutions> {
  const output = await tools.mediatorQueryOperation.mediate({ operation: input as Operation, context });
  const comparator = await tools.mediatorTermComparatorFactory.mediate({ context });
  const evaluators = await Promise.all(
    aggregates.map(async ({ expression }) =>
      expression.expressionType === 'wildcard' ? undefined : evaluatorOf(tools, expression, context),
    ),
  );

  function add(tally: Tally, { aggregator, distinct }: Aggregate, term: RDF.Term | undefined, row: Solution): void {
    if (distinct && (tally.seen ??= new Set()).size === tally.seen.add(term ? idOf(term) : idOfRow(row)).size) return;
    if (aggregator === 'count') tally.total += 1n;
    else if (!term) return;
    else if (aggregator === 'sum' && isInteger(term)) tally.total += BigInt(term.value);
    else if (aggregator !== 'min' && aggregator !== 'max') (tally.others ??= []).push(term);
    else if (!tally.best || comparator.orderTypes(term, tally.best) * (aggregator === 'min' ? -1 : 1) > 0)
      tally.best = term;
  }

  async function resultOf(
    { total, best, others, hasFailed }: Tally,
    aggregate: Aggregate,
  ): Promise<RDF.Term | undefined> {
    const { aggregator } = aggregate;
    if (aggregator === 'min' || aggregator === 'max') return best;
    if (hasFailed && (aggregator === 'sum' || aggregator === 'avg' || aggregator === 'group_concat')) return undefined;
    if (aggregator === 'count' || (aggregator === 'sum' && !others)) return integer(total);
    if (aggregator === 'group_concat')
      return others?.some(({ termType }) => termType === 'BlankNode')
        ? undefined
        : DataFactory.literal((others ?? []).map(({ value }) => value).join(aggregate.separator ?? ''));
    if (aggregator === 'sample') return others?.[0];
    const expr = {
      ...aggregate,
      distinct: false,
      expression: { type: 'expression', expressionType: 'term', term: VALUE },
    };
    const standard = await grouper.mediatorBindingsAggregatorFactory.mediate({ expr, context });
    for (const term of [...(others ?? []), ...(aggregator === 'sum' ? [integer(total)] : [])])
      await standard.putBindings(toBindings(new Map([[VALUE.value, term]])));
    return standard.result();
  }

  const newGroup = (keys: (RDF.Term | undefined)[]) => ({ keys, tallies: aggregates.map(() => new Tally()) });
  const names = variables.map(({ value }) => value);
  // Without GROUP BY there is one group, even of no rows.
  const groups = new Map(variables.length === 0 ? [['', newGroup([])]] : []);
  for await (const batch of batchesOf(output.bindingsStream, 1024))
    for (const row of batch) {
      const id = keyOf(row, names);
      let group = groups.get(id);
      if (!group) groups.set(id, (group = newGroup(names.map((name) => row.get(name)))));
      for (let index = 0; index < aggregates.length; index += 1) {
        const tally = group.tallies[index] as Tally;
        const evaluate = evaluators[index];
        const value = evaluate?.(row);
        const term = value instanceof Promise ? await value : value;
        if (evaluate && !term) tally.hasFailed = true;
        else add(tally, aggregates[index] as Aggregate, term, row);
      }
    }

  const columns = [...variables, ...aggregates.map(({ variable }) => variable)];
  const rows: RDF.Bindings[] = [];
  for (const { keys, tallies } of groups.values()) {
    const terms = [...keys];
    for (const [index, tally] of tallies.entries()) terms.push(await resultOf(tally, aggregates[index] as Aggregate));
    rows.push(
      toBindings(
        new Map(columns.flatMap(({ value }, index) => (terms[index] ? [[value, terms[index]] as const] : []))),
      ),
    );
  }
  const metadata = {
    ...(await output.metadata()),
    cardinality: { type: 'exact', value: rows.length } as const,
    variables: columns.map((variable) => ({ variable, canBeUndef: true })),
  };
  return { type: 'bindings', bindingsStream: fromArray(rows), metadata: () => Promise.resolve(metadata) };
}
