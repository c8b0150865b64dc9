import type * as RDF from '@rdfjs/types';
import { DataFactory } from 'n3';
import { groupBy } from '../../../common/collections.js';
import type { Actor, Metadata, Operation, Solutions } from './actors.js';
import { conditionOf } from './evaluate.js';
import type { AsyncIterator } from './library.js';
import { inputsOf, passedOn, restrict } from './narrow.js';
import { batchesOf, inBatches, streamOf, toRow, type Solution } from './rows.js';
import { cheapest, isLocalPattern, joinAll, patternStep, tableStep, variablesOf, type Step } from './steps.js';

// Comunica joins by writing each row's values into the other operand and planning that anew. That costs a plan for
// every row, and is wrong where the operand assigns a shared variable, as a BIND in a sub-select does. Here triple
// patterns and paths are looked up in N3's indexes, and any other operand is run on its own, as SPARQL defines.
// Comunica is right on triple patterns alone, but with those left to it, three dashboard queries take 7 times as long.

const operandsOf = (operation: Operation): Operation[] =>
  operation.type === 'join' ? inputsOf(operation).flatMap(operandsOf) : [operation];

/** SERVICE does need the other operands' values, and is left to Comunica. */
export function canJoin(operation: Operation): boolean {
  if (operation.type === 'pattern' || operation.type === 'path') return isLocalPattern(operation);
  return operation.type !== 'service' && inputsOf(operation).every(canJoin);
}

function estimate(operation: Operation, row: Solution): number {
  if (isLocalPattern(operation)) return patternStep(operation).count(row);
  const counts = passedOn(operation).map((input) => estimate(input, row));
  if (counts.length === 0) return operation.bindings?.length ?? 1;
  return operation.type === 'union' ? counts.reduce((sum, count) => sum + count) : Math.min(...counts);
}

/** Runs operands, and keeps track of the variables that they may bind. */
class Operands {
  private readonly mayBeUnbound = new Map<string, boolean>();

  constructor(
    private readonly actor: Actor,
    private readonly context: object,
  ) {}

  declare(name: string, optional: boolean): void {
    this.mayBeUnbound.set(name, optional && this.mayBeUnbound.get(name) !== false);
  }

  async stream(operation: Operation, optional = false): Promise<AsyncIterator<RDF.Bindings>> {
    const output = await this.actor.mediatorQueryOperation.mediate({ operation, context: this.context });
    for (const { variable, canBeUndef } of (await output.metadata()).variables)
      this.declare(variable.value, optional || canBeUndef);
    return output.bindingsStream;
  }

  async table(operation: Operation, optional = false): Promise<Step> {
    if (operation.type !== 'values')
      return tableStep((await (await this.stream(operation, optional)).toArray()).map(toRow));
    const rows = (operation.bindings ?? []).map(
      (values) =>
        new Map(Object.entries(values).flatMap(([key, term]) => (term ? [[key.slice(1), term] as const] : []))),
    );
    for (const { value } of operation.variables ?? [])
      this.declare(value, optional || rows.some((row) => !row.has(value)));
    const step = tableStep(rows);
    // A join that started elsewhere could go through the whole graph for each batch of rows.
    return 'leads' in operation ? { ...step, count: (row) => (row.size === 0 ? 0 : step.count(row)) } : step;
  }

  solutions(bindingsStream: AsyncIterator<RDF.Bindings>): Solutions {
    const metadata: Metadata = {
      state: { valid: true, addInvalidateListener: () => undefined, invalidate: () => undefined },
      cardinality: { type: 'estimate', value: 1000 },
      variables: [...this.mayBeUnbound].map(([name, canBeUndef]) => ({
        variable: DataFactory.variable(name),
        canBeUndef,
      })),
    };
    return { type: 'bindings', bindingsStream, metadata: () => Promise.resolve(metadata) };
  }
}

export async function runJoin(actor: Actor, join: Operation, context: object): Promise<Solutions> {
  const operands = new Operands(actor, context);
  let steps: Step[] = [];
  let waiting: { operation: Operation; count: (row: Solution) => number }[] = [];
  for (const operation of operandsOf(join)) {
    if (isLocalPattern(operation)) {
      for (const name of variablesOf(operation)) operands.declare(name, false);
      steps.push(patternStep(operation));
    } else if (passedOn(operation).length > 0) {
      waiting.push({ operation, count: (row) => estimate(operation, row) });
    } else {
      steps.push(await operands.table(operation));
    }
  }

  // An operand such as a UNION waits until it is the cheapest, and is then run for the rows found so far.
  let rows: Solution[] = [new Map()];
  while (waiting.length > 0) {
    const next = cheapest([...steps, ...waiting], rows[0] ?? new Map());
    const step = 'operation' in next ? await operands.table(restrict(next.operation, rows)) : next;
    [steps, waiting] = [steps.filter((other) => other !== next), waiting.filter((other) => other !== next)];
    if (waiting.length > 0) rows = [...joinAll(rows, [step])];
    else steps.push(step);
  }
  return operands.solutions(streamOf(inBatches(joinAll(rows, steps))));
}

/** How many rows on the left are extended at a time, so that a LIMIT can end the work early. */
const BATCH = 2000;

export async function runLeftJoin(actor: Actor, operation: Operation, context: object): Promise<Solutions> {
  const [left, right] = inputsOf(operation) as [Operation, Operation];
  const operands = new Operands(actor, context);
  const condition = operation.expression && (await conditionOf(actor, operation.expression, context));
  const batches = batchesOf(await operands.stream(left), BATCH);
  const nextBatch = async () => ((await batches.next()).value as Solution[] | undefined) ?? [];

  let whole: Step | undefined;
  async function stepFor(rows: readonly Solution[]): Promise<Step> {
    if (passedOn(right).length > 0) return operands.table(restrict(right, rows), true);
    if (!isLocalPattern(right)) return (whole ??= await operands.table(right, true));
    for (const name of variablesOf(right)) operands.declare(name, true);
    return patternStep(right);
  }

  async function* extendAll(first: Solution[], firstStep: Step): AsyncGenerator<Solution[]> {
    for (let rows = first; rows.length > 0; rows = await nextBatch()) {
      const step = rows === first ? firstStep : await stepFor(rows);
      const found: Solution[] = [];
      for (const row of rows) {
        let matched = false;
        for (const extended of step.extend(row)) {
          const passes = condition?.(extended) ?? true;
          if (!(passes instanceof Promise ? await passes : passes)) continue;
          matched = true;
          if (found.push(extended) >= BATCH) yield found.splice(0);
        }
        if (!matched) found.push(row);
      }
      yield found;
    }
  }

  const first = await nextBatch();
  return operands.solutions(streamOf(extendAll(first, await stepFor(first))));
}

/** Comunica's also removes a row for one that has no bound variable in common with it. */
export async function runMinus(actor: Actor, operation: Operation, context: object): Promise<Solutions> {
  const [left, right] = inputsOf(operation) as [Operation, Operation];
  const removing = (await (await new Operands(actor, context).stream(right)).toArray()).map(toRow);
  const byVariables = [...groupBy(removing, (row) => [...row.keys()].sort().join(' '))].map(([names, rows]) => ({
    names: names.split(' '),
    table: tableStep(rows),
  }));
  const isKept = (row: Solution) =>
    !byVariables.some(({ names, table }) => names.some((name) => row.has(name)) && table.count(row) > 0);
  const operands = new Operands(actor, context);
  return operands.solutions((await operands.stream(left)).filter((solution) => isKept(toRow(solution))));
}
