import { readFileSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import fc from 'fast-check';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { loadGraph } from '../../src/index.js';
import { fields } from '../../src/resolve/model/fields.js';
import { toDomain, toJsonLd } from '../../src/v1_3.js';
import { compact } from '../../src/load/vocabulary/namespaces.js';
import { REFERENCE, SEED, documentOf, folder, graphOf, iri, node, referenceTest, to } from '../support/helpers.js';

function expectInverse(raw) {
  const domain = toDomain(raw);
  expect(toJsonLd(domain)).toEqual(raw);
  expect(toJsonLd(JSON.parse(JSON.stringify(domain)))).toEqual(raw);
  expect(toDomain(toJsonLd(domain))).toEqual(domain);
}

function expectInverseIn(root) {
  const names = readdirSync(root, { recursive: true }).filter((name) => /\.json(?:ld)?$/.test(name));
  let nodes = 0;
  for (const name of names) {
    const document = JSON.parse(readFileSync(join(root, name), 'utf8'));
    for (const raw of [document, ...(document['@graph'] ?? [])]) [nodes] = [nodes + 1, expectInverse(raw)];
  }
  expect(nodes).toBeGreaterThan(50);
}

test('a domain object has camelCase fields, lists, parsed payloads and links as IRIs', () => {
  const raw = node('p', 'Policy', {
    'schema:name': { '@value': 'Prices', '@language': 'en' },
    appliesTo: '{ "channels": ["web"] }',
    guardRails: 'One; two.',
    mustDo: { '@list': ['b', 'a'] },
    riskTag: 'legal, pricing',
    retrievableInLLM: 'False',
    usesVerbalToken: iri('voice'),
    'acme:owner': { team: 'legal' },
  });
  expect(toDomain(raw)).toEqual({
    id: iri('p'),
    type: 'brando:Policy',
    name: 'Prices',
    appliesTo: { channels: ['web'] },
    guardRails: ['One; two.'],
    mustDos: ['b', 'a'],
    riskTag: ['legal', 'pricing'],
    retrievableInLLM: false,
    verbals: [iri('voice')],
    extensions: { 'acme:owner': { team: 'legal' } },
    asWritten: expect.any(Object),
  });
  expectInverse(raw);
  expect(toDomain({ '@type': 'Brando:VerbalIdentity' }).type).toBe('brando:VerbalIdentity');
});

test('the mapping inverts on every node and document of the sample portfolio', () => expectInverseIn('data'));
referenceTest("the mapping inverts on every node and document of Brando's corpus", () =>
  expectInverseIn(`${REFERENCE}/corpus`),
);

test('the mapping inverts on random nodes, unknown properties included', () => {
  const known = fields().all.map((field) => compact(field.iri));
  const key = fc.oneof(
    fc.constantFrom(...known),
    fc.constantFrom(
      '@id',
      '@type',
      '@graph',
      '@context',
      'brando:mustDo',
      'brando:mustDos',
      'Brando:VisualIdentity',
      'id',
      'extensions',
      '__proto__',
      'constructor',
    ),
    fc.string(),
  );
  const item = fc.oneof(
    fc.jsonValue({ maxDepth: 2 }),
    fc.jsonValue({ maxDepth: 2 }).map((value) => JSON.stringify(value, null, 1)),
    fc.constantFrom(
      'a; b.',
      '["a"]',
      '[1.0, 1e2]',
      '{"a":1,"a":2}',
      'brando:Policy',
      'yes',
      ...to('x'),
      { '@value': 'v', '@language': 'en' },
      { '@list': ['a'] },
    ),
  );
  const nodes = fc.array(fc.tuple(key, fc.oneof(item, fc.array(item, { maxLength: 3 }))), { maxLength: 8 });
  fc.assert(
    fc.property(nodes, (entries) => expectInverse(JSON.parse(JSON.stringify(Object.fromEntries(entries))))),
    { seed: SEED, numRuns: 1000 },
  );
});

test('a changed field is written in the usual form, a removed one goes, and the rest stay as they were', () => {
  const raw = node('v', 'VerbalToken', {
    mustDo: 'Smile',
    mustNotDo: 'Shout',
    prohibitedTerms: 'a; b',
    tagline: ['Old'],
    'acme:x': { n: 1 },
  });
  const before = structuredClone(raw);
  const domain = toDomain(raw);
  domain.mustDos.push('Wave');
  domain.personaCard = { age: 40 };
  domain.extensions['acme:x'].n = 2;
  delete domain.tagline;
  expect(toJsonLd(domain)).toEqual(
    node('v', 'VerbalToken', {
      mustDos: ['Smile', 'Wave'],
      mustNotDo: 'Shout',
      prohibitedTerms: 'a; b',
      personaCard: '{"age":40}',
      'acme:x': { n: 2 },
    }),
  );
  expect(raw).toEqual(before);
});

test('the items that stay in a changed list keep their language and their embedded nodes', () => {
  const [kept, dropped] = ['kept', 'dropped'].map((name) => node(name, 'Policy', { guardRails: name }));
  const unnamed = { '@type': 'brando:Policy', 'brando:guardRails': 'unnamed' };
  const value = { '@value': 'Mut', '@language': 'de' };
  const domain = toDomain(node('wren', 'Brand', { hasPolicy: [kept, dropped, unnamed], coreValues: [value] }));
  expect(toJsonLd({ ...domain, policies: [iri('kept'), iri('new')], coreValues: ['Care', 'Mut'] })).toEqual(
    node('wren', 'Brand', { hasPolicy: [kept, ...to('new'), unnamed], coreValues: ['Care', value] }),
  );
});

test('any terms that are put into a domain object come back from its JSON-LD unsplit', () => {
  const term = fc
    .string({ unit: fc.constantFrom(...'ab ;,."\'[]\n'), minLength: 1 })
    .filter((text) => text === text.trim());
  fc.assert(
    fc.property(fc.array(term, { maxLength: 3 }), (prohibitedTerms) => {
      expect(
        toDomain(toJsonLd({ id: iri('v'), type: 'brando:VerbalIdentity', prohibitedTerms })).prohibitedTerms,
      ).toEqual(prohibitedTerms);
    }),
    { seed: SEED, numRuns: 500 },
  );
});

test('the nodes of a loaded brand can be written out and loaded again', async () => {
  const assembled = await (await loadGraph('data')).brand('fernhollow');
  const again = await (
    await graphOf(
      Object.values(assembled)
        .flat()
        .map((each) => toJsonLd(each)),
    )
  ).brand('fernhollow');
  const withoutLocations = (value) =>
    JSON.parse(JSON.stringify(value, (key, member) => (key === 'location' ? undefined : member)));
  expect(withoutLocations(again)).toEqual(withoutLocations(assembled));
});

test('what is no node, or no field, is refused', () => {
  expect(() => toDomain([documentOf()])).toThrow(/node object or document/);
  expect(() => toJsonLd({ id: 'x', type: 'brando:Brand', slogan: 'x' })).toThrow(/`slogan`.*`extensions`/);
});

test('the published types accept a typed sample and refuse its mistakes', () => {
  const sample = `
    import { buildSystemPrompt, checkText, loadGraph } from '${resolve('dist/index.js')}';
    import { toDomain, toJsonLd, type BrandoBaseDomain, type BrandoBaseNode, type JsonLdType, type UnknownProps, type BrandoPolicyNode, type BrandoNode, type JsonLdDocument, type Policy } from '${resolve('dist/v1_3.js')}';
    export const bases = (raw: BrandoPolicyNode, policy: Policy): [BrandoBaseNode, BrandoBaseDomain, JsonLdType, UnknownProps?] =>
      [raw, policy, raw['@type'], policy.extensions];
    const raw: BrandoPolicyNode = { '@id': 'urn:x:p', '@type': 'brando:Policy', 'brando:guardRails': ['a'], 'acme:x': 1 };
    const fromRaw: Policy = toDomain(raw);
    const policy: Policy = toDomain({ '@type': 'brando:Policy' });
    const tone: string | undefined = toDomain({ '@type': 'Brando:VerbalIdentity' }).toneOfVoice;
    const document: JsonLdDocument = toJsonLd(toDomain({ '@graph': [raw, toJsonLd(policy)] }));
    const rails = (node: BrandoNode) => (node.type === 'brando:Policy' ? node.guardRails : undefined);
    const graph = await loadGraph(document);
    const config = await graph.resolve({ brand: 'x', at: new Date() });
    const passed: boolean = checkText(config, buildSystemPrompt(config)).passed;
    toJsonLd((await graph.brand()).brand);
    config.policies.map((each) => toJsonLd(each));
    // @ts-expect-error
    policy.guardRails = 'a';
    // @ts-expect-error
    policy.toneOfVoice;
    // @ts-expect-error
    config.policies[0].guardRails?.push('a');
    // @ts-expect-error
    graph.resolve({ regoin: 'UK' });
  `;
  const options = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    types: [],
    lib: ['lib.es2023.d.ts'],
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2023,
  };
  const program = ts.createProgram([join(folder({ 'sample.mts': sample }), 'sample.mts')], options);
  expect(
    ts.getPreEmitDiagnostics(program).map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n')),
  ).toEqual([]);
});
