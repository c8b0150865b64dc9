import { LRUCache } from 'lru-cache';
import { lazyAsync } from '../common/collections.js';
import { BrandgraphError } from '../common/errors.js';
import { quote } from '../common/text.js';
import { conditionIri } from '../load/derive/scope-triples.js';
import type { Directory, Stored } from '../sparql/query/directory.js';
import { tiedContexts } from '../sparql/query/request.js';
import type { MatchedRequest } from '../sparql/query/runner.js';
import { fitOf } from '../rules/scope/conditions.js';
import { judgeContext } from '../rules/selection/contexts.js';
import { choose } from '../rules/selection/selection.js';
import { isActive } from '../rules/scope/windows.js';
import { gs1, lastSegment } from '../load/vocabulary/namespaces.js';
import { BrandModel, NodeSet, indexByProduct } from './brand-model.js';
import { Compositions } from './compositions.js';
import { NO_SELECTION, selectionFor, type Selection } from './contexts.js';
import { doubtfulValues, missedRestrictions } from './doubts.js';
import type { Uncontradicted } from './governance.js';
import { extended } from './layers.js';
import { locate, type Located } from './locate.js';
import type { RuntimeNode } from './nodes.js';
import { applyOverrides, type OverridesByRule } from './overrides.js';
import { readRequest, type Asked } from './request.js';
import { retrievalOf } from './retrieval.js';
import type { BrandConfig, BrandGraph, BrandRequest, Override } from './types.js';

const MAX_BRANDS = 1024;
const MAX_PRODUCTS = 10_000;

/** What requests to any brand share. */
interface Portfolio {
  readonly loose: NodeSet;
  readonly looseByProduct: ReadonlyMap<string, RuntimeNode[]>;
}

/** Answers requests for one revision. A brand's facts come from the store once, and the rest is done in memory. */
export class Resolver {
  private readonly models: LRUCache<string, BrandModel>;
  private readonly products: LRUCache<string, Stored>;
  private readonly compositions = new Compositions();
  private readonly brandIds = new LRUCache<string, string>({ max: 4 * MAX_BRANDS });
  private readonly digests = new WeakMap<BrandModel, string>();
  private ready: Portfolio | undefined;

