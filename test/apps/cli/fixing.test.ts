import { execFileSync } from 'node:child_process';
import {
  chmodSync,
  chownSync,
  linkSync,
  lstatSync,
  readdirSync,
  readFileSync,
  realpathSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { readDocument } from '../../../src/check/documents/read.js';
import { cli, documentOf, folder, node } from '../../support/helpers.js';

// Test files share their modules, so this one takes its own and leaves none behind.
vi.hoisted(() => vi.resetModules());
afterAll(() => vi.resetModules());
vi.mock('../../../src/check/documents/read.js', { spy: true });

const TERMS = ['cheap -> budget', "do not -> don't", 'never -> no', 'bistro -> café', 'note -> see: this'];

function setUp(files, prohibitedTerms = TERMS) {
  const brand = join(folder({ 'wren.json': documentOf(node('wren', 'Brand', { prohibitedTerms })) }), 'wren.json');
  const root = folder(files);
  const path = (name) => join(root, name);
  return {
    root,
    brand,
    path,
    read: (name) => readFileSync(path(name), 'utf8'),
    fix: (...names) => cli('check', brand, '--fix', '--file', ...(names.length > 0 ? names.map(path) : [root])),
  };
}

test.each([
  ['a.js', 'const cheap = 1;'],
  ['a.rst', 'So cheap'],
  ['requirements.txt', 'cheap'],
  ['a.xml', '<a name="cheap">So cheap</a>'],
  ['a.xml', '<resources><string name="a" translatable="false">So cheap</string></resources>'],
  ['a.yaml', 'plan: cheap'],
  ['a.html', '<meta charset="iso-8859-1"><p>A bistro</p>'],
  ['a.json', '{ "cheap tea": "So cheap" "b": 1 }'],
  ['a.md', '---\ncheap tea: [\n---\n'],
  ['a.md', '---\ntitle: Never\n---\n'],
  ['a.md', 'See [[cheap tea]] :cheap: {f({ a: 1 }, cheap )}'],
  ['a.txt', 'Run --cheap, <a cheap b> or C:\\cheap, and {{ "so cheap" }}'],
])('%s with %j is reported and not rewritten', async (name, text) => {
  const { fix, read } = setUp({ [name]: text });
  expect([(await fix(name)).status, read(name)]).toEqual([1, text]);
});

test.each([
  ['# Cheap tea', '[a](a.md#cheap-tea)'],
  ['Cheap tea\n---', '<a href="/a/#cheap-tea-1">a</a>'],
  ['## Cheap *thé* & `more`', '[a](a#cheap-th%C3%A9--more)'],
  ['## Cheap thé', '[a]: /a#cheap-the'],
  ['## Cheap tea {#offer}', '[a](a#offer)'],
  ['<h2 id="offer">Cheap tea</h2>', '[a](a#offer)'],
  ['## Cheap tea', '[[a#Cheap tea]]'],
  ['## Cheap tea\n\n## Budget tea', '[a](a#budget-tea)'],
])('the heading %j is kept only while another page has %j', async (heading, link) => {
  const { fix, read } = setUp({ 'a.md': `${heading}\n\nSo cheap`, 'z.md': link });
  expect([(await fix()).status, read('a.md')]).toEqual([1, `${heading}\n\nSo budget`]);
  expect((await fix('a.md')).status).toBe(0);
});

test('a file in two entries of a project is fixed once, and the links of all entries count', async () => {
  const check = [{ files: 'a.md' }, { files: ['a.md', 'b.md'] }];
  const { brand, path, read } = setUp({ 'a.md': '# Cheap tea\n\nSo cheap', 'b.md': '[Too cheap](a#cheap-tea)' });
  writeFileSync(path('brandgraph.config.yaml'), JSON.stringify({ graph: [brand], check }));
  const { status, stdout } = await cli('check', '--config', path('brandgraph.config.yaml'), '--fix');
  expect([status, stdout]).toEqual([1, expect.stringContaining('; 2 fixed')]);
  expect([read('a.md'), read('b.md')]).toEqual(['# Cheap tea\n\nSo budget', '[Too budget](a#cheap-tea)']);
});

test('a replacement that completes another term is fixed in the same run, unless that never ends', async () => {
  const terms = ['cheap -> budget', 'very budget -> thrifty'];
  const { fix, read } = setUp({ 'a.txt': 'It is very cheap' }, terms);
  expect([(await fix()).status, read('a.txt')]).toEqual([0, 'It is thrifty']);
  const circle = setUp({ 'a.txt': 'red green blue' }, ['red green -> red teal', 'teal blue -> green blue']);
  expect(await circle.fix()).toMatchObject({ status: 1, stderr: expect.stringContaining('lead to each other') });
  expect(circle.read('a.txt')).toBe('red green blue');
});

test('a document is read as often for many matches as for a few, also where some do not fit', async () => {
  async function readings(matches) {
    const lines = Array.from(
      { length: matches },
      (_, at) => `a${at}: 'We do not'\nb${at}: We do not\nc${at}: We note it\n`,
    );
    const { fix, read } = setUp({ 'a.md': `---\n${lines.join('')}---\n${'We do not.\n\n'.repeat(matches)}` });
    readDocument.mockClear();
    await fix();
    expect(read('a.md')).not.toContain('do not');
    expect(read('a.md')).not.toContain('see: this');
    return readDocument.mock.calls.length;
  }
  expect(await readings(60)).toBe(await readings(30));
});

describe('the file', () => {
  test.runIf(process.getuid?.() === 0)('keeps its owner, group and mode under root', async () => {
    const { fix, path, read } = setUp({ 'a.md': 'cheap' });
    chownSync(path('a.md'), 1234, 5678);
    chmodSync(path('a.md'), 0o2750);
    await fix();
    expect(statSync(path('a.md'))).toMatchObject({ uid: 1234, gid: 5678, mode: 0o102750 });
    expect(read('a.md')).toBe('budget');
  });

  test('keeps its links, and is fixed once', async () => {
    const { fix, path, read, root } = setUp({ 'a.md': 'We do not' });
    linkSync(path('a.md'), path('hard.md'));
    symlinkSync('a.md', path('soft.md'));
    expect((await fix('soft.md', 'a.md')).stdout).toContain('; 1 fixed');
    expect([read('hard.md'), lstatSync(path('soft.md')).isSymbolicLink()]).toEqual(["We don't", true]);
    expect(readdirSync(root)).toEqual(['a.md', 'hard.md', 'soft.md']);
  });

  test('is left and reported if it is read-only', async () => {
    const { fix, path, read } = setUp({ 'a.md': 'cheap', 'b.md': 'cheap' });
    chmodSync(path('a.md'), 0o444);
    expect(await fix()).toMatchObject({ status: 1, stderr: expect.stringContaining('read-only') });
    expect([read('a.md'), read('b.md')]).toEqual(['cheap', 'budget']);
  });
});

describe('--dry-run', () => {
  const FILES = {
    'a b.md': `cheap\n${'tea\n'.repeat(9)}cheap\ncheap\ntea\ncheap`,
    'thé/crlf.txt': '\ufeffSo cheap\r\ntea\r\n',
    'latin.txt': Buffer.from('A cheap café\n', 'latin1'),
  };
  const contents = ({ path }) => Object.keys(FILES).map((name) => readFileSync(path(name)));

  test.each([
    ['git', 'apply'],
    ['patch', '-p1', '--binary', '-i'],
  ])('writes nothing and fails, and %s makes of its diff what --fix makes', async (command, ...args) => {
    const [dry, real] = [setUp(FILES), setUp(FILES)];
    const diff = join(folder(), 'fix.diff');
    const cwd = vi.spyOn(process, 'cwd').mockReturnValue(realpathSync(dry.root));
    const result = await cli('check', dry.brand, '--file', dry.root, '--fix', '--dry-run', '--output', diff);
    cwd.mockRestore();
    expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('would replace 6 matches') });
    expect(contents(dry)).toEqual(contents(real));
    execFileSync(command, [...args, diff], { cwd: dry.root, stdio: 'pipe' });
    await real.fix();
    expect(contents(dry)).toEqual(contents(real));
  });

  test.each([[['--dry-run']], [['--dry-run', '--fix', '--format', 'json']]])('refuses %j', async (flags) => {
    const { brand, root } = setUp(FILES);
    expect(await cli('check', brand, '--file', root, ...flags)).toMatchObject({ status: 2, stdout: '' });
  });
});
