import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'jsonc-parser';
import { expect } from 'vitest';
import { parse as parseYaml } from 'yaml';
import { loadGraph } from '../../../src/index.js';
import { REFERENCE, documentOf, node, referenceTest } from '../../support/helpers.js';
import { triples } from './support.js';

const CORPUS = join(REFERENCE, 'corpus');

function scalarsOf(value, key) {
  if (key === '@context' || value === null) return [];
  if (typeof value !== 'object') return [[key, String(value).trim()]];
  return Object.entries(value).flatMap(([name, inner]) => scalarsOf(inner, Array.isArray(value) ? key : name));
}

function insideJson(text) {
  try {
    return scalarsOf(JSON.parse(text), '').map(([, value]) => value);
  } catch {
    return [];
  }
}

referenceTest('every scalar value of every published file can be found in the graph', async () => {
  const names = readdirSync(CORPUS, { recursive: true }).filter((name) => /\.(?:json|jsonld|yaml)$/.test(name));
  expect(names.length).toBeGreaterThan(30);
  for (const name of names) {
    const text = readFileSync(join(CORPUS, name), 'utf8');
    const data = name.endsWith('.yaml') ? parseYaml(text.replace(/(?<=^[ -]*)@\w+/gm, '"$&"')) : parse(text);
    // One published file has no Brando node of its own.
    const graph = await loadGraph([join(CORPUS, name), documentOf(node('stand-in', 'Brand'))]);
    const { rows } = await graph.sparql('SELECT * { ?s ?p ?o FILTER (!STRSTARTS(STR(?p), "urn:brandgraph:")) }');
    const terms = rows.flatMap(({ s, o }) => [s, String(o).trim()]);
    const found = new Set([...terms, ...terms.flatMap(insideJson)]);
    const isName = (value) => terms.some((term) => term.endsWith(`/${value.replace(/^\w+:/, '')}`));
    const isSplit = (key, value) =>
      /Terms|Tag|GTIN/.test(key) &&
      value.split(key.includes('Terms') ? ';' : /[;,]/).every((item) => found.has(item.trim().replace(/\.$/, '')));
    const scalars = scalarsOf(data, '');
    expect(scalars.length, name).toBeGreaterThan(5);
    expect(
      scalars.filter(([key, value]) => !found.has(value) && !isName(value) && !isSplit(key, value)),
      name,
    ).toEqual([]);
  }
});

referenceTest('the YAML and the JSON-LD of the house of brands give the same triples', async () => {
  const sorted = async (name) => (await triples(join(CORPUS, 'examples', name))).split('\n').sort();
  expect(await sorted('house-of-brands.yaml')).toEqual(await sorted('house-of-brands.jsonld'));
});
