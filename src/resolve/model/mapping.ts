import { isDeepStrictEqual } from 'node:util';
import { asArray, groupBy, isObject, memoize, unique } from '../../common/collections.js';
import { BrandgraphError } from '../../common/errors.js';
import { quote } from '../../common/text.js';
import { parsePayload } from '../../load/nodes/payload.js';
import { isListKind, protectItem, splitList } from '../../load/read/lists.js';
import { compact, isAbsolute, usualIri } from '../../load/vocabulary/namespaces.js';
import { builtInVocabulary } from '../../load/vocabulary/declarations.js';
import { VALUE_KINDS } from '../../load/vocabulary/vocabulary.js';
import type { DomainDocument, DomainNode, JsonLdDocument, JsonLdNode } from './base.js';
import { fields, type Field } from './fields.js';
import type { BrandoNode, DomainBySpelling } from './types.js';

type NodeEntries = Record<string, unknown>;

/** How one field is read from its JSON-LD values, and written in the usual form. */
interface FieldMapping {
  readonly name: string;
  readonly key: string;
  /** `isSplit` says that each value is one item already, as in a graph. Reading it again could change it. */
  read(values: readonly unknown[], isSplit?: boolean): unknown;
  /** `before` are the values as they were written, for a field that has been changed. */
  write(value: unknown, before?: readonly unknown[]): unknown;
}

const ID: FieldMapping = { name: 'id', key: '@id', read: ([id]) => id, write: (id) => id };

const TYPE: FieldMapping = {
  name: 'type',
  key: '@type',
  read(types) {
    const known = types.map((type) => builtInVocabulary().classes.get(usualIri(String(type)))).find(Boolean);
    return known ? compact(known.iri) : types[0];
  },
  write: (type) => type,
};

