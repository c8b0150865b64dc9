import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';

const INSTALL_TIMEOUT = 600_000;
const root = mkdtempSync(join(tmpdir(), 'brandgraph-package-'));
afterAll(() => rmSync(root, { recursive: true, force: true }));

/** A user's shell has none of the checkout's tools, nor what `npm run` and a git hook tell their children about it. */
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(?:npm_(?:package|lifecycle|config_local_prefix)|GIT_(?:DIR|INDEX|WORK)|NODE_ENV)/.test(name),
    ),
  ),
  PATH: process.env.PATH.replace(/[^:]*node_modules\/\.bin:/g, ''),
  npm_config_audit: 'false',
  npm_config_fund: 'false',
  npm_config_prefer_offline: 'true',
};

async function sh(cwd, command, ...args) {
  try {
    return (await promisify(execFile)(command, args, { cwd, env })).stdout;
  } catch (error) {
    throw new Error(`${error.message}${error.stdout ?? ''}`, { cause: error });
  }
}

/** The working tree as a clone would have it: nothing installed, nothing built and nothing beside it. */
async function freshCopy(name) {
  const copy = join(root, name, 'brandgraph');
  const files = await sh('.', 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const file of files.split('\0').filter(existsSync)) cpSync(file, join(copy, file));
  return copy;
}

async function packed() {
  const copy = await freshCopy('packed');
  await sh(copy, 'npm', 'pack', '--pack-destination', root);
  return join(
    root,
    readdirSync(root).find((name) => name.endsWith('.tgz')),
  );
}

async function gitUrl() {
  const copy = await freshCopy('repository');
  const git = (...args) => sh(copy, 'git', '-c', 'user.name=Test', '-c', 'user.email=test@test.example', ...args);
  await git('init', '--quiet');
  await git('add', '.');
  await git('commit', '--quiet', '--no-gpg-sign', '--message', 'Copy');
  return `git+${pathToFileURL(copy)}`;
}

/** A Node 20 with the same V8 version as the one that builds, so that V8 would take its bytecode, and a Node 22. */
const OTHER_NODES = [process.versions.node === '20.18.1' ? '20.12.2' : '20.18.1', '22.12.0'];

/** conda-forge's build of that version, by way of micromamba. */
async function otherNode(version) {
  const home = join(root, `node-${version}`);
  if (!existsSync(home)) {
    const options = '--yes --quiet --override-channels --channel conda-forge'.split(' ');
    await sh(root, 'micromamba', 'create', ...options, '--prefix', home, `nodejs=${version}`);
  }
  return join(home, 'bin/node');
}

const PROGRAM = `
import { BrandgraphError, loadGraph, type ValidationReport } from 'brandgraph';

const graph = await loadGraph(['brand']);
const report: ValidationReport = await graph.validate();
// @ts-expect-error The types are the real ones, not \`any\`.
const refused = await graph.validate({ failOn: 'never' }).catch((error) => error instanceof BrandgraphError);
const answer = await graph.sparql('ASK { FILTER("Z" < "a") }');
console.log(report.passed, refused, answer.type === 'ask' && answer.boolean);
await graph.close();
`;

let expected;
beforeAll(async () => {
  expected = await sh('.', process.execPath, 'dist/cli/main.js', 'report', 'data');
  expect(expected).toContain('Quillberry');
});

/** The report without the times at which it was made. */
const timeless = (report) => report.replace(/\d{4}-\d\d-\d\d[T ][\d:.]+Z?/g, '');

describe.each([
  ['npm pack', packed],
  ['a git URL', gitUrl],
])('installed from %s', (name, source) => {
  const project = join(root, `project from ${name}`);

  beforeAll(async () => {
    mkdirSync(project);
    writeFileSync(join(project, 'package.json'), '{ "private": true, "type": "module" }');
    for (const folder of ['data', 'brand']) cpSync('data', join(project, folder), { recursive: true });
    // This makes an error of the warning about a dependency's `engines`.
    await sh(project, 'npm', 'install', '--engine-strict', await source());
  }, INSTALL_TIMEOUT);

  test('the command prints the report', async () => {
    const report = await sh(project, join(project, 'node_modules/.bin/brandgraph'), 'report', 'data');
    expect(timeless(report)).toBe(timeless(expected));
  });

  test('a strict TypeScript program compiles against the library, and runs', async () => {
    writeFileSync(join(project, 'program.ts'), PROGRAM);
    const options = '--strict --module nodenext --target es2022'.split(' ');
    await sh(project, process.execPath, resolve('node_modules/typescript/bin/tsc'), ...options, 'program.ts');
    expect(await sh(project, process.execPath, 'program.js')).toBe('true true true\n');
  });

  test('it runs on the tested versions of the libraries that we reach into', () => {
    const installed = (folder, name) =>
      JSON.parse(readFileSync(join(folder, 'node_modules', name, 'package.json'))).version;
    for (const name of ['n3', 'oxigraph', 'rdf-validate-shacl', 'sparqljs'])
      expect(installed(project, name), name).toBe(installed('.', name));
    // Comunica comes inside the package, so there is no copy that could move.
    expect(existsSync(join(project, 'node_modules/@comunica'))).toBe(false);
  });

  test.each(OTHER_NODES)(
    'the command gives the same answers under Node %s',
    async (version) => {
      const node = await otherNode(version);
      expect(await sh(project, node, '--version')).toBe(`v${version}\n`);
      const run = (...args) => sh(project, node, 'node_modules/brandgraph/dist/cli/main.js', ...args);
      expect(await run('--help')).toContain('Usage: brandgraph');
      expect(timeless(await run('report', 'data'))).toBe(timeless(expected));
    },
    INSTALL_TIMEOUT,
  );

  test('publint finds nothing to correct', async () => {
    const args = [join(project, 'node_modules/brandgraph'), '--strict', '--pack', 'false'];
    expect(await sh('.', resolve('node_modules/.bin/publint'), ...args)).toContain('All good');
  });
});

test(
  '`npm start` in a fresh copy prints the report and nothing else, and builds only once',
  async () => {
    const copy = await freshCopy('fresh');
    expect(timeless(await sh(copy, 'npm', 'start', '--silent'))).toBe(timeless(expected));
    writeFileSync(join(copy, 'dist/kept'), '');
    await sh(copy, 'npm', 'start');
    expect(existsSync(join(copy, 'dist/kept'))).toBe(true);
  },
  INSTALL_TIMEOUT,
);
