import { asArray, groupBy, lazy, unique } from '../../common/collections.js';
import { blankSituation, fitOf, type Condition, type Situation } from '../../rules/scope/conditions.js';
import { NAMED_FACETS, WILDCARD, displayed } from '../../rules/scope/facets.js';
import type { Fit } from '../../rules/scope/fit.js';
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
  | { readonly kind: 'facet'; readonly facet: string; readonly classes: readonly ValueClass[] }
);
export type NodeAxis = Axis & { readonly kind: 'context' | 'category' | 'product' };
export type FacetAxis = Axis & { readonly kind: 'facet' };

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
  /** The requests that state every facet which the brand uses, and each at least as exactly as any scope does. */
  readonly complete: RequestSet;

  static async of(sides: readonly Side[], bounds: Bounds): Promise<Space> {
    return new Space(sides, bounds, await productClasses(sides, bounds.asked ?? {}));
  }

  readonly brand: string;
  readonly sets: Sets;

  private constructor(
    readonly sides: readonly Side[],
    { from, through, asked, budget }: Bounds,
    products: readonly NodeClass[],
  ) {
    this.brand = (sides[0] as Side).model.brand.id;
    this.sets = new Sets(this.brand, budget);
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
    this.time = { index: 0, kind: 'time', classes: timeClasses(windows, from, through) };
    this.context = { index: 1, kind: 'context', classes: contextClasses(sides, asked?.context) };
    this.facets = new Map(
      keys.map((facet, index) => {
        const classes = classesOf(facet, byFacet.get(facet) ?? [], (steps) => this.sets.spend(steps));
        return [facet, { index: index + 2, kind: 'facet', facet, classes }];
      }),
    );
    this.category = { index: keys.length + 2, kind: 'category', classes: categoryClasses(sides, asked?.category) };
    this.product = { index: keys.length + 3, kind: 'product', classes: products };
    this.nodeAxes = [this.context, this.category, this.product];
    this.axes = [this.time, this.context, ...this.facets.values(), this.category, this.product];
    this.complete = this.sets.and(
      ...[...this.facets.values()].map((axis) => this.where(axis, (index) => axis.classes[index]?.isPartial === false)),
    );
  }

  /** The requests whose class on one axis passes a test. */
  where(axis: Axis, test: (index: number) => boolean | undefined): RequestSet {
    const length = axis.classes.length + (axis.kind === 'facet' ? 1 : 0);
    return this.sets.branch(
      axis.index,
      Array.from({ length }, (_, index) => (test(index) ? ALL : NONE)),
    );
  }

  /** The requests that leave these fields out. */
  without(...axes: NodeAxis[]): RequestSet {
    return this.sets.and(...axes.map((axis) => this.where(axis, (index) => index === 0)));
  }

  during(windows: readonly Window[] | undefined): RequestSet {
    return this.where(this.time, (index) => isActive(windows, (this.time.classes[index] as TimeClass).at));
  }

  /** Splits the requests by how they fit a condition, by asking `fitOf` about one request of each class. */
  fits(condition: Condition, side: number): Map<Fit, RequestSet> {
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
      const branch = this.sets.branchOf(rest);
      const has = (index: number) => branch.axis !== axis.index || branch.rests[index] !== NONE;
      const isLeftOut = isSparing && axis.kind === 'facet' && has(axis.classes.length);
      const first = axis.classes.findIndex((_, index) => has(index));
      const index = isLeftOut || first < 0 ? axis.classes.length : first;
      if (branch.axis === axis.index) rest = branch.rests[index] as RequestSet;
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
