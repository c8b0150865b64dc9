/** One of Comunica's private objects. */
export type Private = Readonly<Record<string, unknown>>;

/** Comunica's packages take each other's later 4.x versions, in which a private name may be gone. */
export class MissingHook extends Error {
  constructor(what: string) {
    super(
      `this Comunica has no ${what}, so its answers could be wrong; install its packages at 4.5.0, or use \`--store oxigraph\``,
    );
  }
}

/** The actors behind one of an object's mediators that `fit`. There is at least one. */
export function actorsOf(
  owner: unknown,
  mediator: string,
  what: string,
  fit: (actor: Private) => unknown = () => true,
): [Private, ...Private[]] {
  const { bus } = ((owner as Private | undefined)?.[mediator] ?? {}) as { bus?: { actors?: Private[] } };
  const [first, ...others] = bus?.actors?.filter(fit) ?? [];
  if (!first) throw new MissingHook(`actor for ${what}`);
  return [first, ...others];
}

/** Replaces a method, on this object only. */
export function replace<Method extends (...args: never[]) => unknown>(
  owner: unknown,
  name: string,
  make: (standard: Method) => Method,
): void {
  const standard = (owner as Private | undefined)?.[name];
  if (typeof standard !== 'function') throw new MissingHook(`method \`${name}\``);
  Object.assign(owner as object, { [name]: make(standard.bind(owner) as Method) });
}

/** Passes what an actor makes through `mend`. */
export function after(actor: Private, mend: (made: Private) => void): void {
  replace<(action: unknown) => Promise<Private>>(actor, 'run', (run) => async (action) => {
    const made = await run(action);
    mend(made);
    return made;
  });
}
