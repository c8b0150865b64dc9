import { QueryEngine } from '@comunica/query-sparql';
import type * as RDF from '@rdfjs/types';
import { wrap, type AsyncIterator } from 'asynciterator';

// The little that we use of Comunica's actors, whose packages are not our direct dependencies.
interface Mediator<Action, Result> {
  readonly bus: { readonly actors: readonly Record<string, unknown>[] };
  mediate(action: Action): Promise<Result>;
}

interface Expression {
  readonly expressionType: string;
  readonly operator?: string;
  readonly args?: readonly Expression[];
  readonly term?: RDF.Term;
}

interface Solutions {
  readonly bindingsStream: AsyncIterator<RDF.Bindings>;
}

interface OrderByActor {
  readonly mediatorQueryOperation: Mediator<object, Solutions>;
  readonly mediatorExpressionEvaluatorFactory: Mediator<object, { evaluate(row: RDF.Bindings): Promise<RDF.Term> }>;
  readonly mediatorTermComparatorFactory: Mediator<object, { orderTypes(a?: RDF.Term, b?: RDF.Term): number }>;
  runOperation(operation: { input: object; expressions: readonly Expression[] }, context: object): Promise<Solutions>;
}

/** Comunica's standard engine, with its ORDER BY replaced. */
export function createEngine(): QueryEngine {
  const engine = new QueryEngine();
  const { mediatorQueryProcess } = (
    engine as unknown as { actorInitQuery: { mediatorQueryProcess: Mediator<never, never> } }
  ).actorInitQuery;
  const operations = mediatorQueryProcess.bus.actors.find((actor) => actor.mediatorQueryOperation)
    ?.mediatorQueryOperation as Mediator<never, never>;
  const orderBy = operations.bus.actors.find((actor) => actor.operationName === 'orderby') as unknown as OrderByActor;
  orderBy.runOperation = (operation, context) => runOrderBy(orderBy, operation, context);
  return engine;
}

/**
 * Comunica 4.5 sorts by one key after another with a sort that is not stable, so with several keys only the first
 * holds. select-context would then rank contexts wrongly. This sorts once, by all keys.
 */
async function runOrderBy(
  actor: OrderByActor,
  ...[{ input, expressions }, context]: Parameters<OrderByActor['runOperation']>
): Promise<Solutions> {
  const output = await actor.mediatorQueryOperation.mediate({ operation: input, context });
  const comparator = await actor.mediatorTermComparatorFactory.mediate({ context });

  /** Each row's place under one key. Comparing terms is slow, so each distinct term is placed once. */
  async function ranks(rows: readonly RDF.Bindings[], expression: Expression): Promise<number[]> {
    const isDescending = expression.operator === 'desc';
    const key = (isDescending && expression.args?.[0]) || expression;
    const evaluator = await actor.mediatorExpressionEvaluatorFactory.mediate({ algExpr: key, context });
    const distinct = new Map<string, RDF.Term | undefined>();
    const ids: string[] = [];
    for (const row of rows) {
      const term =
        key.term?.termType === 'Variable' ? row.get(key.term) : await evaluator.evaluate(row).catch(() => undefined);
      const id =
        term?.termType === 'Literal'
          ? `${term.language || term.datatype.value} ${term.value}`
          : `${term?.termType} ${term?.value}`;
      distinct.set(id, term);
      ids.push(id);
    }
    const sorted = [...distinct].sort(([, a], [, b]) => compare(a, b));
    const places = new Map<string, number>();
    let place = 0;
    sorted.forEach(([id, term], index) =>
      places.set(id, index > 0 && compare(sorted[index - 1]?.[1], term) !== 0 ? (place += 1) : place),
    );
    return ids.map((id) => (places.get(id) as number) * (isDescending ? -1 : 1));
  }

  function compare(a: RDF.Term | undefined, b: RDF.Term | undefined): number {
    const isString = (term?: RDF.Term): term is RDF.Literal =>
      term?.termType === 'Literal' && term.datatype.value.endsWith('#string');
    return isString(a) && isString(b)
      ? Number(a.value > b.value) - Number(a.value < b.value)
      : comparator.orderTypes(a, b);
  }

  async function sort(): Promise<RDF.Bindings[]> {
    const rows = await output.bindingsStream.toArray();
    const keys: number[][] = [];
    for (const expression of expressions) keys.push(await ranks(rows, expression));
    const byKeys = (a: number, b: number) => {
      for (const key of keys) if (key[a] !== key[b]) return (key[a] as number) - (key[b] as number);
      return 0;
    };
    return [...rows.keys()].sort(byKeys).map((index) => rows[index] as RDF.Bindings);
  }

  return { ...output, bindingsStream: wrap(await sort(), { autoStart: false }) };
}
