import oxigraph from 'oxigraph';
import { mockServer } from './helpers.js';

/**
 * An empty SPARQL server for the length of the test, with a query endpoint and a Graph Store endpoint. A test may set
 * `intercept`, which answers a request itself by returning true, and `replica`, which gives a store to query instead.
 */
export async function sparqlServer() {
  const quads = new oxigraph.Store();
  const hooks = { intercept: undefined, replica: undefined };
  const server = await mockServer(async (request, response, body) => {
    if (await hooks.intercept?.(request, response, body)) return;
    const graph = new URL(request.url, server.url).searchParams.get('graph');
    if (!graph) {
      const query = new URLSearchParams(body).get('query');
      const asked = hooks.replica?.(query) ?? quads;
      return response.end(asked.query(query, { results_format: 'application/sparql-results+json' }));
    }
    if (request.method === 'DELETE') quads.update(`DROP SILENT GRAPH <${graph}>`);
    else quads.load(body, { format: 'text/turtle', to_graph_name: oxigraph.namedNode(graph), lenient: true });
    response.writeHead(204).end();
  });
  /** A copy of the store as it is, less the quads that `lacks` picks. */
  const copy = (lacks) => new oxigraph.Store(quads.match().filter((quad) => !lacks?.(quad)));
  return { ...server, store: `${server.url}/sparql`, hooks, copy };
}
