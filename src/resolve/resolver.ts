import { LRUCache } from 'lru-cache';
import { lazyAsync } from '../common/collections.js';
import { conditionIri } from '../load/derive/scope-triples.js';
import type { Directory, Stored } from '../sparql/query/directory.js';
import { tiedContexts } from '../sparql/query/request.js';
import type { MatchedRequest } from '../sparql/query/runner.js';
import { fitOf } from '../rules/scope/conditions.js';
import { judgeContext } from '../rules/selection/contexts.js';
import { choose } from '../rules/selection/selection.js';
import { gs1 } from '../load/vocabulary/namespaces.js';
import { answer, keyOf, looseNodes, withProduct, type Question } from './answer.js';
import { Assortment } from './assortment.js';
import { BrandModel, NodeSet, indexByProduct } from './brand-model.js';
import { MAX_WEIGHT, weightOf, vocabularyMerger } from './compose.js';
import { locate } from './locate.js';
import type { OverridesByRule } from './overrides.js';
import { readRequest } from './request.js';
import type { BrandConfig, BrandGraph, BrandRequest } from './types.js';

const MAX_BRANDS = 1024;
const MAX_PRODUCTS = 10_000;

interface KeptAnswer {
  readonly overrides: OverridesByRule | undefined;
  readonly config: BrandConfig;
}

/** Answers requests for one revision. A brand's facts come from the store once, and the rest is done in memory. */
export class Resolver {
  private readonly models: LRUCache<string, BrandModel>;
  /** Without it, a feed of 10,000 rows that name their products takes twice as long. */
  private readonly products: LRUCache<string, Stored>;
  /** Without it, loading a graph and resolving a feed of 10,000 GTINs takes 4 times as long. */
  private readonly answers = new LRUCache<string, KeptAnswer>({
    maxSize: MAX_WEIGHT,
    sizeCalculation: ({ config }, key) =>
      weightOf(config.vocabulary) + config.explanation.contexts.length + Math.ceil(key.length / 16),
  });
  private readonly vocabularyOf = vocabularyMerger();
  /** Without it, every request to a graph on a SPARQL server would wait for that server. */
  private readonly brandIds = new LRUCache<string, string>({ max: 4 * MAX_BRANDS });
  /** Without it, a reload of 100 brands holds up requests for 0.3 s, rather than 0.01 s. */
  private readonly digests = new WeakMap<BrandModel, string>();

  constructor(
    private readonly directory: Directory,
    private readonly revision: string,
  ) {
    this.models = new LRUCache({
      max: MAX_BRANDS,
      ignoreFetchAbort: true,
      fetchMethod: async (id) => {
        const model = new BrandModel(id, await directory.reachedBy(id), await directory.taxonomy());
        if (directory.digestOf) this.digests.set(model, directory.digestOf(id));
        return model;
      },
    });
    this.products = new LRUCache({
      max: MAX_PRODUCTS,
      ignoreFetchAbort: true,
      fetchMethod: (name) => directory.named(name, gs1('Product'), 'product'),
    });
  }

  /** The policies that nothing links to. They apply to any brand's request for a product that they name. */
  private readonly loose = lazyAsync(async () => {
    const set = new NodeSet(await this.directory.loose());
    return { set, byProduct: indexByProduct(set.all.filter(({ facts }) => facts.loose)) };
  });

  /** Gets ready for the brands in use in an earlier revision. One whose facts are the same is not compiled again. */
  async takeOver(earlier: Resolver): Promise<void> {
    for (const [id, model] of [...earlier.models.entries()].reverse()) {
      const digest = earlier.digests.get(model);
      if (digest !== undefined && digest === this.directory.digestOf?.(id)) {
        this.models.set(id, model);
        this.digests.set(model, digest);
      } else {
        // A brand may be gone, which its next request will say.
        await this.modelCalled(id).catch(() => undefined);
      }
    }
  }

  private async modelCalled(name: string | undefined): Promise<BrandModel> {
    let id = this.brandIds.get(name ?? '');
    if (id === undefined) this.brandIds.set(name ?? '', (id = await this.directory.brand(name)));
    return this.models.forceFetch(id);
  }

  async brand(name: string | undefined): Promise<BrandGraph> {
    return (await this.modelCalled(name || undefined)).graph();
  }

  async assortment(brand: string | undefined): Promise<Assortment> {
    return new Assortment(await this.modelCalled(brand), (await this.loose()).byProduct);
  }

  /** Reads a request, and finds the brand and the other nodes that it names. */
  private async read(request: BrandRequest, withContext = true): Promise<Question> {
    const asked = readRequest(request);
    const loose = await this.loose();
    const model = await this.modelCalled(asked.brand);
    const product = asked.product === undefined ? undefined : await this.products.forceFetch(asked.product);
    return { asked, located: locate(model, asked, product, loose.byProduct), model, looseSet: loose.set, withContext };
  }

  /** For the saved queries: how each condition that a request to the brand can meet fits it. */
  async match(request: BrandRequest): Promise<Omit<MatchedRequest, 'warnings'>> {
    const question = await this.read(request);
    const { asked, model } = question;
    const { situation, categories, open } = question.located;
    const nodes = [...model.all, ...looseNodes(question)];
    const conditions = new Map(
      nodes.flatMap(({ facts }) => facts.conditions ?? []).map((one) => [conditionIri(one), one]),
    );
    const listed = new Set(categories.own.flatMap(({ facts }) => facts.within ?? []));
    return {
      lentCategory: asked.category === undefined && asked.gtin === undefined ? categories.own[0]?.id : undefined,
      categories: [
        // The queries find those of the GTIN, and all that `bg:within` puts above, by themselves.
        ...categories.own.flatMap(({ id, facts }) =>
          asked.gtin && facts.gtins?.includes(asked.gtin) ? [] : [[id, 'own'] as const],
        ),
        ...categories.above.flatMap(({ id }) => (listed.has(id) ? [] : [[id, 'above'] as const])),
        ...open.map(({ id }) => [id, 'unsettled'] as const),
      ],
      fits: (contexts) => [...conditions].map(([id, condition]) => [id, fitOf(condition, situation, contexts)]),
      assertNoTie(ids) {
        const close = model.contexts.filter(({ id }) => ids.includes(id));
        const { best, deciding } = choose(
          close.map(({ facts }) => judgeContext(facts, situation)),
          situation.at,
        );
        if (deciding.length > 0)
          throw tiedContexts(
            best.map(({ context }) => context),
            deciding,
          );
      },
    };
  }

  async resolve(request: BrandRequest, overrides?: OverridesByRule, withContext = true): Promise<BrandConfig> {
    const question = await this.read(request, withContext);
    const key = keyOf(question);
    let known = this.answers.get(key);
    if (!known || known.overrides !== overrides) {
      known = { overrides, config: answer(question, overrides, this.vocabularyOf, this.revision) };
      this.answers.set(key, known);
    }
    return withProduct(known.config, question);
  }
}
