import { isObject, type Json } from '../../../common/collections.js';
import { quote } from '../../../common/text.js';
import { rdf, xsd } from '../../vocabulary/namespaces.js';
import { newNode, type Item } from './flatten.js';
import type { ActiveContext, TermDefinition } from './library.js';
import type { ResolvedKey, Names } from './names.js';
import { Unreadable, type Reporter } from '../source.js';
import { boolean, double, looksLikeId, number, text, type Value } from '../statement.js';
import {
  isScalar,
  stringify,
  toPlain,
  type MappingEntry,
  type Mapping,
  type Scalar,
  type Tree,
} from '../syntax/tree.js';

/** A property while its values are read. */
export interface Slot {
  readonly key: ResolvedKey;
  readonly entry: MappingEntry;
  /** The context where the property stands, and that with the property's own applied. */
  readonly outer: ActiveContext;
  readonly active: ActiveContext;
  /** What `active` says of the property. */
  readonly definition: TermDefinition | null | undefined;
}

/** Kinds whose values are text even when written as a number; in YAML that is true of every text. */
const AS_TYPED = new Set(['code', 'terms', 'tags', 'gtins']);
const AS_TYPED_IN_YAML = new Set(['text', 'texts', 'textOrJson', 'textsOrJson', 'json', 'url']);

export const tagged = (value: string, language: string | null | undefined): Value =>
  language ? { value, datatype: rdf('langString'), language } : text(value);

export const shown = (tree: Tree) => quote(isScalar(tree) ? tree.text : stringify(tree));

export function invalid(tree: Tree, why: string): Unreadable {
  return new Unreadable('bad-context', tree.offset, `the file is not valid JSON-LD: ${shown(tree)} ${why}`);
}

/** Reads scalars, value objects and JSON literals. */
export class Literals {
  constructor(
    private readonly names: Names,
    private readonly report: Reporter,
    private readonly standard: boolean,
  ) {}

  scalar(scalar: Scalar, { key: { kind }, entry, active, definition }: Slot): Item[] {
    const { text: written, offset } = scalar;
    const isWord = scalar.plain && /^null$/i.test(written) && kind === 'terms' && entry.value.kind === 'list';
    if ((scalar.kind === 'null' && !isWord) || (kind === 'link' && !written.trim())) {
      const what = entry.value === scalar ? 'no value' : 'an empty item';
      this.report('empty-value', entry.offset, `${quote(entry.key)} has ${what}`);
      return [];
    }
    const type = definition?.['@type'];
    const linkTo = (id: string) => newNode(this.names.id(id, active, offset));
    if (kind === 'link' && scalar.kind !== 'boolean' && type !== '@vocab')
      return (/^\S+(?:[,;]\s+\S+)+$/.test(written.trim()) ? written.split(/[,;]\s+/) : [written]).map(linkTo);
    if (kind === 'inheritance' && scalar.kind === 'string')
      return [looksLikeId(written) ? linkTo(written) : text(written)];
    if (type && !type.startsWith('@')) return [this.typed(scalar, type, kind !== undefined)];
    const isText =
      scalar.kind === 'string' ||
      isWord ||
      (kind && (AS_TYPED.has(kind) || (scalar.plain && AS_TYPED_IN_YAML.has(kind))));
    if (!isText) return [native(scalar)];
    if (type === '@id') return [linkTo(written)];
    if (type === '@vocab') return [newNode(this.names.term(written, active, offset))];
    return [tagged(written, definition?.['@language'] === undefined ? active['@language'] : definition['@language'])];
  }

  private typed(scalar: Scalar, datatype: string, asWritten: boolean): Value {
    // JSON-LD writes a fraction with an exponent, which no decimal may have.
    if (scalar.kind === 'string' || asWritten || scalar.plain || (datatype === xsd('decimal') && !this.standard))
      return { value: scalar.kind === 'boolean' ? scalar.text.toLowerCase() : scalar.text, datatype };
    const isDouble = scalar.kind === 'number' && datatype === xsd('double');
    return { value: (isDouble ? double(scalar.text) : native(scalar)).value, datatype };
  }

  /** `members` are the values of `tree` by keyword. */
  valueObject(tree: Mapping, members: Map<string, Tree>, slot: Slot): Item[] {
    const { active, key } = slot;
    const given = (name: string) => (members.get(name)?.kind === 'null' ? undefined : members.get(name));
    const value = members.get('@value') as Tree;
    const [type, language, direction] = ['@type', '@language', '@direction'].map(given) as (Scalar | undefined)[];
    const isJson = type && (active.mappings.get(type.text)?.['@id'] ?? type.text) === '@json';
    const isSound =
      members.size === tree.entries.length &&
      !(type && language) &&
      [...members.keys()].every(
        (name) =>
          name === '@value' ||
          (/^@(?:type|language|direction|index)$/.test(name) && (given(name)?.kind ?? 'string') === 'string'),
      );
    if (this.standard) {
      if (!isSound || (direction && (type || !/^(?:ltr|rtl)$/.test(direction.text))) || type?.text.startsWith('_:'))
        throw invalid(tree, 'has keys that cannot go with its `@value`');
      if (!isScalar(value) && !isJson) throw invalid(value, 'cannot be a `@value`');
      if (language && !/string|null/.test(value.kind) && !(value as Scalar).plain)
        throw invalid(value, 'is no text, and cannot have a language');
    }
    if (!isSound) return [text(stringify(tree))];
    for (const name of ['@index', '@direction']) this.leaveOut(name, given(name));
    if (isJson && !key.kind) return [this.json(value)];
    if (!isScalar(value) || isJson) return [text(stringify(value))];
    if (value.kind === 'null' || !(type ?? language))
      return this.scalar(value, { ...slot, definition: { '@language': null } });
    if (!type) return [tagged(value.text, language?.text)];
    return [this.typed(value, this.names.datatype(type.text, active, type.offset), key.kind !== undefined)];
  }

  /** For what JSON-LD can say and RDF cannot. */
  leaveOut(keyword: string, tree: Tree | undefined): void {
    if (tree) this.report('not-in-rdf', tree.offset, `the ${quote(keyword)} ${shown(tree)} is not in the graph`);
  }

  json(tree: Tree): Value {
    this.reportRounding(tree);
    return { value: canonical(toPlain(tree)), datatype: rdf('JSON') };
  }

  private reportRounding(tree: Tree): void {
    if (tree.kind === 'list') for (const item of tree.items) this.reportRounding(item);
    else if (tree.kind === 'map') for (const { value } of tree.entries) this.reportRounding(value);
    else if (tree.kind === 'number' && number(tree.text).value !== number(Number(tree.text)).value) {
      const message = `a JSON literal holds ${shown(tree)} as ${quote(JSON.stringify(Number(tree.text)))}`;
      this.report('not-in-rdf', tree.offset, message, 'put the number in quotes');
    }
  }
}

function native(scalar: Scalar): Value {
  return scalar.kind === 'boolean' ? boolean(scalar.text.toLowerCase() === 'true') : number(scalar.text);
}

/** The form of RFC 8785, in which equal JSON is equal text. */
function canonical(json: Json): string {
  if (Array.isArray(json)) return `[${json.map(canonical).join(',')}]`;
  if (!isObject(json)) return JSON.stringify(json);
  const keys = Object.keys(json).sort();
  return `{${keys.map((key) => `${JSON.stringify(key)}:${canonical(json[key] as Json)}`).join(',')}}`;
}
