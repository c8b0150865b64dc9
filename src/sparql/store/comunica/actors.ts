import type * as RDF from '@rdfjs/types';
import type { AsyncIterator } from './library.js';

// The little that we use of Comunica's algebra and actors, whose packages are not our direct dependencies.

interface Mediator<Action, Result> {
  mediate(action: Action): Promise<Result>;
}

export interface Expression {
  readonly expressionType: string;
  readonly operator?: string;
  readonly args?: readonly Expression[];
  readonly term?: RDF.Term;
  /** The pattern of an EXISTS, and whether it is a NOT EXISTS. */
  readonly input?: Operation;
  readonly not?: boolean;
}

export interface Aggregate {
  readonly aggregator: string;
  readonly distinct: boolean;
  /** Left out only where it is the empty text. */
  readonly separator?: string;
  readonly expression: Expression;
  readonly variable: RDF.Variable;
}

export interface Operation {
  readonly type: string;
  readonly input?: Operation | readonly Operation[];
  readonly expression?: Expression;
  readonly expressions?: readonly Expression[];
  readonly variable?: RDF.Variable;
  readonly variables?: readonly RDF.Variable[];
  readonly aggregates?: readonly Aggregate[];
  readonly bindings?: readonly Readonly<Record<string, RDF.Term | undefined>>[];
  readonly metadata?: { readonly scopedSource?: { readonly source: { readonly referenceValue: unknown } } };
}

export interface Metadata {
  readonly state: object;
  readonly cardinality: { readonly type: 'estimate' | 'exact'; readonly value: number };
  readonly variables: readonly { readonly variable: RDF.Variable; readonly canBeUndef: boolean }[];
}

export interface Solutions {
  readonly type: 'bindings';
  readonly bindingsStream: AsyncIterator<RDF.Bindings>;
  metadata(): Promise<Metadata>;
}

interface Evaluator {
  evaluate(row: RDF.Bindings): Promise<RDF.Term>;
  evaluateAsEBV(row: RDF.Bindings): Promise<boolean>;
}

export interface Actor {
  readonly mediatorQueryOperation: Mediator<{ operation: Operation; context: object }, Solutions>;
  readonly mediatorExpressionEvaluatorFactory: Mediator<{ algExpr: Expression; context: object }, Evaluator>;
  readonly mediatorTermComparatorFactory: Mediator<object, { orderTypes(a?: RDF.Term, b?: RDF.Term): number }>;
  readonly mediatorBindingsAggregatorFactory: Mediator<
    object,
    { putBindings(row: RDF.Bindings): Promise<void>; result(): Promise<RDF.Term | undefined> }
  >;
}
