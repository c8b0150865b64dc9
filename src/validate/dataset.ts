import type * as RDF from '@rdfjs/types';
import { DataFactory } from 'n3';
import { append, groupBy, lazy } from '../common/collections.js';

class Matches {
  constructor(private readonly quads: readonly RDF.Quad[]) {}

  get size(): number {
    return this.quads.length;
  }

  [Symbol.iterator](): Iterator<RDF.Quad> {
    return this.quads[Symbol.iterator]();
  }
}

const NONE = new Matches([]);

/**
 * The read-only part of an RDF/JS dataset, indexed for what a SHACL processor asks: the values of one property on one
 * node. N3's store makes a stream for each such question, which would be most of the time spent validating.
 */
export class PropertyIndex {
  private readonly properties = new Map<
    string,
    { bySubject: Map<string, RDF.Quad[]>; byObject: () => Map<string, RDF.Quad[]> }
  >();

  add(subject: RDF.NamedNode, predicate: RDF.NamedNode, object: RDF.Quad_Object): void {
    let index = this.properties.get(predicate.value);
    if (!index) {
      const bySubject = new Map<string, RDF.Quad[]>();
      index = { bySubject, byObject: lazy(() => groupBy([...bySubject.values()].flat(), (quad) => quad.object.value)) };
      this.properties.set(predicate.value, index);
    }
    append(index.bySubject, subject.value, DataFactory.quad(subject, predicate, object));
  }

  match(subject?: RDF.Term | null, predicate?: RDF.Term | null, object?: RDF.Term | null): Matches {
    if (!predicate)
      return new Matches(
        [...this.properties.keys()].flatMap((iri) => [...this.match(subject, DataFactory.namedNode(iri), object)]),
      );
    const index = this.properties.get(predicate.value);
    if (!index || (subject && subject.termType !== 'NamedNode')) return NONE;
    const quads = subject
      ? index.bySubject.get(subject.value)
      : object
        ? index.byObject().get(object.value)
        : [...index.bySubject.values()].flat();
    if (!quads) return NONE;
    return new Matches(object ? quads.filter((quad) => quad.object.equals(object)) : quads);
  }
}
