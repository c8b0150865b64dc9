import { readFile } from 'node:fs/promises';
import { packagePath } from '../../../common/files.js';
import { withoutSecrets } from '../../../common/network.js';
import { quote, toJson } from '../../../common/text.js';
import type { RevisionReader } from '../../../graph/revision-reader.js';
import { readMoment } from '../../../load/payloads/dates.js';
import { gatherOverview, gatherReport } from '../../../govern/report/gather.js';
import { renderDocument } from '../../../govern/report/html/document.js';
import { renderReport } from '../../../govern/report/render.js';
import { renderSummary } from '../../../govern/report/summary.js';
import { withGraph, type LoadFlags } from '../loading.js';
import type { Terminal } from '../terminal.js';

interface ReportFlags extends LoadFlags {
  readonly at?: string;
  readonly full?: boolean;
  readonly format: 'text' | 'json' | 'markdown' | 'html';
}

/** The arguments with which another command reads the same graph. */
function sourceOf(
  paths: readonly string[],
  { store = '', graph, rev, vocab = [], taxonomy = [], allowHost = [], config }: ReportFlags,
): string[] {
  return [
    ...(/^https?:/i.test(store) ? ['--store', withoutSecrets(store)] : paths),
    ...(config === undefined ? [] : config === false ? ['--no-config'] : ['--config', config]),
    ...(graph === undefined ? [] : ['--graph', graph]),
    ...(rev === undefined ? [] : ['--rev', rev]),
    ...vocab.flatMap((file) => ['--vocab', file]),
    ...taxonomy.flatMap((file) => ['--taxonomy', file]),
    ...allowHost.flatMap((host) => ['--allow-host', host]),
  ];
}

export async function action(paths: string[], flags: ReportFlags, terminal: Terminal): Promise<number> {
  const at = new Date(readMoment(flags.at)).toISOString();
  const gathered = <T>(gather: (reader: RevisionReader, at: string) => Promise<T>) =>
    withGraph(paths, flags, terminal, async (graph) => {
      const result = await graph.use((reader) => gather(reader, at));
      const warning = graph.warning(flags.at === undefined ? undefined : Date.parse(at));
      if (warning !== undefined) terminal.warn(warning);
      return result;
    });
  if (flags.format === 'html') {
    const overview = await gathered(gatherOverview);
    for (const { panel, failure } of overview.panels)
      if (failure) terminal.message(`the panel ${quote(panel.title)} failed: ${failure}`);
    await terminal.result(renderDocument(overview, await readFile(packagePath('dist/public/style.css'), 'utf8')));
    return 0;
  }
  const report = await gathered(gatherReport);
  if (flags.format === 'json') await terminal.result(toJson(report));
  else if (flags.format === 'text' && !flags.full) await terminal.result(renderSummary(report, sourceOf(paths, flags)));
  else await terminal.result(renderReport(report, flags.format));
  return 0;
}
