import { QueryEngine } from '@comunica/query-sparql';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { loadGraph } from '../../../src/index.js';
import { createEngine } from '../../../src/sparql/store/comunica/engine.js';
import { SEED, mockServer } from '../../support/helpers.js';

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
  ['?x :p ?y . ?x :q ?z FILTER(?unbound = :a)', []],
  ['?x :p ?y { ?u :q ?v OPTIONAL { ?u :p ?y } }', ['a']],
  ['?x :p ?y OPTIONAL { ?u :q ?v OPTIONAL { ?u :p ?y } } FILTER(BOUND(?u))', ['a']],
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

test('a query ends when its rows are known to be none from the start', async () => {
  const graph = await loadGraph({ name: 'g.ttl', content: CHAIN }, { stated: true });
  const nothing = ['VALUES ?x {}', 'GRAPH :none {}', '?x :none ?y', '{ SELECT * { ?x :p ?y } LIMIT 0 }'];
  const around = [
    '{ @ }',
    '{ { @ } UNION { @ } }',
    '{ @ FILTER(true) }',
    '{ @ BIND(1 AS ?z) }',
    '{ @ OPTIONAL { ?x :q ?z } }',
    '{ @ MINUS { ?x :q ?z } }',
    '{ ?s :p ?o FILTER EXISTS { @ } }',
    '{ @ } ORDER BY ?x',
    '{ @ } LIMIT 1',
  ];
  for (const form of ['SELECT *', 'SELECT DISTINCT ?x', 'ASK', 'CONSTRUCT { :a :p ?x }', 'DESCRIBE ?x']) {
    for (const pattern of nothing.flatMap((inner) => around.map((outer) => outer.replaceAll('@', inner)))) {
      const { rows, triples, boolean } = await graph.sparql(`PREFIX : <urn:t:> ${form} ${pattern}`);
      expect(boolean ?? (rows ?? triples).length > 0, `${form} ${pattern}`).toBe(false);
    }
  }
});

