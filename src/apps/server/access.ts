import { createHash, timingSafeEqual } from 'node:crypto';
import type { FastifyRequest } from 'fastify';
import { BrandgraphError } from '../../common/errors.js';
import { quote } from '../../common/text.js';
import { Refusal } from './problems.js';

export interface AccessTokens {
  readonly token?: string | undefined;
  readonly adminToken?: string | undefined;
}

/** `open` is for the dashboard's own files and the probes, which hold no data. */
export type Access = 'open' | 'admin';

const LOOPBACK = /^(?:localhost|127(?:\.\d{1,3}){3}|::1|\[::1\])$/i;
const LOOPBACK_HOST = /^(?:localhost|127(?:\.\d{1,3}){3}|\[::1\])(?::\d+)?$/i;

const digest = (text: string) => createHash('sha256').update(text).digest();

/** Gives the check for each request, which returns the refusal if there is one. */
export function guard(
  host: string,
  { token, adminToken }: AccessTokens,
): (request: FastifyRequest, access: Access | undefined) => Refusal | undefined {
  const isLoopback = LOOPBACK.test(host);
  if (!isLoopback && !token)
    throw new BrandgraphError('bad-argument', `serving on ${quote(host)} needs a token; set BRANDGRAPH_TOKEN`);
  const [user, admin] = [token, adminToken].map((secret) => (secret ? digest(secret) : undefined));

  return ({ headers }, access) => {
    // A page on another site can reach loopback by pointing its own name there, but it cannot change this header.
    if (isLoopback && !LOOPBACK_HOST.test(headers.host ?? ''))
      return new Refusal(403, 'foreign-host', 'the Host header must be localhost or a loopback address');
    if (access === 'open' || (access !== 'admin' && !user)) return undefined;
    if (access === 'admin' && !admin)
      return new Refusal(403, 'no-admin-token', 'this route is off; start the server with BRANDGRAPH_ADMIN_TOKEN set');

    const given = digest(/^Bearer +(.+)$/i.exec(headers.authorization ?? '')?.[1] ?? '');
    if (admin && timingSafeEqual(given, admin)) return undefined;
    if (user && timingSafeEqual(given, user))
      return access === 'admin' ? new Refusal(403, 'not-admin', 'this route needs the admin token') : undefined;
    return new Refusal(
      401,
      'no-token',
      `send the ${access === 'admin' ? 'admin token' : 'token'} as \`Authorization: Bearer TOKEN\``,
    );
  };
}
