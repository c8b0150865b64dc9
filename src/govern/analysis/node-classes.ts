import { groupBy, memoize, unique } from '../../common/collections.js';
import { BrandgraphError } from '../../common/errors.js';
import { thousands } from '../../common/text.js';
import type { Directory, Stored } from '../../sparql/query/directory.js';
import type { Situation } from '../../rules/scope/conditions.js';
import { checkDigit, checksOut } from '../../rules/scope/gtins.js';
import { CODE_SCHEMES, schemeOf } from '../../rules/scope/taxonomy.js';
import { locate } from '../../resolve/locate.js';
import { RuntimeNode } from '../../resolve/nodes.js';
import type { Asked } from '../../resolve/request.js';
import type { BrandRequest } from '../../resolve/types.js';
import { BLANK, gs1, lastSegment } from '../../load/vocabulary/namespaces.js';
import type { Spend } from './sets.js';
import { identityOf, nodesOf, type Side } from './side.js';

// The classes of the request fields that name nodes: `context`, `category`, and `gtin` or `product`.

/** What a value of such a field means in one revision. */
export interface ValueMeaning {
  /** The context that it names. What a context lends to the request is in the other fields. */
  readonly named?: RuntimeNode | undefined;
  /** The categories and loose policies that the value puts in force. */
  readonly holders: readonly RuntimeNode[];
  /** The categories that it names itself, without those above them. */
  readonly own?: readonly RuntimeNode[];
  /** The categories of which it brings only the restrictions. */
  readonly restrictors: readonly RuntimeNode[];
  readonly situation: Pick<
    Situation,
    'categories' | 'narrower' | 'product' | 'gtins' | 'categoryBounds' | 'productBounds'
  >;
  /** The revision has no such name and would refuse the request. It is compared as if it named an empty node. */
  readonly isRefused?: boolean;
}

export interface NodeClass {
  readonly request: Pick<BrandRequest, 'context' | 'category' | 'gtin' | 'product'>;
  readonly words: string;
  /** A side refuses the name though it has the nodes that are meant, so only the name comes or goes. */
  readonly isAlias?: boolean;
  /** One meaning for each side, in the order of the sides. */
  readonly meanings: readonly ValueMeaning[];
}

/** What it costs to find the meaning of one value, beside the nodes that it leads to. */
const STEPS_PER_VALUE = 100;

const NOTHING: ValueMeaning = {
  holders: [],
  restrictors: [],
  situation: { categories: [], product: undefined, gtins: [] },
};
const none = (sides: readonly Side[]): NodeClass => ({
  request: {},
  words: 'none',
  meanings: sides.map(() => NOTHING),
});

function unlessRefused<T>(find: () => T): T | undefined {
  try {
    return find();
  } catch (error) {
    if (error instanceof BrandgraphError) return undefined;
    throw error;
  }
}

/** The names that a node answers to, the most readable first. The number of a node without an `@id` is none. */
function namesOf({ id, names, facts: { label } }: RuntimeNode): string[] {
  const all = [lastSegment(id), label, ...names, id];
  const usable = id.startsWith(BLANK) ? all.filter((name) => name !== id && name !== lastSegment(id)) : all;
  return usable.length > 0 ? unique(usable) : [id];
}

/** What `resolve` makes of a request that states only these fields. */
function meaningOf(side: Side, fields: Partial<Asked>, spend: Spend, product?: Stored): ValueMeaning {
  const located = locate(side.model, { ...fields, facets: new Map(), at: 0 }, product, side.looseByProduct);
  const { named, categories: placement, loose, situation } = located;
  const { categories, narrower, gtins, categoryBounds, productBounds } = situation;
  const met = [categories, narrower, categoryBounds, productBounds, loose];
  spend(met.reduce((steps, nodes) => steps + 10 * (nodes?.length ?? 0), STEPS_PER_VALUE));
  return {
    named,
    holders: [...placement.giving, ...loose],
    own: placement.own,
    restrictors: placement.restricting,
    situation: { categories, narrower, product: situation.product, gtins, categoryBounds, productBounds },
  };
}

