import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { loadSources, revisionOf } from '../../../src/graph/sources.js';
import { loadGraph } from '../../../src/index.js';
import { commit, git, repository } from '../../support/git.js';
import { cli, documentOf, folder, mockServer, node, short } from '../../support/helpers.js';

const brand = (name, more = {}) => JSON.stringify(documentOf(node(name, 'Brand', { 'schema:name': name, ...more })));
const VOCAB = '<https://own.example/motto> a <http://www.w3.org/2002/07/owl#DatatypeProperty> .';
const TESTS = '- name: a test\n  request: { "@id": x, brand: ash }\n';

async function loaded(paths, options = {}) {
  const warnings = [];
  const { reading, derivation } = await loadSources(paths, { ...options, onWarning: (line) => warnings.push(line) });
  const { files, skipped, problems } = reading;
  return {
    files,
    skipped,
    warnings,
    problems: problems.map(({ code, file, offset }) => [code, file.name, offset]),
    revision: revisionOf(derivation),
    nodes: [...derivation.nodes.keys()].map(short),
    hasMotto: Boolean(derivation.vocabulary.properties.get('https://own.example/motto')),
  };
}

const runIn = (cwd, args, env = {}) =>
  spawnSync(process.execPath, [resolve('dist/cli/main.js'), ...args], {
    cwd,
    encoding: 'utf8',
    env: { ...process.env, ...env },
  });

test('a commit is read as its checkout was, after the files are gone', async () => {
  const root = repository({
    'my brands/a.jsonld': brand('ash'),
    'my brands/a/größe "1".json': Buffer.from(`\ufeff${brand('birch')}`, 'utf16le'),
    'my brands/large.jsonld': brand('larch', { 'schema:description': 'long '.repeat(100_000) }),
    'my brands/a.test.yaml': TESTS,
    'my brands/._a.jsonld': 'x',
    'my brands/notes.md': 'Notes',
    'my brands/other.json': '{ "a": 1 }',
    'my brands/node_modules/b.jsonld': brand('never'),
    'shared/c.jsonld': brand('cedar'),
    plain: brand('deal'),
  });
  const links = {
    linked: '../shared',
    'twice.jsonld': 'a.jsonld',
    loop: '.',
    broken: 'nowhere',
    'licence.txt': '/nowhere',
  };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(root, 'my brands', name));
  commit(root);
  const paths = ['my brands/', 'plain', 'my brands/linked/c.jsonld'].map((path) => join(root, path));
  const onDisk = await loaded(paths);
  expect(onDisk.nodes).toEqual(['birch', 'ash', 'larch', 'cedar', 'deal']);
  expect(onDisk.skipped).toHaveLength(5);

  for (const name of ['my brands', 'shared', 'plain']) rmSync(join(root, name), { recursive: true });
  const status = git(root, 'status', '--short');
  expect(await loaded(paths, { rev: 'main' })).toEqual(onDisk);
  expect(git(root, 'status', '--short')).toBe(status);
});

test('any name of a commit will do, and so will a link into the repository', async () => {
  const root = repository({ 'brands/a.jsonld': brand('ash') });
  git(root, 'tag', '--annotate', 'v1', '--message', 'One');
  writeFileSync(join(root, 'brands/a.jsonld'), brand('birch'));
  commit(root);
  const link = join(folder(), 'link');
  symlinkSync(join(root, 'brands'), link);
  for (const rev of ['v1', 'HEAD~1', ':/Start', git(root, 'rev-parse', '--short', 'HEAD~1')])
    expect((await (await loadGraph(link, { rev })).resolve()).brand.name).toBe('ash');
});

test('from a subfolder, files keep the names that were given', () => {
  const root = repository({ 'brands/a.jsonld': brand('ash', { toneOfVioce: 'Dry' }), 'docs/x.md': '' });
  writeFileSync(join(root, 'brands/a.jsonld'), 'broken');
  const { stdout } = runIn(join(root, 'docs'), ['validate', '../brands', '--rev', 'HEAD', '--format', 'json']);
  expect(new Set(JSON.parse(stdout).findings.map(({ file }) => file))).toEqual(new Set(['../brands/a.jsonld']));
});

test('a vocabulary comes from the commit if git tracks it, and else from the disk', async () => {
  const root = repository({
    'a.jsonld': brand('ash'),
    'own.ttl': VOCAB,
    '.gitignore': 'vendor',
    'vendor/v.ttl': VOCAB,
  });
  const at = (vocab, more = {}) => loaded([join(root, 'a.jsonld')], { rev: 'main', vocab: [vocab], ...more });
  writeFileSync(join(root, 'own.ttl'), 'broken');
  for (const vocab of [join(root, 'own.ttl'), join(root, 'vendor/v.ttl'), join(folder({ 'v.ttl': VOCAB }), 'v.ttl')])
    expect((await at(vocab)).hasMotto).toBe(true);

  writeFileSync(join(root, 'new.ttl'), VOCAB);
  git(root, 'add', 'new.ttl');
  await expect(at(join(root, 'new.ttl'))).rejects.toThrow('no such file or folder at `main`');
  expect((await at(join(root, 'new.ttl'), { allowEmpty: true })).hasMotto).toBe(false);
});

