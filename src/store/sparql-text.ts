import { Generator, type Query as Syntax } from 'sparqljs';

type Node = Record<string, unknown>;

const call = (operator: string, ...args: unknown[]) => ({ type: 'operation', operator, args });

/** A store may read `\u0022` as a quote before it reads `\\`. With the `u` escaped, either order gives the value. */
function guardEscapes(text: string): string {
  return text.replace(/(?<=(?<!\\)(?:\\\\)+)u/gi, (letter) => `\\u00${letter.charCodeAt(0).toString(16)}`);
}

export function stringLiteral(text: string): string {
  return guardEscapes(JSON.stringify(text));
}

/** The same query, in forms that the generator writes and every store reads rightly. */
function portable(value: unknown): unknown {
  if (typeof value !== 'object' || value === null || 'termType' in value) return value;
  if (Array.isArray(value)) return value.map(portable);
  const node: Node = Object.fromEntries(Object.entries(value).map(([key, child]) => [key, portable(child)]));
  const { group, having, args } = node as Partial<Record<string, Node[]>>;
  // The generator writes several conditions with nothing between them.
  if (having) node.having = [having.reduce((left, right) => call('&&', left, right))];
  // It leaves out the brackets around the left side of IN; an operator with no name writes them.
  if ((node.operator === 'in' || node.operator === 'notin') && args?.[0]?.type === 'operation')
    node.args = [call('', args[0]), args[1]];
  // Comunica drops the `AS` after a bare term, and takes a lone LIMIT 0 for no limit.
  if (group)
    node.group = group.map((item) =>
      item.variable && (item.expression as Node).termType
        ? { ...item, expression: call('coalesce', item.expression) }
        : item,
    );
  if (node.limit === 0) node.offset = 1;
  return node;
}

export function toSparql(syntax: Syntax): string {
  // With an indent, the generator would also indent inside a value, after a Unicode line separator.
  return guardEscapes(new Generator({ indent: '' }).stringify({ ...(portable(syntax) as Syntax), prefixes: {} }));
}

/** Whether a query has one of the forms that Comunica misreads, and so cannot go to it as it was typed. */
export function needsRewriting(node: Node): boolean {
  return node.limit === 0 || (Array.isArray(node.group) && (node.group as Node[]).some(({ variable }) => variable));
}
