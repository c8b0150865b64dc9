import { quote } from '../../common/text.js';
import { textsOf, type GraphNode, type StatedGraph } from '../nodes/nodes.js';
import { LINK, type Statement } from '../read/statement.js';
import { toGtin14 } from '../../rules/scope/gtins.js';
import { brando, compact, lastSegment, rdf, xsd } from '../vocabulary/namespaces.js';
import type { Property } from '../vocabulary/vocabulary.js';

// The shapes report these faults too, but an application that never validates must hear of them.

const [STRING, BOOLEAN, INTEGER] = ['string', 'boolean', 'integer'].map(xsd);

/** The datatypes that each kind of property takes, as validate/shapes.ts has them. Other kinds take text. */
const DATATYPES: Partial<Record<Property['kind'], readonly (string | undefined)[]>> = {
  link: [LINK],
  inheritance: [BOOLEAN, STRING, LINK],
  boolean: [BOOLEAN],
  rank: [INTEGER, STRING],
  url: [STRING, xsd('anyURI'), LINK],
  json: [STRING],
  code: [STRING],
  tags: [STRING],
  gtins: [STRING],
};
const INHERITABLE = ['Brand', 'Context', 'Policy', 'BrandExpression'].map(brando);

export interface WrongValue {
  readonly at: Statement;
  /** Said where the value takes a rule with it. */
  readonly message?: string;
}

/** The values of a node that are of the wrong kind, or that link to nothing or to the wrong class. */
export function wrongValues(node: GraphNode, { nodes, vocabulary }: StatedGraph): WrongValue[] {
  const { classes, properties } = vocabulary;
  const wrong: WrongValue[] = [];
  for (const [predicate, values] of node.properties) {
    const property = properties.get(predicate);
    if (!property || property.kind === 'typed') continue;
    const { kind, ranges } = property;
    const targets =
      kind === 'inheritance' ? INHERITABLE : kind === 'link' && classes.get(ranges[0] ?? '') ? ranges : undefined;
    const where = () => `${quote(property.name)} of ${quote(lastSegment(node.id))}`;
    for (const at of values) {
      if (predicate === brando('retrievableInLLM') && at.value !== 'true' && at.value !== 'false') {
        wrong.push({
          at,
          message: `${where()} is neither true nor false, so the ${node.classes.includes(brando('BrandExpression')) ? 'token' : 'policy'}'s text is withheld`,
        });
      } else if (!(DATATYPES[kind]?.includes(at.datatype) ?? (at.datatype === STRING || at.language !== undefined))) {
        wrong.push({ at });
      } else if (targets && at.datatype === LINK) {
        const target = nodes.get(at.value);
        const isRight = (type: string) => classes.lineage(type).some(({ iri }) => targets.includes(iri));
        if (!target)
          wrong.push({ at, message: `${where()} links to ${quote(compact(at.value), 300)}, which no file describes` });
        else if (!textsOf(target, rdf('type')).some(isRight)) wrong.push({ at });
      } else if (kind === 'gtins' && !toGtin14(at.value)) {
        wrong.push({ at });
      }
    }
  }
  return wrong;
}
