import { quote } from '../../../common/text.js';
import { PREFIXES, rdf, usualIri } from '../../vocabulary/namespaces.js';
import { REQUIRING_KINDS } from '../../../rules/text/terms.js';
import { VALUE_KINDS, type Vocabulary } from '../../vocabulary/vocabulary.js';
import { repairContext, type ContextOptions } from './context.js';
import { isNode, newNode, type Item, type NodeObject, type PlacedItem } from './flatten.js';
import { Literals, invalid, shown, tagged, type Slot } from './literals.js';
import { Names, type ResolvedKey } from './names.js';
import { Scopes, type ActiveContext } from './library.js';
import type { Reporter } from '../source.js';
import { link, text } from '../statement.js';
import {
  isScalar,
  itemsOf,
  stringify,
  type MappingEntry,
  type Mapping,
  type Scalar,
  type Tree,
} from '../syntax/tree.js';

interface ExpandOptions extends ContextOptions {
  readonly vocabulary: Vocabulary;
  /** Called with each context that the file sets. */
  readonly onContext?: ((active: ActiveContext) => void) | undefined;
}

/**
 * Expands the documents of one file as JSON-LD 1.1 does, with repairs where that would lose a value. In YAML a document
 * with no context of its own takes the one before it.
 *
 * `jsonld.expand` cannot do this work. Neither its result nor its events say where a value stood, it drops a `null`
 * without an event, and one invalid value makes it refuse the whole file.
 */
export async function expand(
  documents: readonly Tree[],
  options: ExpandOptions,
  shareContext: boolean,
): Promise<NodeObject[]> {
  const expander = new Expander(options);
  const nodes: NodeObject[][] = [];
  let shared: MappingEntry | undefined;
  for (const document of documents) {
    const own = document.kind === 'map' ? document.entries.find(isContext) : undefined;
    nodes.push(await expander.document(document, own ? undefined : shared));
    if (shareContext) shared = own ?? shared;
  }
  return nodes.flat();
}

