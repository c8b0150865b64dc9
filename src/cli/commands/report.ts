import { toJson } from '../../common/text.js';
import { readMoment } from '../../derive/dates.js';
import { gatherReport } from '../../report/gather.js';
import { renderReport } from '../../report/render.js';
import { withGraph, type LoadFlags } from '../loading.js';
import type { Terminal } from '../terminal.js';

interface Flags extends LoadFlags {
  readonly at?: string;
  readonly format: 'text' | 'json' | 'markdown';
}

export async function action(paths: string[], flags: Flags, terminal: Terminal): Promise<number> {
  const at = new Date(readMoment(flags.at)).toISOString();
  const report = await withGraph(paths, flags, terminal, (graph) => graph.use((view) => gatherReport(view, at)));
  await terminal.result(flags.format === 'json' ? toJson(report) : renderReport(report, flags.format));
  return 0;
}
