import type { FastifyInstance } from 'fastify';
import { SEVERITIES, type Severity } from '../../../common/codes.js';
import { BrandgraphError } from '../../../common/errors.js';
import { judged } from '../../../validate/findings.js';
import { FLAG, LIST, fromRevision, object, responds, type Services } from '../context.js';

const MAX_DOCUMENT_BYTES = 16 * 2 ** 20;

/** File extensions by media type. Any other type leaves the format to be told from the content. */
const EXTENSIONS: Record<string, string> = {
  'application/ld+json': '.jsonld',
  'application/json': '.jsonld',
  'application/yaml': '.yaml',
  'text/turtle': '.ttl',
  'text/html': '.html',
  'text/csv': '.csv',
  'text/tab-separated-values': '.tsv',
  'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet': '.xlsx',
};

export function validationRoutes(app: FastifyInstance, services: Services): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', { parseAs: 'buffer' }, (_, body, done) => done(null, body));
  const querystring = object({
    failOn: { type: 'string', enum: SEVERITIES, description: 'The least severity that fails' },
  });
  const response = responds('The validation report', {
    passed: FLAG,
    conforms: FLAG,
    checked: { type: 'integer' },
    findings: LIST,
  });

  app.get<{ Querystring: { failOn?: Severity } }>(
    '/validation',
    { schema: { summary: 'The report for the graph being served', querystring, response } },
    (request, reply) =>
      fromRevision(services, request, reply, async (reader) => judged(await reader.validate(), request.query.failOn)),
  );

  app.post<{ Querystring: { failOn?: Severity }; Body: Buffer | undefined }>(
    '/validation',
    {
      bodyLimit: MAX_DOCUMENT_BYTES,
      schema: {
        summary: 'The report for the posted document, on its own',
        consumes: Object.keys(EXTENSIONS),
        querystring,
        body: {},
        response,
      },
    },
    async ({ headers, body, query }) => {
      if (!body?.length) throw new BrandgraphError('bad-argument', 'the body is empty; send the document in it');
      const type = headers['content-type']?.split(';')[0]?.trim().toLowerCase() ?? '';
      return judged(
        await services.validateDocument({
          name: `document${Object.hasOwn(EXTENSIONS, type) ? EXTENSIONS[type] : ''}`,
          content: body,
        }),
        query.failOn,
      );
    },
  );
}
