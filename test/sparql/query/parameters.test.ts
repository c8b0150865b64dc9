import { DataFactory } from 'n3';
import { beforeAll, describe, expect, test } from 'vitest';
import { bind } from '../../../src/sparql/query/bind.js';
import { compile } from '../../../src/sparql/query/catalogue.js';
import { parseQuery } from '../../../src/sparql/query/parse.js';
import { graphOf, iri, node, short, to } from '../../support/helpers.js';

const XSD = 'http://www.w3.org/2001/XMLSchema#';

let graph;
beforeAll(async () => {
  graph = await graphOf(
    node('acme', 'Brand', { hasPolicy: to('a', 'b') }),
    node('a', 'Policy', { riskTag: ['x', 'y'] }),
    node('b', 'Policy', { riskTag: ['y'] }),
  );
});

/** Each row as its cells, joined by spaces. */
async function answer(query, parameters) {
  const { variables, rows } = await graph.sparql(query, parameters);
  return rows.map((row) => variables.map((name) => short(row[name] ?? '-')).join(' '));
}

const termFor = async (variable, parameters, head = '') =>
  (await graph.sparql(`${head}SELECT ?v { BIND(${variable} AS ?v) }`, parameters)).bindings[0].v;

describe('a value stays a value', () => {
  test.each([
    'x" } UNION { ?p ?q ?r } #',
    'x" } ; DROP ALL #',
    'ends in \\',
    '\\u0022 } #',
    '\\\\U00000022',
    `''' """`,
    'two\nlines\r\t',
    'a line\u2028separator',
    '?p $& \0 😀',
  ])('%j comes back as it was given', async (text) => {
    expect(await termFor('?_text', { text })).toEqual({ type: 'literal', value: text });
    expect(await answer('SELECT ?p { ?p bg:riskTag ?_text }', { text })).toEqual([]);
  });

  test('an IRI cannot close its brackets', async () => {
    expect((await termFor('?_it_iri', { it: 'urn:a>}#' })).value).toBe('urn:a%3E%7D#');
  });

  test('a store that reads code point escapes first finds no quote in a value', () => {
    const { text } = bind(parseQuery('ASK { ?s ?p ?_t }'), new Map([['_t', DataFactory.literal('\\u0022')]]));
    const unescaped = text.replace(/\\u([\da-f]{4})/gi, (_, code) => String.fromCharCode(parseInt(code, 16)));
    expect(unescaped).toContain('"\\\\u0022"');
  });
});

