import { STATUS_CODES } from 'node:http';
import type { Socket } from 'node:net';
import type { ConnectionError, FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { BrandgraphError, type ErrorCode } from '../../common/errors.js';
import { listOf, quote } from '../../common/text.js';

const STATUSES: Partial<Record<ErrorCode, number>> = {
  'unknown-name': 404,
  'ambiguous-name': 409,
  'ambiguous-context': 409,
  'unsettled-request': 409,
  'result-too-large': 413,
  'too-complex': 413,
  'bad-rule': 409,
  'bad-state': 500,
  'cannot-write': 500,
  'request-failed': 502,
  'bad-store': 502,
  timeout: 503,
  overloaded: 503,
  'store-unavailable': 503,
  closed: 503,
};

/** A refusal that has only to do with HTTP. */
export class Refusal extends Error {
  constructor(
    readonly statusCode: number,
    readonly code: string,
    message: string,
    readonly contexts?: readonly string[],
  ) {
    super(message);
  }
}

export const PROBLEM_SCHEMA = {
  description: 'Problem details, as in RFC 9457',
  content: {
    'application/problem+json': {
      schema: {
        type: 'object',
        properties: {
          type: { type: 'string' },
          title: { type: 'string' },
          status: { type: 'integer' },
          detail: { type: 'string' },
          code: { type: 'string' },
          contexts: { type: 'array', items: { type: 'string' }, description: 'For ambiguous-context: those that tie' },
        },
      },
    },
  },
};

function toRefusal(error: unknown, request: FastifyRequest): Refusal {
  if (error instanceof Refusal) return error;
  if (error instanceof BrandgraphError)
    return new Refusal(STATUSES[error.code] ?? 400, error.code, error.message, error.contexts);
  const { statusCode = 500, message, validation } = error as FastifyError;
  const unknown = validation?.[0]?.params.additionalProperty;
  if (typeof unknown === 'string')
    return new Refusal(400, 'bad-argument', `this route takes no ${quote(unknown)}; /openapi.json lists what it takes`);
  const { allowedValues } = validation?.[0]?.params ?? {};
  if (Array.isArray(allowedValues)) {
    const name = quote(validation?.[0]?.instancePath.slice(1) ?? '');
    return new Refusal(400, 'bad-argument', `${name} must be ${listOf(allowedValues as string[])}`);
  }
  if (statusCode === 413)
    return new Refusal(
      413,
      'too-large',
      `the body is larger than the limit of ${request.routeOptions.bodyLimit.toLocaleString('en')} bytes`,
    );
  if (statusCode === 415) {
    const types = request.routeOptions.schema?.consumes ?? ['application/json'];
    return new Refusal(415, 'bad-media-type', `send the body with a Content-Type of ${listOf(types)}`);
  }
  if (error instanceof RangeError && message.includes('call stack'))
    return new Refusal(400, 'bad-argument', 'the request is nested or chained too deeply; simplify it');
  return statusCode < 500
    ? new Refusal(statusCode, 'bad-argument', message)
    : new Refusal(500, 'internal', 'the server failed; its log has the cause');
}

function bodyOf({ statusCode: status, code, message: detail, contexts }: Refusal): string {
  return JSON.stringify({ type: 'about:blank', title: STATUS_CODES[status], status, detail, code, contexts });
}

/** Answers with RFC 9457 problem details, and gives the code for the log. */
export function sendProblem(error: unknown, reply: FastifyReply): string {
  const refusal = toRefusal(error, reply.request);
  const { statusCode: status, code } = refusal;
  if (status === 503) void reply.header('retry-after', '5');
  if (status === 401) void reply.header('www-authenticate', 'Bearer');
  void reply.code(status).type('application/problem+json').send(bodyOf(refusal));
  return code;
}

const UNREADABLE: Record<string, Refusal> = {
  HPE_HEADER_OVERFLOW: new Refusal(431, 'too-large', 'the URL and headers are too long; send a long query by POST'),
  ERR_HTTP_REQUEST_TIMEOUT: new Refusal(408, 'timeout', 'the request took too long to arrive'),
};

/** Writes problem details straight to the socket, for a request that Node could not parse and that has no reply. */
export function refuseConnection({ code }: ConnectionError, socket: Socket): void {
  const refusal =
    UNREADABLE[code] ?? new Refusal(400, 'bad-argument', 'the request is not valid HTTP; percent-encode the URL');
  const body = bodyOf(refusal);
  if (socket.writable)
    socket.write(
      `HTTP/1.1 ${refusal.statusCode} ${STATUS_CODES[refusal.statusCode]}\r\nconnection: close\r\n` +
        `content-type: application/problem+json\r\ncontent-length: ${body.length}\r\n\r\n${body}`,
    );
  socket.destroy();
}