  constructor(
    private readonly directory: Directory,
    private readonly revision: string,
  ) {
    this.models = new LRUCache({
      max: MAX_BRANDS,
      ignoreFetchAbort: true,
      fetchMethod: async (id) => {
        const model = new BrandModel(id, await directory.reachedBy(id));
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

  private readonly portfolio = lazyAsync(async (): Promise<Portfolio> => {
    const loose = new NodeSet(await this.directory.loose());
    return (this.ready = { loose, looseByProduct: indexByProduct(loose.all.filter(({ facts }) => facts.loose)) });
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

  private async modelOf(asked: Asked) {
    const portfolio = this.ready ?? (await this.portfolio());
    const model = await this.modelCalled(asked.brand);
    const product = asked.product === undefined ? undefined : await this.products.forceFetch(asked.product);
    return { portfolio, model, product };
  }

  /** For the saved queries: how each condition that a request to the brand can meet fits it. */
  async match(request: BrandRequest): Promise<Omit<MatchedRequest, 'warnings'>> {
    const asked = readRequest(request);
    const { portfolio, model, product } = await this.modelOf(asked);
    const { situation, categories, loose } = locate(model, asked, product, portfolio.looseByProduct);
    const nodes = [...model.all, ...loose.flatMap(({ facts }) => portfolio.loose.nodes(facts.reaches))];
    const conditions = new Map(
      nodes.flatMap(({ facts }) => facts.conditions ?? []).map((one) => [conditionIri(one), one]),
    );
    return {
      lentCategory: asked.category === undefined && asked.gtin === undefined ? categories[0]?.id : undefined,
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
    const asked = readRequest(request);
    const held =
      this.ready && asked.product === undefined && this.models.get(this.brandIds.get(asked.brand ?? '') ?? '');
    const { portfolio, model, product } = held
      ? { portfolio: this.ready as Portfolio, model: held, product: undefined }
      : await this.modelOf(asked);
    const located = locate(model, asked, product, portfolio.looseByProduct);
    const { situation, named } = located;
    const selection =
      named || withContext
        ? model.selections.recall(asked, situation, () => {
            const found = selectionFor(model.contexts, situation, named, asked.onlySelected === true);
            return {
              ...found,
              added: found.added.filter(model.restricts),
              open: found.open.filter(([context]) => model.restricts(context)),
              doubts: [...doubtfulValues(asked.facets, model.statedValues()), ...found.doubts],
            };
          })
        : { ...NO_SELECTION, facets: Object.freeze(Object.fromEntries(situation.facets)) };
    return this.answer(portfolio, model, asked, located, selection, overrides);
  }

  private answer(
    portfolio: Portfolio,
    model: BrandModel,
    asked: Asked,
    { situation, categories, loose, product, warning }: Located,
    selection: Selection,
    overrides: OverridesByRule | undefined,
  ): BrandConfig {
    const { context, verdicts, unsettled } = selection;
    const campaigns = model.campaigns.filter(({ facts }) => isActive(facts.windows, asked.at));
    const holders = (context ? [model.brand, context] : [model.brand]).concat(categories, loose, campaigns);
    const { stack, voice, effective, vocabulary, governance } = this.compositions.of(
      model,
      holders,
      selection.added,
      portfolio.loose,
    );
    const inForce = governance.inForce(situation, selection.met);
    const { linked: policies, rules } = inForce;
    const missed = missedRestrictions(model, { situation, selection, stack, policies, rules, overrides });
    const doubts = missed ? [...selection.doubts, missed] : selection.doubts;
    if (asked.strict && doubts.length > 0) throw new BrandgraphError('unsettled-request', doubts.join('. Also, '));

    const ofNodes = extended(extended(stack.warnings, model.standingWarnings), inForce.warnings);
    const ofRequest = doubts.concat(selection.warnings, aboutBrand(model, selection, ofNodes), warning ?? NONE);
    const resources = extended(stack.resources, inForce.resources);
    const active = activeAmong(inForce, overrides);
    const retrieval =
      model.hidesTokens || loose.length > 0 || active.length > 0 ? retrievalOf(stack, active) : undefined;
    const request: Mutable<BrandConfig['request']> = { facets: selection.facets };
    if (asked.gtin !== undefined) request.gtin = asked.gtin;
    if (product) request.product = Object.freeze({ id: product.id, name: product.label });
    const excluded =
      campaigns.length === model.campaigns.length
        ? inForce.excluded
        : frozen([...inForce.excluded, ...model.campaigns.filter((one) => !campaigns.includes(one)).map(whyInactive)]);

    const config: Mutable<BrandConfig> = {
      brand: model.brand.domain as BrandConfig['brand'],
      request: Object.freeze(request),
      context: (context?.domain ?? null) as BrandConfig['context'],
      categories: domains(categories),
      campaigns: domains(campaigns),
      verbals: voice.tokens.verbals,
      visuals: voice.tokens.visuals,
      audios: voice.tokens.audios,
      policies: active.length > 0 ? frozen(applyOverrides(policies, active)) : inForce.policies,
      automationRules: inForce.automationRules,
      effective,
      vocabulary,
      files: frozen(resources.filter(({ relation }) => relation !== 'externalSystem')),
      externalSystems: frozen(resources.filter(({ relation }) => relation === 'externalSystem')),
      explanation: Object.freeze({ contexts: verdicts, excluded, inDoubt: inForce.inDoubt }),
      unsettled,
      overrides: frozen(active),
      reviewRequired: active.some(({ action }) => action === 'route_to_review'),
      warnings: frozen(extended(ofNodes, ofRequest).slice()),
      revision: this.revision,
    };
    if (retrieval) config.retrieval = retrieval;
    return Object.freeze(config);
  }
}

type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

const NONE: never[] = [];
const EMPTY = Object.freeze([]);
/** Freezing is among the dearest things that a request does. */
const frozen = <T>(items: readonly T[]): readonly T[] => (items.length === 0 ? EMPTY : Object.freeze(items));
const domains = <T>(nodes: readonly RuntimeNode[]) => frozen(nodes.map(({ domain }) => domain as T));

function whyInactive({ id, facts }: RuntimeNode) {
  return Object.freeze({
    id,
    reason: facts.windows?.length ? 'it is not active at this time' : 'its time window cannot be read',
  });
}

function aboutBrand(model: BrandModel, { context, added }: Selection, said: readonly string[]): string[] {
  const { brand, contexts } = model;
  const unsaid = model.violationBeside(said);
  const hasNoContext = !context && contexts.length > 0;
  if (!unsaid && !hasNoContext) return NONE;
  const name = quote(lastSegment(brand.id));
  const outcome = added.length > 0 ? "the voice is the brand's own" : "only the brand's own rules apply";
  return [
    ...(unsaid
      ? [`${unsaid}: ${name} has a violation here, which may hide a rule; \`brandgraph validate\` lists all`]
      : []),
    ...(hasNoContext ? [`no context of ${name} fits the request, so ${outcome}`] : []),
  ];
}

/** Doubt keeps a restriction in force, so it is no ground for releasing a policy's text. */
function activeAmong({ rules, metRules }: Uncontradicted, overrides: OverridesByRule | undefined): Override[] {
  const active: Override[] = [];
  for (const rule of rules)
    for (const override of overrides?.get(rule.id) ?? NONE)
      if (override.action !== 'enable_retrieval' || metRules.includes(rule)) active.push(override);
  return active;
}
