import { append, lazy, memoize, unique } from '../../common/collections.js';
import { quote } from '../../common/text.js';
import { CODE_SCHEMES, type Taxonomy } from '../../rules/scope/taxonomy.js';
import { labelOf, nameKey, namesOf, type NameIndex } from '../nodes/names.js';
import { ancestry, is, linked, textsOf, valuesOf, type GraphNode, type StatedGraph } from '../nodes/nodes.js';
import { LINK, type Statement } from '../read/statement.js';
import { BROADER } from '../vocabulary/foreign.js';
import { brando, idToIri, lastSegment } from '../vocabulary/namespaces.js';
import type { Facts } from './facts.js';

export const CODE_PROPERTIES = {
  google: brando('googleProductCategoryId'),
  gpc: brando('gpcCategoryCode'),
  unspsc: brando('unspscCode'),
};

/** Earlier releases stored the key `broader` under Brando's namespace. */
const LINKS_UP = [BROADER, `${BROADER}Transitive`, brando('broader')];
const NARROWER = BROADER.replace(/broader$/, 'narrower');

const isCategory = (node: GraphNode) => is(node, 'BrandedCategory');
const ids = (nodes: readonly GraphNode[]) => nodes.map(({ id }) => id);
const keysOf = (node: GraphNode, ...properties: string[]) => unique(textsOf(node, ...properties).map(nameKey));

type Edges = Map<GraphNode, GraphNode[]>;

/** All that the edges lead to from a category, each after those above it. */
function reachedFrom(category: GraphNode, ...edges: Edges[]): GraphNode[] {
  return ancestry(category, (node) => edges.flatMap((own) => own.get(node) ?? [])).slice(0, -1);
}

function addEdges(edges: Edges, category: GraphNode, outer: readonly GraphNode[]): void {
  edges.set(category, unique([...(edges.get(category) ?? []), ...outer]));
}

/** Which categories lie within which. A link holds wherever it leads; names and codes count only within a brand, and between it and its ancestors. */
export class CategoryTree {
  private readonly byLink: Edges = new Map();
  private readonly byName: Edges = new Map();
  private readonly byCode: Edges = new Map();
  /** From a brand's categories to those that it inherits. Like a code, this passes on only restrictions. */
  private readonly byGroup: Edges = new Map();
  private readonly inheritedBy: Edges = new Map();
  private readonly withBrokenLink = new Set<GraphNode>();
  private readonly brandsOf: Edges = new Map();
  /** For each IRI, those that it is linked under, with the statement that says so. */
  private readonly links = new Map<string, (readonly [above: string, at: Statement])[]>();

  /** `categoriesOf` gives the categories that hold for a brand. */
  constructor(
    private readonly graph: StatedGraph,
    private readonly names: NameIndex,
    private readonly taxonomy: Taxonomy,
    private readonly categoriesOf = (brand: GraphNode) =>
      linked(brand, brando('hasProductCategory'), graph.nodes).filter(isCategory),
  ) {
    const all = [...graph.nodes.values()];
    const [brands, categories] = [all.filter((node) => is(node, 'Brand')), all.filter(isCategory)];
    if (categories.length === 0) return;
    for (const brand of brands) for (const category of categoriesOf(brand)) append(this.brandsOf, category, brand);
    for (const node of all) this.readLinks(node);
    for (const category of categories) this.followLinks(category);
    for (const brand of brands) this.compare(categoriesOf(brand), this.linkedFrom(brand));
  }

  /** Compares a brand's categories with those that it inherits. It must be called before any facts are asked for. */
  inherit(brand: GraphNode, inherited: readonly GraphNode[]): void {
    if (inherited.length === 0) return;
    this.inheritedBy.set(brand, [...inherited]);
    const among = this.containing(inherited);
    // An equal name or code counts here, unlike within a brand: an heir's `Alcohol` is its ancestor's `Alcohol`.
    for (const category of this.categoriesOf(brand))
      addEdges(this.byGroup, category, Object.values(among(category)).flat());
  }

  /** From the categories that a brand only links to or inherits, to those of the brand's that they lie within. */
  private edgesOfBorrowed(brand: GraphNode): Edges {
    const [own, inherited] = [new Set(this.categoriesOf(brand)), new Set(this.inheritedBy.get(brand))];
    const borrowed = unique([...this.outerOf(brand), ...inherited]).filter((category) => !own.has(category));
    const edges: Edges = new Map();
    if (borrowed.length === 0) return edges;
    const among = this.containing([...own, ...borrowed]);
    const shareBrand = (a: GraphNode, b: GraphNode) =>
      this.brandsOf.get(a)?.some((one) => this.brandsOf.get(b)?.includes(one));
    for (const category of borrowed) {
      const { byName, byCode, equals } = among(category);
      const same = equals.filter((other) => inherited.has(other) !== inherited.has(category));
      const outer = [...byName, ...byCode, ...same].filter(
        (other) => other !== category && !shareBrand(category, other),
      );
      if (outer.length > 0) edges.set(category, outer);
    }
    return edges;
  }

