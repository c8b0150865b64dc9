import { lazy, memoize, unique } from '../../common/collections.js';
import { labelOf, nameKey, namesOf, type NameIndex } from '../nodes/names.js';
import {
  is,
  isBrandoNode,
  isProduct,
  linked,
  textsOf,
  type Fault,
  type GraphNode,
  type Nodes,
  type StatedGraph,
} from '../nodes/nodes.js';
import { ruleOf } from '../payloads/automation-rule.js';
import { facetsOf, type Stated } from '../payloads/facets.js';
import { gtinsOfProduct } from '../payloads/gtins.js';
import { levelOf, priorityOf } from '../payloads/levels.js';
import { limitsOf } from '../payloads/limits.js';
import type { IndexedGraph } from '../payloads/named-nodes.js';
import { windowsOf } from '../payloads/windows.js';
import type { Value } from '../read/statement.js';
import { blankSituation, fitOf, type Condition } from '../../rules/scope/conditions.js';
import { brando } from '../vocabulary/namespaces.js';
import { TOKEN_KIND_NAMES, type Vocabulary } from '../vocabulary/vocabulary.js';
import { CategoryTree } from './categories.js';
import type { Facts } from './facts.js';
import { asInherited } from './groups.js';
import { Inheritance, type BrandParts } from './inheritance.js';
import { requirementsOf } from './requirements.js';
import { conflictsOf, overridesOf, ownTerms, ruleOfTerm, type Conflict, type OwnTerms } from './terms.js';
import { givesVoice } from './voices.js';
import type { Taxonomy } from '../../rules/scope/taxonomy.js';

/** The stated graph by node, and all that follows from it. */
export interface Derivation {
  readonly vocabulary: Vocabulary;
  readonly taxonomy: Taxonomy;
  readonly nodes: Nodes;
  readonly facts: ReadonlyMap<string, Facts>;
  readonly conflicts: readonly Conflict[];
  readonly termsOf: (node: GraphNode) => OwnTerms;
  readonly withdrawals: () => ReadonlyMap<string, readonly Value[]>;
  readonly faults: readonly Fault[];
}

const ATTACHMENTS = ['downloadableFile', 'supportingFile', 'externalSystem', 'appliesToProduct'].map(brando);

const ids = (nodes: Iterable<GraphNode>) => unique(nodes).map(({ id }) => id);

/** Whether an ancestor's context can apply to any request to a brand, which cannot ask for it by name. */
function canApply({ conditions = [] }: Facts, brand: string): boolean {
  return conditions.length > 0 && conditions.every((one) => fitOf(one, blankSituation(brand)) !== 'differs');
}

/** What the nodes of one part of the graph may ask of the rest. */
export interface RestOfGraph {
  readonly names: NameIndex;
  readonly taxonomy: Taxonomy;
  /** Whether a context outside the part has a persona or segment that none within it has. */
  readonly hasAudience: () => boolean;
}

/** Works out each node's facts, but for those that need the whole graph. What stands in the way is told to `fault`. */
export function deriveFacts(
  graph: StatedGraph,
  around: RestOfGraph,
): Pick<Derivation, 'facts' | 'conflicts' | 'termsOf'> {
  const table = new FactTable(graph, around);
  const conflicts = table.run();
  const facts = new Map([...graph.nodes.values()].map((node) => [node.id, table.factsOf(node)]));
  return { facts, conflicts, termsOf: table.termsOf };
}

class FactTable {
  private readonly names: NameIndex;
  private readonly inheritance: Inheritance;
  private readonly categories: CategoryTree;
  private readonly indexed: IndexedGraph;
  private readonly all: GraphNode[];
  private readonly conditions = new Map<string, Condition>();

  constructor(
    private readonly graph: StatedGraph,
    private readonly around: RestOfGraph,
  ) {
    this.all = [...graph.nodes.values()];
    this.names = around.names;
    this.inheritance = new Inheritance(graph, this.names);
    this.categories = new CategoryTree(graph, this.names, around.taxonomy);
    for (const brand of this.all.filter((node) => is(node, 'Brand'))) {
      const inherited = this.inheritedParts(brand).filter(({ role }) => role === 'categories');
      this.categories.inherit(
        brand,
        inherited.map(({ id }) => this.node(id)),
      );
    }
    this.indexed = {
      ...graph,
      names: this.names,
      heirs: this.inheritance.heirs,
      withNarrower: this.categories.withNarrower,
    };
  }

