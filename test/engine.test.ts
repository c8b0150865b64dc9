import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadGraph } from '../src/index.js';
import { SEED } from './helpers.js';

// We replace Comunica's joins, paths, grouping and ordering, so random queries must give Oxigraph's answers.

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

// No graph has :none, since an engine may cut what cannot match.
const link = fc.oneof({ weight: 4, arbitrary: predicate }, oneOf(':none'));

const { path } = fc.letrec((tie) => ({
  path: fc.oneof(
    { maxDepth: 2 },
    link,
    link.map((name) => `!${name}`),
    tie('path').map((inner) => `(^${inner})`),
    fc.tuple(tie('path'), oneOf('/', '|'), tie('path')).map((parts) => `(${parts.join('')})`),
    fc.tuple(tie('path'), oneOf('?', '*', '+')).map(([inner, repeat]) => `((${inner})${repeat})`),
  ),
}));

function groupsOf(verb) {
  const subject = fc.oneof({ weight: 5, arbitrary: variable }, oneOf(...nodes));
  const triple = fc.tuple(subject, verb, variable).map((terms) => `${terms.join(' ')} .`);
  const either = fc.tuple(triple, triple).map(([a, b]) => `{ ${a} } UNION { ${b} }`);
  return fc.letrec((tie) => ({
    group: fc
      .tuple(triple, fc.array(tie('part'), { maxLength: 2 }))
      .map(([first, rest]) => `{ ${first} ${rest.join(' ')} }`),
    part: fc.oneof(
      { maxDepth: 2 },
      triple,
      tie('group').map((inner) => `OPTIONAL ${inner}`),
      tie('group').map((inner) => `MINUS ${inner}`),
      fc
        .tuple(oneOf('MINUS', 'FILTER EXISTS', 'FILTER NOT EXISTS'), either)
        .map(([how, inner]) => `${how} { ${inner} }`),
      fc.tuple(oneOf('EXISTS', 'NOT EXISTS'), tie('group')).map(([how, inner]) => `FILTER ${how} ${inner}`),
      fc.tuple(tie('group'), tie('group')).map((branches) => branches.join(' UNION ')),
      fc.tuple(variable, variable).map(([a, b]) => `FILTER(!sameTerm(${a}, ${b}))`),
      fc.tuple(variable, oneOf(...nodes)).map(([name, node]) => `FILTER(${name} = ${node})`),
      variable.map((name) => `FILTER(!BOUND(${name}))`),
      variable.map((name) => `VALUES ${name} { :a :b UNDEF }`),
      fc.tuple(variable, verb).map(([name, step]) => `{ ?u ${step} ?v BIND(?v AS ${name}) }`),
      fc
        .tuple(variable, tie('group'))
        .map(
          ([name, inner]) =>
            `{ SELECT ${name} (COUNT(${verb === path ? 'DISTINCT ?y' : '*'}) AS ?n) ${inner} GROUP BY ${name} }`,
        ),
      fc.tuple(variable, tie('group')).map(([name, inner]) => `{ SELECT DISTINCT ${name} ${inner} }`),
    ),
  })).group;
}

const CHAIN = '@prefix : <urn:t:> . :z a <https://brandoschema.com/Brand> . :a :p :b ; :q :b . :b :p :c .';

const both = (content) =>
  Promise.all(['n3', 'oxigraph'].map((store) => loadGraph({ name: 'g.ttl', content }, { store })));
const answers = (graphs, query) =>
  Promise.all(graphs.map(async (graph) => (await graph.sparql(`PREFIX : <urn:t:> ${query}`)).rows));
const sorted = (rows) => rows.map((row) => JSON.stringify(Object.entries(row).sort())).sort();

// Oxigraph leaves out some repeats on a path that SPARQL keeps.
test.each([
  ['joins', link, 'SELECT'],
  ['joins of property paths', path, 'SELECT DISTINCT'],
])('random %s give the same rows on both engines', async (_, verb, select) => {
  let answered = 0;
  const patterns = fc.sample(groupsOf(verb), { seed: SEED, numRuns: 300 });
  for (const content of fc.sample(graphs, { seed: SEED, numRuns: 6 })) {
    const pair = await both(content);
    for (const pattern of patterns.splice(0, 50)) {
      const [ours, theirs] = await answers(pair, `${select} ?x ?y ?z ?w ?n ${pattern}`);
      expect(sorted(ours), `${pattern} on ${content}`).toEqual(sorted(theirs));
      answered += Number(ours.length > 0);
    }
  }
  expect(answered).toBeGreaterThan(100);
});

