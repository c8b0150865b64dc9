import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Parser, Store } from 'n3';
import { expect, test } from 'vitest';
import { REFERENCE, cli, documentOf, folder, iri, node, referenceTest } from '../support/helpers.js';
import { EXTENSION, PLANTED, SOUND, acme, brand, turtle } from '../validate/graphs.js';
import { SPARQL_CASES, SPARQL_DATA } from '../validate/sparql-cases.js';
import { jenaReport } from './jena.js';
import { resultsIn } from './shacl-report.js';

const SH = 'http://www.w3.org/ns/shacl#';
const PARTS = ['sourceShape', 'sourceConstraintComponent', 'focusNode', 'resultPath', 'value', 'resultSeverity'];
const SHIPPED = readdirSync('shapes')
  .map((name) => readFileSync(join('shapes', name), 'utf8'))
  .join('\n');

/** A line for each result. Those from reading are left out, since they are about files and not about the graph. */
function resultsOf(report) {
  const store = new Store(new Parser().parse(report));
  expect(store.countQuads(null, `${SH}conforms`, null, null)).toBe(1);
  return store
    .getObjects(null, `${SH}result`, null)
    .map((result) => PARTS.map((part) => store.getObjects(result, SH + part, null)[0]?.id ?? '-').join(' '))
    .filter((line) => !line.startsWith('urn:brandgraph:reading '))
    .sort();
}

async function output(...args) {
  const { stdout, stderr } = await cli(...args);
  expect(stderr).toBe('');
  return stdout;
}

/** Our report, once Jena has given the same results. */
async function agreed(inputs, shapes = SHIPPED, options = []) {
  const ours = await output('validate', ...inputs, ...options, '--format=turtle');
  const theirs = await jenaReport(shapes, await output('convert', ...inputs, '--derived', '--format=turtle'));
  expect(resultsOf(ours)).toEqual(resultsOf(theirs));
  return ours;
}

/** Graphs side by side, each with ids of its own, so that one run of Java checks them all. */
const apart = (graphs) =>
  folder(
    Object.fromEntries(
      graphs.map((nodes, index) => [
        `${index}.jsonld`,
        JSON.stringify(documentOf(nodes)).replaceAll(iri(''), iri(`${index}/`)),
      ]),
    ),
  );

test('Jena finds nothing in a sound graph, and in the sample portfolio only what we do', async () => {
  const results = resultsOf(await agreed([apart([SOUND]), 'data']));
  expect(results.filter((line) => line.includes(iri('')) || line.endsWith('Violation'))).toEqual([]);
});

test('Jena gives our results for a planted fault of each kind', async () => {
  const awkward = [
    brand({ prohibitedTerms: [[...'abcdefgh'].join('\u00a0'), 'a\nb\tc d e f g'] }),
    brand({ hasPolicy: { 'brando:guardRails': 'Be "kind" \\ 茶 🍵' }, tagline: [{ '@id': iri('x') }, true, 0.5] }),
    [node('claims', 'Policy', { priority: { '@value': 'high', '@type': 'xsd:integer' }, enforcementLevel: 7 })],
    [node('teas', 'BrandedCategory', { appliesToGTIN: ['٩٦٣٨٥٠٧٤', true, { '@id': iri('tin') }] })],
  ];
  const report = await agreed([apart([...PLANTED.map(([, , nodes]) => nodes), ...awkward])]);
  expect(PLANTED.map(([code]) => code).filter((code) => !report.includes(`"${code}"`))).toEqual([]);
});

test("Jena gives our results with a company's vocabulary and shapes", async () => {
  const own = turtle(':review sh:targetClass brando:Policy ; sh:path brando:reviewWorkflow ; sh:minCount 1 .').content;
  const root = folder({ 'vocab.ttl': EXTENSION.content, 'shapes.ttl': own });
  const values = (entries) => brand(Object.fromEntries(Object.entries(entries).map(([key, one]) => [acme(key), one])));
  const graphs = apart([
    values({ budget: 1.5, shops: 3, founded: '1931-04-03', rivalSlogan: 'Brew' }),
    values({ budget: 'plenty', shops: -1, founded: 'long ago', rivalSlogan: { '@id': iri('x') }, owner: iri('gone') }),
    [...brand({ hasPolicy: iri('legal') }), node('legal', acme('LegalPolicy'))],
  ]);
  const vocab = ['--vocab', join(root, 'vocab.ttl')];
  const shapes = (await output('shapes', ...vocab)) + own;
  expect(resultsOf(await agreed([graphs, ...vocab], shapes, ['--shapes', join(root, 'shapes.ttl')]))).toHaveLength(6);
});

test('Jena gives our results for SHACL-SPARQL', async () => {
  // Jena 4.5 stops at a type of target with "Missing required parameter", and matches nothing for a long $PATH.
  const judged = SPARQL_CASES.filter(([name]) => !['a type of target', '$PATH of several steps'].includes(name));
  const cases = judged.map(([, shapes], index) => shapes.replaceAll(':shape', `:shape${index}`));
  const root = folder({ 'data.ttl': turtle(SPARQL_DATA).content, 'shapes.ttl': turtle(cases.join('\n')).content });
  const own = (report) =>
    resultsIn(new Store(new Parser().parse(report))).filter((line) => !line.includes(' <urn:brandgraph:'));
  const ours = own(
    await output('validate', join(root, 'data.ttl'), '--shapes', join(root, 'shapes.ttl'), '--format=turtle'),
  );
  const [shapes, data] = ['shapes.ttl', 'data.ttl'].map((name) => readFileSync(join(root, name), 'utf8'));
  expect(ours).toEqual(own(await jenaReport(shapes, data)));
  expect(ours).toHaveLength(judged.flatMap(([, , failing]) => failing).length);
});

referenceTest('Jena gives our results for all published graphs at once', async () => {
  expect(resultsOf(await agreed([join(REFERENCE, 'corpus')])).length).toBeGreaterThan(100);
});
