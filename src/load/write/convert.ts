import type { Derivation } from '../derive/derive.js';
import { emitGraph } from '../derive/triples.js';
import { isListKind, protectItem } from '../read/lists.js';
import { LINK, isText, withRestated, type Triple } from '../read/statement.js';
import { prohibits, writeTerm } from '../read/terms.js';
import { BLANK, rdf } from '../vocabulary/namespaces.js';
import { writeRdf, type RdfFormat } from './rdf.js';

export interface ConvertOptions {
  readonly format: RdfFormat;
  readonly spelling: 'identity' | 'token';
  /** Writes the graph as queries and shapes see it, which has both spellings. */
  readonly derived?: boolean | undefined;
}

export function convert(derivation: Derivation, { format, spelling, derived }: ConvertOptions): Promise<string> {
  if (!derived) return writeRdf(statedTriples(derivation, spelling), format, derivation.vocabulary);
  const triples: Triple[] = [];
  emitGraph(derivation, (subject, predicate, { value, datatype, language }) =>
    triples.push({ subject, predicate, value, datatype, language }),
  );
  return writeRdf(triples, format, derivation.vocabulary);
}

function statedTriples({ nodes, vocabulary }: Derivation, spelling: ConvertOptions['spelling']): Triple[] {
  // Numbered as they are written, so that converting the output again changes nothing.
  const blanks = new Map<string, string>();
  const idOf = (id: string) => {
    if (id.startsWith(BLANK) && !blanks.has(id)) blanks.set(id, `_:b${blanks.size + 1}`);
    return blanks.get(id) ?? id;
  };
  const spell = (iri: string, table: 'classes' | 'properties') =>
    (spelling === 'token' && vocabulary[table].get(iri)?.tokenSpelling) || iri;

  return [...nodes.values()].flatMap(({ id, stated }) =>
    [...stated].flatMap(([predicate, values]) => {
      const kind = vocabulary.properties.get(predicate)?.kind;
      return values.flatMap(withRestated).map((statement): Triple => {
        const subject = idOf(id);
        const { datatype, language } = statement;
        let { value } = statement;
        if (datatype === LINK) value = predicate === rdf('type') ? idOf(spell(value, 'classes')) : idOf(value);
        else if (kind && isListKind(kind) && isText(statement))
          value = protectItem(
            prohibits(predicate, vocabulary) ? writeTerm(statement) : value,
            kind,
            values.length === 1 && !values[0]?.restated,
          );
        return { subject, predicate: spell(predicate, 'properties'), value, datatype, language };
      });
    }),
  );
}
