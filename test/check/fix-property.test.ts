import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse as parseIcu } from '@formatjs/icu-messageformat-parser';
import fc from 'fast-check';
import { po } from 'gettext-parser';
import yaml from 'js-yaml';
import MarkdownIt from 'markdown-it';
import { parseFragment } from 'parse5';
import { SaxesParser } from 'saxes';
import { expect, test } from 'vitest';
import { cli, documentOf, folder, node } from '../support/helpers.js';

// Both terms have the same replacement. `dear` stands only in prose, and `cheap` only where nothing may change.
// Other people's parsers read each file. With `dear` put back for the replacement, they must see what they saw before.

const treeOf = ({ nodeName, attrs, value, data, childNodes }) => [
  nodeName,
  attrs,
  value ?? data,
  childNodes?.map(treeOf),
];
const html = (source) => treeOf(parseFragment(source));

function markdown(source) {
  const [, matter, body] = /^---\n([^]*?)\n---\n([^]*)$/.exec(source);
  return [yaml.load(matter), html(new MarkdownIt({ html: true }).render(body))];
}

function xml(source, read = (text) => text) {
  const events = [];
  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes }) => events.push([name, { ...attributes }]));
  parser.on('closetag', ({ name }) => events.push([name]));
  parser.on('text', (text) => events.push(read(text)));
  parser.write(source).close();
  return events;
}

