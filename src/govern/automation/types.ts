import type { Override } from '../../resolve/types.js';

interface Sample {
  readonly at: string | number;
  readonly value: number;
}

interface SignalEvent {
  readonly id: string;
  readonly type: string;
  readonly at?: string | number;
}

export interface Signals {
  readonly metrics?: Readonly<Record<string, number | readonly Sample[] | null>>;
  readonly events?: readonly SignalEvent[];
}

export interface AutomateOptions {
  readonly signals?: Signals | undefined;
  /** The default is now. */
  readonly at?: string | Date | undefined;
  /** Gives the outcomes, and neither stores nor sends anything. */
  readonly dryRun?: boolean | undefined;
  /** A rule whose overrides are to end. Nothing is evaluated then. */
  readonly release?: string | undefined;
}

export interface ActionResult {
  readonly type: string;
  /** `pending` is a notification that is still to be sent. */
  readonly status: 'applied' | 'released' | 'pending' | 'delivered' | 'undelivered';
  readonly policies?: readonly string[];
  readonly level?: string;
  readonly recipient?: string;
  /** The notification's Idempotency-Key. */
  readonly key?: string;
  readonly reason?: string;
}

export interface Outcome {
  readonly rule: string;
  readonly name: string;
  readonly status: 'fired' | 'holding' | 'released' | 'quiet' | 'no-data' | 'failed';
  /** A mandatory rule could not be evaluated or applied in full. */
  readonly incident: boolean;
  /** The metric's value (`+Inf` and `-Inf` as text), the moment at which a schedule came due, or the ids of new events. */
  readonly observed: number | string | readonly string[] | null;
  readonly message: string;
  readonly actions: readonly ActionResult[];
}

export interface AuditRecord extends Omit<Outcome, 'status'> {
  /** Counts from 1 with no gaps. */
  readonly seq: number;
  readonly kind: 'evaluation' | 'release' | 'delivery';
  readonly status: Outcome['status'] | ActionResult['status'];
  /** The moment evaluated, and the clock's time when the record was written. */
  readonly at: string;
  readonly recordedAt: string;
  readonly revision: string;
  /** The rule's overrides after this record. A delivery has none. */
  readonly overrides?: readonly Override[];
  readonly hash: string;
}

export interface AuditFilter {
  readonly rule?: string | undefined;
  readonly since?: string | Date | undefined;
  /** Continues after the record with this `seq`. */
  readonly after?: number | undefined;
  readonly limit?: number | undefined;
  readonly newestFirst?: boolean | undefined;
}

export interface Verification {
  readonly verified: boolean;
  readonly records: number;
  /** The last record's hash. Kept elsewhere, it shows whether the log was later rewritten. */
  readonly head: string;
  readonly problem?: string;
}
