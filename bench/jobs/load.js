// One load in a fresh process, imports aside: `plain`, `n3` or `oxigraph`, then the file.
import assert from 'node:assert/strict';
import { elapsed } from '../measure.js';

const [kind, file] = process.argv.slice(2);

/** Memory still held: the heap, and what lies outside it, as WebAssembly's does. */
function held() {
  globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  return (heapUsed + external) / 2 ** 20;
}

async function plain(path) {
  const [{ Parser, Store }, { default: Validator }, { plainStore }, { allShapes }, { builtInVocabulary }] =
    await Promise.all(
      [
        'n3',
        'rdf-validate-shacl',
        '../plain.js',
        '../../dist/validate/shapes.js',
        '../../dist/load/vocabulary/vocabulary.js',
      ].map((name) => import(name)),
    );
  let store;
  const before = held();
  const load = await elapsed(async () => (store = await plainStore(path)));
  const validate = await elapsed(async () => {
    const shapes = new Store(new Parser().parse(allShapes(builtInVocabulary())));
    assert((await new Validator(shapes, { maxNodeChecks: 0 }).validate(store)).conforms);
  });
  return { load, validate, index: 0, megabytes: held() - before, triples: store.size };
}

async function ours(path, store) {
  const { loadGraph } = await import('../../dist/index.js');
  const tiny = await loadGraph({ '@id': 'urn:brand', '@type': 'brando:Brand' }, { store });
  await Promise.all([tiny.validate(), tiny.sparql('ASK {}')]);
  let graph;
  const before = held();
  const load = await elapsed(async () => (graph = await loadGraph(path, { store })));
  const validate = await elapsed(async () => assert((await graph.validate()).conforms));
  const index = await elapsed(() => graph.sparql('ASK {}'));
  const megabytes = held() - before;
  return {
    load,
    validate,
    index,
    megabytes,
    triples: (await graph.sparql('SELECT (COUNT(*) AS ?n) { ?s ?p ?o }')).rows[0].n,
  };
}

console.log(JSON.stringify(await (kind === 'plain' ? plain(file) : ours(file, kind))));
