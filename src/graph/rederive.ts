import { derive } from '../load/derivation.js';
import { emitGraph } from '../load/derive/triples.js';
import { openStore } from '../sparql/store/open.js';
import type { Client } from '../sparql/store/remote/client.js';
import { readFacts } from '../sparql/store/remote/facts.js';
import { readDocument, readWholeDocument, type RevisionEntry } from '../sparql/store/remote/layout.js';
import { recoverStated, type StoredFinding, type StoredNode } from '../sparql/store/remote/layouts-1-and-2.js';
import { fromStatedDocument, type StatedDocument, type StatedRevision } from '../sparql/store/remote/statements.js';
import { select, type Store } from '../sparql/store/store.js';

/**
 * A revision as a store in this process, with the facts that a push of its files would have today. `onServer` answers
 * from the revision's data, and only while the server has all of it.
 */
export async function rederive(client: Client, entry: RevisionEntry, onServer: Store): Promise<Store> {
  const { statements, vocabulary, taxonomy } = await readStated(client, entry, onServer);
  const derivation = derive(statements, vocabulary, taxonomy);
  return openStore('n3', (emit) => emitGraph(derivation, emit), []);
}

async function readStated(client: Client, entry: RevisionEntry, onServer: Store): Promise<StatedRevision> {
  const [data = '', report = '', statements] = entry.graphs;
  if (statements) return fromStatedDocument(await readWholeDocument<StatedDocument>(client, statements));
  const nodes = (await readFacts(client, data, entry.triples)).map((json) => JSON.parse(json) as StoredNode);
  return recoverStated({
    layout: entry.layout,
    nodes: nodes.sort((a, b) => a.order - b.order),
    // Without the report, a warning gives the line of its node and not of its value. No rule is lost.
    findings: (await readDocument<{ findings: StoredFinding[] }>(client, report))?.findings ?? [],
    select: (query) => select(onServer, query),
  });
}
