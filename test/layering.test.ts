import { readFileSync, readdirSync } from 'node:fs';
import { posix } from 'node:path';
import { Linter } from 'eslint';
import typescript from 'typescript-eslint';
import { describe, expect, test } from 'vitest';
import { layering } from '../scripts/layering.js';

const CONFIG = {
  files: ['**/*.ts'],
  languageOptions: { parser: typescript.parser },
  plugins: { local: { rules: { layering } } },
  rules: { 'local/layering': 'error' },
};
const lint = (file, code) => new Linter().verify(code, CONFIG, `src/${file}`).map(({ message }) => message);

describe('the layering rule', () => {
  test.each([
    ['load/read/tables/rows.ts', "import '../../../sparql/store/store.js';", 'later layer'],
    ['load/read/read.ts', "import type { A } from '../derive/derive.js';", 'later layer'],
    ['validate/own/run.ts', "await import('../../graph/graph.js');", 'later layer'],
    ['validate/own/run.ts', "type A = typeof import('../../graph/graph.js');", 'later layer'],
    ['common/text.ts', "export * from '../index.js';", 'later layer'],
    ['rules/text/fold.ts', "import 'node:fs';", 'stay pure'],
    ['rules/text/fold.ts', "import '../../common/files.js';", 'stay pure'],
    ['load/new/file.ts', '', 'Give this folder a layer'],
  ])('refuses, in %s, `%s`', (file, code, reason) => {
    expect(lint(file, code)).toEqual([expect.stringContaining(reason)]);
  });

  test('lets a nested file import from an earlier layer', () => {
    expect(lint('sparql/store/remote/client.ts', "import '../../../load/read/read.js';")).toEqual([]);
  });
});

const sources = new Map(
  readdirSync('src', { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => [name.replaceAll('\\', '/'), readFileSync(`src/${name}`, 'utf8')]),
);

test('no files of the source import each other in a circle, not even for a type', () => {
  const circles = [];
  const done = new Set();
  function visit(file, trail) {
    if (trail.includes(file)) return circles.push(trail.slice(trail.indexOf(file)).join(' > '));
    if (done.has(file)) return;
    for (const [, path] of sources.get(file).matchAll(/(?:from |import\(?) ?'(\.[^']+)\.js'/g))
      visit(posix.join(posix.dirname(file), `${path}.ts`), [...trail, file]);
    done.add(file);
  }
  for (const file of sources.keys()) visit(file, []);
  expect(circles).toEqual([]);
});

test('each type name is declared once', () => {
  const declared = [...sources].flatMap(([file, text]) =>
    [...text.matchAll(/^(?:export )?(?:abstract )?(?:interface|type|class) (\w+)/gm)].map(([, name]) => [name, file]),
  );
  const repeated = declared.filter(([name]) => declared.filter(([other]) => other === name).length > 1);
  expect(repeated).toEqual([]);
});
