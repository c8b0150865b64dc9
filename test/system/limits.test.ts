import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folder } from '../support/helpers.js';

const HEAD = 'id: a\ntype: Brand\nname: A\ntagline: ';
const filled = (unit, megabytes) => unit.repeat((megabytes * 1e6) / unit.length);
const bomb = (leaf) =>
  Array.from({ length: 12 }, (_, n) => `k${n}: &k${n} [${Array(9).fill(n ? `*k${n - 1}` : leaf)}]`).join('\n');
const [PASSES, TOO_DEEP] = ['passed: 0 violations', 'limit of 64 levels'];

test.each([
  ['20 MB in double quotes', 'a.yaml', () => `${HEAD}"${filled('word ', 20)}"`, PASSES],
  ['20 MB of escapes', 'a.yaml', () => `${HEAD}"${filled('ab\\t\\u00e9', 20)}"`, PASSES],
  [
    '20 MB in 2,000 texts',
    'a.yaml',
    () => `${HEAD}x\ndescription:\n${`- "${filled('word ', 0.01)}"\n`.repeat(2000)}`,
    'node checked',
  ],
  ['20 MB in single quotes', 'a.yaml', () => `${HEAD}'${filled("it''s", 20)}'`, PASSES],
  ['20 MB without quotes', 'a.yaml', () => HEAD + filled('word ', 20), PASSES],
  ['20 MB in a block', 'a.yaml', () => `${HEAD}|\n${filled('  a line of some twenty\n', 20)}`, PASSES],
  ['4 million lines in a block', 'a.yaml', () => `${HEAD}>\n${filled('  ab\n', 20)}`, 'limit of 1,000,000 lines'],
  ['an alias bomb', 'a.yaml', () => bomb('ha'), 'limit of 1,000,000 values'],
  ['an alias bomb of long texts', 'a.yaml', () => bomb(`"${filled('x', 2)}"`), 'limit of 1,000,000 values'],
  ['250 MB of JSON brackets', 'a.json', () => filled('[', 250), TOO_DEEP],
  ['250 MB of YAML brackets', 'a.yaml', () => filled('[', 250), TOO_DEEP],
  ['250 MB of YAML dashes', 'a.yaml', () => filled('- ', 250), TOO_DEEP],
  ['250 MB of YAML keys', 'a.yaml', () => filled('? ', 250), TOO_DEEP],
  [
    '250 MB of YAML that is deep at its end',
    'a.yaml',
    () => `a:\n${filled('- é one\n', 220)}b: ${'['.repeat(99)}`,
    TOO_DEEP,
  ],
  ['250 MB of Turtle brackets', 'a.ttl', () => `<a> <b> ${filled('(', 250)}`, TOO_DEEP],
  ['250 MB of HTML elements', 'a.html', () => filled('<div>', 250), 'limit of 10,000 levels'],
])(
  '%s gets an answer or a refusal under a 512 MB heap',
  (_, name, content, said) => {
    const args = [
      '--max-old-space-size=512',
      'dist/cli/main.js',
      'validate',
      join(folder({ [name]: content() }), name),
    ];
    const { stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8', timeout: 60_000 });
    expect(stdout + stderr).toContain(said);
  },
  90_000,
);
