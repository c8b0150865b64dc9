import type { FastifyInstance } from 'fastify';
import { compile, describeQuery, type SavedQuery } from '../../../sparql/query/catalogue.js';
import type { ResultFormat } from '../../../sparql/query/formats.js';
import { toRow } from '../../../sparql/query/results.js';
import { LIST, TEXT, fromRevision, object, responds, text, type Services } from '../context.js';
import { BOM_FIELD, RESULT_FORMATS, RESULT_TYPES, isSet, sendAnswer } from '../negotiate.js';
import { eitherOf } from './runtime.js';
import { MAX_QUERY_BYTES, STATED } from './sparql.js';

const FORMAT = {
  type: 'string',
  enum: RESULT_FORMATS,
  description: 'The default is by Accept, or else json. In csv, text that starts like a formula is guarded',
};

export function queryRoutes(app: FastifyInstance, services: Services): void {
  const { graph, admit } = services;
  const result = responds('The result', RESULT_TYPES);

  app.get(
    '/queries',
    {
      schema: {
        summary: 'List the saved queries',
        response: { 200: { ...LIST, description: 'Name, summary, parameters, metadata and text of each' } },
      },
    },
    async () =>
      (await graph.catalogue.all()).map((query: SavedQuery) => ({
        ...describeQuery(query),
        metadata: query.metadata,
        text: query.text,
      })),
  );

  app.get<{ Params: { name: string }; Querystring: { format?: ResultFormat } & Record<string, string> }>(
    '/queries/:name',
    {
      schema: {
        summary: 'Run a saved query, with its parameters in the URL',
        params: object({ name: text("The query's name") }),
        querystring: {
          type: 'object',
          properties: { format: FORMAT, bom: text(`${BOM_FIELD.description}: true or false`) },
          additionalProperties: TEXT,
        },
        response: result,
      },
    },
    async (request, reply) => {
      const { format, ...parameters } = request.query;
      // A query's own parameter of that name comes first.
      const isOwn = (await graph.catalogue.get(request.params.name)).parameters.some(({ name }) => name === 'bom');
      const bom = !isOwn && isSet('bom', parameters.bom);
      if (!isOwn) delete parameters.bom;
      const answer = await admit(request, () =>
        fromRevision(services, request, reply, ({ runner }) => runner.run(request.params.name, parameters)),
      );
      return sendAnswer(answer, request, reply, { format, bom, forSpreadsheet: true });
    },
  );

  app.post<{
    Body: {
      query: string;
      parameters?: Record<string, string>;
      format?: ResultFormat;
      stated?: boolean;
      bom?: boolean;
    };
  }>(
    '/queries',
    {
      bodyLimit: MAX_QUERY_BYTES,
      schema: {
        summary: 'Run a query that is not saved, with parameters',
        body: object(
          {
            query: text('SPARQL, written as a saved query is'),
            parameters: { type: 'object', additionalProperties: TEXT },
            format: FORMAT,
            stated: STATED,
            bom: BOM_FIELD,
          },
          ['query'],
        ),
        response: result,
      },
    },
    async (request, reply) => {
      const { query, parameters, format, stated, bom } = request.body;
      const answer = await admit(request, () =>
        fromRevision(services, request, reply, async ({ runner }) =>
          runner.run(await compile('the query', query, 'query'), parameters, { stated }),
        ),
      );
      return sendAnswer(answer, request, reply, { format, bom, forSpreadsheet: true });
    },
  );

  app.get<{ Querystring: { brand?: string; brandId?: string } & Record<string, string> }>(
    '/policies',
    {
      schema: {
        summary: 'List policies, whatever their dates',
        querystring: object({
          brand: text("A brand's name or IRI"),
          brandId: text('The same as brand'),
          riskTag: text('A risk tag'),
          enforcementLevel: text('A level, as the files state it'),
        }),
        response: responds('The policies, strictest first, each with the active overrides that target it', {
          policies: LIST,
          revision: TEXT,
        }),
      },
    },
    (request, reply) =>
      admit(request, () =>
        fromRevision(services, request, reply, async ({ runner, revision }) => {
          const { brand, brandId, ...parameters } = request.query;
          const { list } = graph.overrides();
          const policies = (
            await runner.select('policies', { ...parameters, brand: eitherOf('brand', brand, brandId) })
          )
            .map(toRow)
            .map(({ policy: id, level, ...rest }) => ({
              id,
              ...rest,
              enforcementLevel: level,
              overrides: list.filter((override) => override.policies.includes(String(id))),
            }));
          return { policies, revision };
        }),
      ),
  );
}
