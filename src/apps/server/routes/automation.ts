import type { FastifyInstance } from 'fastify';
import type { AuditFilter, Signals } from '../../../govern/automation/types.js';
import { FLAG, LIST, OBJECT, object, responds, text, type Services } from '../context.js';

const MAX_PAGE = 1000;

export function automationRoutes(app: FastifyInstance, { graph, deliverSoon }: Services): void {
  app.post<{ Body: (Signals & { at?: string; dryRun?: boolean; release?: string }) | null | undefined }>(
    '/automation/evaluate',
    {
      config: { access: 'admin' },
      // Many clients name JSON even when they send nothing, which Fastify would refuse.
      onRequest({ raw: { headers } }, _, done) {
        if (!headers['transfer-encoding'] && !Number(headers['content-length'])) delete headers['content-type'];
        done();
      },
      schema: {
        summary: 'Evaluate the automation rules with these signals, or release one. Needs the admin token',
        body: {
          ...object({
            metrics: { ...OBJECT, nullable: true },
            events: { ...LIST, nullable: true },
            at: text('The moment; the default is now'),
            dryRun: FLAG,
            release: text('A rule to release, in place of evaluating'),
          }),
          nullable: true,
        },
        response: responds('What each rule did. It is committed before this is sent', { outcomes: LIST }),
      },
    },
    async ({ body }) => {
      const { at, dryRun, release, ...signals } = body ?? {};
      const outcomes = await graph.evaluate({ signals, at, dryRun, release });
      deliverSoon();
      return { outcomes };
    },
  );

  app.get(
    '/automation',
    {
      schema: {
        summary: "The active overrides, and each rule's last outcome",
        response: responds('`latest` has an audit record for each rule', { overrides: LIST, latest: LIST }),
      },
    },
    () =>
      graph.use(() => Promise.resolve({ overrides: graph.overrides().list, latest: graph.automation?.latest() ?? [] })),
  );

  app.get<{ Querystring: AuditFilter & { limit: number } }>(
    '/audit',
    {
      schema: {
        summary: 'Page through the audit log',
        querystring: object({
          rule: text("A rule's name or IRI"),
          since: text('The earliest moment'),
          after: { type: 'integer', minimum: 0, description: 'The `next` of the page before' },
          limit: { type: 'integer', minimum: 1, maximum: MAX_PAGE, default: 100 },
          newestFirst: FLAG,
        }),
        response: responds('`next` is null on the last page', {
          records: LIST,
          next: { type: 'integer', nullable: true },
        }),
      },
    },
    async ({ query }) => {
      const found = await graph.audit({ ...query, limit: query.limit + 1 });
      const records = found.slice(0, query.limit);
      return { records, next: found.length > records.length ? records.at(-1)?.seq : null };
    },
  );
}
