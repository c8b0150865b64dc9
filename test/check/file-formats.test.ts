import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { strToU8, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { cli, folder } from '../support/helpers.js';

const BRAND = `id: https://wren.example/wren
type: Brand
prohibitedTerms: [miracle, risk free, "don't", café, cheap -> good, costly -> it's dear & rare]
`;

async function check(files, given = Object.keys(files)[0], ...args) {
  const root = folder({ 'wren.yaml': BRAND, ...files });
  const run = await cli('check', join(root, 'wren.yaml'), '--file', join(root, given), '--format', 'json', ...args);
  return { ...run, ...(run.stdout && JSON.parse(run.stdout)), read: (name) => readFileSync(join(root, name)) };
}

const android = (content) => `<?xml version="1.0"?>\n<resources>\n${content}\n</resources>`;
const xliff = (content) => `<xliff version="1.2"><file original="miracle"><body>\n${content}\n</body></file></xliff>`;

// Each match stands between « and », from which its place is counted.
test.each([
  [
    'a.po',
    'msgid ""\nmsgstr "Project: miracle\\n"\n\n#. miracle\nmsgctxt "miracle"\nmsgid "miracle"\nmsgstr "Good.\\n«Miracle» tea"',
  ],
  ['a.po', 'msgid "a"\r\nmsgstr ""\r\n"A «mira"\r\n"cle», «caf\\303\\251»"\r\n\r\n#~ msgid "b"\r\n#~ msgstr "miracle"'],
  [
    'a.po',
    '#, fuzzy\nmsgid "a"\nmsgid_plural "miracle"\nmsgstr[0] "%(miracle)s risk"\nmsgstr[1] "free <b>«risk</b>-free»"',
  ],
  ['a.po', 'msgctxt "c"\nmsgid ""\nmsgstr "«miracle»"'],
  [
    'a.xlf',
    xliff(
      '<trans-unit id="miracle"><source>miracle</source><target>«risk <g id="1">free»</g></target><note>miracle</note><alt-trans><target>miracle</target></alt-trans></trans-unit>',
    ),
  ],
  [
    'a.xlf',
    xliff(
      '<trans-unit><target>«mira<bpt id="1">&lt;miracle&gt;</bpt>cle» <ph>miracle<sub>«miracle»</sub></ph> &lt;b&gt;«risk&lt;/b&gt;&amp;nbsp;free»</target></trans-unit>',
    ),
  ],
  [
    'a.xliff',
    '<xliff version="2.0"><file><unit><originalData><data>miracle</data></originalData><segment><source>miracle</source>\n<target><pc id="1">«risk</pc> free»</target></segment></unit></file></xliff>',
  ],
  [
    'a.xml',
    android(
      '<string name="miracle">«Don\\\'t»\\n«miracle» «caf\\u00e9»</string><string name="b">@string/miracle</string><color name="c">miracle</color>',
    ),
  ],
  [
    'a.xml',
    android(
      '<plurals name="miracle"><item quantity="one">risk</item><item>free «risk <b>free»</b></item></plurals><string-array><item>"«miracle»"</item></string-array>',
    ),
  ],
  [
    'a.xml',
    android('<string name="a"><![CDATA[<a href="/miracle">«risk</a>&nbsp;free»]]></string><other>«miracle»</other>'),
  ],
  [
    'a.xml',
    `<!DOCTYPE resources [\n<!ENTITY a "«Miracle»">\n<!ENTITY b '«miracle»'>\n]>\n<resources><string name="a">&a;</string></resources>`,
  ],
  [
    'a.xml',
    '<miracle name="miracle" title="A «miracle»"><id>miracle</id><a1>risk</a1><a2>free</a2><p>«risk <x>free»</x></p><!-- miracle --></miracle>',
  ],
  [
    'a.yml',
    'en:\n  miracle: "Good.\\n«Miracle»" # miracle\n  b: \'«don\'\'t» %{miracle}\'\n  c: | # miracle\n    «risk\n    free»\n  d: [risk, free, "«mira\\\n    cle»"]\n---\n- «miracle»',
  ],
  ['a.yml', 'a: one\n# <!-- brandgraph-disable-next-line -->\nb: miracle\nc: «miracle»'],
  ['a.xlf', xliff('<target>Our<x ctype="lb"/>«miracle»<x ctype="x-li"/>tea, «mira<x ctype="x-b"/>cle»</target>')],
  [
    'a.xlf',
    xliff('<target>Our<ph subType="xlf:lb"/>«miracle»<ph id="1"/>tea<pc dispStart="&lt;li>">«miracle»</pc>s</target>'),
  ],
  ['a.html', '<p>New<span style="display:block"><span>«mira</span>cle»</span>tea, no<span>miracle</span></p>'],
  ['a.json', '{ "a": "$t(miracle) $t(shop:miracle) «miracle»" }'],
  ['a.md', '# Tea {#miracle}\n\n{{< figure src="miracle" title="«miracle»" >}}'],
  ['a.mdx', "export const meta = { slug: 'miracle', title: '«miracle»' }"],
  ['a.md.erb', '`miracle` <%= miracle %> **«risk** free»'],
  ['a.html.j2', '<p class="miracle">«miracle»</p>'],
  ['a.liquid', '<p class="miracle">{{ miracle }} «miracle»</p>'],
])('finds just the marked words in %s: %j', async (name, marked) => {
  const plain = (text) => text.replace(/[«»]/g, '');
  const expected = [...marked.matchAll(/«([^»]*)»/g)].map(({ 1: text, index }) => {
    const lines = plain(marked.slice(0, index)).split('\n');
    return [text, lines.length, lines.at(-1).length + 1];
  });
  const { matches, warnings } = await check({ [name]: plain(marked) });
  expect([matches.map(({ text, line, column }) => [text, line, column]), warnings]).toEqual([expected, []]);
});

test.each([
  ['a.po', 'msgid "a"\nmsgstr "A "cheap" tea.\\nMiracle'],
  ['a.yml', 'a: A cheap tea: miracle: yes'],
  ['a.xml', android('<string name="a>A cheap miracle</string><string name="b">tea</string>')],
  ['a.xml', android('<string name="a">Tea <!-- A cheap miracle</string>')],
  ['a.xlf', '<xliff><source>tea<target>A cheap miracle</target></xliff>'],
])('%s that does not parse is checked whole, and not rewritten: %j', async (name, text) => {
  const { matches, warnings, read } = await check({ [name]: text }, name, '--fix');
  expect(matches.map(({ term }) => term)).toEqual(['cheap', 'miracle']);
  expect([warnings, read(name).toString()]).toEqual([[expect.stringContaining('does not parse')], text]);
});

test.each([
  ['a.po', 'msgid ""\nmsgstr "Language: de\\n"\n\nmsgid "miracle"\nmsgstr ""'],
  ['a.xlf', xliff('<trans-unit><source>miracle</source><target/></trans-unit>')],
  ['a.xml', android('')],
  ['a.yml', 'de:\n  tea: ""'],
])('%s with no translation says so, and alone is no pass', async (name, text) => {
  expect(await check({ [name]: text })).toMatchObject({ status: 2, stderr: expect.stringContaining('no translation') });
  expect(await check({ [name]: text, 'b.md': 'Tea' }, '.')).toMatchObject({
    files: 1,
    warnings: [expect.stringContaining(`${name}\` has no translation`)],
  });
});

test("Android's colours and sizes are skipped without a warning, and alone are no pass", async () => {
  const colours = android(
    '<color name="a">#fff</color><item type="dimen" name="b">2dp</item><array name="c"><item>@color/a</item></array>',
  );
  expect(await check({ 'colors.xml': colours, 'b.md': 'Tea' }, '.')).toMatchObject({
    status: 0,
    files: 1,
    warnings: [],
    skippedFiles: expect.arrayContaining([expect.stringContaining('colors.xml')]),
  });
  expect((await check({ 'colors.xml': colours })).status).toBe(2);
  const untranslated = android('<color name="a">#fff</color><string name="b"></string>');
  expect((await check({ 'strings.xml': untranslated, 'b.md': 'Tea' }, '.')).warnings).toHaveLength(1);
});

describe.each(['a.txt', 'a.md', 'a.html'])('requirements in the template %s', (name) => {
  test.each([
    ['{ require: unsubscribe }', 'Tea {{ unsubscribe }} {unsubscribe} {% if unsubscribe %}', ['require']],
    ['{ require: unsubscribe }', 'Tea {% comment %} unsubscribe {% endcomment %}', ['require']],
    ['{ require: unsubscribe }', 'Tea {{ label | default: "Unsubscribe" }}', []],
    ['{ require: unsubscribe, when: [offer] }', 'Tea {{ offer }}', []],
    ['{ require: unsubscribe, when: [offer] }', '{{ name }}, an offer', ['require']],
    ['{ require: "{{ stop_url }}" }', 'Stop at {{ stop_url }}', []],
    ['{ require: "{{ stop_url }}" }', 'Stop at {{ other_url }}', ['require']],
    ['{ maxLength: 8 }', 'Hello {{ customer.name }}!', []],
    ['{ maxLength: 6 }', 'Hello {{ customer.name }}!', ['maxLength']],
  ])('%s judges %j', async (rule, text, kinds) => {
    const { matches } = await check({ [name]: text, 'wren.yaml': `${BRAND}mustDos: [${rule}]\n` });
    expect(matches.map(({ kind }) => kind)).toEqual(kinds);
  });
});

test.each([
  ['a.md', 'Click {% if a %}here{% endif %}'],
  ['a.md.erb', 'Click <% if a %>here<% end %>'],
  ['a.html', '<p>Click {{#if a}}here{{/if}}</p>'],
  ['a.json', '{ "a": "Click {% if a %}here{% endif %}" }'],
  ['a.json', '{ "a": "Try $t(our detox plan) now" }'],
  ['a.json', '{ "a": "Your [detox] and __detox__ now" }'],
  ['a.md', '::: detox\n    options:\n      members: [tea, detox ]'],
  ['a.md', '## Detox plan\n\nSee [Detox plan].'],
  ['a.md', '## Detox plan\n\nSee [this][Detox plan].'],
])('--fix would break %s with %j, so it only reports', async (name, text) => {
  const brand = BRAND.replace('miracle', 'detox -> refresh, click here -> read more');
  const { status, read } = await check({ [name]: text, 'wren.yaml': brand }, name, '--fix');
  expect([status, read(name).toString()]).toEqual([1, text]);
});

test.each([
  [
    'a.po',
    'msgid "A cheap tea"\nmsgstr "A cheap, costly tea"',
    'msgid "A cheap tea"\nmsgstr "A good, it\'s dear & rare tea"',
  ],
  ['a.yml', 'cheap: A cheap tea\ntier: cheap', 'cheap: A good tea\ntier: cheap'],
  [
    'a.xml',
    android('<string name="cheap">So cheap, costly</string>'),
    android('<string name="cheap">So good, it\\\'s dear &amp; rare</string>'),
  ],
  ['a.xml', '<a name="cheap">So cheap</a>', '<a name="cheap">So cheap</a>'],
])('--fix rewrites only the translations of %s', async (name, before, after) => {
  expect((await check({ [name]: before }, name, '--fix')).read(name).toString()).toBe(after);
});

test("a brand's own YAML is skipped in a folder, named in the result, and never rewritten", async () => {
  const own = {
    'brandgraph.config.yaml': '# So cheap\ngraph: [wren.yaml]\n',
    'voice.yaml': 'id: voice\ntype: VerbalIdentity\nguardRails: [Never sound cheap]',
    'wren.test.yaml': '- text: So cheap',
  };
  const files = { ...own, 'en.yml': 'en:\n  id: So cheap\n  guardRails: Rails', 'a.pdf': 'x', '~$a.docx': 'x' };
  const result = await check(files, '.', '--fix');
  expect(result).toMatchObject({ files: 1, skipped: 6, matches: [{ line: 2 }] });
  expect(result.skippedFiles.map((path) => basename(path))).toEqual([
    'a.pdf',
    ...Object.keys(own),
    'wren.yaml',
    '~$a.docx',
  ]);
  for (const [name, text] of Object.entries({ ...own, 'wren.yaml': BRAND }))
    expect((await check(files, name, '--fix')).read(name).toString()).toBe(text);
});

test.each(['a.pdf', 'a.doc', 'a.docx'])('%s is an error where its text cannot be read', async (name) => {
  expect(await check({ [name]: '{\\rtf1 mira\\b cle}' })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(name),
  });
});

