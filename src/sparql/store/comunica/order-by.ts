import type * as RDF from '@rdfjs/types';
import { xsd } from '../../../load/vocabulary/namespaces.js';
import type { Actor, Expression, Operation, Solutions } from './actors.js';
import { evaluatorOf } from './evaluate.js';
import { compareTexts } from './functions.js';
import { batchesOf, inBatches, streamOf, type Solution } from './rows.js';
import { idOf } from './steps.js';

interface SortKey {
  readonly term: RDF.Term | undefined;
  readonly text: string | undefined;
  place: number;
}

const textOf = (term: RDF.Term | undefined) =>
  term?.termType === 'Literal' && term.datatype.value === xsd('string') ? term.value : undefined;

/**
 * Comunica 4.5 sorts by one key after another with a sort that is not stable, so with several keys only the first
 * holds. select-context would then rank contexts wrongly. This sorts once, by all keys.
 */
export async function runOrderBy(
  actor: Actor,
  { input, expressions = [] }: Operation,
  context: object,
): Promise<Solutions> {
  const output = await actor.mediatorQueryOperation.mediate({ operation: input as Operation, context });
  const comparator = await actor.mediatorTermComparatorFactory.mediate({ context });

  /** Each row's place under one key. Comparing terms for each pair of rows would make a large sort take half as long again. */
  async function ranks(rows: readonly Solution[], expression: Expression): Promise<number[]> {
    const isDescending = expression.operator === 'desc';
    const key = (isDescending && expression.args?.[0]) || expression;
    const evaluate = await evaluatorOf(actor, key, context);
    const distinct = new Map<string, SortKey>();
    const ofRows: SortKey[] = [];
    for (const row of rows) {
      const value = evaluate(row);
      const term = value instanceof Promise ? await value : value;
      const id = term ? idOf(term) : '';
      let placed = distinct.get(id);
      if (!placed) distinct.set(id, (placed = { term, text: textOf(term), place: 0 }));
      ofRows.push(placed);
    }
    let last: SortKey | undefined;
    for (const placed of [...distinct.values()].sort(compare)) {
      if (last) placed.place = last.place + (compare(last, placed) === 0 ? 0 : 1);
      last = placed;
    }
    return ofRows.map(({ place }) => (isDescending ? -place : place));
  }

  function compare(a: SortKey, b: SortKey): number {
    return a.text !== undefined && b.text !== undefined
      ? compareTexts(a.text, b.text)
      : comparator.orderTypes(a.term, b.term);
  }

  async function sort(): Promise<Solution[]> {
    const rows: Solution[] = [];
    for await (const batch of batchesOf(output.bindingsStream, 1024)) rows.push(...batch);
    const keys: number[][] = [];
    for (const expression of expressions) keys.push(await ranks(rows, expression));
    const byKeys = (a: number, b: number) => {
      for (const key of keys) if (key[a] !== key[b]) return (key[a] as number) - (key[b] as number);
      return 0;
    };
    return [...rows.keys()].sort(byKeys).map((index) => rows[index] as Solution);
  }

  return { ...output, bindingsStream: streamOf(inBatches(await sort())) };
}
