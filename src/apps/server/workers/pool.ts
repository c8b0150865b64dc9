import { BrandgraphError } from '../../../common/errors.js';
import { Gate } from '../../../common/gate.js';
import type { ResultOf, Settings, TaskOf, Triples } from './protocol.js';
import { Thread } from './thread.js';

/** Two, so that one runaway query holds up no other. Each holds the whole graph. */
export const WORKERS = 2;

interface Member {
  readonly thread: Thread;
  readonly ready: Promise<void>;
  isBusy: boolean;
}

/** Workers that do one task at a time. One that overruns is ended, which is the only way to stop a query, and replaced. */
export class Pool {
  private readonly gate = new Gate(WORKERS);
  private members: Member[] = [];
  private isClosed = false;
  /** Whether it has been given any work. */
  isUsed = false;

  constructor(
    private readonly settings: Settings,
    private readonly triples: Promise<Triples> | undefined,
    private readonly timeoutMs: number,
  ) {}

  /** A free worker. It is started if need be, so the second one costs no memory until two tasks meet. */
  private free(): Member {
    this.members = this.members.filter(({ thread }) => thread.isAlive);
    const idle = this.members.find(({ isBusy }) => !isBusy);
    if (idle) return idle;
    if (this.isClosed) throw new BrandgraphError('closed', 'the server is stopping');
    const thread = new Thread(this.settings);
    const ready = this.triples?.then((triples) => thread.call('open', triples)) ?? Promise.resolve();
    ready.catch((error: Error) => thread.end(error));
    this.members.push({ thread, ready, isBusy: false });
    return this.members.at(-1) as Member;
  }

  /** Starts a worker before it is needed. */
  warm(): void {
    this.free();
  }

  run<Kind extends 'query' | 'validate'>(kind: Kind, task: TaskOf<Kind>): Promise<ResultOf<Kind>> {
    return this.gate.pass(async (): Promise<ResultOf<Kind>> => {
      this.isUsed = true;
      const member = this.free();
      let timer: NodeJS.Timeout | undefined;
      member.isBusy = true;
      try {
        await member.ready;
        const overrun = () =>
          new BrandgraphError(
            'timeout',
            `the ${kind === 'query' ? 'query' : 'validation'} was stopped after the limit of ${this.timeoutMs / 1000} s`,
          );
        timer = setTimeout(() => void member.thread.end(overrun()), this.timeoutMs);
        return await member.thread.call(kind, task);
      } finally {
        clearTimeout(timer);
        member.isBusy = false;
      }
    });
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all(this.members.map(({ thread }) => thread.end()));
  }
}
