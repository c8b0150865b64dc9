import { append, groupBy, lazy, memoize, unique } from '../common/collections.js';
import { quote } from '../common/text.js';
import { aboveInBrand } from '../load/derive/placement.js';
import { nameKey, searchKeys } from '../load/nodes/names.js';
import { lastSegment } from '../load/vocabulary/namespaces.js';
import { CODE_SCHEMES, formsOf, mayLieWithin, schemeOf, type Taxonomy } from '../rules/scope/taxonomy.js';
import { pickCategories } from '../sparql/query/request.js';
import type { RuntimeNode } from './nodes.js';

/** What the `category` of a request stands for. */
export interface CategoryMeaning {
  /** The categories that have it as a name, a code or a group. */
  readonly own: readonly RuntimeNode[];
  /** For a code: those whose codes lie above it, and those whose codes lie below it. */
  readonly over?: readonly RuntimeNode[];
  readonly under?: readonly RuntimeNode[];
  /** Why categories above it may be missing. `strict` makes it an error. */
  readonly doubt?: string;
  readonly warning?: string;
}

/** The categories of a request, and how the brand's others stand to them. */
export interface Placement {
  readonly own: readonly RuntimeNode[];
  /** Those that lie above a code that the request gives, or above all that its named context is for. */
  readonly over: readonly RuntimeNode[];
  /** All those above, broadest first. */
  readonly above: readonly RuntimeNode[];
  /** Those that give all that they have, weakest first: the ones above by links and names, and then its own. */
  readonly giving: readonly RuntimeNode[];
  /** Those above by way of a code, and the inherited ones, which give only their restrictions. */
  readonly restricting: readonly RuntimeNode[];
}

const NOWHERE: Placement = { own: [], over: [], above: [], giving: [], restricting: [] };

function indexBy(nodes: readonly RuntimeNode[], keysOf: (node: RuntimeNode) => readonly string[] | undefined) {
  const index = new Map<string, RuntimeNode[]>();
  for (const node of nodes) for (const key of keysOf(node) ?? []) append(index, key, node);
  return index;
}

const formsIn = ({ facts }: RuntimeNode) => formsOf(facts.codeKeys, facts.unplacedCodes);

/** A brand's categories, indexed so that a request costs no more where there are thousands. */
export class Categories {
  /** Its own, those of others that links put above them, and those that it inherits. */
  readonly all: readonly RuntimeNode[];
  private readonly byId: ReadonlyMap<string, RuntimeNode>;

  constructor(
    private readonly brand: string,
    private readonly own: readonly RuntimeNode[],
    outer: readonly RuntimeNode[],
    readonly taxonomy: Taxonomy,
  ) {
    this.all = unique([...own, ...outer]);
    this.byId = new Map(this.all.map((node) => [node.id, node]));
  }

  /** A category that several brands share may lie within some that this brand does not have. */
  nodes(ids: readonly string[] = []): RuntimeNode[] {
    return ids.flatMap((id) => this.byId.get(id) ?? []);
  }

  readonly factsOf = (id: string) => this.byId.get(id)?.facts;

  private readonly above = memoize((node: RuntimeNode) => this.nodes(aboveInBrand(node.id, this.factsOf)));

  private readonly ownByName = lazy(() => indexBy(this.own, ({ names }) => names));
  private readonly byName = lazy(() => indexBy(this.all, ({ names }) => names));
  private readonly byCodeOrGroup = lazy(() =>
    indexBy(this.all, ({ facts }) => unique([...(facts.codes ?? []), ...(facts.groups ?? [])])),
  );
  private readonly byKey = lazy(() => indexBy(this.all, ({ facts }) => facts.codeKeys));
  private readonly byKeyAbove = lazy(() => indexBy(this.all, ({ facts }) => facts.codesAbove));
  private readonly byOuter = lazy(() => indexBy(this.all, (node) => this.above(node).map(({ id }) => id)));
  private readonly schemes = lazy(() => new Set([...this.byKey().keys()].map(schemeOf)));
  private readonly unplacedByScheme = lazy(() => indexBy(this.all, ({ facts }) => facts.unplacedCodes?.map(schemeOf)));

  /** A name comes before a code or a group. It throws where nothing knows the value, or several have the name. */
  called(name: string): CategoryMeaning {
    const key = nameKey(name);
    const exact = this.byId.get(name);
    const named = exact ? [exact] : (this.ownByName().get(key) ?? this.byName().get(key));
    if (named?.length === 1) return { own: named };
    return (named ? undefined : this.coded(name)) ?? { own: this.search(named ?? this.all, name) };
  }

  /** False only where `called` throws. It spares the search for a likely name, which reads every category. */
  mayKnow(name: string): boolean {
    return this.byId.has(name) || searchKeys(name).some((key) => this.byName().has(key)) || !!this.coded(name);
  }

  private search(candidates: readonly RuntimeNode[], name: string): RuntimeNode[] {
    const facts = candidates.map((node) => node.facts);
    return this.nodes(pickCategories(facts, name, this.brand).map(({ id }) => id));
  }

