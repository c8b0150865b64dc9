import type { Actor, Operation, Solutions } from './actors.js';
import { findActor, replaceActor, type BusActor } from './buses.js';
import { runFilter } from './evaluate.js';
import { mendExpressions } from './expressions.js';
import { runGroup } from './group.js';
import { canJoin, runJoin, runLeftJoin, runMinus } from './join.js';
import { QueryEngine } from './library.js';
import { runOrderBy } from './order-by.js';
import { isLocalPattern } from './steps.js';

// Each replaced part names the test in test/sparql/store/engine.test.ts that fails without it.

const UNSOUND_OPTIMISERS = [
  // Drops a FILTER on an unbound variable. Test: "FILTER(?unbound = :a)".
  'filter-pushdown',
  // Moves the FILTER of an OPTIONAL to its left side. Test: "OPTIONAL { ?x :q ?z FILTER(?y = :c) }".
  'leftjoin-expression-pushdown',
  // Empties a query whose MINUS has a UNION that matches nothing. Test: "?x :neither ?z".
  'prune-empty-source-operations',
];

const JOINS = [
  // Test: "?x :p ?y { ?u :q ?v OPTIONAL".
  ['join', runJoin],
  // Test: "?x (:q|:r)* ?x".
  ['path', runJoin],
  // Test: "FILTER(BOUND(?u))".
  ['leftjoin', runLeftJoin],
  // Test: "MINUS { { ?x :q ?w } UNION { ?z :p ?w } }".
  ['minus', runMinus],
] as const;

interface OperationAction {
  readonly operation: Operation;
  readonly context: object;
}

/** Comunica's standard engine, with our actors in the place of some of its own. Throws if one cannot be found. */
export function createEngine(engine = new QueryEngine()): QueryEngine {
  const processor = findActor(
    (engine as unknown as { actorInitQuery: unknown }).actorInitQuery,
    'mediatorQueryProcess',
    'processing a query',
    (actor) => actor.mediatorQueryOperation,
  );
  const named = (mediator: string, name: string) =>
    findActor(processor, mediator, name, (actor) => actor.name.endsWith(`#${name}`));
  const unwanted = [
    ...UNSOUND_OPTIMISERS.map((name) => named('mediatorOptimizeQueryOperation', name)),
    // Renames blank nodes, but not those that our joins read. Test: "a blank node is the same".
    named('mediatorContextPreprocess', 'query-source-skolemize'),
  ];
  for (const actor of unwanted) actor.bus.unsubscribe(actor);

  const actorsFor = (name: string) => {
    const runs = (actor: BusActor) => actor.operationName === name;
    return findActor(processor, 'mediatorQueryOperation', name, runs).bus.actors.filter(runs);
  };
  // The actor for ORDER BY has nearly every mediator that ours need.
  const [tools, grouper] = ['orderby', 'group'].map((name) => actorsFor(name)[0]) as unknown as [Actor, Actor];
  function takeOver(
    actors: readonly BusActor[],
    run: (tools: Actor, operation: Operation, context: object) => Promise<Solutions>,
    canRun: (operation: Operation) => boolean = () => true,
  ): void {
    for (const actor of actors)
      replaceActor<OperationAction, Solutions>(actor, (action, standard) =>
        canRun(action.operation) ? run(tools, action.operation, action.context) : standard(action),
      );
  }

  mendExpressions(tools);
  for (const [name, run] of JOINS) takeOver(actorsFor(name), run, canJoin);
  // Test: "ORDER BY holds every key".
  takeOver(actorsFor('orderby'), runOrderBy);
  // Test: "GROUP_CONCAT gives plain text".
  takeOver(actorsFor('group'), (_, operation, context) => runGroup(tools, grouper, operation, context));
  // These two are for speed alone. Without either, a FILTER over all triples of 30 brands takes 3 to 4 times as long.
  takeOver(actorsFor('filter'), runFilter);
  takeOver([named('mediatorQueryOperation', 'source')], runJoin, isLocalPattern);
  return engine;
}
