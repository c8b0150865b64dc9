import type { FastifyInstance, FastifyRequest } from 'fastify';
import { OBJECT, responds, type Services } from '../context.js';
import { Refusal } from '../problems.js';

/** MCP requires a server to refuse requests from foreign origins. A client that is not a browser sends no Origin. */
function isForeign({ headers: { origin, host } }: FastifyRequest, allowed: readonly string[]): boolean {
  if (origin === undefined || allowed.includes('*') || allowed.includes(origin)) return false;
  return !URL.canParse(origin) || new URL(origin).host !== host;
}

/** Streamable HTTP with no sessions and no stream, so any replica can answer and a drain has nothing to wait for. */
export function mcpRoutes(app: FastifyInstance, services: Services, origins: readonly string[]): void {
  const { graph, reloadProblem } = services;
  app.post(
    '/mcp',
    {
      schema: {
        summary: 'The MCP tools, by Streamable HTTP',
        body: { description: 'A JSON-RPC message' },
        response: responds('The JSON-RPC response', { result: OBJECT, error: OBJECT }),
      },
      onRequest: (request, _, done) =>
        done(
          isForeign(request, origins)
            ? new Refusal(403, 'foreign-origin', 'pages of this origin may not call /mcp; allow it with --cors')
            : undefined,
        ),
    },
    async (request) => {
      const [{ createMcpServer }, { WebStandardStreamableHTTPServerTransport: Transport }] = await Promise.all([
        import('../../mcp/server.js'),
        import('@modelcontextprotocol/sdk/server/webStandardStreamableHttp.js'),
      ]);
      const server = createMcpServer(graph, { reloadProblem, admit: (work) => services.admit(request, work) });
      const transport = new Transport({ enableJsonResponse: true });
      await server.connect(transport);
      const headers = Object.entries(request.headers).map(([name, value]): [string, string] => [name, String(value)]);
      try {
        const asked = new Request('http://localhost/mcp', { method: 'POST', headers });
        return await transport.handleRequest(asked, { parsedBody: request.body });
      } finally {
        await server.close();
      }
    },
  );
}
