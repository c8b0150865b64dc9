import type { GraphFiles } from '../../../graph/project/apply.js';
import type { ServedDiff } from '../../../govern/analysis/served.js';
import type { ErrorCode } from '../../../common/errors.js';
import type { Emit } from '../../../load/derive/scope-triples.js';
import type { PackedFacts } from '../../../sparql/query/facts-directory.js';
import type { TextInput } from '../../../load/read/files/inputs.js';
import type { LocalStore } from '../../../sparql/store/open.js';
import type { Answer, Query, Fill } from '../../../sparql/store/store.js';
import type { ValidationReport } from '../../../validate/findings.js';

export interface Settings {
  readonly store: LocalStore;
  /** The commit from which the files are read. */
  readonly rev?: string | undefined;
  readonly vocab: readonly string[];
  readonly taxonomy?: readonly string[] | undefined;
  readonly shapes?: readonly string[] | undefined;
  readonly projectFile?: string | undefined;
  readonly allowHosts: readonly string[];
}

/** A graph's triples in memory that all workers share, from which a new one can fill its store. */
export type Packed = readonly SharedArrayBuffer[];

/** The merged graph is all three parts. */
export interface Triples {
  readonly stated: Packed;
  readonly derived?: Packed;
  readonly facts?: PackedFacts;
}

export interface Tasks {
  load(task: {
    paths: readonly string[];
    willReload: boolean;
  }): Promise<{ revision: string; report: ValidationReport; facts: PackedFacts; warnings: string[] }>;
  /** Of the last load, which is then let go. */
  triples(task: undefined): Promise<Triples>;
  base(task: GraphFiles & { ref: string }): Promise<{ revision: string; facts: PackedFacts }>;
  compare(task: { before: PackedFacts; after: PackedFacts; budget: number | undefined }): Promise<ServedDiff>;
  open(task: Triples): Promise<void>;
  query(task: Query): Promise<Answer>;
  validate(task: TextInput): Promise<ValidationReport>;
}

export type TaskOf<Kind extends keyof Tasks> = Parameters<Tasks[Kind]>[0];
export type ResultOf<Kind extends keyof Tasks> = Awaited<ReturnType<Tasks[Kind]>>;

export interface Call {
  readonly id: number;
  readonly kind: keyof Tasks;
  readonly task: unknown;
}

export interface WorkerReply {
  readonly id: number;
  readonly result?: unknown;
  readonly error?: { readonly code: ErrorCode | undefined; readonly message: string };
  /** The worker is not fit for another task. */
  readonly isSpent?: boolean;
}

const CHUNK_CHARACTERS = 2 * 2 ** 20;

/** Each chunk is JSON: its IRIs and datatypes once, then subject, predicate, value, datatype, language and graph for each triple. */
export function pack(fill: Fill): Packed {
  const chunks: SharedArrayBuffer[] = [];
  let [names, cells, size] = [new Map<string, number>(), [] as (string | number)[], 0];
  const numberOf = (name: string) => names.get(name) ?? names.set(name, names.size).size - 1;
  const flush = () => {
    const json = JSON.stringify([[...names.keys()], cells]);
    const chunk = new SharedArrayBuffer(Buffer.byteLength(json));
    Buffer.from(chunk).write(json);
    chunks.push(chunk);
    [names, cells, size] = [new Map<string, number>(), [], 0];
  };
  fill((subject, predicate, { value, datatype, language }, graph = '') => {
    cells.push(
      numberOf(subject),
      numberOf(predicate),
      value,
      numberOf(datatype),
      numberOf(language ?? ''),
      numberOf(graph),
    );
    if ((size += value.length + 20) > CHUNK_CHARACTERS) flush();
  });
  flush();
  return chunks;
}

export function unpack(chunks: Packed, emit: Emit): void {
  for (const chunk of chunks) {
    const [names, cells] = JSON.parse(Buffer.from(chunk).toString()) as [string[], (string | number)[]];
    const name = (at: number) => names[cells[at] as number] as string;
    for (let at = 0; at < cells.length; at += 6)
      emit(
        name(at),
        name(at + 1),
        {
          value: cells[at + 2] as string,
          datatype: name(at + 3),
          language: name(at + 4) || undefined,
        },
        name(at + 5) || undefined,
      );
  }
}
