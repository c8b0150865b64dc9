import { spawnSync } from 'node:child_process';
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Ajv } from 'ajv';
import { describe, expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { loadGraph } from '../../../src/index.js';
import { commit, git } from '../../support/git.js';
import { cli, folder } from '../../support/helpers.js';
import { startServer } from '../../support/serving.js';

const FILE = 'brandgraph.config.yaml';
const HOME = process.cwd();
const MAIN = resolve(JSON.parse(readFileSync('package.json', 'utf8')).bin.brandgraph);
const context = (id, facets, term) =>
  `  - { id: ${id}, type: Context, name: ${id}, domainContext: { ${facets} }, usesVerbal: { id: ${id}-voice, type: VerbalIdentity, prohibitedTerms: [${term}] } }\n`;
const BRAND = `id: oxlip
type: Brand
name: Oxlip
usesVerbal: { id: voice, type: VerbalIdentity, prohibitedTerms: [{ term: cheap, use: fair }] }
hasContext:
${context('german', 'language: de', 'billig')}${context('france', 'region: FR', 'detox')}${context('chat', 'channel: chat', 'calm down')}`;
const SHAPES = `@prefix sh: <http://www.w3.org/ns/shacl#> .
<urn:house> a sh:NodeShape ; sh:targetNode <urn:nobody> ; sh:property [ sh:path <urn:owner> ; sh:minCount 1 ] .`;

function enter(settings, files = {}, below = '.') {
  const root = folder({ 'brand/brand.yaml': BRAND, [FILE]: `graph: [brand]\n${settings}\n`, ...files });
  process.chdir(join(root, below));
  onTestFinished(() => process.chdir(HOME));
  return root;
}

async function found(...args) {
  const { stdout, stderr } = await cli('check', '--format', 'json', ...args);
  expect(stdout, stderr).not.toBe('');
  return JSON.parse(stdout).matches.map(({ file, text }) => (file ? `${file} ${text}` : text));
}

describe('the entries of `check`', () => {
  const ENTRIES = `check:
  - { files: 'site/**/*.md', exclude: site/legal, request: { region: FR } }
  - { files: 'locales/{language}.json' }`;
  const SITE = {
    'site/a.md': 'detox billig',
    'site/legal/b.md': 'detox',
    'locales/de.json': { a: 'billig detox' },
    'locales/en_GB.json': { a: 'billig' },
  };

  test('each has its own request, from whichever folder the command is run', async () => {
    const root = enter(ENTRIES, SITE);
    expect(await found()).toEqual(['site/a.md detox', 'locales/de.json billig']);
    process.chdir('site/legal');
    expect(await found()).toEqual(['../a.md detox', '../../locales/de.json billig']);
    process.chdir(folder());
    expect(await found('--config', join(root, FILE))).toHaveLength(2);
  });

  test('a flag wins over an entry, and says so', async () => {
    enter(ENTRIES, SITE);
    expect(await found('--country', 'DE')).toEqual(['locales/de.json billig']);
    expect((await cli('check', '--country', 'DE')).stderr).toContain(
      `${FILE}:3: the flags replace this entry's \`region\``,
    );
  });

  test('a file of two entries is checked under both, with each match reported and fixed once', async () => {
    const settings = "check: [{ files: a.md, request: { region: FR } }, { files: '*.md', request: { language: de } }]";
    enter(settings, { 'a.md': 'So cheap, detox, billig' });
    expect(await found()).toEqual(['a.md cheap', 'a.md detox', 'a.md billig']);
    expect(JSON.parse((await cli('check', '--fix', '--format', 'json')).stdout)).toMatchObject({ files: 1 });
    expect(readFileSync('a.md', 'utf8')).toBe('So fair, detox, billig');
  });

  test.each([
    ['another replacement', '{ term: detox, use: mild }'],
    ['no replacement', 'detox'],
    ['a ban on the replacement', 'light'],
    ['a replacement for a longer term', '{ term: pure detox, use: plain }'],
  ])('--fix leaves a term for which another entry of the file has %s', async (_, rule) => {
    const brand = BRAND.replace('[detox]', '[{ term: detox, use: light }]').replace('[billig]', `[${rule}]`);
    const settings = 'check: [{ files: a.md, request: { region: FR } }, { files: a.md, request: { language: de } }]';
    enter(settings, { 'brand/brand.yaml': brand, 'a.md': 'So cheap, pure detox' });
    expect(await cli('check', '--fix')).toMatchObject({ status: 1, stderr: expect.stringContaining('leaves `detox`') });
    expect(readFileSync('a.md', 'utf8')).toBe('So fair, pure detox');
  });

  test.each(['text', 'json', 'sarif', 'junit', 'github', 'csv'])('every warning reaches %s', async (format) => {
    const category = 'hasProductCategory: { id: teas, type: BrandedCategory, categoryProhibitedTerms: [slim] }';
    enter('check: [{ files: site, request: { region: FR } }]', {
      'brand/brand.yaml': BRAND + category,
      'site/broken.yml': 'a: Green tea: hot: yes',
      'site/empty.yml': 'a: ""',
    });
    const { stdout, stderr } = await cli('check', '--region', 'US', '--format', format);
    for (const warning of [
      /does not parse/,
      /no translation/,
      /the flags replace/,
      /category left out|categoriesLeftOut/,
    ])
      expect(format === 'text' ? stdout + stderr : stdout).toMatch(warning);
  });

  test('diff fails on one that was changed or removed, and not on one that was moved, widened or added', async () => {
    enter(ENTRIES, SITE);
    git('.', 'init', '--quiet');
    commit('.');
    async function diffWith(settings) {
      writeFileSync(FILE, `graph: [brand]\n${settings}`);
      const { status, stdout } = await cli('diff', '--base', 'HEAD', '--format', 'json');
      return { status, ...JSON.parse(stdout) };
    }
    const widened = ENTRIES.replace("'site/**/*.md'", "['site/**/*.md', more]");
    expect(widened).not.toBe(ENTRIES);
    for (const harmless of [ENTRIES.replace('check:', 'check:\n  - { files: more }'), widened])
      expect(await diffWith(harmless)).toMatchObject({ status: 0, verdict: 'same', changes: [] });
    const unproven = (words) => ({ kind: 'project-changed', proven: false, message: expect.stringContaining(words) });
    expect(await diffWith(ENTRIES.replace('FR', 'US'))).toMatchObject({
      status: 1,
      verdict: 'looser',
      changes: [{ ...unproven('`site/**/*.md`'), file: FILE, line: 3, removed: true }],
    });
    expect((await diffWith('')).changes).toHaveLength(2);
    expect((await diffWith(`${ENTRIES}\nrequest: { region: US }`)).changes).toMatchObject([unproven('`request`')]);
  });

  test('a second --text is refused, since the first would go unchecked', async () => {
    enter('');
    const result = await cli('check', '--text', 'cheap', '--text', 'fine');
    expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining('only once') });
  });

  test('folders give parts too, and a word that is also the code of a language is pointed out', async () => {
    const files = { 'site/FR/de/x/a.md': 'detox billig', 'site/US/new/a.md': 'detox billig' };
    enter("check: [{ files: 'site/{region}/{language}/**/*.{md,html}' }]", files);
    expect(await found()).toEqual(['site/FR/de/x/a.md detox', 'site/FR/de/x/a.md billig']);
    expect((await cli('check')).stderr).toContain('`new` in `site/US/new/a.md` is taken for a language');
  });

  test('a given or piped text is checked in their place, and an empty pipe is no text', async () => {
    enter(ENTRIES, SITE);
    expect(await found('--text', 'cheap')).toEqual(['cheap']);
    const piped = (input) => spawnSync(process.execPath, [MAIN, 'check'], { input, encoding: 'utf8' });
    expect(piped('cheap')).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/^<stdin>:1:1.*\nfailed: 1 match/),
    });
    expect(piped('')).toMatchObject({ status: 1, stdout: expect.stringContaining('in 3 files') });
  });
});

