import { unique } from '../common/collections.js';
import { quote } from '../common/text.js';
import type { Stored } from '../sparql/query/directory.js';
import { lists, type Situation } from '../rules/scope/conditions.js';
import { lend } from '../rules/selection/contexts.js';
import { checkDigit, checksOut } from '../rules/scope/gtins.js';
import { lastSegment } from '../load/vocabulary/namespaces.js';
import { BrandModel } from './brand-model.js';
import { extended } from './layers.js';
import { RuntimeNode } from './nodes.js';
import type { Asked } from './request.js';

/** A request with its nodes found. */
export interface Located {
  readonly situation: Situation;
  readonly named: RuntimeNode | undefined;
  readonly categories: readonly RuntimeNode[];
  /** The policies that are attached to nothing, and name the request's product. */
  readonly loose: readonly RuntimeNode[];
  /** The product that is named, or that has the GTIN. */
  readonly product: Stored | undefined;
  readonly warning: string | undefined;
}

type ProductIndex = ReadonlyMap<string, RuntimeNode[]>;

export function locate(
  model: BrandModel,
  asked: Asked,
  product: Stored | undefined,
  looseByProduct: ProductIndex,
): Located {
  const { gtin, facets, at } = asked;
  let gtins = extended(gtin === undefined ? [] : [gtin], product?.gtins ?? []);
  const productKeys = product ? [...gtins, product.id] : gtins;
  const having = (index: () => ProductIndex) =>
    productKeys.length === 1
      ? (index().get(productKeys[0] as string) ?? [])
      : unique(productKeys.flatMap((key) => index().get(key) ?? []));
  const [ofProduct, loose] = [having(model.categoriesByProduct), having(() => looseByProduct)];
  let categories =
    asked.category === undefined ? ofProduct : extended(model.categoriesCalled(asked.category), ofProduct);

  let warning: string | undefined;
  if (gtin !== undefined && !model.categoriesByProduct().has(gtin) && !product?.gtins?.includes(gtin)) {
    const isNamed = ({ facts }: RuntimeNode) => facts.conditions?.some(({ nodes = [] }) => lists(nodes, gtin));
    const isSlip = !checksOut(gtin) && !looseByProduct.has(gtin) && !model.all.some(isNamed);
    if (isSlip) gtins = gtins.filter((other) => other !== gtin);
    const slip = isSlip ? `; its check digit should be ${checkDigit(gtin)}, so it rules out no policy` : '';
    warning = `the GTIN ${gtin} is in no category of ${quote(lastSegment(model.brand.id))}, so no category's terms apply to it${slip}`;
  }

  let situation: Situation = {
    brand: model.brand.id,
    facets,
    categories: categories.map(({ id }) => id),
    product: product?.id,
    gtins,
    at,
  };
  const named = asked.context === undefined ? undefined : model.contextCalled(asked.context);
  if (named && !asked.onlySelected) {
    situation = lend(named.facts, situation);
    if (categories.length === 0) categories = model.categories.filter(({ id }) => situation.categories.includes(id));
  }
  const known = product ?? (gtin === undefined ? undefined : model.productsByGtin().get(gtin)?.[0]?.facts);
  return { situation, named, categories, loose, product: known, warning };
}
