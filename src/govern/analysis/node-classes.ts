import { groupBy, unique } from '../../common/collections.js';
import { BrandgraphError } from '../../common/errors.js';
import { thousands } from '../../common/text.js';
import type { Stored } from '../../sparql/query/directory.js';
import type { Situation } from '../../rules/scope/conditions.js';
import { checkDigit, checksOut } from '../../rules/scope/gtins.js';
import { CODE_SCHEMES } from '../../rules/scope/taxonomy.js';
import { locate, type Located } from '../../resolve/locate.js';
import { RuntimeNode } from '../../resolve/nodes.js';
import type { Asked } from '../../resolve/request.js';
import type { BrandRequest } from '../../resolve/types.js';
import { BLANK, gs1, lastSegment } from '../../load/vocabulary/namespaces.js';
import { nodesOf, type Side } from './side.js';

// The classes of the request fields that name nodes: `context`, `category`, and `gtin` or `product`.

/** What a value of such a field means in one revision. */
export interface ValueMeaning {
  /** The categories, loose policies or context that the value puts in force. */
  readonly holders: readonly RuntimeNode[];
  /** The categories that it names itself, without those above them. */
  readonly own?: readonly RuntimeNode[];
  /** The categories of which it brings only the restrictions. */
  readonly restrictors: readonly RuntimeNode[];
  readonly situation: Pick<Situation, 'categories' | 'narrower' | 'product' | 'gtins'>;
  /** The revision has no such name and would refuse the request. It is compared as if it named an empty node. */
  readonly isRefused?: boolean;
}

export interface NodeClass {
  readonly request: Pick<BrandRequest, 'context' | 'category' | 'gtin' | 'product'>;
  readonly words: string;
  /** One meaning for each side, in the order of the sides. */
  readonly meanings: readonly ValueMeaning[];
}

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

/** A name for each node that matches no other node. A name that every revision knows is preferred. */
function namesFor(
  sides: readonly Side[],
  nodes: (side: Side) => readonly RuntimeNode[],
  find: (side: Side, name: string) => readonly RuntimeNode[],
) {
  const names = sides.flatMap((own) =>
    nodes(own).map((node) => {
      const usable = [lastSegment(node.id), node.facts.label, node.id].filter((name) => {
        const found = unlessRefused(() => find(own, name));
        return found?.length === 1 && found[0] === node;
      });
      const ordered = node.id.startsWith(BLANK)
        ? usable.toSorted((a, b) => Number(b === node.facts.label) - Number(a === node.facts.label))
        : usable;
      return (
        ordered.find((name) => sides.every((side) => unlessRefused(() => find(side, name)))) ?? ordered[0] ?? node.id
      );
    }),
  );
  return unique(names);
}

/** One class for naming no context, and one for each context without conditions, which only its name can select. */
export function contextClasses(sides: readonly Side[], wanted: string | undefined): NodeClass[] {
  const find = ({ model }: Side, name: string) => [model.contextCalled(name)];
  const byNameOnly = ({ model }: Side) => model.contexts.filter(({ facts }) => !facts.conditions?.length);
  const names = wanted === undefined ? namesFor(sides, byNameOnly, find) : [wanted];
  return [
    none(sides),
    ...names.map((context) => ({
      request: { context },
      words: context,
      meanings: sides.map((side) => {
        const holders = unlessRefused(() => find(side, context));
        return { ...NOTHING, holders: holders ?? [], isRefused: !holders };
      }),
    })),
  ];
}

function meaningOf({ categories, loose, situation }: Located): ValueMeaning {
  const { narrower, product, gtins } = situation;
  return {
    holders: [...categories.giving, ...loose],
    own: categories.own,
    restrictors: categories.restricting,
    situation: { categories: situation.categories, narrower, product, gtins },
  };
}

/** The codes that the taxonomies of the sides put in different places, of which one is a category's or next to one. */
function movedCodes(sides: readonly Side[]): string[] {
  const indexes = sides.map(({ model }) => model.categoryIndex);
  const taxonomies = unique(indexes.map(({ taxonomy }) => taxonomy));
  const all = indexes.flatMap((index) => index.all);
  const keys = new Set(all.flatMap(({ facts }) => facts.codeKeys ?? []));
  if (taxonomies.length < 2 || keys.size === 0) return [];
  const keysAbove = new Set(all.flatMap(({ facts }) => facts.codesAbove ?? []));
  const codes = taxonomies.flatMap(({ entries }) => entries.flatMap(({ code, aliases = [] }) => [code, ...aliases]));
  return unique(codes).filter((code) => {
    const places = taxonomies.map((taxonomy) => CODE_SCHEMES.flatMap((scheme) => taxonomy.lineage(scheme, code) ?? []));
    const isNear = places
      .flat()
      .some(({ key, above }) => keysAbove.has(key) || [key, ...above].some((one) => keys.has(one)));
    return isNear && new Set(places.map((place) => JSON.stringify(place))).size > 1;
  });
}

/**
 * One class for naming no category, and one for each set of categories that a name, code or group stands for. A code
 * that no side has gets the restrictions of the nearest one above it, so it needs a class of its own only where the
 * taxonomies differ on it. With `wanted`, the classes are that value, and then the categories within it.
 */
