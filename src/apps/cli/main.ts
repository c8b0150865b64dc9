import { loadBundle } from './bundle.js';

const argv = process.argv.slice(2);
const bundle = /^(?:\w+ )?(?:--help|-h)$|^(?:--version|)$/.test(argv.join(' ')) ? 'help' : 'cli';
// The modules themselves give the better stack trace.
const { run } = (
  process.env.BRANDGRAPH_DEBUG ? await import('./run.js') : loadBundle(bundle)
) as typeof import('./run.js');

// The reader has gone, as with `| head`.
process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? undefined : 2));

process.exitCode = await run(argv, { stdout: process.stdout, stderr: process.stderr, stdin: () => process.stdin });
