import type { ActiveContext } from 'jsonld';
import type { JsonObject } from '../common/collections.js';
import { quote } from '../common/text.js';
import { PREFIXES, compact, usualIri, xsd } from '../vocabulary/namespaces.js';
import { VALUE_KINDS, type Vocabulary } from '../vocabulary/vocabulary.js';
import { applyContext, initialContext, repairContext, type ContextOptions } from './context.js';
import { Names, type Key } from './names.js';
import type { Report } from './source.js';
import { looksLikeId, number } from './statement.js';
import { isScalar, itemsOf, stringify, toPlain, type Entry, type Mapping, type Scalar, type Tree } from './tree.js';

export interface Place {
  readonly offset: number;
  readonly keyOffset: number;
}

/** Where a node stood, and each of its values by property, in the author's order. */
interface NodePlaces {
  readonly offset: number;
  readonly values: Map<string, Place[]>;
}

/** JSON-LD that expands without loss. Each node's `@index`, which expansion keeps, is its number in `places`. */
export interface Repaired {
  readonly nodes: unknown[];
  readonly places: readonly NodePlaces[];
}

interface RepairOptions extends ContextOptions {
  readonly vocabulary: Vocabulary;
}

/** Repairs the documents of one file. In YAML a document with no context of its own takes the one before it. */
export async function repair(
  documents: readonly Tree[],
  options: RepairOptions,
  shareContext: boolean,
): Promise<Repaired> {
  const repairer = new Repairer(options);
  const initial = await initialContext();
  const nodes: unknown[] = [];
  let shared: Entry | undefined;
  for (const document of documents) {
    const own = document.kind === 'map' ? document.entries.find(isContext) : undefined;
    const whole: Tree =
      shared && !own
        ? { kind: 'map', offset: document.offset, entries: [shared, { ...shared, key: '@graph', value: document }] }
        : document;
    nodes.push({ '@graph': await repairer.nodes(whole, initial) });
    if (shareContext) shared = own ?? shared;
  }
  return { nodes, places: repairer.places };
}

function isContext({ key, value }: Entry): boolean {
  const name = key.trim().toLowerCase();
  if (name !== 'context') return name === '@context';
  const isAddress = (tree: Tree) => tree.kind === 'string' && /^https?:\/\//.test(tree.text.trim());
  return itemsOf(value).every((item) =>
    item.kind === 'map'
      ? item.entries.some((entry) => isAddress(entry.value)) &&
        !item.entries.some((entry) => /^@?(?:id|type)$/.test(entry.key))
      : item.kind === 'string' &&
        [PREFIXES.brando, PREFIXES.schema].some((namespace) => usualIri(item.text.trim()) === namespace),
  );
}

/** A node object while its entries are added. */
interface Draft {
  readonly json: Record<string, unknown>;
  readonly places: NodePlaces;
  /** For the node's own keys, which its type may scope, and for the nodes inside it. */
  readonly own: ActiveContext;
  readonly inner: ActiveContext;
}

/** A property while its values are read. */
interface Slot {
  readonly key: Key;
  readonly entry: Entry;
  /** For its plain values and links, and for the nodes under it. */
  readonly active: ActiveContext;
  readonly inner: ActiveContext;
}

class Repairer {
  readonly places: NodePlaces[] = [];
  private readonly names: Names;
  private readonly report: Report;

  constructor(private readonly options: RepairOptions) {
    this.report = options.report;
    this.names = new Names(options.vocabulary, options.report);
  }

  async nodes(tree: Tree, active: ActiveContext): Promise<unknown[]> {
    const nodes: unknown[] = [];
    for (const item of flatten(tree)) {
      if (item.kind === 'map') nodes.push(await this.node(item, active));
      else if (item.kind !== 'null') this.drop(item, 'stands where a node belongs');
      const [only, second] = item.kind === 'map' ? item.entries : [];
      if (only && !second && /^@?id$/.test(only.key) && isScalar(only.value))
        this.report('empty-value', only.offset, `the node ${quote(only.value.text)} has nothing but its id`);
    }
    return nodes;
  }

  private drop(tree: Tree, why: string): void {
    this.report(
      'dropped-value',
      tree.offset,
      `${quote(isScalar(tree) ? tree.text : stringify(tree))} ${why}, so it is not in the graph`,
    );
  }

