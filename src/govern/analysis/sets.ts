import { BrandgraphError } from '../../common/errors.js';
import { quote, thousands } from '../../common/text.js';
import { lastSegment } from '../../load/vocabulary/namespaces.js';

/** A set of requests. Equal sets are the same number. */
export type RequestSet = number;

export const NONE: RequestSet = 0;
export const ALL: RequestSet = 1;

/** About ten seconds of work, and a few hundred megabytes. */
const DEFAULT_BUDGET = 50_000_000;

/** A node of a decision diagram: the first axis on which a set depends, and what is left of the set for each class. */
export interface Split {
  readonly axis: number;
  readonly rests: readonly RequestSet[];
}

type SetOperation = 'and' | 'or' | 'minus';

/**
 * Exact sets over axes with finitely many classes each, as reduced decision diagrams. A set that depends on three axes
 * takes no room for the others, so the combinations of all axes never have to be listed.
 */
export class Sets {
  private readonly branches: Split[] = [
    { axis: Infinity, rests: [] },
    { axis: Infinity, rests: [] },
  ];
  private readonly known = new Map<string, RequestSet>();
  private readonly results = {
    and: new Map<number, RequestSet>(),
    or: new Map<number, RequestSet>(),
    minus: new Map<number, RequestSet>(),
  };
  private left: number;

  constructor(
    private readonly brand: string,
    private readonly budget = DEFAULT_BUDGET,
  ) {
    this.left = budget;
  }

  /** Counts work against the budget, and throws when it is spent, since a sample of requests could miss a change. */
  spend(steps: number): void {
    if ((this.left -= steps) >= 0) return;
    throw new BrandgraphError(
      'too-complex',
      `the requests to ${quote(lastSegment(this.brand))} fall into too many classes to go through in ${thousands(this.budget)} steps; raise the budget`,
    );
  }

  branchOf(set: RequestSet): Split {
    return this.branches[set] as Split;
  }

  /** The set that has `rests[n]` for class `n` of an axis. `rests` must depend only on later axes. */
  branch(axis: number, rests: readonly RequestSet[]): RequestSet {
    this.spend(rests.length);
    if (rests.every((rest) => rest === rests[0])) return rests[0] as RequestSet;
    const key = `${axis} ${rests.join()}`;
    let set = this.known.get(key);
    if (set === undefined) this.known.set(key, (set = this.branches.push({ axis, rests }) - 1));
    return set;
  }

  private combine(operation: SetOperation, a: RequestSet, b: RequestSet): RequestSet {
    if (operation === 'minus') {
      if (a === NONE || b === ALL || a === b) return NONE;
      if (b === NONE) return a;
    } else {
      if (a > b) [a, b] = [b, a];
      if (a === b) return a;
      if (a <= ALL) return (a === ALL) === (operation === 'and') ? b : a;
    }
    const key = a * 2 ** 26 + b;
    let result = this.results[operation].get(key);
    if (result !== undefined) return result;
    const [left, right] = [this.branchOf(a), this.branchOf(b)];
    const { axis, rests } = left.axis <= right.axis ? left : right;
    result = this.branch(
      axis,
      rests.map((_, index) =>
        this.combine(
          operation,
          left.axis === axis ? (left.rests[index] as RequestSet) : a,
          right.axis === axis ? (right.rests[index] as RequestSet) : b,
        ),
      ),
    );
    this.spend(10);
    this.results[operation].set(key, result);
    return result;
  }

  and(...sets: RequestSet[]): RequestSet {
    return sets.reduce((a, b) => this.combine('and', a, b), ALL);
  }

  /** Joins the sets by halves, so that a large set is not rebuilt for each small one. */
  or(sets: readonly RequestSet[]): RequestSet {
    if (sets.length < 2) return sets[0] ?? NONE;
    const half = sets.length >> 1;
    return this.combine('or', this.or(sets.slice(0, half)), this.or(sets.slice(half)));
  }

  minus(a: RequestSet, b: RequestSet): RequestSet {
    return this.combine('minus', a, b);
  }
}
