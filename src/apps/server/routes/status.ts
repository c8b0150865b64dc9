import type { FastifyInstance, RouteShorthandOptions } from 'fastify';
import { Gauge, Histogram, Registry, collectDefaultMetrics } from 'prom-client';
import { SEVERITIES } from '../../../common/codes.js';
import { version } from '../../../common/version.js';
import { FLAG, LIST, TEXT, fromRevision, originOf, responds, type Services } from '../context.js';

interface Metrics {
  readonly registry: Registry;
  readonly observe: (route: string, status: number, seconds: number) => void;
}

export function createMetrics({ graph, problems }: Services): Metrics {
  const registry = new Registry();
  const registers = [registry];
  collectDefaultMetrics({ register: registry });
  const requests = new Histogram({
    name: 'brandgraph_request_duration_seconds',
    help: 'The time taken to answer requests',
    labelNames: ['route', 'status'],
    buckets: [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 30],
    registers,
  });
  const gauge = (name: string, help: string, labelNames: string[], fill: (gauge: Gauge) => void | Promise<void>) =>
    new Gauge({
      name: `brandgraph_${name}`,
      help,
      labelNames,
      registers,
      collect() {
        this.reset();
        return fill(this);
      },
    });
  gauge('info', 'The revision being served', ['revision'], (info) => info.set({ revision: graph.revision }, 1));
  gauge('degraded', '1 while /health lists a problem', [], (degraded) => degraded.set(Math.min(1, problems().length)));
  gauge('active_overrides', 'The automation overrides in effect', [], (overrides) =>
    overrides.set(graph.overrides().list.length),
  );
  gauge('findings', 'The findings in the graph being served', ['severity'], async (findings) => {
    const report = await graph.validate().catch(() => undefined);
    for (const severity of report ? SEVERITIES : []) findings.set({ severity }, report?.counts[severity] ?? 0);
  });
  return { registry, observe: (route, status, seconds) => requests.observe({ route, status }, seconds) };
}

export function statusRoutes(app: FastifyInstance, services: Services, { registry }: Metrics): void {
  const fixed = { version: version(), automation: Boolean(services.graph.automation) };
  const health = responds('`degraded` means that an older graph is being served, and `problems` says why', {
    status: { type: 'string', enum: ['ok', 'degraded'] },
    revision: TEXT,
    problems: LIST,
    version: TEXT,
    automation: FLAG,
  });

  app.get('/health', { schema: { summary: 'The status and the revision', response: health } }, (request, reply) =>
    fromRevision(services, request, reply, ({ revision }) => {
      const problems = services.problems();
      return Promise.resolve({ status: problems.length > 0 ? 'degraded' : 'ok', revision, problems, ...fixed });
    }),
  );
  const probe = (summary: string): RouteShorthandOptions => ({
    config: { access: 'open' },
    schema: { summary, security: [], response: responds('The word `ok`', ['text/plain']) },
  });
  app.get('/livez', probe('Whether the process answers'), () => 'ok');
  // A degraded server stays ready: one bad edit would otherwise take every replica out at once.
  app.get('/readyz', probe('Whether the server takes requests'), (_, reply) =>
    app.server.listening ? reply.send('ok') : reply.code(503).send('stopping'),
  );
  app.get(
    '/metrics',
    { schema: { summary: 'Metrics for Prometheus', response: responds('The text exposition format', ['text/plain']) } },
    (_, reply) => {
      void reply.type(registry.contentType);
      return registry.metrics();
    },
  );
  app.get(
    '/openapi.json',
    { schema: { summary: 'This description of the routes', response: responds('OpenAPI 3', { openapi: TEXT }) } },
    (request) => ({ ...app.swagger(), servers: [{ url: originOf(request) }] }),
  );
}
