import { derive } from '../load/derivation.js';
import { emitGraph } from '../load/derive/triples.js';
import { isText } from '../load/read/statement.js';
import { prohibits, withDetails } from '../load/read/terms.js';
import { openStore } from '../sparql/store/open.js';
import { readLayout1 } from '../sparql/store/remote/layout-1.js';
import type { Store } from '../sparql/store/store.js';

/** A revision in layout 1 as a store in this process, with the facts that a push of its files would have today. */
export async function rederive(...source: Parameters<typeof readLayout1>): Promise<Store> {
  const { statements, vocabulary } = await readLayout1(...source);
  const derivation = derive(
    statements.map((one) => (prohibits(one.predicate, vocabulary) && isText(one) ? withDetails(one) : one)),
    vocabulary,
  );
  return openStore('n3', (emit) => emitGraph(derivation, emit), []);
}
