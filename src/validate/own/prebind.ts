import { DataFactory } from 'n3';
import type { SelectQuery, Query as Syntax } from 'sparqljs';
import { walk, type SyntaxNode } from '../../common/collections.js';
import { quote } from '../../common/text.js';
import { variablesIn } from '../../sparql/query/parse.js';
import { call } from '../../sparql/store/sparql-text.js';
import { number, text, type Value } from '../../load/read/statement.js';
import { BLANK, usualIri } from '../../load/vocabulary/namespaces.js';
import { termOf } from '../processor.js';
import type { ShaclPath } from './paths.js';

export type Bindings = Readonly<Record<string, Value>>;

/** Says which set of bindings a solution belongs to. */
export const ROW = 'brandgraph_row';

/** A sub-select need not return these. */
const OPTIONAL = ['shapesGraph', 'currentShape'];

const iri = (value: string) => DataFactory.namedNode(value);
const variable = (name: string) => DataFactory.variable(name);
const isLeaf = (value: unknown) => typeof value !== 'object' || value === null || 'termType' in value;
const mapValues = (node: object, change: (child: unknown) => unknown): SyntaxNode =>
  Object.fromEntries(Object.entries(node).map(([key, child]) => [key, change(child)]));
const selectsAll = (select: SyntaxNode) => (select.variables as SyntaxNode[])[0]?.termType === 'Wildcard';

/** The variables that a SELECT returns. */
export function selected(select: object): Set<string> {
  const names = new Set<string>();
  const visit = (node: SyntaxNode): void => {
    if (node.queryType && !selectsAll(node))
      for (const item of node.variables as SyntaxNode[])
        names.add(((item.variable ?? item) as SyntaxNode).value as string);
    else if (node.type === 'bgp') for (const name of variablesIn(node.triples)) names.add(name);
    else if (node.type === 'bind') names.add((node.variable as SyntaxNode).value as string);
    else ((node.where ?? node.patterns ?? []) as SyntaxNode[]).forEach(visit);
  };
  visit(select as SyntaxNode);
  return names;
}

/** Why SHACL does not allow this query with these variables pre-bound, if it does not. */
export function forbidden(syntax: Syntax, names: readonly string[]): string | undefined {
  let reason: string | undefined;
  walk(syntax, (node) => {
    const assigned = (node.variable as SyntaxNode | undefined)?.value as string;
    if (node.type === 'minus') reason ??= 'MINUS; write FILTER NOT EXISTS';
    if (node.type === 'service') reason ??= 'SERVICE';
    if (node.values) reason ??= 'VALUES; write FILTER with IN';
    if (names.includes(assigned)) reason ??= `${quote(`AS ?${assigned}`)}, since that variable is pre-bound`;
    if (!node.queryType || node === (syntax as object)) return;
    const missing = names.find((name) => !OPTIONAL.includes(name) && !selected(node).has(name));
    if (missing) reason ??= `a sub-select that does not return ${quote(`$${missing}`)}`;
  });
  return reason;
}

function pathSyntax(path: ShaclPath): unknown {
  return typeof path === 'string'
    ? iri(path)
    : { type: 'path', pathType: path.operator, items: path.items.map(pathSyntax) };
}

/**
 * The query for our store, with `$PATH` filled in and namespaces spelt as they are in the graph. Blank nodes are IRIs
 * there, since a query could not name them otherwise, so the functions that tell the two apart are rewritten.
 */
export function adapted(syntax: Syntax, path: ShaclPath | undefined): Syntax {
  const adapt = (value: unknown): unknown => {
    if ((value as SyntaxNode | undefined)?.termType === 'NamedNode')
      return iri(usualIri((value as SyntaxNode).value as string));
    if (isLeaf(value)) return value;
    if (Array.isArray(value)) return value.map(adapt);
    const node = mapValues(value as SyntaxNode, adapt);
    if (path && variable('PATH').equals(node.predicate as never)) node.predicate = pathSyntax(path);
    const operator = node.type === 'operation' ? (node.operator as string).toLowerCase() : '';
    if (!['isblank', 'isiri', 'isuri'].includes(operator)) return node;
    const [term] = node.args as unknown[];
    const isOurs = call('strstarts', call('str', term), termOf(text(BLANK)));

    return call('if', call('isiri', term), operator === 'isblank' ? isOurs : call('!', isOurs), node);
  };
  return adapt(syntax) as Syntax;
}

/** Whether one run can answer for many sets of bindings. A limit holds for each of them alone. */
export function takesMany(syntax: Syntax): boolean {
  let isSliced = false;
  walk(syntax, (node) => (isSliced ||= node.limit !== undefined || node.offset !== undefined));
  return !isSliced;
}

/**
 * Pre-binding as SHACL defines it: every group is joined with the bindings. They come as one numbered table, so that one
 * run answers for all rows. An ASK becomes a SELECT of the rows for which it holds.
 */
export function prebound(syntax: Syntax, rows: readonly Bindings[]): SelectQuery {
  const names = [ROW, ...Object.keys(rows[0] ?? {})];
  const table = {
    type: 'values',
    values: rows.map((row, index) =>
      Object.fromEntries(
        Object.entries({ [ROW]: number(index), ...row }).map(([name, value]) => [`?${name}`, termOf(value, iri)]),
      ),
    ),
  };
  const usesAny = (node: unknown) => [...variablesIn(node)].some((name) => names.includes(name));
  // EXISTS is left alone: it gets the bindings from the group that it stands in.
  const inGroup = (patterns: SyntaxNode[]) => [table, ...patterns.map(inPattern)];
  function inPattern(node: SyntaxNode): SyntaxNode {
    if (node.queryType) return inSelect(node);
    if (!node.patterns || !usesAny(node)) return node;
    const patterns = node.patterns as SyntaxNode[];
    if (node.type === 'union')
      return { ...node, patterns: patterns.map((one) => inPattern(one.type === 'group' ? one : grouped(one))) };
    if (patterns.length === 1 && patterns[0]?.queryType) return { ...node, patterns: patterns.map(inSelect) };
    // These take the bindings from what stands before them, and the table would only slow them.
    if (node.type === 'optional' && patterns.every(({ type }) => type === 'bgp' || type === 'filter')) return node;
    return { ...node, patterns: inGroup(patterns) };
  }
  function inSelect(node: SyntaxNode): SyntaxNode {
    const where = (node.where ?? []) as SyntaxNode[];
    const select: SyntaxNode = { ...node, where: inGroup(where.map((one) => (one.queryType ? grouped(one) : one))) };
    if (!selectsAll(node)) select.variables = [...(node.variables as SyntaxNode[]), variable(ROW)];
    if (node.group) {
      const keys = (node.group as SyntaxNode[]).map(({ expression }) => (expression as SyntaxNode).value);
      const added = names.filter((name) => !keys.includes(name)).map((name) => ({ expression: variable(name) }));
      select.group = [...(node.group as SyntaxNode[]), ...added];
    }
    return select;
  }
  const top = syntax.queryType === 'ASK' ? { ...syntax, queryType: 'SELECT', distinct: true, variables: [] } : syntax;
  return inSelect(top as unknown as SyntaxNode) as unknown as SelectQuery;
}

const grouped = (pattern: SyntaxNode): SyntaxNode => ({ type: 'group', patterns: [pattern] });
