import { Worker } from 'node:worker_threads';
import { BrandgraphError, causeOf } from '../../../common/errors.js';
import { packagePath } from '../../../common/files.js';
import type { Call, WorkerReply, ResultOf, Settings, TaskOf, Tasks } from './protocol.js';

/** A worker, called like an object. */
export class Thread {
  private readonly worker: Worker;
  private readonly waiting = new Map<number, { resolve: (result: never) => void; reject: (error: Error) => void }>();
  private calls = 0;
  private ended: Error | undefined;

  constructor(settings: Settings) {
    this.worker = new Worker(packagePath('dist/apps/cli/worker.js'), {
      workerData: settings,
      // Loads and queries make much that is garbage at once, and the default would copy it many times.
      resourceLimits: { maxYoungGenerationSizeMb: 96 },
    });
    this.worker.on('message', ({ id, result, error, isSpent }: WorkerReply) => {
      const call = this.waiting.get(id);
      this.waiting.delete(id);
      if (isSpent) void this.end();
      if (error) call?.reject(error.code ? new BrandgraphError(error.code, error.message) : new Error(error.message));
      else call?.resolve(result as never);
    });
    this.worker.on('error', (error: NodeJS.ErrnoException) => {
      const cause = error.code === 'ERR_WORKER_OUT_OF_MEMORY' ? 'it ran out of memory' : causeOf(error);
      void this.end(new BrandgraphError('overloaded', `the work was stopped: ${cause}`));
    });
    this.worker.on('exit', () => void this.end());
  }

  get isAlive(): boolean {
    return !this.ended;
  }

  call<Kind extends keyof Tasks>(kind: Kind, task: TaskOf<Kind>): Promise<ResultOf<Kind>> {
    return new Promise((resolve, reject) => {
      if (this.ended) return reject(this.ended);
      const id = (this.calls += 1);
      this.waiting.set(id, { resolve, reject });
      this.worker.postMessage({ id, kind, task } satisfies Call);
    });
  }

  /** Stops whatever the worker is doing, and fails its calls with the reason. */
  async end(reason: Error = new BrandgraphError('closed', 'the server is stopping')): Promise<void> {
    if (this.ended) return;
    this.ended = reason;
    for (const { reject } of this.waiting.values()) reject(reason);
    this.waiting.clear();
    await this.worker.terminate();
  }
}
