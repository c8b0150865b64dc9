import type { JsonObject } from '../../common/collections.js';
import { Gate } from '../../common/gate.js';
import { toTable, type JsonResults, type RowTable } from '../../govern/report/html/rows.js';
import { askForToken, currentToken } from './token.js';

export type QueryFields = Readonly<Record<string, string>>;

export interface Health {
  readonly status: 'ok' | 'degraded';
  readonly revision: string;
  readonly problems: readonly string[];
  readonly version: string;
  readonly automation: boolean;
}

export interface ListedParameter {
  readonly name: string;
  readonly required: boolean;
}

export interface ListedQuery {
  readonly name: string;
  readonly summary: string;
  readonly parameters: readonly ListedParameter[];
  readonly metadata: JsonObject;
  readonly text: string;
}

/** What the server refused, and why. */
export class ApiError extends Error {
  constructor(
    readonly code: string,
    detail: string,
    /** The contexts that tie. */
    readonly contexts: readonly string[] = [],
  ) {
    super(detail);
  }
}

export function withFields(path: string, fields: QueryFields | string[][] = {}): string {
  const search = new URLSearchParams(fields).toString();
  return search ? `${path}?${search}` : path;
}

export const queryPath = (name: string, fields: QueryFields) =>
  withFields(`queries/${encodeURIComponent(name)}`, fields);

/** Paths are relative, so that a proxy can put the server under any prefix. */
async function send(path: string, body?: object, signal?: AbortSignal): Promise<Response> {
  for (;;) {
    const token = currentToken();
    const response = await fetch(path, {
      signal,
      headers: {
        ...(token && { authorization: `Bearer ${token}` }),
        ...(body && { 'content-type': 'application/json' }),
      },
      ...(body && { method: 'POST', body: JSON.stringify(body) }),
    }).catch(() => Promise.reject(new ApiError('unreachable', 'the server cannot be reached')));
    if (response.ok) return response;
    if (response.status !== 401) {
      const { code, detail, contexts } = (await response.json().catch(() => ({}))) as {
        code?: string;
        detail?: string;
        contexts?: string[];
      };
      throw new ApiError(code ?? 'unknown', detail ?? `the server answered with status ${response.status}`, contexts);
    }
    if (token === currentToken()) await askForToken();
  }
}

/** The health check skips the queue, so that slow queries cannot hide a problem. */
export async function readHealth(): Promise<Health> {
  return (await (await send('health')).json()) as Health;
}

/** The server's queue is short and shared, so however many panels there are, only so many ask at once. */
const gate = new Gate(3, Infinity);

export type Api = ReturnType<typeof createApi>;

/** The requests of one page, which the signal drops when the reader leaves it. */
export function createApi(signal: AbortSignal) {
  const json = <T>(path: string, body?: object) =>
    gate.pass(async () => (await (await send(path, body, signal)).json()) as T);
  return {
    json,
    /** Also gives the warnings from the header, for a body that has no place for them. */
    withWarnings: <T>(path: string, body?: object) =>
      gate.pass(async () => {
        const response = await send(path, body, signal);
        const warnings = JSON.parse(response.headers.get('brandgraph-warnings') ?? '[]') as string[];
        return { result: (await response.json()) as T, warnings };
      }),
    text: (path: string) => gate.pass(async () => (await send(path, undefined, signal)).text()),
    query: async (name: string, fields: QueryFields = {}): Promise<RowTable> =>
      toTable(await json<JsonResults>(queryPath(name, { ...fields, format: 'json' }))),
  };
}

/** A link cannot carry the token, so the file is fetched and then saved. */
export async function download(name: string, path: string, body?: object): Promise<void> {
  const href = URL.createObjectURL(await gate.pass(async () => (await send(path, body)).blob()));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
