import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { sharedServer } from '../apps/server/support.js';

const server = sharedServer(['data']);
const run = async (command, ...args) =>
  (await promisify(execFile)(command, args, { env: { ...process.env, no_proxy: '*' } })).stdout;

const BRAND = '<https://fernhollow.example/brand/quillberry>';
const WHERE = `WHERE { ${BRAND} <https://schema.org/name> ?name BIND("Größe <茶> & co"@de AS ?note) }`;
const SELECT = `SELECT ?name ?note ${WHERE}`;
const ASK = `ASK ${WHERE}`;
const CONSTRUCT = `CONSTRUCT { ${BRAND} <urn:x:name> ?name ; <urn:x:part> [ <urn:x:2nd-note> ?note ; <urn:x:size> 3 ] } ${WHERE}`;
const ROW = ['Quillberry', 'Größe <茶> & co'];
const OBJECTS = ['"3"^^<http://www.w3.org/2001/XMLSchema#integer>', '"Größe <茶> & co"@de', '"Quillberry"'];

/** Runs a program that sets `result`. `objects` follows the blank node, so that a broken link shows. */
async function python(program) {
  const prelude = `
import json, sys, warnings, rdflib
url, SELECT, ASK, CONSTRUCT = sys.argv[1:]
def objects(graph):
    part = next(graph.objects(None, rdflib.URIRef('urn:x:part')))
    return sorted(o.n3() for o in [*graph.objects(part), *graph.objects(None, rdflib.URIRef('urn:x:name'))])
`;
  return JSON.parse(
    await run(
      '/usr/bin/python3',
      '-c',
      `${prelude}${program}\nprint(json.dumps(result))`,
      `${server.url}/sparql`,
      SELECT,
      ASK,
      CONSTRUCT,
    ),
  );
}

describe('SPARQLWrapper', () => {
  test.each([
    ['GET', 'pass'],
    ['POST of a form', 'client.setMethod(POST)'],
    ['POST of the query', 'client.setMethod(POST); client.setRequestMethod(POSTDIRECTLY)'],
  ])('reads its default and its usual formats by %s', async (_, setting) => {
    const result = await python(`
from SPARQLWrapper import SPARQLWrapper, POST, POSTDIRECTLY, JSON, CSV, TSV, RDFXML, TURTLE, N3
# It only warns of an answer in the wrong format.
warnings.simplefilter('error', RuntimeWarning)
def get(query, format=None):
    client = SPARQLWrapper(url)
    ${setting}
    if format: client.setReturnFormat(format)
    client.setQuery(query)
    return client.queryAndConvert()
texts = lambda document, tag: [node.firstChild.data for node in document.getElementsByTagName(tag)]
row = get(SELECT, JSON)['results']['bindings'][0]
result = dict(
    rows=[sorted(texts(get(SELECT), 'literal'), reverse=True), [row['name']['value'], row['note']['value']]],
    csv=get(SELECT, CSV).decode(), tsv=get(SELECT, TSV).decode(),
    asks=[texts(get(ASK), 'boolean') == ['true'], get(ASK, JSON)['boolean']],
    graphs=[objects(get(CONSTRUCT, format)) for format in (None, RDFXML)]
        + [objects(rdflib.Graph().parse(data=get(CONSTRUCT, format), format='turtle')) for format in (TURTLE, N3)])`);
    expect(result).toEqual({
      rows: [ROW, ROW],
      csv: `name,note\r\n${ROW.join(',')}\r\n`,
      tsv: `?name\t?note\n"${ROW[0]}"\t"${ROW[1]}"@de\n`,
      asks: [true, true],
      graphs: Array(4).fill(OBJECTS),
    });
  });
});

describe("rdflib's SPARQLStore", () => {
  const open = (options) => `
from rdflib.plugins.stores.sparqlstore import SPARQLStore
graph = rdflib.Graph(SPARQLStore(url, ${options}))`;

  test.each(['', "method='POST'", "method='POST_FORM'"])(
    'selects, asks, constructs and matches triples with (%s)',
    async (options) => {
      const result = await python(`${open(options)}
result = [list(graph.query(SELECT)), graph.query(ASK).askAnswer, objects(graph.query(CONSTRUCT).graph),
    graph.value(rdflib.URIRef('${BRAND.slice(1, -1)}'), rdflib.URIRef('https://schema.org/name'))]`);
      expect(result).toEqual([[ROW], true, OBJECTS, 'Quillberry']);
    },
  );

  test.each(['json', 'csv', 'tsv'])('selects in %s', async (format) => {
    expect(await python(`${open(`returnFormat='${format}'`)}\nresult = list(graph.query(SELECT))`)).toEqual([ROW]);
  });
});

describe('roqet', () => {
  const roqet = (query, ...options) => run('roqet', '-q', '-p', `${server.url}/sparql`, ...options, '-e', query);

  test('selects', async () => {
    expect(await roqet(SELECT)).toContain('name=string("Quillberry")');
    expect(await roqet(SELECT, '-r', 'csv')).toBe(`name,note\r\n${ROW.join(',')}\r\n`);
  });

  // It reads no boolean, even from a file, so all that can be seen is that the exchange succeeds.
  test('asks', async () => {
    expect(await roqet(ASK, '-r', 'xml')).toContain('<sparql');
  });

  test('gets the triples of a CONSTRUCT as rows', async () => {
    expect(await roqet(`CONSTRUCT { <urn:x:a> <urn:x:name> ?name } ${WHERE}`, '-r', 'csv')).toBe(
      'subject,predicate,object\r\nurn:x:a,urn:x:name,Quillberry\r\n',
    );
  });
});
