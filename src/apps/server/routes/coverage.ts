import type { FastifyInstance } from 'fastify';
import { coverageCsv } from '../../../govern/analysis/formats/coverage.js';
import { BOM } from '../../../common/text.js';
import { LIST, TEXT, fromRevision, object, responds, text, type Services } from '../context.js';
import { BOM_FIELD } from '../negotiate.js';

interface CoverageFields {
  brand?: string;
  riskTag?: string;
  at?: string;
  format?: 'json' | 'csv';
  bom?: boolean;
}

export function coverageRoutes(app: FastifyInstance, services: Services): void {
  const json = responds('The cells', { at: TEXT, cells: LIST, revision: TEXT })[200];
  const content = { ...json.content, 'text/csv': { schema: TEXT } };

  app.get<{ Querystring: CoverageFields }>(
    '/coverage',
    {
      schema: {
        summary: 'The strictest level in force for each risk tag, by region and channel',
        querystring: object({
          brand: text("A brand's name or IRI. The default is every brand"),
          riskTag: text('A risk tag. The default is every tag'),
          at: text('The moment, as an ISO date or time. The default is now'),
          format: { type: 'string', enum: ['json', 'csv'], description: 'The default is json' },
          bom: BOM_FIELD,
        }),
        response: { 200: { ...json, content } },
      },
    },
    (request, reply) =>
      services.admit(request, () =>
        fromRevision(services, request, reply, async (reader) => {
          const { brand, riskTag, at, format, bom } = request.query;
          // An empty field is one that is left out, as on the other routes.
          const coverage = await reader.coverage({
            brand: brand || undefined,
            riskTag: riskTag || undefined,
            at: at || undefined,
          });
          if (format !== 'csv') return { ...coverage, revision: reader.revision };
          void reply.type('text/csv; charset=utf-8');
          return (bom ? BOM : '') + coverageCsv(coverage);
        }),
      ),
  );
}