  /**
   * What categories lie within by way of those edges. No path continues from these, and a path through a brand's own
   * category joins no two of another's, or one brand would restrict another. `aboveInBrand` follows such a path.
   */
  private readonly byBorrowing = lazy(() => {
    const found: Edges = new Map();
    for (const brand of [...this.graph.nodes.values()].filter((node) => is(node, 'Brand'))) {
      const edges = this.edgesOfBorrowed(brand);
      if (edges.size === 0) continue;
      const own = new Set(this.categoriesOf(brand));
      for (const category of unique([...own, ...this.outerOf(brand), ...(this.inheritedBy.get(brand) ?? [])])) {
        const reached = reachedFrom(category, edges, this.byGroup, this.byCode, this.byName, this.byLink);
        const holds = (outer: GraphNode) => own.has(category) || own.has(outer) || edges.get(category)?.includes(outer);
        addEdges(found, category, reached.filter(holds));
      }
    }
    return found;
  });

  /** The categories that one lies within, broadest first. */
  private readonly above = memoize((category: GraphNode) =>
    reachedFrom(category, this.byGroup, this.byCode, this.byName, this.byLink),
  );

  private within(category: GraphNode): GraphNode[] {
    return unique([...this.above(category), ...(this.byBorrowing().get(category) ?? [])]);
  }

  private readonly inside = lazy(() => {
    const inside: Edges = new Map();
    for (const category of [...this.graph.nodes.values()].filter(isCategory))
      for (const outer of this.within(category)) append(inside, outer, category);
    return inside;
  });

  /** A category, and all that lie within it. */
  readonly withNarrower = (category: GraphNode): GraphNode[] => [category, ...(this.inside().get(category) ?? [])];

  /** The categories that a brand does not have but that links put above its own, and all above those. */
  outerOf(brand: GraphNode): GraphNode[] {
    const own = new Set(this.categoriesOf(brand));
    const outer = this.linkedFrom(brand).flatMap((category) => [
      ...reachedFrom(category, this.byCode, this.byName, this.byLink),
      category,
    ]);
    return unique(outer).filter((category) => !own.has(category));
  }

  factsOf(category: GraphNode): Partial<Facts> {
    const { keys, above, unplaced } = this.codesOf(category);
    const lists = {
      within: ids(this.within(category)),
      statedWithin: ids(reachedFrom(category, this.byName, this.byLink)),
      directlyWithin: ids(this.directlyAbove(category)),
      codeKeys: keys,
      codesAbove: above,
      unplacedCodes: unplaced,
    };
    return {
      codes: keysOf(category, CODE_PROPERTIES.gpc, CODE_PROPERTIES.unspsc, CODE_PROPERTIES.google),
      groups: keysOf(category, ...['categoryDepartment', 'categoryClass', 'categoryItemType'].map(brando)),
      ...(this.withBrokenLink.has(category) && { brokenLink: true }),
      ...Object.fromEntries(Object.entries(lists).filter(([, list]) => list.length > 0)),
    };
  }

  private readonly aboveSet = memoize((category: GraphNode) => new Set(this.above(category)));

  /** Those above it with no other in between. Categories that lie within each other stand on one level. */
  private directlyAbove(category: GraphNode): GraphNode[] {
    const isStrictlyWithin = (inner: GraphNode) => (outer: GraphNode) => !this.aboveSet(outer).has(inner);
    const strictlyAbove = (inner: GraphNode) => this.above(inner).filter(isStrictlyWithin(inner));
    const above = strictlyAbove(category);
    const further = new Set<GraphNode>();
    // The narrowest come first, so that a long chain is walked only once.
    for (const outer of above.toReversed())
      if (!further.has(outer)) for (const other of strictlyAbove(outer)) further.add(other);
    return above.filter((outer) => !further.has(outer));
  }

  private readonly codesOf = memoize((category: GraphNode) => {
    const codes = CODE_SCHEMES.flatMap((scheme) =>
      textsOf(category, CODE_PROPERTIES[scheme])
        .filter((value) => value.trim())
        .map((value) => ({
          key: this.taxonomy.keyOf(scheme, value),
          lineage: this.taxonomy.lineage(scheme, value),
          isPlaced: this.taxonomy.places(scheme, value),
        })),
    );
    return {
      keys: unique(codes.map(({ key }) => key)),
      above: unique(codes.flatMap(({ key, lineage }) => lineage?.above.filter((other) => other !== key) ?? [])),
      unplaced: unique(codes.flatMap(({ key, isPlaced }) => (isPlaced ? [] : key))),
    };
  });

