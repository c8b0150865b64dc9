import { append, asArray, groupBy, lazy, memoize, unique } from '../../common/collections.js';
import { blankSituation, fitOf, type Condition, type Situation } from '../../rules/scope/conditions.js';
import { NAMED_FACETS, WILDCARD, displayed } from '../../rules/scope/facets.js';
import type { Fit } from '../../rules/scope/fit.js';
import { lend } from '../../rules/selection/contexts.js';
import type { RuntimeNode } from '../../resolve/nodes.js';
import { isActive, timeClasses, type TimeClass, type Window } from '../../rules/scope/windows.js';
import type { Asked } from '../../resolve/request.js';
import type { BrandRequest } from '../../resolve/types.js';
import { classesOf, type ValueClass } from './facet-classes.js';
import { categoryClasses, contextClasses, productClasses, type ValueMeaning, type NodeClass } from './node-classes.js';
import { ALL, NONE, Sets, type RequestSet } from './sets.js';
import { nodesOf, type Side } from './side.js';

/** One field of a request, and the classes into which its values fall. */
export type Axis = { readonly index: number } & (
  | { readonly kind: 'time'; readonly classes: readonly TimeClass[] }
  | { readonly kind: 'context' | 'category' | 'product'; readonly classes: readonly NodeClass[] }
  /** The last class, which has no entry, is that of a request which leaves the facet out. */
  | {
      readonly kind: 'facet';
      readonly facet: string;
      readonly named: readonly string[];
      readonly classes: readonly ValueClass[];
    }
);
export type NodeAxis = Axis & { readonly kind: 'context' | 'category' | 'product' };
export type FacetAxis = Axis & { readonly kind: 'facet' };

/** The ways in which a value of a request can lead to a node. */
const ROLES = ['named', 'holders', 'restrictors'] as const;
type Role = (typeof ROLES)[number];

export interface Bounds {
  readonly from: number;
  readonly through?: number | undefined;
  /** Values that get classes of their own, whether or not a revision names them. */
  readonly asked?: Omit<Asked, 'at'> | undefined;
  readonly budget?: number | undefined;
}

/**
 * All possible requests to one brand. Each field is an axis, whose values are grouped into classes that the rules of
 * the sides treat alike. That makes the requests finite, so `diff`, `test` and coverage can go through them all.
 */
export class Space {
  readonly axes: readonly Axis[];
  readonly time: Axis & { readonly kind: 'time' };
  readonly context: NodeAxis;
  readonly facets: ReadonlyMap<string, FacetAxis>;
  readonly category: NodeAxis;
  readonly product: NodeAxis;
  readonly nodeAxes: readonly NodeAxis[];
  /**
   * The requests that state every facet which the brand uses, and each at least as exactly as any scope does. One that
   * names a context may leave the context's own facets to it.
   */
  readonly complete: RequestSet;

  static async of(sides: readonly Side[], bounds: Bounds): Promise<Space> {
    const sets = new Sets((sides[0] as Side).model.brand.id, bounds.budget);
    return new Space(sides, sets, bounds, await productClasses(sides, bounds.asked ?? {}, sets.spend));
  }

  readonly brand: string;

