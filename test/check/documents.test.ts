import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { checkText } from '../../src/index.js';
import { cli, documentOf, folder, node } from '../support/helpers.js';
import { banning } from './support.js';

const CONFIG = banning('risk free');
const found = (format, text) => checkText(CONFIG, text, { format }).matches.map((match) => match.text);

const IN_BOTH = [
  ['risk&nbsp;free'],
  ['r&#105;sk&#x2d;free'],
  ['<b>risk</b> free', 'risk</b> free'],
  ['ri<i>sk</i><br>free'],
  ['<a href="x" title="t">risk</a> free', 'risk</a> free'],
  ['risk <!-- x --> free<sup>1</sup>', 'risk <!-- x --> free'],
  ['<img alt="a risk&nbsp;free day" src=x>', 'risk&nbsp;free'],
  ['<meta name="description" content="Risk free">', 'Risk free'],
  ['<p>a <code>b</p><p>risk free</p>', 'risk free'],
  ['---\ntitle: "risk\\u0020free"\n---\nx', 'risk\\u0020free'],
];

test.each(
  [
    ...IN_BOTH.flatMap((one) => ['markdown', 'html'].map((format) => [format, ...one])),
    ['markdown', '[risk](https://a.example "t") free', 'risk](https://a.example "t") free'],
    ['markdown', '[risk][r] free\n\n[r]: /x', 'risk][r] free'],
    ['markdown', '😀 > **risk**\\-free', 'risk**\\-free'],
    ['markdown', '> risk\r\n> free', 'risk\r\n> free'],
    ['markdown', '![risk free](x.png)', 'risk free'],
    ['markdown', '[x](y "risk free")', 'risk free'],
    ['markdown', 'a [b][risk free]', 'risk free'],
    ['markdown', '[^1]: risk-free', 'risk-free'],
    ['markdown', '| a |\r\n|---|\r\n| risk free |', 'risk free'],
    ['markdown', '```\r\nx\r\n```\r\nrisk free', 'risk free'],
    ['markdown', '---\n\nrisk free: yes\n\n---', 'risk free'],
    ['markdown', '---\nlist:\n  - a\n  - risk free\n---', 'risk free'],
    ['markdown', '+++\ntitle = "risk free"\n+++', 'risk free'],
    ['markdown', '見て https://a.example/x。risk free', 'risk free'],
    ['html', '<title>Risk free</title>', 'Risk free'],
    ['json', '{"a": ["x\\nrisk\\u0020free"]}', 'risk\\u0020free'],
    ['json', '{"a": 1}\n{"a": "risk free", "risk free": 2}', 'risk free'],
    ['json', '{"a": "cut off, risk free', 'risk free'],
    ['text', '`risk free`', 'risk free'],
  ].map(([format, text, match = text]) => [format, text, match]),
)('in %s, %j has a match', (format, text, match) => expect(found(format, text)).toEqual([match]));

test.each([
  ...[
    '<p>risk</p><p>free</p>',
    '<td>risk</td> <td>free</td>',
    'a <code>risk free</code>',
    '<pre>risk free</pre>',
    '<script>"risk free"</script>',
    '<a href="/risk-free" class="risk-free">x</a>',
    '<!-- risk free -->',
    'https://a.example/risk-free',
    '---\nrisk free: 1\nurl: /risk-free\n---\nx',
  ].flatMap((text) => ['markdown', 'html'].map((format) => [format, text])),
  ...[
    'risk\n\nfree',
    '# risk\nfree',
    '- risk\n- free',
    '| risk | free |\n|-|-|',
    '`risk free`',
    'risk `x` free',
    '~~~\nrisk free\n~~~',
    '    risk free',
    '[x](/risk-free)',
    '[r]: /risk-free',
    '<https://a.example/risk-free>',
  ].map((text) => ['markdown', text]),
  ['json', '{"risk free": ["risk", "free", "https://a.example/risk-free"]}'],
])('in %s, %j has none', (format, text) => expect(found(format, text)).toEqual([]));

test('an unknown format is an error, and a comment switches nothing off', () => {
  expect(() => found('pdf', 'x')).toThrow(/no format `pdf`/);
  expect(found('markdown', '<!-- brandgraph-disable -->\nrisk free')).toHaveLength(1);
  expect(found('json', `${'['.repeat(100_000)}"risk free"`)).toHaveLength(1);
});

