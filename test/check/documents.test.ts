import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { checkText } from '../../src/index.js';
import { readDocument } from '../../src/check/documents/read.js';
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
    ...[
      '<Tabs>\n  <Tab>\n\n    risk free\n\n  </Tab>\n</Tabs>',
      '<Tab>\n    ```js\n    a\n\n    risk free\n    ```\n    risk free\n</Tab>',
      '- ```\n  a\n  ```\n\nrisk free',
      '    ```\n  a\n    ```\n    risk free',
      '<Card on={() => a > b} blurb="risk free" />',
      '<Card items={[{ text: "risk free" }]} />',
      '{/* risk free */}',
    ].map((text) => ['mdx', text, 'risk free']),
    ['mdx', 'a <Mark a={{ b: 1 }}>risk</Mark>-free', 'risk</Mark>-free'],
    ['mdx', '<div>\n**risk**-free\n</div>', 'risk**-free'],
    ...[
      '=== "Tab"\n\n    a\n\n    !!! note\n\n        ??? tip "t"\n\n            risk free',
      '- a\n\n    !!! note\n\n        risk free',
      '> !!! note\n>\n>     risk free',
      '!!! note\n\n\trisk free',
      '!!! note\n\n    ```\n    a\n\nrisk free',
      'a[^1]\n\n[^1]: b\n\n    risk free',
    ].map((text) => ['markdown', text, 'risk free']),
    ['markdown', '=== "Tab"\n\n    **risk**-free', 'risk**-free'],
    ['html', '<!--[if mso]><v:rect><center>risk free</center></v:rect><![endif]-->', 'risk free'],
    ['html', '<!--[if !mso]><!-->risk free<!--<![endif]-->', 'risk free'],
    ['json', '["\\u003cb>risk<\\/b>-free"]', 'risk<\\/b>-free'],
    ['json', '["a\\n risk&nbsp;free"]', 'risk&nbsp;free'],
    ['json', '["<0>risk</0> <link>free</link>"]', 'risk</0> <link>free'],
    ...['a <b risk free', '<risk-free>', '<code>risk free</code>', "<img alt='risk free'>", '<!-- risk free -->'].map(
      (text) => ['json', `["${text}"]`, /risk.free/.exec(text)[0]],
    ),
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

test.each([
  '<ruby>最<rt>さい</rt>高<rt>こう</rt></ruby>',
  '<ruby>最<rp>(</rp><rt>さい</rt><rp>)</rp></ruby><ruby>高<rt>こう</ruby>',
  '<ruby>\n <rb>最<rb>高\n <rt>さい<rt>こう</ruby>',
])('both the base and the reading of %j are checked', (text) => {
  const { matches } = checkText(banning('最高', 'さいこう'), text, { format: 'html' });
  expect(matches.map(({ term }) => term)).toEqual(['最高', 'さいこう']);
});

describe('a file and a reply', () => {
  const sees = (format, text, isFile) => readDocument(text, format, { isFile }).text().includes('cheap');
  const inEach = (texts) =>
    texts.flatMap((text) => [
      ...['markdown', 'mdx', 'html'].map((format) => [format, text]),
      ['json', JSON.stringify(text)],
    ]);

  test.each([
    ...inEach([
      'a {{ item.cheap | upcase }}',
      '{% if kind == "cheap" %}a{% endif %}',
      "{{ 'shop.cheap' | t }}",
      'a {cheap}',
      'a ${cheap}',
      '%(cheap)s',
      '<%= cheap %>',
      '*|cheap|*',
      '{cheap, select, cheap {a {cheap}} other {b}}',
    ]),
    ['markdown', '---\nslug: cheap\naliases:\n  - cheap\n---\n'],
    ['markdown', '+++\nslug = "cheap"\n+++\n'],
    ['mdx', 'import cheap from "cheap"\nexport const a = cheap'],
    ['mdx', 'a {/* cheap */}'],
    ['mdx', 'a\n{/*\n\n```\ncheap\n\n*/}'],
  ])('in %s, %j hides a name only in a file', (format, text) =>
    expect([sees(format, text, true), sees(format, text, false)]).toEqual([false, true]),
  );

  test.each([
    ...inEach([
      '{{ name | default: "cheap" }}',
      "<%= a ? 'cheap' : b %>",
      '{% if a %}cheap{% endif %}',
      '{% raw %}{{ cheap }}{% endraw %}',
      '{n, plural, one {cheap} other {#}}',
      '{n, plural, one {a} other {{g, select, x {b} other {cheap}}}}',
      '{so cheap}',
      '{{ cheap',
    ]),
    ['markdown', '`{{` cheap `}}`'],
    ['markdown', '---\nslug: a\nlayout:\n  teaser: cheap\n---\n'],
    ['mdx', 'export const meta = { title: "cheap" }'],
    ['mdx', 'import A from "a"\nSo cheap'],
    ['mdx', '{/*\n\ncheap'],
    ['mdx', '{/*\n\n*/} cheap'],
  ])('in a file of %s, %j has prose', (format, text) => expect(sees(format, text, true)).toBe(true));

  test('the comments of MDX carry directives', async () => {
    const root = folder({
      'wren.json': documentOf(node('wren', 'Brand', { prohibitedTerms: ['free'] })),
      'a.mdx': '{/* brandgraph-disable-next-line free */}\nfree\n\n    free',
    });
    const { stdout } = await cli('check', join(root, 'wren.json'), '--file', join(root, 'a.mdx'), '--format', 'json');
    expect(JSON.parse(stdout)).toMatchObject({ suppressed: 1, matches: [{ line: 4 }] });
  });
});

test.each([
  ['a[^n]\n\n[^n]: Terms apply', true],
  ['a\n\n[^n]: Terms apply', false],
  ['a `[^n]`\n[^n]: b[^n]\n\n    Terms apply', false],
  ['<!--[if mso]>Terms apply<![endif]-->', false],
])('what can meet a requirement in %j: %s', (text, isShown) =>
  expect(readDocument(text, 'markdown').shown(true).includes('Terms apply')).toBe(isShown),
);

test('a long document is read in parts, which change nothing', () => {
  const unit = `[risk][r] free\n\n~~~\n${'risk free\n\n'.repeat(40)}~~~\n\n- a\n\n    risk free\n\n`;
  expect(found('markdown', `${unit.repeat(900)}[r]: /x`)).toHaveLength(1800);
});

test.each(['> '.repeat(5000), '*a '.repeat(30_000)])('markup beyond the limits is refused (%#)', (text) =>
  expect(() => found('markdown', text)).toThrow(/check it as `text`/),
);
