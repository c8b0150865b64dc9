import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { BrandgraphError } from '../../../common/errors.js';
import { quote } from '../../../common/text.js';
import { modelView } from '../../../resolve/for-models.js';
import { buildSystemPrompt } from '../../../resolve/prompt.js';
import { CHECK_SHAPE, REQUEST_SHAPE } from '../../../resolve/schema.js';
import type { BrandConfig, BrandRequest } from '../../../resolve/types.js';
import { checkText, type CheckOptions } from '../../../check/check.js';
import { FLAG, LIST, OBJECT, TEXT, fromRevision, object, responds, text, type Services } from '../context.js';
import { sendWarnings } from '../negotiate.js';
import { Refusal } from '../problems.js';

type RequestBody = BrandRequest & { brandId?: string; contextId?: string; facet?: string[] };

const propertiesOf = (shape: z.ZodRawShape) =>
  z.toJSONSchema(z.object(shape), { target: 'openapi-3.0' }).properties as Record<string, object>;

const { facets, ...NAMED } = propertiesOf(REQUEST_SHAPE);
const FIELDS = { ...NAMED, brandId: text('The same as brand'), contextId: text('The same as context') };
const IN_URL = {
  ...FIELDS,
  facet: { type: 'array', items: { type: 'string', pattern: '^[^=]+=' }, description: 'A further facet, as KEY=VALUE' },
};
const VIEW = { type: 'string', enum: ['full', 'model'], description: '`model` leaves out the text of hidden policies' };

const CONFIG = {
  ...Object.fromEntries(
    [
      'categories',
      'broaderCategories',
      'campaigns',
      'verbals',
      'visuals',
      'audios',
      'policies',
      'automationRules',
      'requirements',
      'files',
      'externalSystems',
      'unsettled',
      'overrides',
      'warnings',
    ].map((name) => [name, LIST]),
  ),
  ...Object.fromEntries(['brand', 'request', 'effective', 'vocabulary', 'explanation'].map((name) => [name, OBJECT])),
  context: { ...OBJECT, nullable: true },
  reviewRequired: FLAG,
  revision: TEXT,
};

/** The value of a field that may also be given as `NAMEId`. */
export function eitherOf(name: string, value: string | undefined, alias: string | undefined): string | undefined {
  if (alias && value && alias !== value)
    throw new BrandgraphError('bad-argument', `give ${quote(name)} or ${quote(`${name}Id`)}, not both`);
  return alias || value;
}

function requestOf(fields: RequestBody): BrandRequest {
  if (fields.brandId === undefined && fields.contextId === undefined && !fields.facet) return fields;
  const { brandId, contextId, facet, ...request } = fields;
  const pairs = facet?.map((pair) => [pair.slice(0, pair.indexOf('=')), pair.slice(pair.indexOf('=') + 1)] as const);
  return {
    ...request,
    brand: eitherOf('brand', request.brand, brandId),
    context: eitherOf('context', request.context, contextId),
    facets: pairs ? Object.fromEntries(pairs) : request.facets,
  };
}

export function runtimeRoutes(app: FastifyInstance, services: Services): void {
  const resolve = async (fields: RequestBody, request: FastifyRequest, reply: FastifyReply): Promise<BrandConfig> =>
    (request.resolution = await fromRevision(services, request, reply, (reader) => reader.resolve(requestOf(fields))));

  app.get<{ Querystring: RequestBody & { view?: string } }>(
    '/brand-config',
    {
      schema: {
        summary: 'The rules in force for a request',
        querystring: object({ ...IN_URL, view: VIEW }),
        response: responds('The resolution', CONFIG),
      },
    },
    async (request, reply) => {
      const { view, ...fields } = request.query;
      const config = await resolve(fields, request, reply);
      void reply.type('application/json; charset=utf-8');
      return JSON.stringify(view === 'model' ? modelView(config) : config);
    },
  );

  app.get<{ Querystring: RequestBody }>(
    '/prompt',
    {
      schema: {
        summary: 'The system prompt for a request',
        querystring: object(IN_URL),
        response: responds('The prompt', ['text/plain']),
      },
    },
    async (request, reply) => {
      const config = await resolve(request.query, request, reply);
      sendWarnings(reply, config.warnings);
      return buildSystemPrompt(config);
    },
  );

  app.post<{ Body: RequestBody & CheckOptions & { text: string; revision?: string } }>(
    '/check',
    {
      // The schema would turn null, which is what a failed model call gives, into an empty text that passes.
      preValidation: ({ body }, _, done) =>
        done(
          typeof body?.text === 'string'
            ? undefined
            : new BrandgraphError('bad-argument', 'send a JSON object whose `text` is a string'),
        ),
      schema: {
        summary: 'Find prohibited terms in a text',
        body: object(
          {
            ...propertiesOf(CHECK_SHAPE),
            revision: text('Answer 409 if another revision is served'),
            ...FIELDS,
            facets: facets as object,
          },
          ['text'],
        ),
        response: responds('The matches, with offsets in UTF-16 units and in code points', {
          passed: FLAG,
          matches: LIST,
          reviewRequired: FLAG,
          warnings: LIST,
          revision: TEXT,
        }),
      },
    },
    async (request, reply) => {
      const { text: given, format, forms, revision, ...fields } = request.body;
      const config = await fromRevision(services, request, reply, (reader) => {
        if (revision === undefined || revision === reader.revision) return reader.resolve(requestOf(fields));
        const detail = `the revision ${quote(reader.revision)} is served, not ${quote(revision)}; fetch the rules again`;
        throw new Refusal(409, 'other-revision', detail);
      });
      request.resolution = config;
      const { passed, matches, warnings = [] } = checkText(config, given, { format, forms });
      return {
        passed,
        matches,
        reviewRequired: config.reviewRequired,
        warnings: [...config.warnings, ...warnings],
        revision: config.revision,
      };
    },
  );
}
