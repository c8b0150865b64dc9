import { StdioServerTransport } from '@modelcontextprotocol/sdk/server/stdio.js';
import { finished } from 'node:stream/promises';
import { BrandgraphError } from '../../common/errors.js';
import { createMcpServer } from '../../mcp/server.js';
import { withGraph, type LoadFlags } from '../loading.js';
import type { Terminal } from '../terminal.js';

export async function action(paths: string[], flags: LoadFlags, terminal: Terminal): Promise<number> {
  if (paths.includes('-'))
    throw new BrandgraphError(
      'bad-argument',
      'standard input carries the MCP messages, so the graph must come from files',
    );
  await withGraph(paths, flags, terminal, async (graph) => {
    terminal.clearProgress();
    await createMcpServer(graph).connect(new StdioServerTransport());
    await finished(process.stdin);
    // The last requests may still be under way.
    await new Promise((resolve) => process.once('beforeExit', resolve));
  });
  return 0;
}