describe('a Word file', () => {
  const run = (text) => `<w:r><w:t>${text}</w:t></w:r>`;
  const p = (...content) => `<w:p>${content.join('')}</w:p>`;
  const relations = (pairs) =>
    `<Relationships>${pairs.map(([type, target]) => `<Relationship Type="http://example.org/${type}" Target="${target}"/>`).join('')}</Relationships>`;
  function docx(body, parts = {}) {
    const files = {
      '_rels/.rels': relations([['officeDocument', 'word/document.xml']]),
      'word/document.xml': `<w:document><w:body>${body}</w:body></w:document>`,
      'word/_rels/document.xml.rels': relations(Object.keys(parts).map((type) => [type, `${type}.xml`])),
      ...Object.fromEntries(
        Object.entries(parts).map(([type, xml]) => [`word/${type}.xml`, `<w:part>${xml}</w:part>`]),
      ),
    };
    return Buffer.from(zipSync(Object.fromEntries(Object.entries(files).map(([name, xml]) => [name, strToU8(xml)]))));
  }
  const raised = (text) => `<w:r><w:rPr><w:vertAlign w:val="superscript"/></w:rPr><w:t>${text}</w:t></w:r>`;
  const box = `<w:txbxContent>${p(run('miracle'))}</w:txbxContent>`;
  const twice = `<mc:AlternateContent><mc:Choice>${box}</mc:Choice><mc:Fallback>${box}</mc:Fallback></mc:AlternateContent>`;

  test.each([
    [p(run('mira'), '<w:proofErr/>', run('cle')), ['the body']],
    [p(run('miracle'), raised('1')) + p(raised('1'), run('Mira'), run('cle')), ['the body', 'the body']],
    [p(run('risk')) + p(run('free')), []],
    [
      p('<w:r><w:t>risk</w:t><w:noBreakHyphen/><w:t>free</w:t><w:br/><w:t>miracle</w:t></w:r>'),
      ['the body', 'the body'],
    ],
    [
      p(run('mira'), '<w:del><w:r><w:delText>ge</w:delText></w:r></w:del>', `<w:ins>${run('cle')}</w:ins>`),
      ['the body'],
    ],
    [p(run('Tea'), `<w:moveFrom>${run(' miracle')}</w:moveFrom><w:r><w:instrText> miracle</w:instrText></w:r>`), []],
    [p('<w:pPr><w:rPr><w:del/></w:rPr></w:pPr>', run('risk ')) + p(run('free')), ['the body']],
    [`<w:tbl><w:tr><w:tc>${p(run('miracle'))}</w:tc></w:tr></w:tbl>`, ['a table in the body']],
    [p(run('risk '), `<w:r>${twice}</w:r>`, run('free')), ['a text box in the body', 'the body']],
    [
      p('<w:r><wp:docPr name="miracle" descr="A miracle"/><pic:cNvPr descr="A miracle"/></w:r>'),
      ['alt text in the body'],
    ],
    [p('<w:r><w:rPr><w:vanish/></w:rPr><w:t>miracle</w:t></w:r>'), ['hidden text in the body']],
  ])('%s has matches in %j', async (body, areas) => {
    const { matches } = await check({ 'a.docx': docx(body) });
    expect(matches.map(({ place }) => place.split(',')[0])).toEqual(areas);
  });

  test('has its headers, footers and notes checked but not its comments, and is never rewritten', async () => {
    const types = ['header', 'footer', 'footnotes', 'endnotes', 'comments'];
    const bytes = docx(p(run('Tea')), Object.fromEntries(types.map((type) => [type, p(run('So cheap'))])));
    const { matches, read } = await check({ 'a.docx': bytes }, '.', '--fix');
    expect(matches.map(({ place }) => place)).toEqual(
      ['a header', 'a footer', 'a footnote', 'an endnote'].map(
        (area) => `${area}, in the paragraph that starts \`So cheap\``,
      ),
    );
    expect(read('a.docx')).toEqual(bytes);
  });

  test.each([p(), `${p(run('Tea'))}<w:altChunk/>`])('is no pass with the body %s', async (body) => {
    expect(await check({ 'a.docx': docx(body) })).toMatchObject({ status: 2 });
  });
});
