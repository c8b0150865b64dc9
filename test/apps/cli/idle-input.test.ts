import { spawnSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { loadGraph } from '../../../src/index.js';
import { cli, documentOf, folder, iri, node } from '../../support/helpers.js';
import { startServer } from '../../support/serving.js';
import { sparqlServer } from '../../support/sparql-server.js';

const project = () =>
  folder({
    'brand/acme.jsonld': documentOf(node('acme', 'Brand', { prohibitedTerms: ['cheap'] })),
    'brand/README.md': 'About the brand.',
    'docs/page.md': 'It is cheap.',
    'docs/settings.json': { theme: 'dark' },
    'page.html': '<p>It is cheap.</p>',
    'notes.txt': 'Title: cheap',
    'package.json': { name: 'site', version: '1.0.0' },
    'names.jsonld': documentOf({ '@id': iri('acme'), 'schema:name': 'Acme' }),
  });

const run = (args, input) =>
  spawnSync(process.execPath, [resolve('dist/cli/main.js'), ...args.split(' ')], {
    cwd: project(),
    encoding: 'utf8',
    input,
  });

const warningOf = (path) => `\`${path}\` holds no Brando data, so it adds nothing to the graph`;

describe('check', () => {
  test.each(['', ' \n'])('with %j on standard input is an error that names --file', (input) => {
    const { status, stdout, stderr } = run('check brand/ docs/', input);
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toContain(warningOf('docs/'));
    expect(stderr).toMatch(/nothing was checked; .*--file.*\n$/);
  });

  test.each([
    ['check brand', 'It is cheap.', 1],
    ['check brand', 'It is fine.', 0],
    ['check brand --file docs/page.md', '', 1],
    ['check brand --text fine', '', 0],
    ['check brand --file -', '', 0],
  ])('`%s` with %j on standard input exits %i', (args, input, status) => {
    expect(run(args, input).status).toBe(status);
  });
});

describe('a path that adds nothing', () => {
  async function warningsFor(root, ...paths) {
    const warnings = [];
    const inputs = paths.map((path) => join(root, path));
    await (await loadGraph(inputs, { onWarning: (message) => warnings.push(message) })).close();
    return warnings;
  }

  test.each(['docs', 'page.html', 'notes.txt', 'package.json'])('such as %s gets a warning', async (path) => {
    const root = project();
    expect(await warningsFor(root, 'brand', path)).toEqual([warningOf(join(root, path))]);
  });

  test('is not one that overlaps another, or that only adds to a node', async () => {
    const root = project();
    symlinkSync(join(root, 'brand'), join(root, 'brand/again'));
    expect(await warningsFor(root, '.', 'brand', 'brand/again', 'brand/acme.jsonld', 'names.jsonld')).toEqual([]);
  });

  test.each(['report', 'validate', 'query risk-tags', 'convert', 'resolve', 'check --text fine', 'mcp'])(
    'is named by `%s`',
    (command) => {
      expect(run(`${command} brand docs`, '')).toMatchObject({
        status: 0,
        stderr: expect.stringContaining(`brandgraph: warning: ${warningOf('docs')}\n`),
      });
    },
  );

  test('is named by `automate`, `push` and `serve`', async () => {
    const root = project();
    const paths = [join(root, 'brand'), join(root, 'docs')];
    const warning = warningOf(paths[1]);
    expect((await cli('automate', ...paths, '--state', folder())).stderr).toContain(warning);
    expect((await cli('push', ...paths, '--store', (await sparqlServer()).store)).stderr).toContain(warning);
    const server = await startServer(paths);
    onTestFinished(server.stop);
    await expect.poll(server.log, { timeout: 30_000 }).toContain(`"event":"warning","message":"${warning}"`);
  });
});
