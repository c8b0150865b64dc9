// One load in a fresh process, imports aside: `plain`, `n3` or `oxigraph`, then the file, then a tiny one.
import { elapsed } from '../measure.js';

const [kind, file, tinyFile] = process.argv.slice(2);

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
        '../../dist/load/vocabulary/declarations.js',
      ].map((name) => import(name)),
    );
  // Like ours, the peer is timed after a first, tiny load has compiled its code.
  const shapesOf = () => new Store(new Parser().parse(allShapes(builtInVocabulary())));
  const validated = (data) => new Validator(shapesOf(), { maxNodeChecks: 0 }).validate(data);
  await validated(await plainStore(tinyFile));
  let store, conforms;
  const before = held();
  const load = await elapsed(async () => (store = await plainStore(path)));
  const validate = await elapsed(async () => ({ conforms } = await validated(store)));
  return { conforms, load, validate, index: 0, megabytes: held() - before, triples: store.size };
}

async function ours(path, store) {
  const { loadGraph } = await import('../../dist/index.js');
  const tiny = await loadGraph(tinyFile, { store });
  await Promise.all([tiny.validate(), tiny.sparql('ASK {}')]);
  let graph, findings;
  const before = held();
  const load = await elapsed(async () => (graph = await loadGraph(path, { store })));
  const validate = await elapsed(async () => ({ findings } = await graph.validate()));
  const index = await elapsed(() => graph.sparql('ASK {}'));
  const megabytes = held() - before;
  return {
    // The portfolio has product codes and no taxonomy, which is no fault.
    conforms: findings.every(({ code }) => code === 'uncompared-codes'),
    load,
    validate,
    index,
    megabytes,
    triples: (await graph.sparql('SELECT (COUNT(*) AS ?n) { ?s ?p ?o }')).rows[0].n,
  };
}

console.log(JSON.stringify(await (kind === 'plain' ? plain(file) : ours(file, kind))));
