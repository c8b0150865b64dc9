import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { parseYaml } from '../../../src/load/read/syntax/yaml.js';
import { SEED } from '../../support/helpers.js';

const PARTS = [
  'a',
  'é🎌',
  "'",
  ' ',
  '\t',
  '\n ',
  '\n\n  ',
  '\\\n  ',
  '\\ ',
  '\\"',
  '\\\\',
  '\\n',
  '\\x41',
  '\\u00e9',
  '\\U0001F38C',
];

test('a long text in double quotes is what the library reads in one piece', () => {
  const texts = fc.tuple(fc.array(fc.constantFrom(...PARTS), { minLength: 5 }), fc.constantFrom(300, 16_380, 40_000));
  for (const [parts, length] of fc.sample(texts, { seed: SEED, numRuns: 100 })) {
    const unit = parts.join('');
    const source = `a: "${unit.repeat(Math.ceil(length / unit.length))}"\nb: 'x'`;
    const [{ entries }] = parseYaml(source, () => undefined);
    expect(entries.map(({ value }) => value.text)).toEqual(Object.values(parse(source)));
    expect(entries[1].offset).toBe(source.length - 6);
  }
});

test.each([
  ['\\q"', 40_004],
  ['', 40_004],
])('a fault after a long text, %j, is refused at its place', (end, offset) => {
  expect(() => parseYaml(`a: "${'x'.repeat(40_000)}${end}`, () => undefined)).toThrow(
    expect.objectContaining({ code: 'syntax', offset }),
  );
});
