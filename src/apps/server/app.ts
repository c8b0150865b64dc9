import cors from '@fastify/cors';
import swagger from '@fastify/swagger';
import Fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify';
import { causeOf } from '../../common/errors.js';
import { version } from '../../common/version.js';
import type { guard } from './access.js';
import type { Services } from './context.js';
import type { Log } from './log.js';
import { PROBLEM_SCHEMA, Refusal, refuseConnection, sendProblem } from './problems.js';
import { automationRoutes } from './routes/automation.js';
import { changeRoutes } from './routes/changes.js';
import { coverageRoutes } from './routes/coverage.js';
import { dashboardRoutes } from './routes/dashboard.js';
import { mcpRoutes } from './routes/mcp.js';
import { nodeRoutes } from './routes/node.js';
import { queryRoutes } from './routes/queries.js';
import { runtimeRoutes } from './routes/runtime.js';
import { sparqlRoutes } from './routes/sparql.js';
import { createMetrics, statusRoutes } from './routes/status.js';
import { validationRoutes } from './routes/validation.js';

interface AppOptions {
  readonly refusalOf: ReturnType<typeof guard>;
  readonly origins: readonly string[];
  readonly log: Log;
}

const MAX_BODY_BYTES = 2 ** 20;

export async function createApp(services: Services, { refusalOf, origins, log }: AppOptions): Promise<FastifyInstance> {
  const app = Fastify({
    bodyLimit: MAX_BODY_BYTES,
    requestTimeout: 60_000,
    // A request on a connection that is open already is still answered while the server drains.
    return503OnClosing: false,
    ajv: { customOptions: { removeAdditional: false } },
    clientErrorHandler: refuseConnection,
    frameworkErrors: (error, _, reply) => void sendProblem(error, reply),
  });
  const metrics = createMetrics(services);
  for (const name of ['revision', 'resolution', 'problem']) app.decorateRequest(name, undefined);

  // Response schemas are only documentation. By default Fastify would drop each field that they do not list.
  app.setSerializerCompiler(() => (body) => JSON.stringify(body));
  app.addHook('onRoute', ({ schema }) => {
    if (schema?.response) schema.response = { ...schema.response, default: PROBLEM_SCHEMA };
  });
  await app.register(swagger, {
    openapi: {
      info: { title: 'brandgraph', version: version() },
      components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
      security: [{}, { token: [] }],
    },
    transform: ({ schema, url, route }) => ({
      url,
      schema: { operationId: operationIdOf(String(route.method), url), ...schema },
    }),
  });
  if (origins.length > 0)
    await app.register(cors, {
      origin: origins.includes('*') ? '*' : [...origins],
      exposedHeaders: ['brandgraph-revision', 'brandgraph-warnings', 'retry-after'],
    });

  app.addHook('onRequest', (request, reply, done) => {
    void reply.header('x-content-type-options', 'nosniff');
    done(refusalOf(request, request.routeOptions.config.access));
  });
  app.addHook('onResponse', (request, reply, done) => {
    const route = request.routeOptions.url ?? 'unknown';
    metrics.observe(route, reply.statusCode, reply.elapsedTime / 1000);
    log.write(entryFor(request, reply, route, request.revision ?? services.graph.revision));
    done();
  });
  app.setErrorHandler((error, request, reply) => {
    request.problem = sendProblem(error, reply);
    if (request.problem === 'internal') log.write({ event: 'error', cause: causeOf(error) });
  });
  app.setNotFoundHandler(({ url }, reply) => {
    const allowed = (['GET', 'POST'] as const).filter((method) =>
      app.findRoute({ method, url: url.split('?')[0] ?? '' }),
    );
    if (allowed.length === 0) throw new Refusal(404, 'no-route', 'there is no such route; /openapi.json lists them');
    void reply.header('allow', allowed.join(', '));
    throw new Refusal(405, 'no-route', `this route takes ${allowed.join(' and ')} only`);
  });

  // Each group of routes gets its own scope, since some parse bodies in their own way.
  for (const routes of [
    runtimeRoutes,
    sparqlRoutes,
    queryRoutes,
    nodeRoutes,
    coverageRoutes,
    changeRoutes,
    validationRoutes,
    automationRoutes,
    dashboardRoutes,
  ]) {
    await app.register((scope, _, done) => {
      routes(scope, services);
      done();
    });
  }
  mcpRoutes(app, services, origins);
  statusRoutes(app, services, metrics);
  return app;
}

/** Generated clients name their methods after it: `GET /queries/:name` is `getQueriesByName`. */
function operationIdOf(method: string, url: string): string {
  const words = url.replaceAll(':', 'by/').match(/[a-z0-9]+/gi) ?? ['dashboard'];
  return method.toLowerCase() + words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('');
}

/** A log entry has the route and a problem's code, but not the URL or the detail, which may hold the user's text. */
function entryFor(
  { method, resolution, problem }: FastifyRequest,
  reply: FastifyReply,
  route: string,
  revision: string,
): object {
  const ids = (nodes: readonly { readonly id: string }[] | undefined) =>
    nodes?.length ? nodes.map(({ id }) => id) : undefined;
  return {
    event: 'request',
    method,
    route,
    status: reply.statusCode,
    ms: Math.round(reply.elapsedTime * 100) / 100,
    revision,
    problem,
    brand: resolution?.brand.id,
    context: resolution && (resolution.context?.id ?? null),
    categories: ids(resolution?.categories),
    campaigns: ids(resolution?.campaigns),
    policies: ids(resolution?.policies),
    overriddenBy: resolution?.overrides.length ? resolution.overrides.map(({ rule }) => rule) : undefined,
  };
}
