import { BrandgraphError } from '../../../common/errors.js';
import { quote } from '../../../common/text.js';
import { readDuration } from '../../../load/payloads/durations.js';
import { serve } from '../../server/serve.js';
import { loadOptions, type LoadFlags } from '../loading.js';
import type { Terminal } from '../terminal.js';

interface ServeFlags extends LoadFlags {
  readonly port: string;
  readonly host: string;
  readonly watch?: boolean;
  readonly base?: string;
  readonly budget?: number;
  readonly every?: string;
  readonly queryTimeout: string;
  readonly cors?: string[];
}

/** The longest that a timer can wait. */
const MAX_MS = 2 ** 31 - 1;

function checked(
  value: number | undefined,
  isValid: (value: number) => boolean,
  flag: string,
  given: string,
  wanted: string,
): number {
  if (value !== undefined && isValid(value)) return value;
  throw new BrandgraphError('bad-argument', `${flag} must be ${wanted}, not ${quote(given)}`);
}

/** As a browser sends it, since any other spelling would never match. */
function originOf(given: string): string {
  if (given === '*') return given;
  const url = URL.canParse(given) ? new URL(given) : undefined;
  if (url?.host && url.pathname.length <= 1) return `${url.protocol}//${url.host}`;
  throw new BrandgraphError(
    'bad-argument',
    `--cors must be an origin, such as https://app.example, not ${quote(given)}`,
  );
}

export async function action(paths: string[], flags: ServeFlags, terminal: Terminal): Promise<number> {
  const { port, host, watch, base, budget, every, queryTimeout, cors, vocab, taxonomy } = flags;
  const isDelay = (ms: number) => ms > 0 && ms <= MAX_MS;
  const server = await serve(paths, {
    ...loadOptions(flags, terminal),
    vocab,
    taxonomy,
    shapes: flags.shapes,
    baseFiles: flags.baseFiles,
    host,
    watch,
    base,
    budget,
    port: checked(Number(port), (value) => /^\d+$/.test(port) && value < 65_536, '--port', port, 'from 0 to 65535'),
    timeoutMs: checked(
      Math.ceil(Number(queryTimeout) * 1000),
      isDelay,
      '--query-timeout',
      queryTimeout,
      'a number of seconds',
    ),
    everyMs:
      every === undefined
        ? undefined
        : checked(readDuration(every), isDelay, '--every', every, 'a duration of up to 24 days, such as 5m'),
    origins: cors?.map(originOf),
    token: process.env.BRANDGRAPH_TOKEN,
    adminToken: process.env.BRANDGRAPH_ADMIN_TOKEN,
    logTo: terminal.streams.stderr,
  });

  // The first signal drains. A second finds no listener, and ends the process at once.
  const stopped = new Promise<void>((resolve) => {
    const stop = () => {
      process.off('SIGTERM', stop).off('SIGINT', stop);
      resolve();
    };
    process.on('SIGTERM', stop).on('SIGINT', stop);
  });
  await terminal.result(`listening on ${server.url}\n`);
  await stopped;
  await server.close();
  return 0;
}
