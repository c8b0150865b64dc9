import { BaseActor, passTestVoid } from './library.js';

// Comunica is extended by subscribing actors to its buses. Its ready-made engine does not hand those out, so we reach
// them through the mediators that its actors hold.

/** An actor, with the mediators and other fields that it was configured with. */
export interface BusActor {
  readonly [field: string]: unknown;
  readonly name: string;
  readonly bus: Bus;
  test(action: unknown): Promise<unknown>;
  run(action: unknown, sideData?: unknown): Promise<unknown>;
}

interface Bus {
  readonly actors: readonly BusActor[];
  unsubscribe(actor: BusActor): boolean;
}

/** The actor that `fits`, on the bus of one of the owner's mediators. */
export function findActor(
  owner: unknown,
  mediator: string,
  what: string,
  fits: (actor: BusActor) => unknown,
): BusActor {
  const actor = (owner as Partial<Record<string, { bus?: Bus }>> | undefined)?.[mediator]?.bus?.actors.find(fits);
  if (!actor) throw new Error(`this Comunica has no actor for ${what}; brandgraph is written for 4.5.0`);
  return actor;
}

/** Subscribes an actor of ours. `fields` has its name, its bus, and what that bus picks its actors by. */
export function subscribe<Action>(
  fields: Pick<BusActor, 'name' | 'bus'> & Record<string, unknown>,
  run: (action: Action, sideData: unknown) => Promise<unknown>,
  test: BusActor['test'] = () => Promise.resolve(passTestVoid()),
): void {
  class OurActor extends BaseActor<never, never, never> {
    test = test as never;
    run = run as never;
    constructor() {
      super(fields as never);
    }
  }
  new OurActor();
}

/** Puts an actor of ours in the place of a standard one. It takes the same actions, and may hand them on to that one. */
export function replaceActor<Action, Output>(
  standard: BusActor,
  run: (action: Action, handOn: (action: Action) => Promise<Output>) => Promise<Output>,
): void {
  const { name, bus, operationName, functionNames } = standard;
  bus.unsubscribe(standard);
  subscribe<Action>(
    { name: `${name}-brandgraph`, bus, operationName, functionNames },
    (action, sideData) => run(action, (given) => standard.run(given, sideData) as Promise<Output>),
    (action) => standard.test(action),
  );
}
