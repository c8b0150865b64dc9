import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadGraph } from '../../src/index.js';
import { CONTEXT, cli, documentOf, folder, graphOf, iri, node } from '../support/helpers.js';
import { policy, turtle } from './graphs.js';

const NODES = policy({ priority: 3, riskTag: 'tone' });
const check = async (...shapes) => (await graphOf(NODES)).validate({ shapes });
const onPolicy = (constraints) => turtle(`:shape sh:targetClass brando:Policy ; ${constraints} .`);
const REVIEW = 'sh:path brando:reviewWorkflow ; sh:minCount 1';

describe('a shape of your own', () => {
  // prettier-ignore
  test.each([
    ['is a violation by default', REVIEW, { code: 'custom-shape', severity: 'violation', line: 19 }],
    ['may be a warning', `${REVIEW} ; sh:severity sh:Warning`, { severity: 'warning' }],
    ['may be info', `sh:property [ ${REVIEW} ; sh:severity sh:Info ]`, { severity: 'info' }],
    ['has its message', `${REVIEW} ; sh:message "needs a review"`, { message: 'needs a review (`claims`, `reviewWorkflow`)' }],
    ['lends its code to the shapes inside it', `bg:code "no-review" ; sh:property [ ${REVIEW} ]`, { code: 'no-review' }],
    ['points at the value', 'sh:path brando:priority ; sh:maxInclusive 2', { line: 20, column: 26 }],
    ['may list the values', 'sh:path brando:riskTag ; sh:in ( "legal" "health" )', { line: 21, column: 25 }],
    ['may follow a path', 'sh:path ( [ sh:inversePath brando:hasPolicy ] schema:name ) ; sh:minCount 1', { line: 19 }],
    ['sees derived triples', 'sh:path bg:enforcedAs ; sh:in ( "advisory" )', { message: expect.stringContaining('`mandatory`') }],
    ['names a constraint that has no message', 'sh:not [ sh:class brando:Policy ]', { message: '`sh:not` is not met (`claims`)' }],
    ['names a path of several steps', 'sh:path ( [ sh:inversePath brando:hasPolicy ] schema:name ) ; sh:minCount 1', { message: expect.stringContaining('`^hasPolicy/name`') }],
    ['may invert a whole path', 'sh:path [ sh:inversePath ( brando:hasPolicy [ sh:zeroOrMorePath brando:inheritsPolicies ] ) ] ; sh:maxCount 0', { line: 19 }],
    ['says why each alternative fails', `sh:or ( [ ${REVIEW} ] [ sh:path brando:priority ; sh:maxInclusive 2 ] )`, { message: '`sh:or` is not met: [1] `reviewWorkflow`: Less than 1 values; [2] `priority`: Value is not less than or equal to 2 (`claims`)' }],
    ['may have a severity of its own', `${REVIEW} ; sh:severity :Blocker`, { severity: 'violation', shacl: { resultSeverity: `<${iri('Blocker')}>` } }],
    ['may be closed', 'sh:closed true ; sh:ignoredProperties ( <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> brando:priority )', { line: 21 }],
  ])('%s', async (_, constraints, expected) => {
    expect((await check(onPolicy(constraints))).findings).toMatchObject([expected]);
  });

  test('that is met, or deactivated, gives no finding', async () => {
    expect((await check(onPolicy('sh:path brando:priority ; sh:maxInclusive 3'))).findings).toEqual([]);
    expect((await check(onPolicy(`${REVIEW} ; sh:deactivated true`))).findings).toEqual([]);
  });

  test('on values points at the value', async () => {
    const { findings } = await check(turtle('[] sh:targetObjectsOf brando:riskTag ; sh:minLength 5 .'));
    expect(findings).toMatchObject([{ line: 21, column: 25 }]);
  });

  test('may refer to one in another file', async () => {
    const { findings } = await check(onPolicy('sh:property :review'), turtle(`:review ${REVIEW} .`, 'parts.ttl'));
    expect(findings).toHaveLength(1);
  });

  test('may be JSON-LD, and joins those of other files on the command line', async () => {
    const root = folder({
      'brand.json': documentOf(NODES),
      'review.ttl': onPolicy(`${REVIEW} ; sh:severity sh:Info`).content,
      'tags.jsonld': {
        '@context': { ...CONTEXT, sh: 'http://www.w3.org/ns/shacl#' },
        'sh:targetClass': { '@id': 'brando:Policy' },
        'sh:property': {
          'sh:path': { '@id': 'brando:riskTag' },
          'sh:in': { '@list': ['legal', 'health'] },
          'sh:severity': { '@id': 'sh:Warning' },
        },
      },
    });
    const shapes = ['review.ttl', 'tags.jsonld'].flatMap((name) => ['--shapes', join(root, name)]);
    expect(await cli('validate', join(root, 'brand.json'), ...shapes)).toEqual({
      status: 0,
      stderr: '',
      stdout: expect.stringContaining('passed: 0 violations, 1 warning, 1 info in 1 file'),
    });
  });
});

