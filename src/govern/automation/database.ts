import { randomUUID } from 'node:crypto';
import { mkdirSync, statSync, type Stats } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type Libsql from 'libsql';
import { memoize } from '../../common/collections.js';
import { BrandgraphError, causeOf } from '../../common/errors.js';
import { quote } from '../../common/text.js';

/** Kept in SQLite's `user_version`. A change to the tables, or to what a hash covers, needs a new one and a migration. */
const FORMAT = 1;
const BUSY_MS = 30_000;

const TABLES = `
  CREATE TABLE head (state_id TEXT NOT NULL, seq INTEGER NOT NULL, hash TEXT NOT NULL);
  CREATE TABLE audit (seq INTEGER PRIMARY KEY, at TEXT NOT NULL, rule TEXT NOT NULL, record TEXT NOT NULL, hash TEXT NOT NULL);
  CREATE INDEX audit_by_rule ON audit (rule, seq);
  CREATE TABLE rules (
    rule TEXT PRIMARY KEY, names TEXT NOT NULL, active INTEGER NOT NULL, overrides TEXT NOT NULL, evaluated_at INTEGER, last_seq INTEGER NOT NULL
  );
  CREATE TABLE events (rule TEXT NOT NULL, id TEXT NOT NULL, PRIMARY KEY (rule, id)) WITHOUT ROWID;
  CREATE TABLE outbox (
    key TEXT PRIMARY KEY, url TEXT NOT NULL, body TEXT NOT NULL, attempts INTEGER NOT NULL, created_at INTEGER NOT NULL,
    due_at INTEGER NOT NULL, sender INTEGER
  );`;

/** SQLite's binary is an optional dependency for each platform, which an install can leave out. */
function loadSqlite(): typeof Libsql {
  try {
    return createRequire(import.meta.url)('libsql') as typeof Libsql;
  } catch (cause) {
    throw new BrandgraphError(
      'bad-state',
      `--state needs SQLite, whose binary for ${process.platform}-${process.arch} cannot be loaded: ${causeOf(cause).split('\n')[0]}; install brandgraph again on this machine, without \`--omit=optional\``,
      { cause },
    );
  }
}

const Sqlite = loadSqlite();

type SqlValue = string | number | null;

function unusable(folder: string | undefined, cause: unknown): BrandgraphError {
  const said = causeOf(cause);
  const remedy = /locked/.test(said)
    ? 'stop the process that holds it'
    : /database|no such (?:table|column)|cannot be read/.test(said) && !/open|full|readonly/.test(said)
      ? 'restore it from a backup, or give another --state'
      : 'give --state a folder that can be written';
  return new BrandgraphError('bad-state', `cannot use the state in ${quote(folder ?? '', 300)}: ${said}; ${remedy}`, {
    cause,
  });
}

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** The SQLite file in a state folder. */
export class Database {
  private readonly connection: Libsql.Database;
  private readonly inode: number | undefined;
  private readonly statement = memoize((sql: string) => this.connection.prepare(sql));

  static pathIn(folder: string): string {
    return join(folder, 'state.db');
  }

  /** A path that cannot be looked into is an error, since to take it for an empty state would drop every override. */
  static existsIn(folder: string): boolean {
    try {
      return statSync(Database.pathIn(folder)).size > 0;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return false;
      throw unusable(folder, error);
    }
  }

  /** Opens the file, which is made if need be. Without a folder the database is an empty one in memory. */
  constructor(private readonly folder?: string) {
    this.connection = this.guarded(() => {
      if (folder !== undefined) mkdirSync(folder, { recursive: true });
      return new Sqlite(folder === undefined ? ':memory:' : Database.pathIn(folder), { timeout: BUSY_MS });
    });
    this.inode = folder === undefined ? undefined : statOf(Database.pathIn(folder))?.ino;
    try {
      if (this.format() === 0) this.create();
      if (this.format() !== FORMAT) {
        throw new BrandgraphError(
          'bad-state',
          `the state in ${quote(folder ?? '', 300)} has format ${this.format()}, and this brandgraph reads ${FORMAT}; upgrade brandgraph`,
        );
      }
      // A commit is on the disk before it is acknowledged.
      this.execute('PRAGMA synchronous = FULL');
    } catch (error) {
      this.connection.close();
      throw error;
    }
  }

  /** False once the file was removed or replaced, after which no other process would see what is written here. */
  isInPlace(): boolean {
    return this.folder === undefined || statOf(Database.pathIn(this.folder))?.ino === this.inode;
  }

  private format(): number {
    return this.all<{ user_version: number }>('PRAGMA user_version')[0]?.user_version ?? 0;
  }

  private create(): void {
    if (this.all('SELECT 1 FROM sqlite_master, pragma_user_version WHERE user_version = 0').length > 0)
      throw unusable(this.folder, "its state.db is another program's database");
    // When two processes ask for this at once, SQLite refuses one without waiting.
    for (const deadline = Date.now() + BUSY_MS; ;) {
      try {
        this.execute('PRAGMA journal_mode = WAL');
        break;
      } catch (error) {
        if (Date.now() > deadline || !causeOf(error).includes('locked')) throw error;
      }
    }
    this.transaction(() => {
      if (this.format() !== 0) return;
      this.execute(`${TABLES} PRAGMA user_version = ${FORMAT};`);
      this.run("INSERT INTO head VALUES (?, 0, '')", randomUUID());
    });
  }

  private guarded<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw unusable(this.folder, error);
    }
  }

  /** Parses the JSON in a cell. It fails only if something other than brandgraph has edited the file. */
  parse<T>(cell: string, what: string): T {
    try {
      return JSON.parse(cell) as T;
    } catch {
      throw unusable(this.folder, `${what} cannot be read`);
    }
  }

  private execute(sql: string): void {
    this.guarded(() => this.connection.exec(sql));
  }

  all<Row>(sql: string, ...values: SqlValue[]): Row[] {
    return this.guarded(() => this.statement(sql).all(values) as Row[]);
  }

  run(sql: string, ...values: SqlValue[]): void {
    this.guarded(() => this.statement(sql).run(values));
  }

  /** `write` and `try` take the write lock first, so that what the work reads stays true; `try` keeps nothing. */
  transaction<T>(work: () => T, mode: 'write' | 'try' | 'read' = 'write'): T {
    this.execute(mode === 'read' ? 'BEGIN' : 'BEGIN IMMEDIATE');
    try {
      const result = work();
      if (mode === 'write') this.execute('COMMIT');
      return result;
    } finally {
      if (this.connection.inTransaction) this.execute('ROLLBACK');
    }
  }

  close(): void {
    // The checkpoint makes state.db a complete copy on its own, unless another process is using it.
    this.execute('PRAGMA busy_timeout = 0');
    try {
      this.connection.exec('PRAGMA wal_checkpoint(TRUNCATE)');
    } catch {
      // The write-ahead log stays, and SQLite reads it when the file is next opened.
    }
    this.connection.close();
  }
}
