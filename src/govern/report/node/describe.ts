import { BrandgraphError } from '../../../common/errors.js';
import { quote } from '../../../common/text.js';
import { shownNode } from '../../../load/payloads/rule-secrets.js';
import type { Stored } from '../../../sparql/query/directory.js';
import type { Runner } from '../../../sparql/query/runner.js';
import type { Finding } from '../../../validate/findings.js';
import { Links, summaryOf } from './links.js';
import { neighbourhoodOf } from './neighbourhood.js';
import type { NodeDescription } from './types.js';

function find({ directory }: Runner, name: string): Promise<Stored> {
  return directory.named(name, undefined, 'node').catch((error: unknown) => {
    // The directory offers a choice among the nodes of a class, and there is no class here.
    if (error instanceof BrandgraphError && error.code === 'unknown-name')
      throw new BrandgraphError('unknown-name', `no file describes a node called ${quote(name, 200)}`);
    throw error;
  });
}

/** All that is known of the node with this name or IRI. `findings` are those of the whole graph. */
export async function describeNode(
  runner: Runner,
  findings: readonly Finding[],
  name: string,
): Promise<NodeDescription> {
  const [node, links] = [await find(runner, name), new Links(runner)];
  const around = { in: await links.of(node, 'in'), out: await links.of(node, 'out') };
  const neighbourhood = await neighbourhoodOf(node, around, links);
  return {
    ...summaryOf(node),
    values: shownNode(node.node, node.rule),
    findings: findings.filter((finding) => finding.node === node.id),
    linksTo: around.out.map(({ neighbour }) => neighbour),
    linkedFrom: around.in.map(({ neighbour }) => neighbour),
    neighbourhood,
    warnings: [...links.warnings],
  };
}