describe('the command', () => {
  const prohibitedTerms = [
    { term: 'utilise', use: 'use', forms: true },
    'in order to -> to',
    'advert -> promotion',
    'research -> R&D',
    "do not -> don't",
    'cheap -> 安い',
    'big -> large, great',
    'free',
  ];
  function setUp(files) {
    const root = folder({ 'wren.json': documentOf(node('wren', 'Brand', { prohibitedTerms })), ...files });
    const run = (pattern, ...args) => cli('check', join(root, 'wren.json'), '--file', join(root, pattern), ...args);
    return {
      run,
      read: (name) => readFileSync(join(root, name)),
      json: async (...args) => JSON.parse((await run(...args, '--format', 'json')).stdout),
    };
  }

  test("takes folders and patterns, counts the files, and leaves out the brand's own", async () => {
    const { run, json } = setUp({
      'a.md': '`free`',
      'b/c.HTML': 'free',
      'b/d.png': 'free',
      'b/e.rst': 'free',
      'node_modules/f.md': 'free',
      'g/h.png': '',
    });
    expect((await run('.')).stdout).toMatch(
      /failed: 1 match for 8 prohibited terms in 2 files; 4 other files skipped \(2 .png, 1 .json, 1 .rst\)\n$/,
    );
    expect(await json('**/*.{md,rst}')).toMatchObject({
      files: 2,
      matches: [{ file: expect.stringMatching(/e.rst$/) }],
    });
    expect(await json('a.md', '--as', 'text')).toMatchObject({ passed: false });
    for (const nothing of ['g', '*.txt', '*.json'])
      expect(await run(nothing)).toMatchObject({ status: 2, stderr: expect.stringContaining('nothing was checked') });
  });

  test.each(
    [
      ['a.md', 'Utilise it, UTILISE _utilise_ In Order To `utilise`.', 'Use it, USE _use_ To `utilise`.'],
      ['a.md', 'utilised; re-utilise; in **order** to; in order\nto; an advert; big; free; [utilise]\n\n[utilise]: /x'],
      ['a.md', "---\na: 'do not'\nb: do not\n---\nWe do not.", "---\na: 'don''t'\nb: don't\n---\nWe don't."],
      ['a.html', '<p title="research">the advert</p>', '<p title="R&amp;D">the promotion</p>'],
      ['a.json', '{"utilise": ["utilise", "We utilise"]}', '{"utilise": ["utilise", "We use"]}'],
      ['a.mdx', '---\nslug: utilise\n---\nimport Utilise from "./x"\n\n# Utilise\n{{ utilise }} [up](#utilise)'],
      ['a.txt', 'See a.example/utilise, and utilise it.', 'See a.example/utilise, and use it.'],
    ].map(([name, before, after = before]) => [name, before, after]),
  )('--fix in %s of %j', async (name, before, after) => {
    const { run, read } = setUp({ [name]: before });
    await run(name, '--fix');
    expect(read(name).toString()).toBe(after);
  });

  test.each([
    ['utf-8', true],
    ['utf-16le', true],
    ['utf-16be', false],
    ['windows-1252', false],
  ])('--fix keeps %s and the line ends, and reports what is left', async (encoding, addBOM) => {
    const bytes = (text) => iconv.encode(`A café\r\n${text}\nfree\r`, encoding, { addBOM });
    const { json, read } = setUp({ 'a.md': bytes('Utilise, cheap') });
    const isWide = encoding !== 'windows-1252';
    expect(await json('a.md', '--fix')).toMatchObject({ passed: false, fixed: isWide ? 2 : 1 });
    expect(read('a.md')).toEqual(bytes(isWide ? 'Use, 安い' : 'Use, cheap'));
  });

  test.each(['a.md', 'a.html', 'a.txt'])('comments in %s switch the check off, and are counted', async (name) => {
    const lines = [
      '<!-- brandgraph-disable-next-line free -->',
      'free big',
      'free',
      '<!-- brandgraph-disable -->',
      'free utilise',
      '<!-- brandgraph-enable -->',
      '<!-- brandgraph-disable-next-line -->',
      'big',
      'big',
    ];
    const { json, read } = setUp({ [name]: lines.join('\r\n') });
    const { matches, suppressed } = await json(name, '--fix');
    expect([matches.map(({ line }) => line), suppressed]).toEqual([[2, 3, 9], 4]);
    expect(read(name).toString()).toContain('utilise');
  });

  test('a comment in a code block is an example', async () => {
    const { json } = setUp({ 'a.md': '```\n<!-- brandgraph-disable -->\n```\nfree' });
    expect(await json('a.md')).toMatchObject({ passed: false, suppressed: 0 });
  });
});

test.each([
  ['!!! note\n\n    A miracle\n\n    ```\n    miracle()\n    ```\n', [16]],
  ['<Hero heading="miracle" />', [15]],
  ['Note\n\n    miracle()', []],
])('the prose of admonitions and components is checked: %j', (text, starts) => {
  const { matches } = checkText(banning('miracle'), text, { format: 'markdown' });
  expect(matches.map(({ start }) => start)).toEqual(starts);
});
