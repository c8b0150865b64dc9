import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { toSarif } from '../../../src/common/diagnostics/sarif.js';
import { cli, folder } from '../../support/helpers.js';
import { postJson, send, sharedServer } from '../server/support.js';

const BRAND = `id: acme
type: Brand
name: Acme
tagLinez: one
hasPolicy:
  - id: claims
    type: Policy
    enforcementLevel: [mandatory, sometimes]
    prohibitedTerms: [cure, miracle cure-all]
  - type: Policy
    oddKey: 1
  - type: Policy
    oddKey: 1
`;
const COPY = 'A cure, a cure.\nA cure, a cure.\nOur miracle\ncure-all.\n';

const testOf = (name, term) =>
  `- { name: ${JSON.stringify(name)}, request: { brand: acme }, expect: { prohibits: [${term}] } }\n`;
const SOUND = 'id: acme\ntype: Brand\nname: Acme\nprohibitedTerms: [cure]\n';
const FILES = {
  'sound.yaml': SOUND,
  'odd.yaml': `${SOUND}mascot: a wren\n`,
  'stricter.yaml': SOUND.replace('cure', 'cure, heal'),
  'faulty.yaml': `${SOUND}prohibitedTerm: cheap\n`,
  'copy.txt': 'Tea.\nA cure.\n',
  'good.test.yaml': testOf('holds', 'cure'),
  'bad.test.yaml': testOf('holds', 'cure') + testOf('breaks', 'heal'),
  'texts/a.md': 'Tea.',
  'texts/b.png': '',
  'mixed/brand.yaml': SOUND,
  'mixed/other.json': { not: 'ours' },
};

/** Runs a command line in a subfolder of a repository. */
function inSubfolder(files = FILES) {
  const root = folder({
    '.git/HEAD': '',
    ...Object.fromEntries(Object.entries(files).map(([name, text]) => [`sub/${name}`, text])),
  });
  const before = process.cwd();
  process.chdir(join(root, 'sub'));
  onTestFinished(() => process.chdir(before));
  return (line, ...more) => cli(...line.split(' '), ...more);
}

describe.each([
  ['csv', /^failed,/gm, (file, line) => `,${file},${line},`],
  [
    'sarif',
    /"ruleIndex": \d+,\s+"level": "error"/g,
    (file, line) => new RegExp(`"uri": "sub/${file}"[^]{0,80}"startLine": ${line},`),
  ],
  ['junit', /<failure /g, (file, line) => `>${file}:${line}:`],
  ['github', /^::error /gm, (file, line) => new RegExp(`,file=sub/${file},line=${line}[,:]`)],
])('--format %s', (format, failure, place) => {
  test.each([
    ['validate faulty.yaml', 'faulty.yaml', 5],
    ['validate odd.yaml --fail-on=warning', 'odd.yaml', 5],
    ['check sound.yaml --file copy.txt', 'copy.txt', 2],
    ['diff stricter.yaml sound.yaml', 'stricter.yaml', 4],
    ['diff sound.yaml stricter.yaml --fail-on=any', 'stricter.yaml', 4],
    ['test sound.yaml --tests bad.test.yaml', 'bad.test.yaml', 2],
  ])('shows what fails `%s`, at its place', async (command, file, line) => {
    const { status, stdout } = await inSubfolder()(command, '--format', format);
    expect([status, stdout.match(failure)?.length]).toEqual([1, 1]);
    expect(stdout).toMatch(place(file, line));
  });

  test.each([
    ['validate mixed', 'other.json'],
    ['check sound.yaml --file texts', '1 other file skipped'],
    ['check sound.yaml mixed/other.json --text tea', 'other.json'],
    ['check faulty.yaml --text tea', 'faulty.yaml:5'],
    ['diff faulty.yaml faulty.yaml', 'a violation may hide a rule'],
    ['test faulty.yaml --tests good.test.yaml', 'faulty.yaml:5'],
  ])('keeps the warning of `%s`, which passes', async (command, warning) => {
    const { status, stdout } = await inSubfolder()(command, '--format', format);
    expect([status, stdout.match(failure)]).toEqual([0, null]);
    expect(stdout).toContain(warning);
  });
});

