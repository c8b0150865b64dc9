import type { AnalysisOptions, Diff } from '../govern/analysis/types.js';
import { BrandgraphError } from '../common/errors.js';
import { LoadedGraph } from './graph.js';
import type { Graph } from './types.js';

/** Compares what two graphs put in force. */
export async function diffGraphs(before: Graph, after: Graph, options?: AnalysisOptions): Promise<Diff> {
  if (!(before instanceof LoadedGraph && after instanceof LoadedGraph))
    throw new BrandgraphError('bad-argument', 'diffGraphs takes two results of `await loadGraph(…)`');
  const { diffRevisions } = await import('../govern/analysis/diff.js');
  return before.use((old) => after.use((now) => diffRevisions(old.runner.directory, now.runner.directory, options)));
}
