import { LINK, link, type Statement } from '../../load/read/statement.js';
import { BLANK } from '../../load/vocabulary/namespaces.js';
import type { Fill } from './store.js';

/** The statements alone, each in the graph that its author put it in. */
export function asStated(statements: readonly Statement[]): Fill {
  return (emit) => statements.forEach((one) => emit(one.subject, one.predicate, one, one.graph));
}

/** Gives blank nodes back the `_:` labels by which a store knows them as blank. */
export function withBlankNodes(fill: Fill): Fill {
  const idOf = (iri: string) => (iri.startsWith(BLANK) ? `_:${iri.slice(BLANK.length)}` : iri);
  return (emit) =>
    fill((subject, predicate, value, graph) =>
      emit(idOf(subject), predicate, value.datatype === LINK ? link(idOf(value.value)) : value, graph && idOf(graph)),
    );
}
