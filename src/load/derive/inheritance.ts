import { append, lazy, unique, type JsonObject } from '../../common/collections.js';
import { looseKey, quote } from '../../common/text.js';
import { LINK, type Statement } from '../read/statement.js';
import { brando, lastSegment, schema } from '../vocabulary/namespaces.js';
import { TOKEN_KINDS, TOKEN_KIND_NAMES, type TokenKind } from '../vocabulary/vocabulary.js';
import type { NameIndex } from '../nodes/names.js';
import { ancestry, is, isBrandoNode, linked, valuesOf, type GraphNode, type StatedGraph } from '../nodes/nodes.js';
import { namesIn, objectsIn, scalarsIn } from '../nodes/payload.js';
import type { InheritedPart, RestrictionKind } from './facts.js';

type Inherited = TokenKind | 'policies';
type PartRole = InheritedPart['role'];

interface ParentLink {
  readonly parent: GraphNode;
  readonly kinds: readonly Inherited[];
  /** The parent's parts whose restrictions the link opts out of. */
  readonly without: readonly PartRole[];
  readonly at: Statement;
}

const NOTHING = /^(?:false|no|none|own|override|)$/i;
const INHERIT = /^(?:inherits?|inherited|extends?|merge|true|yes|all)$/i;

/** The links from a brand to its parts, and the class that each should lead to. */
const PARTS = { hasContext: 'Context', hasProductCategory: 'BrandedCategory', hasCampaign: 'Campaign' };

export type BrandParts = Readonly<Record<PartRole | 'campaigns', readonly GraphNode[]>>;

const ROLES: readonly PartRole[] = ['contexts', 'categories'];

const roleNamed = (key: string) => ROLES.find((role) => role === looseKey(key));

/** Who inherits what from whom. */
export class Inheritance {
  private readonly edges = new Map<GraphNode, ParentLink[]>();

  constructor(
    private readonly graph: StatedGraph,
    private readonly names: NameIndex,
  ) {
    for (const node of graph.nodes.values()) {
      for (const at of valuesOf(node, brando('inheritsTokens'))) this.read(node, at, TOKEN_KIND_NAMES);
      for (const at of valuesOf(node, brando('inheritsPolicies'))) this.read(node, at, ['policies']);
    }
    for (const [node, edges] of this.edges) for (const edge of edges) this.checkCycle(node, edge);
  }

  /** With a `role`, it follows no link that opts out of those parts. The same goes for `layers` and `policyLineage`. */
  parents(node: GraphNode, kind: Inherited, role?: PartRole): GraphNode[] {
    return (this.edges.get(node) ?? [])
      .filter(({ kinds, without }) => kinds.includes(kind) && !(role && without.includes(role)))
      .map(({ parent }) => parent);
  }

  /** Layers of one kind of token, weakest first. Each is a brand or context followed by its tokens, or an inherited token. */
  layers(holder: GraphNode, kind: TokenKind, role?: PartRole): GraphNode[][] {
    const tokensOf = (node: GraphNode) => linked(node, TOKEN_KINDS[kind].link, this.graph.nodes);
    const fits = (node: GraphNode) => !is(node, 'BrandExpression') || node.classes.includes(TOKEN_KINDS[kind].class);
    const above = (node: GraphNode) =>
      [node, ...tokensOf(node)].flatMap((part) => this.parents(part, kind, role)).filter(fits);
    return ancestry(holder, above).map((node) => [...(is(node, 'Policy') ? [] : [node]), ...tokensOf(node)]);
  }

  /** A brand's parts of the wrong class. Nothing tells when they apply, so their restrictions count as the brand's. */
  misplaced(node: GraphNode): GraphNode[] {
    if (!is(node, 'Brand')) return [];
    return Object.entries(PARTS).flatMap(([property, className]) =>
      linked(node, brando(property), this.graph.nodes).filter((part) => !is(part, className)),
    );
  }

  /** The policies that a node links to itself, even by a property that is meant for something else. */
  readonly attached = (node: GraphNode): GraphNode[] =>
    unique([
      ...[
        ...this.parents(node, 'policies'),
        ...this.misplaced(node),
        ...linked(node, brando('hasAutomationRule'), this.graph.nodes),
      ].filter((other) => is(other, 'Policy')),
      ...linked(node, brando('hasPolicy'), this.graph.nodes),
    ]);

