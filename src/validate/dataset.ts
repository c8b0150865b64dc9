import type * as RDF from '@rdfjs/types';
import { append, groupBy } from '../common/collections.js';

/** Matching quads, with the `size` that a dataset has. */
class Matches extends Array<RDF.Quad> {
  get size(): number {
    return this.length;
  }
}

interface PropertyQuads {
  readonly bySubject: Map<string, RDF.Quad[]>;
  byObject?: Map<string, RDF.Quad[]> | undefined;
}

/** Beyond this many values of one property, `add` trusts its caller not to repeat one. */
const MAX_COMPARED = 16;

/**
 * As much of an RDF/JS dataset as the SHACL processor uses, indexed for what it asks: the values of one property on one
 * node. N3 makes a stream, and the processor's own dataset three new indexes, for each such question. With those
 * two, checking 60 brands against a company's shapes takes twice the time and twice the memory.
 */
export class PropertyIndex {
  private readonly properties = new Map<string, PropertyQuads>();

  constructor(quads: Iterable<RDF.Quad> = []) {
    for (const quad of quads) this.add(quad);
  }

  add(quad: RDF.Quad): this {
    let property = this.properties.get(quad.predicate.value);
    if (!property) this.properties.set(quad.predicate.value, (property = { bySubject: new Map() }));
    const known = property.bySubject.get(quad.subject.value) ?? [];
    if (known.length > MAX_COMPARED || !known.some((other) => other.equals(quad)))
      append(property.bySubject, quad.subject.value, quad);
    property.byObject = undefined;
    return this;
  }

  match(subject?: RDF.Term | null, predicate?: RDF.Term | null, object?: RDF.Term | null): Matches {
    const found = new Matches();
    for (const property of predicate ? [this.properties.get(predicate.value)] : this.properties.values()) {
      for (const quad of (property && candidates(property, subject, object)) ?? []) {
        if ((!subject || subject.termType === quad.subject.termType) && (!object || object.equals(quad.object)))
          found.push(quad);
      }
    }
    return found;
  }

  [Symbol.iterator](): Iterator<RDF.Quad> {
    return this.match().values();
  }
}

function candidates(
  property: PropertyQuads,
  subject?: RDF.Term | null,
  object?: RDF.Term | null,
): RDF.Quad[] | undefined {
  if (subject) return property.bySubject.get(subject.value);
  const all = () => [...property.bySubject.values()].flat();
  return object ? (property.byObject ??= groupBy(all(), (quad) => quad.object.value)).get(object.value) : all();
}