describe('values', () => {
  // prettier-ignore
  test.each([
    ['sh:pattern "^\\\\p{L}+$"', ['Köln', '東京'], ['K1']],
    ['sh:pattern "^\\\\p{L}\\\\-.$"', ['é-🚀'], ['é-ab']],
    ['sh:pattern "^[\\\\w-.]+$"', ['a-b.c'], ['a b']],
    ['sh:pattern "^a b$" ; sh:flags "xi"', ['AB'], ['a b']],
    ['sh:pattern "a.b" ; sh:flags "q"', ['a.b'], ['axb']],
    ['sh:maxLength 3', ['Go🚀'], ['Go🚀!']],
    ['sh:minLength 4', ['Go🚀!'], ['Go🚀']],
    ['sh:and ( [ sh:minLength 2 ] )', ['ab'], ['a']],
    ['sh:languageIn ( "fi" )', [{ '@value': 'a', '@language': 'fi-FI' }], [{ '@value': 'b', '@language': 'fil' }]],
  ])('are held to %s', async (constraint, good, bad) => {
    const graph = await graphOf(policy({ [iri('note')]: [...good, ...bad] }));
    const { findings } = await graph.validate({ shapes: onPolicy(`sh:path :note ; ${constraint}`) });
    expect(findings.map(({ shacl }) => shacl.value.split('"')[1])).toEqual(bad.map((one) => one['@value'] ?? one));
  });

  test('with no id are blank nodes', async () => {
    const graph = await graphOf(
      node('tea', 'Brand', { hasPolicy: { '@type': 'brando:Policy', 'brando:priority': 1 } }),
    );
    const { findings } = await graph.validate({ shapes: onPolicy('sh:nodeKind sh:IRI') });
    expect(findings.filter(({ shacl }) => shacl)).toMatchObject([
      { message: expect.stringContaining('a node with no id'), shacl: { focusNode: expect.stringMatching(/^_:/) } },
    ]);
  });
});

describe('a target reaches', () => {
  const NEVER = 'sh:in ( )';
  test.each([
    ['a shape that is an owl:Class', `brando:Policy a owl:Class, sh:NodeShape ; ${NEVER} .`, ''],
    [
      'subclasses among the shapes, in a cycle too',
      `brando:Policy rdfs:subClassOf :Rule . :Rule rdfs:subClassOf brando:Policy . [] sh:targetClass :Rule ; ${NEVER} .`,
      '',
    ],
    ['subclasses in a vocabulary', `[] sh:targetClass :Rule ; ${NEVER} .`, 'brando:Policy rdfs:subClassOf :Rule .'],
    ['a Brando brand by schema:Brand', `[] sh:targetClass schema:Brand ; ${NEVER} .`, ''],
  ])('%s', async (_, shapes, vocabulary) => {
    const graph = await loadGraph(documentOf(NODES), vocabulary ? { vocab: [turtle(vocabulary, 'vocab.ttl')] } : {});
    expect((await graph.validate({ shapes: turtle(shapes) })).findings).toMatchObject([{ code: 'custom-shape' }]);
  });
});