test.each([
  ['shape: [a]', 'did you mean `shapes`?'],
  ['request: { regoin: DE }', 'did you mean `region`?'],
  ['request: { region: [DE, FR] }', '`region` takes a text'],
  ['request: { strict: maybe }', 'true or false'],
  ['request: { facets: gold }', 'must have keys and values'],
  ["request: { region: '' }", 'is blank'],
  ['vocab: { a: b }', '`vocab` takes a text'],
  ['graph: [other]', 'given twice'],
  ['check: [{ file: a.md }]', 'did you mean `files`?'],
  ['check: [{ files: a.md, request: { chanel: web } }]', 'did you mean `channel`?'],
  ['check: [{ files: a.md, feed: a.csv }]', 'either `files` or `feed`'],
  ['check: [{ feed: a.csv, columns: { gitn: EAN } }]', 'did you mean `gtin`?'],
  ['check: [{ feed: none.csv }]', 'none.csv'],
  ['check: [{ files: [] }]', 'is empty'],
  ["check: [{ files: 'l/{lang}.json' }]", 'did you mean `{language}`?'],
  ["check: [{ files: 'l/{language}.json', request: { locale: de } }]", 'both give `language`'],
  ["check: [{ files: 'l/{language}.json' }]", '`index` in `l/index.json` is no language'],
  ["check: [{ files: [a.md, 'none/*.md'] }]", 'nothing was checked'],
  ['check: [{ files: none.md }]', 'does not exist'],
  ["check: [{ files: l, exclude: '**/*.json' }]", 'only files that are excluded'],
  ["check: [{ files: 'own/*.json' }]", 'nothing was checked'],
])('%s exits 2 with its line', async (settings, message) => {
  enter(settings, {
    'a.md': 'a',
    'l/de.json': { a: 'b' },
    'l/index.json': { a: 'b' },
    'own/b.json': { id: 'v', prohibitedTerms: ['a'] },
  });
  const { status, stderr } = await cli('check');
  expect([status, stderr]).toEqual([2, expect.stringContaining(`${FILE}:2: `)]);
  expect(stderr).toContain(message);
});

