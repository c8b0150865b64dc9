import { readFileSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { loadGraph } from '../../../src/index.js';
import { cli, documentOf, folder, node, to } from '../../support/helpers.js';
import { wordsOf } from '../../support/transcripts.js';

const read = (...path) => readFileSync(join(...path), 'utf8');
const yamlIn = (page) => parse(/^```yaml\n([^]*?)^```/m.exec(read(page))[1]);

describe('init', () => {
  test.each([
    'Oxlip',
    'null',
    '007',
    '茶屋',
    '!!!',
    'a: "b" #c\n- d',
    "$& \\ *it's\u0085\u2028 x",
    '{"a": 1}',
    '@id',
    'https://a.example/b',
  ])('the brand %j keeps its name, has no finding and passes its tests', async (name) => {
    const root = join(folder(), 'new/brand');
    expect((await cli('init', root, '--name', name)).status).toBe(0);
    const graph = await loadGraph(root);
    expect(await graph.validate()).toMatchObject({ findings: [], skipped: [], files: [join(root, 'brand.yaml')] });
    expect(await graph.resolve({ region: 'FR', channel: 'chat' })).toMatchObject({ brand: { name }, warnings: [] });
    expect(await graph.test([root])).toMatchObject({ passed: true, uncovered: [] });
  });

  test.each(['brand.yaml', 'brand.test.yaml', 'brandgraph.schema.json'])('writes nothing beside a %s', async (file) => {
    const root = folder({ [file]: 'mine' });
    expect(await cli('init', root)).toMatchObject({ status: 2, stderr: expect.stringContaining(`${file}\` exists`) });
    expect([readdirSync(root), read(root, file)]).toEqual([[file], 'mine']);
  });

  test('refuses a broken link in its way, a file for a folder and a blank name', async () => {
    const root = folder({ file: '' });
    symlinkSync(join(root, 'elsewhere'), join(root, 'brand.yaml'));
    for (const args of [[root], [join(root, 'file')], [join(root, 'new'), '--name', ' ']])
      expect(await cli('init', ...args)).toMatchObject({ status: 2, stderr: expect.not.stringContaining('internal') });
    expect(readdirSync(root)).toEqual(['brand.yaml', 'file']);
  });

  test('the schema is no graph under any name, and a brand under its name is read', async () => {
    const root = folder({ 'brandgraph.schema.json': { id: 'a', type: 'Brand' } });
    writeFileSync(join(root, 'keys.json'), (await cli('schema')).stdout);
    expect(await (await loadGraph(root)).validate()).toMatchObject({
      files: [join(root, 'brandgraph.schema.json')],
      skipped: [],
    });
  });
});

describe('the schema', async () => {
  /** Gives the keys that are marked, or else the places. */
  async function marker(...args) {
    const ajv = new Ajv({ strict: true, allowUnionTypes: true, allErrors: true, inlineRefs: false });
    const validate = ajv.compile(JSON.parse((await cli('schema', ...args)).stdout));
    return (document) => {
      if (validate(document)) return [];
      const errors = validate.errors.filter(({ keyword }) => keyword !== 'if');
      return [...new Set(errors.map(({ params, instancePath }) => params.additionalProperty ?? instancePath))];
    };
  }
  const marked = await marker();

  test("accepts init's brand, which points at it, data/ in both spellings, and the examples in the docs", async () => {
    const root = folder();
    await cli('init', root);
    const brand = read(root, 'brand.yaml');
    expect(read(root, /\$schema=(.*)/.exec(brand)[1])).toBe((await cli('schema')).stdout);
    const documents = [parse(brand), yamlIn('docs/check.md'), yamlIn('docs/vocabulary.md')];
    for (const file of readdirSync('data'))
      if (file.endsWith('.jsonld')) documents.push(JSON.parse(read('data', file)));
    for (const spelling of ['identity', 'token'])
      documents.push(JSON.parse((await cli('convert', 'data', '--spelling', spelling)).stdout));
    expect(documents.flatMap(marked)).toEqual([]);
  });

  test.each([
    [{ type: 'VerbalToken', mustNotDo: 'a', 'brando:mustNotDos': ['b'], 'Brando:tagline': 'c', 'acme:own': {} }, []],
    [{ '@type': 'brando:Brand', usesVerbalToken: 'a', 'brando:usesVerbal': [{ '@id': 'b' }] }, []],
    [{ domainContext: { region: ['EU'], tier: 'gold' }, appliesTo: 'prose', effectiveDuring: '{"start":"2030"}' }, []],
    [
      {
        effectiveDuring: {
          start: '2030-01-01',
          byDay: ['Monday'],
          startTime: '09:00',
          endTime: '17:00',
          scheduleTimezone: 'UTC',
        },
      },
      [],
    ],
    [
      {
        temporaryOverrides: { prohibitedTerms: [{ term: 'a', use: ['b'] }] },
        inheritsTokens: { from: 'a', audio: 'none' },
      },
      [],
    ],
    [{ tagline: [{ '@value': 'Los', '@language': 'de' }] }, []],
    [{ prohibtedTerms: [] }, ['prohibtedTerms']],
    [{ 'brando:prohibtedTerms': [] }, ['brando:prohibtedTerms']],
    [{ '@graph': [{ hasContext: [{ hasPolicy: { guardRail: 'a' } }] }] }, ['guardRail']],
    [{ prohibitedTerms: ['a', { term: 'b', excpet: 'c' }] }, ['excpet']],
    [{ prohibitedTerms: [{ use: 'b' }] }, ['/prohibitedTerms/0']],
    [{ effectiveDuring: { validFrm: '2030-01-01' } }, ['validFrm']],
    [{ temporaryOverrides: { toneOfVioce: 'a' } }, ['toneOfVioce']],
    [{ type: 'Polcy' }, ['/type']],
    [{ type: ['brando:Polcy'] }, ['/type/0']],
  ])('in %j marks %j', (document, expected) => expect(marked(document)).toEqual(expected));

  test('takes in the terms of --vocab', async () => {
    const root = folder({
      'own.ttl': `@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix b: <https://brandoschema.com/> .
        <https://acme.example/Shop> rdfs:subClassOf b:Context .
        <https://acme.example/banned> rdfs:subPropertyOf b:prohibitedTerms ; rdfs:comment "What Legal bans." .`,
    });
    const vocab = ['--vocab', join(root, 'own.ttl')];
    const document = { type: 'Shop', banned: ['a'], 'acme:banned': [{ term: 'a', uze: 'b' }] };
    expect([marked(document).sort(), (await marker(...vocab))(document)]).toEqual([['/type', 'banned'], ['uze']]);
    expect((await cli('schema', ...vocab)).stdout).toContain('What Legal bans.');
  });
});

describe('notation', () => {
  const untidy = (id) => `id: ${id}\ntype: brand\nProhibited terms: a; b\nbrand_promise: c\n`;

  test("a file's repairs take one line, unless they are asked for or fail the run", async () => {
    const root = folder({ 'a.yaml': untidy('a'), 'b.yaml': untidy('b') });
    const lines = async (...args) => (await cli('validate', root, ...args)).stdout.match(/\w\.yaml:.*info.*/g);
    expect(await lines()).toEqual(
      ['a', 'b'].map((id) => expect.stringMatching(`^${id}.yaml:2:7: info .key-case, split-list.*3 more repairs`)),
    );
    expect(await lines('--full')).toHaveLength(4);
    expect(await lines('--fail-on', 'info')).toHaveLength(4);
  });

  test("a bare key that the file's own @vocab means otherwise is still reported", async () => {
    const graph = await loadGraph({
      '@context': { '@vocab': 'https://acme.example/', brando: 'https://brandoschema.com/' },
      id: 'a',
      type: 'brando:Brand',
      brandPromise: 'b',
    });
    expect((await graph.validate()).findings).toMatchObject([
      { code: 'bare-key', message: expect.stringContaining('brandPromise') },
    ]);
  });

  test('a brand with no contexts is not told that none fits', async () => {
    const graph = await loadGraph({ id: 'a', type: 'Brand' });
    expect((await graph.resolve({ region: 'FR', channel: 'web' })).warnings).toEqual([]);
  });
});

describe('the text report', () => {
  test('of data/ has every brand in 80 lines, and ends in commands that work', async () => {
    const { stdout } = await cli('report', 'data');
    expect(stdout.split('\n').length).toBeLessThanOrEqual(80);
    expect(stdout.match(/^\S.* \(\d+ contexts?, /gm)).toHaveLength(5);
    expect(stdout).toContain('Germany: + EU health claims; - Dosage reminders');
    const statuses = {};
    for (const [, command] of stdout.split('Try next')[1].matchAll(/^brandgraph ((?!serve|init).*?) +#/gm))
      statuses[wordsOf(command)[0]] = (await cli(...wordsOf(command))).status;
    expect(statuses).toEqual({ report: 0, validate: 0, resolve: 0, check: 1 });
  });

  test('of a large portfolio stays in 80 lines, and counts what it leaves out', async () => {
    const nodes = Array.from({ length: 40 }, (_, index) => [
      node(`b${index}`, 'Brand', {
        hasPolicy: to(`p${index}`, 'missing'),
        prohibitedTerms: Array.from({ length: 50 }, (_, term) => `term ${term}`),
      }),
      node(`p${index}`, 'Policy', { riskTag: `tag${index}` }),
    ]);
    const { stdout } = await cli('report', folder({ 'a.json': documentOf(...nodes) }));
    expect(stdout.trimEnd().split('\n').length).toBeLessThanOrEqual(80);
    expect(stdout.match(/^b\d+ \(/gm).length + Number(/^and (\d+) more brands$/m.exec(stdout)[1])).toBe(40);
    expect(stdout).toMatch(/and 30 more tags[^]*term 0; .*; and \d+ more\n[^]*Try next/);
  });
});