/** One class for each group of names that mean the same as each other on every side. */
function classesOfNames(
  sides: readonly Side[],
  field: 'context' | 'category',
  names: readonly string[],
  meaningsOf: (name: string) => (ValueMeaning | undefined)[],
): NodeClass[] {
  const classes = new Map<string, NodeClass>();
  const identities = memoize(
    ({ model }: Side) =>
      new Set((field === 'context' ? model.contexts : model.categoryIndex.all).map(({ facts }) => identityOf(facts))),
  );
  const meanings = memoize(meaningsOf);
  /** A node with a new `@id` is still there if it answers to one of its other names. */
  const isThere = (node: RuntimeNode, side: number) =>
    identities(sides[side] as Side).has(identityOf(node.facts)) || namesOf(node).some((name) => meanings(name)[side]);
  for (const name of unique(names)) {
    const found = meanings(name);
    const known = found.find(Boolean);
    const key = JSON.stringify(
      found.map((one) => one && [one.named?.id, one.holders.map(({ id }) => id), one.situation]),
    );
    if (!known || classes.has(key)) continue;
    const refused = { ...NOTHING, situation: known.situation, isRefused: true };
    const meant = known.named ? [known.named] : (known.own ?? []);
    const isAlias = found.some((one, side) => !one && meant.every((node) => isThere(node, side)));
    classes.set(key, {
      request: { [field]: name },
      words: name,
      isAlias,
      meanings: found.map((one) => one ?? refused),
    });
  }
  return [...classes.values()];
}

/** One class for naming no context, and one for each context. A single revision is asked only about `wanted`. */
export function contextClasses(sides: readonly Side[], wanted: string | undefined, spend: Spend): NodeClass[] {
  const all = sides.length > 1 ? sides.flatMap(({ model }) => model.contexts.flatMap(namesOf)) : [];
  const meaningsOf = (context: string) =>
    sides.map((side) => {
      const meaning = unlessRefused(() => meaningOf(side, { context }, spend));
      // The error looks through all the contexts for a likely name.
      if (!meaning) spend(STEPS_PER_VALUE * side.model.contexts.length);
      return meaning;
    });
  return [none(sides), ...classesOfNames(sides, 'context', wanted === undefined ? all : [wanted], meaningsOf)];
}

/** A code that lies directly under a Google path or an UNSPSC code by its form, and that no category has. */
function codeUnder(key: string, used: ReadonlySet<string>): string[] {
  const scheme = schemeOf(key);
  const code = key.slice(scheme.length + 1);
  const stem = scheme === 'unspsc' ? code.replace(/(?:00)+$/, '') : code;
  if (scheme === 'google' ? /^\d+$/.test(code) : stem === code) return [];
  for (let number = 1; number < 100; number += 1) {
    const under =
      scheme === 'google' ? `${code} > other ${number}` : (stem + `${number}`.padStart(2, '0')).padEnd(8, '0');
    if (!used.has(`${scheme}:${under}`)) return [under];
  }
  return [];
}

/**
 * Codes that no category need have, but that an edit can move: those under a code that a category gains or loses, and
 * those near a category's which the taxonomies put in different places.
 */
