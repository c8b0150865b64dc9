import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { DataFactory, Parser, Store, Writer } from 'n3';
import { isomorphic } from 'rdf-isomorphic';
import { describe, expect, test } from 'vitest';
import { loadGraph } from '../../src/index.js';
import { REFERENCE } from '../support/helpers.js';

const ROOT = resolve(REFERENCE, 'w3c/jsonld');
const BASE = 'https://brandgraph.invalid/';

/** The tests that fail, with the reason. One that passes must leave this list. */
const FAILING = {};

const read = (path) => readFileSync(join(ROOT, path), 'utf8');

/** The positive tests of JSON-LD 1.1 that need no processor option and no remote context. */
function casesIn({ sequence, baseIri }) {
  return sequence
    .filter((one) => one['@type'].includes('jld:PositiveEvaluationTest'))
    .filter(({ option = {} }) => Object.keys(option).every((name) => name === 'specVersion' || name === 'useJCS'))
    .filter(({ option }) => option?.specVersion !== 'json-ld-1.0')
    .map((one) => ({
      name: one['@id'].slice(2),
      url: baseIri + one.input,
      content: read(one.input),
      expected: one.expect,
    }))
    .filter(({ name, content }) => name.startsWith('js') || !/"@(?:context|import)"\s*:\s*\[?\s*"/.test(content));
}

function termOf({ type, value, datatype, 'xml:lang': language }) {
  if (type === 'literal') return DataFactory.literal(value, language ?? (datatype && DataFactory.namedNode(datatype)));
  return type === 'uri' ? DataFactory.namedNode(value) : DataFactory.blankNode(value);
}

async function quadsOf(content) {
  const graph = await loadGraph({ name: 'input.jsonld', content }, { stated: true });
  try {
    const { bindings } = await graph.sparql('SELECT * { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }');
    return bindings.map(({ s, p, o, g }) => DataFactory.quad(...[s, p, o, g].map((term) => term && termOf(term))));
  } finally {
    await graph.close();
  }
}

/** The suite resolves relative IRIs against the address of the test, and brandgraph against a base of its own. */
function expectedOf({ expected, url }) {
  const text = read(expected)
    .replaceAll(`<${url}`, `<${BASE}`)
    .replaceAll(`<${new URL('.', url)}`, `<${BASE}`);
  return [...new Store(new Parser({ format: 'N-Quads' }).parse(text))];
}

describe.skipIf(!existsSync(ROOT))('the W3C JSON-LD toRdf suite', () => {
  const cases = existsSync(ROOT) ? casesIn(JSON.parse(read('toRdf-manifest.jsonld'))) : [];

  test('has 317 tests, among them those listed as failing', () => {
    expect(cases).toHaveLength(317);
    expect(cases.map(({ name }) => name)).toEqual(expect.arrayContaining(Object.keys(FAILING)));
  });

  for (const one of cases) {
    const reason = FAILING[one.name];
    (reason ? test.fails : test)(reason ? `${one.name} fails, since ${reason}` : one.name, async () => {
      const [ours, theirs] = [await quadsOf(one.content), expectedOf(one)];
      const lines = (quads) => new Writer({ format: 'N-Quads' }).quadsToString(quads).split('\n');
      const only = (some, others) =>
        lines(some)
          .filter((line) => !lines(others).includes(line))
          .slice(0, 3)
          .join('\n');
      expect(isomorphic(ours, theirs), `we have\n${only(ours, theirs)}\nand lack\n${only(theirs, ours)}\n`).toBe(true);
    });
  }
});
