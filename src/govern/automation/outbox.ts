import { randomUUID } from 'node:crypto';
import type { WebhookFormat } from '../../common/chat-services.js';
import { isAllowed } from '../../common/network.js';
import { maskAddresses } from '../../common/secrets.js';
import { isAddress, urlOf } from '../../load/payloads/addresses.js';
import { appendRecord } from './audit.js';
import type { Database } from './database.js';
import type { Message } from './messages.js';
import type { ActionResult, Outcome } from './types.js';
import { TIMEOUT_MS, post } from './webhook.js';

const MAX_BACKOFF_MS = 3_600_000;
const GIVE_UP_MS = 7 * 86_400_000;
const BATCH_SIZE = 50;
/** Stands in for a process id in `sender` when the receiver has asked, with `Retry-After`, to wait until `due_at`. */
const RECEIVER = 0;

interface Notice extends Pick<Outcome, 'rule' | 'name' | 'observed' | 'message'> {
  readonly at: string;
  readonly revision: string;
  /** Stored with the body if the rule gives one, and not sent. */
  readonly format?: WebhookFormat | undefined;
}

interface OutboxRow {
  readonly key: string;
  /** The address as the rule writes it, so that the value of an `env:` variable is never stored. */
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
  const result = { type: 'notify', recipient: maskAddresses(recipient) };
  if (!isAddress(recipient))
    return {
      ...result,
      status: 'undelivered',
      reason: 'brandgraph sends webhooks only, and no mail; a webhook starts with `https://` or `env:`',
    };
  const { url, problem } = urlOf(recipient);
  if (url === undefined) return { ...result, status: 'undelivered', reason: problem };
  if (!isAllowed(url, allowHosts))
    return { ...result, status: 'undelivered', reason: 'its host is not in --allow-host' };
  const key = randomUUID();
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

/** Takes the notifications that are due. `skipBackoff` ignores the back-off, but not `Retry-After` or a live process's claim. */
function claim(
  database: Database,
  skipBackoff: boolean,
  allowHosts: readonly string[],
  failing: ReadonlySet<string>,
): OutboxRow[] {
  const now = Date.now();
  const due = () => {
    const rows = database.all<OutboxRow>('SELECT * FROM outbox ORDER BY due_at, created_at');
    const waiting = new Set(rows.filter((row) => row.sender === RECEIVER && row.due_at > now).map(({ url }) => url));
    return (
      rows
        .filter(({ url }) => !failing.has(url) && !waiting.has(url))
        .filter(({ due_at, sender }) => due_at <= now || (skipBackoff && (sender === null || !isRunning(sender))))
        // Another process on this state may have the variable, or be allowed to reach the host.
        .filter(({ url, created_at }) => isAllowed(urlOf(url).url ?? '', allowHosts) || now - created_at > GIVE_UP_MS)
        .slice(0, BATCH_SIZE)
    );
  };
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
  { key, url, body, attempts, created_at }: OutboxRow,
  allowHosts: readonly string[],
): Promise<ActionResult> {
  const notice = database.parse<Notice & Message>(body, `the notification ${key}`);
  const { reason, isFinal, waitMs = 0 } = (await post(url, key, notice, allowHosts)) ?? {};
  const isOver = isFinal || Date.now() + waitMs - created_at > GIVE_UP_MS;
  const status = reason === undefined ? 'delivered' : isOver ? 'undelivered' : 'pending';
  const result: ActionResult = {
    type: 'notify',
    recipient: maskAddresses(url),
    status,
    key,
    ...(reason && { reason }),
  };
  const { rule, name, revision } = notice;
  database.transaction(() => {
    if (status === 'pending')
      database.run(
        'UPDATE outbox SET attempts = ?, due_at = ?, sender = ? WHERE key = ?',
        attempts + 1,
        Date.now() + Math.max(waitMs, Math.min(MAX_BACKOFF_MS, 1000 * 2 ** attempts)),
        waitMs > 0 ? RECEIVER : null,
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
  skipBackoff: boolean,
  allowHosts: readonly string[],
): Promise<ActionResult[]> {
  const results: ActionResult[] = [];
  const failing = new Set<string>();
  for (;;) {
    const rows = claim(database, skipBackoff, allowHosts, failing);
    await Promise.all(
      rows.map(async (row) => {
        const result = await attempt(database, row, allowHosts);
        if (result.status === 'pending') failing.add(row.url);
        results.push(result);
      }),
    );
    if (rows.length < BATCH_SIZE) return results;
  }
}
