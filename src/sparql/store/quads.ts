import type * as RDF from '@rdfjs/types';
import { DataFactory } from 'n3';
import type { Emit } from '../../load/derive/scope-triples.js';
import { LINK, type Value } from '../../load/read/statement.js';

type SubjectTerm = RDF.NamedNode | RDF.BlankNode;

/** Turns emitted triples into RDF/JS terms for `add`. An id that starts with `_:` is a blank node. */
export function asTerms(
  add: (subject: SubjectTerm, predicate: RDF.NamedNode, object: SubjectTerm | RDF.Literal, graph?: SubjectTerm) => void,
): Emit {
  const iri = (value: string) => DataFactory.namedNode(value);
  const resource = (id: string) => (id.startsWith('_:') ? DataFactory.blankNode(id.slice(2)) : iri(id));
  const termOf = ({ value, datatype, language }: Value) =>
    datatype === LINK ? resource(value) : DataFactory.literal(value, language ?? iri(datatype));
  return (subject, predicate, value, graph) =>
    add(resource(subject), iri(predicate), termOf(value), graph === undefined ? undefined : resource(graph));
}
