import { randomUUID } from 'node:crypto';
import { causeOf } from '../common/errors.js';
import { fetchAllowed, isAllowed, withoutSecrets } from '../common/network.js';
import { appendRecord } from './audit.js';
import type { Database } from './database.js';
import type { ActionResult, Outcome } from './types.js';

const TIMEOUT_MS = 5000;
const MAX_BACKOFF_MS = 3_600_000;
const GIVE_UP_MS = 7 * 86_400_000;
const AT_ONCE = 50;

interface Notice extends Pick<Outcome, 'rule' | 'name' | 'observed' | 'message'> {
  readonly at: string;
  readonly revision: string;
}

interface Row {
  readonly key: string;
  readonly url: string;
  readonly body: string;
  readonly attempts: number;
  readonly created_at: number;
  readonly due_at: number;
  readonly sender: number | null;
}

/** Queues a notification inside the caller's transaction, so that it is stored if and only if the firing is. */
export function enqueue(
  database: Database,
  recipient: string,
  notice: Notice,
  allowHosts: readonly string[],
): ActionResult {
  const result = { type: 'notify', recipient: withoutSecrets(recipient) };
  if (!/^https?:\/\//i.test(recipient))
    return { ...result, status: 'undelivered', reason: 'brandgraph sends webhooks only, and no mail' };
  if (!isAllowed(recipient, allowHosts))
    return { ...result, status: 'undelivered', reason: 'its host is not in --allow-host' };
  const key = randomUUID();
  // Chat tools show `text`.
  const body = JSON.stringify({ id: key, status: 'fired', ...notice, text: `${notice.name} fired: ${notice.message}` });
  database.run('INSERT INTO outbox VALUES (?, ?, ?, 0, ?, 0, NULL)', key, recipient, body, Date.now());
  return { ...result, status: 'pending', key };
}

function isRunning(pid: number): boolean {
  try {
    return pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** Takes the notifications that are due. `atOnce` ignores the back-off, but not another live process's claim. */
function claim(
  database: Database,
  atOnce: boolean,
  allowHosts: readonly string[],
  failing: ReadonlySet<string>,
): Row[] {
  const now = Date.now();
  const due = () =>
    database
      .all<Row>('SELECT * FROM outbox ORDER BY due_at, created_at')
      .filter(({ due_at, sender }) => due_at <= now || (atOnce && (sender === null || !isRunning(sender))))
      .filter(({ url }) => !failing.has(url))
      // Another process on this state may be allowed to reach the host.
      .filter(({ url, created_at }) => isAllowed(url, allowHosts) || now - created_at > GIVE_UP_MS)
      .slice(0, AT_ONCE);
  if (due().length === 0) return [];
  return database.transaction(() => {
    const rows = due();
    for (const { key } of rows)
      database.run('UPDATE outbox SET sender = ?, due_at = ? WHERE key = ?', process.pid, now + 3 * TIMEOUT_MS, key);
    return rows;
  });
}

async function attempt(
  database: Database,
  { key, url, body, attempts, created_at }: Row,
  allowHosts: readonly string[],
): Promise<ActionResult> {
  const init = { method: 'POST', body, headers: { 'content-type': 'application/json', 'idempotency-key': key } };
  const reason = await fetchAllowed(url, allowHosts, init, TIMEOUT_MS).then(() => undefined, causeOf);
  const status = reason === undefined ? 'delivered' : Date.now() - created_at > GIVE_UP_MS ? 'undelivered' : 'pending';
  const result: ActionResult = {
    type: 'notify',
    recipient: withoutSecrets(url),
    status,
    key,
    ...(reason && { reason }),
  };
  const { rule, name, revision } = JSON.parse(body) as Notice;
  database.transaction(() => {
    if (status === 'pending')
      database.run(
        'UPDATE outbox SET attempts = ?, due_at = ?, sender = NULL WHERE key = ?',
        attempts + 1,
        Date.now() + Math.min(MAX_BACKOFF_MS, 1000 * 2 ** attempts),
        key,
      );
    else database.run('DELETE FROM outbox WHERE key = ?', key);
    const message = `attempt ${attempts + 1}: ${reason ?? 'delivered'}`;
    appendRecord(database, {
      kind: 'delivery',
      at: new Date().toISOString(),
      rule,
      name,
      status,
      incident: false,
      observed: null,
      message,
      actions: [result],
      revision,
    });
  });
  return result;
}

/** Tries once each notification that is due. A webhook that fails gets no further batch, and holds up no other. */
export async function sendDue(
  database: Database,
  atOnce: boolean,
  allowHosts: readonly string[],
): Promise<ActionResult[]> {
  const results: ActionResult[] = [];
  const failing = new Set<string>();
  for (;;) {
    const rows = claim(database, atOnce, allowHosts, failing);
    await Promise.all(
      rows.map(async (row) => {
        const result = await attempt(database, row, allowHosts);
        if (result.status === 'pending') failing.add(row.url);
        results.push(result);
      }),
    );
    if (rows.length < AT_ONCE) return results;
  }
}
