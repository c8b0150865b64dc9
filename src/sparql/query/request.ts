import { BrandgraphError } from '../../common/errors.js';
import { closest, listOf, quote } from '../../common/text.js';
import { matching, nameKey, type Named } from '../../load/nodes/names.js';
import { WILDCARD, facetValue, isAudience } from '../../rules/scope/facets.js';
import { toGtin14 } from '../../rules/scope/gtins.js';
import { lastSegment } from '../../load/vocabulary/namespaces.js';

// How the values of a request are read. Saved queries and `resolve` share these, so that they agree.

/** A facet's value in a request. Nothing, or a wildcard, leaves the facet unstated. */
export function requestedFacet(key: string, written: string): string | undefined {
  if (!isAudience(key) && /[,;]/.test(written))
    throw new BrandgraphError('bad-argument', `${key} takes one value, not ${quote(written)}`);
  const value = facetValue(key, written);
  return value === WILDCARD || value === '' ? undefined : value;
}

export function requestedGtin(written: string): string {
  const gtin = toGtin14(written.trim());
  if (!gtin)
    throw new BrandgraphError(
      'bad-argument',
      `${quote(written)} is not a GTIN; give all of its 8, 12, 13 or 14 digits`,
    );
  return gtin;
}

/** Short names where they tell the candidates apart, and otherwise IRIs. */
export function choices(candidates: readonly { readonly id: string }[]): string[] {
  const short = candidates.map(({ id }) => lastSegment(id));
  return (new Set(short.map(nameKey)).size === short.length ? short : candidates.map(({ id }) => id)).map((name) =>
    quote(name, 200),
  );
}

export class UnknownName extends BrandgraphError {
  readonly #fact: string;

  constructor(fact: string, meant: string | undefined) {
    super('unknown-name', meant ? `${fact} (did you mean ${quote(meant)}?)` : fact);
    this.#fact = fact;
  }

  withoutSuggestion(): BrandgraphError {
    return new BrandgraphError(this.code, this.#fact);
  }
}

/** The one candidate that a name fits. `what` is the kind of node, as in "context of `acme`". */
export function pick<T extends Named>(candidates: readonly T[], name: string, what: string): T {
  const found = matching(candidates, name);
  if (found.length === 1) return found[0] as T;
  if (found.length > 1)
    throw new BrandgraphError(
      'ambiguous-name',
      `${quote(name)} fits more than one ${what}; choose ${listOf(found.map(({ id }) => quote(id, 200)))}`,
    );
  const meant = closest(
    nameKey(name),
    candidates.flatMap(({ names }) => names),
  );
  const known = candidates.length > 0 ? `choose ${listOf(choices(candidates))}` : 'none is loaded';
  throw new UnknownName(`there is no ${what} called ${quote(name)}; ${known}`, meant);
}

export function pickBrand<T extends Named>(brands: readonly T[], name: string | undefined): T {
  if (name !== undefined) return pick(brands, name, 'brand');
  if (brands.length === 1) return brands[0] as T;
  throw new BrandgraphError(
    'bad-argument',
    brands.length > 0 ? `\`brand\` is missing; choose ${listOf(choices(brands))}` : 'the graph has no brand',
  );
}

/** A category by its name, or else every category with that code, department, class or item type. */
export function pickCategories<
  T extends Named & { readonly codes?: readonly string[]; readonly groups?: readonly string[] },
>(categories: readonly T[], name: string, brand: string): T[] {
  const coded = categories.filter(({ codes = [], groups = [] }) => [...codes, ...groups].includes(nameKey(name)));
  return coded.length > 0 && matching(categories, name).length === 0
    ? coded
    : [pick(categories, name, `category of ${quote(lastSegment(brand))}`)];
}

export function inactiveContext(id: string, at: number): BrandgraphError {
  return new BrandgraphError(
    'inactive-context',
    `the context ${quote(lastSegment(id))} is not active at ${new Date(at).toISOString()}; name another, or give another \`at\``,
  );
}

export function tiedContexts(tied: readonly { readonly id: string }[], deciding: readonly string[]): BrandgraphError {
  const error = new BrandgraphError(
    'ambiguous-context',
    `the contexts ${listOf(choices(tied), 'and')} fit the request equally well; state ${listOf(deciding.map((key) => quote(key)))}, or name the \`context\``,
  );
  return Object.assign(error, { contexts: tied.map(({ id }) => id) });
}