  private constructor(
    readonly sides: readonly Side[],
    readonly sets: Sets,
    { from, through, asked }: Bounds,
    products: readonly NodeClass[],
  ) {
    this.brand = (sides[0] as Side).model.brand.id;
    const all = sides.flatMap(nodesOf).map(({ facts }) => facts);
    const own = [...(asked?.facets ?? [])].map(([facet, value]): Condition => ({ id: 0, facet, values: [value] }));
    const stated = [...unique(all.flatMap(({ conditions = [] }) => conditions)), ...own].filter(
      ({ nodes, values }) => !nodes && values[0] !== WILDCARD,
    );
    const distinct = [
      ...new Map(stated.map((one) => [`${one.facet} ${one.doubtful} ${one.values.join(' ')}`, one])).values(),
    ];
    const byFacet = groupBy(distinct, ({ facet }) => facet);
    const keys = unique([...NAMED_FACETS.filter((facet) => byFacet.has(facet)), ...byFacet.keys()]);

    const windows = all.flatMap(({ windows = [] }) => windows);
    this.time = { index: 0, kind: 'time', classes: timeClasses(windows, from, through, sets.spend) };
    this.context = { index: 1, kind: 'context', classes: contextClasses(sides, asked?.context, sets.spend) };
    this.facets = new Map(
      keys.map((facet, index) => {
        const classes = classesOf(facet, byFacet.get(facet) ?? [], sets.spend);
        const named = unique(byFacet.get(facet)?.flatMap(({ values }) => values) ?? []);
        return [facet, { index: index + 2, kind: 'facet', facet, named, classes }];
      }),
    );
    this.category = {
      index: keys.length + 2,
      kind: 'category',
      classes: categoryClasses(sides, asked?.category, sets.spend),
    };
    this.product = { index: keys.length + 3, kind: 'product', classes: products };
    this.nodeAxes = [this.context, this.category, this.product];
    this.axes = [this.time, this.context, ...this.facets.values(), this.category, this.product];
    const stating = sets.branch(
      this.context.index,
      this.context.classes.map((one) => this.completing(one, asked?.context !== undefined)),
    );
    const withoutAliases = this.nodeAxes.map((axis) => this.where(axis, (index) => !axis.classes[index]?.isAlias));
    this.complete = sets.and(stating, ...withoutAliases, asked?.context === undefined ? this.answerableNames() : ALL);
  }

  /** The values of the facets that make a request complete, given the context that it names. */
  private completing({ meanings }: NodeClass, mayContradict: boolean): RequestSet {
    const scopes = meanings.map(({ named }) => named?.facts.conditions ?? []);
    const parts = [...this.facets.values()].map((axis) => {
      const stated = this.where(axis, (index) => axis.classes[index]?.isPartial === false);
      const own = scopes.map((conditions) =>
        conditions.filter(({ facet, values }) => facet === axis.facet && values[0] !== WILDCARD),
      );
      if (own.flat().length === 0) return stated;
      const agreeing = own.map((conditions, side) =>
        this.sets.minus(stated, this.sets.or(conditions.map((one) => this.unlent(side)(one).get('differs') ?? NONE))),
      );
      const leftOut = this.where(axis, (index) => index === axis.classes.length);
      return this.sets.or([leftOut, ...(mayContradict ? [stated] : agreeing)]);
    });
    return this.sets.and(...parts.reverse());
  }

  /**
   * A context with facets is compared by name only while every side answers to the name, since its facets show what
   * comes or goes with it. One without facets is compared while any side does, since nothing else reaches it.
   */
  private answerableNames(): RequestSet {
    const { sets, context } = this;
    const parts = context.classes.map(({ meanings }, index) => {
      const active = meanings.map(({ named }) => (named ? this.during(named.facts.windows) : index === 0 ? ALL : NONE));
      const isByNameOnly = meanings.some(({ named }) => named && !named.facts.conditions?.length);
      return sets.and(this.among(context, [index]), isByNameOnly ? sets.or(active) : sets.and(...active));
    });
    return sets.or(parts);
  }

  /** How many classes an axis has, with that of leaving a facet out. */
  widthOf(axis: Axis): number {
    return axis.classes.length + (axis.kind === 'facet' ? 1 : 0);
  }

  /** The requests whose class on one axis passes a test. */
  where(axis: Axis, test: (index: number) => boolean | undefined): RequestSet {
    return this.sets.branch(
      axis.index,
      Array.from({ length: this.widthOf(axis) }, (_, index) => (test(index) ? ALL : NONE)),
    );
  }

  /** The requests in some classes of an axis, which are given in ascending order. */
  among(axis: Axis, indexes: readonly number[]): RequestSet {
    return this.sets.among(axis.index, this.widthOf(axis), indexes);
  }