describe('a parameter works', () => {
  // prettier-ignore
  test.each([
    ['in the projection', 'SELECT ?_t ?p { ?p bg:riskTag ?_t }', { t: 'x' }, ['x a']],
    ['with a dollar sign', 'SELECT ?p { ?p bg:riskTag $_t }', { t: 'x' }, ['a']],
    ['in a sub-select and around it', 'SELECT ?_t ?p { { SELECT ?_t ?p { ?p bg:riskTag ?_t } } }', { t: 'x' }, ['x a']],
    ['as the one column of a sub-select', 'SELECT ?_t { { SELECT DISTINCT ?_t { ?p bg:riskTag ?_t } } }', { t: 'y' }, ['y']],
    ['in GROUP BY', 'SELECT ?_t (COUNT(*) AS ?n) { ?p bg:riskTag ?_t } GROUP BY ?_t', { t: 'y' }, ['y 2']],
    ['in GROUP BY with no match', 'SELECT (COUNT(*) AS ?n) { ?p bg:riskTag ?_t } GROUP BY ?_t', { t: 'z' }, []],
    ['in GROUP BY with a name', 'SELECT ?k (COUNT(*) AS ?n) { ?p bg:riskTag ?_t } GROUP BY (?_t AS ?k)', { t: 'y' }, ['y 2']],
    ['in GROUP BY under BOUND', 'SELECT (COUNT(*) AS ?n) { ?p bg:riskTag ?t } GROUP BY (BOUND(?__t))', {}, ['3']],
    ['as a variable when left out', 'SELECT ?__t (COUNT(*) AS ?n) { ?p bg:riskTag ?__t } GROUP BY ?__t ORDER BY ?__t', {}, ['x 1', 'y 2']],
    ['in one of two HAVING conditions', 'SELECT ?p { ?p bg:riskTag ?t } GROUP BY ?p HAVING (COUNT(*) >= ?_n_integer) (COUNT(*) < 9)', { n: 2 }, ['a']],
    ['in ORDER BY', 'SELECT ?p { ?p bg:riskTag ?_t } ORDER BY ?_t DESC(?p)', { t: 'y' }, ['b', 'a']],
    ['in BIND', 'SELECT ?v { BIND(1 - ?_n_integer AS ?v) }', { n: -2 }, ['3']],
    ['in COALESCE', 'SELECT (COALESCE(?__a, "none") AS ?v) (COALESCE(?__b, "none") AS ?w) {}', { a: 'some' }, ['some none']],
    ['in IN after a comparison', 'SELECT ?p { ?p bg:riskTag ?t FILTER((?t = "x") IN (?_b_boolean)) }', { b: true }, ['a']],
    ['against the BASE', 'BASE <https://test.example/> SELECT ?p { ?p bg:riskTag "x" FILTER(?p = IRI(?_t)) }', { t: 'a' }, ['a']],
    ['as a predicate', 'SELECT ?p { ?p ?_by_iri "x" }', { by: 'urn:brandgraph:riskTag' }, ['a']],
    ['inside MINUS', 'SELECT ?p { ?p bg:riskTag "y" MINUS { ?p bg:riskTag ?_t } }', { t: 'x' }, ['b']],
    ['as all that MINUS shares', 'SELECT ?t { ?_policy_iri bg:riskTag ?t MINUS { ?_policy_iri bg:riskTag "x" } }', { policy: 'a' }, []],
    ['as all that MINUS shares, with no match', 'SELECT ?t { ?_policy_iri bg:riskTag ?t MINUS { ?_policy_iri bg:riskTag "x" } }', { policy: 'b' }, ['y']],
    ['in a MINUS whose variable is used again later', 'SELECT ?t { ?_policy_iri bg:riskTag ?t MINUS { ?_policy_iri bg:riskTag ?u } BIND("z" AS ?u) }', { policy: 'b' }, []],
    ['in a MINUS that shares nothing', 'SELECT ?p { ?p bg:riskTag "x" MINUS { ?q bg:riskTag ?_t } }', { t: 'x' }, ['a']],
    ['in NOT EXISTS', 'SELECT ?p { ?p bg:riskTag "y" FILTER NOT EXISTS { ?p bg:riskTag ?_t } }', { t: 'x' }, ['b']],
    ['in NOT EXISTS when left out', 'SELECT ?p { ?p bg:riskTag "x" FILTER NOT EXISTS { FILTER(BOUND(?__t)) ?p bg:riskTag ?__t } }', {}, ['a']],
    ['in EXISTS when left out', 'SELECT ?p { ?p bg:riskTag "x" FILTER EXISTS { FILTER(BOUND(?__t)) ?p bg:riskTag ?__t } }', {}, []],
    ['in OPTIONAL when left out', 'SELECT ?p ?n { ?p bg:riskTag "x" OPTIONAL { FILTER(BOUND(?__t)) ?p bg:name ?n } }', {}, ['a -']],
  ])('%s', async (_, query, parameters, expected) => {
    expect(await answer(query, parameters)).toEqual(expected);
  });

  test('in a CONSTRUCT template', async () => {
    const { triples } = await graph.sparql('CONSTRUCT { ?p bg:tag ?_t } { ?p bg:riskTag ?_t }', { t: 'x' });
    expect(triples.map(({ subject, object }) => [subject.value, object.value])).toEqual([[iri('a'), 'x']]);
  });

  test('only where parameters are given', async () => {
    expect(await answer('SELECT DISTINCT ?_t { ?p bg:riskTag ?_t } ORDER BY ?_t')).toEqual(['x', 'y']);
  });
});

describe('types', () => {
  const typed = (value, type) => ({ type: 'literal', value, datatype: XSD + type });
  test.each([
    ['?_n_integer', { n: '-7' }, typed('-7', 'integer')],
    ['?_n_number', { n: 0.1 }, typed('0.1', 'decimal')],
    ['?_n_number', { n: 1e-7 }, typed('0.0000001', 'decimal')],
    ['?_n_boolean', { n: false }, typed('false', 'boolean')],
    ['?_n_xsd_date', { n: '2031-04-03' }, typed('2031-04-03', 'date')],
    ['?_n_xsd_date', { n: new Date('2031-04-03T09:00:00Z') }, typed('2031-04-03', 'date')],
    ['?__at', { at: '2031-04-03T09:00:00+02:00' }, typed('2031-04-03T07:00:00Z', 'dateTime')],
    ['?_n_en', { n: 'hello' }, { type: 'literal', value: 'hello', 'xml:lang': 'en' }],
    ['?_n', { n: 0 }, { type: 'literal', value: '0' }],
    ['?_gtin', { gtin: '20012346' }, { type: 'literal', value: '00000020012346' }],
    ['?_region', { region: 'UK' }, { type: 'literal', value: 'gb' }],
    ['?_policy_iri', { policy: 'A' }, { type: 'uri', value: iri('a') }],
    ['?_brand_iri', {}, { type: 'uri', value: iri('acme') }],
    ['?__n', { n: '' }, undefined],
  ])('%s with %j is the right term', async (variable, parameters, expected) => {
    expect(await termFor(variable, parameters)).toEqual(expected);
  });

  test('`at` is now unless given', async () => {
    expect(Math.abs(Date.parse((await termFor('?__at', {})).value) - Date.now())).toBeLessThan(60_000);
  });
});

