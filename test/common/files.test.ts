import { spawnSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath, writeWhole } from '../../src/common/files.js';
import { folder } from '../support/helpers.js';

const contents = (root) => readdirSync(root).map((name) => [name, readFileSync(join(root, name), 'utf8')]);

test('a write that fails, or is refused, leaves the file as it was and no other', async () => {
  const root = folder({ a: 'old' });
  function* failing() {
    yield 'new';
    throw new Error('no room');
  }
  await expect(writeWhole(join(root, 'a'), failing())).rejects.toThrow(/no room/);
  chmodSync(join(root, 'a'), 0o444);
  await expect(writeWhole(join(root, 'a'), 'new')).rejects.toThrow(/read-only/);
  expect(contents(root)).toEqual([['a', 'old']]);
});

test.each(['SIGINT', 'SIGTERM', 'SIGHUP'])('so does %s in the middle of a write', (signal) => {
  const root = folder({ a: 'old' });
  const script = `
    const { writeWhole } = await import(process.argv[1]);
    await writeWhole('a', (function* () {
      process.kill(process.pid, '${signal}');
      for (let part = 0; part < 100000; part += 1) yield 'new';
    })());`;
  const args = ['--input-type=module', '-e', script, packagePath('dist/common/files.js')];
  expect(spawnSync(process.execPath, args, { cwd: root }).signal).toBe(signal);
  expect(contents(root)).toEqual([['a', 'old']]);
});
