import { spawnSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { loadGraph } from '../../../src/index.js';
import { cli, documentOf, folder, mockServer, node } from '../../support/helpers.js';
import { B, file, json, problems, triples, values, yaml } from './support.js';

const TYPE = `<https://test.example/a> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <${B}Brand>`;
const TAGLINE = `<https://test.example/a> <${B}tagline> "Café – it’s €5"`;
const TRIPLES = `${TYPE} .\n${TAGLINE} .\n`;
const JSON_TEXT = json('"brando:tagline": "Café – it’s €5"').content;
const YAML_TEXT = yaml('brando:tagline: Café – it’s €5').content;
const script = (text) => `<script type="application/ld+json">${text}</script>`;

describe.each([
  ['a.jsonld', JSON_TEXT],
  ['a.JSON', JSON_TEXT],
  ['a.jsonc', `// Ours\n${JSON_TEXT}`],
  ['a.yaml', YAML_TEXT],
  ['a.yml', `${yaml('').content}---\n@id: https://test.example/a\nbrando:tagline: Café – it’s €5\n---\n`],
  ['a.ttl', `# Ours\nPREFIX b: <${B}>\n<https://test.example/a> a b:Brand; b:tagline 'Café – it’s €5'.`],
  ['a.trig', `<https://test.example/g> { ${TRIPLES} }`],
  ['a.nt', TRIPLES],
  ['a.nq', `${TYPE} <urn:g:1> .\n${TAGLINE} <urn:g:2> .\n`],
  ['a.html', `<!doctype html><script>let a = {</script>${script(JSON_TEXT)}<p>Hello`],
  ['a.htm', `<html>${script(`<!-- ${JSON_TEXT} -->`)}${script(' ')}`],
  ['b.html', `<html>${script(`//<![CDATA[\n${JSON_TEXT}\n//]]>`)}`],
])('%s', (name, content) => {
  test('is read by its extension', async () => expect(await triples(file(name, content))).toBe(TRIPLES));
  test('is told from its content', async () => expect(await triples(file('a.txt', content))).toBe(TRIPLES));
  test('is read inside a Markdown fence', async () =>
    expect(await triples(file('a.txt', `\`\`\`text\n${content}\n\`\`\`\n`))).toBe(TRIPLES));
});

test('a long comment at the top does not hide the format', async () => {
  expect(await triples(file('a.txt', '# A line of the licence\n'.repeat(1000) + TRIPLES))).toBe(TRIPLES);
});

test('standard input is read, in UTF-16 too', () => {
  const input = iconv.encode(YAML_TEXT, 'utf-16le', { addBOM: true });
  const args = ['dist/cli/main.js', 'convert', '-', '--format', 'ntriples'];
  expect(spawnSync(process.execPath, args, { input, encoding: 'utf8', timeout: 60_000 }).stdout).toBe(TRIPLES);
});

test('a document that is not JSON data is refused with our own error', async () => {
  const document = documentOf(node('a', 'Brand'));
  document['@graph'].push(document);
  await expect(loadGraph(document)).rejects.toMatchObject({ code: 'unreadable-input' });
});

describe('a folder', () => {
  test('is read with its subfolders, and files about other things are skipped and counted', async () => {
    const others = {
      '._a.json': 'x',
      '.github/ci.yml': 'on: push\njobs: { test: { priority: 1 } }',
      'index.html': '<p>Brando</p>',
      'notes.md': '# Notes',
      'package.json': { name: 'site', type: 'module' },
      'settings.json': '{ broken',
    };
    const root = folder({
      ...others,
      'a.json': JSON_TEXT,
      'sub/bare.yaml': 'id: b\ntype: Brand',
      'node_modules/x/a.jsonld': '{',
      '.git/a.jsonld': '{',
    });
    symlinkSync(root, join(root, 'sub/loop'));
    const { files, skipped } = await (await loadGraph([root, join(root, 'a.json')])).validate();
    expect(files.map((path) => relative(root, path))).toEqual(['a.json', 'sub/bare.yaml']);
    expect(skipped.map((path) => relative(root, path)).sort()).toEqual(Object.keys(others));
  });

  test('has its broken Brando file reported, not skipped', async () => {
    const root = folder({ 'a.json': JSON_TEXT, 'b.yaml': 'prohibited_terms: [cheap' });
    expect(await problems(root)).toEqual(['syntax 1:25']);
  });

  test('with no Brando node is an error', async () => {
    const { status, stderr } = await cli('validate', folder({ 'package.json': {} }));
    expect([status, stderr]).toEqual([2, expect.stringMatching(/no Brando node .*1 file skipped/)]);
  });
});

describe.each([
  ['a.json', JSON_TEXT],
  ['a.yaml', YAML_TEXT],
  ['a.nt', TRIPLES],
])('the encoding of %s', (name, text) => {
  const unicode = ['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be'];
  test.each(unicode.flatMap((encoding) => [true, false].map((addBOM) => [encoding, addBOM])))(
    'may be %s (byte-order mark: %s)',
    async (encoding, addBOM) => {
      const input = file(name, iconv.encode(text.replaceAll('\n', '\r\n'), encoding, { addBOM }));
      expect([await triples(input), await problems(input)]).toEqual([TRIPLES, []]);
    },
  );

  test('may be Windows-1252, with a warning', async () => {
    const input = file(name, iconv.encode(text, 'windows-1252'));
    expect([await triples(input), await problems(input)]).toEqual([TRIPLES, [expect.stringMatching(/^legacy-enc/)]]);
  });
});

const tagline = (text) => yaml(`brando:tagline: ${text}`).content;
test.each([
  ['another code page', iconv.encode(tagline('Дешево'), 'windows-1251'), 'encoding 3:17'],
  ['a mix of encodings', Buffer.concat([Buffer.from(tagline('é')), Buffer.from([0x23, 0xe9])]), 'encoding 4:2'],
  ['a stray byte in Polish UTF-8', Buffer.concat([Buffer.from(tagline('łoś')), Buffer.from([0xa0])]), 'encoding 4:1'],
  ['Windows-1252 that is partly valid UTF-8', iconv.encode(tagline('„Fuß“'), 'windows-1252'), 'legacy-encoding 3:17'],
  ['a zero byte', Buffer.from(tagline('a\0')), 'encoding 3:18'],
  ['text that was encoded twice', Buffer.from(tagline('CafÃ©')), 'garbled-text 3:20'],
  ['a replacement character', Buffer.from(tagline('Caf\ufffd')), 'garbled-text 3:20'],
])('%s is reported where it shows', async (_, bytes, expected) => {
  expect(await problems(file('a.yaml', bytes))).toEqual([expected]);
});

describe('a remote context', () => {
  const using = (context) => ({ '@context': context, '@id': 'a', '@type': `${B}Brand`, motto: 'Go on' });
  const serve = (pages) =>
    mockServer((request, response) => {
      response.statusCode = request.url in pages ? 200 : 404;
      response.end(JSON.stringify(pages[request.url]));
    });
  const motto = { '@context': { motto: `${B}tagline` } };

  test.each(['https://schema.org', 'http://schema.org/', `${B}context.jsonld`])('%s is built in', async (address) => {
    expect(await values({ ...using(address), 'brando:tagline': 'Hi' }, 'tagline')).toEqual(['Hi']);
  });

  test('is refused by name, with no request, unless its host is allowed', async () => {
    const { url, host, requests } = await serve({ '/c': motto });
    await expect(triples(using(`${url}/c`))).rejects.toThrow(`--allow-host ${host}`);
    expect([await problems(using(`${url}/c`)), requests]).toEqual([['remote-context 2:15'], []]);
  });

  test('is fetched once for all files, and may name another by a relative address', async () => {
    const { url, host, requests } = await serve({ '/v1/c': { '@context': ['d'] }, '/v1/d': motto });
    const text = await triples([using(`${url}/v1/c`), using({ '@import': `${url}/v1/d` })], { allowHosts: [host] });
    expect(text).toContain(`<${B}tagline> "Go on"`);
    expect(requests.map((request) => request.url)).toEqual(['/v1/c', '/v1/d']);
  });

  test.each([
    ['is missing', {}, 'answered 404'],
    ['holds no context', { '/c': {} }, 'has no `@context`'],
    ['names itself', { '/c': { '@context': 'c' } }, 'more than 4 deep'],
  ])('that %s is an error which says so', async (_, pages, cause) => {
    const { url, host } = await serve(pages);
    await expect(triples(using(`${url}/c`), { allowHosts: [host] })).rejects.toThrow(cause);
  });
});

test.each(['便宜', '免费', '最便宜的品牌', '绝对安全，无副作用', '全球', '茅台'])(
  'a GBK file that says %s is refused, and not called UTF-8',
  async (words) => {
    const input = file('a.yaml', iconv.encode(`type: Brand\ntagline: ${words}\nname: 品牌`, 'gbk'));
    await expect(triples(input)).rejects.toThrow(/neither Unicode nor Windows-1252|is in another encoding or/);
  },
);