  private readonly classesByNode = memoize((axis: NodeAxis) => {
    const byRole = { named: new Map(), holders: new Map(), restrictors: new Map() } as Record<
      Role,
      Map<RuntimeNode, number[]>
    >;
    for (const [index, { meanings }] of axis.classes.entries())
      for (const meaning of meanings)
        for (const role of ROLES) for (const node of asArray(meaning[role])) append(byRole[role], node, index);
    return byRole;
  });

  /** The requests whose value on one axis leads to a node, which belongs to one side, in this role. */
  naming(axis: NodeAxis, node: RuntimeNode, role: Role): RequestSet {
    const indexes = this.classesByNode(axis)[role].get(node);
    return indexes ? this.among(axis, indexes) : NONE;
  }

  /** The requests to which a named context can lend its categories or products, because they give none that counts. */
  readonly borrowing = memoize((side: number): RequestSet => {
    const { product, category } = this;
    const givesNone = (index: number) => {
      const situation = product.classes[index]?.meanings[side]?.situation;
      return situation?.gtins.length === 0 && situation.product === undefined;
    };
    return this.sets.and(this.without(category), this.where(product, givesNone));
  });

  /** The requests that leave these fields out. */
  without(...axes: NodeAxis[]): RequestSet {
    return this.sets.and(...axes.map((axis) => this.among(axis, [0])));
  }

  during(windows: readonly Window[] | undefined): RequestSet {
    if (!windows) return ALL;
    this.sets.spend(this.time.classes.length * windows.length);
    return this.where(this.time, (index) => isActive(windows, (this.time.classes[index] as TimeClass).at));
  }

  /** Splits the requests by how they fit a condition, once the context that they name has lent them its values. */
  fits(condition: Condition, side: number): ReadonlyMap<Fit, RequestSet> {
    return this.lentFits(side)(condition);
  }

  private readonly lentFits = memoize((side: number) =>
    memoize((condition: Condition) => {
      const { sets, context } = this;
      const { facet, nodes } = condition;
      const blank = blankSituation(this.brand);
      const axis = this.facets.get(facet);
      const unlent = this.unlent(side)(condition);
      const withNodes = memoize((fit: Fit) => {
        const borrowing = this.borrowing(side);
        const fits = new Map([...unlent].map(([other, set]) => [other, sets.minus(set, borrowing)]));
        return fits.set(fit, sets.or([fits.get(fit) ?? NONE, borrowing]));
      });
      const byLender = new Map<string, ReadonlyMap<Fit, RequestSet>>();
      const byContext = context.classes.map(({ meanings }) => {
        const { named, situation } = meanings[side] as ValueMeaning;
        if (!named) return unlent;
        sets.spend(10);
        if (nodes) return withNodes(fitOf(condition, { ...blank, ...situation }));
        const conditions = named.facts.conditions?.filter((one) => one.facet === facet) ?? [];
        if (!axis || conditions.length === 0) return unlent;
        const key = JSON.stringify(conditions.map(({ values, doubtful }) => [values, doubtful]));
        if (!byLender.has(key)) {
          sets.spend(20 * axis.classes.length);
          const stated = [...axis.classes.map(({ value }) => new Map([[facet, value]])), blank.facets];
          const fits = stated.map((facets) =>
            fitOf(condition, lend({ id: named.id, conditions }, { ...blank, facets })),
          );
          byLender.set(
            key,
            new Map(unique(fits).map((fit) => [fit, this.where(axis, (index) => fits[index] === fit)])),
          );
        }
        return byLender.get(key) as ReadonlyMap<Fit, RequestSet>;
      });
      const setOf = (fit: Fit) =>
        sets.branch(
          context.index,
          byContext.map((fits) => fits.get(fit) ?? NONE),
        );
      return new Map(unique(unique(byContext).flatMap((fits) => [...fits.keys()])).map((fit) => [fit, setOf(fit)]));
    }),
  );

  private readonly unlent = memoize((side: number) =>
    memoize((condition: Condition) => this.fitsAsStated(condition, side)),
  );

