import type { LoadedGraph } from '../../graph/graph.js';
import type { GraphFiles } from '../../graph/project/apply.js';
import type { Project } from '../../graph/project/project.js';
import type { ProjectOptions } from '../../graph/types.js';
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
  readonly shapes?: string[];
  /** False for `--no-config`. */
  readonly config?: string | false;
  /** The project file, whose lists already stand in for the flags that were not given. */
  readonly project?: Project;
  /** Paths were given on the command line, in place of the project's `graph`. */
  readonly hasOwnPaths?: boolean;
  /** The files of the graph at `--base`, by the project file of that commit. */
  readonly baseFiles?: GraphFiles;
}

export function loadOptions(flags: LoadFlags, terminal: Terminal): ProjectOptions {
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
    shapes: flags.shapes,
    projectFile: flags.project?.file,
    defaultRequest: flags.project?.request,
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
