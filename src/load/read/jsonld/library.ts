// The one file that calls `jsonld`, which processes every context and expands IRIs. Its public `processContext` cannot
// apply the context of a property, and it has no public way to expand one IRI. So this file imports private paths, and
// package.json pins the version.
import type { ActiveContext, Options, TermDefinition } from 'jsonld';
import ContextResolver from 'jsonld/lib/ContextResolver.js';
import jsonldContext from 'jsonld/lib/context.js';
import { isObject } from '../../../common/collections.js';
import { causeOf } from '../../../common/errors.js';
import { BASE } from '../../vocabulary/namespaces.js';
import { Unreadable } from '../source.js';

export type { ActiveContext, TermDefinition };

/** Every remote context is written out before `jsonld` sees it, so `jsonld` itself never has cause to fetch. */
const JSONLD_OPTIONS: Options = {
  base: BASE,
  documentLoader: (url) => Promise.reject(new Error(`refused to load ${url}`)),
};

export const isKeyword = (name: string): boolean => jsonldContext.isKeyword(name);

/** Whether JSON-LD 1.1 lets the term stand before a colon. */
export const isPrefix = (definition: TermDefinition | null | undefined): boolean => definition?._prefix === true;

/** A key is relative to the context's `@vocab`, and an id to its `@base`. */
export function expandIri(active: ActiveContext, written: string, relativeTo: 'vocab' | 'base'): string | null {
  return jsonldContext.expandIri(active, written, { [relativeTo]: true }, JSONLD_OPTIONS);
}

/** Whose context it is. A property's may redefine protected terms, and a type's ends at the next node. */
type Owner = 'node' | 'property' | 'type';

/** The active contexts of one file. */
export class Scopes {
  readonly initial = jsonldContext.getInitialContext(JSONLD_OPTIONS);
  /** Equal contexts give the same object, so that a file which repeats one declares its prefixes once. */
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
