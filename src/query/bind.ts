import type * as RDF from '@rdfjs/types';
import { DataFactory } from 'n3';
import { Generator, type Query as Syntax } from 'sparqljs';
import { BrandgraphError } from '../common/errors.js';
import { quote } from '../common/text.js';
import { xsd } from '../vocabulary/namespaces.js';
import { variablesIn } from './parse.js';

/** Terms by variable name. An optional parameter that was left out is present, as undefined. */
export type Arguments = ReadonlyMap<string, RDF.Term | undefined>;

type Node = Record<string, unknown>;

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

  function rewrite(value: unknown): unknown {
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map(rewrite);
    if ('termType' in value) return termOf(value) ?? value;
    const node = value as Node;
    if (node.type === 'operation') return operation(node);
    const assigned =
      node.type === 'values' ? [...variablesIn(node)] : isParameter(node.variable) ? [node.variable.value] : [];
    const clash = assigned.find((name) => args.has(name));
    if (clash)
      throw new BrandgraphError(
        'bad-query',
        `the query assigns to its parameter ${quote(`?${clash}`)}; compare it in a FILTER instead`,
      );

    const copy = Object.fromEntries(
      Object.entries(node).map(([key, child]) => [
        key,
        key === 'where' || (key === 'patterns' && node.type !== 'union') ? group(child as Node[]) : rewrite(child),
      ]),
    );
    if (node.type === 'union') {
      const branches = (copy.patterns as Node[]).filter((branch) => !isImpossible(branch));
      return branches.length > 1
        ? { ...copy, patterns: branches }
        : { type: 'group', patterns: branches.length > 0 ? branches : [IMPOSSIBLE] };
    }
    if (node.queryType === 'SELECT') {
      copy.variables = (node.variables as unknown[]).map((item) =>
        termOf(item) ? { expression: termOf(item), variable: item } : rewrite(item),
      );
      copy.group = (node.group as Node[] | undefined)?.map((item, index) =>
        termOf(item.expression)
          ? { expression: termOf(item.expression), variable: DataFactory.variable(`constant${index}`) }
          : rewrite(item),
      );
      const order = (node.order as Node[] | undefined)?.filter((item) => !termOf(item.expression));
      copy.order = order?.length ? rewrite(order) : undefined;
    }
    return copy;
  }

  function group(patterns: Node[]): unknown[] {
    const rewritten = patterns.map(
      (pattern, index) =>
        (pattern.type === 'minus' ? minus(pattern, patterns.slice(0, index)) : rewrite(pattern)) as Node,
    );
    if (rewritten.some(isImpossible)) return [IMPOSSIBLE];
    return rewritten.filter((pattern) => !changesNothing(pattern));
  }

  /** MINUS removes nothing without a shared variable, so where a parameter was the only one it becomes NOT EXISTS. */
  function minus(pattern: Node, before: Node[]): unknown {
    const outer = variablesIn(before);
    const shared = [...variablesIn(pattern)].filter((name) => outer.has(name));
    if (shared.length === 0 || shared.some((name) => !args.get(name))) return rewrite(pattern);
    return {
      type: 'filter',
      expression: { type: 'operation', operator: 'notexists', args: [rewrite({ ...pattern, type: 'group' })] },
    };
  }

  function operation(node: Node): unknown {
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
    if (operator === 'coalesce' && isParameter(given[0]) && operands.length === 2) return termOf(given[0]) ?? second;
    return { ...node, args: operands };
  }

  const bound = rewrite(syntax) as Syntax;
  return { syntax: bound, text: new Generator().stringify({ ...bound, prefixes: {}, base: undefined }) };
}

const IMPOSSIBLE = { type: 'filter', expression: FALSE };

function isImpossible(pattern: Node): boolean {
  return pattern.type === 'filter'
    ? pattern.expression === FALSE
    : pattern.type === 'group' && (pattern.patterns as Node[]).some(isImpossible);
}

function changesNothing({ type, expression, patterns }: Node): boolean {
  if (type === 'filter') return expression === TRUE;
  if (type === 'group') return (patterns as Node[]).every(changesNothing);
  return (type === 'minus' || type === 'optional') && (patterns as Node[]).some(isImpossible);
}
