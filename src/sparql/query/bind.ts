import type * as RDF from '@rdfjs/types';
import { DataFactory } from 'n3';
import type { Query as Syntax } from 'sparqljs';
import { BrandgraphError } from '../../common/errors.js';
import { quote } from '../../common/text.js';
import { toSparql } from '../store/sparql-text.js';
import { BASE, xsd } from '../../load/vocabulary/namespaces.js';
import { variablesIn } from './parse.js';
import type { SyntaxNode } from '../../common/collections.js';

/** Terms by variable name. An optional parameter that was left out is present, as undefined. */
export type Arguments = ReadonlyMap<string, RDF.Term | undefined>;

const TRUE = DataFactory.literal('true', DataFactory.namedNode(xsd('boolean')));
const FALSE = DataFactory.literal('false', DataFactory.namedNode(xsd('boolean')));

/**
 * Puts terms in place of parameters in the parsed query, so that no value is ever read as SPARQL. `BOUND` of a
 * parameter is decided here, and what it rules out is cut, so a store never scans for a branch that cannot match.
 */
export function bind(syntax: Syntax, args: Arguments): { syntax: Syntax; text: string } {
  const isParameter = (node: unknown): node is RDF.Variable =>
    (node as RDF.Term | undefined)?.termType === 'Variable' && args.has((node as RDF.Term).value);
  const termOf = (node: unknown) => (isParameter(node) ? args.get(node.value) : undefined);
  let unnamed = 0;
  const freshVariable = () => DataFactory.variable(`_${(unnamed += 1)}`);

  function assertPlaceable({ type, values, variable, predicate, name }: SyntaxNode): void {
    const assigned = values ? [...variablesIn({ values })] : isParameter(variable) ? [variable.value] : [];
    const clash = assigned.find((item) => args.has(item));
    if (clash)
      throw new BrandgraphError(
        'bad-query',
        `the query assigns to its parameter ${quote(`?${clash}`)}; compare it in a FILTER instead`,
      );
    const place = type === 'graph' || type === 'service' ? name : predicate;
    if (isParameter(place) && termOf(place)?.termType === 'Literal')
      throw new BrandgraphError(
        'bad-query',
        `the parameter ${quote(`?${place.value}`)} stands where only an IRI can; end its name with \`_iri\``,
      );
  }

  function rewrite(value: unknown): unknown {
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map(rewrite);
    if ('termType' in value) return termOf(value) ?? value;
    const node = value as SyntaxNode;
    if (node.type === 'operation') return operation(node);
    assertPlaceable(node);

    const copy = Object.fromEntries(
      Object.entries(node).map(([key, child]) => [
        key,
        key === 'where' || (key === 'patterns' && node.type !== 'union')
          ? group(child as SyntaxNode[])
          : rewrite(child),
      ]),
    );
    if (node.type === 'union') {
      const branches = (copy.patterns as SyntaxNode[]).filter((branch) => !isImpossible(branch));
      return branches.length > 1
        ? { ...copy, patterns: branches }
        : { type: 'group', patterns: branches.length > 0 ? branches : [IMPOSSIBLE] };
    }
    return node.type === 'query' ? { ...copy, ...modifiers(node, copy) } : copy;
  }

  /** The clauses in which SPARQL takes no bare constant. `copy` is the query with its terms already put in. */
  function modifiers(query: SyntaxNode, copy: SyntaxNode): SyntaxNode {
    const { group, order } = copy as Partial<Record<string, SyntaxNode[]>>;
    const sorted = order?.filter(({ expression }) => !isConstant(expression));
    return {
      variables: query.queryType === 'SELECT' ? projection(query) : copy.variables,
      group: group?.map(({ expression, variable }) => ({
        expression,
        variable: variable ?? (isConstant(expression) ? freshVariable() : undefined),
      })),
      order: sorted?.length ? sorted : undefined,
    };
  }

  /** Only the outermost query gives a parameter a column, since a variable can be assigned just once. */
  function projection(query: SyntaxNode): unknown[] {
    const items = query.variables as unknown[];
    if (query === (syntax as unknown))
      return items.map((item) => (termOf(item) ? { expression: termOf(item), variable: item } : rewrite(item)));
    const kept = items.filter((item) => !termOf(item));
    return kept.length > 0 ? kept.map(rewrite) : [{ expression: TRUE, variable: freshVariable() }];
  }

  function group(patterns: SyntaxNode[]): unknown[] {
    const rewritten = patterns.map(
      (pattern, index) =>
        (pattern.type === 'minus' ? minus(pattern, patterns.slice(0, index)) : rewrite(pattern)) as SyntaxNode,
    );
    if (rewritten.some(isImpossible)) return [IMPOSSIBLE];
    return rewritten.filter((pattern) => !changesNothing(pattern));
  }

  /** MINUS removes nothing without a shared variable, so where a parameter was the only one it becomes NOT EXISTS. */
  function minus(pattern: SyntaxNode, before: SyntaxNode[]): unknown {
    const outer = variablesIn(before.filter(({ type }) => type !== 'filter' && type !== 'minus'));
    const shared = [...variablesIn(pattern)].filter((name) => outer.has(name));
    if (shared.length === 0 || shared.some((name) => !args.get(name))) return rewrite(pattern);
    // A filter sees its whole group. In a group of its own it misses, as MINUS does, the variables bound after it.
    const expression = { type: 'operation', operator: 'notexists', args: [{ ...pattern, type: 'group' }] };
    return rewrite({ type: 'group', patterns: [{ type: 'filter', expression }] });
  }

  function operation(node: SyntaxNode): unknown {
    const operator = (node.operator as string).toLowerCase();
    const given = node.args as unknown[];
    if (operator === 'bound' && isParameter(given[0])) return termOf(given[0]) ? TRUE : FALSE;
    const operands = given.map(rewrite);
    const [first, second, third] = operands;
    if (operator === '!' && (first === TRUE || first === FALSE)) return first === TRUE ? FALSE : TRUE;
    if (operator === 'if' && (first === TRUE || first === FALSE)) return first === TRUE ? second : third;
    if (operator === '&&' || operator === '||') {
      const [deciding, neutral] = operator === '&&' ? [FALSE, TRUE] : [TRUE, FALSE];
      if (operands.includes(deciding)) return deciding;
      if (operands.every((operand) => operand === neutral)) return neutral;
    }
    if (operator === 'exists' || operator === 'notexists') {
      if (isImpossible(first as SyntaxNode)) return operator === 'exists' ? FALSE : TRUE;
      if (changesNothing(first as SyntaxNode)) return operator === 'exists' ? TRUE : FALSE;
    }
    if (operator === 'coalesce' && isParameter(given[0]) && operands.length === 2) return termOf(given[0]) ?? second;
    return { ...node, args: operands };
  }

  const bound = rewrite(syntax) as Syntax;
  return { syntax: bound, text: toSparql({ ...bound, base: bound.base ?? BASE }) };
}

function isConstant(expression: unknown): boolean {
  const { termType } = expression as Partial<RDF.Term>;
  return termType === 'Literal' || termType === 'NamedNode';
}

const IMPOSSIBLE = { type: 'filter', expression: FALSE };

function isImpossible(pattern: SyntaxNode): boolean {
  return pattern.type === 'filter'
    ? pattern.expression === FALSE
    : pattern.type === 'group' && (pattern.patterns as SyntaxNode[]).some(isImpossible);
}

function changesNothing({ type, expression, patterns }: SyntaxNode): boolean {
  if (type === 'filter') return expression === TRUE;
  if (type === 'group') return (patterns as SyntaxNode[]).every(changesNothing);
  return (type === 'minus' || type === 'optional') && (patterns as SyntaxNode[]).some(isImpossible);
}
