import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { toSarif } from '../../../src/validate/formats/sarif.js';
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
    const [run] = JSON.parse(toSarif(all, {}, (notice) => said.push(notice))).runs;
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
