import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { DomUtils, parseDocument } from 'htmlparser2';
import jsonld from 'jsonld';
import { Parser } from 'n3';
import { isomorphic } from 'rdf-isomorphic';
import { describe, expect, test } from 'vitest';
import { cli, documentOf, folder, graphOf, short } from '../support/helpers.js';
import { SOUND, brand } from './graphs.js';

const MIXED = `"@context": { brando: "https://brandoschema.com/" }
"@graph":
  - "@id": https://test.example/wrenfold
    "@type": brando:Brand
    brando:mascot: a wren
    brando:prohibitedTerm: cheap
  - "@id": https://test.example/larkmoor
    "@type": brando:Brand
    brando:mascot: a lark
    brando:approvedTerms: fresh; green
`;

/** Validates a folder with these files, and leaves its path out of the output. */
async function validate(files, ...args) {
  const root = folder(files);
  const result = await cli('validate', root, ...args);
  return { ...result, stdout: result.stdout.replaceAll(`${pathToFileURL(root)}/`, '').replaceAll(`${root}/`, '') };
}
const sound = { 'sound.jsonld': documentOf(SOUND) };
const mixed = { 'a.yaml': MIXED };

const HOSTILE = '</failure>]]> & "q" \u001b[2J \u202e \uffff [a](b) \\[c\\](d) {0}';
const hostile = {
  'a <b> & "c" #1.jsonld': documentOf(
    brand({ hasPolicy: { '@type': 'brando:Policy', 'brando:enforcementLevel': HOSTILE } }),
  ),
};