  /** The node and all whose policies hold for it, ancestors first. */
  policyLineage(holder: GraphNode, role?: PartRole): GraphNode[] {
    return ancestry(holder, (node) => [
      ...this.parents(node, 'policies', role),
      ...this.misplaced(node),
      ...this.attached(node),
    ]);
  }

  /** The parts that a brand links to by one of `PARTS`, less the misplaced ones. */
  partsOf(brand: GraphNode, property: keyof typeof PARTS): GraphNode[] {
    return linked(brand, brando(property), this.graph.nodes).filter((part) => is(part, PARTS[property]));
  }

  /** The contexts and categories of a brand's ancestors, less those that are its own as well. */
  inheritedParts(brand: GraphNode, partsOf: (brand: GraphNode) => BrandParts): InheritedPart[] {
    const own = new Set([brand, ...Object.values(partsOf(brand)).flat()]);
    const found = new Map<GraphNode, InheritedPart>();
    for (const role of ROLES) {
      const lineages: [RestrictionKind, GraphNode[]][] = [
        ['policies', this.policyLineage(brand, role)],
        ['verbal', this.layers(brand, 'verbal', role).flat()],
      ];
      for (const [kind, lineage] of lineages) {
        for (const ancestor of lineage.filter((node) => node !== brand && is(node, 'Brand'))) {
          for (const part of partsOf(ancestor)[role].filter((node) => !own.has(node))) {
            const known = found.get(part) ?? { id: part.id, role, from: ancestor.id, kinds: [] };
            found.set(part, { ...known, kinds: unique([...known.kinds, kind]) });
          }
        }
      }
    }
    return [...found.values()];
  }

  private readonly children = lazy(() => {
    const children = new Map<GraphNode, GraphNode[]>();
    for (const node of this.edges.keys())
      for (const parent of this.parents(node, 'policies')) append(children, parent, node);
    return children;
  });

  readonly heirs = (node: GraphNode): GraphNode[] => ancestry(node, (parent) => this.children().get(parent) ?? []);

  private read(node: GraphNode, at: Statement, all: readonly Inherited[]): void {
    const add = (parents: readonly GraphNode[], kinds: readonly Inherited[], without: readonly PartRole[] = []) => {
      for (const parent of kinds.length > 0 ? parents : []) append(this.edges, node, { parent, kinds, without, at });
    };
    const payloads = objectsIn(at);
    for (const payload of payloads) {
      const kinds = all.includes('policies') ? all : this.kindsMarked(payload, at);
      if (kinds.length > 0)
        add(this.named(payload, at) ?? this.defaultParents(node, at), kinds, this.optOuts(payload, at));
    }
    const text = at.value.trim();
    if (payloads.length > 0 || NOTHING.test(text)) return;
    if (at.datatype === LINK) return add(this.linkTarget(at), all);
    if (INHERIT.test(text)) return add(this.defaultParents(node, at), all);

    const named = this.names.find(text, (other) => other !== node && isBrandoNode(other));
    if (named.length > 0) return add(named, all);
    if (all.includes('policies'))
      this.graph.fault(
        'unknown-parent',
        at,
        `${quote(text)} is not \`true\`, \`false\` or a node to inherit policies from`,
        this.names.suggest(text, isBrandoNode),
      );
    if (all.includes('policies') && this.declaredParents(node).length === 0) return;
    // A bare list of kinds, such as `visual-only`, is exact. Of any other prose we cannot tell what it leaves out.
    const words = text
      .toLowerCase()
      .split(/[^a-z]+/)
      .filter((word) => !['', 'only', 'and', 'tokens'].includes(word));
    const kinds = all.filter((kind) => words.includes(kind));
    add(this.defaultParents(node, at), kinds.length > 0 && kinds.length === words.length ? kinds : all);
  }

