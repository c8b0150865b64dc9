import type { GraphNode } from '../nodes/nodes.js';
import { RESTRICTING_FIELDS, TOKEN_KINDS, type TokenKind, type Vocabulary } from '../vocabulary/vocabulary.js';

/**
 * Whether a token, or a context that holds a token's values itself, says how the brand sounds or looks. A token that
 * only restricts does not: it is the way to ban a term in one region, and that must not silence the channel's voice.
 */
export function givesVoice(node: GraphNode, kind: TokenKind, { properties }: Vocabulary): boolean {
  const stated = [...node.properties.keys()].flatMap((iri) => properties.get(iri) ?? []);
  const restricting = stated.filter(({ name }) => name === 'prohibitedTerms' || RESTRICTING_FIELDS.includes(name));
  const tokenClass = TOKEN_KINDS[kind].class;
  return (
    stated.some((property) => property.domains.includes(tokenClass) && !restricting.includes(property)) ||
    (node.classes.includes(tokenClass) && restricting.length === 0)
  );
}
