import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { checkText } from '../../src/index.js';
import { SEED, cli, documentOf, folder, graphOf, iri, node } from '../support/helpers.js';
import { banning } from './support.js';

const found = (terms, text) => checkText(banning(...terms), text).matches.map((match) => match.text);

test.each([
  ['free', 'sugar-free', 'free'],
  ['free', '**Free**', 'Free'],
  ['free', '__free__ `x`', 'free'],
  ['free', 'f**re**e', 'f**re**e'],
  ['free', 'FREE*Terms apply', 'FREE'],
  ['free', 'ｆｒｅｅ'],
  ['free', 'free™', 'free'],
  ['free', 'f\u200br\u00ade\u2060e'],
  ['free', 'これはfreeです', 'free'],
  ['risk-free', 'risk free'],
  ['risk free', 'Risk\u2011Free'],
  ['risk free', 'risk\u00a0free'],
  ['risk-free', 'risk-\r\n  free'],
  ['risk-free', 'risk\u0085free'],
  ['risk-free', '> risk\n> free', 'risk\n> free'],
  ['risk-free', '*risk* **free**', 'risk* **free'],
  ['guaranteed', 'guaran-\nteed'],
  ['caf\u00e9', 'CAFE\u0301'],
  ['cafe\u0301', 'caf\u00e9'],
  ['straße', 'STRASSE'],
  ["don't", 'don’t'],
  ['don’t', "don't"],
  ['100%', 'a 100% cure', '100%'],
  ['#1', 'the #1.', '#1'],
  ['5*', 'a 5* hotel', '5*'],
  ['C++', '(C++)', 'C++'],
  ['>99%', 'purity:\n>99%', '>99%'],
  ['>99%', 'is >99%', '>99%'],
  ['最好', '这是最好的茶', '最好'],
  ['無料', '今なら無\n料です', '無\n料'],
  ['ガン', 'ｶﾞﾝに効く', 'ｶﾞﾝ'],
  ['무료', '지금 무료입니다', '무료'],
  ['ฟรี', 'ส่งฟรีวันนี้', 'ฟรี'],
  ['δωρεάν', 'ΔΩΡΕΑΝ'],
  ['ΔΩΡΕΑΝ', 'δωρεάν'],
  ['δωρεάν αποστολή', 'ΔΩΡΕΑΝ αποστολή'],
  ['مجاني', 'مَجَّانِي'],
  ['مجاني', 'مجـــاني'],
  ['חינם', 'חִינָם'],
  ['חִינָם', 'חינם'],
  ['kır', 'KIR'],
  ['kir', 'KİR'],
  ['guarantee*', 'We guaranteed it', 'guaranteed'],
  ['guarantee*', 'a guarantee.', 'guarantee'],
  ['guarantee* return*', 'Guaranteed **returns**', 'Guaranteed **returns'],
  ['boasts such as "the best in the world" or “unbeatable”', 'It is The Best in the World.', 'The Best in the World'],
  ["boasts, e.g. 'top', 'unbeatable'", 'unbeatable'],
])('%j is found in %j', (term, text, match = text) => {
  expect(found([term], text)).toEqual([match]);
});

test.each([
  ['free', 'freedom'],
  ['free', 'carefree'],
  ['free', '**free**dom'],
  ['free', 'free\u00addom'],
  ['free', 'fr ee'],
  ['free', 'fr\u0435e'],
  ['risk-free', 'riskfree'],
  ['risk free', 'risk. Free'],
  ['café', 'cafe'],
  ['cafe', 'cafe\u0301'],
  ['#1', '#10'],
  ['100%', '1100%'],
  ['5*', '5 stars'],
  ['a.c', 'abc'],
  ['cure', 'cures'],
  ['무', '물'],
  ['πότε', 'ποτέ'],
  ['kır', 'kir'],
  ['kir', 'kır'],
  ['guarantee*', 'guarantor'],
  ['words like "cheap"; say "affordable"', 'affordable'],
])('%j is not found in %j', (term, text) => {
  expect(checkText(banning(term), text)).toEqual({ passed: true, matches: [] });
});

test('a match has UTF-16 offsets, its line and column, and the node that prohibits it', async () => {
  const config = await (await graphOf(node('wren', 'Brand', { prohibitedTerms: ['free'] }))).resolve();
  const match = {
    kind: 'term',
    severity: 'error',
    term: 'free',
    use: [],
    sources: [iri('wren')],
    locations: [expect.stringMatching(/:\d+$/)],
  };
  expect(checkText(config, '😀 ﬁ Free\r\n\u200b free\rFREE')).toEqual({
    passed: false,
    matches: [
      { ...match, text: 'Free', start: 5, end: 9, codePointStart: 4, codePointEnd: 8, line: 1, column: 6 },
      { ...match, text: 'free', start: 13, end: 17, codePointStart: 12, codePointEnd: 16, line: 2, column: 3 },
      { ...match, text: 'FREE', start: 18, end: 22, codePointStart: 17, codePointEnd: 21, line: 3, column: 1 },
    ],
  });
});

test('overlapping matches are all given, in the order of the text and the longer first', () => {
  expect(found(['free gift', 'free', 'risk', 'risk free'], 'risk free gift')).toEqual([
    'risk free',
    'risk',
    'free gift',
    'free',
  ]);
  expect(found(['ha ha'], 'ha ha ha')).toHaveLength(2);
});

test('a copy of a resolution that is changed between checks is read again', () => {
  const config = banning('free');
  expect(checkText(config, 'cheap').passed).toBe(true);
  config.vocabulary.prohibited[0].term = 'cheap';
  expect(checkText(config, 'cheap').passed).toBe(false);
});