describe('the other settings', () => {
  test('a default gives way to the same facet under any name', async () => {
    enter('request: { market: FR, channel: chat }');
    const text = ['--text', 'detox, calm down'];
    expect(await found(...text)).toEqual(['detox', 'calm down']);
    for (const flags of [
      ['--region', 'US'],
      ['--facet', 'country=US'],
      ['--region', 'any'],
    ])
      expect(await found(...text, ...flags)).toEqual(['calm down']);
  });

  test('a default narrows no test, coverage or report', async () => {
    const tests =
      '- { name: a, request: { channel: web }, expect: { allows: [detox] } }\n- { name: b, for: {}, expect: { prohibits: [detox] } }';
    enter('request: { region: FR }', { 'brand/a.test.yaml': tests });
    for (const command of ['test', 'coverage', 'report']) {
      const args = [command, '--at', '2030-01-01', '--format', 'json'];
      const without = await cli(...args, 'brand', '--no-config');
      expect(without.status).toBeLessThan(2);
      expect(await cli(...args)).toEqual(without);
    }
  });

  test('other paths never get the graph, and are told what they do get', async () => {
    enter('request: { region: FR }', { 'other/b.yaml': { id: 'b', type: 'Brand', name: 'B' } }, 'other');
    const { stdout, stderr } = await cli('check', '.', '--text', 'cheap');
    expect(stdout).toContain('for 0 prohibited terms');
    expect(stderr).toContain(`not the \`graph\` of \`../${FILE}\`, but it gets that file's \`request\` (region: FR)`);
    expect((await cli('check', '.', '--text', 'cheap', '--no-config')).stderr).not.toContain(FILE);
    expect((await cli('check', '../brand', '--text', 'cheap')).stderr).not.toContain(FILE);
  });

  test('validate, report and the library use the shapes, and the library only when it is told to', async () => {
    enter('shapes: house.ttl\nrequest: { region: FR }', { 'house.ttl': SHAPES });
    expect((await cli('validate')).status).toBe(1);
    expect(JSON.parse((await cli('report', '--format', 'json')).stdout).conformance.passed).toBe(false);
    const judge = async (graph) => [
      (await graph.validate()).passed,
      (await graph.resolve()).vocabulary.prohibited.length,
    ];
    expect(await judge(await loadGraph([], { config: FILE }))).toEqual([false, 2]);
    expect(await judge(await loadGraph('brand'))).toEqual([true, 1]);
  });

  test('the file is no graph, under its own name or another', async () => {
    const settings = 'graph: [.]\nrequest: { facets: { type: Brand } }';
    enter('', { [`brand/${FILE}`]: settings, 'brand/ci.yaml': settings }, 'brand');
    const { stdout } = await cli('validate', '--config', 'ci.yaml', '--format', 'json');
    expect(JSON.parse(stdout)).toMatchObject({ files: ['brand.yaml'], skipped: [] });
  });

  test('a commit is read by its own list, so diff sees a file that was taken off it', async () => {
    const more = 'id: voice\ntype: VerbalIdentity\nprohibitedTerms: [miracle]';
    enter('', { [FILE]: 'graph: [brand, more.yaml]', 'more.yaml': more });
    git('.', 'init', '--quiet');
    commit('.');
    expect((await cli('diff', '--base', 'HEAD')).status).toBe(0);
    writeFileSync(FILE, 'graph: [brand]\nrequest: { region: US }');
    expect(await cli('diff', '--base', 'HEAD')).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/\[term-lost\].*miracle[^]*\[project-changed\] the default `request`/),
    });
    expect(await found('--text', 'miracle', '--rev', 'HEAD')).toEqual(['miracle']);
  });
});

