import type * as RDF from '@rdfjs/types';
import { DataFactory } from 'n3';
import { groupBy } from '../../common/collections.js';
import { ancestry } from '../../load/nodes/nodes.js';
import { link, type Triple } from '../../load/read/statement.js';
import { rdf, rdfs } from '../../load/vocabulary/namespaces.js';
import type { Vocabulary } from '../../load/vocabulary/vocabulary.js';
import type { PropertyIndex } from '../dataset.js';
import { nodeOf } from '../processor.js';
import type { ShapeSet } from './shape-set.js';

export interface Classes {
  /** The `rdfs:subClassOf` triples of the shapes and the vocabulary. */
  readonly declared: readonly Triple[];
  instancesOf(type: string): RDF.Term[];
  isInstance(node: RDF.Term, type: string): boolean;
}

/** SHACL takes subclasses from the data alone. Authors also write them beside their shapes, and in a vocabulary. */
export function classesOf(data: PropertyIndex, shapes: ShapeSet, vocabulary: Vocabulary): Classes {
  const [TYPE, predicate] = [DataFactory.namedNode(rdf('type')), rdfs('subClassOf')];
  const declared = [
    ...shapes.withProperty(predicate),
    ...vocabulary.classes.all.flatMap(({ iri, parents }) =>
      parents.map((parent) => ({ subject: iri, predicate, ...link(parent) })),
    ),
  ];
  const inData = [...data.match(null, DataFactory.namedNode(predicate))].map(({ subject, object }) => ({
    subject: subject.value,
    value: object.value,
  }));
  const children = groupBy([...declared, ...inData], ({ value }) => value);
  const below = (type: string) => ancestry(type, (one) => children.get(one)?.map(({ subject }) => subject) ?? []);
  const parents = groupBy([...declared, ...inData], ({ subject }) => subject);
  const above = (type: string) => ancestry(type, (one) => parents.get(one)?.map(({ value }) => value) ?? []);
  return {
    declared,
    instancesOf: (type) =>
      below(type).flatMap((one) => [...data.match(null, TYPE, nodeOf(one))].map(({ subject }) => subject)),
    isInstance: (node, type) =>
      data.match(node, TYPE).some(({ object }) => object.termType !== 'Literal' && above(object.value).includes(type)),
  };
}
