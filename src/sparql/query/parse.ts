import type { Query as Syntax } from 'sparqljs';
import { walk } from '../../common/collections.js';
import { BrandgraphError } from '../../common/errors.js';
import { assertAllowed } from '../../common/network.js';
import { quote, uncapitalised } from '../../common/text.js';
import { needsMending } from '../store/oxigraph-text.js';
import { needsRewriting, parseSparql, toSparql } from '../store/sparql-text.js';
import type { Query } from '../store/store.js';
import { BASE, PREFIXES } from '../../load/vocabulary/namespaces.js';
import { assertShallow } from './nesting.js';

const PREDECLARED = { ...PREFIXES, Brando: PREFIXES.brando };

/** On one line, so that a store's own messages give the user's line numbers. */
export const PROLOGUE = `BASE <${BASE}> ${Object.entries(PREDECLARED)
  .map(([prefix, iri]) => `PREFIX ${prefix}: <${iri}>`)
  .join(' ')} `;

type SyntaxFailure = Error & {
  hash?: {
    text?: string;
    token?: string;
    line?: number;
    loc?: { last_line: number; last_column: number };
    expected?: string[];
  };
};

/** Parses a query, and refuses an update. `origin` names it in errors. */
export function parseQuery(text: string, origin = 'query'): Syntax {
  assertShallow(text);
  let syntax;
  try {
    syntax = parseSparql(text, { prefixes: PREDECLARED, baseIRI: BASE });
  } catch (error) {
    throw new BrandgraphError('bad-query', explain(error as SyntaxFailure, text, origin));
  }
  if (syntax.type === 'update')
    throw new BrandgraphError(
      'read-only',
      'SPARQL updates are refused, since the graph is read-only; change the source files instead',
    );
  if (syntax.type !== 'query')
    throw new BrandgraphError('bad-query', `${origin}: there is no SELECT, ASK, CONSTRUCT or DESCRIBE in it`);
  return syntax;
}

function explain({ message, hash }: SyntaxFailure, text: string, origin: string): string {
  const at = (offset: number) =>
    `${origin}:${text.slice(0, offset).split('\n').length}:${offset - text.lastIndexOf('\n', offset - 1)}`;
  const prefix = /^Unknown prefix: (.*)/.exec(message)?.[1];
  if (prefix !== undefined)
    return `${at(offsetOfPrefix(text, prefix))}: the prefix ${quote(`${prefix}:`)} is not declared; add a PREFIX line`;
  if (!hash?.loc) return `${origin}: ${uncapitalised(message)}`;
  // The parser gives the end of the last good token; the bad one is the next.
  const lineStart = text
    .split('\n')
    .slice(0, hash.loc.last_line - 1)
    .reduce((sum, line) => sum + line.length + 1, 0);
  const end = lineStart + hash.loc.last_column;
  const offset = end + (/^(?:\s|#.*)*/.exec(text.slice(end))?.[0].length ?? 0);
  const found =
    hash.token === 'EOF'
      ? 'the query ends too early'
      : `unexpected ${quote(/^\S+/.exec(text.slice(offset))?.[0] ?? hash.text ?? '', 30)}`;
  const expected = hash.expected && hash.expected.length <= 6 ? `; expected ${hash.expected.join(', ')}` : '';
  return `${at(offset)}: bad SPARQL: ${found}${expected}`;
}

/** Comments, IRIs and strings, which may hold a colon too, and then prefixed names, with the prefix captured. */
const TOKENS =
  /#.*|<[^\s<>"]*>|"""[^]*?"""|'''[^]*?'''|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[?$]\w+|(\p{L}[\p{L}\p{N}_.-]*|):[\w:-]*|\p{L}+/gu;

/** The parser does not say where it met an unknown prefix. */
function offsetOfPrefix(text: string, prefix: string): number {
  for (const match of text.matchAll(TOKENS)) if (match[1] === prefix) return match.index;
  return 0;
}

export function variablesIn(node: unknown): Set<string> {
  const names = new Set<string>();
  walk(node, ({ termType, value, values }) => {
    if (termType === 'Variable') names.add(value as string);
    if (Array.isArray(values)) for (const key of Object.keys((values as object[])[0] ?? {})) names.add(key.slice(1));
  });
  return names;
}

export function irisIn(syntax: Syntax): Set<string> {
  const iris = new Set<string>();
  walk(syntax, ({ termType, value }) => termType === 'NamedNode' && iris.add(value as string));
  return iris;
}

/** Whether it has a FROM, or a GRAPH that is not for another service to answer. */
export function namesGraphs(syntax: Syntax): boolean {
  const [graphs, foreign] = [new Set<object>(), new Set<object>()];
  walk(syntax, (node) => {
    if (node.type === 'graph') graphs.add(node);
    if (node.type === 'service') walk(node, (inner) => foreign.add(inner));
  });
  return syntax.from !== undefined || [...graphs].some((node) => !foreign.has(node));
}

/** The last gate before a store: SERVICE may name allowed hosts only. */
export function checked(syntax: Syntax, text: string, allowHosts: readonly string[], isBuiltIn = false): Query {
  let isMisread = false;
  let isToMend = false;
  walk(syntax, (node) => {
    const { type, name } = node;
    isMisread ||= needsRewriting(node);
    isToMend ||= !isBuiltIn && needsMending(node);
    if (type !== 'service') return;
    const { termType, value } = name as { termType: string; value: string };
    if (termType !== 'NamedNode')
      throw new BrandgraphError('host-not-allowed', 'SERVICE needs a fixed IRI, so that its host can be checked');
    assertAllowed(value, allowHosts);
  });
  return {
    text: isMisread ? toSparql(syntax) : text,
    needsMending: isToMend,
    typedFrom: !isMisread && text.startsWith(PROLOGUE) ? PROLOGUE.length : undefined,
    type: syntax.queryType === 'SELECT' ? 'select' : syntax.queryType === 'ASK' ? 'ask' : 'graph',
  };
}