  private readLinks(node: GraphNode): void {
    for (const property of LINKS_UP)
      for (const at of valuesOf(node, property))
        for (const target of this.targetsOf(node, at)) append(this.links, node.id, [target, at]);
    for (const at of valuesOf(node, NARROWER))
      for (const target of this.targetsOf(node, at)) append(this.links, target, [node.id, at]);
  }

  /** The IRIs that a link, an id or a name stands for. Of several categories with a name, the brand's own are meant. */
  private targetsOf(node: GraphNode, at: Statement): string[] {
    if (!at.value.trim()) return [];
    const iri = at.datatype === LINK ? at.value : idToIri(at.value);
    if (this.graph.nodes.has(iri) || !isCategory(node)) return [iri];
    const concept = this.taxonomy.lineage('skos', at.value);
    if (concept) return [at.value.trim()];
    const named = at.datatype === LINK ? [] : this.names.find(at.value, (other) => other !== node && isCategory(other));
    const brands = this.brandsOf.get(node) ?? [];
    const own = named.filter((other) => this.brandsOf.get(other)?.some((brand) => brands.includes(brand)));
    if (named.length === 0) {
      this.withBrokenLink.add(node);
      this.graph.fault(
        'unmatched-name',
        at,
        `${quote(at.value, 200)} in ${quote(lastSegment(at.predicate))} is no category and is in no taxonomy, so no restrictions pass along this link`,
        this.names.suggest(at.value, (other) => other !== node && isCategory(other)) ??
          'correct it, or give the taxonomy that has it with `--taxonomy`',
      );
    }
    return ids(own.length > 0 ? own : named);
  }

  /** The IRIs that a taxonomy puts above one of its concepts. */
  private conceptsAbove(iri: string): string[] {
    return this.taxonomy.lineage('skos', iri)?.above.map((key) => key.slice('skos:'.length)) ?? [];
  }

  /** Links may pass through nodes that are no categories, such as the concepts of a taxonomy. */
  private followLinks(category: GraphNode): void {
    const next = (iri: string) => [...(this.links.get(iri) ?? []).map(([above]) => above), ...this.conceptsAbove(iri)];
    const reached = ancestry(category.id, next);
    const outer = reached.slice(0, -1).flatMap((iri) => this.graph.nodes.get(iri) ?? []);
    this.byLink.set(category, outer.filter(isCategory));
    const closing = reached.find((iri) => next(iri).includes(category.id));
    if (closing === undefined) return;
    const through = closing === category.id ? '' : ` through ${quote(lastSegment(closing))}`;
    this.graph.fault(
      'category-cycle',
      this.links.get(category.id)?.find(([above]) => ancestry(above, next).includes(category.id))?.[1] ?? category,
      `${quote(lastSegment(category.id))} lies within itself${through}`,
      'remove one `broader` of the cycle',
    );
  }

  private linkedFrom(brand: GraphNode): GraphNode[] {
    const own = new Set(this.categoriesOf(brand));
    return unique([...own].flatMap((category) => this.byLink.get(category) ?? [])).filter((outer) => !own.has(outer));
  }

  /** Finds which of one brand's categories lie within others, or within those that it links to, by a name or a code. */
  private compare(categories: readonly GraphNode[], linkedTo: readonly GraphNode[]): void {
    const among = this.containing([...categories, ...linkedTo]);
    for (const category of categories) {
      const { byName, byCode } = among(category);
      addEdges(this.byName, category, byName);
      addEdges(this.byCode, category, byCode);
    }
  }

  /** A search among `categories` for those that one lies within by a name or a code, and for those with its name or code. */
  private containing(categories: readonly GraphNode[]) {
    const [called, coded] = [new Map<string, GraphNode[]>(), new Map<string, GraphNode[]>()];
    for (const category of categories) {
      for (const name of namesOf(category)) append(called, name, category);
      for (const key of this.codesOf(category).keys) append(coded, key, category);
    }
    const having = (index: typeof called, keys: readonly string[]) => keys.flatMap((key) => index.get(key) ?? []);
    return (category: GraphNode) => {
      const names = namesOf(category);
      // A category that is named for its own department is that department, and lies within no namesake.
      const groups = keysOf(category, brando('categoryDepartment'), brando('categoryClass'));
      return {
        byName: having(
          called,
          groups.filter((name) => !names.includes(name)),
        ),
        byCode: having(coded, this.codesOf(category).above),
        equals: [...having(called, [nameKey(labelOf(category))]), ...having(coded, this.codesOf(category).keys)],
      };
    };
  }
}
