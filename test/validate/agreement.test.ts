import { expect, test } from 'vitest';
import { loadGraph } from '../../src/index.js';
import { documentOf, folder, graphOf, iri, node, rows, to } from '../support/helpers.js';

const typed = (value, type) => ({ '@value': value, '@type': `http://www.w3.org/2001/XMLSchema#${type}` });
const governed = (properties) => [
  node('wren', 'Brand', { hasPolicy: to('honest') }),
  node('honest', 'Policy', properties),
];

/** Whether `validate` finds a violation, and whether `resolve` warns. */
async function verdicts(graph) {
  const { findings } = await graph.validate();
  const { warnings } = await graph.resolve({ brand: 'wren' });
  return [findings.some(({ severity }) => severity === 'violation'), warnings.length > 0];
}

test.each([
  ['appliesToGTIN', '2001\u00a02345\u202f00012', false],
  ['appliesToGTIN', '200 - 1234500012', false],
  ['appliesToGTIN', 'HTTPS://id.test.example/01/02001234500012', false],
  ['appliesToGTIN', '200.1234500012', true],
  ['appliesToGTIN', '20012345000', true],
  ['priority', typed('soon', 'integer'), true],
  ['priority', 2.5, true],
  ['priority', '1-high', false],
  ['retrievableInLLM', typed('maybe', 'boolean'), true],
  ['retrievableInLLM', typed('0', 'boolean'), false],
  ['guardRails', 7, true],
  ['inheritsPolicies', to('nowhere'), true],
])('validate and resolve agree on %s: %j', async (property, value, isWrong) => {
  expect(await verdicts(await graphOf(governed({ [property]: value })))).toEqual([isWrong, isWrong]);
});

test.each([
  ['int', 7, false],
  ['int', 2 ** 31, true],
  ['positiveInteger', 0, true],
  ['date', '2026-03-01', false],
  ['date', 'spring', true],
  ['date', typed('spring', 'date'), true],
])("they agree on a company's property of type %s: %j", async (type, value, isWrong) => {
  const root = folder({
    'own.ttl': `<${iri('own')}> a <http://www.w3.org/1999/02/22-rdf-syntax-ns#Property> ;
      <http://www.w3.org/2000/01/rdf-schema#range> <http://www.w3.org/2001/XMLSchema#${type}> .`,
  });
  const graph = await loadGraph(documentOf(governed({ [iri('own')]: value })), { vocab: [`${root}/own.ttl`] });
  expect(await verdicts(graph)).toEqual([isWrong, isWrong]);
});

test('a level with spaces around it is the same level to both', async () => {
  const graph = await graphOf(governed({ enforcementLevel: ' Advisory\u00a0' }));
  expect((await graph.resolve({})).policies).toMatchObject([{ enforcedAs: 'advisory' }]);
  expect((await graph.validate()).findings.map(({ code }) => code)).not.toContain('unknown-level');
});

test('a tag is found however it is spaced, cased or composed', async () => {
  const graph = await graphOf(governed({ riskTag: 'Santé  Claims' }));
  for (const riskTag of ['Santé  Claims', ' SANTE\u0301\u00a0claims']) {
    expect(await rows(graph, 'policies', { riskTag })).toMatchObject([{ policy: iri('honest') }]);
    expect((await graph.coverage({ riskTag })).cells).toMatchObject([{ policies: [iri('honest')] }]);
  }
});

test("a faulty context's name has no bearing on the warnings of a request that does not meet it", async () => {
  for (const name of ['shop', 'facet-shop']) {
    const graph = await graphOf(
      node('wren', 'Brand', { hasContext: to(name) }),
      node(name, 'Context', { domainContext: { region: 'DE' }, hasPolicy: to('nowhere') }),
    );
    expect((await graph.resolve({ region: 'FR' })).warnings.join(), name).not.toContain('nowhere');
  }
});
