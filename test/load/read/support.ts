import { loadGraph } from '../../../src/index.js';
import { loadSources } from '../../../src/graph/sources.js';
import { convert } from '../../../src/load/write/convert.js';

export const B = 'https://brandoschema.com/';

export const file = (name, content) => ({ name, content });

export async function written(inputs, format = 'ntriples', options = {}) {
  const { derivation } = await loadSources([inputs].flat(), options);
  return convert(derivation, { format, spelling: 'identity', ...options });
}

export const triples = (inputs, options) => written(inputs, 'ntriples', options);

/** What reading has to say, as `code line:column`. */
export async function problems(inputs, options = {}) {
  const { reading } = await loadSources([inputs].flat(), { keepGoing: true, ...options });
  return reading.problems.map(({ code, file, offset }) => {
    const { line, column } = file.locate(offset);
    return `${code} ${line}:${column}`;
  });
}

export async function findings(inputs) {
  return (await (await loadGraph(inputs, { keepGoing: true })).validate()).findings;
}

/** The values that the inputs give a Brando property. */
export async function values(inputs, name) {
  const { derivation } = await loadSources([inputs].flat(), {});
  return [...derivation.nodes.values()].flatMap(({ stated }) => stated.get(B + name) ?? []).map(({ value }) => value);
}

/** A brand in JSON whose own members start on line 3. */
export const json = (members) =>
  file(
    'a.json',
    `{"@context": {"brando": "${B}", "schema": "https://schema.org/"},\n"@id": "https://test.example/a", "@type": "brando:Brand",\n${members}\n}`,
  );

/** The same brand in YAML, whose own members start on line 3 too. */
export const yaml = (members) =>
  file('a.yaml', `"@context": {brando: "${B}", schema: "https://schema.org/"}\n${YAML_HEAD}\n${members}\n`);
const YAML_HEAD = '<<: {"@id": "https://test.example/a", "@type": "brando:Brand"}';

export const turtle = (members) =>
  file('a.ttl', `@prefix brando: <${B}> .\n<https://test.example/a> a brando:Brand ;\n${members} .\n`);