test.each([
  ['?x :p ?y FILTER(?unbound = :a)', []],
  ['?x :p ?y OPTIONAL { ?x :q ?z FILTER(?y = :c) }', ['a', 'b']],
  ['?x :p ?y MINUS { { ?x :none ?z } UNION { ?x :neither ?z } }', ['a', 'b']],
  ['?x :p ?y OPTIONAL { ?x :none ?z } MINUS { { ?x :q ?w } UNION { ?z :p ?w } }', ['b']],
  [':a (:p|:q) ?x', ['b', 'b']],
  [':a (:p|:q)+ ?x', ['b', 'c']],
  [':a :p/:p ?x { SELECT ?s { ?s :q ?o } } :b ^:p/:q ?y', ['c']],
  ['?x :p ?y FILTER NOT EXISTS { ?x :p|:q ?z FILTER NOT EXISTS { ?z :p :c } }', ['a']],
  ['?x :p ?y FILTER EXISTS { VALUES ?y { :c } }', ['b']],
  ['?x :p ?y FILTER EXISTS { FILTER(?y = :b) }', ['a']],
  ['?x :p ?y FILTER EXISTS { BIND(:c AS ?y) }', ['b']],
  [':elsewhere :p* ?x', ['elsewhere']],
  ['VALUES ?x { :elsewhere :c } ?x :p* ?y', ['c']],
])('%s gives %j on N3', async (pattern, expected) => {
  const [rows] = await answers(
    [await loadGraph({ name: 'g.ttl', content: CHAIN })],
    `SELECT ?x { ${pattern} } ORDER BY ?x`,
  );
  expect(rows.map(({ x }) => x.slice('urn:t:'.length))).toEqual(expected);
});

test.each([
  ['10 - 2 - 3', 5],
  ['12 / 2 * 3', 18],
  ['xsd:dateTime("2026-01-31T23:59:59.999Z") - xsd:dateTime("2026-01-01T00:00:00Z")', 'P30DT23H59M59.999S'],
  ['xsd:dateTime("2026-01-01T00:00:00Z") - xsd:dateTime("2026-01-02T03:04:05Z")', '-P1DT3H4M5S'],
])('%s is %s on both engines', async (expression, value) => {
  const pair = await both(CHAIN);
  expect(await answers(pair, `SELECT (${expression} AS ?value) {}`)).toEqual([[{ value }], [{ value }]]);
});

test.each([
  ['?y { ?x :p ?o OPTIONAL { ?x :q ?y } }', ['urn:t:b']],
  ['?x { ?x :p ?o } ORDER BY ?x LIMIT 1', ['urn:t:a']],
  ['?unbound { ?x :p ?o }', []],
])('DESCRIBE %s describes %j on both engines', async (query, subjects) => {
  for (const graph of await both(CHAIN)) {
    const { triples } = await graph.sparql(`PREFIX : <urn:t:> DESCRIBE ${query}`);
    expect([...new Set(triples.map(({ subject }) => subject.value))]).toEqual(subjects);
  }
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
  const pair = await both(CHAIN);
  for (const rows of await answers(pair, `SELECT ?g (${aggregate} AS ?r) { ${NUMBERS} } GROUP BY ?g ORDER BY ?g`))
    expect(rows.map(({ r }) => r)).toEqual(expected);
});

test('an aggregate of no rows gives one row, unless they are grouped', async () => {
  const pair = await both(CHAIN);
  expect(await answers(pair, 'SELECT (COUNT(*) AS ?n) (SUM(?o) AS ?sum) { ?s :none ?o }')).toEqual(
    Array(2).fill([{ n: 0, sum: 0 }]),
  );
  expect(await answers(pair, 'SELECT (COUNT(*) AS ?n) { ?s :none ?o } GROUP BY ?s')).toEqual([[], []]);
});
