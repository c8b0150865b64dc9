import type * as RDF from '@rdfjs/types';
import { DataFactory } from 'n3';
import SHACLValidator from 'rdf-validate-shacl';
import environment from 'rdf-validate-shacl/src/defaultEnv.js';
import ShapesGraph from 'rdf-validate-shacl/src/shapes-graph.js';
import type { Validator } from 'rdf-validate-shacl/src/validation-engine.js';
import { SEVERITIES } from '../common/codes.js';
import { memoize } from '../common/collections.js';
import { LINK, type Value } from '../load/read/statement.js';
import { BLANK, sh } from '../load/vocabulary/namespaces.js';
import { PropertyIndex } from './dataset.js';
import type { ShaclResult } from './result.js';
import { SEVERITY_NAMES } from './shapes.js';

export type RawResult = Awaited<ReturnType<SHACLValidator['validate']>>['results'][number];

/** Validators by the name of their component, such as `Pattern`. */
export type Validators = Readonly<Record<string, Validator>>;

/** The processor's own factories, less the two in which its profile showed most of the time. */
const factory = Object.assign((environment as { clone(): object }).clone(), {
  dataset: (quads?: Iterable<RDF.Quad>) => new PropertyIndex(quads),
  namespace: memoize((base: string) => {
    const term = memoize((name: string | symbol) => DataFactory.namedNode(base + String(name)));
    return new Proxy(term, { get: (_, name) => term(name) });
  }),
});

export function createProcessor(shapes: readonly RDF.Quad[], replaced?: Validators): SHACLValidator {
  // The processor's guard against recursion also drops real results, so it is off.
  const validator = new SHACLValidator(shapes as unknown as RDF.DatasetCore, { maxNodeChecks: 0, factory } as object);
  if (replaced) {
    for (const [name, one] of Object.entries(replaced))
      validator.validators.set(DataFactory.namedNode(sh(`${name}ConstraintComponent`)), one);
    // It looks its validators up when it is made.
    validator.shapesGraph = new ShapesGraph(validator);
  }
  reuseEngines(validator);
  return validator;
}

/** The processor makes a new engine for each alternative of each `sh:or`. One that recorded no result is as good as new. */
function reuseEngines(validator: SHACLValidator): void {
  const conforms = validator.nodeConformsToShape.bind(validator);
  const spare: SHACLValidator['validationEngine'][] = [];
  validator.nodeConformsToShape = (node, shape, given) => {
    if (given) return conforms(node, shape, given);
    const engine = spare.pop() ?? validator.validationEngine.clone();
    return conforms(node, shape, engine) && spare.push(engine) > 0;
  };
}

export function partsOf(result: RawResult): Omit<ShaclResult, 'code' | 'target' | 'builtIn'> {
  const [path, value] = [result.path as RDF.Term | null, result.value as RDF.Term | null];
  const severityIri = result.severity.value;
  return {
    focus: valueOf(result.focusNode),
    path: path?.termType === 'NamedNode' ? path.value : undefined,
    value: value ? valueOf(value) : undefined,
    severity: SEVERITIES.find((severity) => sh(SEVERITY_NAMES[severity]) === severityIri) ?? 'violation',
    severityIri,
    shape: result.sourceShape.value,
    component: result.sourceConstraintComponent.value,
    message: result.message[0]?.value,
  };
}

export function valueOf(term: RDF.Term): Value {
  return term.termType === 'Literal'
    ? { value: term.value, datatype: term.datatype.value, language: term.language || undefined }
    : { value: term.value, datatype: LINK };
}

/** A blank node has its whole IRI as its label, so `valueOf` undoes this. */
export function nodeOf(iri: string): RDF.NamedNode | RDF.BlankNode {
  return iri.startsWith(BLANK) ? DataFactory.blankNode(iri) : DataFactory.namedNode(iri);
}

export function termOf({ value, datatype, language }: Value, node = nodeOf): RDF.Quad_Object {
  return datatype === LINK ? node(value) : DataFactory.literal(value, language ?? (node(datatype) as RDF.NamedNode));
}
