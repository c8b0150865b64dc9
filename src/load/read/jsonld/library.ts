import type { ActiveContext } from 'jsonld';
import ContextResolver from 'jsonld/lib/ContextResolver.js';
import jsonldContext from 'jsonld/lib/context.js';
import { isObject } from '../../../common/collections.js';
import { causeOf } from '../../../common/errors.js';
import { JSONLD_OPTIONS } from './context.js';
import { Unreadable } from '../source.js';

/** Whose context it is. A property's may redefine protected terms, and a type's ends at the next node. */
type Owner = 'node' | 'property' | 'type';

/** The active contexts of one file. */
export class Scopes {
  readonly initial = jsonldContext.getInitialContext(JSONLD_OPTIONS);
  private readonly applied = new Map<ActiveContext, Map<string, ActiveContext>>();
  private readonly previous = new Map<ActiveContext, ActiveContext>();

  /** The context for a node inside the one that has `active`. */
  inner(active: ActiveContext): ActiveContext {
    return this.previous.get(active) ?? active;
  }

  async apply(active: ActiveContext, local: unknown, owner: Owner, offset: number): Promise<ActiveContext> {
    if (local === undefined) return active;
    let known = this.applied.get(active);
    if (!known) this.applied.set(active, (known = new Map<string, ActiveContext>()));
    const key = owner + JSON.stringify(local);
    let result = known.get(key);
    if (result) return result;

    const contexts = [local].flat();
    known.set(key, (result = await process(active, contexts, owner, offset)));
    const stated = contexts.map((context) => (isObject(context) ? context['@propagate'] : undefined));
    const propagates = stated.find((value) => value !== undefined) ?? owner !== 'type';
    if (!propagates || (this.previous.has(active) && !contexts.includes(null)))
      this.previous.set(result, this.inner(active));
    return result;
  }
}

async function process(active: ActiveContext, contexts: unknown[], owner: Owner, offset: number) {
  try {
    let result = active.clone();
    for (const context of contexts) {
      // The cache that `jsonld` shares ignores `overrideProtected`, so it could let a forbidden redefinition pass.
      const contextResolver = new ContextResolver({ sharedCache: new Map() });
      result = await jsonldContext.process({
        activeCtx: result,
        localCtx: [context],
        overrideProtected: owner === 'property',
        options: { ...JSONLD_OPTIONS, contextResolver },
      });
    }
    return result;
  } catch (error) {
    const cause = causeOf(error).replace(/^Invalid JSON-LD syntax; |\.$/g, '');
    throw new Unreadable('bad-context', offset, `the context is not valid JSON-LD: ${cause}`);
  }
}
