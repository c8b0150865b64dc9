import { setTimeout as sleep } from 'node:timers/promises';
import { DataFactory } from 'n3';
import type { Pattern, Query as Syntax, SelectQuery } from 'sparqljs';
import { BrandgraphError } from '../../../common/errors.js';
import { quote } from '../../../common/text.js';
import { variable } from '../by-select.js';
import { parseSparql } from '../sparql-text.js';
import type { Answer, Binding, Query } from '../store.js';
import type { Client } from './client.js';
import { confined, runSyntax } from './reader.js';

// A replica that lags answers from the part of a graph that it has, with no sign of it. The next request may reach
// another replica, so a query takes its proof along where it can.

/** A server that has all of `graph` finds `pattern` in it at least this many times. */
export interface Proof {
  readonly graph: string;
  readonly pattern: string;
  readonly matches: number;
}

export const holds = (graph: string, triples: number): Proof => ({ graph, pattern: '?s ?p ?o', matches: triples });

/** Up to this size, each query has the server count the revision. */
export const QUICK_COUNT = 100_000;

/** Few and short, since they go into a journal entry, which a server must be able to sort. */
const SAMPLES = 6;
const SHORT_LINK = /^(?=.{1,250}$)<[!#-;=?-~]+> <[!#-;=?-~]+> <[!#-;=?-~]+> \.$/gm;

/** Picks triples from all over an upload, its end included. Finding those costs a server the same at any size. */
export class Samples {
  private readonly ofBatches: string[] = [];

  add(batch: string): void {
    const last = batch.slice(-20_000).replace(/^.*/, '').match(SHORT_LINK)?.at(-1);
    // A copy, since a slice would keep the whole batch alive.
    if (last) this.ofBatches.push(Buffer.from(last).toString());
  }

  picked(): string[] {
    const { length } = this.ofBatches;
    const shareOf = (index: number) => Math.floor((index * SAMPLES) / length);
    return this.ofBatches.filter((_, index) => shareOf(index + 1) > shareOf(index));
  }
}

export const holdsEach = (graph: string, samples: readonly string[]): Proof => ({
  graph,
  pattern: samples.map((triple) => `{ ${triple} }`).join(' UNION '),
  matches: samples.length,
});

export class Incomplete extends BrandgraphError {
  constructor(graph: string) {
    super(
      'store-unavailable',
      `the graph ${quote(graph, 200)} in the store is incomplete, as on a replica that lags; try again, and if it stays so, push again`,
    );
  }
}

const LAG_PAUSES_MS = [100, 500, 2000];

/** Reads again, for as long as a replica usually lags, until `isDone` accepts the result. Gives the last one. */
export async function patiently<T>(read: () => Promise<T>, isDone: (result: T) => boolean): Promise<T> {
  for (const pauseMs of LAG_PAUSES_MS) {
    const result = await read();
    if (isDone(result)) return result;
    await sleep(pauseMs);
  }
  return read();
}

const nameOf = (index: number) => `brandgraphProof${index}`;

const branchesOf = (proofs: readonly Proof[]): Pattern[] =>
  proofs.map(({ graph, pattern }, index) => ({
    type: 'group',
    patterns: [
      parseSparql(`SELECT (COUNT(*) AS ?${nameOf(index)}) WHERE { GRAPH <${graph}> { ${pattern} } }`) as SelectQuery,
    ],
  }));

/** One more row would change the answer to a query that orders, slices or computes. */
function takesProof(syntax: Syntax): syntax is SelectQuery {
  if (syntax.queryType !== 'SELECT') return false;
  const { order, limit, offset, group, having, values, variables } = syntax;
  return (
    [order, limit, offset, group, having, values].every((part) => part === undefined) &&
    variables.every((one) => 'termType' in one && one.termType === 'Variable')
  );
}

/** The rows of `select`, if there is one, and those of the proofs, from one request. */
async function withProofs(
  client: Client,
  graphs: readonly string[],
  proofs: readonly Proof[],
  select?: SelectQuery,
  maxRows = Infinity,
): Promise<Answer | Incomplete> {
  const names = proofs.map((_, index) => nameOf(index));
  const branches = [
    ...(select ? [{ type: 'group' as const, patterns: select.where ?? [] }] : []),
    ...branchesOf(proofs),
  ];
  const syntax = {
    ...(select ?? { type: 'query', queryType: 'SELECT', prefixes: {} }),
    variables: [...(select?.variables ?? []), ...names.map(variable)],
    where: branches.length > 1 ? [{ type: 'union', patterns: branches }] : branches,
  } as SelectQuery;
  const named = proofs.map(({ graph }) => DataFactory.namedNode(graph));
  const answer = await runSyntax(client, graphs, syntax, { maxRows, named, spareRows: proofs.length });
  const { variables = [], bindings = [] } = answer.type === 'select' ? answer : {};
  const isProof = (row: Binding) => names.some((name) => name in row);
  const counts = Object.assign({}, ...bindings.filter(isProof)) as Binding;
  const failed = proofs.find(({ matches }, index) => !(Number(counts[nameOf(index)]?.value) >= matches));
  if (failed) return new Incomplete(failed.graph);
  const rows = bindings.filter((row) => !isProof(row));
  return { type: 'select', variables: variables.filter((name) => !names.includes(name)), bindings: rows };
}

export async function assertWhole(client: Client, proof: Proof): Promise<void> {
  const answer = await withProofs(client, [], [proof]);
  if (answer instanceof Incomplete) throw answer;
}

/** Like `runRemote`, but never gives the answer of a server that fails a proof. */
export async function runWhole(
  client: Client,
  graphs: readonly string[],
  { text, maxRows }: Query,
  proofs: readonly Proof[],
): Promise<Answer> {
  const syntax = confined(text);
  const answer = await patiently(
    async () => {
      if (takesProof(syntax)) return withProofs(client, graphs, proofs, syntax, maxRows);
      const before = await withProofs(client, graphs, proofs);
      return before instanceof Incomplete ? before : runSyntax(client, graphs, syntax, { maxRows });
    },
    (result) => !(result instanceof Incomplete),
  );
  if (answer instanceof Incomplete) throw answer;
  return answer;
}
