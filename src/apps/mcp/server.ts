import { Server } from '@modelcontextprotocol/sdk/server/index.js';
import {
  CallToolRequestSchema,
  ListToolsRequestSchema,
  type CallToolRequest,
  type CallToolResult,
} from '@modelcontextprotocol/sdk/types.js';
import { AjvJsonSchemaValidator } from '@modelcontextprotocol/sdk/validation/ajv';
import { BrandgraphError, causeOf } from '../../common/errors.js';
import { listOf, quote } from '../../common/text.js';
import { version } from '../../common/version.js';
import type { LoadedGraph } from '../../graph/graph.js';
import type { RevisionReader } from '../../graph/revision-reader.js';
import { errorResult, fitted } from './replies.js';
import { TOOLS } from './tools.js';

interface McpHosting {
  /** Why the files on disk are not what is being served. */
  readonly reloadProblem?: () => string | undefined;
  /** Runs a query when its turn comes. */
  readonly admit?: <T>(work: () => Promise<T>) => Promise<T>;
  /** Told of each call as it starts. */
  readonly onCall?: (answered: Promise<unknown>) => void;
}

/** Shared, since over HTTP each request gets a new server, which would otherwise build its own validator. */
const jsonSchemaValidator = new AjvJsonSchemaValidator();

/** The cause may quote a hidden policy, so a model gets only its place. */
function staleWarning(problem: string): string {
  const place = /[^\s`]+:\d+:\d+/.exec(problem)?.[0];
  return `the files have changed, but the reload was refused${place ? ` at ${place}` : ''}, so this answer may lack a newer rule; the server's log has the cause`;
}

/** Uses the SDK's low-level `Server`, since its `McpServer` refuses `null` arguments and writes the schemas itself. */
export function createMcpServer(graph: LoadedGraph, { reloadProblem, admit, onCall }: McpHosting = {}): Server {
  async function call({ name, arguments: given }: CallToolRequest['params']): Promise<CallToolResult> {
    const tool = TOOLS.find(({ description }) => description.name === name);
    if (!tool) {
      const names = TOOLS.map(({ description }) => description.name);
      throw new BrandgraphError('unknown-name', `there is no tool ${quote(name)}; choose ${listOf(names)}`);
    }
    const work = () => graph.use((reader: RevisionReader) => tool.call(given, reader, graph));
    const forms = await (tool.isQuery && admit ? admit(work) : work());
    const stale = staleWarnings();
    return fitted(
      stale.length > 0 ? forms.map((form) => ({ ...form, warnings: [...stale, ...(form.warnings ?? [])] })) : forms,
      (given?.cursor as string | null | undefined) || undefined,
    );
  }

  function staleWarnings(): string[] {
    const problem = reloadProblem?.();
    return problem === undefined ? [] : [staleWarning(problem)];
  }

  const server = new Server(
    { name: 'brandgraph', version: version() },
    { capabilities: { tools: {} }, jsonSchemaValidator },
  );
  server.setRequestHandler(ListToolsRequestSchema, () => ({ tools: TOOLS.map(({ description }) => description) }));
  server.setRequestHandler(CallToolRequestSchema, ({ params }) => {
    const answered = call(params).catch((error) => errorResult([causeOf(error), ...staleWarnings()].join('\n')));
    onCall?.(answered);
    return answered;
  });
  return server;
}
