import type * as RDF from '@rdfjs/types';
import type { Actor, Expression, Operation, Solutions } from './actors.js';
import { isExpressionError } from './library.js';
import { batchesOf, streamOf, toBindings, type Solution } from './rows.js';
import { keyOf } from './steps.js';

// Comunica takes several promises to evaluate an expression for a row, and most rows have the same few values for it.
// Without remembering them, a FILTER over all triples of 30 brands takes 4 times as long.

/** It answers at once where it can. */
export type Evaluate<T> = (row: Solution) => T | Promise<T>;

const VARYING = ['rand', 'uuid', 'struuid', 'bnode'];
const MAX_REMEMBERED = 10_000;

/** The variables on which alone an expression's value depends, if that is so. */
function inputsOf({ expressionType, operator = '', term, args = [] }: Expression): string[] | undefined {
  if (expressionType === 'term') return term?.termType === 'Variable' ? [term.value] : [];
  if (!['operator', 'named'].includes(expressionType) || VARYING.includes(operator.toLowerCase())) return undefined;
  const inner = args.map(inputsOf);
  return inner.includes(undefined) ? undefined : [...new Set((inner as string[][]).flat())];
}

function remembering<T>(expression: Expression, evaluate: (solution: RDF.Bindings) => Promise<T>): Evaluate<T> {
  const names = inputsOf(expression);
  if (!names) return (row) => evaluate(toBindings(row));
  const known = new Map<string, T>();
  return (row) => {
    const key = keyOf(row, names);
    if (known.has(key)) return known.get(key) as T;
    return evaluate(toBindings(row)).then((value) => {
      if (known.size < MAX_REMEMBERED) known.set(key, value);
      return value;
    });
  };
}

/** Gives an expression's value for a row, or undefined where that is an error. */
export async function evaluatorOf(
  actor: Actor,
  expression: Expression,
  context: object,
): Promise<Evaluate<RDF.Term | undefined>> {
  const { term } = expression;
  if (term?.termType === 'Variable') return (row) => row.get(term.value);
  const evaluator = await actor.mediatorExpressionEvaluatorFactory.mediate({ algExpr: expression, context });
  return remembering(expression, (row) => evaluator.evaluate(row).catch(() => undefined));
}

/** Whether a row passes a FILTER. One for which the expression is an error does not. */
export async function conditionOf(actor: Actor, expression: Expression, context: object): Promise<Evaluate<boolean>> {
  const evaluator = await actor.mediatorExpressionEvaluatorFactory.mediate({ algExpr: expression, context });
  return remembering(expression, (row) =>
    evaluator.evaluateAsEBV(row).catch((error: Error) => (isExpressionError(error) ? false : Promise.reject(error))),
  );
}

export async function runFilter(actor: Actor, { input, expression }: Operation, context: object): Promise<Solutions> {
  const output = await actor.mediatorQueryOperation.mediate({ operation: input as Operation, context });
  const condition = await conditionOf(actor, expression as Expression, context);
  async function* passing(): AsyncGenerator<Solution[]> {
    // The first batches are small, since an ASK or a LIMIT may need few rows.
    for await (const rows of batchesOf(output.bindingsStream, 4, 1024)) {
      const kept: Solution[] = [];
      for (const row of rows) {
        const passes = condition(row);
        if (passes instanceof Promise ? await passes : passes) kept.push(row);
      }
      yield kept;
    }
  }
  return { ...output, bindingsStream: streamOf(passing()) };
}
