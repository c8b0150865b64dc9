import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { DataFactory } from 'n3';
import type { Query as Syntax } from 'sparqljs';
import { asArray } from '../../../common/collections.js';
import { BrandgraphError } from '../../../common/errors.js';
import { idToIri } from '../../../load/vocabulary/namespaces.js';
import { fromRevision, originOf, responds, text, type Services } from '../context.js';
import { BOM_FIELD, RESULT_TYPES, isSet, sendAnswer } from '../negotiate.js';
import { describeService } from '../service-description.js';

/** Queries are parsed before they go to a worker, so their length is what bounds that time. */
export const MAX_QUERY_BYTES = 128 * 1024;

type ProtocolFields = Readonly<Record<string, unknown>>;

export const STATED = {
  type: 'boolean',
  description: 'Query the files as plain RDF, with blank nodes and named graphs and nothing derived',
};

function datasetOf(fields: ProtocolFields): Syntax['from'] {
  const [merged = [], named = []] = ['default-graph-uri', 'named-graph-uri'].map((name) =>
    asArray(fields[name] as string | string[] | undefined)
      .filter(Boolean)
      .map((iri) => DataFactory.namedNode(idToIri(iri))),
  );
  return merged.length + named.length > 0 ? { default: merged, named } : undefined;
}

export function sparqlRoutes(app: FastifyInstance, services: Services): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('application/sparql-query', { parseAs: 'string' }, (_, query, done) => done(null, query));
  app.addContentTypeParser('application/sparql-update', { parseAs: 'string' }, (_, update, done) =>
    done(null, { update }),
  );
  void app.register(import('@fastify/formbody'));

  async function handler(request: FastifyRequest, reply: FastifyReply): Promise<string> {
    const body =
      typeof request.body === 'string' ? { query: request.body } : (request.body as ProtocolFields | undefined);
    const fields: ProtocolFields = { ...(request.query as ProtocolFields), ...body };
    if ('update' in fields)
      throw new BrandgraphError(
        'read-only',
        'SPARQL updates are refused, since the graph is read-only; change the source files instead',
      );
    const stated = isSet('stated', fields.stated);
    const bom = isSet('bom', fields.bom);
    const from = datasetOf(fields);
    if (from && !stated)
      throw new BrandgraphError(
        'bad-argument',
        'there is one default graph only; leave out `default-graph-uri` and `named-graph-uri`, or add `stated=true`',
      );
    const { query } = fields;
    if (Object.keys(fields).length === 0 && request.method !== 'POST')
      return sendAnswer(describeService(`${originOf(request)}/sparql`), request, reply, { forSpreadsheet: false });
    if (typeof query !== 'string' || (body?.query && 'query' in (request.query as ProtocolFields)))
      throw new BrandgraphError('bad-argument', 'give exactly one `query`');
    const answer = await services.admit(request, () =>
      fromRevision(services, request, reply, ({ runner }) => runner.sparql(query, { stated, from })),
    );
    return sendAnswer(answer, request, reply, { bom, forSpreadsheet: false });
  }

  const fields = {
    type: 'object',
    properties: { query: text('A SELECT, ASK, CONSTRUCT or DESCRIBE query'), stated: STATED, bom: BOM_FIELD },
  };
  const content = {
    'application/x-www-form-urlencoded': { schema: fields },
    'application/sparql-query': { schema: fields.properties.query },
  };
  const schema = {
    summary: 'Run a query by the SPARQL 1.1 Protocol',
    response: responds('The result, in the format that Accept prefers', RESULT_TYPES),
  };
  app.get('/sparql', { schema: { ...schema, querystring: fields } }, handler);
  app.post(
    '/sparql',
    {
      bodyLimit: MAX_QUERY_BYTES,
      schema: { ...schema, consumes: Object.keys(content), body: { content } },
    },
    handler,
  );
}
