import { append, asArray, isObject, unique } from '../../../common/collections.js';
import type { Stored } from '../../../sparql/query/directory.js';
import type { Runner } from '../../../sparql/query/runner.js';
import { PREFIXES, brando, escapeIri, lastSegment } from '../../../load/vocabulary/namespaces.js';
import type { LinkDirection, Neighbour, NodeSummary } from './types.js';

export function summaryOf({ id, label, classes, file, line }: Stored): NodeSummary {
  const role = classes.find((iri) => iri.startsWith(PREFIXES.brando) && iri !== brando('BrandExpression'));
  return { id, name: label, kind: lastSegment(role ?? classes[0] ?? 'Node'), file, line };
}

const LIMITS = ['brand', 'context', 'category'];

/** What a node links to, and by which properties. The triples would give each link once for every spelling. */
function linksOf({ node, conditions = [], rule, enforcedAs }: Stored): Map<string, string[]> {
  const links = new Map<string, string[]>();
  for (const [property, values] of Object.entries(node))
    for (const value of asArray(values))
      if (isObject(value) && typeof value['@id'] === 'string') append(links, value['@id'], property);
  const limits = enforcedAs ? conditions.filter(({ facet }) => LIMITS.includes(facet)) : [];
  for (const id of unique(limits.flatMap(({ nodes = [] }) => nodes))) append(links, id, 'limitedTo');
  for (const id of unique(rule?.actions.flatMap(({ policies }) => policies) ?? [])) append(links, id, 'actsOn');
  return links;
}

const IS_LINK = `FILTER(!STRSTARTS(STR(?property), "${PREFIXES.bg}")
  || ?property IN (bg:target, bg:onlyBrand, bg:onlyContext, bg:onlyCategory))`;

export interface FoundLink {
  readonly stored: Stored;
  readonly neighbour: Neighbour;
}

/** Follows links in a store, whichever store it is, and keeps what the store warns of. */
export class Links {
  readonly warnings = new Set<string>();

  constructor(private readonly runner: Runner) {}

  /** The described nodes at the other end of a node's links, in the order of the files. */
  async of(near: Stored, direction: LinkDirection, className?: string): Promise<FoundLink[]> {
    const iri = `<${escapeIri(near.id)}>`;
    const link = direction === 'out' ? `${iri} ?property ?node` : `?node ?property ${iri}`;
    const ofClass = className ? `?node bg:class brando:${className} .` : '';
    const answer = await this.runner.sparql(
      `SELECT ?node ?json WHERE { { SELECT DISTINCT ?node WHERE { ${link} . ${ofClass} ${IS_LINK} } } ?node bg:json ?json }`,
      { isBuiltIn: true },
    );
    for (const warning of answer.warnings ?? []) this.warnings.add(warning);
    const own = direction === 'out' ? linksOf(near) : undefined;
    return (answer.type === 'select' ? answer.bindings : [])
      .map(({ json }) => JSON.parse(json?.value ?? '') as Stored)
      .sort((a, b) => a.order - b.order)
      .flatMap((stored) => {
        const by = own ? own.get(stored.id) : linksOf(stored).get(near.id);
        return by ? [{ stored, neighbour: { ...summaryOf(stored), by } }] : [];
      });
  }
}