test("a shop's feed and a site in two languages go from nothing to a failing and then a passing check", async () => {
  const feed = (title) => `Nummer;Ware\nT-1;Sencha\nT-2;${title}\n`;
  process.chdir(
    folder({
      'feeds/de.csv': feed('Tee, climate neutral'),
      'site/en/a.md': 'So cheap, billig.',
      'site/de/a.md': 'Sehr billig.',
    }),
  );
  onTestFinished(() => process.chdir(HOME));
  git('.', 'init', '--quiet');
  await cli('init', 'brand');
  appendFileSync('brand/brand.yaml', context('german', 'language: de', '{ term: billig, use: preiswert }'));
  appendFileSync(
    FILE,
    `check:
  - { files: 'site/{language}/**', request: { channel: web, region: CH } }
  - { feed: feeds/de.csv, columns: { id: Nummer, text: Ware }, request: { channel: shopping, region: DE, language: de } }`,
  );
  const failed = await cli('check', '--format', 'json');
  expect(failed.status).toBe(1);
  expect(JSON.parse(failed.stdout).matches).toMatchObject([
    { file: 'site/de/a.md', text: 'billig' },
    { file: 'site/en/a.md', text: 'cheap' },
    { file: 'feeds/de.csv', item: 'T-2', field: 'Ware', line: 3, text: 'climate neutral' },
  ]);
  expect((await cli('check', '--fix')).status).toBe(1);
  expect(await found()).toEqual(['feeds/de.csv climate neutral']);
  writeFileSync('feeds/de.csv', feed('Tee'));
  expect(await cli('check')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^passed: 0 matches in 3 files/m),
  });
});

test('the server has the graph, the shapes and the defaults, and says when the file has changed', async () => {
  const settings = 'graph: brand\nshapes: house.ttl\nrequest: { region: FR }\n';
  const file = join(folder({ 'brand/brand.yaml': BRAND, 'house.ttl': SHAPES, [FILE]: settings }), FILE);
  const server = await startServer(['--config', file, '--watch']);
  onTestFinished(server.stop);
  const terms = async (query) => (await server.get(`/brand-config${query}`)).vocabulary.prohibited.length;
  expect([await terms(''), await terms('?region=US')]).toEqual([2, 1]);
  expect(await server.get('/validation')).toMatchObject({ passed: false });
  writeFileSync(file, 'graph: brand');
  await expect.poll(server.log, { timeout: 10_000 }).toContain('restart to apply it');
});

test("the schema takes init's project file and the manual's, and marks a wrong key", async () => {
  const manual = parse(/^```yaml\n(graph:[^]*?)^```/m.exec(readFileSync('docs/reference.md', 'utf8'))[1]);
  const root = folder();
  await cli('init', root);
  const written = readFileSync(join(root, FILE), 'utf8');
  const [, path, pointer] = /\$schema=(.*)(#.*)/.exec(written);
  const ajv = new Ajv({ allowUnionTypes: true }).addSchema(JSON.parse(readFileSync(join(root, path), 'utf8')), 'all');
  const documents = [parse(written), manual, { check: [{ files: 'a', request: { regoin: 'DE' } }] }];
  expect(documents.map((document) => ajv.validate(`all${pointer}`, document))).toEqual([true, true, false]);
  expect((await cli('test', '--config', join(root, FILE))).status).toBe(0);
});