  private kindsMarked(payload: JsonObject, at: Statement): TokenKind[] {
    const marks = new Map<TokenKind, boolean>();
    for (const [key, value] of Object.entries(payload)) {
      const kind = TOKEN_KIND_NAMES.find((name) => looseKey(key).startsWith(name));
      const mark = scalarsIn(value).join().trim();
      if (kind) marks.set(kind, INHERIT.test(mark));
      if (kind ? !INHERIT.test(mark) && !NOTHING.test(mark) : looseKey(key) !== 'from' && !roleNamed(key)) {
        this.graph.fault(
          'ignored-key',
          at,
          `${quote(kind ? `${key}: ${mark}` : key)} in \`inheritsTokens\` inherits nothing`,
          'it takes `from`, and `inherit` or `none` for `verbal`, `visual`, `audio`, `contexts` and `categories`',
        );
      }
    }
    return TOKEN_KIND_NAMES.filter((kind) => marks.size === 0 || marks.get(kind));
  }

  /** Only a plain `none` opts out: an empty or unknown value must not drop the parent's restrictions. */
  private optOuts(payload: JsonObject, at: Statement): PartRole[] {
    return Object.entries(payload).flatMap(([key, value]) => {
      const role = roleNamed(key);
      const mark = scalarsIn(value).join().trim();
      if (!role || INHERIT.test(mark)) return [];
      if (/^(?:none|no|false)$/i.test(mark)) return role;
      this.graph.fault(
        'ignored-key',
        at,
        `${quote(`${key}: ${mark}`)} in ${quote(lastSegment(at.predicate))} has no effect, so the restrictions of all the parent's ${role} are inherited`,
        'write `inherit` or `none`',
      );
      return [];
    });
  }

  /** The nodes in a payload's `from`, if it has one. */
  private named(payload: JsonObject, at: Statement): GraphNode[] | undefined {
    const from = Object.entries(payload).find(([key]) => looseKey(key) === 'from')?.[1];
    if (from === undefined || from === null) return undefined;
    const accept = (node: GraphNode) => node.id !== at.subject && isBrandoNode(node);
    return namesIn(from, (name) => this.names.find(name, isBrandoNode).length > 0).flatMap((name) => {
      const brands = this.names.find(name, (node) => accept(node) && is(node, 'Brand'));
      const found = brands.length > 0 ? brands : this.names.find(name, isBrandoNode);
      if (found.length === 0)
        this.graph.fault(
          'unmatched-name',
          at,
          `${quote(name)} in \`from\` matches no node, so nothing is inherited from it`,
          this.names.suggest(name, accept),
        );
      return found;
    });
  }

  private linkTarget({ value }: Statement): GraphNode[] {
    const target = this.graph.nodes.get(value);
    return target ? [target] : [];
  }

  private defaultParents(node: GraphNode, at: Statement): GraphNode[] {
    const tokens = valuesOf(node, brando('inheritsTokens'));
    const choices = [
      () =>
        tokens.flatMap((statement) => objectsIn(statement).flatMap((payload) => this.named(payload, statement) ?? [])),
      () => this.declaredParents(node),
      () => linked(node, brando('inheritsTokens'), this.graph.nodes).filter((parent) => is(parent, 'Brand')),
    ];
    for (const choice of choices) {
      const parents = choice();
      if (parents.length > 0) return parents;
    }
    // A context has its brand's tokens and policies in any case.
    if (is(node, 'Brand')) {
      this.graph.fault(
        'no-parent',
        at,
        `${quote(lastSegment(at.predicate))} names no parent brand that is loaded, so nothing is inherited`,
        'make it a link to the parent, or add `schema:parentOrganization`',
      );
    }
    return [];
  }

  declaredParents(node: GraphNode): GraphNode[] {
    return [...valuesOf(node, schema('parentOrganization')), ...valuesOf(node, schema('isPartOf'))]
      .flatMap((at) =>
        at.datatype === LINK ? this.linkTarget(at) : this.names.find(at.value, (other) => is(other, 'Brand')),
      )
      .filter(isBrandoNode);
  }

  private checkCycle(node: GraphNode, { parent, kinds, at }: ParentLink): void {
    if (!kinds.some((kind) => ancestry(parent, (above) => this.parents(above, kind)).includes(node))) return;
    const through = parent === node ? '' : ` through ${quote(lastSegment(parent.id))}`;
    this.graph.fault(
      'inheritance-cycle',
      at,
      `${quote(lastSegment(node.id))} inherits ${kinds.includes('policies') ? 'policies' : 'tokens'} from itself${through}`,
      'remove one link of the cycle',
    );
  }
}
