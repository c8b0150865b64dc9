#!/usr/bin/env node
import { run } from './run.js';

// The reader has gone, as with `| head`.
process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? undefined : 2));

process.exitCode = await run(process.argv.slice(2), { stdout: process.stdout, stderr: process.stderr });