  /** Its categories include those that links put above its own. */
  private readonly partsOf = memoize((brand: GraphNode): BrandParts => ({
    contexts: this.inheritance.partsOf(brand, 'hasContext'),
    categories: [...this.inheritance.partsOf(brand, 'hasProductCategory'), ...this.categories.outerOf(brand)],
    campaigns: this.inheritance.partsOf(brand, 'hasCampaign'),
  }));

  private readonly inheritedParts = memoize((brand: GraphNode) => this.inheritance.inheritedParts(brand, this.partsOf));

  private readonly shared = (stated: Stated): Condition => {
    const key = JSON.stringify(stated);
    if (!this.conditions.has(key)) this.conditions.set(key, { id: this.conditions.size + 1, ...stated });
    return this.conditions.get(key) as Condition;
  };

  private readonly audiences = lazy(
    () =>
      new Set(
        this.all
          .filter((node) => is(node, 'Context'))
          .flatMap((node) => this.factsOf(node).conditions ?? [])
          .flatMap(({ facet, values }) => values.map((value) => `${facet} ${value}`)),
      ),
  );

  private readonly linkedAsCampaign = lazy(
    () => new Set(this.all.flatMap((node) => linked(node, brando('hasCampaign'), this.graph.nodes))),
  );

  private readonly overridesOf = memoize((node: GraphNode) =>
    is(node, 'Campaign') || this.linkedAsCampaign().has(node) ? overridesOf(node, this.graph) : undefined,
  );
  readonly termsOf = memoize((node: GraphNode) => ownTerms(node, this.overridesOf(node)));
  private readonly node = (id: string) => this.graph.nodes.get(id) as GraphNode;

  /** The facts that need no other node's facts. `run` adds the rest. */
  readonly factsOf = memoize((node: GraphNode): Facts => {
    const { id, order, classes, at } = node;
    const facts: Facts = {
      id,
      order,
      classes,
      label: labelOf(node),
      names: namesOf(node),
      file: at.file.name,
      line: at.file.locate(at.offset).line,
    };
    const attaches = this.inheritance.attached(node);
    if (attaches.length > 0) facts.attaches = ids(attaches);
    if (is(node, 'Context', 'Campaign', 'Policy', 'AutomationRule')) facts.windows = windowsOf(node, this.graph);
    if (is(node, 'Context')) facts.conditions = facetsOf(node, this.indexed).map(this.shared);
    if (this.overridesOf(node))
      facts.overrides = Object.fromEntries(
        [...(this.overridesOf(node) ?? [])].map(([name, values]) => [name, values.map(({ value }) => value)]),
      );
    const detailed = this.termsOf(node).prohibited.filter(({ details, language }) => details ?? language);
    if (detailed.length > 0) {
      const texts = new Set(detailed.map(({ value }) => value));
      facts.termRules = this.termsOf(node).prohibited.flatMap((one) => (texts.has(one.value) ? ruleOfTerm(one) : []));
    }
    const termPlaces = this.termsOf(node)
      .prohibited.map(({ value, file, offset }) => [value, `${file.name}:${file.locate(offset).line}`] as const)
      .filter(([, place]) => place !== `${facts.file}:${facts.line}`);
    if (termPlaces.length > 0) facts.termPlaces = termPlaces;
    const requirements = requirementsOf(node, this.overridesOf(node), this.graph);
    if (requirements.length > 0) facts.requirements = requirements;
    if (is(node, 'BrandedCategory')) Object.assign(facts, this.categories.factsOf(node));
    if (isProduct(node)) facts.gtins = gtinsOfProduct(node);
    if (is(node, 'Policy', 'AutomationRule')) {
      const tags = (name: string) => unique(textsOf(node, brando(name)).map(nameKey));
      Object.assign(facts, levelOf(node), {
        priority: priorityOf(node),
        riskTags: tags('riskTag'),
        complianceTags: tags('complianceTags'),
      });
    }
    const isHidden = textsOf(node, brando('retrievableInLLM')).some((value) => value !== 'true');
    if (isHidden && is(node, 'Policy', 'AutomationRule', 'BrandExpression')) facts.hidden = true;
    return facts;
  });