  /** Splits the requests by how their own values fit a condition, by asking `fitOf` about one request of each class. */
  private fitsAsStated(condition: Condition, side: number): ReadonlyMap<Fit, RequestSet> {
    const { facet, nodes } = condition;
    const blank = blankSituation(this.brand);
    const merged = (a: Situation, b: Partial<Situation>) => ({
      ...a,
      ...b,
      categories: [...a.categories, ...(b.categories ?? [])],
      // A product that is in a category settles the narrower ones.
      narrower: b.narrower ?? (b.categories?.length ? undefined : a.narrower),
    });
    const ofNodes = nodes && facet !== 'brand' ? [...(facet === 'category' ? [this.category] : []), this.product] : [];
    let parts = [{ situation: blank, set: ALL }];
    for (const axis of [...asArray(this.facets.get(facet)), ...ofNodes]) {
      const patches: Partial<Situation>[] =
        axis.kind === 'facet'
          ? [...axis.classes.map(({ value }) => ({ facets: new Map([[facet, value]]) })), {}]
          : axis.classes.map(({ meanings }) => (meanings[side] as ValueMeaning).situation);
      this.sets.spend(10 * patches.length);
      const alone = patches.map((patch) => fitOf(condition, merged(blank, patch)));
      parts = unique(alone).flatMap((fit) => {
        const set = this.where(axis, (index) => alone[index] === fit);
        const patch = patches[alone.indexOf(fit)] as Partial<Situation>;
        return parts.map((part) => ({ situation: merged(part.situation, patch), set: this.sets.and(part.set, set) }));
      });
    }
    const byFit = groupBy(parts, ({ situation }) => fitOf(condition, situation));
    return new Map([...byFit].map(([fit, own]) => [fit, this.sets.or(own.map(({ set }) => set))]));
  }

  /** Kinds of request, from the best example to the worst. The best is refused by no side and names no node. */
  private readonly plainest = lazy(() => {
    const { context, category, product, sets } = this;
    const taken = sets.and(
      ...this.nodeAxes.map((axis) =>
        this.where(axis, (index) => axis.classes[index]?.meanings.every(({ isRefused }) => !isRefused)),
      ),
    );
    const byProduct = [this.without(product), this.without(category), ALL];
    return [taken, ALL].flatMap((first) =>
      [this.without(context), ALL].flatMap((second) => byProduct.map((third) => sets.and(first, second, third))),
    );
  });

  /** The part of a set that is best shown to a reader. It is empty only if the set is. */
  plainPart(set: RequestSet): RequestSet {
    for (const kind of this.plainest()) {
      const part = this.sets.and(set, kind);
      if (part !== NONE) return part;
    }
    return NONE;
  }

  /**
   * An example request from a set, which must not be empty. It has the earliest time in the set, and with `isSparing`
   * as few facets as possible.
   */
  witness(set: RequestSet, isSparing = false): BrandRequest {
    let rest = this.plainPart(set);
    const request: Record<string, unknown> = { brand: this.brand };
    const further: Record<string, string> = {};
    for (const axis of this.axes) {
      const split = this.sets.branchOf(rest);
      const first =
        split.axis === axis.index ? (split.starts[split.rests.findIndex((one) => one !== NONE)] as number) : 0;
      const isLeftOut =
        isSparing && axis.kind === 'facet' && this.sets.restOf(rest, axis.index, axis.classes.length) !== NONE;
      const index = isLeftOut ? axis.classes.length : first;
      rest = this.sets.restOf(rest, axis.index, index);
      if (axis.kind === 'time') request.at = new Date((axis.classes[index] as TimeClass).at).toISOString();
      else if (axis.kind !== 'facet') Object.assign(request, axis.classes[index]?.request);
      else if (axis.classes[index]) {
        const isNamed = (NAMED_FACETS as readonly string[]).includes(axis.facet);
        (isNamed ? request : further)[axis.facet] = displayed(axis.facet, axis.classes[index].value);
      }
    }
    const { at, ...fields } = request;
    const given = Object.entries({ ...fields, facets: Object.keys(further).length > 0 ? further : undefined, at });
    return Object.fromEntries(given.filter(([, value]) => value !== undefined));
  }
}
