import { QueryEngine } from '@comunica/query-sparql';
import type { Actor, Mediator } from './actors.js';
import { runGroup } from './group.js';
import { canJoin, runJoin, runLeftJoin } from './join.js';
import { runOrderBy } from './order-by.js';

/** Comunica's standard engine, with four operations replaced on this instance. */
export function createEngine(): QueryEngine {
  const engine = new QueryEngine();
  const { mediatorQueryProcess } = (
    engine as unknown as { actorInitQuery: { mediatorQueryProcess: Mediator<never, never> } }
  ).actorInitQuery;
  const operations = mediatorQueryProcess.bus.actors.find((actor) => actor.mediatorQueryOperation)
    ?.mediatorQueryOperation as Mediator<never, never>;
  const actorFor = (name: string) =>
    operations.bus.actors.find((actor) => actor.operationName === name) as unknown as Actor;

  // The actor for ORDER BY has nearly every mediator that the four need.
  const tools = actorFor('orderby');
  tools.runOperation = (operation, context) => runOrderBy(tools, operation, context);
  const grouper = actorFor('group');
  grouper.runOperation = (operation, context) => runGroup(tools, grouper, operation, context);
  for (const [name, run] of [
    ['join', runJoin],
    ['leftjoin', runLeftJoin],
  ] as const) {
    const actor = actorFor(name);
    const standard = actor.runOperation.bind(actor);
    actor.runOperation = (operation, context) =>
      canJoin(operation) ? run(tools, operation, context) : standard(operation, context);
  }
  return engine;
}
