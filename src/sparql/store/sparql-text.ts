import { DataFactory } from 'n3';
import { Generator, Parser, type ParserOptions, type SparqlQuery, type Query as Syntax } from 'sparqljs';
import type { SyntaxNode } from '../../common/collections.js';

export const call = (operator: string, ...args: unknown[]) => ({ type: 'operation', operator, args });

/** In the grammar of the pinned sparqljs: a template's `[ … ]` or `( … )`, and the properties after it. */
const TEMPLATE_NODE_RULE = 103;

/** sparqljs, which by itself fails on `CONSTRUCT { [ :p ?o ] }`, where no property follows the brackets. */
export function parseSparql(text: string, options?: ParserOptions): SparqlQuery {
  const parser = new Parser(options);
  const { performAction } = parser as unknown as { performAction: (...args: unknown[]) => unknown };
  return Object.assign(parser, {
    performAction(this: unknown, ...args: unknown[]) {
      const stack = args[5] as unknown[];
      if (args[4] === TEMPLATE_NODE_RULE) stack[stack.length - 1] ??= [];
      return performAction.apply(this, args);
    },
  }).parse(text);
}

/** A store may read `\u0022` as a quote before it reads `\\`. With the `u` escaped, either order gives the value. */
function guardEscapes(text: string): string {
  return text.replace(/(?<=(?<!\\)(?:\\\\)+)u/gi, (letter) => `\\u00${letter.charCodeAt(0).toString(16)}`);
}

export function stringLiteral(text: string): string {
  return guardEscapes(JSON.stringify(text));
}

/** The FILTER, BIND, OPTIONAL or MINUS that is all of an EXISTS, which Comunica cannot parse. */
function loneClauseOf({ operator, args }: SyntaxNode): SyntaxNode | undefined {
  if (operator !== 'exists' && operator !== 'notexists') return undefined;
  const [pattern] = args as [SyntaxNode];
  const [first, second] = pattern.type === 'group' ? (pattern.patterns as SyntaxNode[]) : [pattern];
  return !second && ['filter', 'bind', 'optional', 'minus'].includes(first?.type as string) ? first : undefined;
}

const isArithmetic = (node: SyntaxNode | undefined) => ['+', '-', '*', '/'].includes(node?.operator as string);

/**
 * A triple whose path is a sequence, as one triple for each step. Comunica would name the nodes between the steps
 * itself, and uses the same names again after a sub-select.
 */
function stepsOf(triple: SyntaxNode): SyntaxNode[] {
  const { subject, object } = triple;
  const { pathType, items = [] } = triple.predicate as { pathType?: string; items?: SyntaxNode[] };
  if (pathType === '^') return stepsOf({ subject: object, predicate: items[0], object: subject });
  if (pathType !== '/') return [triple];
  const nodes = [subject, ...items.slice(1).map(() => DataFactory.blankNode()), object];
  return items.flatMap((predicate, index) => stepsOf({ subject: nodes[index], predicate, object: nodes[index + 1] }));
}

const MODIFIERS = ['limit', 'offset', 'group', 'having'];

/** Comunica ignores the LIMIT and OFFSET of an ASK, and Oxigraph refuses its aggregates. Both take them in a sub-select. */
const isModifiedAsk = (node: SyntaxNode) =>
  node.queryType === 'ASK' && MODIFIERS.some((key) => node[key] !== undefined);

function withSubSelect({ type, queryType, base, prefixes, from, ...rest }: SyntaxNode): SyntaxNode {
  const variables = [{ expression: DataFactory.literal(''), variable: DataFactory.variable('brandgraphRow') }];
  const select = { ...rest, type, queryType: 'SELECT', variables };
  return { type, queryType, base, prefixes, from, where: [{ type: 'group', patterns: [select] }] };
}

/** The same query, in forms that the generator writes and every store reads rightly. */
function portable(value: unknown): unknown {
  if (typeof value !== 'object' || value === null || 'termType' in value) return value;
  if (Array.isArray(value)) return value.map(portable);
  const node: SyntaxNode = Object.fromEntries(Object.entries(value).map(([key, child]) => [key, portable(child)]));
  const { group, having, args } = node as Partial<Record<string, SyntaxNode[]>>;
  // The generator writes several conditions with nothing between them.
  if (having) node.having = [having.reduce((left, right) => call('&&', left, right))];
  // It leaves out the brackets around the left side of IN; an operator with no name writes them.
  if ((node.operator === 'in' || node.operator === 'notin') && args?.[0]?.type === 'operation')
    node.args = [call('', args[0]), args[1]];
  // It writes the inverse of an inverse as `^^`; a choice of one writes the brackets.
  if (node.pathType === '^' && (node.items as SyntaxNode[])[0]?.pathType === '^')
    node.items = [{ type: 'path', pathType: '|', items: node.items }];
  // Comunica drops the `AS` after a bare term, and takes a lone LIMIT 0 for no limit.
  if (group)
    node.group = group.map((item) =>
      item.variable && (item.expression as SyntaxNode).termType
        ? { ...item, expression: call('coalesce', item.expression) }
        : item,
    );
  if (node.limit === 0) node.offset = 1;
  if (node.type === 'bgp') node.triples = (node.triples as SyntaxNode[]).flatMap(stepsOf);
  const lone = loneClauseOf(node);
  if (lone) node.args = [{ type: 'group', patterns: [{ type: 'group', patterns: [] }, lone] }];
  return isModifiedAsk(node) ? withSubSelect(node) : node;
}

export function toSparql(syntax: Syntax): string {
  // With an indent, the generator would also indent inside a value, after a Unicode line separator.
  return guardEscapes(new Generator({ indent: '' }).stringify({ ...(portable(syntax) as Syntax), prefixes: {} }));
}

/** Whether a query has one of the forms that a store misreads, and so cannot go to it as it was typed. */
export function needsRewriting(node: SyntaxNode): boolean {
  return (
    node.limit === 0 ||
    isModifiedAsk(node) ||
    node.pathType === '/' ||
    (Array.isArray(node.group) && (node.group as SyntaxNode[]).some(({ variable }) => variable)) ||
    loneClauseOf(node) !== undefined ||
    // Without brackets, Oxigraph takes 10 - 2 - 3 for 10 - (2 - 3).
    (isArithmetic(node) && isArithmetic((node.args as SyntaxNode[])[0]))
  );
}
