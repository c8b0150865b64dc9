import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folder } from '../../support/helpers.js';

/** Says on standard error whether V8 was given bytecode and took it. */
const SPY = `
  const vm = require('node:vm');
  vm.Script = class extends vm.Script {
    constructor(...args) {
      super(...args);
      process.stderr.write(this.cachedDataRejected === false ? 'bytecode' : 'source');
    }
  };`;

/** Runs `--help` in a copy of the build, after `prelude` has run and `edit` has changed the bundle. */
function help({ prelude = '', edit = (code) => code } = {}) {
  const root = folder({ 'spy.cjs': SPY + prelude });
  for (const file of [
    'package.json',
    'dist/cli/main.js',
    'dist/apps/cli/main.js',
    'dist/apps/cli/bundle.js',
    'dist/bin/help.v8',
  ])
    cpSync(file, join(root, file));
  writeFileSync(join(root, 'dist/bin/help.cjs'), edit(readFileSync('dist/bin/help.cjs', 'utf8')));
  const args = ['--require', './spy.cjs', 'dist/cli/main.js', '--help'];
  return spawnSync(process.execPath, args, { cwd: root, encoding: 'utf8' });
}

test('a copy of the build uses its bytecode under the Node that wrote it', () => {
  expect(help()).toMatchObject({ status: 0, stderr: 'bytecode' });
});

test.each([
  ['version', "Object.defineProperty(process.versions, 'node', { value: '20.0.0' });"],
  ['binary of the same version', 'process.execPath = __filename;'],
])('another %s compiles the source', (_, prelude) => {
  expect(help({ prelude })).toMatchObject({ status: 0, stderr: 'source', stdout: help().stdout });
});

test('a bundle that was changed and kept its length is compiled anew', () => {
  const edit = (code) => code.replace('Load, validate', 'LOAD, validate');
  expect(help({ edit })).toMatchObject({ stderr: 'source', stdout: expect.stringContaining('LOAD, validate') });
});
