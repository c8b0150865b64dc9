import type * as RDF from '@rdfjs/types';
import { DataFactory } from 'n3';
import SHACLValidator from 'rdf-validate-shacl';
import environment from 'rdf-validate-shacl/src/defaultEnv.js';
import type { ShaclPropertyPath } from 'rdf-validate-shacl/src/property-path.js';
import ShapesGraph, { type Constraint } from 'rdf-validate-shacl/src/shapes-graph.js';
import type { Validator } from 'rdf-validate-shacl/src/validation-engine.js';
import { SEVERITIES } from '../common/codes.js';
import { LINK, type Value } from '../load/read/statement.js';
import { BLANK, sh } from '../load/vocabulary/namespaces.js';
import { PropertyIndex } from './dataset.js';
import type { ShaclResult } from './result.js';
import { SEVERITY_NAMES } from './shapes.js';

// The one file that reaches into rdf-validate-shacl, which is why package.json names an exact version of it.

export type { Constraint, SHACLValidator as Processor, ShaclPropertyPath, Validator };

export type RawResult = Awaited<ReturnType<SHACLValidator['validate']>>['results'][number];

/** Validators by the name of their component, such as `Pattern`. */
export type Validators = Readonly<Record<string, Validator>>;

/** The processor's own factories, with our dataset in place of its own. */
const factory = Object.assign((environment as { clone(): object }).clone(), {
  dataset: (quads?: Iterable<RDF.Quad>) => new PropertyIndex(quads),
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
  return validator;
}

export function parameter(constraint: Constraint, name: string): RDF.Term {
  return constraint.getParameterValue(DataFactory.namedNode(sh(name)));
}

export function valueNodes(processor: SHACLValidator, focus: RDF.Term, constraint: Constraint): RDF.Term[] {
  return constraint.shape.getValueNodes(focus, processor.$data);
}

/** What one shape finds in one node, apart from the results of the run. */
export function resultsApart(processor: SHACLValidator, node: RDF.Term, shape: RDF.Term): RawResult[] {
  const engine = processor.validationEngine.clone();
  processor.nodeConformsToShape(node, shape, engine);
  return engine.getReport().results;
}

export function setPath(processor: SHACLValidator, shape: string, path: ShaclPropertyPath): void {
  processor.shapesGraph.getShape(nodeOf(shape)).pathObject = path;
}

/** Gives each active shape that has a target the nodes that it is to check. */
export async function setTargets(
  processor: SHACLValidator,
  targetsOf: (shape: string) => Promise<RDF.Term[]>,
): Promise<void> {
  for (const shape of processor.shapesGraph.shapesWithTarget) {
    const nodes = shape.deactivated ? [] : await targetsOf(shape.shapeNode.value);
    shape.getTargetNodes = () => nodes;
  }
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
