import { createHash } from 'node:crypto';
import { readMoment } from '../derive/dates.js';
import { pick } from '../query/request.js';
import type { Database } from './database.js';
import type { AuditFilter, AuditRecord, Verification } from './types.js';

interface Row {
  readonly seq: number;
  readonly at: string;
  readonly rule: string;
  readonly record: string;
  readonly hash: string;
}

export interface Head {
  readonly state_id: string;
  readonly seq: number;
  readonly hash: string;
}

const PAGE = 1000;

export function headOf(database: Database): Head {
  return database.all<Head>('SELECT state_id, seq, hash FROM head')[0] ?? { state_id: '', seq: 0, hash: '' };
}

function hashOf(previous: string, { seq, at, rule, record }: Omit<Row, 'hash'>): string {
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

function toRecord({ seq, at, rule, record, hash }: Row): AuditRecord {
  return { seq, at, rule, ...(JSON.parse(record) as Omit<AuditRecord, keyof Row>), hash };
}

/** The rules that have ever been evaluated here, which the graph may no longer have. */
export function knownRules(database: Database): { id: string; names: string[] }[] {
  return database
    .all<{ rule: string; names: string }>('SELECT rule, names FROM rules')
    .map(({ rule, names }) => ({ id: rule, names: JSON.parse(names) as string[] }));
}

function* rows(database: Database, { rule, since, after, limit = Infinity, newestFirst }: AuditFilter): Generator<Row> {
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
  for (let cursor = after ?? (newestFirst ? 1 : -1) * Number.MAX_SAFE_INTEGER, left = limit; left > 0; left -= PAGE) {
    const page = database.all<Row>(sql, cursor, ...values, Math.min(PAGE, left));
    yield* page;
    if (page.length < PAGE) return;
    cursor = (page.at(-1) as Row).seq;
  }
}

export function* readRecords(database: Database, filter: AuditFilter): Generator<AuditRecord> {
  for (const row of rows(database, filter)) yield toRecord(row);
}

export function latestRecords(database: Database): AuditRecord[] {
  return database.all<Row>('SELECT audit.* FROM rules JOIN audit ON seq = last_seq ORDER BY seq').map(toRecord);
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
      const { overrides } = toRecord(row);
      if (overrides) recorded.set(row.rule, JSON.stringify(overrides));
      last = row;
    }
    const head = headOf(database);
    if (head.seq !== last.seq || head.hash !== last.hash)
      return failure(
        head.seq > last.seq ? `the records after ${last.seq} are missing` : 'the end of the log was changed',
      );

    const stored = new Map(
      database
        .all<{ rule: string; overrides: string }>('SELECT rule, overrides FROM rules')
        .map(({ rule, overrides }) => [rule, overrides]),
    );
    const differing = [...stored.keys(), ...recorded.keys()].find((rule) => stored.get(rule) !== recorded.get(rule));
    return differing
      ? failure(`the overrides of ${differing} are not those of its last record`)
      : { verified: true, records: last.seq, head: last.hash };
  }, 'read');
}
