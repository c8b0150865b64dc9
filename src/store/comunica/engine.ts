import { QueryEngine } from '@comunica/query-sparql';
import type { Actor, Mediator } from './actors.js';
import { mendExpressions } from './expressions.js';
import { runGroup } from './group.js';
import { canJoin, runJoin, runLeftJoin, runMinus } from './join.js';
import { runOrderBy } from './order-by.js';

/**
 * These change answers. The first drops a FILTER on an unbound variable, the second moves the FILTER of an OPTIONAL to
 * its left side, and the third empties a query whose MINUS has a UNION that matches nothing.
 */
const UNSOUND_OPTIMISERS = ['filter-pushdown', 'leftjoin-expression-pushdown', 'prune-empty-source-operations'];

/** Comunica's standard engine, with its wrong or slow parts replaced on this instance. */
export function createEngine(): QueryEngine {
  const engine = new QueryEngine();
  const { mediatorQueryProcess } = (
    engine as unknown as { actorInitQuery: { mediatorQueryProcess: Mediator<never, never> } }
  ).actorInitQuery;
  const { mediatorQueryOperation: operations, mediatorOptimizeQueryOperation: optimisers } =
    mediatorQueryProcess.bus.actors.find((actor) => actor.mediatorQueryOperation) as Record<
      'mediatorQueryOperation' | 'mediatorOptimizeQueryOperation',
      Mediator<never, never>
    >;
  for (const actor of optimisers.bus.actors)
    if (UNSOUND_OPTIMISERS.some((name) => (actor.name as string).endsWith(`#${name}`)))
      actor.run = (action: unknown) => Promise.resolve(action);

  const actorsFor = (name: string) =>
    operations.bus.actors.filter((actor) => actor.operationName === name) as unknown as [Actor, ...Actor[]];

  // The actor for ORDER BY has nearly every mediator that the others need.
  const [tools] = actorsFor('orderby');
  tools.runOperation = (operation, context) => runOrderBy(tools, operation, context);
  mendExpressions(tools);
  const [grouper] = actorsFor('group');
  grouper.runOperation = (operation, context) => runGroup(tools, grouper, operation, context);
  for (const [name, run] of [
    ['join', runJoin],
    ['path', runJoin],
    ['leftjoin', runLeftJoin],
    ['minus', runMinus],
  ] as const) {
    for (const actor of actorsFor(name)) {
      const standard = actor.runOperation.bind(actor);
      actor.runOperation = (operation, context) =>
        canJoin(operation) ? run(tools, operation, context) : standard(operation, context);
    }
  }
  return engine;
}
