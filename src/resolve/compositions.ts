import type { BrandModel, NodeSet } from './brand-model.js';
import { compose, emptyComposition, type Composition } from './compose.js';
import type { RuntimeNode } from './nodes.js';

/** Compositions are kept up to this many terms in all, each counting for at least `MIN_WEIGHT`. */
const MAX_TERMS = 1_000_000;
const MIN_WEIGHT = 100;

/** A composition, and those that were laid over it. `null` is for one that was asked for once, and not kept. */
interface CompositionBranch {
  readonly composition: Composition;
  whole?: Map<RuntimeNode, CompositionBranch | null>;
  restricting?: Map<RuntimeNode, CompositionBranch | null>;
}

/**
 * The compositions of one revision that are in use. One with a category is kept from its second request on: many are
 * asked for only once, and keeping those costs more than making them.
 */
export class Compositions {
  private roots = new WeakMap<BrandModel, CompositionBranch>();
  private weight = 0;

  /** The `restrictors` come last, so that they add only what no other layer has. */
  of(
    model: BrandModel,
    holders: readonly RuntimeNode[],
    restrictors: readonly RuntimeNode[],
    loose: NodeSet,
  ): Composition {
    if (this.weight > MAX_TERMS) [this.roots, this.weight] = [new WeakMap(), 0];
    let branch = this.roots.get(model);
    if (!branch) this.roots.set(model, (branch = { composition: emptyComposition(model) }));
    for (let index = 0; index < holders.length + restrictors.length; index += 1) {
      const isWhole = index < holders.length;
      const holder = (isWhole ? holders[index] : restrictors[index - holders.length]) as RuntimeNode;
      const above: Map<RuntimeNode, CompositionBranch | null> = isWhole
        ? (branch.whole ??= new Map<RuntimeNode, CompositionBranch | null>())
        : (branch.restricting ??= new Map<RuntimeNode, CompositionBranch | null>());
      const known = above.get(holder);
      if (known) {
        branch = known;
        continue;
      }
      const set = holder.facts.loose ? loose : model;
      const brings = isWhole ? set.stackOf(holder) : set.restrictionsOf(holder);
      branch = { composition: compose(model, branch.composition, holder, set, brings) };
      const isKept = known === null || !holder.facts.codes;
      const { approved, prohibited } = branch.composition.vocabulary;
      this.weight += isKept ? Math.max(MIN_WEIGHT, approved.length + prohibited.length) : 1;
      above.set(holder, isKept ? branch : null);
    }
    return branch.composition;
  }
}
