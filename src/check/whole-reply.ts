import type { Occurrence, Terms } from '../resolve/term-rules.js';
import { measure } from '../rules/text/kinds/max-length.js';
import { isWhole, statementsOf } from '../rules/text/kinds/require.js';
import { isError } from '../rules/text/severity.js';
import { firstOfEach, unmetIn } from './requirements.js';

interface Verdict {
  /** What may go out. */
  readonly text: string;
  /** With offsets into all that the reply has taken. */
  readonly unmet: readonly Occurrence[];
  /** The one of those at which the stream errors. */
  readonly failure?: Occurrence | undefined;
}

/** Holds all that leaves a guard to the requirements. It keeps the whole reply, and holds none of it back. */
export class WholeReply {
  taken = '';
  private readonly limit: number;
  /** The reply cannot be too long before it has more UTF-16 units than this. */
  private safeLength: number;

  constructor(
    private readonly required: Terms,
    private readonly prohibited: Terms,
    private readonly appends: boolean,
  ) {
    const limits = required.entries.filter((entry) => entry.kind === 'maxLength' && !entry.field && isError(entry));
    this.safeLength = this.limit = Math.min(...limits.map(({ term }) => Number(term)));
  }

  take(chunk: string, mayGoOn: boolean): Verdict {
    if (this.required.isEmpty) return { text: chunk, unmet: [] };
    const given = this.taken.length;
    this.taken += chunk;
    if (this.taken.length > this.safeLength) {
      const { overflow, room } = measure(this.taken, this.limit);
      this.safeLength = this.taken.length + room;
      if (overflow !== undefined) {
        const unmet = this.unmetIn(this.taken).filter(
          ({ entry, start }) => entry.kind === 'maxLength' && start <= overflow,
        );
        return { text: this.taken.slice(given, overflow), unmet, failure: unmet.find(isError) };
      }
    }
    if (mayGoOn) return { text: chunk, unmet: [] };
    const unmet = this.unmetIn(this.taken);
    const completed = this.appends ? this.completed(this.taken) : undefined;
    if (completed === undefined) return { text: chunk, unmet, failure: unmet.find(isError) };
    return { text: completed.slice(given), unmet };
  }

  private unmetIn(text: string): Occurrence[] {
    return firstOfEach(unmetIn(this.required, text));
  }

  /** The text with the statements that it lacks, of which one may trigger another. Undefined if one cannot be added. */
  private completed(text: string): string | undefined {
    const missing = this.unmetIn(text).find(isError);
    if (!missing) return text;
    const { prohibited } = this;
    const mends = (longer: string) =>
      !this.unmetIn(longer).some(
        (one) => one.entry === missing.entry || (one.entry.kind === 'maxLength' && isError(one)),
      ) &&
      !prohibited.occurrences(prohibited.matcher.find(longer)).some((one) => isError(one) && one.end > text.length);
    const longer = statementsOf(missing.entry)
      .filter(isWhole)
      .map((statement) => (text.trim() ? `${text}\n\n${statement}` : text + statement))
      .find(mends);
    return longer === undefined ? undefined : this.completed(longer);
  }
}
