import { Parser } from 'n3';
import { expect, test } from 'vitest';
import { formatAnswer } from '../../../src/sparql/query/formats.js';

const XSD = 'http://www.w3.org/2001/XMLSchema#';
const literal = (value, more = {}) => ({ type: 'literal', value, ...more });
const uri = (value) => ({ type: 'uri', value });
const select = (variables, ...bindings) => ({ type: 'select', variables, bindings });

const TABLE = select(
  ['s', 'o'],
  { s: uri('urn:a?b&c'), o: literal('say "hi",\n\tthen <go>') },
  { s: { type: 'bnode', value: 'b0' }, o: literal('thé', { 'xml:lang': 'fr' }) },
  { o: literal('-4', { datatype: `${XSD}integer` }) },
  { s: literal('2031-04-03', { datatype: `${XSD}date` }) },
);

test('JSON is the W3C results format', async () => {
  expect(JSON.parse(await formatAnswer(TABLE, 'json', false))).toEqual({
    head: { vars: ['s', 'o'] },
    results: { bindings: TABLE.bindings },
  });
});

test('CSV has bare values, doubled quotes and CRLF', async () => {
  expect(await formatAnswer(TABLE, 'csv', false)).toBe(
    's,o\r\nurn:a?b&c,"say ""hi"",\n\tthen <go>"\r\n_:b0,thé\r\n,-4\r\n2031-04-03,\r\n',
  );
});

test('TSV has terms as in Turtle', async () => {
  expect((await formatAnswer(TABLE, 'tsv', false)).split('\n')).toEqual([
    '?s\t?o',
    '<urn:a?b&c>\t"say \\"hi\\",\\n\\tthen <go>"',
    '_:b0\t"thé"@fr',
    '\t-4',
    `"2031-04-03"^^<${XSD}date>\t`,
    '',
  ]);
});

test.each([
  '<sparql xmlns="http://www.w3.org/2005/sparql-results#">',
  '<head><variable name="s"/><variable name="o"/></head>',
  '<binding name="s"><uri>urn:a?b&#38;c</uri></binding>',
  'then &#60;go&#62;</literal>',
  '<bnode>b0</bnode>',
  '<literal xml:lang="fr">thé</literal>',
  `<result><binding name="o"><literal datatype="${XSD}integer">-4</literal></binding></result>`,
])('XML has %s', async (part) => {
  expect(await formatAnswer(TABLE, 'xml', false)).toContain(part);
});

test.each([
  ['json', /^{\s*"head": ?{},\s*"boolean": ?false\s*}\n$/],
  ['xml', /<head><\/head>\s*<boolean>false<\/boolean>\s*<\/sparql>/],
  ['table', /^false\n$/],
])('ASK as %s gives the boolean', async (format, expected) => {
  expect(await formatAnswer({ type: 'ask', boolean: false }, format, false)).toMatch(expected);
});

test('an empty result keeps its columns', async () => {
  expect(await formatAnswer(select(['a', 'constructor']), 'csv', true)).toBe('a,constructor\r\n');
  expect(JSON.parse(await formatAnswer(select(['a']), 'json', true)).results).toEqual({ bindings: [] });
});

test.each([
  [literal('=1+1'), "'=1+1"],
  [literal('+44 20'), "'+44 20"],
  [literal('-4'), "'-4"],
  [literal('@handle'), "'@handle"],
  [literal(' =1'), "' =1"],
  [literal('=A1,B1'), `"'=A1,B1"`],
  [literal('-1+A1', { datatype: `${XSD}integer` }), "'-1+A1"],
  [literal('-4.5', { datatype: `${XSD}decimal` }), '-4.5'],
  [literal('a=b'), 'a=b'],
])('for a spreadsheet %j is written %s, and otherwise has no guard', async (term, expected) => {
  expect(await formatAnswer(select(['v'], { v: term }), 'csv', true)).toBe(`v\r\n${expected}\r\n`);
  expect(await formatAnswer(select(['v'], { v: term }), 'csv', false)).toBe(`v\r\n${expected.replace("'", '')}\r\n`);
});

test('a table passes no control character to the terminal', async () => {
  expect(await formatAnswer(select(['v'], { v: literal('a\u001b[2Jb') }), 'table', true)).not.toContain('\u001b');
});

const OBJECTS = [uri('urn:o'), literal('a "b"\n'), literal('thé', { 'xml:lang': 'fr' })];
const GRAPH = {
  type: 'graph',
  triples: OBJECTS.map((object) => ({ subject: uri('urn:s'), predicate: uri('urn:p'), object })),
};

test.each(['turtle', 'ntriples'])('triples as %s parse back', async (format) => {
  const quads = new Parser({ format: format === 'turtle' ? 'Turtle' : 'N-Triples' }).parse(
    await formatAnswer(GRAPH, format, true),
  );
  expect(quads.map(({ object }) => object.id).sort()).toEqual(['"a "b"\n"', '"thé"@fr', 'urn:o']);
});

test('triples as CSV have a row each', async () => {
  expect(await formatAnswer(GRAPH, 'csv', true)).toMatch(/^subject,predicate,object\r\nurn:s,urn:p,urn:o\r\n/);
});

test('rows cannot be written as Turtle', async () => {
  await expect(formatAnswer(TABLE, 'turtle', true)).rejects.toMatchObject({ code: 'bad-argument' });
});
