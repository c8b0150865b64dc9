import type { Json, JsonObject } from '../../common/collections.js';
import { LINK, number, type Value } from '../read/statement.js';
import { compact, rdf, xsd } from '../vocabulary/namespaces.js';
import { VALUE_KINDS, type ValueKind, type Vocabulary } from '../vocabulary/vocabulary.js';

const NATIVE_KINDS: readonly ValueKind[] = ['boolean', 'rank', 'inheritance', 'typed'];

/** A node object with compact keys, in the order given. A property that takes a list always has one. */
export function nodeObject(
  id: string,
  properties: Iterable<readonly [string, readonly Value[]]>,
  vocabulary: Vocabulary,
): JsonObject {
  const node: JsonObject = { '@id': id };
  for (const [predicate, values] of properties) {
    const isType = predicate === rdf('type') && values.every(({ datatype }) => datatype === LINK);
    const kind = vocabulary.properties.get(predicate)?.kind;
    const items = values.map((value) => (isType ? compact(value.value) : jsonValue(value, kind)));
    node[isType ? '@type' : compact(predicate)] =
      items.length > 1 || (kind && kind !== 'inheritance' && VALUE_KINDS[kind].many) ? items : (items[0] as Json);
  }
  return node;
}

/** A native JSON value only where every JSON-LD processor reads it back as the same literal. */
function jsonValue({ value, datatype, language }: Value, kind: ValueKind | undefined): Json {
  if (datatype === xsd('string')) return value;
  if (datatype === LINK) return { '@id': value };
  if (language) return { '@value': value, '@language': language };
  // Where text belongs, we would read a bare number or truth value back as text.
  if (kind && !NATIVE_KINDS.includes(kind)) return { '@value': value, '@type': compact(datatype) };
  if (datatype === xsd('boolean') && (value === 'true' || value === 'false')) return value === 'true';
  const native = Number(value);
  const isExact = /^-?(?:\d{1,15}|\d+\.\d+)$/.test(String(native)) && String(native).length < 16;
  if (isExact && number(native).value === value && number(native).datatype === datatype) return native;
  return { '@value': value, '@type': compact(datatype) };
}