test.each([
  ['10 - 2 - 3', 5],
  ['12 / 2 * 3', 18],
  ['xsd:dateTime("2026-01-01T12:00:00Z") - xsd:date("2026-01-01")', 'PT12H'],
  ['xsd:dateTime("2026-01-01T12:00:00") - xsd:dateTime("2026-01-01T00:00:00Z")', 'PT12H'],
  ['xsd:integer("10") - xsd:integer("2") - xsd:integer("3")', 5],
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

const stated = (content, options) =>
  Promise.all(
    ['n3', 'oxigraph'].map((store) =>
      loadGraph({ name: 'g.trig', content: `@prefix : <urn:t:> . ${content}` }, { store, stated: true, ...options }),
    ),
  );

test('random paths on cyclic data give the same rows on both engines, and a repeated one gives each pair once', async () => {
  const ring = ':a :p :b . :b :p :c . :c :p :a . :b :q :b .';
  const edges = fc.array(fc.tuple(oneOf(...nodes, '_:d'), predicate, oneOf(...nodes, '_:d', '1')), { maxLength: 6 });
  const ends = oneOf([':a', '?y'], ['?x', ':b'], ['?x', '?y'], ['?x', '?x'], [':a', ':c'], ['?x', '1']);
  const cases = fc.sample(fc.tuple(ends, path, oneOf('*', '+', '?')), { seed: SEED, numRuns: 200 });
  let answered = 0;
  for (const more of fc.sample(edges, { seed: SEED, numRuns: 4 })) {
    const content = `${ring} :c :q 1 . ${more.map((edge) => `${edge.join(' ')} .`).join(' ')}`;
    const pair = await stated(content);
    for (const [[from, to], inner, repeat] of cases.splice(0, 50)) {
      // Each store labels blank nodes in its own way.
      const where = `{ ${from} (${inner})${repeat} ${to} }`;
      const query = (select) =>
        `SELECT (COALESCE(STR(?x), "") AS ?from) (COALESCE(STR(?y), "") AS ?to) { ${select} ?x ?y ${where} }`;
      const [ours] = await answers([pair[0]], query('SELECT'));
      const [theirs] = await answers([pair[1]], query('SELECT DISTINCT'));
      expect(sorted(ours), `${where} on ${content}`).toEqual(sorted(theirs));
      answered += Number(ours.length > 1);
    }
  }
  expect(answered).toBeGreaterThan(80);
});

describe.each(['n3', 'oxigraph'])('on %s', (store) => {
  const open = (content, options = { stated: true }) =>
    loadGraph({ name: 'g.trig', content: `@prefix : <urn:t:> . ${content}` }, { store, ...options });
  const run = async (content, query) => (await open(content)).sparql(`PREFIX : <urn:t:> ${query}`);
  const lines = async (content, query) =>
    (await run(content, query)).rows.map((row) =>
      Object.keys(row)
        .sort()
        .map((name) => row[name])
        .join(' ')
        .replaceAll('urn:t:', ''),
    );
  const valueOf = async (expression) => (await run(CHAIN, `SELECT (${expression} AS ?v) {}`)).rows[0].v;

  test.each([
    [':a :p* ?x', ['a', 'b']],
    ['?x :p* :a', ['a', 'b']],
    ['?x (:q|:r)* ?x', ['a', 'b']],
    [':elsewhere :p* ?x', ['elsewhere']],
    ['?x (:q|^:p?) "nowhere"', ['nowhere']],
  ])('on a cycle, %s gives %j', async (pattern, expected) => {
    expect(await lines(':a :p :b . :b :p :a .', `SELECT ?x { ${pattern} } ORDER BY ?x`)).toEqual(expected);
  });

  test.each([
    ['langMatches(LANG("x"), "*")', false],
    ['langMatches("en", "*")', true],
    ['langMatches("de-Latn-DE", "de-DE")', false],
    ['langMatches("de-DE-1996", "DE-de")', true],
    ['langMatches("den", "de")', false],
    ['langMatches("en", "e.")', false],
    ['ENCODE_FOR_URI("(it\'s)!*~")', '%28it%27s%29%21%2A~'],
  ])('%s is %s', async (expression, expected) => expect(await valueOf(expression)).toBe(expected));

  test.each(['"Z" < "a"', '"z" < "ä"', '"\u00e9" != "e\u0301"', '"\uff21" < "🚀"', '"a" <= "ab"'])(
    'texts compare by code point: %s',
    async (expression) => expect(await valueOf(expression)).toBe(true),
  );

  test('literals of different kinds are unequal, unless a datatype is unknown', async () => {
    expect(await valueOf('1 != "1" && "x"@en != "x"^^xsd:integer && true != 1')).toBe(true);
    expect(await valueOf('"x"^^:kind != "x"')).toBeUndefined();
  });

  test.each([
    ['2026-03-31T23:59:59.999Z', '2026-03-31', '='],
    ['2026-03-31T00:00:00Z', '2026-03-31', '='],
    ['2026-04-01T00:00:00Z', '2026-03-31', '>'],
    ['2026-03-31T01:00:00+02:00', '2026-03-31', '<'],
    ['2026-03-31T23:00:00Z', '2026-03-31+02:00', '>'],
    ['2026-03-31T12:00:00', '2026-03-31T12:00:00Z', '='],
    ['2026-03-31T12:00:00', '2026-03-31T13:30:00+01:00', '<'],
    ['2026-03-31', '2026-03-31Z', '='],
    ['2026-03-31', '2026-03-31-05:00', '<'],
  ])('a date is its whole day, and no zone is UTC: %s, %s, %s', async (a, b, relation) => {
    vi.stubEnv('TZ', 'Asia/Tokyo');
    onTestFinished(() => vi.unstubAllEnvs());
    const typed = (text) => `"${text}"^^xsd:${text.includes('T') ? 'dateTime' : 'date'}`;
    const tests = [
      '?a < ?b',
      '?a <= ?b',
      '?a = ?b',
      '?a != ?b',
      '?a >= ?b',
      '?a > ?b',
      '?b > ?a',
      '?a IN (?b)',
      '?a NOT IN (?b)',
    ];
    const { rows } = await run(
      CHAIN,
      `SELECT (CONCAT(${tests.map((one) => `IF(${one}, "y", "-")`).join()}) AS ?v) { VALUES (?a ?b) { (${typed(a)} ${typed(b)}) } }`,
    );
    expect(rows).toEqual([{ v: { '<': 'yy-y--y-y', '=': '-yy-y--y-', '>': '---yyy--y' }[relation] }]);
  });

  test('bg:end compares with a date', async () => {
    const graph = await loadGraph('data', { store });
    const count = async (condition) =>
      (await graph.sparql(`SELECT ?node { ?node bg:end ?end FILTER(${condition}) }`)).rows.length;
    const [{ end }] = (await graph.sparql('SELECT ?end { ?node bg:end ?end } ORDER BY DESC(?end)')).rows;
    expect(await count(`?end <= "${end.slice(0, 10)}"^^xsd:date`)).toBe(await count('true'));
    expect(await count(`?end = xsd:date("${end.slice(0, 10)}")`)).toBeGreaterThan(0);
  });

  test('REDUCED keeps terms that differ only in language or kind', async () => {
    expect(await lines(CHAIN, 'SELECT REDUCED ?x { VALUES ?x { "urn:x" "urn:x"@en <urn:x> } }')).toHaveLength(3);
  });

  test('ORDER BY keeps each kind of value in order among the others', async () => {
    const numbers = Array.from({ length: 60 }, (_, index) => (index * 37) % 60);
    const values = numbers.flatMap((number) => [number, `"${number}x"`, `:n${number}`]).join(' ');
    const sorted = await lines(CHAIN, `SELECT ?x { VALUES ?x { ${values} } } ORDER BY ?x`);
    const expected = [
      ...numbers.map((number) => `n${number}`).sort(),
      ...numbers.toSorted((a, b) => a - b).map(String),
      ...numbers.map((number) => `${number}x`).sort(),
    ];
    expect(sorted).toEqual(expected);
    expect(await lines(CHAIN, `SELECT ?x { VALUES ?x { ${values} } } ORDER BY DESC(?x)`)).toEqual(expected.reverse());
  });

  test.each([
    ['OFFSET 1', true],
    ['OFFSET 2', false],
    ['LIMIT 0', false],
    ['GROUP BY ?x HAVING(COUNT(?y) = 1)', true],
    ['GROUP BY ?x HAVING(COUNT(?y) > 1)', false],
    ['HAVING(COUNT(*) = 2)', true],
  ])('an ASK of two rows with %s is %s', async (modifier, expected) =>
    expect((await run(CHAIN, `ASK { ?x :p ?y } ${modifier}`)).boolean).toBe(expected),
  );

  test('ORDER BY holds every key', async () => {
    const pairs = Array.from({ length: 24 }, (_, index) => `${(index * 7) % 3} ${(index * 5) % 8}`);
    const values = pairs.map((pair) => `(${pair})`).join(' ');
    expect(await lines(CHAIN, `SELECT * { VALUES (?a ?b) { ${values} } } ORDER BY ?a ?b`)).toEqual(pairs.sort());
  });

  test.each([
    ['?x', '"a"@en "a"@en', 'a a'],
    ['DISTINCT ?x', '"a"@en "a"@de "a"@en', 'a a'],
    ['?x', ':a :a', 'urn:t:a urn:t:a'],
    ['?x; SEPARATOR=""', '1 1', '11'],
  ])('GROUP_CONCAT gives plain text: %s of %s', async (argument, values, value) => {
    const { bindings } = await run(CHAIN, `SELECT (GROUP_CONCAT(${argument}) AS ?v) { VALUES ?x { ${values} } }`);
    expect(bindings).toEqual([{ v: { type: 'literal', value } }]);
  });

  test.each([
    ['{ [ :q ?x ] } { ?x :p ?y }', 2],
    ['{ (?x ?y) } { ?x :p ?y }', 8],
    ['{ [ :q [ :r ?x ] ] . ?x :s ?y } { ?x :p/:p ?y }', 3],
    ['WHERE { [ :p ?y ] }', 2],
  ])('CONSTRUCT %s gives %i triples', async (query, size) => {
    expect((await run(CHAIN, `CONSTRUCT ${query}`)).triples).toHaveLength(size);
  });

  test('a template gives each row its own blank nodes', async () => {
    const values = [...Array(12).keys()].join(' ');
    const { triples } = await run(CHAIN, `CONSTRUCT { _:a :p ?x . _:a1 :q ?x } { VALUES ?x { ${values} } }`);
    expect(new Set(triples.map(({ subject }) => subject.value)).size).toBe(24);
  });

  test.each([
    ['?s FROM NAMED :g { GRAPH ?g { ?s :p [] } }', ['a', 'b']],
    ['?s FROM NAMED :g { ?s ?p ?o }', []],
    ['?s FROM :g { GRAPH :g { ?s ?p ?o } }', []],
    ['?s FROM :g FROM :h { ?s :p :b }', ['a']],
    ['?s FROM :g FROM :h { :a :p+ ?s }', ['b', 'c', 'd']],
    ['?s { GRAPH :h { :a :p+ ?s } }', ['b']],
    ['?s { GRAPH :none { BIND(1 AS ?s) } }', []],
    ['?s { GRAPH ?s { :a :p _:o FILTER NOT EXISTS { :c :p :d } } }', ['g']],
    ['?s { GRAPH ?g { ?s :q ?o OPTIONAL { ?s :p ?x } } }', ['e']],
    ['?s ?n { GRAPH ?s { SELECT (COUNT(*) AS ?n) { ?x :p :c } } FILTER isIRI(?s) }', ['1 g', '0 h']],
  ])('datasets: SELECT %s gives %j', async (query, expected) => {
    const content = ':z :p :z . :g { :a :p :b . :b :p :c } :h { :a :p :b . :c :p :d } _:i { :e :q :e }';
    expect(await lines(content, `SELECT ${query} ORDER BY ?s`)).toEqual(expected);
  });

  test('DESCRIBE takes a FROM', async () => {
    expect((await run(':a :p 1 . :g { :a :p 2, 3 }', 'DESCRIBE :a FROM :g')).triples).toHaveLength(2);
  });
});

test('a blank node is the same on both sides of a SERVICE', async () => {
  const { url, host } = await mockServer((_, response) =>
    response
      .setHeader('content-type', 'application/sparql-results+json')
      .end(JSON.stringify({ head: { vars: ['n'] }, results: { bindings: [{ n: { type: 'literal', value: 'x' } }] } })),
  );
  const [graph] = await stated('[ :p 1 ; :q 2 ] .', { allowHosts: [host] });
  const query = `SELECT ?n ?v { ?s :p 1 SERVICE <${url}/sparql> { :a :name ?n } OPTIONAL { ?s :q ?v . ?s :p 1 } }`;
  expect(await answers([graph], query)).toEqual([[{ n: 'x', v: 2 }]]);
});

test("Oxigraph's position of an error is in the text as it was typed", async () => {
  const [, graph] = await stated(':a :p :b .');
  const positionIn = (query) => graph.sparql(query).catch(({ message }) => /at (\d+:\d+)/.exec(message)?.[1]);
  const query = 'ASK { FILTER(TRUE) }';
  const column = Number((await positionIn(`\n${query}`)).slice('2:'.length));
  expect(column).toBeLessThanOrEqual(query.length + 1);
  expect(await positionIn(query)).toBe(`1:${column}`);
});

test('a Comunica that lacks a part which we replace is refused', () => {
  const engine = new QueryEngine();
  const [{ mediatorOptimizeQueryOperation }] = engine.actorInitQuery.mediatorQueryProcess.bus.actors.filter(
    (actor) => actor.mediatorQueryOperation,
  );
  mediatorOptimizeQueryOperation.bus.actors.find(({ name }) => name.endsWith('#filter-pushdown')).name = 'renamed';
  expect(() => createEngine(engine)).toThrow(/no actor for filter-pushdown.*4\.5\.0/);
});
