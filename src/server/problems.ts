import { STATUS_CODES } from 'node:http';
import type { FastifyError, FastifyReply } from 'fastify';
import { BrandgraphError, type ErrorCode } from '../common/errors.js';
import { quote } from '../common/text.js';

const STATUSES: Partial<Record<ErrorCode, number>> = {
  'unknown-name': 404,
  'ambiguous-name': 409,
  'ambiguous-context': 409,
  'result-too-large': 413,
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
        },
      },
    },
  },
};

function toRefusal(error: unknown, bodyLimit: number): Refusal {
  if (error instanceof Refusal) return error;
  if (error instanceof BrandgraphError) return new Refusal(STATUSES[error.code] ?? 400, error.code, error.message);
  const { statusCode = 500, message, validation } = error as FastifyError;
  const unknown = validation?.[0]?.params.additionalProperty;
  if (typeof unknown === 'string')
    return new Refusal(400, 'bad-argument', `this route takes no ${quote(unknown)}; /openapi.json lists what it takes`);
  if (statusCode === 413)
    return new Refusal(
      413,
      'too-large',
      `the body is larger than the limit of ${bodyLimit.toLocaleString('en')} bytes`,
    );
  return statusCode < 500
    ? new Refusal(statusCode, 'bad-argument', message)
    : new Refusal(500, 'internal', 'the server failed; its log has the cause');
}

/** Answers with RFC 9457 problem details, and gives the code for the log. */
export function sendProblem(error: unknown, reply: FastifyReply, bodyLimit = 0): string {
  const { statusCode: status, code, message: detail } = toRefusal(error, bodyLimit);
  if (status === 503) void reply.header('retry-after', '5');
  if (status === 401) void reply.header('www-authenticate', 'Bearer');
  void reply
    .code(status)
    .type('application/problem+json')
    .send(JSON.stringify({ type: 'about:blank', title: STATUS_CODES[status], status, detail, code }));
  return code;
}
