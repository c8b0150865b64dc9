import { spawnSync } from 'node:child_process';
import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { run } from '../../../src/apps/cli/run.js';
import { folder } from '../../support/helpers.js';
import { file, json, problems, turtle, values, yaml } from './support.js';

const nested = (depth, open = '[', close = ']') => open.repeat(depth) + '1' + close.repeat(depth);
const indented = (depth) => Array.from({ length: depth }, (_, level) => `${' '.repeat(level)}a:`).join('\n');
const BOMB = Array.from({ length: 12 }, (_, n) => `k${n}: &k${n} [${Array(9).fill(n ? `*k${n - 1}` : 'ha')}]`).join(
  '\n',
);

/** Each makes a file that is `depth` deep, with `before` ahead of the deep part. */
const DEEP = [
  ['JSON', (depth, before) => json(`"b": [${before('"é]",\n')}], "a": ${nested(depth - 1)}`)],
  ['YAML brackets', (depth, before) => yaml(`b:\n${before('- é\n')}a: ${nested(depth - 1)}`)],
  ['YAML dashes', (depth, before) => yaml(`b:\n${before('- é\n')}a:\n${'- '.repeat(depth - 1)}1`)],
  ['YAML indentation', (depth, before) => yaml(`b:\n${before('- é\n')}${indented(depth)} 1`)],
  ['Turtle', (depth, before) => turtle(`<b> ${before('"é]",\n')} 1; <a> ${nested(depth, '[<a> ', ']')}`)],
];

function limited(input, size) {
  const path = join(folder({ [input.name]: input.content }), input.name);
  if (size) truncateSync(path, size);
  const args = ['--max-old-space-size=512', 'dist/cli/main.js', 'validate', path];
  const { status, stdout } = spawnSync(process.execPath, args, { encoding: 'utf8', timeout: 100_000 });
  return { status, stdout };
}

test.each(DEEP)('%s may nest 64 deep, and no deeper', async (_, make) => {
  const codes = async (depth) => (await problems(make(depth, (line) => line))).filter((code) => /^limit/.test(code));
  expect([await codes(64), (await codes(65)).length, (await codes(3000)).length]).toEqual([[], 1, 1]);
});

test('brackets in text and comments are not nesting, in a large file either', async () => {
  const [brackets, padding] = ['['.repeat(100), 'x'.repeat(300_000)];
  for (const input of [
    json(`"brando:tagline": "\\"${brackets}\\\\" /* ${brackets} ${padding} */`),
    yaml(`brando:tagline: |\n  "${brackets}\\\n# ${brackets} ${padding}`),
    turtle(`brando:tagline '''"${brackets}\\\\''' # ${brackets} ${padding}\n`),
  ])
    expect(await values(input, 'tagline')).toEqual([`"${brackets}\\`]);
});

test('an alias cannot take YAML past the depth limit', async () => {
  const input = yaml(`a: &a ${nested(40)}\nb: ${nested(40).replace('1', '*a')}`);
  expect(await problems(input)).toEqual(['limit 4:44']);
});

test('long runs of spaces and quotes in a list are read, not searched again and again', async () => {
  const spaces = ' '.repeat(500_000);
  const terms = [`[${spaces}x]`, `a${spaces}b; c`, '"'.repeat(500_000)];
  expect(await values(json(`"brando:prohibitedTerms": ${JSON.stringify(terms)}`), 'prohibitedTerms')).toHaveLength(4);
});

describe('under a 512 MB heap', () => {
  const refusal = (limit) => ({ status: 1, stdout: expect.stringContaining(limit) });

  test('a file over 256 MB is refused', () => {
    expect(limited(file('a.json', '{}'), 256 * 2 ** 20 + 1)).toEqual(refusal('limit of 256 MB'));
  });

  test('a YAML alias bomb is refused', () => {
    expect(limited(yaml(BOMB))).toEqual(refusal('limit of 1,000,000 values'));
  });

  test.each(DEEP.filter(([name]) => !name.includes('dashes')))(
    '%s too deep after 2 million lines is refused',
    (_, make) => {
      expect(limited(make(65, (line) => line.repeat(2e6)))).toEqual(refusal('limit of 64 levels'));
    },
  );

  test('a category with 200,000 GTINs passes', () => {
    const gtins = Array.from({ length: 200_000 }, (_, index) => {
      const digits = String(5e11 + index);
      const sum = [...digits].reduce((total, digit, place) => total + digit * (place % 2 ? 3 : 1), 0);
      return digits + ((10 - (sum % 10)) % 10);
    });
    const category = { '@type': 'brando:BrandedCategory', 'brando:appliesToGTIN': gtins };
    expect(limited(json(`"brando:hasProductCategory": ${JSON.stringify(category)}`))).toEqual({
      status: 0,
      stdout: expect.stringContaining('0 violations, 0 warnings'),
    });
  });
});

test('progress shows on a terminal, and is wiped at the end', async () => {
  let shown = '';
  const stderr = { isTTY: true, columns: 200, write: (text) => (shown += text) };
  await run(['convert', 'data'], { stdout: { write: () => true }, stderr });
  expect(shown).toMatch(/reading .*\(1 of 5\).*deriving.*writing/s);
  expect(shown.endsWith('\r\x1b[K')).toBe(true);
});
