import assert from 'node:assert/strict';
import { QueryEngine } from '@comunica/query-sparql';
import { DataFactory, Parser, Store } from 'n3';
import { loadSources } from '../dist/graph/sources.js';
import { loadGraph } from '../dist/index.js';
import { bind } from '../dist/sparql/query/bind.js';
import { Catalogue } from '../dist/sparql/query/catalogue.js';
import { fillTables } from '../dist/sparql/query/tables.js';
import { convert } from '../dist/load/write/convert.js';
import { BRANDS, compare, count, heading, note, portfolioFile, row, time } from './measure.js';
import { DASHBOARD } from './portfolio.js';
import { RISK_BY_BRAND, bareOxigraph, plainStore, rowsFrom } from './plain.js';

const AT = new Date().toISOString();

heading(`Queries, ${count(BRANDS)} brands`);

const withDerived = async (path) =>
  convert((await loadSources([path], {})).derivation, { format: 'ntriples', derived: true });

/** The very text that our store gets, ready made for a peer. */
async function textOf(name) {
  const { syntax, parameters } = await (await Catalogue.open()).get(name);
  const at = DataFactory.literal(AT, DataFactory.namedNode('http://www.w3.org/2001/XMLSchema#dateTime'));
  const values = new Map(parameters.map(({ variable }) => [variable, variable === '__at' ? at : undefined]));
  return bind(fillTables(syntax, {}), values).text;
}

async function againstComunica() {
  const reference = portfolioFile(BRANDS);
  const [graph, store, engine] = [await loadGraph(reference), await plainStore(reference), new QueryEngine()];
  const ours = async () =>
    (await graph.query('risk-by-brand')).rows.map(({ brand, tag, policies }) => [brand, tag, policies].join());
  const plain = async () =>
    (await (await engine.queryBindings(RISK_BY_BRAND, { sources: [store] })).toArray()).map((solution) =>
      ['brand', 'tag', 'policies'].map((name) => solution.get(name).value).join(),
    );
  assert.deepEqual((await ours()).sort(), (await plain()).sort());
  const [mine, theirs] = await compare([ours, plain], { rounds: 5 });
  row('`risk-by-brand` on N3', time(mine), `The plain query on stock Comunica: ${time(theirs)}`, mine / theirs, {
    atMost: 1 / 3,
  });

  // That peer walks the stated links, while we read derived triples. This one gets those too, and our query.
  const derived = new Store(new Parser({ format: 'N-Triples' }).parse(await withDerived(reference)));
  const text = await textOf('risk-by-brand');
  const stock = async () => (await engine.queryBindings(text, { sources: [derived] })).toArray();
  assert.equal((await stock()).length, (await ours()).length);
  const [again, same] = await compare([ours, stock], { rounds: 3, warmUp: 0 });
  row('The same', time(again), `Our query and derived triples on stock Comunica: ${time(same)}`, again / same);
}

async function againstOxigraph(path, names, remark = '') {
  const graph = await loadGraph(path, { store: 'oxigraph' });
  const bare = await bareOxigraph(await withDerived(path));
  for (const name of names) {
    const bound = await textOf(name);
    const ours = async () => (await graph.query(name)).rows;
    const plain = () =>
      rowsFrom(bare, bound).map((found) =>
        Object.fromEntries(Object.entries(found).map(([key, term]) => [key, term.value])),
      );
    assert.equal((await ours()).length, plain().length);
    const [mine, theirs] = await compare([ours, plain], { rounds: 21, warmUp: 5 });
    row(`\`${name}\` on Oxigraph${remark}`, time(mine), `Bare Oxigraph: ${time(theirs)}`, mine / theirs, {
      atMost: 1.5,
    });
  }
}

await againstComunica();
await againstOxigraph(portfolioFile(BRANDS, { withExtras: true }), DASHBOARD);
await againstOxigraph(portfolioFile(BRANDS), ['expiring'], ', with nothing to find');
note(
  'Precomputed: our queries read the `bg:` triples that the load derived, and filling the store is not timed. ' +
    'Every peer gets the same triples, except the plain query, which has only the stated ones.',
);