function movedCodes(sides: readonly Side[], spend: Spend): string[] {
  const indexes = sides.map(({ model }) => model.categoryIndex);
  const all = indexes.flatMap((index) => index.all);
  const stated = all.flatMap(({ facts }) => (facts.codeKeys ?? []).map((key) => ({ key, of: identityOf(facts) })));
  const keys = new Set(stated.map(({ key }) => key));
  const edited = new Set(
    [...groupBy(stated, ({ key, of }) => `${key} ${of}`).values()].flatMap((alike) =>
      alike.length < sides.length ? alike.map(({ key }) => key) : [],
    ),
  );
  const taxonomies = [...new Map(indexes.map(({ taxonomy }) => [JSON.stringify(taxonomy.entries), taxonomy])).values()];
  if (keys.size === 0 || (taxonomies.length < 2 && edited.size === 0)) return [];
  const keysAbove = new Set(all.flatMap(({ facts }) => facts.codesAbove ?? []));
  const codes = taxonomies.flatMap(({ entries }) => entries.flatMap(({ code, aliases = [] }) => [code, ...aliases]));
  spend(codes.length * STEPS_PER_VALUE);
  const listed = unique(codes).filter((code) => {
    const places = taxonomies.map((taxonomy) => CODE_SCHEMES.flatMap((scheme) => taxonomy.lineage(scheme, code) ?? []));
    const isUnder = (some: ReadonlySet<string>) =>
      places.flat().some(({ key, above }) => [key, ...above].some((one) => some.has(one)));
    const isNear = isUnder(keys) || places.flat().some(({ key }) => keysAbove.has(key));
    return isUnder(edited) || (isNear && new Set(places.map((place) => JSON.stringify(place))).size > 1);
  });
  return [...listed, ...[...edited].flatMap((key) => codeUnder(key, keys))];
}

/**
 * One class for naming no category, and one for each set of categories that a name, code or group stands for. A code
 * that no side has gets the restrictions of the nearest one above it, so it needs a class of its own only where an edit
 * moves it. With `wanted`, the classes are that value, and then the categories within it.
 */
export function categoryClasses(sides: readonly Side[], wanted: string | undefined, spend: Spend): NodeClass[] {
  const indexes = sides.map(({ model }) => model.categoryIndex);
  const all = indexes.flatMap((index) => (wanted === undefined ? index.all : index.narrower(index.called(wanted))));
  const within = new Set(all);
  const codes = () => all.flatMap(({ facts }) => [...(facts.codes ?? []), ...(facts.groups ?? [])]);
  const names =
    wanted === undefined
      ? [...all.flatMap(namesOf), ...codes(), ...movedCodes(sides, spend)]
      : [wanted, ...all.flatMap(namesOf).filter((name) => isWithin(name))];
  /** A category of another brand can share its name with one of this brand's that lies elsewhere. */
  function isWithin(name: string): boolean {
    return indexes.some((index) => unlessRefused(() => index.called(name))?.own.some((one) => within.has(one)));
  }
  // A category has several names, and each would otherwise be placed in the tree again.
  const placed = sides.map(() => new Map<RuntimeNode | string, ValueMeaning>());
  const meaningsOf = (category: string) =>
    sides.map((side, place) => {
      const index = side.model.categoryIndex;
      const called = index.mayKnow(category) ? unlessRefused(() => index.called(category)) : undefined;
      spend(STEPS_PER_VALUE);
      if (!called) return undefined;
      const key = called.over || called.own.length !== 1 ? category : (called.own[0] as RuntimeNode);
      const meaning = placed[place]?.get(key) ?? meaningOf(side, { category }, spend);
      placed[place]?.set(key, meaning);
      return meaning;
    });
  return [none(sides), ...classesOfNames(sides, 'category', names, meaningsOf)];
}

/** A GTIN from the range for internal use that no node has. */
function unusedGtin(used: ReadonlySet<string>): string {
  for (let number = 299_999_999_999; ; number -= 1) {
    const gtin = `0${number}${checkDigit(`0${number}0`)}`;
    if (!used.has(gtin)) return gtin;
  }
}

const productsByDirectory = new WeakMap<Directory, Promise<Map<string, Stored>>>();

/** The products of a revision by their identity. A request to any brand can name any of them. */
export function productsOf(directory: Directory): Promise<Map<string, Stored>> {
  const read = async () => new Map((await directory.ofClass(gs1('Product'))).map((one) => [identityOf(one), one]));
  const products = productsByDirectory.get(directory) ?? read();
  productsByDirectory.set(directory, products);
  products.catch(() => productsByDirectory.delete(directory));
  return products;
}

