import { createHash } from 'node:crypto';
import { BrandgraphError } from '../../common/errors.js';
import { maskAddresses } from '../../common/secrets.js';
import { readMoment } from '../../load/payloads/dates.js';
import { shownMessage } from '../../load/payloads/rule-secrets.js';
import { pick } from '../../sparql/query/request.js';
import type { Database } from './database.js';
import type { AuditFilter, AuditRecord, Verification } from './types.js';

interface AuditRow {
  readonly seq: number;
  readonly at: string;
  readonly rule: string;
  readonly record: string;
  readonly hash: string;
}

interface AuditHead {
  readonly state_id: string;
  readonly seq: number;
  readonly hash: string;
}

const PAGE = 1000;

export function headOf(database: Database): AuditHead {
  return database.all<AuditHead>('SELECT state_id, seq, hash FROM head')[0] ?? { state_id: '', seq: 0, hash: '' };
}

function hashOf(previous: string, { seq, at, rule, record }: Omit<AuditRow, 'hash'>): string {
  return createHash('sha256').update([previous, seq, at, rule, record].join('\n')).digest('hex');
}

/** Adds a record to the chain, inside the caller's transaction, and gives its `seq`. */
export function appendRecord(
  database: Database,
  { at, rule, ...rest }: Omit<AuditRecord, 'seq' | 'hash' | 'recordedAt'>,
): number {
  const head = headOf(database);
  const row = {
    seq: head.seq + 1,
    at,
    rule,
    record: JSON.stringify({ ...rest, recordedAt: new Date().toISOString() }),
  };
  const hash = hashOf(head.hash, row);
  database.run('INSERT INTO audit VALUES (?, ?, ?, ?, ?)', row.seq, at, rule, row.record, hash);
  database.run('UPDATE head SET seq = ?, hash = ?', row.seq, hash);
  return row.seq;
}

function toRecord(database: Database, { seq, at, rule, record, hash }: AuditRow): AuditRecord {
  return { seq, at, rule, ...database.parse<Omit<AuditRecord, keyof AuditRow>>(record, `record ${seq}`), hash };
}

/** Masks a record's addresses as it is read. The stored record cannot be masked, since its hash covers them. */
function shown(record: AuditRecord): AuditRecord {
  const actions = record.actions.map((action) => ({
    ...action,
    ...(action.recipient && { recipient: maskAddresses(action.recipient) }),
    ...(action.reason && { reason: shownMessage(action.reason) }),
  }));
  return { ...record, message: shownMessage(record.message), actions };
}

/** The rules that have ever been evaluated here, which the graph may no longer have. */
export function knownRules(database: Database): { id: string; names: string[] }[] {
  return database
    .all<{ rule: string; names: string }>('SELECT rule, names FROM rules')
    .map(({ rule, names }) => ({ id: rule, names: database.parse<string[]>(names, `the names of ${rule}`) }));
}

function* rows(database: Database, { rule, since, after, limit, newestFirst }: AuditFilter): Generator<AuditRow> {
  const conditions = [
    newestFirst ? 'seq < ?' : 'seq > ?',
    ...(rule ? ['rule = ?'] : []),
    ...(since ? ['at >= ?'] : []),
  ];
  const values = [
    ...(rule ? [pick(knownRules(database), rule, 'rule in the audit log').id] : []),
    ...(since ? [new Date(readMoment(since, 'since')).toISOString()] : []),
  ];
  const sql = `SELECT seq, at, rule, record, hash FROM audit WHERE ${conditions.join(' AND ')} ORDER BY seq ${newestFirst ? 'DESC' : ''} LIMIT ?`;
  for (
    let cursor = after ?? (newestFirst ? 1 : -1) * Number.MAX_SAFE_INTEGER, left = limit ?? Infinity;
    left > 0;
    left -= PAGE
  ) {
    const page = database.all<AuditRow>(sql, cursor, ...values, Math.min(PAGE, left));
    yield* page;
    if (page.length < PAGE) return;
    cursor = (page.at(-1) as AuditRow).seq;
  }
}

export function* readRecords(database: Database, filter: AuditFilter): Generator<AuditRecord> {
  for (const key of ['after', 'limit'] as const) {
    const value = filter[key] ?? 0;
    // The SQLite binding ends the process on a value that it cannot take.
    if (!(Number.isSafeInteger(value) && value >= 0) && !(key === 'limit' && value === Infinity))
      throw new BrandgraphError('bad-argument', `\`${key}\` must be a whole number from 0`);
  }
  for (const row of rows(database, filter)) yield shown(toRecord(database, row));
}

export function latestRecords(database: Database): AuditRecord[] {
  return database
    .all<AuditRow>('SELECT audit.* FROM rules JOIN audit ON seq = last_seq ORDER BY seq')
    .map((row) => shown(toRecord(database, row)));
}

/** Checks the whole chain, its end, and that the overrides in effect are the ones that it last recorded. */
export function verifyLog(database: Database): Verification {
  return database.transaction((): Verification => {
    let last = { seq: 0, hash: '' };
    const failure = (problem: string) => ({ verified: false, records: last.seq, head: last.hash, problem });
    const recorded = new Map<string, string>();
    for (const row of rows(database, {})) {
      if (row.seq !== last.seq + 1) return failure(`record ${last.seq + 1} is missing`);
      if (row.hash !== hashOf(last.hash, row)) return failure(`record ${row.seq} was changed`);
      const { overrides } = toRecord(database, row);
      if (overrides) recorded.set(row.rule, `${row.seq} ${JSON.stringify(overrides)}`);
      last = row;
    }
    const head = headOf(database);
    if (head.seq !== last.seq || head.hash !== last.hash)
      return failure(
        head.seq > last.seq ? `the records after ${last.seq} are missing` : 'the end of the log was changed',
      );

    const stored = new Map(
      database
        .all<{ rule: string; overrides: string; last_seq: number }>('SELECT rule, overrides, last_seq FROM rules')
        .map(({ rule, overrides, last_seq }) => [rule, `${last_seq} ${overrides}`]),
    );
    const differing = [...stored.keys(), ...recorded.keys()].find((rule) => stored.get(rule) !== recorded.get(rule));
    return differing
      ? failure(`the overrides of ${differing} are not those of its last record`)
      : { verified: true, records: last.seq, head: last.hash };
  }, 'read');
}
