import type { FastifyInstance } from 'fastify';
import { describeNode } from '../../../govern/report/node/describe.js';
import { LIST, OBJECT, TEXT, fromRevision, object, responds, text, type Services } from '../context.js';

export function nodeRoutes(app: FastifyInstance, services: Services): void {
  app.get<{ Querystring: { id: string } }>(
    '/node',
    {
      schema: {
        summary: 'One node, with its findings and its links',
        querystring: object({ id: text("The node's IRI or name") }, ['id']),
        response: responds('The node', {
          ...Object.fromEntries(['id', 'name', 'kind', 'file', 'revision'].map((name) => [name, TEXT])),
          ...Object.fromEntries(['findings', 'linksTo', 'linkedFrom', 'warnings'].map((name) => [name, LIST])),
          line: { type: 'integer' },
          values: OBJECT,
          neighbourhood: OBJECT,
        }),
      },
    },
    (request, reply) =>
      services.admit(request, () =>
        fromRevision(services, request, reply, async (reader) => ({
          ...(await describeNode(reader.runner, (await reader.validate()).findings, request.query.id)),
          revision: reader.revision,
        })),
      ),
  );
}