test('with allowEmpty, what the commit lacks is an empty graph', async () => {
  const root = repository({ 'brands/notes.md': 'Notes' });
  const [brands, added] = [join(root, 'brands'), join(root, 'added')];
  await expect(loaded([added], { rev: 'main' })).rejects.toThrow('no such file or folder at `main`');
  await expect(loaded([brands], { rev: 'main' })).rejects.toMatchObject({ code: 'no-brando-node' });
  expect(await loaded([brands, added], { rev: 'main', allowEmpty: true })).toMatchObject({
    nodes: [],
    warnings: [`there is no \`${added}\` at \`main\`, so it counts as empty there`],
  });
  await expect(loaded([added], { rev: 'mian', allowEmpty: true })).rejects.toThrow('there is no commit `mian`');
});

test.each([
  ['a folder', (outside) => ['more', outside], 'outside the repository'],
  ['a file', (outside) => ['more.jsonld', join(outside, 'b.jsonld')], 'outside the repository'],
  ['nothing', () => ['more.jsonld', 'gone.jsonld'], 'a link to nothing'],
  ['itself', () => ['more.jsonld', 'more.jsonld'], 'in a circle'],
])('a link to %s that the commit does not hold is an error', async (_, linkOf, message) => {
  const root = repository({ 'a.jsonld': brand('ash') });
  const [name, target] = linkOf(folder({ 'b.jsonld': brand('birch') }));
  symlinkSync(target, join(root, name));
  commit(root);
  for (const path of [root, join(root, name)])
    await expect(loaded([path], { rev: 'main', allowEmpty: true })).rejects.toThrow(message);
});

test('a submodule is read at the commit that is pinned, or else is an error', async () => {
  const root = repository({ 'a.jsonld': brand('ash') });
  git(root, 'submodule', 'add', repository({ 'b.jsonld': brand('birch') }), 'group');
  commit(root);
  writeFileSync(join(root, 'group/b.jsonld'), brand('cedar'));
  commit(join(root, 'group'));
  expect((await loaded([root], { rev: 'main' })).nodes).toEqual(['ash', 'birch']);
  expect((await loaded([join(root, 'group/b.jsonld')], { rev: 'main' })).nodes).toEqual(['birch']);

  git(root, 'submodule', 'deinit', '--force', 'group');
  for (const path of [root, join(root, 'group/b.jsonld')])
    await expect(loaded([path], { rev: 'main', allowEmpty: true })).rejects.toThrow('git submodule update --init');
});

test('a file in Git LFS is read from the local store, or else is an error', async () => {
  const content = brand('birch');
  const oid = createHash('sha256').update(content).digest('hex');
  const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${oid}\nsize ${content.length}\n`;
  const root = repository({ 'a.jsonld': brand('ash'), 'b.json': pointer });
  await expect(loaded([root], { rev: 'main' })).rejects.toThrow(/b\.json.*git lfs fetch/);
  const store = join(root, '.git/lfs/objects', oid.slice(0, 2), oid.slice(2, 4));
  mkdirSync(store, { recursive: true });
  writeFileSync(join(store, oid), content);
  expect((await loaded([root], { rev: 'main' })).nodes).toEqual(['ash', 'birch']);
});

test('each way in which a commit cannot be read has its own remedy', async () => {
  const root = repository({ 'a.jsonld': brand('ash') });
  commit(root);
  const shallow = folder();
  git(shallow, 'clone', '--depth=1', pathToFileURL(root).href, '.');
  const { url, requests } = await mockServer((_, response) => response.end());
  for (const [args, message] of [
    [['report', root, '--rev=--all'], '`--all` is not a git ref'],
    [['report', root, '--rev='], 'is not a git ref'],
    [['report', root, '--rev', 'mian'], 'check the name'],
    [['report', root, '--rev', 'HEAD~1..HEAD'], 'there is no commit'],
    [['report', root, '--rev', 'HEAD:a.jsonld'], 'there is no commit'],
    [['report', shallow, '--rev', 'HEAD~1'], 'fetch-depth: 0'],
    [['report', folder({ 'a.jsonld': brand('ash') }), '--rev', 'main'], 'is not in a git repository'],
    [['report', '-', '--rev', 'main'], 'standard input is in no commit'],
    [['report', '--store', url, '--rev', 'main'], 'cannot go with a store URL'],
    [['serve', root, '--watch', '--rev', 'main'], '--watch or --rev'],
  ])
    expect(await cli(...args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  expect(requests).toEqual([]);
  expect(runIn(root, ['report', '.', '--rev', 'main'], { PATH: folder() })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('needs `git`'),
  });
});

test('a file of tests is never read as graph, and gets a word only when it is named', async () => {
  const root = folder({ 'a.jsonld': brand('ash'), 'a.test.yaml': TESTS, 'deep/b.TEST.yml': brand('birch') });
  expect(await loaded([root])).toMatchObject({ nodes: ['ash'], skipped: [], warnings: [] });
  const named = join(root, 'a.test.yaml');
  expect(await loaded([root, named])).toMatchObject({
    nodes: ['ash'],
    warnings: [expect.stringContaining('is named as a file of tests')],
  });
  await expect(loaded([named])).rejects.toThrow('is never read as graph');
});
