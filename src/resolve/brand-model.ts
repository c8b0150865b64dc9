import { append, deepFreeze, lazy, memoize, unique } from '../common/collections.js';
import { quote } from '../common/text.js';
import type { Stored } from '../sparql/query/directory.js';
import { pick } from '../sparql/query/request.js';
import { asInherited, inheritedIds } from '../load/derive/groups.js';
import { byPrecedence } from '../rules/levels.js';
import { WILDCARD } from '../rules/scope/facets.js';
import { brando, gs1, lastSegment } from '../load/vocabulary/namespaces.js';
import { TOKEN_KIND_NAMES, type TokenKind } from '../load/vocabulary/vocabulary.js';
import { ALWAYS, isUnreadable } from '../rules/scope/windows.js';
import type { Taxonomy } from '../rules/scope/taxonomy.js';
import { Categories } from './categories.js';
import { layerOf, restricting, restrictionsIn, type Layer, type Stack } from './layers.js';
import { RuntimeNode, nameLookup } from './nodes.js';
import type { BrandGraph, Resource } from './types.js';

/** A policy, and a node that links to it. */
type Attachment = readonly [policy: RuntimeNode, source: string];

/** A set of nodes from the store that is closed under inheritance. */
export class NodeSet {
  readonly all: readonly RuntimeNode[];
  private readonly byId: ReadonlyMap<string, RuntimeNode>;
  private readonly layers = new Map<string, Layer>();

  constructor(stored: readonly Stored[]) {
    this.all = stored.map((facts) => new RuntimeNode(facts));
    this.byId = new Map(this.all.map((node) => [node.id, node]));
  }

  /** A dangling link leads to no node. */
  nodes(ids: readonly string[] | undefined): RuntimeNode[] {
    return unique(ids ?? []).flatMap((id) => this.byId.get(id) ?? []);
  }

  private layer(ids: readonly string[], kind: TokenKind): Layer {
    const key = `${kind} ${ids.join(' ')}`;
    if (!this.layers.has(key)) {
      // A hidden policy that is linked as a token must not pass its text on as that token's.
      const shown = this.nodes(ids).filter((node) => !node.facts.hidden || node.isToken());
      this.layers.set(key, layerOf(shown, kind));
    }
    return this.layers.get(key) as Layer;
  }

  private readonly railsOf = memoize((token: RuntimeNode) => restricting(layerOf([token], 'verbal')));

  readonly stackOf = memoize((holder: RuntimeNode): Stack => {
    const { layers, termSources, requirementSources, lineage, misplaced } = holder.facts;
    const [verbal = [], visual = [], audio = []] = TOKEN_KIND_NAMES.map((kind) =>
      (layers?.[kind] ?? [])
        .map((ids) => this.layer(ids, kind))
        .filter(({ tokens, values }) => tokens.length + Object.keys(values).length > 0),
    );
    const members = this.nodes(Object.values(layers ?? {}).flat(2));
    // What a visual or an audio token forbids or demands joins the verbal rules, which are the ones that reach a prompt.
    const others = members.filter((node) => node.isToken() && !layers?.verbal.some((ids) => ids.includes(node.id)));
    const strays = this.nodes(misplaced).filter((node) => !node.is('Policy') && !members.includes(node));
    return {
      layers: { verbal: [...verbal, ...[...others, ...strays].flatMap(this.railsOf)], visual, audio },
      termSources: this.nodes(termSources),
      prohibitors: [],
      requirers: this.nodes(requirementSources),
      resources: members
        .filter((node) => node.isToken() || (node === holder && !node.facts.hidden))
        .flatMap(this.resourcesOf),
      warnings: unique(
        [...members, ...this.nodes(lineage), ...this.nodes(termSources)]
          .flatMap(({ warnings }) => warnings)
          .concat(this.wrongLinks(holder)),
      ),
    };
  });

  readonly restrictionsOf = memoize((holder: RuntimeNode) => restrictionsIn(this.stackOf(holder)));

  private wrongLinks(holder: RuntimeNode): string[] {
    return this.policiesOf(holder).flatMap(([{ id, facts }, source]) =>
      ['Policy', 'AutomationRule'].some((name) => facts.classes.includes(brando(name)))
        ? []
        : `${facts.file}:${facts.line}: ${quote(lastSegment(id))} is not a policy, though \`hasPolicy\` of ${quote(lastSegment(source))} links to it, so it is not applied`,
    );
  }

  readonly policiesOf = memoize((holder: RuntimeNode): Attachment[] =>
    this.nodes(holder.facts.policySources).flatMap((source) =>
      this.nodes(source.facts.attaches).map((policy) => [policy, source.id] as const),
    ),
  );

  readonly resourcesOf = memoize((node: RuntimeNode): Resource[] =>
    (['downloadableFile', 'supportingFile', 'externalSystem'] as const).flatMap((relation) =>
      node.texts(relation).map((id) => {
        const target = this.byId.get(id)?.domain;
        const url = [target?.extensions?.['schema:contentUrl'], target?.extensions?.['schema:url']]
          .map((value) => (value as { '@id'?: string } | undefined)?.['@id'] ?? value)
          .find((value) => typeof value === 'string');
        const [externalId] = relation === 'externalSystem' ? node.texts('externalSystemId') : [];
        return deepFreeze({
          id,
          ...(target && { name: target.name }),
          ...(url && { url }),
          relation,
          source: node.id,
          ...(externalId && { externalId }),
        });
      }),
    ),
  );
}

