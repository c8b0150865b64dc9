import { StdioServerTransport } from '@modelcontextprotocol/sdk/server/stdio.js';
import { finished } from 'node:stream/promises';
import { setImmediate } from 'node:timers/promises';
import { BrandgraphError } from '../../../common/errors.js';
import { localStoreOf } from '../../../graph/sources.js';
import { createMcpServer } from '../../mcp/server.js';
import { Log } from '../../server/log.js';
import type { Watcher } from '../../server/watch.js';
import { withGraph, type LoadFlags } from '../loading.js';
import type { Terminal } from '../terminal.js';

const QUERY_TIMEOUT_MS = 30_000;

async function watch(paths: string[], flags: LoadFlags, log: Log): Promise<Watcher | undefined> {
  if (flags.rev !== undefined)
    throw new BrandgraphError('bad-argument', 'a commit never changes, so give --watch or --rev and not both');
  const store = localStoreOf(flags.store);
  // A SPARQL server's pushes are followed anyway.
  if (!store || paths.length === 0) return undefined;
  const { Watcher } = await import('../../server/watch.js');
  const { vocab = [], taxonomy, shapes, allowHost: allowHosts = [], project } = flags;
  const settings = { store, vocab, taxonomy, shapes, allowHosts, projectFile: project?.file };
  const watcher = new Watcher(paths, settings, QUERY_TIMEOUT_MS, log);
  await watcher.ready();
  return watcher;
}

export async function action(
  paths: string[],
  flags: LoadFlags & { watch?: boolean },
  terminal: Terminal,
): Promise<number> {
  if (paths.includes('-'))
    throw new BrandgraphError(
      'bad-argument',
      'standard input carries the MCP messages, so the graph must come from files',
    );
  const log = new Log(terminal.streams.stderr);
  const watcher = flags.watch ? await watch(paths, flags, log) : undefined;
  try {
    await withGraph(paths, flags, terminal, async (graph) => {
      terminal.clearProgress();
      watcher?.feed(graph);
      let calls: Promise<unknown> = Promise.resolve();
      await createMcpServer(graph, {
        reloadProblem: () => watcher?.problem,
        onCall: (answered) => void (calls = Promise.all([calls, answered]).then(() => undefined)),
      }).connect(new StdioServerTransport());
      await finished(process.stdin);
      // The last requests may still have to start, to be answered, and to be written.
      await setImmediate();
      await calls;
      await setImmediate();
      await new Promise((resolve) => process.stdout.write('', resolve));
    });
  } finally {
    await watcher?.close();
    log.flush();
  }
  return 0;
}
