import { LRUCache } from 'lru-cache';
import { append } from '../../common/collections.js';
import type { Override } from '../../resolve/types.js';
import { activeOverrides, type ActiveOverrides } from './active.js';
import { headOf } from './audit.js';
import type { Database } from './database.js';

/** What a rule's overrides became, and from when. */
interface OverrideChange {
  readonly from: number;
  readonly overrides: readonly Override[];
}

interface HistoryRow {
  readonly seq: number;
  readonly at: string;
  readonly rule: string;
  readonly recordedAt: string;
  readonly overrides: string;
}

/** The records that may change an override. Most change nothing, and SQLite skips those faster than we could. */
const CANDIDATES = `
  SELECT seq, at, rule, record ->> 'recordedAt' AS recordedAt, record -> 'overrides' AS overrides
  FROM audit
  WHERE seq > ? AND seq <= ?
    AND (record ->> 'status' IN ('fired', 'released') OR json_array_length(record, '$.actions') > 0)
    AND record -> 'overrides' IS NOT NULL
  ORDER BY seq`;

const MAX_MOMENTS = 256;

/** The overrides of each past moment, from the audit log. Each record is read once, when a moment before it is asked for. */
export class OverrideHistory {
  private readonly changes = new Map<string, OverrideChange[]>();
  /** By how many of each rule's changes have happened. Equal moments then share one object, as present requests do. */
  private readonly known = new LRUCache<string, ActiveOverrides>({ max: MAX_MOMENTS });
  private readSeq = 0;
  private last: { hash: string | undefined; seq: number; recordedAt: number } | undefined;
  /** Whether records are missing, in which case the overrides of a past moment cannot be known. */
  private hasGaps = false;

  constructor(readonly database: Database) {}

  /** Undefined if the log has gaps. `present` is the state after the record with this `hash`. */
  at(moment: number, present: ActiveOverrides, hash: string | undefined): ActiveOverrides | undefined {
    if (!this.last || this.last.hash !== hash) this.last = { ...this.lastRecord(), hash };
    if (moment >= this.last.recordedAt) return present;
    if (this.last.seq !== this.readSeq) this.catchUp(this.last.seq);
    if (this.hasGaps) return undefined;
    const rules = [...this.changes.keys()].sort().map((rule) => this.changes.get(rule) as OverrideChange[]);
    const latest = rules.map((changes) => changes.findLastIndex(({ from }) => from <= moment));
    const key = latest.join();
    let overrides = this.known.get(key);
    if (!overrides) {
      overrides = activeOverrides(rules.flatMap((changes, index) => changes[latest[index] as number]?.overrides ?? []));
      this.known.set(key, overrides);
    }
    return overrides;
  }

  private lastRecord(): { seq: number; recordedAt: number } {
    const { seq } = headOf(this.database);
    const [row] = this.database.all<{ time: string }>(
      "SELECT record ->> 'recordedAt' AS time FROM audit WHERE seq = ?",
      seq,
    );
    return { seq, recordedAt: row ? Date.parse(row.time) : Infinity };
  }

  private catchUp(seq: number): void {
    const { database } = this;
    const range = [this.readSeq, seq];
    const [found] = database.all<{ records: number }>(
      'SELECT count(*) AS records FROM audit WHERE seq > ? AND seq <= ?',
      ...range,
    );
    this.hasGaps ||= found?.records !== seq - this.readSeq;
    const rows = database
      .all<HistoryRow>(CANDIDATES, ...range)
      .map((row) => ({ ...row, overrides: database.parse<Override[]>(row.overrides, `record ${row.seq}`) }));
    for (const { at, rule, recordedAt, overrides } of rows) {
      const last = this.changes.get(rule)?.at(-1);
      if (JSON.stringify(overrides) === JSON.stringify(last?.overrides ?? [])) continue;
      // An evaluation for a future moment takes effect when it is recorded. One for a past moment takes effect no
      // earlier than the change before it.
      const from = Math.max(Math.min(Date.parse(at), Date.parse(recordedAt)), last?.from ?? -Infinity);
      append(this.changes, rule, { from, overrides });
    }
    this.readSeq = seq;
    this.known.clear();
  }
}