/** For each GTIN and product that a side lists, a text that is the same for those which the same lists hold. */
function listingsOf(side: Side, spend: Spend): Map<string, string> {
  const listings = new Map<string, string>();
  const lists = nodesOf(side).flatMap(({ facts: { classes, conditions = [], gtins = [], products = [] } }) =>
    classes.includes(gs1('Product'))
      ? []
      : [gtins, products, ...conditions.map(({ facet, nodes = [] }) => (facet === 'product' ? nodes : []))],
  );
  lists.forEach((keys, number) => {
    spend(keys.length);
    for (const key of keys) listings.set(key, `${listings.get(key) ?? ''} ${number}`);
  });
  return listings;
}

/** One class for naming no product, and one for each set of GTINs or products that the same nodes list. */
export async function productClasses(
  sides: readonly Side[],
  wanted: Pick<Asked, 'gtin' | 'product'>,
  spend: Spend,
): Promise<NodeClass[]> {
  const listings = sides.map((side) => listingsOf(side, spend));
  const listed = new Set(listings.flatMap((one) => [...one.keys()]));
  const isWanted = wanted.gtin !== undefined || wanted.product !== undefined;
  if (listed.size === 0 && !isWanted) return [none(sides)];

  const known = await Promise.all(sides.map(({ directory }) => productsOf(directory)));
  const byGtin = (gtin: string | undefined) => ({ request: { gtin }, products: [] });
  const byName = (identity: string) => {
    const products = known.map((one) => one.get(identity));
    const { id, label } = products.find(Boolean) as Stored;
    return { request: { product: id.startsWith(BLANK) ? label : id }, products };
  };
  const isListed = (one: Stored | undefined) => one && [one.id, ...(one.gtins ?? [])].some((key) => listed.has(key));
  const candidates: { request: Pick<Asked, 'gtin' | 'product'>; products: (Stored | undefined)[] }[] = isWanted
    ? [
        {
          request: { gtin: wanted.gtin, product: wanted.product },
          products: known.map((one) => [...one.values()].find(({ id }) => id === wanted.product)),
        },
      ]
    : [
        ...[...listed, unusedGtin(listed)].filter((key) => /^\d+$/.test(key)).map(byGtin),
        // A product that comes or goes is no change to a brand that does not list it.
        ...unique(known.flatMap((one) => [...one.keys()]))
          .map(byName)
          .filter(({ products }) => products.every(Boolean) || products.some(isListed)),
      ];
  spend(candidates.length * 10);
  const alikeOnes = groupBy(candidates, ({ request: { gtin }, products }) =>
    JSON.stringify(
      listings.map((listing, side) => {
        const product = products[side];
        if (gtin !== undefined) return [listing.get(gtin), checksOut(gtin)];
        return product && [listing.get(product.id), unique(product.gtins?.map((own) => listing.get(own)) ?? [])];
      }),
    ),
  );

  const classes = [...alikeOnes.values()].map((alike): NodeClass => {
    const { request, products } = alike[0] as (typeof alike)[number];
    const meanings = sides.map((side, index) => {
      const isRefused = request.product !== undefined && !products[index];
      const product = isRefused ? ({ id: request.product } as Stored) : products[index];
      return { ...meaningOf(side, { gtin: request.gtin }, spend, product), isRefused };
    });
    const name = request.gtin ?? lastSegment(request.product as string);
    const isOther = !isWanted && request.gtin !== undefined && !listed.has(request.gtin);
    const others = alike.length > 1 ? ` and ${thousands(alike.length - 1)} like it` : '';
    return { request, words: isOther ? 'any unlisted one' : name + others, meanings };
  });
  return [none(sides), ...classes];
}