  /** A request does not say which scheme its code is of, so it is read in each. */
  private coded(value: string): CategoryMeaning | undefined {
    const having = (index: ReadonlyMap<string, RuntimeNode[]>, keys: readonly string[]) =>
      unique(keys.flatMap((key) => index.get(key) ?? []));
    const keys = CODE_SCHEMES.map((scheme) => this.taxonomy.keyOf(scheme, value));
    const own = unique([...having(this.byCodeOrGroup(), [nameKey(value)]), ...having(this.byKey(), keys)]);
    const lineages = CODE_SCHEMES.flatMap((scheme) => this.taxonomy.lineage(scheme, value) ?? []).filter(
      // Fewer digits are more likely a Google id than the start of an UNSPSC code.
      ({ key, isListed }) => isListed || schemeOf(key) !== 'unspsc' || /\d{8}/.test(value),
    );
    const under = having(this.byKeyAbove(), [
      ...keys.filter((key) => schemeOf(key) !== 'unspsc'),
      ...lineages.map(({ key }) => key),
    ]);
    const over = having(
      this.byKey(),
      lineages.flatMap(({ above }) => above.toReversed()),
    );
    if (own.length > 0) return { own, over, under };

    const isListed = lineages.some((lineage) => lineage.isListed);
    const schemes = lineages.map(({ key }) => schemeOf(key)).filter((scheme) => this.schemes().has(scheme));
    const [unplaced] = schemes.flatMap((scheme) => this.unplacedByScheme().get(scheme)?.[0] ?? []);
    const doubt =
      unplaced &&
      `no taxonomy has the code of ${quote(lastSegment(unplaced.id))}, so the category ${quote(value, 200)} may lie within it; give one with \`--taxonomy\` (the option \`taxonomy\`)`;
    if (isListed || over.length + under.length > 0) return { own, over, under, ...(doubt && { doubt }) };

    // Any word reads as a path and any eight digits as an UNSPSC code, so the form alone must leave no other reading.
    const isPath = schemes.includes('google') && value.includes('>') && !this.taxonomy.has('google');
    const isUnspsc = schemes.includes('unspsc') && !this.schemes().has('gpc');
    if (unplaced || !(isPath || isUnspsc)) return undefined;
    const warning = `the category ${quote(value, 200)} lies within none of ${quote(lastSegment(this.brand))}, so no category's terms apply to it`;
    return { own, warning };
  }

  /** There are few such groups, however many categories there are. */
  private readonly byForms = lazy(() => [...groupBy(this.all, (node) => JSON.stringify(formsIn(node))).values()]);

  /** The first category that passes a test, among those whose codes cannot be compared with those of `inner`. */
  private uncompared(inner: RuntimeNode, test: (outer: RuntimeNode) => boolean): RuntimeNode | undefined {
    const isSibling = ({ facts }: RuntimeNode) => facts.codeKeys?.some((key) => inner.facts.codeKeys?.includes(key));
    return this.byForms()
      .filter(([first]) => mayLieWithin(formsIn(inner), formsIn(first as RuntimeNode)))
      .flatMap((group) => group.find((outer) => !isSibling(outer) && test(outer)) ?? [])[0];
  }

  /** Why a category that `restricts` may lie above those of a request unseen, if one may. */
  doubtAbout({ own, above }: Placement, restricts: (node: RuntimeNode) => boolean): string | undefined {
    const inForce = [...own, ...above];
    for (const inner of inForce) {
      const { brokenLink } = inner.facts;
      if (!brokenLink && this.unplacedByScheme().size === 0) continue;
      const isMissed = (other: RuntimeNode) =>
        !inForce.includes(other) && !this.above(other).includes(inner) && restricts(other);
      const outer = brokenLink ? this.all.find(isMissed) : this.uncompared(inner, isMissed);
      if (!outer) continue;
      const [innerName, outerName] = [inner, outer].map(({ id }) => quote(lastSegment(id)));
      return brokenLink
        ? `a \`broader\` of ${innerName} leads nowhere, so restrictions from above it may be missing; correct it`
        : `${innerName} may lie within ${outerName}, but no taxonomy has both their codes; give one with \`--taxonomy\` (the option \`taxonomy\`), or correct the codes`;
    }
    return undefined;
  }

  /** Where a request stands that is for the categories `own`, and lies within those `over` by its code. */
  place(own: readonly RuntimeNode[], over: readonly RuntimeNode[] = []): Placement {
    if (own.length + over.length === 0) return NOWHERE;
    const isOwn = new Set(own);
    const above = unique([...over.flatMap((node) => [...this.above(node), node]), ...own.flatMap(this.above)]).filter(
      (node) => !isOwn.has(node),
    );
    const stated = new Set(own.flatMap(({ facts }) => facts.statedWithin ?? []));
    const givesAll = (node: RuntimeNode) => !node.facts.inheritedFrom && (isOwn.has(node) || stated.has(node.id));
    const all = [...above, ...own];
    return {
      own,
      over,
      above,
      giving: all.filter(givesAll),
      restricting: all.filter((node) => !givesAll(node)),
    };
  }

  /** The categories that lie within what a request names. */
  narrower({ own, under = [] }: CategoryMeaning): RuntimeNode[] {
    return unique([...under, ...[...own, ...under].flatMap(({ id }) => this.byOuter().get(id) ?? [])]);
  }

  /** Some categories, and all that they lie within. */
  withOuter(narrower: readonly RuntimeNode[]): RuntimeNode[] {
    const open = new Set(narrower);
    for (const node of narrower) for (const outer of this.above(node)) open.add(outer);
    return [...open];
  }
}
