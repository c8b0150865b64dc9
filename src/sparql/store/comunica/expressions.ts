import type * as RDF from '@rdfjs/types';
import type { Actor, Expression, Operation } from './actors.js';
import { findActor, replaceActor, subscribe, type BusActor } from './buses.js';
import { MENDED, type Apply } from './functions.js';
import { canJoin } from './join.js';
import { bool } from './library.js';
import { givenRow } from './narrow.js';
import { toRow } from './rows.js';

/** A call of a function, with its arguments not yet evaluated. */
interface FunctionCall<Argument> {
  readonly args: readonly Argument[];
  readonly mapping: RDF.Bindings;
  readonly exprEval: {
    readonly context: object;
    evaluatorExpressionEvaluation(argument: Argument, row: RDF.Bindings): Promise<Parameters<Apply>[0][number]>;
  };
}

/** What Comunica's function factory gives for a function of terms. */
interface TermFunction {
  readonly applyOnTerms: Apply;
  checkArity(args: readonly unknown[]): boolean;
  apply(call: FunctionCall<unknown>): Promise<unknown>;
}

function mended(standard: TermFunction, mend: (standard: Apply) => Apply): TermFunction {
  const applyOnTerms = mend(standard.applyOnTerms.bind(standard));
  return {
    applyOnTerms,
    checkArity: (args) => standard.checkArity(args),
    async apply({ args, mapping, exprEval }) {
      const terms = await Promise.all(args.map((one) => exprEval.evaluatorExpressionEvaluation(one, mapping)));
      return applyOnTerms(terms, exprEval);
    },
  };
}

/** No query can spell this name. */
const EXISTS = 'brandgraph exists';

/** Makes each EXISTS the argument of a function of ours. */
function withOurExists(expression: Expression): Expression {
  const { input, args } = expression;
  if (input && canJoin(input)) return { expressionType: 'operator', operator: EXISTS, args: [expression] };
  return args ? { ...expression, args: args.map(withOurExists) } : expression;
}

/**
 * Comunica writes a row's values into an EXISTS, but skips some filters, and never ends on a VALUES.
 * Test: "FILTER EXISTS { VALUES ?y { :c } }".
 */
async function exists(tools: Actor, { args, mapping, exprEval }: FunctionCall<{ expression: Expression }>) {
  const { input, not } = args[0]?.expression as Expression;
  const { bindingsStream } = await tools.mediatorQueryOperation.mediate({
    operation: givenRow(input as Operation, toRow(mapping)),
    context: exprEval.context,
  });
  const isFound = (await bindingsStream.toArray({ limit: 1 })).length > 0;
  bindingsStream.destroy();
  return bool(isFound !== not);
}

export function mendExpressions(tools: Actor): void {
  const factory = findActor(tools, 'mediatorExpressionEvaluatorFactory', 'expressions', () => true);
  for (const [name, mend] of Object.entries(MENDED)) {
    const makes = ({ functionNames }: BusActor) => (functionNames as string[] | undefined)?.includes(name);
    replaceActor<unknown, TermFunction>(
      findActor(factory, 'mediatorFunctionFactory', `\`${name}\``, makes),
      async (action, standard) => mended(await standard(action), mend),
    );
  }

  const { bus } = findActor(factory, 'mediatorFunctionFactory', 'functions', () => true);
  const apply = (call: Parameters<typeof exists>[1]) => exists(tools, call);
  subscribe({ name: EXISTS, bus, functionNames: [EXISTS] }, () => Promise.resolve({ apply, checkArity: () => true }));
  replaceActor<{ algExpr: Expression }, unknown>(factory, (action, standard) =>
    standard({ ...action, algExpr: withOurExists(action.algExpr) }),
  );
}
