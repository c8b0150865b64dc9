import { BrandgraphError } from './errors.js';

/** Lets a few pieces of work run at once, queues some more, and refuses the rest. */
export class Gate {
  private running = 0;
  private readonly queue: (() => void)[] = [];

  constructor(
    private readonly width: number,
    private readonly maxQueue = 32,
  ) {}

  async pass<T>(work: () => Promise<T>, isWanted = () => true): Promise<T> {
    if (this.running < this.width) this.running += 1;
    else if (this.queue.length < this.maxQueue) await new Promise<void>((resolve) => this.queue.push(resolve));
    else throw new BrandgraphError('overloaded', `${this.maxQueue} queries are waiting already; try again shortly`);
    try {
      if (!isWanted()) throw new BrandgraphError('closed', 'the client has gone');
      return await work();
    } finally {
      const next = this.queue.shift();
      if (next) next();
      else this.running -= 1;
    }
  }
}
