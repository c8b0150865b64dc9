import { bool } from '@comunica/utils-expression-evaluator';
import type * as RDF from '@rdfjs/types';
import type { Actor, Operation } from './actors.js';
import { MENDED } from './functions.js';
import { actorsOf, after, replace } from './hooks.js';
import { canJoin } from './join.js';
import { givenRow } from './narrow.js';
import { toRow } from './rows.js';

type Exists = (
  existence: { readonly expression: { readonly input: Operation; readonly not: boolean } },
  row: RDF.Bindings,
) => Promise<unknown>;

/**
 * Comunica writes a row's values into an EXISTS, but skips some filters, and never ends on a VALUES.
 * Test: "FILTER EXISTS { VALUES ?y { :c } }".
 */
function mendExists(tools: Actor, evaluator: unknown): void {
  replace<Exists>(evaluator, 'evalExistence', (standard) => async (existence, row) => {
    const { input, not } = existence.expression;
    if (!canJoin(input)) return standard(existence, row);
    const { bindingsStream } = await tools.mediatorQueryOperation.mediate({
      operation: givenRow(input, toRow(row)),
      context: (evaluator as { context: object }).context,
    });
    const isFound = (await bindingsStream.toArray({ limit: 1 })).length > 0;
    bindingsStream.destroy();
    return bool(isFound !== not);
  });
}

export function mendExpressions(tools: Actor): void {
  for (const factory of actorsOf(tools, 'mediatorExpressionEvaluatorFactory', 'expressions')) {
    after(factory, ({ internalEvaluator }) => mendExists(tools, internalEvaluator));
    for (const [name, mend] of Object.entries(MENDED)) {
      const actors = actorsOf(factory, 'mediatorFunctionFactory', `\`${name}\``, ({ functionNames }) =>
        (functionNames as string[] | undefined)?.includes(name),
      );
      for (const actor of actors) after(actor, (made) => replace(made, 'applyOnTerms', mend));
    }
  }
}
