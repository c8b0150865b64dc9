import { diagnoseChanges, diffMarkdown, diffText } from '../../../govern/analysis/formats/diff.js';
import { diffOf } from '../../../govern/analysis/diff.js';
import { groupChanges } from '../../../govern/analysis/groups.js';
import type { AnalysisOptions } from '../../../govern/analysis/types.js';
import { unique } from '../../../common/collections.js';
import { BrandgraphError } from '../../../common/errors.js';
import { toJson } from '../../../common/text.js';
import { diffGraphs } from '../../../graph/diff.js';
import { LoadedGraph } from '../../../graph/graph.js';
import { projectChanges } from '../../../graph/project/changes.js';
import { loadOptions, type LoadFlags } from '../loading.js';
import { resultWriter, type ResultFlags } from '../results.js';
import { Terminal } from '../terminal.js';

/** The changes that each `--fail-on` stands for. */
const FAILING = { looser: ['looser'], any: ['looser', 'stricter', 'neutral'], never: [] } as const;

interface DiffFlags extends LoadFlags, AnalysisOptions, ResultFlags<'text' | 'json' | 'markdown'> {
  readonly base?: string;
  readonly failOn: keyof typeof FAILING;
}

export async function action(paths: string[], flags: DiffFlags, terminal: Terminal): Promise<number> {
  const { base, at, budget, format, failOn, project } = flags;
  if (base === undefined ? paths.length !== 2 : paths.length === 0)
    throw new BrandgraphError('bad-argument', 'give the old path and the new one, or the paths and --base GIT_REF');
  const write = resultWriter(flags, terminal);
  const options = loadOptions(flags, terminal);
  const open = (path: string) =>
    /^https?:\/\//i.test(path) ? LoadedGraph.load([], { ...options, store: path }) : LoadedGraph.load(path, options);
  // The base may lack a brand that the change adds.
  const { paths: basePaths = paths, ...baseFiles } = flags.baseFiles ?? {};
  const ofBase = { ...options, ...baseFiles, rev: base, allowEmpty: true };
  const before = await (base === undefined ? open(paths[0] as string) : LoadedGraph.load(basePaths, ofBase));
  const after = await (base === undefined ? open(paths[1] as string) : LoadedGraph.load(paths, options));
  try {
    const brands = unique([...(await before.brands()), ...(await after.brands())].map(({ id }) => id));
    if (brands.length === 0)
      throw new BrandgraphError('no-brando-node', 'neither side has a brand, so there is nothing to compare');
    const ofGraphs = await diffGraphs(before, after, { at, budget });
    const ofProject = base !== undefined && project ? await projectChanges(project, base, brands, ofGraphs.at) : [];
    const diff = diffOf([...ofGraphs.changes, ...ofProject], ofGraphs.at, ofGraphs.warnings);
    const groups = groupChanges(diff.changes);
    if (format !== 'json') diff.warnings.forEach(terminal.warn);
    const warned = { ...diff, warnings: unique([...terminal.warnings, ...diff.warnings]) };
    return await write(diagnoseChanges(groups, FAILING[failOn]), {
      text: () => diffText(diff, groups),
      json: () => toJson(warned),
      markdown: () => diffMarkdown(warned, groups),
    });
  } finally {
    await Promise.all([before.close(), after.close()]);
  }
}
