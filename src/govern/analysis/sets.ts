import { BrandgraphError } from '../../common/errors.js';
import { quote, thousands } from '../../common/text.js';
import { lastSegment } from '../../load/vocabulary/namespaces.js';

/** A set of requests. Equal sets are the same number. */
export type RequestSet = number;

export const NONE: RequestSet = 0;
export const ALL: RequestSet = 1;

/** About ten seconds of work, and a few hundred megabytes. */
export const DEFAULT_BUDGET = 50_000_000;

/** Where a set first tells requests apart: the rest of the set for each class of one axis. */
export interface Split {
  readonly axis: number;
  readonly rests: readonly RequestSet[];
}

type SetOperation = 'and' | 'or' | 'minus';

/**
 * Exact sets over axes with finitely many classes each, as reduced decision diagrams. A set that hangs on three axes
 * costs nothing for the others, which is what keeps the product of all axes from being listed.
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

  /** Counts work against the budget. There is no falling back on a sample. */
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

  /** `rests` must not hang on this axis or an earlier one. */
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

  /** By halves, so that no large set is rebuilt for each small one. */
  or(sets: readonly RequestSet[]): RequestSet {
    if (sets.length < 2) return sets[0] ?? NONE;
    const half = sets.length >> 1;
    return this.combine('or', this.or(sets.slice(0, half)), this.or(sets.slice(half)));
  }

  minus(a: RequestSet, b: RequestSet): RequestSet {
    return this.combine('minus', a, b);
  }
}
