import { unique } from '../common/collections.js';
import { BrandgraphError } from '../common/errors.js';
import { listOf, quote } from '../common/text.js';
import type { Stored } from '../sparql/query/directory.js';
import { choices } from '../sparql/query/request.js';
import { withinBounds } from '../load/derive/placement.js';
import { lists, type Situation } from '../rules/scope/conditions.js';
import { lend } from '../rules/selection/contexts.js';
import { checkDigit, checksOut } from '../rules/scope/gtins.js';
import { lastSegment } from '../load/vocabulary/namespaces.js';
import { BrandModel } from './brand-model.js';
import type { CategoryMeaning, Placement } from './categories.js';
import type { Selection } from './contexts.js';
import { extended } from './layers.js';
import { RuntimeNode } from './nodes.js';
import type { Asked } from './request.js';

/** A request with its nodes found. */
export interface Located {
  readonly situation: Situation;
  readonly named: RuntimeNode | undefined;
  readonly categories: Placement;
  /** The field that leaves categories unsettled: a `category` that is broad or left to a named context, or a `gtin` with a wrong check digit. */
  readonly openBy: 'category' | 'gtin' | undefined;
  /** Those of the unsettled categories that restrict anything. */
  readonly open: readonly RuntimeNode[];
  /** Why categories above the request's, or the policies of its product, may be missing. */
  readonly doubt: string | undefined;
  /** The policies that are attached to nothing, and name the request's product. */
  readonly loose: readonly RuntimeNode[];
  /** The product that is named, or that has the GTIN. */
  readonly product: Stored | undefined;
  readonly warnings: readonly string[];
}

type ProductIndex = ReadonlyMap<string, RuntimeNode[]>;

/** Whether a policy, a context or an automation rule is limited to a GTIN. */
export function isNamedByRule(gtin: string, model: BrandModel, looseByProduct: ProductIndex): boolean {
  const namesIt = ({ facts }: RuntimeNode) => facts.conditions?.some(({ nodes = [] }) => lists(nodes, gtin));
  return looseByProduct.has(gtin) || model.limitedByTimeOrNode().some(namesIt);
}

export function locate(
  model: BrandModel,
  asked: Asked,
  product: Stored | undefined,
  looseByProduct: ProductIndex,
): Located {
  const { gtin, facets, at, allCategories } = asked;
  let gtins = extended(gtin === undefined ? [] : [gtin], product?.gtins ?? []);
  const productKeys = product ? [...gtins, product.id] : gtins;
  const having = (index: () => ProductIndex) =>
    productKeys.length === 1
      ? (index().get(productKeys[0] as string) ?? [])
      : unique(productKeys.flatMap((key) => index().get(key) ?? []));
  const ofProduct = having(model.categoriesByProduct);
  const loose = extended(
    having(() => looseByProduct),
    allCategories ? looseOfBrand(model, looseByProduct) : [],
  );
  const index = model.categoryIndex;
  const meaning = asked.category === undefined ? undefined : index.called(asked.category);
  const warnings = meaning?.warning ? [meaning.warning] : [];

  let isSlip = false;
  if (gtin !== undefined && !model.categoriesByProduct().has(gtin) && !product?.gtins?.includes(gtin)) {
    isSlip = !checksOut(gtin) && !isNamedByRule(gtin, model, looseByProduct);
    if (isSlip) gtins = gtins.filter((other) => other !== gtin);
    const slip = isSlip ? `; its check digit should be ${checkDigit(gtin)}, so it rules out no policy` : '';
    const outcome = allCategories ? '' : ", so no category's terms apply to it";
    const warning = `the GTIN ${gtin} is in no category of ${quote(lastSegment(model.brand.id))}${outcome}${slip}`;
    if (isSlip && asked.strict) throw new BrandgraphError('unsettled-request', warning);
    warnings.push(warning);
  }

  // A product that is in a category is in no narrower one, or that would list it.
  const placeIn = (given: CategoryMeaning | undefined) => ({
    categories: index.place(extended(given?.own ?? [], ofProduct), given?.over),
    narrower: given && ofProduct.length === 0 ? index.narrower(given) : undefined,
  });
  let { categories, narrower } = placeIn(meaning);
  let situation: Situation = {
    brand: model.brand.id,
    facets,
    categories: ids([...categories.own, ...categories.above]),
    narrower: narrower && ids(narrower),
    allCategories,
    product: product?.id,
    gtins,
    at,
  };
  let openBy: Located['openBy'] =
    allCategories || ofProduct.length > 0 ? undefined : meaning ? 'category' : isSlip ? 'gtin' : undefined;
  let open = openBy === 'category' ? index.withOuter(narrower ?? []) : openBy ? index.all : [];
  let doubt = openBy && meaning?.doubt;

  const named = asked.context === undefined ? undefined : model.contextCalled(asked.context);
  if (named && !asked.onlySelected) {
    situation = lend(named.facts, situation);
    const lent = meaning || ofProduct.length > 0 ? [] : index.nodes(situation.categories);
    const holding = (key: string) => ids(model.categoriesByProduct().get(key) ?? []);
    const { sure, possible } = withinBounds(situation, index.factsOf, holding);
    if (lent.length + possible.length > 0) {
      ({ categories, narrower = [] } = placeIn({ own: lent, over: index.nodes(sure) }));
      if (lent.length > 0)
        situation = {
          ...situation,
          categories: ids([...categories.own, ...categories.above]),
          narrower: ids(narrower),
        };
      if (!allCategories && !openBy) {
        openBy = 'category';
        open = unique([...index.withOuter(narrower), ...index.nodes(possible)]);
      }
    }
    const missed = unique(situation.productBounds?.flatMap((key) => looseByProduct.get(key) ?? []) ?? []).filter(
      (policy) => !loose.includes(policy),
    );
    if (missed.length > 0)
      doubt = `${listOf(choices(missed), 'and', 3)} may apply to the products of ${quote(lastSegment(named.id))}; state \`gtin\` or \`product\``;
  }
  const inForce = new Set([...categories.own, ...categories.above]);
  const known = product ?? (gtin === undefined ? undefined : model.productsByGtin().get(gtin)?.[0]?.facts);
  return {
    situation,
    named,
    categories,
    openBy,
    open: open.filter((node) => model.restricts(node) && !inForce.has(node)),
    doubt,
    loose,
    product: known,
    warnings,
  };
}

const ids = (nodes: readonly RuntimeNode[]) => nodes.map(({ id }) => id);

/** The policies that are attached to nothing, and name a product in one of the brand's categories. */
function looseOfBrand(model: BrandModel, looseByProduct: ProductIndex): RuntimeNode[] {
  return [...looseByProduct].flatMap(([key, policies]) => (model.categoriesByProduct().has(key) ? policies : []));
}

/** Adds to the contexts of a request the categories that give only their restrictions, and the unsettled ones. */
export function withCategories(selection: Selection, located: Located, model: BrandModel): Selection {
  const { categories, open, openBy, doubt, situation } = located;
  const restricting = situation.allCategories ? model.categoryIndex.all : categories.restricting;
  const unseen = situation.allCategories ? undefined : model.categoryIndex.doubtAbout(categories, model.restricts);
  const facets = openBy ? [openBy] : [];
  return {
    ...selection,
    added: [...selection.added, ...restricting],
    open: [...selection.open, ...open.map((node) => [node, facets] as const)],
    unsettled: [...selection.unsettled, ...open.map(({ id }) => ({ id, facets }))],
    doubts: [...selection.doubts, ...[doubt, unseen].filter((one) => one !== undefined)],
  };
}