  private async node(map: Mapping, outer: ActiveContext): Promise<unknown> {
    const json = Object.create(null) as Draft['json'];
    const places: NodePlaces = { offset: map.offset, values: new Map() };
    json['@index'] = String(this.places.push(places) - 1);

    let inner = outer;
    for (const entry of map.entries.filter(isContext)) {
      this.noteGuess(entry, '@context');
      const local = await repairContext(entry.value, this.options);
      inner = await applyContext(inner, local, entry.value.offset);
      addAll(json, '@context', local);
    }
    let own = inner;
    let propagates = false;
    for (const { key, value, offset } of map.entries) {
      if (key !== '@type' && inner.mappings.get(key)?.['@id'] !== '@type') continue;
      for (const type of itemsOf(value)) {
        const scoped = type.kind === 'string' ? inner.mappings.get(type.text)?.['@context'] : undefined;
        if (scoped === undefined) continue;
        own = await applyContext(own, scoped, offset);
        propagates ||= [scoped].flat().some((context) => (context as JsonObject | null)?.['@propagate'] === true);
      }
    }
    if (propagates) inner = own;
    await this.addEntries(map, { json, places, own, inner });
    return json;
  }

  private noteGuess({ key, offset }: Entry, meant: string): void {
    if (key !== meant) this.report('bare-key', offset, `${quote(key)} was read as ${quote(compact(meant))}`);
  }

  private async addEntries(map: Mapping, draft: Draft): Promise<void> {
    const keywords = new Set(map.entries.map(({ key }) => key).filter((key) => key.startsWith('@')));
    for (const entry of map.entries) {
      if (isContext(entry)) continue;
      let key = this.names.key(entry.key, draft.own, entry.offset);
      // Beside a real `@type`, a bare `type` is the author's own key; so is a `context` that holds no context.
      if (key.guessed && key.iri?.startsWith('@') && (key.iri === '@context' || keywords.has(key.iri))) {
        key = this.names.bareKey(entry.key, draft.own);
      }
      if (key.guessed && key.iri) this.noteGuess(entry, key.iri);
      if (key.iri === null) this.drop(entry.value, `is under ${quote(entry.key)}, which the context maps to nothing`);
      else if (key.iri.startsWith('@')) await this.addKeyword(key.iri, entry, draft);
      else await this.addProperty(key, key.iri, entry, draft);
    }
  }

  private async addKeyword(keyword: string, entry: Entry, draft: Draft): Promise<void> {
    const { value } = entry;
    const { json, own, inner } = draft;
    if (value.kind === 'null') {
      this.report('empty-value', entry.offset, `${quote(entry.key)} has no value`);
    } else if (keyword === '@id') {
      if (!isScalar(value) || '@id' in json) this.drop(value, 'cannot be the id of this node');
      else if (value.text.trim()) json['@id'] = this.names.id(value.text, own, value.offset);
      else this.report('empty-value', entry.offset, `${quote(entry.key)} has no value`);
    } else if (keyword === '@type') {
      for (const type of flatten(value)) {
        if (!isScalar(type) || !type.text.trim()) this.drop(type, 'cannot be a type');
        else this.place(draft, '@type', '@type', entry, type, [this.names.type(type.text, inner, type.offset)]);
      }
    } else if (keyword === '@graph' || keyword === '@included' || keyword === '@set' || keyword === '@list') {
      addAll(json, '@graph', await this.nodes(value, inner));
    } else if (keyword === '@nest' && itemsOf(value).every((item) => item.kind === 'map')) {
      for (const nested of itemsOf(value)) await this.addEntries(nested as Mapping, draft);
    } else if (keyword === '@reverse' && value.kind === 'map') {
      const reversed = (json['@reverse'] ??= Object.create(null)) as Draft['json'];
      await this.addEntries(value, { ...draft, json: reversed });
    } else if (keyword !== '@index') {
      this.drop(value, `is under ${quote(entry.key)}, which has no meaning on a node`);
    }
  }

  private place({ json, places }: Draft, name: string, iri: string, entry: Entry, item: Tree, values: unknown[]): void {
    addAll(json, name, values);
    let known = places.values.get(iri);
    if (!known) places.values.set(iri, (known = []));
    // A link stands where its id does.
    const { offset } = (item.kind === 'map' && item.entries.find(({ key }) => key === '@id')?.value) || item;
    for (let left = values.length; left > 0; left -= 1) known.push({ offset, keyOffset: entry.offset });
  }

