import { existsSync, readFileSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { Parser, Store } from 'n3';
import { describe, expect, test } from 'vitest';
import { loadGraph } from '../../src/index.js';
import { REFERENCE, cli, documentOf, folder, node } from '../support/helpers.js';
import { resultsIn } from './shacl-report.js';

const ROOT = resolve(REFERENCE, 'w3c/shacl');
const MF = 'http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#';
const SHT = 'http://www.w3.org/ns/shacl-test#';

/** The tests that fail, with the reason. One that passes must leave this list. */
const FAILING = {};

function casesIn(path) {
  const store = new Store(new Parser({ baseIRI: pathToFileURL(path).href }).parse(readFileSync(path, 'utf8')));
  const own = store.getQuads(null, `${MF}action`, null, null).map(({ subject, object }) => {
    const file = (name) => fileURLToPath(store.getObjects(object, SHT + name, null)[0].value);
    const [report] = store.getObjects(subject, `${MF}result`, null);
    return {
      name: relative(ROOT, path).replace('.ttl', ''),
      data: file('dataGraph'),
      shapes: file('shapesGraph'),
      expected: report.value === `${SHT}Failure` ? 'refused' : resultsIn(store, report),
    };
  });
  return [
    ...own,
    ...store.getObjects(null, `${MF}include`, null).flatMap(({ value }) => casesIn(fileURLToPath(value))),
  ];
}

const WAYS = {
  async 'the W3C report of the command line'({ data, shapes }) {
    const brand = join(folder({ 'brand.json': documentOf(node('tea', 'Brand')) }), 'brand.json');
    const { status, stdout, stderr } = await cli('validate', data, brand, '--shapes', shapes, '--format=turtle');
    if (status === 2) return /SHACL does not allow/.test(stderr) ? 'refused' : stderr;
    return resultsIn(new Store(new Parser().parse(stdout)));
  },
  async 'the findings on the data as stated'({ data, shapes }) {
    try {
      const { findings } = await (await loadGraph(data, { stated: true })).validate({ shapes });
      return findings.map(({ shacl, message }) => (shacl ? lineOf(shacl) : message)).sort();
    } catch (error) {
      return /SHACL does not allow/.test(error.message) ? 'refused' : error.message;
    }
  },
};

const lineOf = ({ focusNode, resultPath, value, resultSeverity, sourceConstraintComponent, sourceShape }) =>
  [focusNode, resultPath, value, resultSeverity, sourceConstraintComponent, sourceShape]
    .map((part = '-') => part.replace(/^_:.*/, '[]'))
    .join(' ');

describe.skipIf(!existsSync(ROOT))('the W3C SHACL suite', () => {
  const cases = existsSync(ROOT) ? casesIn(join(ROOT, 'manifest.ttl')) : [];

  test('has 120 tests, among them those listed as failing', () => {
    expect(cases).toHaveLength(120);
    expect(cases.map(({ name }) => name)).toEqual(expect.arrayContaining(Object.keys(FAILING)));
  });

  describe.each(Object.keys(WAYS))('by %s', (way) => {
    test.each(cases.map((one) => [one.name, one]))('%s', async (name, one) => {
      const actual = await WAYS[way](one);
      if (name in FAILING) expect(actual, 'it passes, so take it off the list').not.toEqual(one.expected);
      else expect(actual).toEqual(one.expected);
    });
  });
});
