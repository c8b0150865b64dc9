import type * as RDF from '@rdfjs/types';
import { DataFactory } from 'n3';
import { BufferedIterator, type AsyncIterator } from './library.js';

/** A solution: terms by variable name. */
export type Solution = ReadonlyMap<string, RDF.Term>;

type VariableKey = RDF.Variable | string;
const nameOf = (key: VariableKey) => (typeof key === 'string' ? key : key.value);

/** A row as Comunica's operators take it. With its own bindings, a query over all triples takes 4 times as long. */
class RowBindings implements RDF.Bindings {
  readonly type = 'bindings';

  constructor(readonly row: Solution) {}

  get size(): number {
    return this.row.size;
  }

  has(key: VariableKey): boolean {
    return this.row.has(nameOf(key));
  }

  get(key: VariableKey): RDF.Term | undefined {
    return this.row.get(nameOf(key));
  }

  set(key: VariableKey, term: RDF.Term): RowBindings {
    return new RowBindings(new Map(this.row).set(nameOf(key), term));
  }

  delete(key: VariableKey): RowBindings {
    if (!this.has(key)) return this;
    const row = new Map(this.row);
    row.delete(nameOf(key));
    return new RowBindings(row);
  }

  keys(): RDF.Variable[] {
    return [...this.row.keys()].map((name) => DataFactory.variable(name));
  }

  values(): Iterable<RDF.Term> {
    return this.row.values();
  }

  *[Symbol.iterator](): Iterator<[RDF.Variable, RDF.Term]> {
    for (const [name, term] of this.row) yield [DataFactory.variable(name), term];
  }

  forEach(visit: (term: RDF.Term, key: RDF.Variable) => unknown): void {
    this.row.forEach((term, name) => visit(term, DataFactory.variable(name)));
  }

  equals(other: RDF.Bindings | null | undefined): boolean {
    return other?.size === this.size && [...this.row].every(([name, term]) => term.equals(other.get(name)));
  }

  filter(keep: (term: RDF.Term, key: RDF.Variable) => boolean): RowBindings {
    return new RowBindings(new Map([...this.row].filter(([name, term]) => keep(term, DataFactory.variable(name)))));
  }

  map(change: (term: RDF.Term, key: RDF.Variable) => RDF.Term): RowBindings {
    let row: Map<string, RDF.Term> | undefined;
    this.row.forEach((term, name) => {
      const changed = change(term, DataFactory.variable(name));
      if (changed !== term) (row ??= new Map(this.row)).set(name, changed);
    });
    return row ? new RowBindings(row) : this;
  }

  merge(other: RDF.Bindings): RowBindings | undefined {
    const row = merge(this.row, toRow(other));
    return row && new RowBindings(row);
  }

  mergeWith(choose: (own: RDF.Term, other: RDF.Term, key: RDF.Variable) => RDF.Term, other: RDF.Bindings): RowBindings {
    const row = new Map(this.row);
    for (const [key, term] of other) {
      const own = this.get(key);
      row.set(key.value, own && !own.equals(term) ? choose(own, term, key) : term);
    }
    return new RowBindings(row);
  }
}

/** Undefined where they disagree. */
export function merge(row: Solution, additions: Iterable<readonly [string, RDF.Term]>): Solution | undefined {
  let merged: Map<string, RDF.Term> | undefined;
  for (const [name, term] of additions) {
    const known = (merged ?? row).get(name);
    if (!known) (merged ??= new Map(row)).set(name, term);
    else if (!known.equals(term)) return undefined;
  }
  return merged ?? row;
}

export const toBindings = (row: Solution): RDF.Bindings => new RowBindings(row);

export const toRow = (solution: RDF.Bindings): Solution =>
  solution instanceof RowBindings ? solution.row : new Map([...solution].map(([{ value }, term]) => [value, term]));

/** A stream's rows in batches that double up to `most`. Waiting for each row by itself costs more than most operators do. */
export async function* batchesOf(
  source: AsyncIterator<RDF.Bindings>,
  first: number,
  most = first,
): AsyncGenerator<Solution[]> {
  let [wake, failure] = [() => {}, undefined as Error | undefined];
  const notify = () => wake();
  source.on('readable', notify).on('end', notify);
  source.on('error', (error: Error) => ((failure = error), wake()));
  try {
    for (let size = first; !source.done; size = Math.min(2 * size, most)) {
      const rows: Solution[] = [];
      while (rows.length < size && !source.done && !failure) {
        const solution = source.read();
        if (solution) rows.push(toRow(solution));
        else if (!source.done && !failure) await new Promise<void>((resolve) => (wake = resolve));
      }
      if (failure) throw failure;
      if (rows.length > 0) yield rows;
    }
  } finally {
    source.destroy();
  }
}

/** The batches double from one row, since an ASK or a LIMIT may need no more. */
export function* inBatches(rows: Iterable<Solution>): Generator<Solution[]> {
  let [batch, size] = [[] as Solution[], 1];
  for (const row of rows) {
    if (batch.push(row) < size) continue;
    yield batch;
    [batch, size] = [[], Math.min(2 * size, 256)];
  }
  yield batch;
}

type Batches = Generator<readonly Solution[]> | AsyncGenerator<readonly Solution[]>;

class Unbatched extends BufferedIterator<RDF.Bindings> {
  constructor(private readonly batches: Batches) {
    super({ autoStart: false, maxBufferSize: 1 });
  }

  private async fill(): Promise<void> {
    while (!this.closed) {
      const batch = await this.batches.next();
      if (batch.done) return this.close();
      for (const row of batch.value) this._push(toBindings(row));
      if (batch.value.length > 0) return;
    }
  }

  protected override _read(_: number, done: () => void): void {
    this.fill().then(done, (error: Error) => this.destroy(error));
  }

  protected override _destroy(cause: Error | undefined, done: (error?: Error) => void): void {
    void Promise.resolve(this.batches.return(undefined)).catch(() => undefined);
    super._destroy(cause, done);
  }
}

export const streamOf = (batches: Batches): AsyncIterator<RDF.Bindings> => new Unbatched(batches);
