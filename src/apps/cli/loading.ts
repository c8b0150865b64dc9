import type { LoadedGraph } from '../../graph/graph.js';
import type { LoadOptions } from '../../graph/types.js';
import type { Terminal } from './terminal.js';

export interface LoadFlags {
  readonly rev?: string;
  readonly vocab?: string[];
  readonly taxonomy?: string[];
  readonly allowHost?: string[];
  readonly queries?: string[];
  readonly store?: string;
  readonly storeWrite?: string;
  readonly graph?: string;
  readonly state?: string;
  readonly strict?: boolean;
  readonly stated?: boolean;
}

export function loadOptions(flags: LoadFlags, terminal: Terminal): LoadOptions {
  const {
    rev,
    vocab,
    taxonomy,
    allowHost: allowHosts,
    queries,
    store,
    storeWrite,
    graph,
    state,
    strict,
    stated,
  } = flags;
  return {
    rev,
    vocab,
    taxonomy,
    allowHosts,
    queries,
    store,
    storeWrite,
    graph,
    state,
    strict,
    stated,
    onProgress: terminal.progress,
    onWarning: terminal.warn,
  };
}

export async function withGraph<T>(
  paths: readonly string[],
  flags: LoadFlags,
  terminal: Terminal,
  use: (graph: LoadedGraph) => Promise<T>,
): Promise<T> {
  const { LoadedGraph } = await import('../../graph/graph.js');
  const graph = await LoadedGraph.load(paths, loadOptions(flags, terminal));
  try {
    return await use(graph);
  } finally {
    await graph.close();
  }
}
