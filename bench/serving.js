import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { BRANDS } from './measure.js';
import { request } from './portfolio.js';

export const pathOf = (number, brands = BRANDS) => `/brand-config?${new URLSearchParams(request(number, brands))}`;

export async function withServer(args, use) {
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'ignore'] });
  const exited = once(child, 'exit');
  try {
    const [line] = await Promise.race([
      once(child.stdout, 'data'),
      exited.then(() => assert.fail('the server did not start')),
    ]);
    return await use(/http\S+/.exec(line)[0]);
  } finally {
    child.kill();
    await exited;
  }
}

export const serving = (file, ...flags) => ['dist/cli/main.js', 'serve', file, '--port', '0', ...flags];

/** The whole process, its workers included. */
export async function residentMegabytes(url) {
  const metrics = await (await fetch(`${url}/metrics`)).text();
  return /^process_resident_memory_bytes (\d+)/m.exec(metrics)[1] / 2 ** 20;
}
