import { existsSync } from 'node:fs';
import { BrandgraphError } from '../../common/errors.js';
import { isAllowed } from '../../common/network.js';
import { looseKey, quote } from '../../common/text.js';
import { isAddress, urlOf } from '../../load/payloads/addresses.js';
import { readMoment } from '../../load/payloads/dates.js';
import type { Facts } from '../../load/derive/facts.js';
import { pick } from '../../sparql/query/request.js';
import type { Override } from '../../resolve/types.js';
import { lastSegment } from '../../load/vocabulary/namespaces.js';
import { NO_OVERRIDES, activeOverrides, presumedAt, type ActiveOverrides } from './active.js';
import { headOf, knownRules, latestRecords, readRecords, verifyLog } from './audit.js';
import { Database } from './database.js';
import { evaluateRule, releaseRule, type Round } from './evaluate.js';
import { OverrideHistory } from './history.js';
import { sendDue } from './outbox.js';
import { dataSources, readSignals, type Readings } from './signals.js';
import type { AuditFilter, AuditRecord, AutomateOptions, Outcome, Verification } from './types.js';

/**
 * Asking SQLite whether the state has changed takes as long as a whole resolution, so it is asked at most this often.
 */
const FRESH_MS = 1;

/** A state folder: its overrides, its audit log and its notifications. Reading never creates one. */
export class Automation {
  /** A warning while the folder does not exist, since its name may be mistyped. */
  problem: string | undefined;
  private database: Database | undefined;
  private known = {
    checkedAt: -Infinity,
    hash: undefined as string | undefined,
    stateId: undefined as string | undefined,
    overrides: NO_OVERRIDES,
  };
  private history: OverrideHistory | undefined;
  private sending: Promise<unknown> = Promise.resolve();
  private hasSent = false;
  private isClosed = false;

  constructor(
    private readonly folder: string,
    private readonly allowHosts: readonly string[],
  ) {}

  private existing(): Database | undefined {
    return this.held() ?? (Database.existsIn(this.folder) ? this.prepare() : undefined);
  }

  /** A database whose file has gone is let go but not closed, as a delivery may still be using it. */
  private held(): Database | undefined {
    if (this.database?.isInPlace() === false) this.database = undefined;
    return this.database;
  }

  private required(): Database {
    const database = this.existing();
    if (!database)
      throw new BrandgraphError(
        'bad-state',
        `there is no audit log in ${quote(this.folder, 300)}; \`brandgraph automate\` starts one`,
      );
    return database;
  }

  /** Opens the state, and creates it if there is none. */
  prepare(): Database {
    return (this.database = this.held() ?? new Database(this.folder));
  }

  /** The overrides in effect, whichever process made them. */
  overrides(): ActiveOverrides {
    const now = performance.now();
    if (now - this.known.checkedAt < FRESH_MS) return this.known.overrides;
    const database = this.existing();
    this.problem =
      database || existsSync(this.folder)
        ? undefined
        : `the state folder ${quote(this.folder, 300)} does not exist, so no override applies`;
    const head = database && headOf(database);
    if (database && head?.hash !== this.known.hash) {
      const stored = database.all<{ rule: string; overrides: string }>(
        "SELECT rule, overrides FROM rules WHERE overrides != '[]' ORDER BY rule",
      );
      const overrides = activeOverrides(
        stored.flatMap((row) => database.parse<Override[]>(row.overrides, `the overrides of ${row.rule}`)),
      );
      if (overrides.overlay.key !== this.known.overrides.overlay.key) this.known.overrides = overrides;
    }
    if (!database) this.known.overrides = NO_OVERRIDES;
    Object.assign(this.known, { checkedAt: now, hash: head?.hash, stateId: head?.state_id });
    return this.known.overrides;
  }

  /** The overrides that were in effect at a moment. A future moment gets the present ones. */
  overridesAt(at: number): ActiveOverrides {
    return this.recordedAt(at) ?? presumedAt(this.overrides(), at);
  }

