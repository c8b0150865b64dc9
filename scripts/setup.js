// Installs the dependencies and builds dist/ where either is missing or out of date, so that `npm start` and
// `npm test` work in a fresh clone. It prints to standard error only.
import { spawnSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function npm(...args) {
  const { status } = spawnSync('npm', args, { stdio: ['ignore', 2, 2], shell: process.platform === 'win32' });
  if (status !== 0) process.exit(status ?? 1);
}

if (changed('package-lock.json') > changed('node_modules/.package-lock.json')) {
  // Under `npm install --global`, that setting reaches this script.
  npm('ci', '--global=false', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund');
}
const sources = readdirSync('src', { recursive: true }).map((name) => join('src', name));
if (sources.some((path) => changed(path) > changed('dist/.built'))) npm('run', '--silent', 'build');
