import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'jsonc-parser';
import { expect, test } from 'vitest';
import { buildSystemPrompt, checkText, loadGraph } from '../../../src/index.js';
import {
  CONTEXT,
  REFERENCE,
  documentOf,
  folder,
  graphOf,
  iri,
  node,
  referenceTest,
  rows,
  short,
  to,
} from '../../support/helpers.js';
import { acme, turtle } from '../../validate/graphs.js';

const OTHER = 'https://brandoschema.com/vocab/brando#';
const names = (nodes) => nodes.map(({ id }) => short(id));
const said = async (graph, wanted = 'other-name') =>
  (await graph.validate()).findings.filter(({ code }) => code === wanted).map(({ message }) => message);
const prohibited = async (graph, request = {}) => (await graph.resolve(request)).effective.verbal.prohibitedTerms;

test.each([
  ['a.jsonld', { '@context': { ...CONTEXT, brando: OTHER }, ...node('a', 'Brand', { prohibitedTerms: 'cheap' }) }],
  ['a.json', { '@context': { '@vocab': OTHER }, '@id': iri('a'), '@type': 'Brand', prohibitedTerms: 'cheap' }],
  ['a.ttl', `@prefix b: <${OTHER}> . <${iri('a')}> a b:Brand ; b:prohibitedTerms "cheap" .`],
])("the publisher's other namespace is read in %s", async (name, content) => {
  const graph = await loadGraph(folder({ [name]: content }));
  expect(await prohibited(graph)).toEqual(['cheap']);
  expect(await said(graph)).toEqual([`the namespace \`${OTHER}\` was read as \`https://brandoschema.com/\``]);
  expect((await graph.validate()).counts.violation).toBe(0);
});

test('other names are read with the kind of value of the v1.3 name', async () => {
  const yaml = `
- { id: a, type: Brand, policies: [law], contexts: [web], default_verbal_identity: voice, hasAudioIdentity: sound }
- { id: law, type: Policy, restrictedLanguagePatterns: [{ term: cheap, use: fair }, best] }
- { id: web, type: Context, domainContext: { channel: web } }
- { id: voice, type: VerbalIdentity }
- { id: sound, type: AudioIdentity }`;
  const graph = await loadGraph(folder({ 'a.yaml': yaml }));
  const { policies, context, verbals, audios, vocabulary } = await graph.resolve({ channel: 'web' });
  expect(names([...policies, context, ...verbals, ...audios])).toEqual(['law', 'web', 'voice', 'sound']);
  expect(vocabulary.prohibited).toMatchObject([{ term: 'cheap', use: ['fair'] }, { term: 'best' }]);
  expect(await said(graph)).toHaveLength(5);
  expect(await said(graph)).toContain('`brando:policies` was read as `brando:hasPolicy`');
});

test('a backward link is turned round by the class of its node, from any file', async () => {
  const graph = await loadGraph([
    documentOf(
      node('web', 'Context', { appliesToBrand: iri('a'), domainContext: { channel: 'web' }, usesVerbal: to('terse') }),
      node('law', 'Policy', { appliesToContext: to('web') }),
      node('terse', 'VerbalIdentity', { appliesToBrand: to('a') }),
      node('look', 'VisualIdentity', { appliesToBrand: to('a') }),
      node('lost', 'Policy', { appliesToContext: to('gone') }),
    ),
    documentOf(node('a', 'Brand', { usesVerbal: to('warm') }), node('warm', 'VerbalIdentity')),
  ]);
  expect(await rows(graph, 'effective-policies', { brand: 'a', channel: 'web' })).toMatchObject([
    { policy: iri('law') },
  ]);
  const { policies, verbals, visuals } = await graph.resolve({ channel: 'print' });
  expect(names([...policies, ...verbals, ...visuals])).toEqual(['warm', 'look']);
  expect(await said(graph)).toContain('`brando:appliesToContext` was read as `brando:hasPolicy` of `web`');
  expect(await said(graph, 'unmatched-name')).toEqual([expect.stringContaining(iri('gone'))]);
});

test.each([
  ['brando:banned owl:equivalentProperty brando:prohibitedTerms .', 'banned'],
  ['brando:prohibitedTerms owl:equivalentProperty brando:banned .', 'banned'],
  ['brando:prohibitedTerms owl:equivalentProperty acme:banned .', acme('banned')],
  ['acme:banned owl:equivalentProperty brando:restrictedLanguagePatterns .', acme('banned')],
])('--vocab may state %s', async (declaration, key) => {
  const document = documentOf(node('a', 'Brand', { [key]: 'cheap; best', prohibitedTerms: 'free' }));
  const graph = await loadGraph(document, { vocab: [turtle(declaration)] });
  expect((await prohibited(graph)).toSorted()).toEqual(['best', 'cheap', 'free']);
  expect(await said(graph)).toEqual([expect.stringContaining('was read as `brando:prohibitedTerms`')]);
});