function mappingOf({ name, iri, kind }: Field): FieldMapping {
  const { many, json } = VALUE_KINDS[kind];
  const isLink = (value: unknown) =>
    kind === 'link' || (kind === 'inheritance' && typeof value === 'string' && isAbsolute(value) && !/\s/.test(value));

  function readItem(item: unknown, alone: boolean, isSplit = false): unknown[] {
    const value = isObject(item)
      ? (item['@value'] ?? (json && kind !== 'inheritance' ? item : (item['@id'] ?? item)))
      : item;
    if (value === null || (kind === 'link' && typeof value !== 'string')) return [];
    if (isLink(value)) return [usualIri(value as string)];
    if (json && typeof value !== 'number')
      return [typeof value === 'string' && /^\s*[{[]/.test(value) ? (parsePayload(value).json ?? value) : value];
    const text = typeof value === 'string' ? value : JSON.stringify(value);
    // Whatever is not plainly true withholds a policy's text.
    if (kind === 'boolean') return [/^(?:true|yes)$/i.test(text.trim())];
    if (kind === 'rank' && typeof value === 'number') return [value];
    return isListKind(kind) && !isSplit ? splitList(text, kind, alone) : [text];
  }

  function read(written: readonly unknown[], isSplit = false): unknown {
    const values = written.flatMap((item) => readItem(item, written.length === 1, isSplit));
    if (many && kind !== 'inheritance') return values;
    if (values.length < 2) return values[0];
    if (kind === 'boolean') return values.every(Boolean);
    return kind === 'inheritance' || values.some((value) => typeof value === 'object')
      ? values
      : unique(values).join('\n');
  }

  function writeItem(value: unknown, alone: boolean): unknown {
    if (isLink(value)) return { '@id': value };
    if (typeof value === 'object') return JSON.stringify(value);
    return isListKind(kind) && typeof value === 'string' ? protectItem(value, kind, alone) : value;
  }

  function write(value: unknown, before: readonly unknown[] = []): unknown {
    if (!many || !Array.isArray(value)) return writeItem(value, true);
    // An item that stays keeps what the domain model does not show: a language, or a node described in place.
    const alone = value.length === 1;
    const originals = groupBy(before.filter(isObject), (item) => {
      const [first, second] = readItem(item, alone);
      return second === undefined ? first : item;
    });
    const items = value.map((item: unknown) => originals.get(item)?.shift() ?? writeItem(item, alone));
    // A node with no id is in no list of IRIs, so no change to the list can mean to remove it.
    return [...items, ...((kind === 'link' && originals.get(undefined)) || [])];
  }

  return { name, key: compact(iri), read, write };
}

const mappingFor = memoize((field: Field | undefined) => field && mappingOf(field));

function mappingForKey(key: string): FieldMapping | undefined {
  if (key.startsWith('@')) return [ID, TYPE].find((mapping) => mapping.key === key);
  const iri = usualIri(key);
  return mappingFor(fields().byIri.get(builtInVocabulary().properties.get(iri)?.iri ?? iri));
}

/** The single values in a property's value, out of any lists and sets. */
function itemsOf(value: unknown): readonly unknown[] {
  const members = isObject(value) ? (value['@list'] ?? value['@set']) : undefined;
  return members === undefined && !Array.isArray(value) ? asArray(value) : asArray(members ?? value).flatMap(itemsOf);
}

const readAll = (mapping: FieldMapping, written: NodeEntries, isSplit = false) =>
  mapping.read(itemsOf(Object.values(written)), isSplit);

/** A node, or a document of nodes, with camelCase fields, parsed payloads and links as IRIs. It shares nothing with its input. */
export function toDomain(document: JsonLdDocument): DomainDocument;
export function toDomain<T extends keyof DomainBySpelling = never>(
  node: JsonLdNode & { '@type': T | string[] },
): [T] extends [never] ? BrandoNode | DomainNode : DomainBySpelling[T];
export function toDomain(node: JsonLdNode): BrandoNode | DomainNode;
export function toDomain(input: JsonLdNode): DomainNode | DomainDocument {
  if (!isObject(input)) throw new BrandgraphError('bad-argument', 'toDomain takes a JSON-LD node object or document');
  return nodeToDomain(structuredClone(input), true) as unknown as DomainNode;
}

/** `keepWritten` is what makes the mapping exact. A node that comes from a graph is in the usual form already. */
export function nodeToDomain(node: NodeEntries, keepWritten: boolean): NodeEntries {
  const written = new Map<FieldMapping, NodeEntries>();
  const extensions: [string, unknown][] = [];
  let graph: NodeEntries[] | undefined;
  for (const [key, value] of Object.entries(node)) {
    const mapping = mappingForKey(key);
    if (mapping) written.set(mapping, { ...written.get(mapping), [key]: value });
    else if (key === '@graph' && Array.isArray(value) && value.every(isObject))
      graph = value.map((member) => nodeToDomain(member, keepWritten));
    else extensions.push([key, value]);
  }

  const domain: NodeEntries = {};
  const asWritten: NodeEntries = {};
  for (const [mapping, entries] of written) {
    const value = readAll(mapping, entries, !keepWritten);
    if (value !== undefined) domain[mapping.name] = keepWritten ? structuredClone(value) : value;
    if (keepWritten && (value === undefined || !isDeepStrictEqual(entries, { [mapping.key]: mapping.write(value) })))
      asWritten[mapping.name] = entries;
  }
  if (extensions.length > 0) domain.extensions = Object.fromEntries(extensions);
  if (graph) domain.graph = graph;
  if (Object.keys(asWritten).length > 0) domain.asWritten = asWritten;
  return domain;
}

/** The inverse of `toDomain`. A field that was changed is written in the usual form, and any other as it was. */
export function toJsonLd(document: DomainDocument): JsonLdDocument;
export function toJsonLd(node: DomainNode): JsonLdNode;
export function toJsonLd(input: DomainNode | DomainDocument): JsonLdNode {
  if (!isObject(input)) throw new BrandgraphError('bad-argument', 'toJsonLd takes a domain node or document');
  const {
    extensions,
    asWritten = {},
    graph,
    ...own
  } = structuredClone(input) as Partial<DomainNode & DomainDocument> & NodeEntries;
  const entries = unique([...Object.keys(own), ...Object.keys(asWritten)]).flatMap((name) => {
    if (ADDED_FIELDS.includes(name)) return [];
    const mapping = [ID, TYPE].find((candidate) => candidate.name === name) ?? mappingFor(fields().byName.get(name));
    if (!mapping)
      throw new BrandgraphError(
        'bad-argument',
        `${quote(name)} is not a field of the domain model; put it in \`extensions\``,
      );
    const [value, written] = [own[name], asWritten[name]];
    if (written && isDeepStrictEqual(readAll(mapping, written), value)) return Object.entries(written);
    return value === undefined
      ? []
      : [[mapping.key, mapping.write(value, itemsOf(Object.values(written ?? {})))] as const];
  });
  return Object.fromEntries([
    ...entries,
    ...Object.entries(extensions ?? {}),
    ...(graph ? [['@graph', graph.map((node) => toJsonLd(node))] as const] : []),
  ]);
}

/** What a loaded graph and `resolve` add to a node, which is no part of its JSON-LD. */
const ADDED_FIELDS = ['location', 'enforcedAs', 'sources', 'overriddenBy'];