  run(): Conflict[] {
    const attached = new Set(this.all.flatMap(this.inheritance.attached));
    for (const node of this.all) {
      const facts = this.factsOf(node);
      if (is(node, 'Policy', 'AutomationRule', 'BrandedCategory')) {
        const { gtins, products, conditions, doubtful } = limitsOf(
          node,
          this.indexed,
          (key, value) => this.audiences().has(`${key} ${value}`) || this.around.hasAudience(),
        );
        Object.assign(facts, { gtins, products });
        if (!is(node, 'BrandedCategory', 'Context')) {
          facts.conditions = conditions.map(this.shared);
          if (doubtful) facts.doubtful = true;
        }
        if (is(node, 'Policy') && !attached.has(node) && gtins.length + products.length > 0) facts.loose = true;
        if (facts.loose) facts.attaches = [...(facts.attaches ?? []), node.id];
      }
      if (is(node, 'Brand', 'Context', 'BrandedCategory', 'Campaign') || facts.loose) this.addLayers(node, facts);
    }

    const brands = this.all.filter((node) => is(node, 'Brand'));
    const conflicts = brands.flatMap((brand) => {
      const { contexts, categories, campaigns } = this.partsOf(brand);
      const outer = this.categories.outerOf(brand);
      const own = [brand, ...contexts, ...categories, ...campaigns];
      const inherited = this.inheritedParts(brand).map((part) =>
        // It stays in the list, since a fault may be what keeps it from applying, and requests are warned of those.
        part.role === 'contexts' && !canApply(this.factsOf(this.node(part.id)), brand.id)
          ? { ...part, kinds: [] }
          : part,
      );
      const parts = [
        ...own.map(this.factsOf),
        ...inherited.map((part) => asInherited(this.factsOf(this.node(part.id)), part)),
      ];
      const parents = [
        ...this.inheritance.declaredParents(brand),
        ...(['policies', ...TOKEN_KIND_NAMES] as const).flatMap((kind) => this.inheritance.parents(brand, kind)),
      ];
      Object.assign(this.factsOf(brand), {
        parents: ids(parents.filter((parent) => is(parent, 'Brand'))),
        contexts: ids(contexts),
        categories: ids(this.inheritance.partsOf(brand, 'hasProductCategory')),
        ...(outer.length > 0 && { outerCategories: ids(outer) }),
        campaigns: ids(campaigns),
        ...(inherited.length > 0 && { inherited }),
        reaches: this.reach(parts),
      });
      return conflictsOf(
        brand,
        new Map(parts.map((part) => [part, (part.termSources ?? []).map(this.node)])),
        this.termsOf,
      );
    });
    for (const node of this.all)
      if (this.factsOf(node).loose) this.factsOf(node).reaches = this.reach([this.factsOf(node)]);

    const reached = new Set(this.all.flatMap((node) => this.factsOf(node).reaches ?? []));
    for (const node of this.all) if (isBrandoNode(node) && !reached.has(node.id)) this.factsOf(node).unused = true;
    this.addRules(brands);
    return conflicts;
  }

  private readonly termHolders = memoize((node: GraphNode) =>
    is(node, 'Policy') ? [...this.inheritance.layers(node, 'verbal').flat(), node] : [],
  );

