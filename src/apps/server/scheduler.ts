import { causeOf } from '../../common/errors.js';
import type { LoadedGraph } from '../../graph/graph.js';
import type { Log } from './log.js';

const DELIVERY_MS = 2000;

/** Evaluates the automation rules at an interval, and sends notifications as they fall due. */
export class Scheduler {
  /** Why the last evaluation failed. */
  problem: string | undefined;
  private readonly timers: NodeJS.Timeout[] = [];
  private evaluating: Promise<void> | undefined;

  constructor(
    private readonly graph: LoadedGraph,
    private readonly everyMs: number | undefined,
    private readonly log: Log,
  ) {}

  start(): void {
    if (!this.graph.automation) return;
    this.deliver();
    this.timers.push(setInterval(() => this.deliver(), DELIVERY_MS));
    if (this.everyMs === undefined) return;
    this.evaluate();
    this.timers.push(setInterval(() => this.evaluate(), this.everyMs));
  }

  private evaluate(): void {
    this.evaluating ??= this.graph
      .evaluate({})
      .then((outcomes) => {
        this.problem = undefined;
        for (const { rule, status, incident } of outcomes)
          if (incident || status === 'fired' || status === 'released')
            this.log.write({ event: 'automation', rule, status, incident });
        this.deliver();
      })
      .catch((error: unknown) =>
        this.log.write({ event: 'error', cause: (this.problem = `automation failed: ${causeOf(error)}`) }),
      )
      .finally(() => (this.evaluating = undefined));
  }

  deliver(): void {
    this.graph.automation
      ?.deliver([])
      .catch((error: unknown) => this.log.write({ event: 'error', cause: causeOf(error) }));
  }

  async close(): Promise<void> {
    for (const timer of this.timers) clearInterval(timer);
    await this.evaluating;
  }
}
