import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import jsonld from 'jsonld';
import { describe, expect, test } from 'vitest';
import { loadGraph } from '../../src/index.js';
import { builtInVocabulary } from '../../src/load/vocabulary/declarations.js';
import { REFERENCE, cli, documentOf, iri, node, referenceTest, rows, to } from '../support/helpers.js';
import { EXTENSION, SOUND, acme, brand, turtle } from '../validate/graphs.js';

const OURS = 'vocab/brandoVoc_v1.3.jsonld';
const json = (path) => JSON.parse(readFileSync(path, 'utf8'));
const termsOf = (path) => json(path)['@graph'].filter((term) => term['@id'] !== 'brando:');
const all = (value) => [value ?? []].flat().map((one) => one['@id'] ?? one['@value'] ?? one);

test('the vocabulary has 10 classes and 89 properties, each with a description of its own', () => {
  const { classes, properties } = builtInVocabulary();
  expect([classes.all.length, properties.all.length]).toEqual([10, 89]);
  expect(new Set([...classes.all, ...properties.all].map(({ comment }) => comment).filter(Boolean)).size).toBe(99);
});

test('a JSON-LD processor reads the vocabulary without loss', async () => {
  const quads = await jsonld.toRDF(json(OURS), { safe: true });
  const links = quads.filter(({ predicate }) => /(?:domain|range|Of|equivalent|Spelling)/.test(predicate.value));
  expect(links.filter(({ object }) => object.termType !== 'NamedNode' || !/^http/.test(object.value))).toEqual([]);
});

describe.each(['identity', 'token'])('beside the published %s spelling', (spelling) => {
  const published = join(REFERENCE, `brando/v1.3-${spelling}-spelling.jsonld`);

  referenceTest('the terms, domains, ranges and parents are the same', () => {
    const { classes, properties } = builtInVocabulary();
    const usual = (table) => (id) => table.get(id.replace(/^brando:/i, 'https://brandoschema.com/'))?.iri ?? id;
    const outline = (path) =>
      termsOf(path)
        .map((term) =>
          JSON.stringify([
            usual(term['@type'] === 'owl:Class' ? classes : properties)(term['@id']),
            term['@type'],
            ...['domain', 'range', 'subClassOf', 'subPropertyOf'].map((key) =>
              all(term[`rdfs:${key}`]).map(usual(classes)).sort(),
            ),
          ]),
        )
        .sort();
    expect(outline(OURS)).toEqual(outline(published));
  });

  referenceTest('no description shares a run of six words', () => {
    const runs = (path) =>
      termsOf(path).flatMap((term) => {
        const words = all(term['rdfs:comment']).join(' ').toLowerCase().match(/\w+/g);
        return words.slice(0, Math.max(1, words.length - 5)).map((_, index) => words.slice(index, index + 6).join(' '));
      });
    const theirs = new Set(runs(published));
    expect(runs(OURS).filter((run) => theirs.has(run))).toEqual([]);
  });

  referenceTest('--vocab with that file changes neither shapes nor findings', async () => {
    expect(await cli('shapes', '--vocab', published)).toEqual(await cli('shapes'));
    expect((await (await loadGraph(documentOf(SOUND), { vocab: [published] })).validate()).findings).toEqual([]);
  });
});

referenceTest('the token spelling names each term as that publication does', () => {
  const ids = termsOf(join(REFERENCE, 'brando/v1.3-token-spelling.jsonld')).map((term) => term['@id']);
  const ours = termsOf(OURS).map((term) => term['bg:tokenSpelling'] ?? term['@id']);
  expect(ours.sort()).toEqual(ids.sort());
});

describe("a company's extension", () => {
  const load = (...nodes) => loadGraph(documentOf(...nodes), { vocab: [EXTENSION] });

  test('gives a subclass and a subproperty, at any depth, the effect of the Brando term', async () => {
    const graph = await load(
      brand({ hasPolicy: to('legal'), [acme('rivalSlogan')]: 'Brew; Sip', [acme('taboo')]: 'cheap' }),
      node('legal', acme('LegalPolicy'), { guardRails: 'Name no rival.' }),
    );
    expect((await graph.validate()).findings.map(({ code }) => code).sort()).toEqual(['other-name', 'split-list']);
    expect(await rows(graph, 'effective-policies', { brand: 'wrenfold' })).toMatchObject([{ policy: iri('legal') }]);
    const terms = await rows(graph, 'effective-vocabulary', { brand: 'wrenfold' });
    expect(terms.map(({ term }) => term.toLowerCase()).sort()).toEqual(['brew', 'cheap', 'sip']);
  });

  test.each([
    ['budget', 12, []],
    ['budget', 12.5, []],
    ['budget', 'plenty', ['`budget` must be of type xsd:decimal, not `plenty`']],
    ['shops', 0, []],
    ['shops', -1, ['`shops` must be of type xsd:nonNegativeInteger, not `-1`']],
    ['founded', '1931-04-03', []],
    ['founded', '1931-13-03', ['`founded` must be of type xsd:date, not `1931-13-03`']],
    ['reviewed', '2031-04-03T09:30:00+01:00', []],
    ['owner', iri('studio'), []],
    ['owner', iri('gone'), [`\`owner\` links to \`${iri('gone')}\`, which no file describes`]],
    ['rivalSlogan', { '@id': 'urn:x' }, ['`rivalSlogan` must be text, not the node `urn:x`']],
    ['rivalMarks', 'Brew', [`\`${acme('rivalMarks')}\` is not a declared property, so its value has no effect`]],
    ['mascot', 'a wren', []],
  ])('checks %s with the value %j', async (name, value, messages) => {
    const graph = await load(brand({ [acme(name)]: value }), node('studio', acme('Team')));
    expect((await graph.validate()).findings.map(({ message }) => message)).toEqual(messages);
  });

  test('checks the domain of a new term', async () => {
    const graph = await load(brand(), node('studio', acme('Team'), { [acme('budget')]: 1 }));
    expect((await graph.validate()).findings).toMatchObject([
      { code: 'outside-domain', message: expect.stringContaining('belongs on a brando:Brand or brando:Campaign') },
    ]);
  });

  test.each([
    ["declare a term in Brando's namespace", 'brando:mascot a owl:DatatypeProperty .', 'mascot'],
    ['widen a domain', 'brando:guardRails a owl:DatatypeProperty ; rdfs:domain brando:Brand .', 'guardRails'],
    ['hold a cycle', 'acme:a rdfs:subPropertyOf acme:b . acme:b rdfs:subPropertyOf acme:a .', acme('a')],
  ])('may %s', async (_, declarations, key) => {
    const graph = await loadGraph(documentOf(brand({ [key]: 'a wren' })), { vocab: [turtle(declarations)] });
    expect((await graph.validate()).findings).toEqual([]);
  });

  test('is refused if it declares nothing', async () => {
    await expect(loadGraph(documentOf(SOUND), { vocab: [documentOf(SOUND)] })).rejects.toThrow(
      'declares no class or property',
    );
  });
});
