export type ErrorCode =
  | 'bad-argument'
  | 'unreadable-input'
  | 'no-brando-node'
  | 'bad-query'
  | 'read-only'
  | 'result-too-large'
  | 'host-not-allowed'
  | 'unknown-name'
  | 'ambiguous-name'
  | 'inactive-context'
  | 'ambiguous-context'
  | 'unsettled-request'
  | 'prohibited-term'
  | 'required-text'
  | 'too-long'
  | 'too-complex'
  | 'bad-test'
  | 'bad-rule'
  | 'request-failed'
  | 'timeout'
  | 'overloaded'
  | 'store-unavailable'
  | 'bad-store'
  | 'bad-state'
  | 'cannot-write'
  | 'closed';

/** The one error that brandgraph throws on purpose. Its message is a single line with the cause and the remedy. */
export class BrandgraphError extends Error {
  override readonly name = 'BrandgraphError';
  /** For `ambiguous-context`: the IRIs of the contexts that tie. */
  declare readonly contexts?: readonly string[];

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message.replace(/\s*\n\s*/g, ' '), options);
  }
}

const SYSTEM_ERRORS: Record<string, string> = {
  ENOENT: 'no such file or folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of the path is not a folder',
  ENOSPC: 'the disk is full',
  EROFS: 'the file system is read-only',
  ECONNREFUSED: 'connection refused',
  EADDRINUSE: 'the address is in use',
};

/** What went wrong, in plain words, for anything that was thrown. */
export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (error.message === 'fetch failed' && error.cause) return causeOf(error.cause);
  return SYSTEM_ERRORS[(error as NodeJS.ErrnoException).code ?? ''] ?? error.message;
}