describe("a user's text", () => {
  const name = '=1+1, "a" 100%0A\r\n::error::b\u001b';
  const run = (format, ...more) =>
    inSubfolder({ 'sound.yaml': SOUND, 'a,b:c #1%.test.yaml': testOf(name, 'heal') })(
      'test .',
      '--format',
      format,
      ...more,
    );

  test('is no workflow command, and ends no property', async () => {
    expect((await run('github')).stdout.split(/[\r\n]/)).toEqual([
      expect.stringContaining(
        '::error title=expectation,file=sub/a%2Cb%3Ac #1%25.test.yaml,line=1::sub/a,b:c #1%25.test.yaml:1: =1+1, "a" 100%250A%0D%0A::error::b\ufffd: ',
      ),
      '',
    ]);
  });

  test('is no workflow command on standard error either', async () => {
    const { stderr } = await inSubfolder({ 'a.yaml': SOUND, '##[error].json': {} })('validate a.yaml ##[error].json');
    expect(stderr).toContain('## [error].json');
  });

  test('is no formula in a CSV', async () => {
    const { stdout } = await run('csv', '--bom');
    expect(stdout).toMatch(/^\ufeffoutcome,severity,code,/);
    expect(stdout).toContain(`,"'${name.replaceAll('"', '""')}",`);
  });

  test('is encoded in the URI of a SARIF result', async () => {
    expect((await run('sarif')).stdout).toContain('"uri": "sub/a%2Cb%3Ac%20%231%25.test.yaml"');
  });
});

test('a text that is in no file marks no file on GitHub', async () => {
  const { stdout } = await inSubfolder()('check sound.yaml --text cure --format github');
  expect(stdout).toMatch(/^::error title=prohibited-term::<text>:1:1: `cure` is prohibited/);
});

test('--bom without CSV is refused before --fix rewrites a file', async () => {
  const run = inSubfolder({ 'a.yaml': SOUND.replace('cure', '{ term: cure, use: tea }'), 'copy.txt': 'cure' });
  expect(await run('check a.yaml --file copy.txt --fix --bom')).toMatchObject({ status: 2, stdout: '' });
  expect(await run('check a.yaml --file copy.txt')).toMatchObject({ status: 1 });
});

describe('SARIF', () => {
  const regionOf = ({ locations }) => locations[0].physicalLocation.region;

  test.each([
    ['validate', (path) => [path('new.yaml')]],
    ['check', (path) => [path('old.yaml'), '--file', path('copy.txt')]],
    ['diff', (path) => [path('old.yaml'), path('new.yaml')]],
  ])('of %s has descriptions, ends, and unique fingerprints that survive moved lines', async (command, argsOf) => {
    const root = folder();
    const path = (name) => join(root, name);
    async function runWith(above) {
      writeFileSync(path('old.yaml'), above + BRAND);
      writeFileSync(path('new.yaml'), above + BRAND.replace('[cure, ', '[heal, '));
      writeFileSync(path('copy.txt'), above + COPY);
      return JSON.parse((await cli(command, ...argsOf(path), '--format=sarif')).stdout).runs[0];
    }
    const [run, moved] = [await runWith(''), await runWith('# a note\n'.repeat(12))];
    const printsOf = ({ results }) =>
      results.map(({ partialFingerprints }) => partialFingerprints.primaryLocationLineHash);
    expect(run.results.length).toBeGreaterThan(1);
    expect(new Set(printsOf(run)).size).toBe(run.results.length);
    expect(printsOf(moved)).toEqual(printsOf(run));
    expect(regionOf(moved.results[0]).startLine).toBe(regionOf(run.results[0]).startLine + 12);
    for (const { fullDescription } of run.tool.driver.rules) expect(fullDescription.text).toMatch(/^.{10,1024}$/);
    for (const { startLine, startColumn, endLine, endColumn } of run.results.map(regionOf))
      expect(endLine > startLine || (endLine === startLine && endColumn > startColumn + 1)).toBe(true);
    if (command === 'check')
      expect(run.results.map(regionOf)).toContainEqual({ startLine: 3, startColumn: 5, endLine: 4, endColumn: 9 });
  });

  test('keeps the 25,000 most severe results, and says how many are left out', () => {
    const result = (severity) => ({ code: 'own', severity, message: 'm', file: 'a', line: 1, column: 1, identity: [] });
    const said = [];
    const all = [...Array(25_000).fill(result('info')), result('warning'), result('violation')];
    const [run] = JSON.parse(
      toSarif({ diagnostics: all, rules: {}, warnings: [] }, (notice) => said.push(notice)),
    ).runs;
    expect(run.results).toHaveLength(25_000);
    expect(run.results.slice(0, 3).map(({ level }) => level)).toEqual(['error', 'warning', 'note']);
    expect(run.properties.leftOut).toBe(2);
    expect(said).toEqual([expect.stringMatching(/^2 results left out/)]);
    expect(run.invocations[0].toolExecutionNotifications[0].message.text).toBe(said[0]);
    expect(run.tool.driver.rules[0].fullDescription.text).toContain('shape of your own');
  });
});