export function categoryClasses(sides: readonly Side[], wanted: string | undefined): NodeClass[] {
  const called = ({ model }: Side, name: string) => model.categoryIndex.called(name);
  const find = (side: Side, name: string) => called(side, name).own;
  const codes = unique(
    sides.flatMap(({ model }) =>
      model.categoryIndex.all.flatMap(({ facts }) => [...(facts.codes ?? []), ...(facts.groups ?? [])]),
    ),
  );
  const narrower = (side: Side, name: string) =>
    unlessRefused(() => side.model.categoryIndex.narrower(called(side, name))) ?? [];
  const names =
    wanted === undefined
      ? [
          ...namesFor(sides, ({ model }) => model.categoryIndex.all, find),
          ...codes.filter((code) => sides.every((side) => unlessRefused(() => find(side, code)))),
          ...movedCodes(sides).filter((code) => sides.some((side) => unlessRefused(() => find(side, code)))),
        ]
      : [wanted, ...namesFor(sides, (side) => narrower(side, wanted), find)];
  const classes = names.map((category): NodeClass => {
    const asked = { category, facets: new Map(), at: 0 };
    const found = sides.map(({ model }) => unlessRefused(() => meaningOf(locate(model, asked, undefined, new Map()))));
    const refused = { ...NOTHING, situation: (found.find(Boolean) ?? NOTHING).situation, isRefused: true };
    return { request: { category }, words: category, meanings: found.map((meaning) => meaning ?? refused) };
  });
  const bySet = groupBy(classes, ({ meanings }) =>
    JSON.stringify(meanings.map(({ holders, situation }) => [holders.map(({ id }) => id), situation])),
  );
  return [none(sides), ...[...bySet.values()].map(([first]) => first as NodeClass)];
}

/** A GTIN from the range for internal use that no node has. */
function unusedGtin(used: ReadonlyMap<string, unknown>): string {
  for (let number = 299_999_999_999; ; number -= 1) {
    const gtin = `0${number}${checkDigit(`0${number}0`)}`;
    if (!used.has(gtin)) return gtin;
  }
}

async function productCalled({ model, loose, directory }: Side, name: string): Promise<Stored | undefined> {
  const [own] = [...model.nodes([name]), ...loose.nodes([name])];
  return (
    own?.facts ??
    directory.named(name, gs1('Product'), 'product').catch((error: unknown) => {
      if (error instanceof BrandgraphError && error.code === 'unknown-name') return undefined;
      throw error;
    })
  );
}

/** One class for naming no product, and one for each set of GTINs or products that the same nodes list. */
export async function productClasses(
  sides: readonly Side[],
  wanted: Pick<Asked, 'gtin' | 'product'>,
): Promise<NodeClass[]> {
  const listedBy = new Map<string, string>();
  sides.flatMap(nodesOf).forEach(({ facts }, index) => {
    if (facts.classes.includes(gs1('Product'))) return;
    const own = facts.conditions?.find(({ facet }) => facet === 'product')?.nodes;
    for (const key of own ?? [...(facts.gtins ?? []), ...(facts.products ?? [])])
      listedBy.set(key, `${listedBy.get(key) ?? ''} ${index}`);
  });
  const isWanted = wanted.gtin !== undefined || wanted.product !== undefined;
  if (listedBy.size === 0 && !isWanted) return [none(sides)];

  const candidates: { request: Pick<Asked, 'gtin' | 'product'>; products: (Stored | undefined)[]; key: string }[] = [];
  const requests = isWanted
    ? [{ gtin: wanted.gtin, product: wanted.product }]
    : [...listedBy.keys(), unusedGtin(listedBy)].map((key) => (/^\d+$/.test(key) ? { gtin: key } : { product: key }));
  for (const request of requests) {
    const { gtin, product } = request;
    const products = product === undefined ? [] : await Promise.all(sides.map((side) => productCalled(side, product)));
    const key =
      gtin === undefined
        ? JSON.stringify([
            listedBy.get(product as string),
            products.map((one) => one?.gtins?.map((own) => listedBy.get(own))),
          ])
        : `${listedBy.get(gtin)} ${checksOut(gtin)}`;
    candidates.push({ request, products, key });
  }

  const classes = [...groupBy(candidates, ({ key }) => key).values()].map((alike): NodeClass => {
    const { request, products } = alike[0] as (typeof alike)[number];
    const meanings = sides.map((side, index) => {
      const isRefused = request.product !== undefined && !products[index];
      const product = isRefused ? ({ id: request.product } as Stored) : products[index];
      const asked = { gtin: request.gtin, facets: new Map(), at: 0 };
      return { ...meaningOf(locate(side.model, asked, product, side.looseByProduct)), isRefused };
    });
    const name = request.gtin ?? lastSegment(request.product as string);
    const isOther = !isWanted && request.gtin !== undefined && !listedBy.has(request.gtin);
    return {
      request,
      words: isOther
        ? 'any unlisted one'
        : alike.length > 1
          ? `${name} and ${thousands(alike.length - 1)} like it`
          : name,
      meanings,
    };
  });
  return [none(sides), ...classes];
}