describe('text', () => {
  test('shows the most severe first with its source line, groups repeats, and counts the nodes', async () => {
    expect(await validate({ ...mixed, 'notes.txt': 'hello' })).toEqual({
      status: 1,
      stderr: '',
      stdout: `a.yaml:6:5: violation [near-miss] \`brando:prohibitedTerm\` is not a Brando property, so its value has no effect
  6 | brando:prohibitedTerm: cheap
    | ^
  help: did you mean \`prohibitedTerms\`?

a.yaml:5:5: warning [unknown-term] \`brando:mascot\` is not a Brando property; it is in the graph but has no effect
  5 | brando:mascot: a wren
    | ^
  help: if it is a term of your own, declare it with --vocab
  also at a.yaml:9:5

a.yaml:10:27: info [split-list] one string was read as 2 values: \`fresh\` and \`green\`

failed: 1 violation, 2 warnings, 1 info in 1 file (1 other file skipped); 2 nodes checked
`,
    });
  });

  test('shows only the part of a long line around the finding', async () => {
    const nodes = brand({ missionStatement: 'x'.repeat(5000), tagline: 42, brandPromise: 'y'.repeat(5000) });
    const [, source, caret] = (await validate({ 'a.json': JSON.stringify(documentOf(nodes)) })).stdout.split('\n');
    expect(source.length).toBeLessThan(200);
    expect(source.indexOf('42')).toBe(caret.indexOf('^'));
  });

  test('lets no control character reach the terminal', async () => {
    const { stdout } = await validate(hostile);
    expect(stdout).toContain('[unknown-level]');
    expect(stdout.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
  });
});

describe('the threshold', () => {
  const graphs = [{ tagline: 42 }, { mascot: 'a wren' }, { approvedTerms: 'a; b' }, {}];

  test.each([
    [[], [1, 0, 0, 0]],
    [
      ['--fail-on', 'warning'],
      [1, 1, 0, 0],
    ],
    [
      ['--fail-on', 'info'],
      [1, 1, 1, 0],
    ],
  ])('%j gives the statuses %j for a violation, a warning, info and nothing', async (args, statuses) => {
    const runs = graphs.map((properties) => validate({ 'a.json': documentOf(brand(properties)) }, ...args));
    expect((await Promise.all(runs)).map(({ status }) => status)).toEqual(statuses);
  });

  test('must be a severity', async () => {
    expect(await validate(sound, '--fail-on', 'error')).toMatchObject({ status: 2, stdout: '' });
    await expect((await graphOf(brand())).validate({ failOn: 'error' })).rejects.toThrow(
      'failOn must be violation, warning or info, not `error`',
    );
  });
});

describe('a file that does not parse', () => {
  const broken = { 'broken.jsonld': '{\n  "@type": "brando:Brand"\n  "@id": "x"\n}' };

  test('is a violation, and the file beside it is still checked', async () => {
    const { status, stdout } = await validate(
      { ...broken, 'good.json': documentOf(brand({ mascot: 'a wren' })) },
      '--format=json',
    );
    expect(status).toBe(1);
    expect(JSON.parse(stdout)).toMatchObject({
      passed: false,
      conforms: false,
      failOn: 'violation',
      checked: 1,
      counts: { violation: 1, warning: 1, info: 0 },
      files: ['broken.jsonld', 'good.json'],
      skipped: [],
      findings: [
        { code: 'syntax', file: 'broken.jsonld', line: 3, column: 3 },
        { code: 'unknown-term', node: 'https://test.example/wrenfold', property: 'https://brandoschema.com/mascot' },
      ],
    });
  });

  test.each(['text', 'json', 'sarif', 'junit', 'csv', 'github', 'turtle', 'jsonld'])(
    'is reported alone as %s',
    async (format) => {
      expect(await validate(broken, '--format', format)).toEqual({
        status: 1,
        stderr: '',
        stdout: expect.stringMatching(/\bsyntax\b/),
      });
    },
  );
});

describe('the W3C report', () => {
  const quadsOf = async (files) => new Parser().parse((await validate(files, '--format=turtle')).stdout);
  const described = (quads) =>
    [...new Set(quads.map(({ subject }) => subject.id))].map((id) =>
      Object.fromEntries(
        quads.filter(({ subject }) => subject.id === id).map((q) => [short(q.predicate.value), short(q.object.value)]),
      ),
    );

  test('of a sound graph only conforms', async () => {
    expect(described(await quadsOf(sound))).toEqual([{ type: 'ValidationReport', conforms: 'true' }]);
  });

  test('has a result for each finding, from shapes or from reading', async () => {
    const quads = await quadsOf({ 'a.json': documentOf(brand({ tagline: 42, approvedTerms: 'a; b' })) });
    expect(quads.filter(({ predicate }) => short(predicate.value) === 'result')).toHaveLength(2);
    expect(described(quads)).toMatchObject([
      { conforms: 'false' },
      {
        type: 'ValidationResult',
        focusNode: 'wrenfold',
        resultPath: 'tagline',
        value: '42',
        resultSeverity: 'Violation',
        sourceShape: 'urn:brandgraph:shape-tagline-value',
        sourceConstraintComponent: 'OrConstraintComponent',
        'urn:brandgraph:line': '11',
      },
      { focusNode: 'a.json', resultSeverity: 'Info', 'urn:brandgraph:code': 'split-list' },
    ]);
  });

  test('is one graph as Turtle and as JSON-LD', async () => {
    const files = { ...mixed, ...hostile };
    const document = JSON.parse((await validate(files, '--format=jsonld')).stdout);
    const nquads = await jsonld.toRDF(document, { format: 'application/n-quads', safe: true });
    expect(isomorphic(new Parser().parse(nquads), await quadsOf(files))).toBe(true);
  });
});

describe('SARIF', () => {
  const runOf = async (files) => JSON.parse((await validate(files, '--format=sarif')).stdout).runs[0];

  test('gives each finding a rule, a level and a place', async () => {
    const { tool, results } = await runOf(mixed);
    expect(results.map(({ ruleId, level }) => `${level} ${ruleId}`)).toEqual([
      'warning unknown-term',
      'error near-miss',
      'warning unknown-term',
      'note split-list',
    ]);
    for (const { ruleId, ruleIndex, level } of results)
      expect(tool.driver.rules[ruleIndex]).toMatchObject({ id: ruleId, defaultConfiguration: { level } });
    expect(results[1].message.text).toMatch(/has no effect; did you mean `prohibitedTerms`\?$/);
    expect(results[1].locations).toEqual([
      {
        physicalLocation: {
          artifactLocation: { uri: 'a.yaml' },
          region: { startLine: 6, startColumn: 5, endLine: 6, endColumn: 26 },
        },
      },
    ]);
  });

  test('has an empty list of results for a sound graph, which clears earlier alerts', async () => {
    expect((await runOf(sound)).results).toEqual([]);
  });

  test('is written by --output even though the run fails', async () => {
    const output = join(folder(), 'brand.sarif');
    expect(await validate(mixed, '--format=sarif', '--output', output)).toMatchObject({ status: 1, stdout: '' });
    expect(JSON.parse(readFileSync(output, 'utf8')).version).toBe('2.1.0');
  });

  test('makes no link or placeholder of a value', async () => {
    const [{ message }] = (await runOf(hostile)).results;
    expect(message.text).toContain(String.raw`\[a\](b) \\\[c\\\](d) {{0}}`);
  });
});

describe('JUnit', () => {
  async function elementsOf(files, ...args) {
    const { stdout } = await validate(files, '--format=junit', ...args);
    expect(stdout).toMatch(/^[\n -\ud7ff\ue000-\ufffd]*$/);
    const document = parseDocument(stdout, { xmlMode: true });
    return (name) => DomUtils.getElementsByTagName(name, document).map(({ attribs }) => attribs);
  }

  test.each([
    ['violation', ['near-miss']],
    ['warning', ['unknown-term', 'near-miss', 'unknown-term']],
  ])('has a suite for each file, and fails the cases at or above %s', async (failOn, failing) => {
    const other = { 'b.json': documentOf({ '@id': 'other', '@type': 'brando:Brand' }) };
    const all = await elementsOf({ ...mixed, ...other }, '--fail-on', failOn);
    const failures = String(failing.length);
    expect(all('testsuites')).toMatchObject([{ tests: '5', failures }]);
    expect(all('testsuite')).toMatchObject([
      { name: 'a.yaml', tests: '4', failures, errors: '0' },
      { name: 'b.json', tests: '1', failures: '0', errors: '0' },
    ]);
    expect(all('testcase')).toHaveLength(5);
    expect(all('failure').map(({ type }) => type)).toEqual(failing);
  });

  test('makes no markup of a value or a file name', async () => {
    const all = await elementsOf(hostile, '--fail-on=warning');
    expect(all('testsuite')).toMatchObject([{ name: Object.keys(hostile)[0] }]);
    expect(all('failure')).toMatchObject([{ message: expect.stringContaining('</failure>]]> & "q" \ufffd[2J') }]);
  });
});
