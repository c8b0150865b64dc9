import type * as RDF from '@rdfjs/types';
import { DataFactory } from 'n3';
import { xsd } from '../../vocabulary/namespaces.js';
import type { Actor, Mediator, Operation } from './actors.js';
import { canJoin, toRow } from './join.js';
import { givenRow } from './narrow.js';

interface Existence {
  readonly expression: { readonly input: Operation; readonly not: boolean };
}

interface Internals {
  readonly context: object;
  readonly transformer: { transformRDFTermUnsafe(term: RDF.Term): unknown };
  evalExistence: (existence: Existence, row: RDF.Bindings) => Promise<unknown>;
}

interface Value {
  readonly dataType: string;
  readonly typedValue: { day: number; hours: number; minutes: number; seconds: number };
}

/** Passes what an actor makes through `mend`. */
function after<Made>(actor: Record<string, unknown>, mend: (made: Made) => void): void {
  const run = (actor.run as (action: unknown) => Promise<Made>).bind(actor);
  actor.run = async (action: unknown) => {
    const made = await run(action);
    mend(made);
    return made;
  };
}

/** Comunica writes a row's values into an EXISTS, but skips some filters, and never ends on a VALUES. */
function mendExists(tools: Actor, internals: Internals): void {
  const standard = internals.evalExistence.bind(internals);
  internals.evalExistence = async (existence, row) => {
    const { input, not } = existence.expression;
    if (!canJoin(input)) return standard(existence, row);
    const { bindingsStream } = await tools.mediatorQueryOperation.mediate({
      operation: givenRow(input, toRow(row)),
      context: internals.context,
    });
    const isFound = (await bindingsStream.toArray({ limit: 1 })).length > 0;
    bindingsStream.destroy();
    return internals.transformer.transformRDFTermUnsafe(
      DataFactory.literal(String(isFound !== not), DataFactory.namedNode(xsd('boolean'))),
    );
  };
}

/** Between two dates, Comunica gives milliseconds for seconds, and rounds each part of a negative duration down. */
function mendSubtraction(subtraction: { applyOnTerms: (...args: unknown[]) => Value }): void {
  const standard = subtraction.applyOnTerms.bind(subtraction);
  subtraction.applyOnTerms = (...args) => {
    const result = standard(...args);
    if (result.dataType !== xsd('dayTimeDuration')) return result;
    const { day, hours, minutes, seconds } = result.typedValue;
    Object.assign(result.typedValue, {
      day: day + Number(hours < 0),
      hours: hours + Number(minutes < 0),
      minutes: minutes + Number(seconds < 0),
      seconds: seconds / 1000,
    });
    return result;
  };
}

export function mendExpressions(tools: Actor): void {
  for (const factory of tools.mediatorExpressionEvaluatorFactory.bus.actors) {
    after<{ internalEvaluator: Internals }>(factory, ({ internalEvaluator }) => mendExists(tools, internalEvaluator));
    for (const actor of (factory.mediatorFunctionFactory as Mediator<never, never>).bus.actors)
      if ((actor.functionNames as string[] | undefined)?.includes('-')) after(actor, mendSubtraction);
  }
}
