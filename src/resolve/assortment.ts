import { LRUCache } from 'lru-cache';
import { BrandgraphError } from '../common/errors.js';
import { closest, quote } from '../common/text.js';
import { lastSegment } from '../load/vocabulary/namespaces.js';
import { checkDigit, checksOut } from '../rules/scope/gtins.js';
import type { BrandModel } from './brand-model.js';
import { isNamedByRule } from './locate.js';
import type { RuntimeNode } from './nodes.js';

/** What one brand knows of GTINs and categories, for a feed, which cannot afford to resolve each of its rows. */
export class Assortment {
  readonly brand: string;
  readonly hasCategories: boolean;
  private readonly hasGtins: boolean;
  private readonly categories = new LRUCache<string, { readonly isUsable: boolean; readonly doubt?: string }>({
    max: 10_000,
  });

  constructor(
    private readonly model: BrandModel,
    private readonly looseByProduct: ReadonlyMap<string, RuntimeNode[]>,
  ) {
    this.brand = model.brand.id;
    this.hasCategories = model.categoryIndex.all.length > 0;
    this.hasGtins = model.categoryIndex.all.some(({ facts }) => facts.gtins?.length);
  }

  /** Requests that differ only in GTINs with one `key` have the same rules. */
  gtin(gtin: string): { readonly key: string; readonly doubt?: string } {
    if (isNamedByRule(gtin, this.model, this.looseByProduct)) return { key: gtin };
    const categories = this.model.categoriesByProduct().get(gtin);
    if (categories) return { key: categories.map(({ id }) => id).join(' ') };
    if (!checksOut(gtin)) return { key: 'slip', doubt: `has a wrong check digit, which should be ${checkDigit(gtin)}` };
    // Where no category lists any GTIN, none can be missing from its list.
    if (!this.hasGtins) return { key: 'unlisted' };
    return { key: 'unlisted', doubt: `is in no category of ${quote(lastSegment(this.brand))}` };
  }

  /** The name of a category that is one edit away. A word with another first letter is more likely another word. */
  categoryNear(name: string): string | undefined {
    const names = this.model.categoryIndex.all.map(({ id, facts }) => facts.label ?? lastSegment(id));
    const alike = names.filter((other) => other[0]?.toLowerCase() === name[0]?.toLowerCase());
    return closest(name, alike, 1);
  }

  /** Whether a request can have this category, and why it may not bring the rules that it should. */
  category(name: string): { readonly isUsable: boolean; readonly doubt?: string } {
    let known = this.categories.get(name);
    if (!known) {
      try {
        const { warning } = this.model.categoryIndex.called(name);
        known = { isUsable: true, ...(warning && { doubt: warning }) };
      } catch (error) {
        if (!(error instanceof BrandgraphError)) throw error;
        known = { isUsable: false, doubt: error.message };
      }
      this.categories.set(name, known);
    }
    return known;
  }
}
