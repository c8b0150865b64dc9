import { createHmac } from 'node:crypto';
import { chatFormatOf, type WebhookFormat } from '../../common/chat-services.js';
import { causeOf } from '../../common/errors.js';
import { postAllowed } from '../../common/network.js';
import { urlOf } from '../../load/payloads/addresses.js';
import { bodyOf, type Message } from './messages.js';

export const TIMEOUT_MS = 5000;

export interface DeliveryFailure {
  readonly reason: string;
  readonly isFinal?: boolean;
  /** How long the receiver asked to be left alone. */
  readonly waitMs?: number;
}

/** The headers of Standard Webhooks. Several secrets, for a change of keys, give a signature each. */
export function signed(id: string, body: string, secrets: string, now: number): Record<string, string> {
  const timestamp = String(Math.floor(now / 1000));
  const signatures = secrets.split(/\s+/).map((secret) => {
    const key = /^(?:whsec_)?([A-Za-z\d+/]{2,}={0,2})$/.exec(secret)?.[1];
    if (!key) throw new Error('BRANDGRAPH_WEBHOOK_SECRET must be `whsec_` and a key in base64');
    return `v1,${createHmac('sha256', Buffer.from(key, 'base64')).update(`${id}.${timestamp}.${body}`).digest('base64')}`;
  });
  return { 'webhook-id': id, 'webhook-timestamp': timestamp, 'webhook-signature': signatures.join(' ') };
}

/** `Retry-After` is seconds or a date, which is in GMT even in the old form that does not say so. */
function waitOf(headers: Headers): number {
  const value = headers.get('retry-after') ?? '';
  if (/^\d+(?:\.\d+)?$/.test(value)) return Math.ceil(Number(value) * 1000);
  return Math.max(0, Date.parse(value.replace(/(?: GMT)?$/, ' GMT')) - Date.now()) || 0;
}

/** Makes one attempt to deliver. It returns the failure, or nothing if the receiver accepted the message. */
export async function post(
  address: string,
  key: string,
  { format, ...message }: Message & { readonly format?: WebhookFormat },
  allowHosts: readonly string[],
): Promise<DeliveryFailure | undefined> {
  const { url, problem } = urlOf(address);
  if (url === undefined) return { reason: problem };
  try {
    const body = bodyOf(format ?? chatFormatOf(url) ?? 'json', message);
    const secrets = process.env.BRANDGRAPH_WEBHOOK_SECRET?.trim();
    const headers = {
      'content-type': 'application/json',
      'idempotency-key': key,
      ...(secrets && signed(key, body, secrets, Date.now())),
    };
    const response = await postAllowed(url, allowHosts, { body, headers }, TIMEOUT_MS);
    if (response.ok) return undefined;
    const reason = `it answered ${response.status}`;
    if (response.status === 410) return { reason: `${reason}, so the webhook is gone`, isFinal: true };
    return {
      reason: response.status < 400 ? `${reason}, and a redirect is not followed; give the new address` : reason,
      waitMs: waitOf(response.headers),
    };
  } catch (error) {
    return { reason: causeOf(error) };
  }
}