  /** Why `overridesAt` may be wrong. */
  problemAt(at: number): string | undefined {
    return this.recordedAt(at)
      ? undefined
      : `records are missing from the audit log in ${quote(this.folder, 300)}, so the overrides of that moment are not known and the present ones apply`;
  }

  private recordedAt(at: number): ActiveOverrides | undefined {
    const present = this.overrides();
    const { database } = this;
    if (!database || at >= Date.now()) return present;
    if (this.history?.database !== database) this.history = new OverrideHistory(database);
    return this.history.at(at, present, this.known.hash);
  }

  /** An id that tells this state folder from others that publish to the same store. */
  stateId(): string | undefined {
    this.overrides();
    return this.known.stateId;
  }

  async run(
    rules: readonly Facts[],
    revision: string,
    { signals = {}, at: moment, dryRun, release }: AutomateOptions,
  ): Promise<Outcome[]> {
    const given = readSignals(signals);
    if (release !== undefined && given.metrics.size + given.events.length > 0)
      throw new BrandgraphError(
        'bad-argument',
        'a release evaluates nothing, so it takes no signals; give them separately',
      );
    const fixed = moment === undefined ? undefined : readMoment(moment);
    const fetchFrom = dataSources(this.allowHosts);
    // Sources are read before the lock is taken, so that a slow one holds up no other process.
    const readings =
      release === undefined ? await Promise.all(rules.map((facts) => this.readingsFor(facts, given, fetchFrom))) : [];

    const database = this.existing() ?? (dryRun ? new Database() : this.prepare());
    const outcomes = database.transaction(
      () => {
        const round: Round = { database, at: fixed ?? Date.now(), revision, allowHosts: this.allowHosts };
        if (release === undefined)
          return rules.map((facts, index) => evaluateRule(round, facts, readings[index] ?? given));
        const gone = knownRules(database)
          .filter(({ id }) => !rules.some((rule) => rule.id === id))
          .map((rule) => ({ ...rule, label: lastSegment(rule.id) }));
        return [releaseRule(round, pick([...rules, ...gone], release, 'automation rule'))];
      },
      dryRun ? 'try' : 'write',
    );
    if (database !== this.database) database.close();
    this.known.checkedAt = -Infinity;
    return outcomes;
  }

  /** A rule's data source is read only if the signal that it needs was not passed in. */
  private async readingsFor(
    { rule }: Facts,
    given: Readings,
    fetchFrom: ReturnType<typeof dataSources>,
  ): Promise<Readings | string> {
    const { trigger, dataSource } = rule ?? {};
    if (!trigger || trigger.kind === 'schedule' || !dataSource || !isAddress(dataSource)) return given;
    const isGiven =
      trigger.kind === 'metric'
        ? given.metrics.has(trigger.name)
        : given.events.some(({ type }) => looseKey(type) === looseKey(trigger.type));
    if (isGiven) return given;
    const { url, problem } = urlOf(dataSource);
    if (url === undefined) return problem;
    // Having no events is normal for an event rule, so a source that is not allowed is no failure for it.
    return trigger.kind === 'event' && !isAllowed(url, this.allowHosts) ? given : fetchFrom(url, trigger);
  }

  /** Tries the notifications that are due, and all of them the first time. It gives the outcomes with the results filled in. */
  deliver(outcomes: readonly Outcome[]): Promise<Outcome[]> {
    const done = this.sending.then(async () => {
      const database = this.isClosed ? undefined : this.existing();
      const results = database ? await sendDue(database, !this.hasSent || outcomes.length > 0, this.allowHosts) : [];
      this.hasSent = true;
      const byKey = new Map(results.map((result) => [result.key, result]));
      return outcomes.map((outcome) => ({
        ...outcome,
        actions: outcome.actions.map((action) => byKey.get(action.key) ?? action),
      }));
    });
    this.sending = done.catch(() => undefined);
    return done;
  }

  records(filter: AuditFilter): Iterable<AuditRecord> {
    return readRecords(this.required(), filter);
  }

  latest(): AuditRecord[] {
    return latestRecords(this.required());
  }

  verify(): Verification {
    return verifyLog(this.required());
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.sending;
    this.database?.close();
    this.database = undefined;
  }
}
