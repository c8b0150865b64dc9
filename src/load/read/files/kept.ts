import { createHash } from 'node:crypto';
import type { Vocabulary } from '../../vocabulary/vocabulary.js';

/**
 * What files gave when they were last read, so that a reload parses only those that have changed.
 * Without it, a reload of 100 files of which one has changed takes 1.9 times as long.
 */
export class KeptFiles<Parsed> {
  private before = new Map<string, { key: string; parsed: Parsed }>();
  private now = new Map<string, { key: string; parsed: Parsed }>();
  private vocabulary: Vocabulary | undefined;

  /** Starts a reading. What the last one did not ask for is forgotten. */
  start(vocabulary: Vocabulary): void {
    this.before = vocabulary === this.vocabulary ? this.now : new Map<string, never>();
    [this.now, this.vocabulary] = [new Map<string, never>(), vocabulary];
  }

  /** Keeps what a reading that failed did not get to. */
  abandon(): void {
    this.now = new Map([...this.before, ...this.now]);
  }

  async parsed(
    name: string,
    content: string | Uint8Array,
    isUsable: (parsed: Parsed) => boolean,
    parse: () => Promise<Parsed>,
  ): Promise<Parsed> {
    const key = createHash('sha1').update(content).digest('base64');
    const known = this.before.get(name);
    const parsed = known?.key === key && isUsable(known.parsed) ? known.parsed : await parse();
    this.now.set(name, { key, parsed });
    return parsed;
  }
}
