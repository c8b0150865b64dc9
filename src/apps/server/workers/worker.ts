import { setPriority } from 'node:os';
import { parentPort, workerData } from 'node:worker_threads';
import { lazyAsync } from '../../../common/collections.js';
import { BrandgraphError, causeOf } from '../../../common/errors.js';
import type { Query } from '../../../sparql/store/store.js';
import type { Call, WorkerReply, Settings, Tasks } from './protocol.js';

const settings = workerData as Settings;

// So that a reload or a heavy query leaves the processor to the thread that answers requests. Only on Linux does a
// priority belong to one thread.
try {
  if (process.platform === 'linux') setPriority(10);
} catch {
  // The process runs at a lower priority than that already.
}

/** Comunica may go on with a result that was abandoned, and WebAssembly is unsound after a trap. */
function spends(error: unknown): boolean {
  if (!(error instanceof BrandgraphError)) return false;
  return error.code === 'result-too-large' || ['RuntimeError', 'RangeError'].includes((error.cause as Error)?.name);
}

// Each worker does one kind of work, and imports only what that needs.
const loading = lazyAsync(async () => (await import('./loading.js')).loadingTasks(settings));
const querying = lazyAsync(async () => (await import('./querying.js')).queryingTasks(settings));

async function tasksFor(kind: keyof Tasks): Promise<Partial<Tasks>> {
  if (kind === 'compare') return import('./compare.js');
  return kind === 'open' || kind === 'query' ? querying() : loading();
}

parentPort?.on('message', ({ id, kind, task }: Call) => {
  const reply = (message: WorkerReply) => parentPort?.postMessage(message);
  tasksFor(kind)
    .then((tasks): unknown => tasks[kind]?.(task as never))
    .then(
      (result) => reply({ id, result }),
      (error: unknown) =>
        reply({
          id,
          error: { code: error instanceof BrandgraphError ? error.code : undefined, message: causeOf(error) },
          isSpent: (task as Query).maxRows !== undefined && spends(error),
        }),
    );
});