function isContext({ key, value }: MappingEntry): boolean {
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

/** The contexts of an object: for its keys, which its types may scope, and for those types. */
interface Scope {
  readonly own: ActiveContext;
  readonly types: ActiveContext;
}

/** A node object while its entries are added. */
interface NodeDraft extends Scope {
  readonly node: NodeObject;
  readonly reversed?: boolean;
}

/** How an object is met. In a map it keeps the context of the node around it, and some maps hold only nodes. */
interface Setting {
  readonly inMap?: boolean;
  readonly asNode?: boolean;
}

class Expander {
  private readonly scopes = new Scopes();
  private readonly names: Names;
  private readonly literals: Literals;
  private readonly report: Reporter;
  private readonly standard: boolean;

  constructor(private readonly options: ExpandOptions) {
    this.report = options.report;
    this.standard = options.standard;
    this.names = new Names(options.vocabulary, options);
    this.literals = new Literals(this.names, options.report, options.standard);
  }

  async document(tree: Tree, shared: MappingEntry | undefined): Promise<NodeObject[]> {
    const active = shared ? await this.withContext(this.scopes.initial, shared) : this.scopes.initial;
    if (tree.kind !== 'map') return this.nodes(tree, active);
    const scope = await this.enter(tree, active);
    const node = await this.freeNode(tree, scope);
    if (!node.graph || node.id !== undefined) return [node];
    // A key that only our repairs give a meaning does not make the file's one graph a named one.
    const isNamed = tree.entries.some(({ key, value }) => {
      const iri = this.names.standardKey(key, scope.own);
      return iri && iri !== '@context' && iri !== '@graph' && value.kind !== 'null';
    });
    return isNamed ? [node] : [{ ...node, graph: undefined }, ...node.graph];
  }

  private async nodes(tree: Tree, active: ActiveContext): Promise<NodeObject[]> {
    const nodes: NodeObject[] = [];
    for (const item of flatten(tree)) {
      if (item.kind === 'map') nodes.push(await this.freeNode(item, await this.enter(item, this.scopes.inner(active))));
      else if (item.kind !== 'null') this.drop(item, 'stands where a node belongs');
    }
    return nodes;
  }

  /** A node that is no property's value. */
  private async freeNode(map: Mapping, scope: Scope): Promise<NodeObject> {
    const [only, second] = map.entries;
    if (only && !second && /^@?id$/.test(only.key) && isScalar(only.value))
      this.report('empty-value', only.offset, `the node ${quote(only.value.text)} has nothing but its id`);
    if (!this.standard) return this.node(map, scope);
    const members = membersOf(map, scope.own);
    if (!members.has('@value') && !members.has('@list')) return this.node(map, scope);
    // It is read all the same, since an invalid one is refused.
    const entry = { key: '@graph', offset: map.offset, value: map };
    await this.values(map, await this.slot({ iri: entry.key }, entry, scope.types));
    this.drop(map, 'stands where a node belongs');
    return newNode();
  }

  private drop(tree: Tree, why: string): void {
    this.report('dropped-value', tree.offset, `${shown(tree)} ${why}, so it is not in the graph`);
  }

  /** What JSON-LD forbids costs a Brando file only that value, so that its other rules stay in force. */
  private reject(tree: Tree, why: string): void {
    if (this.standard) throw invalid(tree, why);
    this.drop(tree, why);
  }

  private async withContext(active: ActiveContext, entry: MappingEntry): Promise<ActiveContext> {
    this.names.noteGuess(entry.key, '@context', active, entry.offset);
    const own = await this.scopes.apply(
      active,
      await repairContext(entry.value, this.options),
      'node',
      entry.value.offset,
    );
    this.options.onContext?.(own);
    return own;
  }

  private async enter(map: Mapping, outer: ActiveContext): Promise<Scope> {
    let types = outer;
    for (const entry of map.entries) if (isContext(entry)) types = await this.withContext(types, entry);
    let own = types;
    const typeEntries = map.entries.filter(({ key }) => keywordOf(key, types) === '@type');
    for (const { value, offset } of typeEntries.sort((a, b) => (a.key < b.key ? -1 : 1))) {
      const names = itemsOf(value).flatMap((type) => (type.kind === 'string' ? type.text : []));
      for (const name of names.sort()) {
        const scoped = types.mappings.get(name)?.['@context'];
        if (scoped !== undefined) own = await this.scopes.apply(own, scoped, 'type', offset);
      }
    }
    return { own, types };
  }

  private async node(map: Mapping, { own, types }: Scope): Promise<NodeObject> {
    const node = newNode();
    await this.addEntries(map, { node, own, types });
    return node;
  }

  private async addEntries(map: Mapping, draft: NodeDraft): Promise<void> {
    for (const entry of map.entries) {
      if (isContext(entry)) continue;
      let key = this.names.key(entry.key, draft.own, entry.offset);
      const { iri } = key;
      // Beside a real `@type`, a bare `type` is the author's own key; so is a `context` that holds no context.
      if (key.guessed && iri?.startsWith('@') && (iri === '@context' || map.entries.some(({ key }) => key === iri))) {
        key = this.names.bareKey(entry.key, draft.own);
      }
      if (key.guessed && key.iri) this.names.noteGuess(entry.key, key.iri, draft.own, entry.offset);
      if (key.iri === null) this.dropEntry(entry, key);
      else if (key.iri.startsWith('_:')) this.drop(entry.value, `is under ${quote(entry.key)}, which is a blank node`);
      else if (!key.iri.startsWith('@')) await this.addProperty(key, key.iri, entry, draft);
      else if (draft.reversed) throw invalid(entry.value, `is under ${quote(entry.key)}, which cannot be reversed`);
      else await this.addKeyword(key.iri, entry, draft);
    }
  }

  private dropEntry({ key, value, offset }: MappingEntry, { definition }: ResolvedKey): void {
    if (definition) this.drop(value, `is under ${quote(key)}, which the context maps to nothing`);
    else
      this.report('undefined-key', offset, `no context defines ${quote(key)}, so ${shown(value)} is not in the graph`);
  }

  private async addKeyword(keyword: string, entry: MappingEntry, draft: NodeDraft): Promise<void> {
    const { value, offset: keyOffset } = entry;
    const { node, own, types } = draft;
    const isText = (tree: Tree): tree is Scalar =>
      isScalar(tree) && (!this.standard || tree.kind === 'string' || tree.plain === true);
    if (value.kind === 'null') {
      this.report('empty-value', keyOffset, `${quote(entry.key)} has no value`);
    } else if (keyword === '@id') {
      if (!isText(value) || node.id !== undefined) this.reject(value, 'cannot be the id of this node');
      else if (value.text.trim() || this.standard) node.id = this.names.id(value.text, own, value.offset);
      else this.report('empty-value', keyOffset, `${quote(entry.key)} has no value`);
    } else if (keyword === '@type') {
      for (const type of flatten(value)) {
        const { offset } = type;
        if (!isText(type) || !(type.text.trim() || this.standard)) this.reject(type, 'cannot be a type');
        else
          add(node.properties, rdf('type'), {
            item: link(this.names.type(type.text, types, offset)),
            offset,
            keyOffset,
          });
      }
    } else if (keyword === '@graph') {
      node.graph = (node.graph ?? []).concat(await this.nodes(value, own));
    } else if (keyword === '@included' || keyword === '@set' || keyword === '@list') {
      const stray = keyword === '@included' && this.standard && flatten(value).find((item) => !mayBeNode(item, own));
      if (stray) throw invalid(stray, 'is no node, and cannot be included');
      node.included = (node.included ?? []).concat(await this.nodes(value, own));
    } else if (keyword === '@nest') {
      const inner = await this.scopes.apply(own, own.mappings.get(entry.key)?.['@context'], 'property', keyOffset);
      for (const nested of itemsOf(value)) {
        if (!mayBeNode(nested, inner)) this.reject(nested, `is under ${quote(entry.key)}, which holds only properties`);
        else await this.addEntries(nested, { ...draft, own: await this.withContexts(nested, inner) });
      }
    } else if (keyword === '@reverse' && value.kind === 'map') {
      await this.addEntries(value, { ...draft, own: await this.withContexts(value, own), reversed: true });
    } else if (keyword === '@index' && isText(value)) {
      this.literals.leaveOut(keyword, value);
    } else {
      const why = `is under ${quote(entry.key)}, which has no meaning on a node`;
      if (keyword === '@reverse' || keyword === '@index') this.reject(value, why);
      else this.drop(value, why);
    }
  }

  private async withContexts(map: Mapping, outer: ActiveContext): Promise<ActiveContext> {
    return (await this.enter(map, outer)).types;
  }

  private async slot(key: ResolvedKey, entry: MappingEntry, outer: ActiveContext): Promise<Slot> {
    const active = await this.scopes.apply(outer, key.definition?.['@context'], 'property', entry.offset);
    return { key, entry, outer, active, definition: active.mappings.get(entry.key) };
  }

  private async addProperty(
    key: ResolvedKey,
    iri: string,
    entry: MappingEntry,
    { node, own, reversed }: NodeDraft,
  ): Promise<void> {
    const { definition, kind } = key;
    const { value } = entry;
    const slot = definition ? await this.slot(key, entry, own) : { key, entry, outer: own, active: own, definition };
    const containers = definition?.['@container'] ?? [];
    const isReverse = Boolean(reversed) !== Boolean(definition?.reverse);
    const place = (tree: Tree, items: readonly Item[]) => {
      // A link stands where its id does.
      const { offset } = (tree.kind === 'map' && tree.entries.find(({ key }) => key === '@id')?.value) || tree;
      for (const item of items) {
        if (isReverse && !isNode(item)) throw invalid(tree, 'is no node, and cannot have a reverse property');
        const target = isReverse ? (node.reverse ??= new Map<string, PlacedItem[]>()) : node.properties;
        add(target, iri, { item, offset, keyOffset: entry.offset });
      }
    };

    if (definition?.['@type'] === '@json' && !kind) {
      const json = this.literals.json(value);
      place(value, [containers.includes('@list') ? { members: [json] } : json]);
    } else if (value.kind === 'map' && containers.some((container) => MAP_CONTAINERS.includes(container))) {
      for (const member of value.entries)
        for (const tree of flatten(member.value)) place(tree, await this.mapValues(member, tree, containers, slot));
    } else if (containers.includes('@list') && !kind && value.kind !== 'null') {
      const items = value.kind === 'list' ? await this.listMembers(value, slot) : await this.values(value, slot);
      const members = value.kind === 'map' ? membersOf(value, slot.active) : undefined;
      const isWhole = members?.has('@list') || (members?.has('@value') && items.length === 0);
      place(value, isWhole ? items : [{ members: items }]);
    } else {
      const asNode = containers.includes('@graph') && !containers.some((name) => MAP_CONTAINERS.includes(name));
      for (const tree of valueTrees(value, key)) {
        const items = isScalar(tree) ? this.literals.scalar(tree, slot) : await this.values(tree, slot, { asNode });
        place(tree, asNode ? items.flatMap((item) => this.graphOf(item, tree)) : items);
      }
    }
  }

  private graphOf(item: Item, tree: Tree): NodeObject[] {
    if (isNode(item) && (item.properties.size > 0 || item.reverse || item.graph || item.included))
      return [{ ...newNode(), graph: [item] }];
    this.drop(tree, 'stands for a graph but states nothing');
    return [];
  }

  /** What one value under a key of a language, index, id or type map stands for. */
  private async mapValues(
    member: MappingEntry,
    tree: Tree,
    containers: readonly string[],
    outer: Slot,
  ): Promise<Item[]> {
    const { key: name, offset } = member;
    const index: Scalar = { kind: 'string', text: name, offset };
    const isNone = keywordOf(name, outer.active) === '@none';
    if (containers.includes('@language')) {
      if (tree.kind === 'null') return this.literals.scalar(tree, outer);
      if (!isScalar(tree) || (this.standard && tree.kind !== 'string' && !tree.plain))
        throw invalid(tree, 'is no text, and cannot be in a language map');
      return [tagged(tree.text, isNone ? undefined : name)];
    }

    let slot = outer;
    if (containers.includes('@type')) {
      const { active } = await this.slot(slot.key, slot.entry, this.scopes.inner(slot.outer));
      slot = {
        ...slot,
        active: await this.scopes.apply(active, active.mappings.get(name)?.['@context'], 'type', offset),
      };
    }
    const property = slot.key.definition?.['@index'];
    const isIndex = containers.includes('@index') && !property;
    const asGraph = containers.includes('@graph');
    let items = await this.values(tree, slot, { inMap: true, asNode: asGraph || !isIndex });
    if (asGraph) items = items.flatMap((item) => (isGraph(item) ? item : this.graphOf(item, tree)));
    if (isNone) return items;

    for (const item of items) {
      if (isIndex) {
        this.literals.leaveOut('@index', index);
      } else if (!isNode(item)) {
        this.reject(index, 'is the key of a value that is no node');
      } else if (property) {
        const entry = { key: property, offset, value: index };
        const map: Mapping = { kind: 'map', offset, entries: [entry] };
        await this.addEntries(map, { node: item, own: slot.active, types: slot.active });
      } else if (containers.includes('@type')) {
        const type = link(this.names.type(name, outer.active, offset));
        add(item.properties, rdf('type'), { item: type, offset, keyOffset: offset });
      } else {
        const id = this.names.id(name, slot.active, offset);
        if ((item.id ??= id) !== id) this.literals.leaveOut('@index', index);
      }
    }
    return items;
  }

  /** Inside an RDF list, an array is a list too. */
  private async listMembers(list: Tree, slot: Slot): Promise<Item[]> {
    const members: Item[][] = [];
    for (const item of itemsOf(list))
      members.push(
        item.kind === 'list' ? [{ members: await this.listMembers(item, slot) }] : await this.values(item, slot),
      );
    return members.flat();
  }

  private async values(tree: Tree, slot: Slot, { inMap, asNode }: Setting = {}): Promise<Item[]> {
    if (isScalar(tree)) return this.literals.scalar(tree, slot);
    if (tree.kind === 'list') return [text(stringify(tree))];
    const { key, entry } = slot;
    let members = membersOf(tree, slot.active);
    // The context of a type holds for its node's values and links, but not for the nodes inside.
    const outer = this.scopes.inner(slot.outer);
    const reverts =
      !inMap && outer !== slot.outer && !members.has('@value') && !(members.size === 1 && members.has('@id'));
    if (reverts) {
      slot = await this.slot(key, entry, outer);
      members = membersOf(tree, slot.active);
    }
    // Under a Brando term the object may be JSON to keep whole, whose `@context` is not for us.
    let scope: Scope | undefined;
    let map = tree;
    if (!key.kind && (this.standard || members.has('@context'))) {
      scope = await this.enter(tree, slot.active);
      map = this.definedPart(tree, scope.own);
      members = membersOf(map, scope.own);
      if (scope.own !== slot.active) slot = { ...slot, outer: scope.own, active: scope.own };
    }

    const collection = members.get('@list') ?? members.get('@set');
    if (collection && map.entries.length === (members.has('@index') ? 2 : 1)) {
      this.literals.leaveOut('@index', members.get('@index'));
      if (reverts) slot = await this.slot({ ...key, definition: slot.definition ?? undefined }, entry, slot.active);
      if (members.has('@list') && !key.kind) return [{ members: await this.listMembers(collection, slot) }];
      const values: Item[][] = [];
      for (const item of flatten(collection)) values.push(await this.values(item, slot, { asNode }));
      return values.flat();
    }
    if (collection && this.standard) throw invalid(tree, 'has keys that cannot go with a list or a set');
    if (members.has('@value')) return this.literals.valueObject(map, members, slot);
    if (this.standard && members.size === 1 && members.has('@language')) {
      this.drop(tree, 'has a language but no value');
      return [];
    }
    if (asNode || scope || this.isNode(tree, members, key, slot.active))
      return [await this.node(map, scope ?? (await this.enter(tree, slot.active)))];
    const isTerm = key.kind === 'terms' && members.has('term');
    const isRequirement = /mustdos$/i.test(key.iri ?? '') && REQUIRING_KINDS.some(({ name }) => members.has(name));
    if (tree.sentence && !isTerm && !isRequirement && key.kind && !VALUE_KINDS[key.kind].json) {
      const message = `${quote(tree.sentence)} was read as one text, though YAML takes it for a key and a value`;
      this.report('yaml-colon', tree.offset, message);
      return [tagged(tree.sentence, slot.active['@language'])];
    }
    return [text(stringify(tree))];
  }

  /** An object less its context and the keys that mean nothing, which are reported. */
  private definedPart(map: Mapping, active: ActiveContext): Mapping {
    const entries = map.entries.filter((entry) => {
      if (isContext(entry)) return false;
      const key = this.names.key(entry.key, active, entry.offset);
      if (key.iri === null) this.dropEntry(entry, key);
      return key.iri !== null;
    });
    return { ...map, entries };
  }

  /** An object is a node, or else JSON to keep whole. */
  private isNode(map: Mapping, members: Map<string, Tree>, { kind, iri }: ResolvedKey, active: ActiveContext): boolean {
    if (kind === 'link') return true;
    if (kind === 'inheritance') return !members.has('from') && ['@id', '@type', 'id'].some((name) => members.has(name));
    if (kind && VALUE_KINDS[kind].json) return false;
    if (['@id', '@type', '@graph', '@context'].some((name) => members.has(name)) || this.holdsBrandoNode(map))
      return true;
    if (kind || isBrandos(iri)) return false;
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

const isBrandos = (iri: string | null) => usualIri(iri ?? '').startsWith(PREFIXES.brando);

function keywordOf(key: string, active: ActiveContext): string {
  const iri = active.mappings.get(key)?.['@id'];
  return iri?.startsWith('@') ? iri : key;
}

/** An object's values by key, with aliases of keywords resolved. */
function membersOf(map: Mapping, active: ActiveContext): Map<string, Tree> {
  return new Map(map.entries.map(({ key, value }) => [keywordOf(key, active), value]));
}

function mayBeNode(tree: Tree, active: ActiveContext): tree is Mapping {
  return tree.kind === 'map' && !tree.entries.some(({ key }) => /^@(?:value|list)$/.test(keywordOf(key, active)));
}

function isGraph(item: Item): boolean {
  return isNode(item) && item.graph !== undefined && item.properties.size === 0 && !item.reverse && !item.included;
}

/** Arrays in an array are flattened. Where Brando takes JSON, one that holds more than texts is a value of its own. */
function valueTrees(value: Tree, { kind, iri }: ResolvedKey): Tree[] {
  if (value.kind !== 'list' || kind === 'json') return itemsOf(value);
  if (!(kind ? VALUE_KINDS[kind].json : isBrandos(iri))) return flatten(value);
  return value.items.flatMap((item) => (flatten(item).every(({ kind }) => kind === 'string') ? flatten(item) : item));
}

function flatten(tree: Tree): Tree[] {
  return tree.kind === 'list' ? tree.items.flatMap(flatten) : [tree];
}

function add(properties: Map<string, PlacedItem[]>, iri: string, placed: PlacedItem): void {
  const known = properties.get(iri);
  if (known) known.push(placed);
  else properties.set(iri, [placed]);
}
