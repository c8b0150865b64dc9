import { readFileSync, readdirSync } from 'node:fs';
import { expect, test } from 'vitest';

// Those who install us have no lock file. test/package/ checks the same on a real installation.

const json = (path) => JSON.parse(readFileSync(path, 'utf8'));
const { dependencies, devDependencies } = json('package.json');

test.each(['n3', 'oxigraph', 'rdf-validate-shacl', 'sparqljs'])(
  'users get the version of %s that is tested, since we rely on its private parts',
  (name) => expect(dependencies[name]).toBe(json(`node_modules/${name}/package.json`).version),
);

test('the built library takes Comunica from its own bundle, and imports no package that users lack', () => {
  const imported = readdirSync('dist', { recursive: true })
    .filter((file) => file.endsWith('.js') && !/^public\b|\bdashboard\b/.test(file))
    .flatMap((file) => [
      ...readFileSync(`dist/${file}`, 'utf8').matchAll(/(?:from |import\()['"]((?:@[\w-]+\/)?[\w-]+)/g),
    ])
    .map(([, name]) => name);
  expect(imported).toContain('n3');
  expect(imported.filter((name) => name.startsWith('@comunica/') || name in devDependencies)).toEqual([]);
});
