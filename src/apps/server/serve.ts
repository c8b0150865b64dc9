import type { AddressInfo } from 'node:net';
import { BrandgraphError, causeOf } from '../../common/errors.js';
import { LoadedGraph } from '../../graph/graph.js';
import type { GraphFiles } from '../../graph/project/apply.js';
import { localStoreOf } from '../../graph/sources.js';
import type { ProjectOptions } from '../../graph/types.js';
import { guard, type AccessTokens } from './access.js';
import { createApp } from './app.js';
import type { Services } from './context.js';
import { drainer } from './drain.js';
import { History } from './history.js';
import { Log } from './log.js';
import { Scheduler } from './scheduler.js';
import { Watcher } from './watch.js';
import { Gate } from '../../common/gate.js';
import { Loader, MAX_ROWS } from './workers/loader.js';
import { Pool, WORKERS } from './workers/pool.js';
import type { Settings } from './workers/protocol.js';

interface ServeOptions extends ProjectOptions, AccessTokens {
  readonly vocab?: readonly string[] | undefined;
  readonly taxonomy?: readonly string[] | undefined;
  readonly shapes?: readonly string[] | undefined;
  readonly host: string;
  readonly port: number;
  readonly watch?: boolean | undefined;
  /** The git ref that `/changes` compares with, and the steps that it may spend on one brand. */
  readonly base?: string | undefined;
  readonly budget?: number | undefined;
  /** The files of the graph at `base`, where they are not the same paths. */
  readonly baseFiles?: GraphFiles | undefined;
  /** How often the automation rules are evaluated. */
  readonly everyMs?: number | undefined;
  readonly timeoutMs: number;
  readonly origins?: readonly string[] | undefined;
  readonly logTo: { write(text: string): unknown };
}

export interface Server {
  readonly url: string;
  /** Stops listening, and waits for the requests that are under way. */
  close(): Promise<void>;
}

/** How many queries may run at once against a store on another server. */
const REMOTE_QUERIES = 8;

/** How long a drain goes on beyond the time that a query may take. */
const GRACE_MS = 30_000;

export async function serve(paths: readonly string[], options: ServeOptions): Promise<Server> {
  const { host, port, timeoutMs, vocab = [], taxonomy, shapes, projectFile, allowHosts = [] } = options;
  const refusalOf = guard(host, options);
  const store = localStoreOf(options.store);
  if (store && paths.length === 0) throw new BrandgraphError('bad-argument', 'give at least one file or folder');
  if (paths.includes('-'))
    throw new BrandgraphError('bad-argument', 'the server reads files and folders, not standard input');
  if (options.everyMs !== undefined && options.state === undefined)
    throw new BrandgraphError('bad-argument', '--every needs --state');
  if (options.watch && options.rev !== undefined)
    throw new BrandgraphError('bad-argument', 'a commit never changes, so give --watch or --rev and not both');
  if (options.base !== undefined && !store)
    throw new BrandgraphError('bad-argument', '--base reads files from a commit, so it cannot go with a store URL');

  const settings: Settings = {
    store: store ?? 'n3',
    rev: options.rev,
    vocab,
    taxonomy,
    shapes,
    projectFile,
    allowHosts,
  };
  const log = new Log(options.logTo);
  const toClose: { close(): unknown }[] = [];
  const closing = <T extends { close(): unknown }>(resource: T): T => (toClose.unshift(resource), resource);
  const close = async () => {
    for (const resource of toClose.splice(0)) await resource.close();
    log.flush();
  };

  try {
    const watcher = options.watch && store ? closing(new Watcher(paths, settings, timeoutMs, log)) : undefined;
    await watcher?.ready();
    options.onProgress?.('loading');
    const history = closing(new History(settings, store ? (watcher ? 'files' : null) : 'pushes', options.budget));
    if (options.base !== undefined) await history.loadBase(options.base, options.baseFiles ?? { paths });
    const inWorkers = async () => {
      const loader = watcher?.loader ?? closing(new Loader(paths, settings, timeoutMs, false));
      const loaded = await loader.load();
      for (const message of loaded.warnings) log.write({ event: 'warning', message });
      return loader.accept(loaded);
    };
    const graph = closing(
      await LoadedGraph.load(
        paths,
        { ...options, onProgress: undefined },
        { open: inWorkers, onRevision: (stored) => history.add(stored), timeoutMs, maxRows: MAX_ROWS },
      ),
    );
    await graph.catalogue.all();
    watcher?.feed(graph);
    graph.automation?.prepare();

    const validators = closing(new Pool(settings, undefined, timeoutMs));
    const scheduler = closing(new Scheduler(graph, options.everyMs, log));
    const gate = new Gate(store ? WORKERS : REMOTE_QUERIES);
    const services: Services = {
      graph,
      history,
      validateDocument: (document) => validators.run('validate', document),
      admit: ({ socket }, work) => gate.pass(work, () => !socket.destroyed),
      problems: () =>
        [watcher?.problem, graph.remote?.problem, scheduler.problem].filter((problem) => problem !== undefined),
      reloadProblem: () => watcher?.problem,
      deliverSoon: () => scheduler.deliver(),
    };
    const app = await createApp(services, { refusalOf, origins: options.origins ?? [], log });
    closing({ close: drainer(app, timeoutMs + GRACE_MS) });
    await app.listen({ host, port }).catch((error: unknown) => {
      throw new BrandgraphError(
        'bad-argument',
        `cannot listen on ${host}:${port}: ${causeOf(error)}; choose another with --port or --host`,
      );
    });
    scheduler.start();
    return {
      url: `http://${host.includes(':') ? `[${host}]` : host}:${(app.server.address() as AddressInfo).port}`,
      close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}