/** Android's compiler refuses a bare apostrophe, and drops a bare quote. */
const androidText = (text) =>
  text.replace(/\\(.)|['"]/g, (mark, escaped) => escaped ?? (mark === '"' ? '' : expect.unreachable(text)));

const messages = (source) => Object.entries(JSON.parse(source)).map(([key, one]) => [key, parseIcu(one)]);
const numbered = (parts, write) => parts.map(write).join('\n');

const SENTENCES = ['So dear now', 'dear to us', 'Too dear', 'See https://a.example/?q=a+cheap&cheap=1 or dear ones'];
const ADDRESSES = ['Mail cheap+a@a.example', 'In /srv/a,cheap now', 'At a.example/?a=ü,cheap now'];
const TAGS = ['Hi {{ cheap }}', 'Hi {cheap}', 'Hi %(cheap)s', 'Hi *|cheap|*', 'Hi {{ a cheap b }}'];
const PROSE = [...SENTENCES, ...ADDRESSES, ...TAGS];
const inXml = (text) => text.replaceAll('&', '&amp;');

/** For each file: its parser, the places that a text may stand in, what encloses those, and the texts. */
const FILES = {
  'a.txt': [(source) => source, [(text) => text, (text) => `<%= cheap %> ${text} {% if a == "cheap" %}`]],
  'a.md': [
    markdown,
    [
      (text) => `${text}\n`,
      (text) => `# ${text}\n`,
      (text) => `- **${text}** \`cheap\`\n`,
      (text) => `[the dear one](/cheap "so dear") [b](/b 'so dear') [c](/c (so dear)) ${text}\n`,
      () => '| a | b |\n| - | - |\n| so dear | dear |\n',
      (text) => `<div class="cheap" title='so dear'>\n${text}\n</div>\n`,
    ],
    (body) => `---\ncheap: so dear\nb: 'so dear'\nc: "so dear"\nd: [so dear, b]\nslug: cheap\n---\n${body}`,
  ],
  'a.html': [
    html,
    [
      (text) => `<p id="cheap">${inXml(text)}</p>`,
      (text) => `<img alt='${inXml(text)}' src="cheap.png">`,
      (text) => `<a title="${inXml(text)}" href="?cheap">dear</a>`,
    ],
  ],
  'a.json': [JSON.parse, [(text, at) => `"cheap ${at}": ["${text}"],`], (body) => `{${body} "cheap": 1}`],
  'icu.json': [
    messages,
    [(text, at) => `"cheap ${at}": "{cheap, plural, one {${text}} other {# dear{cheap} too dear}}",`],
    (body) => `{${body} "cheap": "a"}`,
    SENTENCES,
  ],
  'a.yaml': [
    yaml.load,
    [
      (text, at) => `cheap ${at}: ${text}`,
      (text, at) => `cheap ${at}: '${text}'`,
      (text, at) => `cheap ${at}: "${text}" # cheap`,
      (text, at) => `cheap ${at}: |\n  ${text}`,
      (_, at) => `cheap ${at}: [so dear, { cheap: too dear }]`,
    ],
  ],
  'a.po': [
    (source) => po.parse(source, { validation: true }).translations,
    [(text, at) => `#: cheap\nmsgctxt "cheap"\nmsgid "cheap ${at}"\nmsgstr ""\n"${text}\\n"\n`],
  ],
  'a.xlf': [
    xml,
    [(text) => `<trans-unit id="cheap"><source>cheap</source><target>${inXml(text)}</target></trans-unit>`],
    (body) => `<xliff version="1.2"><file><body>${body}</body></file></xliff>`,
  ],
  'strings.xml': [
    (source) => xml(source, androidText),
    [(text) => `<string name="cheap">${inXml(text)}</string>`],
    (body) => `<resources>${body}</resources>`,
  ],
};

const filesOfEachKind = fc.record(
  Object.fromEntries(
    Object.entries(FILES).map(([name, [, places, enclose = (body) => body, texts = PROSE]]) => [
      name,
      fc
        .array(fc.tuple(fc.constantFrom(...places), fc.constantFrom(...texts)), { minLength: 4, maxLength: 8 })
        .map((parts) => enclose(numbered([[places[0], texts[0]], ...parts], ([place, text], at) => place(text, at)))),
    ]),
  ),
);

async function fixedWith(use, files) {
  const prohibitedTerms = ['dear', 'cheap'].map((term) => ({ term, use: [use] }));
  const root = folder({ 'wren.json': documentOf(node('wren', 'Brand', { prohibitedTerms })), ...files });
  const names = Object.keys(files);
  async function fix() {
    const { status, stderr } = await cli(
      'check',
      join(root, 'wren.json'),
      '--fix',
      '--file',
      ...names.map((name) => join(root, name)),
    );
    expect(status, stderr).toBeLessThan(2);
    return Object.fromEntries(names.map((name) => [name, readFileSync(join(root, name), 'utf8')]));
  }
  const after = await fix();
  expect(await fix()).toEqual(after);
  for (const [name, [parse]] of Object.entries(FILES)) {
    const restored = (_, value) => (typeof value === 'string' ? value.replaceAll(use, 'dear') : value);
    expect(JSON.stringify(parse(after[name]), restored), after[name]).toBe(JSON.stringify(parse(files[name])));
  }
  return after;
}

test('--fix changes only words of prose, whatever marks the replacement has, and is then done', async () => {
  const mark = fc.constantFrom(...'\'"&<>\\*_`[](){}|#:,%!-~é ', "''", ': ', ' #', '&lt;', '<b>', '\\n', ']]>', '');
  const use = fc.oneof(
    fc.tuple(mark, mark).map(([first, second]) => `qa${first}x${second}zu`),
    mark.map((last) => `qazu${last}`.trim()),
    mark.map((first) => `${first}qazu`.trim()),
  );
  await fc.assert(
    fc.asyncProperty(use, filesOfEachKind, async (...given) => void (await fixedWith(...given))),
    { seed: 23, numRuns: 30, endOnFailure: true },
  );
}, 60_000);

test.each(['good value', "qa'zu", 'q&z', 'a "b" c'])('%s is written in every place of every format', async (use) => {
  const [files] = fc.sample(filesOfEachKind, { seed: 5, numRuns: 1 });
  for (const text of Object.values(await fixedWith(use, files))) expect(text).not.toContain('dear');
});
