import type { LoadOptions, LoadedGraph } from '../graph.js';
import type { Terminal } from './terminal.js';

export interface LoadFlags {
  readonly vocab?: string[];
  readonly allowHost?: string[];
  readonly queries?: string[];
  readonly store?: string;
}

export function loadOptions({ vocab, allowHost, queries, store }: LoadFlags, terminal: Terminal): LoadOptions {
  return { vocab, allowHosts: allowHost, queries, store: store as LoadOptions['store'], onProgress: terminal.progress };
}

export async function withGraph<T>(
  paths: readonly string[],
  flags: LoadFlags,
  terminal: Terminal,
  use: (graph: LoadedGraph) => Promise<T>,
): Promise<T> {
  const { LoadedGraph } = await import('../graph.js');
  const graph = await LoadedGraph.load(paths, loadOptions(flags, terminal));
  try {
    return await use(graph);
  } finally {
    await graph.close();
  }
}
