import assert from 'node:assert/strict';
import { QueryEngine } from '@comunica/query-sparql';
import { DataFactory } from 'n3';
import { loadSources } from '../dist/graph/sources.js';
import { loadGraph } from '../dist/index.js';
import { bind } from '../dist/sparql/query/bind.js';
import { Catalogue } from '../dist/sparql/query/catalogue.js';
import { fillTables } from '../dist/sparql/query/tables.js';
import { convert } from '../dist/load/write/convert.js';
import { compare, heading, portfolioFile, row, time } from './measure.js';
import { DASHBOARD } from './portfolio.js';
import { RISK_BY_BRAND, bareOxigraph, plainStore } from './plain.js';

const AT = new Date().toISOString();

heading('Queries, 100 brands');

async function againstComunica() {
  const reference = portfolioFile(100);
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
}

async function againstOxigraph(path, names, remark = '') {
  const graph = await loadGraph(path, { store: 'oxigraph' });
  const bare = await bareOxigraph(
    await convert((await loadSources([path], {})).derivation, { format: 'ntriples', derived: true }),
  );
  const catalogue = await Catalogue.open();
  for (const name of names) {
    const { syntax, parameters } = await catalogue.get(name);
    // The peer gets the very text that our store does, ready made.
    const at = DataFactory.literal(AT, DataFactory.namedNode('http://www.w3.org/2001/XMLSchema#dateTime'));
    const bound = bind(
      fillTables(syntax, {}),
      new Map(parameters.map(({ variable }) => [variable, variable === '__at' ? at : undefined])),
    ).text;
    const ours = async () => (await graph.query(name)).rows;
    const plain = () =>
      bare.query(bound).map((solution) => Object.fromEntries([...solution].map(([key, term]) => [key, term.value])));
    assert.equal((await ours()).length, plain().length);
    const [mine, theirs] = await compare([ours, plain], { rounds: 41, warmUp: 10 });
    row(`\`${name}\` on Oxigraph${remark}`, time(mine), `Bare Oxigraph: ${time(theirs)}`, mine / theirs, {
      atMost: 1.5,
    });
  }
}

await againstComunica();
await againstOxigraph(portfolioFile(100, { withExtras: true }), DASHBOARD);
await againstOxigraph(portfolioFile(100), ['expiring'], ', with nothing to find');