describe('JUnit', () => {
  const namesIn = ({ stdout }) => [...stdout.matchAll(/<testcase name="([^"]*)"/g)].map(([, name]) => name);

  test('of validate numbers the findings of one code at one place', async () => {
    const root = folder({ 'a.yaml': 'id: teas\ntype: BrandedCategory\nappliesToGTIN: "12; 34; 56"\n' });
    const names = namesIn(await cli('validate', root, '--format=junit'));
    expect(names).toContainEqual(expect.stringMatching(/ \(3\)$/));
    expect(new Set(names).size).toBe(names.length);
  });

  test('of test numbers the names that a parser would read as the same', async () => {
    const tests = ['a b', 'a b', 'a\tb', 'a b (2)', 'c\u0001', 'c\u0002'].map((name) => ({
      name,
      request: { brand: 'acme' },
      expect: { prohibits: ['cure'] },
    }));
    const root = folder({ 'brand.yaml': BRAND, 'brand.test.yaml': tests });
    expect(namesIn(await cli('test', root, '--format=junit'))).toEqual([
      'a b',
      'a b (2)',
      'a b (3)',
      'a b (2) (2)',
      'c\ufffd',
      'c\ufffd (2)',
    ]);
  });
});

describe('a CSV has a byte-order mark', () => {
  const server = sharedServer(['data']);

  test.each([[['query', 'risk-tags']], [['coverage', '--brand=mossling', '--at=2027-01-15']]])(
    'with --bom on %j',
    async (command) => {
      const csv = async (...more) => (await cli(...command, 'data', '--format=csv', ...more)).stdout;
      const plain = await csv();
      expect(plain).toMatch(/^\w/);
      expect(await csv('--bom')).toBe(`\ufeff${plain}`);
      expect(await cli(...command, 'data', '--bom')).toMatchObject({ status: 2, stdout: '' });
    },
  );

  test.each([
    '/queries/risk-tags?format=csv',
    '/coverage?brand=mossling&at=2027-01-15&format=csv',
    '/sparql?query=SELECT(1+AS+?n){}',
  ])('with bom=true on %s', async (path) => {
    const get = (more) => send(server, path + more, { accept: 'text/csv' });
    const { text } = await get('');
    expect(text).toMatch(/^\w/);
    expect([(await get('&bom=true')).text, (await get('&bom=false')).text]).toEqual([`\ufeff${text}`, text]);
    expect((await get('&bom=perhaps')).status).toBe(400);
  });

  test('with bom in the body of POST /queries, where JSON gets none', async () => {
    const ask = (format) => postJson(server, '/queries', { query: 'SELECT ("é" AS ?x) {}', format, bom: true });
    expect([(await ask('csv')).text, (await ask('json')).text[0]]).toEqual(['\ufeffx\r\né\r\n', '{']);
  });
});