describe('metadata', () => {
  test.each([
    ['a default fills a gap, as written', '#+ defaults:\n#+   - n: 007\n', {}, '007'],
    ['a value beats its default', '#+ defaults:\n#+   - n: 007\n', { n: 'given' }, 'given'],
    ['defaults may be a map', '#+ defaults: { n: a }\n', {}, 'a'],
  ])('%s', async (_, head, parameters, expected) => {
    expect((await termFor('?_n', parameters, head)).value).toBe(expected);
  });

  test.each(['\n', '\r\n'])('a summary may hold a colon where lines end in %j', async (end) => {
    const text = ['#+ summary: Tags: all of them', '#+ defaults:', '#+   - n: a', 'ASK { ?s ?p ?_n }'].join(end);
    expect((await compile('tags', text, 'tags.rq')).summary).toBe('Tags: all of them');
  });
});

describe('errors', () => {
  // prettier-ignore
  test.each([
    ['ASK { ?s ?p ?_tag }', {}, 'bad-argument', /needs the parameter `tag`/],
    ['ASK { ?s ?p ?_tag }', { tga: 'x' }, 'bad-argument', /`tga`; did you mean `tag`/],
    ['ASK { ?s ?p ?_tag }', { tag: ['x', 'y'] }, 'bad-argument', /tag takes one/],
    ['ASK { ?s ?p ?_n_integer }', { n: '1 }' }, 'bad-argument', /integer/],
    ['ASK { ?s ?p ?_n_boolean }', { n: 'yes' }, 'bad-argument', /boolean/],
    ['ASK { ?s ?p ?_n_xsd_double }', { n: 'many' }, 'bad-argument', /double/],
    ['ASK { ?s ?p ?_n_xsd_date }', { n: 'soon' }, 'bad-argument', /`soon` is not a date/],
    ['ASK { ?s ?p ?_gtin }', { gtin: '123' }, 'bad-argument', /not a GTIN/],
    ['ASK { ?s ?p ?_region }', { region: 'GB, US' }, 'bad-argument', /one value/],
    ['ASK { ?s ?p ?_policy_iri }', { policy: 'acme' }, 'unknown-name', /`a` or `b`/],
    ['ASK { BIND(1 AS ?_n) }', { n: 1 }, 'bad-query', /assigns to its parameter `\?_n`/],
    ['ASK { VALUES ?_n { 1 } }', { n: 1 }, 'bad-query', /assigns to its parameter/],
    ['SELECT * { ?s ?p ?_n } VALUES ?_n { 1 }', { n: 1 }, 'bad-query', /assigns to its parameter/],
    ['ASK { ?s ?_by ?o }', { by: 'x' }, 'bad-query', /`\?_by` stands where only an IRI can/],
    ['# tags\n\n#+ summary: x\n#+ defaults: [\nASK {}', {}, 'bad-query', /^query:4: .*YAML[^\n]*[^:]$/],
    ['ASK { ?s brando:x ?o ; do:p ?o }', {}, 'bad-query', /^query:1:24: the prefix `do:`/],
    ['# ex: mine\nASK { <urn:ex:a> ?p "ex:" ; ex:p ?o }', {}, 'bad-query', /^query:2:29: the prefix `ex:`/],
    ['ASK { ?s bg:p ?o ; :x ?y }', {}, 'bad-query', /^query:1:20: the prefix `:`/],
    ['SELECT *\r\n{\r\n ?s ?p }', {}, 'bad-query', /^query:3:8: .*`}`/],
    ['SELECT * {', {}, 'bad-query', /^query:1:11: .*ends too early/],
    ['CLEAR ALL', {}, 'read-only', /read-only/],
  ])('%j with %j is refused', async (query, parameters, code, message) => {
    await expect(graph.sparql(query, parameters)).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
  });
});

describe('solution modifiers', () => {
  const values = 'VALUES (?a ?b ?c) { (2 "x" 1) (10 "y" 1) (2 "y" 2) (10 "x" 3) (2 "y" 1) (UNDEF "z" 0) }';
  test.each([
    ['ORDER BY ?a ?b ?c', ['- z 0', '2 x 1', '2 y 1', '2 y 2', '10 x 3', '10 y 1']],
    ['ORDER BY DESC(?a) ?b DESC(?c)', ['10 x 3', '10 y 1', '2 x 1', '2 y 2', '2 y 1', '- z 0']],
    ['ORDER BY UCASE(?b) (?a + ?c) LIMIT 3 OFFSET 1', ['10 x 3', '2 y 1', '2 y 2']],
    ['LIMIT 0', []],
  ])('%s gives the rows that SPARQL defines', async (modifiers, expected) => {
    expect(await answer(`SELECT ?a ?b ?c { ${values} } ${modifiers}`)).toEqual(expected);
  });

  test('GROUP BY can rename a variable', async () => {
    const query = `SELECT ?key (COUNT(*) AS ?n) { ${values} } GROUP BY (?b AS ?key) ORDER BY ?key`;
    expect(await answer(query)).toEqual(['x 2', 'y 3', 'z 1']);
  });
});