test('a missing text or resolution is an error, never a pass', () => {
  expect(() => checkText(banning('free'), undefined)).toThrow(/must be a string/);
  expect(() => checkText(Promise.resolve(), 'free')).toThrow(/await/);
});

test('every prohibited term, whatever its characters, is found in a text that contains it', async () => {
  const awkward = fc.constantFrom(...'ab1 .*+?^${}()|[]\\/_~`#>-–;,\'"’!%\n\t\u200b\u00ad\u0301\ufe0f\u1161¨ßİ™無😀');
  const term = fc
    .oneof(
      ...['binary', 'grapheme', 'grapheme-ascii', awkward, awkward].map((unit) =>
        fc.string({ unit, minLength: 1, maxLength: 6 }),
      ),
    )

    // `[]` is read as a list of no terms.
    .filter((text) => !/^\s*(?:\[\s*\]\s*)?$/.test(text));
  const before = fc.constantFrom('', 'We say ', 'One\n', '(', '**', '> a\n> ', 'x-');
  const after = fc.constantFrom('', ' today', '\nTwo', ')', '**', '.', '-x');
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(before, term, after), { minLength: 100, maxLength: 100 }), async (cases) => {
      const graph = await graphOf(node('wren', 'Brand', { prohibitedTerms: cases.map(([, written]) => written) }));
      const config = await graph.resolve();
      const missed = cases.filter(([left, written, right]) => {
        const { matches } = checkText(config, left + written + right);
        return !matches.some(({ start, end }) => start < left.length + written.length && end > left.length);
      });
      expect(missed).toEqual([]);
      // With so many terms another may match in a term's place, so each must also be found as itself.
      for (const [index, { term: kept }] of config.vocabulary.prohibited.entries()) {
        const [left, , right] = cases[index % cases.length];
        expect(
          checkText(config, left + kept + right).matches.map((match) => match.term),
          JSON.stringify([left, kept, right]),
        ).toContain(kept);
      }
    }),
    { seed: SEED, numRuns: 30, endOnFailure: true },
  );
});

describe('the command', () => {
  const BRAND = documentOf(node('wren', 'Brand', { prohibitedTerms: ['café', "don't", '無料'] }));
  function setUp(files = {}) {
    const root = folder({ 'wren.jsonld': BRAND, ...files });
    return { path: (name) => join(root, name), check: (...args) => cli('check', join(root, 'wren.jsonld'), ...args) };
  }

  test('exits 1 with the place and the source of a match, and 0 without one', async () => {
    const { check } = setUp();
    expect(await check('--text', 'A Café')).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/^<text>:1:3: `Café`.* wren \(.*wren.jsonld:\d+\)/),
    });
    expect(await check('--text', '')).toMatchObject({ status: 0, stdout: expect.stringMatching(/^passed/) });
  });

  test('reads files in the usual encodings alike', async () => {
    const encodings = [
      ['utf-8'],
      ['utf-8', true],
      ['utf-16le', true],
      ['utf-16be', true],
      ['utf-16le'],
      ['utf-32le', true],
      ['windows-1252'],
    ];
    const files = Object.fromEntries(
      encodings.map(([name, addBOM = false]) => [
        `${name}-${addBOM}.txt`,
        iconv.encode('A café.\r\nWe don’t.', name, { addBOM }),
      ]),
    );
    const { check, path } = setUp(files);
    const { matches } = JSON.parse((await check('--format', 'json', '--file', ...Object.keys(files).map(path))).stdout);
    expect(matches).toMatchObject(
      Object.keys(files).flatMap((name) => [
        { file: path(name), term: 'café', start: 2, end: 6, line: 1, column: 3 },
        { file: path(name), text: 'don’t', start: 12, line: 2, column: 4 },
      ]),
    );
  });

  test.each(['missing.txt', 'word.docx', 'page.pdf', 'shift-jis.txt', '.'])(
    'refuses %s in one line, and does not pass it',
    async (name) => {
      const { check, path } = setUp({
        'word.docx': 'PK\x03\x04\0\0',
        'page.pdf': '%PDF-1.7',
        'shift-jis.txt': iconv.encode('今なら無料です', 'shift_jis'),
      });
      expect(await check('--file', path(name))).toEqual({
        status: 2,
        stdout: '',
        stderr: expect.stringMatching(/^.+\n$/),
      });
    },
  );

  test('writes SARIF with a result for each match', async () => {
    const { check, path } = setUp({ 'reply.md': 'One\nA café' });
    const { version, runs } = JSON.parse((await check('--format', 'sarif', '--file', path('reply.md'))).stdout);
    expect(version).toBe('2.1.0');
    const physicalLocation = {
      artifactLocation: { uri: expect.stringMatching(/reply.md$/) },
      region: { startLine: 2, startColumn: 3, endLine: 2, endColumn: 7 },
    };
    expect(runs[0].results).toMatchObject([
      { ruleId: 'prohibited-term', level: 'error', locations: [{ physicalLocation }] },
    ]);
  });

  test('reads standard input, which cannot also hold the graph', async () => {
    const args = ['dist/cli/main.js', 'check', setUp().path('wren.jsonld')];
    const { status, stdout } = spawnSync(process.execPath, args, {
      input: '\n無料',
      encoding: 'utf8',
      timeout: 60_000,
    });
    expect([status, stdout]).toEqual([1, expect.stringMatching(/^<stdin>:2:1: `無料`/)]);
    expect((await cli('check', '-')).status).toBe(2);
  });
});