  private async addProperty(key: Key, iri: string, entry: Entry, draft: Draft): Promise<void> {
    const { definition } = key;
    const isJson = definition?.['@type'] === '@json';
    const name = definition && !isJson ? entry.key : iri;
    const scoped = definition?.['@context'];
    const within = (outer: ActiveContext) => (scoped === undefined ? outer : applyContext(outer, scoped, entry.offset));
    const slot: Slot = { key, entry, active: await within(draft.own), inner: await within(draft.inner) };
    const containers = definition?.['@container'] ?? [];

    if (isJson && !key.kind) return this.place(draft, name, iri, entry, entry.value, [stringify(entry.value)]);
    if (entry.value.kind === 'map' && containers.some((container) => MAP_CONTAINERS.includes(container))) {
      const members = Object.create(null) as Draft['json'];
      for (const member of entry.value.entries) {
        for (const item of flatten(member.value)) {
          const isWording = containers.includes('@language') && isScalar(item) && item.kind !== 'null';
          addAll(members, member.key, isWording ? [item.text] : await this.values(item, slot));
        }
      }
      draft.json[name] = members;
      draft.places.values.set(iri, [{ offset: entry.value.offset, keyOffset: entry.offset }]);
    } else if (containers.includes('@list') && !key.kind) {
      const list = collectionOf(entry.value, slot.active)?.items ?? entry.value;
      this.place(draft, name, iri, entry, list, await this.listMembers(list, slot));
    } else {
      for (const item of key.kind && !VALUE_KINDS[key.kind].json ? flatten(entry.value) : itemsOf(entry.value))
        this.place(
          draft,
          name,
          iri,
          entry,
          item,
          isScalar(item) ? this.scalar(item, slot) : await this.values(item, slot),
        );
    }
  }

  /** Inside an RDF list, an array is a list too. */
  private async listMembers(list: Tree, slot: Slot): Promise<unknown[]> {
    const members: unknown[][] = [];
    for (const item of itemsOf(list))
      members.push(
        item.kind === 'list' ? [{ '@list': await this.listMembers(item, slot) }] : await this.values(item, slot),
      );
    return members.flat();
  }

  private scalar(scalar: Scalar, { key, entry, active }: Slot): unknown[] {
    const { kind, definition } = key;
    const { text, offset } = scalar;
    const isWord = scalar.plain && /^null$/i.test(text) && kind === 'terms' && entry.value.kind === 'list';
    if ((scalar.kind === 'null' && !isWord) || (kind === 'link' && !text.trim())) {
      this.report(
        'empty-value',
        entry.offset,
        `${quote(entry.key)} has ${entry.value === scalar ? 'no value' : 'an empty item'}`,
      );
      return [];
    }
    const isCoerced = definition?.['@type']?.startsWith('@') === false;
    if (kind === 'link' && scalar.kind !== 'boolean' && definition?.['@type'] !== '@vocab') {
      const several = /^\S+(?:[,;]\s+\S+)+$/.test(text.trim());
      return (several ? text.split(/[,;]\s+/) : [text]).map((id) => ({ '@id': this.names.id(id, active, offset) }));
    }
    if (kind === 'inheritance' && scalar.kind === 'string') {
      return [looksLikeId(text) ? { '@id': this.names.id(text, active, offset) } : { '@value': text }];
    }
    if (
      scalar.kind === 'string' ||
      isWord ||
      (kind && (AS_TYPED.has(kind) || (scalar.plain && AS_TYPED_IN_YAML.has(kind))))
    )
      return [text];
    if (scalar.kind === 'boolean') return [text.toLowerCase() === 'true'];
    const { value, datatype } = number(text);
    return [isCoerced ? text : { '@value': value, '@type': datatype }];
  }

  private async values(tree: Tree, slot: Slot): Promise<unknown[]> {
    if (isScalar(tree)) return this.scalar(tree, slot);
    if (tree.kind === 'list') return [{ '@value': stringify(tree) }];
    const { key, active } = slot;
    const collection = collectionOf(tree, active);
    if (collection?.isList && !key.kind) return [{ '@list': await this.listMembers(collection.items, slot) }];
    if (collection) {
      const values: unknown[][] = [];
      for (const item of flatten(collection.items)) values.push(await this.values(item, slot));
      return values.flat();
    }
    const members = membersOf(tree, active);
    if (members.has('@value')) return this.valueObject(tree, members, slot);
    if (this.isNode(tree, members, key, active))
      return [await this.node(tree, members.size === 1 && members.has('@id') ? active : slot.inner)];
    if (tree.sentence && key.kind && !VALUE_KINDS[key.kind].json) {
      this.report(
        'yaml-colon',
        tree.offset,
        `${quote(tree.sentence)} was read as one text, though YAML takes it for a key and a value`,
      );
      return [tree.sentence];
    }
    return [{ '@value': stringify(tree) }];
  }

