import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { spawnSync } from 'node:child_process';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { buildSystemPrompt, checkText, createGuard, loadGraph } from '../../src/index.js';
import { SEED } from '../support/helpers.js';
import { banning } from './support.js';

const pattern = (term, details = {}) => ({ term, kind: 'pattern', ...details });
const found = (config, text, options?) => checkText(config, text, options).matches.map((match) => match.text);
const brand = (terms, more = {}) => ({
  '@id': 'urn:brand',
  '@type': 'brando:Brand',
  'brando:prohibitedTerms': terms,
  ...more,
});
const configOf = async (terms, more?) => (await loadGraph(brand(terms, more))).resolve();

async function guarded(config, chunks, mode = 'redact') {
  const matches = [];
  const guard = createGuard(config, { mode, redaction: '#', onMatch: (match) => matches.push(match) });
  let text = '';
  for await (const part of ReadableStream.from(chunks).pipeThrough(guard)) text += part;
  return { text, matches };
}

function folderWith(files) {
  const cwd = mkdtempSync(join(tmpdir(), 'brandgraph-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  for (const [name, content] of Object.entries(files))
    writeFileSync(join(cwd, name), typeof content === 'string' ? content : JSON.stringify(content));
  const run = (...args) =>
    spawnSync(process.execPath, [resolve('dist/cli/main.js'), ...args], { cwd, encoding: 'utf8' });
  return { cwd, run };
}

describe('severity', () => {
  test('a warning is reported, passes, and is advice in the prompt', async () => {
    const config = await configOf(['miracle', { term: 'very', severity: 'Warning' }]);
    expect(checkText(config, 'very')).toMatchObject({ passed: true, matches: [{ kind: 'term', severity: 'warning' }] });
    expect(buildSystemPrompt(config)).toMatch(/Never use[^]*miracle[^]*Avoid these terms where you can[^]*very/);
    for (const mode of ['error', 'redact', 'replace'])
      expect(await guarded(config, ['ve', 'ry good'], mode)).toMatchObject({
        text: 'very good',
        matches: [{ start: 0 }],
      });
  });

  test('an unknown one is an error, with a finding', async () => {
    const graph = await loadGraph(brand([{ term: 'very', severity: 'mild' }]));
    expect(checkText(await graph.resolve(), 'very').passed).toBe(false);
    expect((await graph.validate()).findings.map(({ code }) => code)).toContain('term-details');
  });

  test('the stricter source holds, for each occurrence', async () => {
    const voice = { '@id': 'urn:voice', '@type': 'brando:VerbalIdentity' };
    const config = await configOf([{ term: 'free', severity: 'warning' }], {
      'brando:usesVerbalToken': { ...voice, 'brando:prohibitedTerms': [{ term: 'free', except: ['free range'] }] },
    });
    expect(checkText(config, 'free, free range').matches.map(({ severity }) => severity)).toEqual(['error', 'warning']);
    expect(checkText(await configOf([{ term: 'free', severity: 'warning' }, 'free']), 'free').passed).toBe(false);
  });

  test('`--fail-on` decides the exit status, and `--fix` leaves a suggestion and a part of a word', () => {
    const { cwd, run } = folderWith({
      'b.jsonld': brand([
        { term: 'leverage', use: 'use', fix: false, severity: 'warning' },
        { pattern: 'wi-?fi', use: 'Wi-Fi', severity: 'warning' },
      ]),
      'a.md': 'We leverage WIFI, Wi-Fi and wifis.',
    });
    expect(run('check', 'b.jsonld', '--file', 'a.md', '--fix').status).toBe(0);
    expect(readFileSync(join(cwd, 'a.md'), 'utf8')).toBe('We leverage Wi-Fi, Wi-Fi and wifis.');
    expect(run('check', 'b.jsonld', '--file', 'a.md', '--fail-on', 'warning').status).toBe(1);
  });

  test('`test` tells a warning from an error, and `diff` calls it and an edited pattern looser', () => {
    const tests = ['for', 'request'].flatMap((key) =>
      ['prohibits', 'warns'].map((claim) => ({
        name: key + claim,
        [key]: { brand: 'urn:brand' },
        expect: { [claim]: ['very'] },
      })),
    );
    const { run } = folderWith({
      'old.jsonld': brand(['very', { pattern: 'x\\d' }]),
      'new.jsonld': brand([{ term: 'very', severity: 'warning' }, { pattern: 'x\\D' }]),
      'a.test.yaml': tests,
    });
    const { results } = JSON.parse(run('test', 'new.jsonld', 'a.test.yaml', '--format', 'json').stdout);
    expect(results.map(({ passed }) => passed)).toEqual([false, true, false, true]);
    const { status, stdout } = run('diff', 'old.jsonld', 'new.jsonld');
    expect(status).toBe(1);
    expect(stdout).toContain('no longer prohibited as an error');
    expect(stdout).toMatch(/x\\\\d.*no longer in force/);
  });
});

describe('patterns', () => {
  test.each([
    ['up to \\d+ ?% off', 'Up\u00a0to **５０%**\n  o\u200bff!', ['Up\u00a0to **５０%**\n  o\u200bff']],
    ["don't \\w+", 'Don’t go', ['Don’t go']],
    ['don’t', "don't", ["don't"]],
    ['café', 'cafe\u0301', ['cafe\u0301']],
    ['\\d+%', '150% or 5%', ['150%', '5%']],
    ['\\bfree\\b', 'freedom, free*Terms', ['free']],
    ['risk-free', 'risk‑\nfree', ['risk‑\nfree']],
    ['—', 'a - b — c', ['—']],
    ['[‐-―]', 'a - b – c', ['–']],
    ['\\d\\*', '5* 5', ['5*']],
    ['\\.  +', 'A. B.  C', ['.  ']],
    ['!$', 'a! b!\n', ['!']],
    ['x.', 'x😀', ['x😀']],
    ['a.*b', `a${'.'.repeat(198)}b`, [`a${'.'.repeat(198)}b`]],
    ['a.*b', `a${'.'.repeat(199)}b`, []],
    ['a.*b', `ab${'.'.repeat(300)}b`, ['ab']],
  ])('%s in %j', (source, text, matches) => expect(found(banning(pattern(source)), text)).toEqual(matches));

  test('one is found at any offset of a long text', () => {
    const config = banning(pattern('\\bab+c$'));
    for (let offset = 390; offset < 410; offset += 1) {
      expect(found(config, `${'x'.repeat(offset)} abbc`)).toEqual(['abbc']);
      expect(found(config, `${'x'.repeat(offset)}abbc`)).toEqual([]);
    }
  });

  test('it goes through markup, and not into code or the next block', () => {
    const text = '<p>up <b>to</b> 5</p><p>up to</p><p>6</p><code>up to 7</code>';
    expect(found(banning(pattern('up to\\s*\\d')), text, { format: 'html' })).toEqual(['up <b>to</b> 5']);
  });

  test('it takes `matchCase` and `except`, and its replacement passes', async () => {
    const config = await configOf([
      { pattern: 'NO\\d', matchCase: true, except: ['the NO2 level'] },
      '{"pattern": "open[- ]source", "use": "open source"}',
    ]);
    expect(found(config, 'no1 NO1 the NO2 level. Open source, open-source')).toEqual(['NO1', 'open-source']);
  });

  test.each(['(a', 'a)(b', '(?=a)b', 'a*', '\\b', '^', 'a|', '.{300}', '\\bcafé\\b', '/a+/i'])(
    '%s is a violation, and no check passes',
    async (source) => {
      const graph = await loadGraph(brand([{ pattern: source, severity: 'warning' }]));
      expect((await graph.validate()).findings).toContainEqual(
        expect.objectContaining({ code: 'bad-pattern', severity: 'violation' }),
      );
      const config = await graph.resolve();
      for (const check of [() => checkText(config, ''), () => createGuard(config)])
        expect(check).toThrow(expect.objectContaining({ code: 'bad-rule' }));
    },
  );

  test('`check` exits 2 for one that cannot run, whatever `--fail-on` says', () => {
    const { run } = folderWith({ 'b.jsonld': brand([{ pattern: '(' }]) });
    expect(run('check', 'b.jsonld', '--text', 'a', '--fail-on', 'never').status).toBe(2);
  });

  test('it stays apart from a term of the same text, also through `convert`, and withdraws approved terms', async () => {
    const { cwd, run } = folderWith({
      'b.jsonld': brand(['a.c', { pattern: 'a.c', severity: 'warning' }], { 'brando:approvedTerms': ['abc'] }),
    });
    expect(run('convert', 'b.jsonld', '--output', 'b.ttl').status).toBe(0);
    for (const file of ['b.jsonld', 'b.ttl']) {
      const graph = await loadGraph(join(cwd, file));
      const config = await graph.resolve();
      expect(checkText(config, 'a.c').matches.map(({ kind, severity }) => [kind, severity])).toEqual([
        ['term', 'error'],
        ['pattern', 'warning'],
      ]);
      expect(config.effective.verbal.prohibitedTerms).toEqual(['a.c', '{"pattern":"a.c"}']);
      expect(config.vocabulary.conflicts).toMatchObject([{ term: 'abc' }]);
    }
    const { stdout } = run('query', 'effective-vocabulary', 'b.ttl', '--param', 'brand=urn:brand', '--format', 'csv');
    expect(stdout.trim().split(/\r?\n/).slice(1)).toEqual([
      'a.c,prohibited,urn:brand,,',
      '"{""pattern"":""a.c""}",prohibited,urn:brand,,warning',
    ]);
  });

  test('a spreadsheet has them in a column', async () => {
    const { cwd } = folderWith({
      'b.csv': 'id,type,prohibitedTerms,pattern,severity,use,fix\nb,Brand,very,"a; \\d{1,2}",warning,x,no\n',
    });
    const { vocabulary } = await (await loadGraph(join(cwd, 'b.csv'))).resolve();
    expect(vocabulary.prohibited).toMatchObject([
      { term: 'very', severity: 'warning', fix: false },
      { term: 'a; \\d{1,2}', kind: 'pattern', severity: 'warning', use: ['x'] },
    ]);
  });

  test('a guard holds back 204 characters', async () => {
    const { readable, writable } = createGuard(banning(pattern('a.*b')));
    void writable.getWriter().write(`a${'x'.repeat(999)}`);
    expect((await readable.getReader().read()).value).toHaveLength(796);
  });

  test('a guard agrees with the check for any split, and lets no error through', async () => {
    const rules = [
      ...['a.*b', '\\d\\d', '^a', 'b$', '\\bab\\b', 'é+', '\\*1', ' {2}a', '😀.'].map((source) => pattern(source)),
      pattern('1 ?a', { except: ['b 1 a b'], severity: 'warning' }),
      pattern('b\\s1', { except: ['ab 1'] }),
      { term: 'a b', except: ['1 a b'] },
    ];
    const pieces = [
      'a',
      'b',
      ' ',
      '1',
      '*',
      '\n',
      '\u200b',
      'e',
      '\u0301',
      '😀',
      'b 1 a b',
      'x'.repeat(190),
      'y '.repeat(300),
    ];
    await fc.assert(
      fc.asyncProperty(
        fc.subarray(rules, { minLength: 1, maxLength: 4 }),
        fc.array(fc.constantFrom(...pieces), { maxLength: 50, size: 'max' }),
        fc.array(fc.integer({ min: 1, max: 90 }), { minLength: 1 }),
        async (some, parts, sizes) => {
          const [config, text, chunks] = [banning(...some), parts.join(''), []];
          for (let at = 0; at < text.length; at += chunks.at(-1).length)
            chunks.push(text.slice(at, at + sizes[chunks.length % sizes.length]));
          const { matches } = checkText(config, text);
          const streamed = await guarded(config, chunks);
          const brief = ({ term, start, end, severity }) => [term, start, end, severity];
          expect(streamed.matches.map(brief)).toEqual(matches.map(brief));
          function redacted(whole) {
            const errors = checkText(config, whole).matches.filter(({ severity }) => severity === 'error');
            const isBanned = (at) => errors.some(({ start, end }) => at >= start && at < end);
            return whole.replace(/[^]/g, (char, at) => (isBanned(at) ? '#' : char)).replace(/#+/g, '#');
          }
          // To redact a part of a word can leave a term, which goes too.
          expect(streamed.text.replace(/#+/g, '#')).toBe(redacted(redacted(text)));
        },
      ),
      { seed: SEED, numRuns: 200 },
    );
  });
});
