import { unique } from '../../common/collections.js';
import { exitStatusOf, type DiagnosticRun } from '../../common/diagnostics/diagnostic.js';
import { FORMATTERS, isDiagnosticFormat, type DiagnosticFormat } from '../../common/diagnostics/formats.js';
import { markFor } from './bom.js';
import type { Terminal } from './terminal.js';

/** `Own` names the formats that only this command has. */
export interface ResultFlags<Own extends string> {
  readonly format: Own | DiagnosticFormat;
  readonly bom?: boolean;
}

/**
 * Gives the function that writes a command's result and returns its exit status. Call this first, so that flags which
 * do not go together are refused before any work is done.
 */
export function resultWriter<Own extends string>(flags: ResultFlags<Own>, terminal: Terminal) {
  const { format } = flags;
  const mark = markFor(flags);
  return async (run: DiagnosticRun, own: Record<Own, () => string | Promise<string>>): Promise<number> => {
    // A report is read apart from standard error, so it repeats the warnings that were given there.
    const warnings = unique([...terminal.warnings, ...run.warnings]);
    const text = isDiagnosticFormat(format)
      ? (await FORMATTERS[format]())({ ...run, warnings }, terminal.warn)
      : await own[format]();
    await terminal.result(mark + text);
    return exitStatusOf(run);
  };
}
