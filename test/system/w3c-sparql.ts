import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { DataFactory, Parser, Store, Writer, termToId } from 'n3';
import { isomorphic } from 'rdf-isomorphic';
import { RdfXmlParser } from 'rdfxml-streaming-parser';
import { SparqlXmlParser } from 'sparqlxml-parse';
import { expect } from 'vitest';
import { REFERENCE } from '../support/helpers.js';

// Reads the W3C's SPARQL tests, and compares an answer with theirs.

const { blankNode, literal, namedNode, quad } = DataFactory;

export const SUITE = `${REFERENCE}/w3c/sparql/`;
/** The files name each other by relative IRIs, so any base serves. */
const BASE = 'https://suite.example/';
const RDF = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#';
const XSD = 'http://www.w3.org/2001/XMLSchema#';
const [MF, QT, RS] = ['test-manifest', 'test-query', 'result-set'].map(
  (name) => `http://www.w3.org/2001/sw/DataAccess/tests/${name}#`,
);

const textOf = (iri) => readFileSync(SUITE + iri.slice(BASE.length), 'utf8');
const turtleOf = (iri) => new Parser({ baseIRI: iri }).parse(textOf(iri));
const quadsOf = async (iri) =>
  iri.endsWith('.rdf')
    ? Readable.from([textOf(iri)])
        .pipe(new RdfXmlParser({ baseIRI: iri }))
        .toArray()
    : turtleOf(iri);

/** The query evaluation tests of a manifest and of those that it includes. */
function testsIn(iri) {
  const manifest = new Store(turtleOf(iri));
  const lists = manifest.extractLists();
  const all = (subject, predicate) => manifest.getObjects(subject, predicate, null);
  const values = (subject, predicate) => all(subject, predicate).map(({ value }) => value);
  const listed = (predicate) => values(null, MF + predicate).flatMap((head) => lists[head]);
  const own = listed('entries')
    .filter((entry) => values(entry, `${RDF}type`).includes(`${MF}QueryEvaluationTest`))
    .map((entry) => {
      const [action] = all(entry, `${MF}action`);
      return {
        name: `${iri.slice(BASE.length, iri.lastIndexOf('/'))}/${entry.value.split('#').at(-1)}`,
        query: values(action, `${QT}query`)[0],
        data: values(action, `${QT}data`),
        named: values(action, `${QT}graphData`),
        result: values(entry, `${MF}result`)[0],
        isLax: all(entry, `${MF}resultCardinality`).length > 0,
      };
    });
  return [...own, ...listed('include').flatMap(({ value }) => testsIn(value))];
}

export const allTests = () =>
  ['sparql10/manifest-evaluation.ttl', 'sparql11/manifest-sparql11-query.ttl'].flatMap((path) => testsIn(BASE + path));

export const queryOf = ({ query }) => `BASE <${query}> ${textOf(query)}`;

/** A test's dataset as N-Quads. A file that its query names in FROM is a named graph. */
export async function datasetOf({ query, data, named }) {
  const from = [...textOf(query).matchAll(/FROM\s+(?:NAMED\s+)?<(.*?)>/gi)].map(([, iri]) => new URL(iri, query).href);
  const files = [...data.map((iri) => [iri]), ...[...new Set([...named, ...from])].map((iri) => [iri, namedNode(iri)])];
  const quads = [];
  for (const [iri, graph] of files)
    for (const { subject, predicate, object } of await quadsOf(iri))
      quads.push(quad(subject, predicate, object, graph));
  return `# The dataset\n${new Writer({ format: 'N-Quads' }).quadsToString(quads)}`;
}

const termOf = ({ type, value, datatype, 'xml:lang': language }) =>
  type === 'uri'
    ? namedNode(value)
    : type === 'bnode'
      ? blankNode(value)
      : literal(value, language ?? (datatype && namedNode(datatype)));
const rowsOf = (bindings) =>
  bindings.map((row) => Object.fromEntries(Object.entries(row).map(([name, term]) => [name, termOf(term)])));

async function expectedOf(iri, type) {
  if (iri.endsWith('.srj')) {
    const { boolean, results } = JSON.parse(textOf(iri));
    return boolean ?? rowsOf(results.bindings);
  }
  if (iri.endsWith('.srx')) {
    const [parser, text] = [new SparqlXmlParser(), Readable.from([textOf(iri)])];
    return type === 'ask' ? parser.parseXmlBooleanStream(text) : parser.parseXmlResultsStream(text).toArray();
  }
  const quads = await quadsOf(iri);
  if (type === 'graph') return quads;
  const set = new Store(quads);
  const all = (subject, name) => set.getObjects(subject, RS + name, null);
  if (type === 'ask') return all(null, 'boolean')[0].value === 'true';
  const place = (solution) => Number(all(solution, 'index')[0]?.value ?? 0);
  return all(null, 'solution')
    .sort((a, b) => place(a) - place(b))
    .map((solution) =>
      Object.fromEntries(all(solution, 'binding').map((one) => [all(one, 'variable')[0].value, all(one, 'value')[0]])),
    );
}

/** SPARQL does not say how a number is written, so numbers of one datatype compare by value. */
function canonical(term) {
  if (term.termType !== 'Literal') return term;
  if (term.language) return literal(term.value, term.language.toLowerCase());
  const isNumber = ['integer', 'decimal', 'float', 'double'].some((name) => term.datatype.value === XSD + name);
  return isNumber && Number.isFinite(parseFloat(term.value))
    ? literal(String(Number(term.value)), term.datatype)
    : term;
}

/** A row as text, in which all blank nodes look alike. */
const lineOf = (row) =>
  Object.entries(row)
    .map(([name, term]) => `${name}=${term.termType === 'BlankNode' ? '[]' : termToId(canonical(term))}`)
    .sort()
    .join(' ');

/** The rows with blank nodes as a graph, so that isomorphism says whether they share the same ones. */
const blanksOf = (rows) =>
  rows
    .filter((row) => Object.values(row).some(({ termType }) => termType === 'BlankNode'))
    .flatMap((row, index) =>
      Object.entries(row).map(([name, term]) => quad(blankNode(`row-${index}`), namedNode(name), canonical(term))),
    );

export async function expectAnswer(answer, { query, result, isLax }) {
  const expected = await expectedOf(result, answer.type);
  if (answer.type === 'ask') return expect(answer.boolean).toBe(expected);
  const [ours, theirs] =
    answer.type === 'graph'
      ? [rowsOf(answer.triples), expected.map(({ subject, predicate, object }) => ({ subject, predicate, object }))]
      : [rowsOf(answer.bindings), expected];
  const isOrdered = answer.type === 'select' && /ORDER\s+BY[^}]*$/i.test(textOf(query));
  const linesOf = (rows) => {
    const lines = isLax ? [...new Set(rows.map(lineOf))] : rows.map(lineOf);
    return isOrdered ? lines : lines.sort();
  };
  expect(linesOf(ours)).toEqual(linesOf(theirs));
  expect(isomorphic(blanksOf(ours), blanksOf(theirs)), 'the same blank nodes').toBe(true);
}