  private valueObject(tree: Mapping, members: Map<string, Tree>, slot: Slot): unknown[] {
    const { active } = slot;
    const [value, type, language] = [members.get('@value') as Tree, members.get('@type'), members.get('@language')];
    const isPlain = [...members].every(
      ([name, member]) =>
        /^@(?:value|type|language|direction|index)$/.test(name) && (name === '@value' || member.kind === 'string'),
    );
    if (!isPlain || members.size < tree.entries.length || (type && language)) return [{ '@value': stringify(tree) }];
    if (!isScalar(value) || (type && toPlain(type) === '@json')) return [{ '@value': stringify(value) }];
    if (value.kind === 'null' || !(type ?? language)) {
      return this.scalar(value, slot).map((item) => (typeof item === 'string' ? { '@value': item } : item));
    }
    if (language) return [{ '@value': value.text, '@language': (language as Scalar).text }];
    const datatype = (type as Scalar).text;
    return [
      {
        '@value': value.text,
        '@type':
          /^[\w-]+$/.test(datatype) && !active.mappings.has(datatype)
            ? xsd(datatype)
            : this.names.type(datatype, active, tree.offset),
      },
    ];
  }

  /** An object is a node, or else JSON to keep whole. */
  private isNode(map: Mapping, members: Map<string, Tree>, { kind, iri }: Key, active: ActiveContext): boolean {
    if (kind === 'link') return true;
    if (kind === 'inheritance') return !members.has('from') && ['@id', '@type', 'id'].some((name) => members.has(name));
    if (kind && VALUE_KINDS[kind].json) return false;
    if (['@id', '@type', '@graph', '@context'].some((name) => members.has(name)) || this.holdsBrandoNode(map))
      return true;
    if (kind || usualIri(iri ?? '').startsWith(PREFIXES.brando)) return false;
    // Under another vocabulary's term, an object that plain JSON-LD reads without loss is read that way.
    return map.entries.every(
      ({ key }) => key.includes(':') || key.startsWith('@') || active.mappings.has(key) || active['@vocab'],
    );
  }

  private holdsBrandoNode(tree: Tree): boolean {
    if (tree.kind === 'list') return tree.items.some((item) => this.holdsBrandoNode(item));
    if (tree.kind !== 'map') return false;
    return tree.entries.some(({ key, value }) =>
      /^@?type$/i.test(key) && value.kind === 'string' ? this.names.isClass(value.text) : this.holdsBrandoNode(value),
    );
  }
}

const MAP_CONTAINERS = ['@language', '@index', '@id', '@type'];
/** Kinds whose values are text even when written as a number; in YAML that is true of every text. */
const AS_TYPED = new Set(['code', 'terms', 'tags', 'gtins']);
const AS_TYPED_IN_YAML = new Set(['text', 'texts', 'textOrJson', 'textsOrJson', 'json', 'url']);

/** An object's values by key, with aliases of keywords resolved. */
function membersOf(map: Mapping, active: ActiveContext): Map<string, Tree> {
  return new Map(map.entries.map(({ key, value }) => [active.mappings.get(key)?.['@id'] ?? key, value]));
}

/** What a `@list` or `@set` object holds. */
function collectionOf(tree: Tree, active: ActiveContext): { items: Tree; isList: boolean } | undefined {
  if (tree.kind !== 'map' || tree.entries.length > 2) return undefined;
  const members = membersOf(tree, active);
  const items = members.get('@list') ?? members.get('@set');
  return items && (tree.entries.length === 1 || members.has('@index'))
    ? { items, isList: members.has('@list') }
    : undefined;
}

function flatten(tree: Tree): Tree[] {
  return tree.kind === 'list' ? tree.items.flatMap(flatten) : [tree];
}

function addAll(json: Record<string, unknown>, name: string, values: readonly unknown[]): void {
  const known = (json[name] = Array.isArray(json[name])
    ? json[name]
    : json[name] === undefined
      ? []
      : [json[name]]) as unknown[];
  for (const value of values) known.push(value);
}