test.each(['acme:governs owl:inverseOf brando:hasPolicy .', 'brando:hasPolicy owl:inverseOf acme:governs .'])(
  '--vocab may state %s',
  async (declaration) => {
    const document = documentOf(node('a', 'Brand'), node('law', 'Policy', { [acme('governs')]: iri('a') }));
    const graph = await loadGraph(document, { vocab: [turtle(declaration)] });
    expect(names((await graph.resolve({})).policies)).toEqual(['law']);
    expect(await said(graph)).toEqual([expect.stringContaining('`brando:hasPolicy` of `a`')]);
  },
);

test('what a context or any token forbids reaches the prompt, also from `tokenStyle`', async () => {
  const forbids = (name) => ({ guardRails: `${name} rail`, mustNotDos: `${name} no` });
  const graph = await graphOf(
    node('a', 'Brand', { hasContext: to('web', 'eu'), usesVerbal: to('voice'), usesVisual: to('look') }),
    node('web', 'Context', { domainContext: { channel: 'web', region: 'DE' }, ...forbids('web') }),
    node('eu', 'Context', { domainContext: { region: 'EU' }, usesAudio: to('sound') }),
    node('voice', 'VerbalIdentity', { tokenStyle: { tone: 'dry', guardRails: ['voice rail'], mustNotDo: 'voice no' } }),
    node('look', 'VisualIdentity', { tokenStyle: { ...forbids('look'), prohibitedTerms: ['neon'] } }),
    node('sound', 'AudioIdentity', forbids('sound')),
  );
  const config = await graph.resolve({ channel: 'web', region: 'DE' });
  for (const text of ['web', 'voice', 'look', 'sound'].flatMap((name) => Object.values(forbids(name))))
    expect(buildSystemPrompt(config)).toContain(`- ${text}\n`);
  expect(checkText(config, 'In neon').passed).toBe(false);
  expect(await said(graph, 'unknown-term')).toEqual([expect.stringContaining('its `tone`')]);
});

const corpus = (name) => join(REFERENCE, 'corpus', name);

referenceTest("the airline's files give its policies and prohibited terms", async () => {
  const graph = await loadGraph(corpus('field/airline-files'));
  const config = await graph.resolve({});
  expect(names(config.policies)).toEqual(
    expect.arrayContaining([
      'non_promotional',
      'sustainability_claims',
      'support_disruption',
      'empathy-accountability',
    ]),
  );
  expect(checkText(config, 'A world-class cabin').matches).toMatchObject([{ term: 'world-class' }]);
  expect((await rows(graph, 'effective-policies', { brand: 'icelandair' })).length).toBe(config.policies.length);
});

/** Each text under a key that forbids, with the id of its node and the key that the node has it under. */
function restrictionsIn(value, id, path = []) {
  if (typeof value === 'string')
    return path.some((key) => /guardrails|mustnotdo|prohibited|restrictedLanguage/i.test(key))
      ? [{ id, key: short(path[0].split(':').at(-1)), text: value }]
      : [];
  if (typeof value !== 'object' || value === null) return [];
  if (Array.isArray(value)) return value.flatMap((item) => restrictionsIn(item, id, path));
  return Object.entries(value).flatMap(([key, inner]) =>
    restrictionsIn(inner, value['@id'] ?? id, value['@id'] ? [key] : [...path, key]),
  );
}

referenceTest('each published restriction is in some answer, or a finding names its node', async () => {
  const inFolder = (name) =>
    readdirSync(corpus(name)).flatMap((file) => (/\.json/.test(file) ? corpus(`${name}/${file}`) : []));
  const sets = [
    inFolder('field/airline-files'),
    ...[...inFolder('field'), ...inFolder('examples')].map((file) => [file]),
  ];
  const lost = [];
  let checked = 0;
  for (const files of sets) {
    const graph = await loadGraph([...files, documentOf(node('stand-in', 'Brand'))]);
    const { findings } = await graph.validate();
    let given = '';
    for (const { id: brand } of await graph.brands()) {
      const { contexts, categories, campaigns, policies } = await graph.brand(brand);
      given += JSON.stringify([campaigns, policies]);
      const requests = [
        {},
        ...contexts.map(({ id }) => ({ context: id })),
        ...categories.map(({ id }) => ({ category: id })),
      ];
      for (const request of requests)
        given += await graph.resolve({ brand, ...request }).then(({ effective }) => JSON.stringify(effective), String);
    }
    for (const { id, key, text } of files.flatMap((file) => restrictionsIn(parse(readFileSync(file, 'utf8'))))) {
      const isGiven = text
        .split(/;\s*/)
        .every((part) => given.includes(JSON.stringify(part.replace(/\.$/, '')).slice(1, -1)));
      const isReported = findings.some(
        ({ code, node: about = '', message }) =>
          short(about) === short(id) &&
          (/^un(?:used|reached)/.test(code) || (code === 'unknown-term' && message.includes(key))),
      );
      if (!isGiven && !isReported) lost.push([files[0], id, text]);
      checked += 1;
    }
  }
  expect(lost).toEqual([]);
  expect(checked).toBeGreaterThan(100);
});
