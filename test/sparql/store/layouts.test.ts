import { describe, expect, test } from 'vitest';
import { rederive } from '../../../src/graph/rederive.js';
import { push } from '../../../src/index.js';
import { Client } from '../../../src/sparql/store/remote/client.js';
import { Journal, LAYOUT } from '../../../src/sparql/store/remote/layout.js';
import { select } from '../../../src/sparql/store/store.js';
import { sparqlServer } from '../../support/sparql-server.js';
import { FIXTURES, olderLayoutsContract, opened } from './layouts-contract.js';

olderLayoutsContract('a mock server', async (graph) => ({ store: (await sparqlServer()).store, graph }));

async function pushedToday({ files, vocab, graph }) {
  const server = await sparqlServer();
  await push(files, { store: server.store, graph, vocab });
  return server;
}

/** The triples of the one revision in a dump, without the name of their graph. */
const revisionIn = (nquads) =>
  [...nquads.matchAll(/^(.*) <urn:test:layout-\d\/\w{16}\/\w+> \.$/gm)].map(([, triple]) => triple).sort();

describe.each(FIXTURES)('the files of the fixture of layout $layout', (fixture) => {
  // A reader trusts the facts of a revision in its own layout, so a released layout must not change.
  test('give other triples than that release pushed only under a higher LAYOUT', async () => {
    const today = revisionIn((await pushedToday(fixture)).copy().dump({ format: 'application/n-quads' }));
    expect(today).not.toEqual([]);
    if (LAYOUT <= fixture.layout) expect(today, 'raise LAYOUT').toEqual(revisionIn(fixture.pushed));
  });

  test('are pushed with statements from which every triple can be derived again', async () => {
    const client = new Client({ store: (await pushedToday(fixture)).store });
    const again = await rederive(client, await new Journal(client, fixture.graph).latest('revision'));
    const query = 'SELECT ?s ?p ?o WHERE { ?s ?p ?o }';
    const { rows } = await (await opened(fixture.files, { vocab: fixture.vocab })).sparql(query);
    const derived = await select(again, query);
    expect(derived).toHaveLength(rows.length);
    const factsIn = (triples) =>
      triples
        .filter(([p]) => p === 'urn:brandgraph:json')
        .map(([, o]) => o)
        .sort();
    const facts = factsIn(derived.map(({ p, o }) => [p.value, o.value]));
    expect(facts).not.toEqual([]);
    expect(facts).toEqual(factsIn(rows.map(({ p, o }) => [p, o])));
  });
});
