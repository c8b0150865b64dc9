import { BrandgraphError } from '../../common/errors.js';
import { quote, thousands } from '../../common/text.js';
import { lastSegment } from '../../load/vocabulary/namespaces.js';

/** A set of requests. Equal sets are the same number. */
export type RequestSet = number;

/** Counts steps of work against the budget. */
export type Spend = (steps: number) => void;

export const NONE: RequestSet = 0;
export const ALL: RequestSet = 1;

/** About ten seconds of CPU time, and under a gigabyte. */
const DEFAULT_BUDGET = 50_000_000;

/** What it costs to keep the result of one operation, once the tables are large. */
const STEPS_PER_RESULT = 30;

/**
 * A node of a decision diagram: the first axis on which a set depends, and what is left of the set for each class.
 * Neighbouring classes with the same rest make one run, so a set of a few categories is small among thousands.
 */
interface Split {
  readonly axis: number;
  /** The first class of each run. The last run has no end. */
  readonly starts: readonly number[];
  readonly rests: readonly RequestSet[];
}

/** The run that holds a class. */
function runOf({ starts }: Split, index: number): number {
  let [low, high] = [0, starts.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if ((starts[middle] as number) <= index) low = middle;
    else high = middle - 1;
  }
  return low;
}

type SetOperation = 'and' | 'or' | 'minus';

/**
 * Exact sets over axes with finitely many classes each, as reduced decision diagrams. A set that depends on three axes
 * takes no room for the others, so the combinations of all axes never have to be listed.
 */
export class Sets {
  private readonly branches: Split[] = [
    { axis: Infinity, starts: [], rests: [] },
    { axis: Infinity, starts: [], rests: [] },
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
  readonly spend = (steps: number): void => {
    if ((this.left -= steps) >= 0) return;
    throw new BrandgraphError(
      'too-complex',
      `the requests to ${quote(lastSegment(this.brand))} fall into too many classes to go through in ${thousands(this.budget)} steps; raise the budget`,
    );
  };

  branchOf(set: RequestSet): Split {
    return this.branches[set] as Split;
  }

  /** What is left of a set for one class of an axis. The set must depend on no earlier axis. */
  restOf(set: RequestSet, axis: number, index: number): RequestSet {
    const split = this.branchOf(set);
    return split.axis === axis ? (split.rests[runOf(split, index)] as RequestSet) : set;
  }

  /** The set that has `rests[n]` for class `n` of an axis. `rests` must depend only on later axes. */
  branch(axis: number, rests: readonly RequestSet[]): RequestSet {
    return this.ofRuns(axis, [...rests.keys()], rests);
  }

  /** The requests in some classes, given in ascending order, of an axis that has `length` classes. */
  among(axis: number, length: number, indexes: readonly number[]): RequestSet {
    const edges = [0, ...indexes.flatMap((index) => [index, index + 1])];
    const starts = [...new Set(edges)].filter((start) => start < length);
    const chosen = new Set(indexes);
    return this.ofRuns(
      axis,
      starts,
      starts.map((start) => (chosen.has(start) ? ALL : NONE)),
    );
  }

  private ofRuns(axis: number, allStarts: readonly number[], allRests: readonly RequestSet[]): RequestSet {
    this.spend(allRests.length);
    const isNew = (_: number, run: number) => run === 0 || allRests[run] !== allRests[run - 1];
    const rests = allRests.filter(isNew);
    if (rests.length < 2) return rests[0] ?? NONE;
    const starts = allStarts.filter(isNew);
    const key = `${axis} ${starts.join()} ${rests.join()}`;
    let set = this.known.get(key);
    if (set === undefined) this.known.set(key, (set = this.branches.push({ axis, starts, rests }) - 1));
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
    const axis = Math.min(this.branchOf(a).axis, this.branchOf(b).axis);
    const [left, right] = [this.along(axis, a), this.along(axis, b)];
    const starts: number[] = [];
    const rests: RequestSet[] = [];
    for (let start = 0; start < Infinity;) {
      const [leftRun, rightRun] = [runOf(left, start), runOf(right, start)];
      const [leftRest, rightRest] = [left.rests[leftRun] as RequestSet, right.rests[rightRun] as RequestSet];
      const [leftEnd, rightEnd] = [left.starts[leftRun + 1] ?? Infinity, right.starts[rightRun + 1] ?? Infinity];
      starts.push(start);
      rests.push(this.combine(operation, leftRest, rightRest));
      // Where an empty run settles the result, the runs of the other set are passed over.
      if (leftRest === NONE && operation !== 'or') start = leftEnd;
      else if (rightRest === NONE && operation === 'and') start = rightEnd;
      else start = Math.min(leftEnd, rightEnd);
    }
    result = this.ofRuns(axis, starts, rests);
    this.spend(STEPS_PER_RESULT);
    this.results[operation].set(key, result);
    return result;
  }

  private along(axis: number, set: RequestSet): Split {
    const split = this.branchOf(set);
    return split.axis === axis ? split : { axis, starts: [0], rests: [set] };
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
