import type { Json, JsonObject } from '../../../common/collections.js';
import { isObject } from '../../../common/collections.js';
import { causeOf } from '../../../common/errors.js';
import { fetchAllowed, withoutSecrets } from '../../../common/network.js';
import { quote } from '../../../common/text.js';
import { PREFIXES, escapeIri, isAbsolute, usualIri } from '../../vocabulary/namespaces.js';
import { noteNamespace } from '../aliases.js';
import { parseJson } from '../syntax/json.js';
import { Unreadable, type Reporter } from '../source.js';
import { itemsOf, toPlain, type Mapping, type Tree } from '../syntax/tree.js';

const { brando, schema, gs1 } = PREFIXES;
const BUILT_IN: readonly (readonly [string, JsonObject])[] = [
  [schema, { '@vocab': schema, schema, id: '@id', type: '@type' }],
  [brando, { brando, schema, gs1 }],
];
const MAX_REMOTE_DEPTH = 4;

export interface ContextOptions {
  readonly allowHosts: readonly string[];
  readonly report: Reporter;
  /** Remote contexts by address, so that each is fetched once. */
  readonly fetched: Map<string, Tree>;
  /** The file has no sign of Brando, so nothing in it is guessed that JSON-LD gives another meaning. */
  readonly standard: boolean;
  /** Collects the terms with `"@prefix": false`, which a processed context does not tell from those that say nothing. */
  readonly notPrefixes: Set<string>;
  /** The address of the remote context that is being read. */
  readonly within?: string;
}

/** A `@context` value with remote contexts written out, namespaces made the usual ones and broken mappings left out. */
export async function repairContext(tree: Tree, options: ContextOptions, depth = 0): Promise<Json[]> {
  const contexts: Json[] = [];
  for (const item of itemsOf(tree)) {
    if (item.kind === 'string') contexts.push(...(await remoteContext(item.text.trim(), item.offset, options, depth)));
    else if (item.kind === 'map') contexts.push(...(await localContext(item, options, depth)));
    else contexts.push(toPlain(item));
  }
  return contexts;
}

async function localContext(map: Mapping, options: ContextOptions, depth: number): Promise<Json[]> {
  const imported: Json[] = [];
  const terms = new Map<string, Json>();
  for (const { key, value } of map.entries) {
    const direction = key === '@direction' ? value : memberOf(value, '@direction');
    if (direction?.kind === 'string')
      options.report('not-in-rdf', direction.offset, `the \`@direction\` ${quote(direction.text)} is not in the graph`);
    if (key === '@import' && (value.kind === 'string' || !options.standard)) {
      imported.push(...(await repairContext(value, options, depth)));
    } else if (value.kind === 'map') {
      const definition = toPlain(value) as JsonObject;
      const scoped = memberOf(value, '@context');
      if (scoped) definition['@context'] = await repairContext(scoped, options, depth);
      if (definition['@prefix'] === false) options.notPrefixes.add(key);
      terms.set(key, definition);
    } else if (options.standard || (key.startsWith('@') && key !== '@vocab')) {
      terms.set(key, toPlain(value));
    } else {
      const iri = mappedIri(key, value, options.report);
      if (iri !== undefined) terms.set(key, iri);
    }
  }
  return [...imported, Object.fromEntries(terms)];
}

function memberOf(tree: Tree, name: string): Tree | undefined {
  return tree.kind === 'map' ? tree.entries.find(({ key }) => key === name)?.value : undefined;
}

function mappedIri(key: string, value: Tree, report: Reporter): Json | undefined {
  const usual = [brando, schema, gs1].find((namespace) => usualIri(`${key}:`) === namespace);
  if (value.kind === 'null' && !usual) return null;
  const written = value.kind === 'string' ? value.text.trim() : JSON.stringify(toPlain(value));
  // In `sh:price` the prefix may be the file's own, which only the processed context knows.
  const iri = usual || key === '@vocab' || written.includes('://') ? usualIri(written) : written;
  noteNamespace(written, value.offset, report);
  const isTerm = value.kind === 'string' && !usual && /^(?:@?[A-Za-z][\w-]*|#?)$/.test(iri);
  // `schema.org/` is an address that lacks its scheme, though it would pass for a relative one.
  const isRelative = key === '@vocab' && value.kind === 'string' && !/^[\w-]+\.[a-z]/i.test(iri);
  const isIri = (isAbsolute(iri) || isRelative || iri.startsWith('_:')) && escapeIri(iri) === iri;
  if (usual === brando ? iri === brando : isTerm || isIri) return iri;
  const what = usual === brando ? "Brando's namespace" : 'an IRI';
  report(
    'bad-prefix',
    value.offset,
    `${quote(key)} is mapped to ${quote(written)}, which is not ${what}`,
    usual && `write \`"${key}": "${usual}"\`, which is what was taken`,
  );
  return usual;
}

async function remoteContext(written: string, offset: number, options: ContextOptions, depth: number): Promise<Json[]> {
  const url = options.within && URL.canParse(written, options.within) ? new URL(written, options.within).href : written;
  const builtIn = BUILT_IN.find(([namespace]) => usualIri(url).startsWith(namespace));
  if (builtIn) return [builtIn[1]];
  try {
    if (depth >= MAX_REMOTE_DEPTH) throw new Error(`contexts refer to each other more than ${MAX_REMOTE_DEPTH} deep`);
    let document = options.fetched.get(url);
    if (!document) {
      const headers = { accept: 'application/ld+json, application/json' };
      const response = await fetchAllowed(url, options.allowHosts, { headers });
      options.fetched.set(url, (document = parseJson(await response.text())));
    }
    const context = document.kind === 'map' ? document.entries.find(({ key }) => key === '@context') : undefined;
    if (!context) throw new Error(`${quote(withoutSecrets(url))} has no \`@context\``);
    // Positions inside the fetched text mean nothing in the user's file.
    const report: Reporter = (code, _, message, help) => options.report(code, offset, message, help);
    return (await repairContext(context.value, { ...options, report, within: url }, depth + 1)).filter(
      (item) => item === null || isObject(item),
    );
  } catch (error) {
    if (error instanceof Unreadable && error.code === 'remote-context')
      throw new Unreadable(error.code, offset, error.message);
    throw new Unreadable('remote-context', offset, `cannot use the remote context: ${causeOf(error)}`);
  }
}
