import { spawn } from 'node:child_process';
import { once } from 'node:events';

/** Runs the built `brandgraph serve` on a free port. The caller must `stop` it. */
export async function startServer(args, env = {}) {
  const child = spawn(process.execPath, ['dist/cli/main.js', 'serve', ...args, '--port', '0'], {
    env: { ...process.env, ...env },
  });
  const exited = once(child, 'close').then(([status]) => status);
  let [stdout, stderr] = ['', ''];
  child.stderr.on('data', (chunk) => (stderr += chunk));
  const url = await new Promise((resolve, reject) => {
    child.stdout.on('data', (chunk) => {
      const [, address] = /listening on (\S+)\n/.exec((stdout += chunk)) ?? [];
      if (address) resolve(address);
    });
    exited.then((status) => reject(new Error(`the server exited with ${status}: ${stderr}`)));
  });
  return {
    url,
    child,
    log: () => stderr,
    get: async (path, init) => (await fetch(url + path, init)).json(),
    /** Sends SIGTERM, and gives the exit status. */
    stop: () => (child.kill(), exited),
  };
}