describe('a shape that would not check what it says is refused', () => {
  test.each([
    ['sh:rule [ a sh:TripleRule ]', 'own.ttl:5:39: `sh:rule` is not supported'],
    ['sh:target [ a sh:SPARQLTarget ]', '`sh:target` needs `sh:select`'],
    [
      'owl:imports <http://datashapes.org/dash> ; <http://datashapes.org/dash#singleLine> true',
      '`owl:imports` is not supported',
    ],
    ['sh:path [ sh:name "x" ] ; sh:minCount 1', 'this is no SHACL path'],
    ['owl:imports :more', '`owl:imports` is not supported'],
    ['sh:path brando:priority ; sh:minCont 1', 'did you mean `sh:minCount`?'],
    ['sh:targetClass brando:Polcy', 'did you mean `Policy`?'],
    ['sh:not [ sh:class brando:Campain ]', 'did you mean `Campaign`?'],
    ['sh:path brando:riskTags ; sh:maxCount 0', 'did you mean `riskTag`?'],
    ['sh:path [ sh:inversePath brando:hasPolcy ] ; sh:maxCount 0', 'did you mean `hasPolicy`?'],
    ['sh:path ( brando:inheritsPolicies brando:priorty ) ; sh:maxCount 0', 'did you mean `priority`?'],
    ['sh:path "brando:priority"', '`sh:path` must be an IRI, not text'],
    ['sh:severity sh:Warn', '`sh:severity` must be `sh:Violation`, `sh:Warning` or `sh:Info`'],
    ['sh:nodeKind sh:Iri', '`sh:nodeKind` must be `sh:IRI`'],
    ['sh:closed "true"', '`sh:closed` must be true or false'],
    ['sh:path brando:riskTag ; sh:maxCount "one"', '`sh:maxCount` must be a whole number'],
    ['sh:path brando:riskTag ; sh:in "tone", "legal"', '`sh:in` must be a list'],
    ['sh:validator [ sh:ask "ASK {}" ]', 'has no required `sh:parameter`'],
    ['sh:node :missing', 'which no file of shapes describes'],
    ['sh:minCount 1', 'a MinCount constraint needs `sh:path`'],
    ['sh:path brando:riskTag ; sh:pattern "("', 'Invalid regular expression'],
    ['sh:node :shape', 'a shape refers to itself'],
  ])('for %s', async (constraints, message) => {
    await expect(check(onPolicy(constraints))).rejects.toMatchObject({
      code: 'bad-argument',
      message: expect.stringContaining(message),
    });
  });

  test.each([
    ['one file', () => [turtle(`:a ${REVIEW} .`)]],
    ['several files', () => [turtle(`:a ${REVIEW} .`), turtle(`:b ${REVIEW} .`, 'more.ttl')]],
    ['a brand file given by mistake', () => [onPolicy(REVIEW), documentOf(NODES)]],
    ['an empty folder', () => [folder()]],
  ])('for want of a target in %s', async (_, shapes) => {
    await expect(check(...shapes())).rejects.toThrow('has no shape with a target');
  });

  test.each([
    ['broken.ttl', /broken\.ttl:1:\d+: /],
    ['absent.ttl', /no such file/],
  ])('in one line, with status 2, for %s', async (name, message) => {
    const root = folder({ 'brand.json': documentOf(NODES), 'broken.ttl': '<a> <b> .' });
    const { status, stdout, stderr } = await cli('validate', join(root, 'brand.json'), '--shapes', join(root, name));
    expect([status, stdout, stderr.trim().split('\n')]).toEqual([2, '', [expect.stringMatching(message)]]);
  });
});

test('a folder of shapes is read whole', async () => {
  const shapes = folder({
    'a.ttl': onPolicy('sh:property :review').content,
    'b.ttl': `<https://test.example/review> <http://www.w3.org/ns/shacl#path> <https://schema.org/name> ;
      <http://www.w3.org/ns/shacl#minCount> 1 .`,
  });
  expect((await check(shapes)).findings).toHaveLength(1);
});

test.each(['$this brando:hasPolcy ?policy', '$this a brando:Contxt'])(
  'a misspelt term in %s is refused',
  async (pattern) => {
    const content = `@prefix sh: <http://www.w3.org/ns/shacl#> .
    [] sh:targetClass <https://brandoschema.com/Brand> ; sh:sparql [ sh:select "SELECT $this { ${pattern} }" ] .`;
    const graph = await loadGraph('data');
    await expect(graph.validate({ shapes: [{ name: 'own.ttl', content }] })).rejects.toThrow(
      /own.ttl:2:.*did you mean/,
    );
  },
);
