import { QueryEngine } from '@comunica/query-sparql';
import type { Actor, Operation, Solutions } from './actors.js';
import { runFilter } from './evaluate.js';
import { mendExpressions } from './expressions.js';
import { runGroup } from './group.js';
import { actorsOf, replace, type Private } from './hooks.js';
import { canJoin, runJoin, runLeftJoin, runMinus } from './join.js';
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

const isNamed = (name: string) => (actor: Private) => String(actor.name).endsWith(`#${name}`);

/** Comunica's standard engine, with its wrong parts replaced on this instance. Throws if one cannot be found. */
export function createEngine(engine = new QueryEngine()): QueryEngine {
  const [processor] = actorsOf(
    (engine as unknown as Private).actorInitQuery,
    'mediatorQueryProcess',
    'processing a query',
    (actor) => actor.mediatorQueryOperation,
  );
  const turnOff = (mediator: string, name: string) => {
    for (const actor of actorsOf(processor, mediator, name, isNamed(name)))
      replace(actor, 'run', () => (action: unknown) => Promise.resolve(action));
  };
  for (const name of UNSOUND_OPTIMISERS) turnOff('mediatorOptimizeQueryOperation', name);
  // Renames blank nodes, but not those that our joins read. Test: "a blank node is the same".
  turnOff('mediatorContextPreprocess', 'query-source-skolemize');

  const actorsFor = (name: string) =>
    actorsOf(processor, 'mediatorQueryOperation', name, (actor) => actor.operationName === name);
  const takeOver = (name: string, make: (standard: Actor['runOperation']) => Actor['runOperation']) =>
    actorsFor(name).forEach((actor) => replace(actor, 'runOperation', make));

  // The actor for ORDER BY has nearly every mediator that the others need.
  const [tools, grouper] = ['orderby', 'group'].map((name) => actorsFor(name)[0]) as unknown as [Actor, Actor];
  mendExpressions(tools);
  // Test: "ORDER BY holds every key".
  takeOver('orderby', () => (operation, context) => runOrderBy(tools, operation, context));
  // Test: "GROUP_CONCAT gives plain text".
  takeOver('group', () => (operation, context) => runGroup(tools, grouper, operation, context));
  // A FILTER and a pattern by itself are for speed alone, which `npm run bench -- growth` shows.
  takeOver('filter', () => (operation, context) => runFilter(tools, operation, context));
  for (const actor of actorsOf(processor, 'mediatorQueryOperation', 'sources', isNamed('source')))
    replace<(action: { operation: Operation; context: object }) => Promise<Solutions>>(
      actor,
      'run',
      (standard) => (action) =>
        isLocalPattern(action.operation) ? runJoin(tools, action.operation, action.context) : standard(action),
    );
  for (const [name, run] of JOINS)
    takeOver(
      name,
      (standard) => (operation, context) =>
        canJoin(operation) ? run(tools, operation, context) : standard(operation, context),
    );
  return engine;
}