/** All that requests to one brand need, from one query. */
export class BrandModel extends NodeSet {
  readonly brand: RuntimeNode;
  readonly contexts: readonly RuntimeNode[];
  /** Its own contexts and then those of its ancestors, which only restrict. */
  readonly allContexts: readonly RuntimeNode[];
  readonly categories: readonly RuntimeNode[];
  readonly campaigns: readonly RuntimeNode[];
  readonly policies: readonly RuntimeNode[];
  /** A fault in the scope of a context or a campaign may bear on any request, so its warnings are the brand's. */
  readonly standingWarnings: readonly string[];
  readonly contextCalled: (name: string) => RuntimeNode;
  readonly categoryIndex: Categories;

  constructor(id: string, stored: readonly Stored[], taxonomy: Taxonomy) {
    const inherited = new Map(stored.find((facts) => facts.id === id)?.inherited?.map((part) => [part.id, part]));
    super(
      stored.map((facts) => {
        const part = inherited.get(facts.id);
        return part ? asInherited(facts, part) : facts;
      }),
    );
    this.brand = this.nodes([id])[0] as RuntimeNode;
    const contexts = (this.contexts = this.nodes(this.brand.facts.contexts));
    this.allContexts = [...contexts, ...this.nodes(inheritedIds(this.brand.facts, 'contexts'))];
    this.categories = this.nodes(this.brand.facts.categories);
    this.campaigns = this.nodes(this.brand.facts.campaigns);
    this.policies = this.all.filter((node) => node.is('Policy')).sort((a, b) => byPrecedence(a.facts, b.facts));
    const isStuck = (node: RuntimeNode) =>
      isUnreadable(node.facts.windows) ||
      (node.is('Context') && (node.facts.faultyScope || !node.facts.conditions?.length));
    this.standingWarnings = [...this.allContexts, ...this.campaigns]
      .filter(isStuck)
      .flatMap(({ warnings }) => warnings)
      .concat(this.brand.facts.unreachable ?? []);
    this.contextCalled = nameLookup(
      contexts,
      (node) => node,
      (name) => pick(contexts, name, `context of ${quote(lastSegment(id))}`),
    );
    const ofOthers = [...(this.brand.facts.outerCategories ?? []), ...inheritedIds(this.brand.facts, 'categories')];
    this.categoryIndex = new Categories(id, this.categories, this.nodes(ofOthers), taxonomy);
  }

  /** The nodes for which a request's moment or product can matter. */
  readonly limitedByTimeOrNode = lazy(() =>
    this.all.filter(
      ({ facts }) =>
        facts.windows?.some(([from, through, schedule]) => from > ALWAYS[0] || through < ALWAYS[1] || schedule) ||
        facts.conditions?.some(({ nodes }) => nodes),
    ),
  );

  /** The values that its contexts, policies and rules state for each facet. */
  readonly statedValues = lazy(() => {
    const stated = new Map<string, Set<string>>();
    for (const { facet, values } of unique(this.all.flatMap(({ facts }) => facts.conditions ?? [])))
      for (const value of values)
        if (value !== WILDCARD) stated.set(facet, (stated.get(facet) ?? new Set<string>()).add(value));
    return stated;
  });

  private readonly warningsByPlace = lazy(() => {
    const found = new Map<string, string[]>();
    for (const { facts, warnings } of this.all) {
      // A hidden node has one warning, which names only the node's own line.
      const places = facts.hidden ? [`${facts.file}:${facts.line}`] : (facts.warnedAt ?? []);
      warnings.forEach((warning, index) => append(found, places[index] as string, warning));
    }
    return found;
  });

  /** The place of the first violation that none of these warnings tells of. */
  violationBeside(said: readonly string[]): string | undefined {
    const isSaid = (place: string) =>
      this.warningsByPlace()
        .get(place)
        ?.some((warning) => said.includes(warning));
    return this.brand.facts.violations?.find((place) => !isSaid(place));
  }

  /** Whether a context or a category adds anything where it gives only its restrictions. */
  readonly restricts = memoize((context: RuntimeNode): boolean => {
    const { layers, prohibitors, requirers, warnings } = this.restrictionsOf(context);
    const linked = this.policiesOf(context).length + (context.facts.rules?.length ?? 0);
    return layers.verbal.length + prohibitors.length + requirers.length + warnings.length + linked > 0;
  });

  /** How many of its categories prohibit a term or have a requirement. */
  readonly categoriesWithBans = lazy(
    () =>
      this.categoryIndex.all.filter((category) => {
        const { prohibitors, requirers } = this.restrictionsOf(category);
        return (
          prohibitors.length + requirers.length > 0 ||
          this.policiesOf(category).some(([{ facts }]) => facts.requirements)
        );
      }).length,
  );

  /** The categories by each of their GTINs and products. */
  readonly categoriesByProduct = lazy(() => indexByProduct(this.categoryIndex.all));

  readonly productsByGtin = lazy(() =>
    indexByProduct(this.all.filter(({ facts }) => facts.classes.includes(gs1('Product')))),
  );

  readonly graph = lazy((): BrandGraph => {
    const domains = (nodes: readonly RuntimeNode[]) => nodes.map(({ domain }) => domain);
    const ofClass = (name: string) => domains(this.all.filter((node) => node.is(name)));
    return deepFreeze({
      brand: this.brand.domain,
      contexts: domains(this.contexts),
      verbals: ofClass('VerbalIdentity'),
      visuals: ofClass('VisualIdentity'),
      audios: ofClass('AudioIdentity'),
      policies: domains(this.policies),
      categories: domains(this.categories),
      campaigns: domains(this.campaigns),
      automationRules: ofClass('AutomationRule'),
    }) as unknown as BrandGraph;
  });
}

export function indexByProduct(nodes: readonly RuntimeNode[]): Map<string, RuntimeNode[]> {
  const index = new Map<string, RuntimeNode[]>();
  for (const node of nodes)
    for (const keys of [node.facts.gtins, node.facts.products]) for (const key of keys ?? []) append(index, key, node);
  return index;
}
