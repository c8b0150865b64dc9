import { createReadStream } from 'node:fs';
import type { Outcome, Signals } from '../../../govern/automation/types.js';
import { BrandgraphError } from '../../../common/errors.js';
import { count, printable, toJson } from '../../../common/text.js';
import { decode } from '../../../load/read/files/decode.js';
import { readStream } from '../../../load/read/files/file-tree.js';
import { cannotRead } from '../../../load/read/files/inputs.js';
import { parseJson } from '../../../load/read/syntax/json.js';
import { describe } from '../../../load/read/read.js';
import { SourceFile, Unreadable } from '../../../load/read/source.js';
import { reportDuplicateKeys, toPlain } from '../../../load/read/syntax/tree.js';
import { withGraph, type LoadFlags } from '../loading.js';
import { describeAction } from '../outcomes.js';
import type { Terminal } from '../terminal.js';

interface AutomateFlags extends LoadFlags {
  readonly signals?: string;
  readonly at?: string;
  readonly dryRun?: boolean;
  readonly release?: string;
  readonly format: 'text' | 'json';
}

export async function action(paths: string[], flags: AutomateFlags, terminal: Terminal): Promise<number> {
  const { at, dryRun, release } = flags;
  const signals = flags.signals === undefined ? undefined : await readSignalsFile(flags.signals);
  const result = await withGraph(paths, flags, terminal, (graph) => graph.automate({ signals, at, dryRun, release }));
  const incidents = result.outcomes.filter(({ incident }) => incident).length;
  const summary = `${count(result.outcomes.length, 'rule')}, ${count(incidents, 'incident')}${dryRun ? '; a dry run, so nothing was stored or sent' : ''}\n`;
  await terminal.result(
    flags.format === 'json' ? toJson(result) : result.outcomes.map(describeOutcome).join('') + summary,
  );
  return incidents > 0 ? 1 : 0;
}

function describeOutcome({ name, status, incident, message, actions }: Outcome): string {
  const lines = [
    `${status.padEnd(9)}${name}${incident ? ' (incident)' : ''}: ${message}`,
    ...actions.map((result) => ' '.repeat(9) + describeAction(result)),
  ];
  return lines.map((line) => `${printable(line)}\n`).join('');
}

async function readSignalsFile(path: string): Promise<Signals> {
  const bytes = await readStream(path === '-' ? process.stdin : createReadStream(path)).catch((error: unknown) =>
    Promise.reject(cannotRead(path, error)),
  );
  const file = new SourceFile(path, (await decode(bytes)).text);
  try {
    const tree = parseJson(file.text);
    reportDuplicateKeys(tree, (code, offset, message) => {
      throw new Unreadable(code, offset, message);
    });
    return toPlain(tree) as Signals;
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    throw new BrandgraphError('unreadable-input', describe({ ...error, message: error.message, file }));
  }
}
