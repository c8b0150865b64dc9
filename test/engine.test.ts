import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadGraph } from '../src/index.js';
import { SEED } from './helpers.js';

// We replace Comunica's joins, grouping and ordering, so random queries must give Oxigraph's answers.

const oneOf = (...values) => fc.constantFrom(...values);
const nodes = [':a', ':b', ':c'];
const variable = oneOf('?x', '?y', '?z', '?w');
const predicate = oneOf(':p', ':q');

const graphs = fc
  .array(fc.tuple(oneOf(...nodes), predicate, oneOf(...nodes, '1', '2', '"t"')), { minLength: 10, maxLength: 18 })
  .map(
    (triples) =>
      `@prefix : <urn:t:> . :brand a <https://brandoschema.com/Brand> . ${triples.map((triple) => `${triple.join(' ')} .`).join(' ')}`,
  );

const triple = fc
  .tuple(fc.oneof({ weight: 5, arbitrary: variable }, oneOf(...nodes)), predicate, variable)
  .map((terms) => `${terms.join(' ')} .`);

const { group } = fc.letrec((tie) => ({
  group: fc
    .tuple(triple, fc.array(tie('part'), { maxLength: 2 }))
    .map(([first, rest]) => `{ ${first} ${rest.join(' ')} }`),
  part: fc.oneof(
    { maxDepth: 2 },
    triple,
    tie('group').map((inner) => `OPTIONAL ${inner}`),
    tie('group').map((inner) => `MINUS ${inner}`),
    fc.tuple(tie('group'), tie('group')).map((branches) => branches.join(' UNION ')),
    fc.tuple(variable, variable).map(([a, b]) => `FILTER(!sameTerm(${a}, ${b}))`),
    variable.map((name) => `FILTER(!BOUND(${name}))`),
    variable.map((name) => `VALUES ${name} { :a :b UNDEF }`),
    fc.tuple(variable, predicate).map(([name, link]) => `{ ?u ${link} ?v BIND(?v AS ${name}) }`),
    fc
      .tuple(variable, tie('group'))
      .map(([name, inner]) => `{ SELECT ${name} (COUNT(*) AS ?n) ${inner} GROUP BY ${name} }`),
    fc.tuple(variable, tie('group')).map(([name, inner]) => `{ SELECT DISTINCT ${name} ${inner} }`),
  ),
}));

const both = (content) =>
  Promise.all(['n3', 'oxigraph'].map((store) => loadGraph({ name: 'g.ttl', content }, { store })));
const answers = (graphs, query) =>
  Promise.all(graphs.map(async (graph) => (await graph.sparql(`PREFIX : <urn:t:> ${query}`)).rows));
const sorted = (rows) => rows.map((row) => JSON.stringify(Object.entries(row).sort())).sort();

test('random joins give the same rows on both engines', async () => {
  let answered = 0;
  const patterns = fc.sample(group, { seed: SEED, numRuns: 300 });
  for (const content of fc.sample(graphs, { seed: SEED, numRuns: 6 })) {
    const pair = await both(content);
    for (const pattern of patterns.splice(0, 50)) {
      const [ours, theirs] = await answers(pair, `SELECT ?x ?y ?z ?w ?n ${pattern}`);
      expect(sorted(ours), `${pattern} on ${content}`).toEqual(sorted(theirs));
      answered += Number(ours.length > 0);
    }
  }
  expect(answered).toBeGreaterThan(100);
});

const NUMBERS = 'VALUES (?g ?v) { ("a" 1) ("a" 1) ("a" 2.5) ("b" 4) ("b" 3) ("c" UNDEF) }';

test.each([
  ['COUNT(*)', [3, 2, 1]],
  ['COUNT(DISTINCT *)', [2, 2, 1]],
  ['COUNT(?v)', [3, 2, 0]],
  ['COUNT(DISTINCT ?v)', [2, 2, 0]],
  ['SUM(?v)', [4.5, 7, undefined]],
  ['SUM(DISTINCT COALESCE(?v, 0))', [3.5, 7, 0]],
  ['AVG(COALESCE(?v, 0))', [1.5, 3.5, 0]],
  ['MIN(?v)', [1, 3, undefined]],
  ['MAX(?v)', [2.5, 4, undefined]],
  ['MAX(IRI(CONCAT("urn:", ?g)))', ['urn:a', 'urn:b', 'urn:c']],
  ['SAMPLE(?g)', ['a', 'b', 'c']],
  ['GROUP_CONCAT(?g; SEPARATOR="|")', ['a|a|a', 'b|b', 'c']],
])('%s gives %j on both engines', async (aggregate, expected) => {
  const pair = await both('<urn:t:b> a <https://brandoschema.com/Brand> .');
  for (const rows of await answers(pair, `SELECT ?g (${aggregate} AS ?r) { ${NUMBERS} } GROUP BY ?g ORDER BY ?g`))
    expect(rows.map(({ r }) => r)).toEqual(expected);
});

test('an aggregate of no rows gives one row, unless they are grouped', async () => {
  const pair = await both('<urn:t:b> a <https://brandoschema.com/Brand> .');
  expect(await answers(pair, 'SELECT (COUNT(*) AS ?n) (SUM(?o) AS ?sum) { ?s :none ?o }')).toEqual(
    Array(2).fill([{ n: 0, sum: 0 }]),
  );
  expect(await answers(pair, 'SELECT (COUNT(*) AS ?n) { ?s :none ?o } GROUP BY ?s')).toEqual([[], []]);
});
