import { once } from 'node:events';
import { fstatSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import type { Terminal } from '../terminal.js';

const PATIENCE_MS = 1000;

/** Whether standard input has something to read, which is left unread. In CI it is often a pipe with nothing in it. */
export async function isTextPiped(terminal: Terminal): Promise<boolean> {
  const stdin = terminal.streams.stdin?.();
  if (!stdin || stdin.isTTY) return false;
  const stats = fstatSync(stdin.fd);
  if (!stats.isFIFO() && !stats.isSocket()) return stats.size > 0;
  const answer = once(stdin, 'readable').then(() => stdin.readableLength > 0);
  const early = await Promise.race([answer, setTimeout(PATIENCE_MS, undefined, { ref: false })]);
  if (early !== undefined) return early;
  // A shell's pipe may come from a slow program, such as a model. A socket is what a parent process leaves open unasked.
  if (stats.isFIFO()) {
    terminal.message("waiting for standard input; to check the project's files, run with `< /dev/null`");
    return answer;
  }
  terminal.warn('standard input is open but silent, so it was not checked; `--file -` waits for it');
  stdin.destroy();
  return false;
}
