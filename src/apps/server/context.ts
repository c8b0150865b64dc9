import type { FastifyReply, FastifyRequest } from 'fastify';
import type { LoadedGraph } from '../../graph/graph.js';
import type { RevisionReader } from '../../graph/revision-reader.js';
import type { TextInput } from '../../load/read/files/inputs.js';
import type { BrandConfig } from '../../resolve/types.js';
import type { ValidationReport } from '../../validate/findings.js';
import type { Access } from './access.js';
import type { History } from './history.js';

/** What the routes work with. */
export interface Services {
  readonly graph: LoadedGraph;
  readonly history: History;
  readonly validateDocument: (document: TextInput) => Promise<ValidationReport>;
  /** Runs a query when its turn comes, unless its client has gone by then. */
  readonly admit: <T>(request: FastifyRequest, work: () => Promise<T>) => Promise<T>;
  /** Why what is served is not up to date. */
  readonly problems: () => string[];
  /** The one of `problems` that is about reloading the files, if there is one. */
  readonly reloadProblem: () => string | undefined;
  /** Sends the notifications that are due, without holding up the caller. */
  readonly deliverSoon: () => void;
}

declare module 'fastify' {
  interface FastifyContextConfig {
    access?: Access;
  }
  // For the log.
  interface FastifyRequest {
    revision: string | undefined;
    resolution: BrandConfig | undefined;
    problem: string | undefined;
  }
}

/** Answers a request from a single revision, and names that revision in the reply. */
export function fromRevision<T>(
  { graph }: Services,
  request: FastifyRequest,
  reply: FastifyReply,
  work: (reader: RevisionReader) => Promise<T>,
): Promise<T> {
  return graph.use((reader) => {
    request.revision = reader.revision;
    void reply.header('brandgraph-revision', reader.revision);
    return work(reader);
  });
}

/** The server's address as this client knows it, which behind a proxy is the proxy's. */
export function originOf({ headers }: FastifyRequest): string {
  const first = (name: string) => headers[name]?.toString().split(',')[0]?.trim();
  const host = [first('x-forwarded-host'), headers.host].find((one) => /^[\w.:[\]-]+$/.test(one ?? ''));
  return `${first('x-forwarded-proto') === 'https' ? 'https' : 'http'}://${host ?? 'localhost'}`;
}

export const text = (description: string) => ({ type: 'string', description });

export function object(properties: Record<string, object>, required: readonly string[] = []) {
  return { type: 'object', properties, ...(required.length > 0 && { required }), additionalProperties: false };
}

/** The 200 response of a route, as JSON with at least these fields, or in other media types. */
export function responds(description: string, content: Record<string, object> | readonly string[]) {
  const schemas = Array.isArray(content)
    ? (content as string[]).map((type) => [type, { schema: { type: 'string' } }] as const)
    : [['application/json', { schema: { type: 'object', properties: content, additionalProperties: true } }] as const];
  return { 200: { description, content: Object.fromEntries<object>(schemas) } };
}

export const [LIST, FLAG, TEXT, OBJECT] = [
  { type: 'array', items: {} },
  { type: 'boolean' },
  { type: 'string' },
  { type: 'object', additionalProperties: true },
];
