import type { FastifyInstance } from 'fastify';
import { LIST, OBJECT, TEXT, fromRevision, object, responds, text, type Services } from '../context.js';

export function changeRoutes(app: FastifyInstance, services: Services): void {
  const { history } = services;

  app.get(
    '/revisions',
    {
      schema: {
        summary: 'The revisions that /changes can compare',
        querystring: object({}),
        response: responds('The last revisions, with the one being served first, and the commit of --base', {
          revisions: LIST,
          base: { ...OBJECT, nullable: true },
          follows: { ...text('What brings a new revision: `files` or `pushes`'), nullable: true },
        }),
      },
    },
    (request, reply) => fromRevision(services, request, reply, () => Promise.resolve(history.list())),
  );

  app.get<{ Querystring: { from?: string; to?: string } }>(
    '/changes',
    {
      schema: {
        summary: 'What one revision puts in force, compared with another',
        querystring: object({
          from: text('A revision, or `base`. The default is the one before `to`, or else the base'),
          to: text('A revision, or `base`. The default is the one being served'),
        }),
        response: responds('The JSON of `brandgraph diff`, and its changes in `groups` by cause', {
          from: TEXT,
          to: TEXT,
          verdict: { type: 'string', enum: ['same', 'stricter', 'looser', 'mixed'] },
          at: TEXT,
          changes: LIST,
          warnings: LIST,
          groups: LIST,
          nodes: LIST,
        }),
      },
    },
    async (request, reply) => {
      // The empty call only checks for a new push. The comparison runs outside it, so that it keeps no store open.
      await fromRevision(services, request, reply, () => Promise.resolve());
      return history.changes(request.query);
    },
  );
}
