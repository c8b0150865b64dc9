import type { Formatter } from './diagnostic.js';

/** The formats that `validate`, `check`, `diff` and `test` share. Each is loaded only when it is asked for. */
export const FORMATTERS = {
  csv: async () => (await import('./csv.js')).toCsv,
  sarif: async () => (await import('./sarif.js')).toSarif,
  junit: async () => (await import('./junit.js')).toJunit,
  github: async () => (await import('./github.js')).toGithub,
} satisfies Record<string, () => Promise<Formatter>>;

export type DiagnosticFormat = keyof typeof FORMATTERS;

export const isDiagnosticFormat = (format: string): format is DiagnosticFormat => Object.hasOwn(FORMATTERS, format);
