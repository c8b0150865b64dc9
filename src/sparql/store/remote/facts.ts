import { bg } from '../../../load/vocabulary/namespaces.js';
import type { Answer } from '../store.js';
import type { Client } from './client.js';
import { runRemote } from './reader.js';
import { Incomplete, holds, runWhole } from './whole.js';

/** Under the usual row caps, and not a round number, which would be taken for one. */
const NODES_AT_ONCE = 499;

const columnOf = (answer: Answer, name: string) =>
  answer.type === 'select' ? answer.bindings.map((row) => row[name]?.value ?? '') : [];

/** Every `bg:json`, or every `bg:taxonomyJson`, of a revision. They are asked for by node, since paging would have the server sort those long texts. */
export async function readFacts(
  client: Client,
  graph: string,
  triples: number,
  property: 'json' | 'taxonomyJson' = 'json',
): Promise<string[]> {
  const selecting = (name: string, values = '') => ({
    type: 'select' as const,
    text: `SELECT ?${name} WHERE { ${values} ?node <${bg(property)}> ?json }`,
  });
  const nodes = columnOf(await runWhole(client, [graph], selecting('node'), [holds(graph, triples)]), 'node');
  const facts: string[] = [];
  for (let start = 0; start < nodes.length; start += NODES_AT_ONCE) {
    const some = nodes.slice(start, start + NODES_AT_ONCE).map((id) => `<${id}>`);
    const answer = await runRemote(client, [graph], selecting('json', `VALUES ?node { ${some.join(' ')} }`));
    facts.push(...columnOf(answer, 'json'));
    if (facts.length !== start + some.length) throw new Incomplete(graph);
  }
  return facts;
}
