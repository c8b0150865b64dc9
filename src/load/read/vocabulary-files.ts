import { groupBy } from '../../common/collections.js';
import { BrandgraphError } from '../../common/errors.js';
import { quote } from '../../common/text.js';
import { BLANK, owl, rdf } from '../vocabulary/namespaces.js';
import { builtInVocabulary, extend } from '../vocabulary/declarations.js';
import type { Declaration, Vocabulary } from '../vocabulary/vocabulary.js';
import type { Input } from './files/inputs.js';
import { read } from './read.js';
import type { Statement } from './statement.js';

/** The built-in vocabulary, extended by each file in turn. */
export async function readVocabulary(inputs: readonly Input[], allowHosts?: readonly string[]): Promise<Vocabulary> {
  let vocabulary = builtInVocabulary();
  for (const input of inputs) {
    const { statements, files } = await read([input], { vocabulary, allowHosts });
    const declarations = declarationsOf(statements);
    if (!declaresTerms(declarations)) {
      throw new BrandgraphError(
        'bad-argument',
        `${quote(files.join(', '), 300)} declares no class or property; give a vocabulary in OWL or RDFS`,
      );
    }
    vocabulary = extend(vocabulary, declarations);
  }
  return vocabulary;
}

function declaresTerms(declarations: readonly Declaration[]): boolean {
  return declarations.some(({ values }) =>
    [...values.keys(), ...(values.get(rdf('type')) ?? [])].some((iri) =>
      /#(?:\w*(?:Class|Property)(?:Of)?|inverseOf)$/.test(iri),
    ),
  );
}

function declarationsOf(statements: readonly Statement[]): Declaration[] {
  const subjects = groupBy(statements, ({ subject }) => subject);
  const parts = [owl('unionOf'), rdf('first'), rdf('rest')];
  /** A domain written as `owl:unionOf ( A B )` means the same to us as the two domains A and B. */
  const membersOf = (value: string): string[] => {
    const reached = new Set([value]);
    for (const id of reached)
      for (const part of id.startsWith(BLANK) ? (subjects.get(id) ?? []) : [])
        if (parts.includes(part.predicate)) reached.add(part.value);
    return [...reached].filter((id) => !id.startsWith(BLANK) && id !== rdf('nil'));
  };
  return [...subjects]
    .filter(([iri]) => !iri.startsWith(BLANK))
    .map(([iri, own]) => ({
      iri,
      values: new Map(
        [...groupBy(own, ({ predicate }) => predicate)].map(([predicate, values]) => [
          predicate,
          values.flatMap(({ value }) => membersOf(value)),
        ]),
      ),
    }));
}
