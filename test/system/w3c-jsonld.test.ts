import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { DataFactory, Parser, Store, Writer } from 'n3';
import { isomorphic } from 'rdf-isomorphic';
import { describe, expect, test } from 'vitest';
import { loadGraph } from '../../src/index.js';
import { REFERENCE } from '../support/helpers.js';

const ROOT = resolve(REFERENCE, 'w3c/jsonld');
const BASE = 'https://brandgraph.invalid/';

const ESCAPED = 'an IRI that is not well formed is kept, escaped where need be, and the suite drops its triple';
const LENIENT = 'a file with no context and no full IRI for a key is read as Brando, with its repairs';

/** The tests that fail, with the reason. One that passes must leave this list. */
const FAILING = {
  '0016': LENIENT,
  e046: LENIENT,
  e060: 'a relative id is kept under our base where `@base` is null',
  e068: LENIENT,
  e111: ESCAPED,
  e112: ESCAPED,
  e118: '`http://schema.org/` is read as `https://schema.org/`, and its file as Brando',
  e122: 'an id that starts with `@` is kept, with the `@` escaped',
  li12: ESCAPED,
  wf01: ESCAPED,
  wf02: ESCAPED,
  wf03: ESCAPED,
  wf04: ESCAPED,
  wf05: 'a text whose language tag is not well formed is kept without it',
  wf07: ESCAPED,
};

const read = (path) => readFileSync(join(ROOT, path), 'utf8');

/** The positive tests of JSON-LD 1.1 that need no processor option and no remote context. */
function casesIn({ sequence, baseIri }) {
  return sequence
    .filter((one) => one['@type'].includes('jld:PositiveEvaluationTest'))
    .filter(({ option = {} }) => Object.keys(option).every((name) => name === 'specVersion' || name === 'useJCS'))
    .filter(({ option }) => option?.specVersion !== 'json-ld-1.0')
    .filter(({ input }) => !read(input).includes('-context.jsonld'))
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

/** The suite resolves relative IRIs against the address of the test, and brandgraph against a base with no path. */
function expectedOf({ expected, url }) {
  const bases = [url, ...['.', '..', '../..', '/'].map((path) => new URL(path, url))];
  const text = bases.reduce((nquads, base) => nquads.replaceAll(`<${base}`, `<${BASE}`), read(expected));
  return [...new Store(new Parser({ format: 'N-Quads' }).parse(text))];
}

describe.skipIf(!existsSync(ROOT))('the W3C JSON-LD toRdf suite', () => {
  const cases = existsSync(ROOT) ? casesIn(JSON.parse(read('toRdf-manifest.jsonld'))) : [];

  test('has 316 tests, among them those listed as failing', () => {
    expect(cases).toHaveLength(316);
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
