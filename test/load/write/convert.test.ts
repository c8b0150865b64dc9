import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { RDF_FORMATS } from '../../../src/load/write/rdf.js';
import { cli, folder } from '../../support/helpers.js';
import { B, file, json, triples, written, yaml } from '../read/support.js';

const SOURCE = `id: zinnia
type: Brand
tagline: no
usesVerbal:
  id: voice
  type: VerbalToken
  mustNotDo: [shout, brag]
hasPolicy: { type: Policy, priority: 2, retrievableInLLM: yes }
`;
const source = file('a.yaml', SOURCE);

test('JSON-LD is flat, with links as objects and lists as arrays', async () => {
  const [zinnia, voice] = ['zinnia', 'voice'].map((name) => ({ '@id': `https://brandgraph.invalid/${name}` }));
  expect(JSON.parse(await written(source, 'jsonld'))).toEqual({
    '@context': { brando: B, xsd: 'http://www.w3.org/2001/XMLSchema#' },
    '@graph': [
      {
        ...zinnia,
        '@type': 'brando:Brand',
        'brando:tagline': 'no',
        'brando:usesVerbal': [voice],
        'brando:hasPolicy': [{ '@id': '_:b1' }],
      },
      { ...voice, '@type': 'brando:VerbalIdentity', 'brando:mustNotDos': ['shout', 'brag'] },
      { '@id': '_:b1', '@type': 'brando:Policy', 'brando:priority': 2, 'brando:retrievableInLLM': true },
    ],
  });
});

test.each(['1.1', '1.2'])('a YAML %s parser reads the YAML as the JSON-LD', async (version) => {
  const input = json('"brando:keyMessages": ["no", "1_000", "0o7", "12:30", "2031-04-03", "~", "=", "<<", "a\\n"]');
  expect(parse(await written(input, 'yaml'), { version })).toEqual(JSON.parse(await written(input, 'jsonld')));
});

describe.each(RDF_FORMATS)('%s', (format) => {
  test("keeps the author's order", async () => {
    const words = (await written(source, format)).match(/tagline|usesVerbal|hasPolicy|shout|brag|priority/g);
    expect([...new Set(words)]).toEqual(['tagline', 'usesVerbal', 'hasPolicy', 'shout', 'brag', 'priority']);
  });

  test.each([
    ['identity', ['usesVerbal', 'VerbalIdentity']],
    ['token', ['usesVerbalToken', 'VerbalToken']],
  ])('in the %s spelling reads back as the same graph', async (spelling, expected) => {
    const { stdout } = await cli('convert', folder({ 'a.yaml': SOURCE }), '--format', format, '--spelling', spelling);
    expect(stdout.match(/\w*Verbal\w*/g)).toEqual(expected);
    expect(await triples(file('out', stdout))).toBe(await triples(source));
  });

  test('of the sample portfolio is the same bytes when converted again', async () => {
    const once = await written('data', format);
    expect(await written(file('out', once), format)).toBe(once);
  });

  test("keeps a number under a company's own text property a number", async () => {
    const vocab = [
      file('v.ttl', `<urn:acme:motto> <http://www.w3.org/2000/01/rdf-schema#subPropertyOf> <${B}tagline> .`),
    ];
    const input = json('"urn:acme:motto": 7');
    const output = file('out', await written(input, format, { vocab }));
    expect(await triples(output, { vocab })).toBe(await triples(input, { vocab }));
  });
});

describe('--output', () => {
  test.each([
    ['b.jsonld', 'jsonld'],
    ['b.YML', 'yaml'],
    ['b.yamlld', 'yaml'],
    ['b.ttl', 'turtle'],
    ['b.trig', 'turtle'],
    ['b.nt', 'ntriples'],
    ['b.nq', 'ntriples'],
    ['a.yaml', 'yaml'],
  ])('%s is written as %s, and nothing else is left behind', async (name, format) => {
    const root = folder({ 'a.yaml': SOURCE });
    const result = await cli('convert', join(root, 'a.yaml'), '--output', join(root, name));
    expect(result).toEqual({ status: 0, stdout: '', stderr: '' });
    expect(readFileSync(join(root, name), 'utf8')).toBe(await written(source, format));
    expect(readdirSync(root).sort()).toEqual([...new Set(['a.yaml', name])]);
  });

  test.each([
    ['does not parse', 'a.yaml', `${SOURCE}a: [`, 'a.yaml:9:5'],
    ['holds a value that reading left out', 'a.yaml', yaml('brando:tagline: We are #1').content, 'lose a value'],
    ['is a web page', 'a.html', `<p>Hi<script type="application/ld+json">${json('').content}</script>`, 'web page'],
  ])('leaves alone an input that %s', async (_, name, content, cause) => {
    const root = folder({ [name]: content });
    const { status, stderr } = await cli('convert', root, '--output', join(root, name));
    expect([status, stderr]).toEqual([2, expect.stringContaining(cause)]);
    expect([readdirSync(root), readFileSync(join(root, name), 'utf8')]).toEqual([[name], content]);
  });

  test('that cannot be written is one line and leaves no file', async () => {
    const root = folder({ 'a.yaml': SOURCE });
    const { status, stderr } = await cli('convert', root, '--output', join(root, 'none/b.ttl'));
    expect([status, stderr]).toEqual([2, expect.stringMatching(/^brandgraph: cannot write .*\n$/)]);
    expect(readdirSync(root)).toEqual(['a.yaml']);
  });
});

test('a value that reading left out is a warning on standard error', async () => {
  const { status, stderr } = await cli('convert', folder({ 'a.yaml': yaml('brando:tagline: We are #1').content }));
  expect([status, stderr]).toEqual([0, expect.stringContaining('a.yaml:3:24: YAML reads `#1` as a comment')]);
});
