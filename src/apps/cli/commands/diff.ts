import { formatDiff } from '../../../govern/analysis/formats/diff.js';
import type { AnalysisOptions } from '../../../govern/analysis/types.js';
import { BrandgraphError } from '../../../common/errors.js';
import { diffGraphs } from '../../../graph/diff.js';
import { LoadedGraph } from '../../../graph/graph.js';
import { loadOptions, type LoadFlags } from '../loading.js';
import { Terminal } from '../terminal.js';

interface DiffFlags extends LoadFlags, AnalysisOptions {
  readonly base?: string;
  readonly format: 'text' | 'json' | 'markdown' | 'sarif';
  readonly failOn: 'looser' | 'any' | 'never';
}

export async function action(paths: string[], flags: DiffFlags, terminal: Terminal): Promise<number> {
  const { base, at, budget, format, failOn } = flags;
  if (base === undefined ? paths.length !== 2 : paths.length === 0)
    throw new BrandgraphError('bad-argument', 'give the old path and the new one, or the paths and --base GIT_REF');
  const options = loadOptions(flags, terminal);
  const open = (path: string) =>
    /^https?:\/\//i.test(path) ? LoadedGraph.load([], { ...options, store: path }) : LoadedGraph.load(path, options);
  // The base may lack a brand that the change adds.
  const ofBase = { ...options, rev: base, allowEmpty: true };
  const before = await (base === undefined ? open(paths[0] as string) : LoadedGraph.load(paths, ofBase));
  const after = await (base === undefined ? open(paths[1] as string) : LoadedGraph.load(paths, options));
  try {
    if ((await before.brands()).length + (await after.brands()).length === 0)
      throw new BrandgraphError('no-brando-node', 'neither side has a brand, so there is nothing to compare');
    const diff = await diffGraphs(before, after, { at, budget });
    await terminal.result(formatDiff(diff, format, (notice) => terminal.warn(notice)));
    if (format !== 'json') diff.warnings.forEach((warning) => terminal.warn(warning));
    return Number(
      diff.changes.some(({ direction }) => failOn === 'any' || (failOn === 'looser' && direction === 'looser')),
    );
  } finally {
    await Promise.all([before.close(), after.close()]);
  }
}