  private addLayers(node: GraphNode, facts: Facts): void {
    const layers = (kind: (typeof TOKEN_KIND_NAMES)[number]) => this.inheritance.layers(node, kind).map(ids);
    facts.layers = { verbal: layers('verbal'), visual: layers('visual'), audio: layers('audio') };
    if (is(node, 'Context'))
      facts.voices = TOKEN_KIND_NAMES.filter((kind) =>
        facts.layers?.[kind].flat().some((id) => givesVoice(this.node(id), kind, this.graph.vocabulary)),
      );
    const lineage = this.inheritance.policyLineage(node);
    facts.policySources = ids(
      lineage.filter((source) => this.factsOf(source).attaches ?? source.properties.has(brando('hasAutomationRule'))),
    );
    facts.lineage = ids(lineage.filter((source) => !is(source, 'Policy')));
    facts.rules = ids(
      lineage.flatMap((source) => [
        ...linked(source, brando('hasAutomationRule'), this.graph.nodes),
        ...this.inheritance.attached(source).filter((other) => is(other, 'AutomationRule')),
      ]),
    );
    // An ancestor's misplaced policy comes with the lineage, and its other misplaced parts with its verbal tokens.
    const misplaced = this.inheritance
      .layers(node, 'verbal')
      .flat()
      .flatMap((holder) => this.inheritance.misplaced(holder).filter((part) => holder === node || !is(part, 'Policy')))
      .flatMap((part) => [part, ...TOKEN_KIND_NAMES.flatMap((kind) => this.inheritance.layers(part, kind).flat())]);
    if (misplaced.length > 0) facts.misplaced = ids(misplaced);
    // Terms on a policy are outside their domain, but a prohibition is not dropped for standing in the wrong place.
    const ofPolicies = lineage.flatMap(this.termHolders);
    const hasTerms = (source: GraphNode) =>
      this.termsOf(source).approved.length + this.termsOf(source).prohibited.length > 0;
    const otherTokens = [...facts.layers.visual, ...facts.layers.audio]
      .flat()
      .map(this.node)
      .filter((source) => is(source, 'BrandExpression'));
    const ofOtherTokens = otherTokens.filter((source) => this.termsOf(source).prohibited.length > 0);
    const ofMisplaced = misplaced.filter((source) => this.termsOf(source).prohibited.length > 0);
    const policies = ids(ofPolicies.filter(hasTerms));
    const verbal = ids(
      [...ofMisplaced, ...facts.layers.verbal.flat().map(this.node), ...ofOtherTokens].filter(hasTerms),
    );
    facts.termSources = unique([...policies, ...verbal]);
    if (policies.length > 0) facts.termSourcesByKind = { policies, verbal };
    const requiring = [
      ...facts.layers.verbal.flat().map(this.node),
      ...otherTokens,
      ...misplaced.filter((source) => !is(source, 'Policy')),
    ].filter((source) => this.factsOf(source).requirements && !(facts.loose && source === node));
    if (requiring.length > 0) facts.requirementSources = ids(requiring);
  }

  private reach(parts: readonly Facts[]): string[] {
    const core = new Set<GraphNode>();
    for (const facts of parts) {
      const { layers, termSources = [], lineage = [], rules = [], misplaced = [], inheritedFrom } = facts;
      const part = this.node(facts.id);
      core.add(part);
      for (const list of [...Object.values(layers ?? {}).flatMap((own) => own), termSources, rules, misplaced])
        for (const id of list) core.add(this.node(id));
      const bringsPolicies = !inheritedFrom || lineage.length > 0;
      for (const node of bringsPolicies ? this.inheritance.policyLineage(part) : []) core.add(node);
    }
    return ids([
      ...core,
      ...[...core].flatMap((node) => ATTACHMENTS.flatMap((link) => linked(node, link, this.graph.nodes))),
    ]);
  }

  /** A rule's targets are looked for among the nodes of the brands that have the rule, and then anywhere. */
  private addRules(brands: readonly GraphNode[]): void {
    const reaches = brands.map((brand) => new Set(this.factsOf(brand).reaches));
    for (const rule of this.all.filter((node) => is(node, 'AutomationRule'))) {
      const owners = reaches.filter((reached) => reached.has(rule.id));
      const isOwn = (node: GraphNode) => owners.some((reached) => reached.has(node.id));
      const find = (name: string, classes: readonly string[]) =>
        [isOwn, () => true]
          .flatMap((isNear) => classes.map((one) => this.names.find(name, (node) => is(node, one) && isNear(node))))
          .find(({ length }) => length > 0) ?? [];
      this.factsOf(rule).rule = ruleOf(rule, {
        ...this.graph,
        findTargets: find,
        suggestTarget: (name, classes) => this.names.suggest(name, (node) => is(node, ...classes)),
      });
    }
  }
}
