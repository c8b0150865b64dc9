import { isObject, type Json, type JsonObject } from '../../common/collections.js';
import { quote } from '../../common/text.js';
import { parseJson } from '../read/syntax/json.js';
import { Unreadable } from '../read/source.js';
import { LINK, type Statement } from '../read/statement.js';
import { reportDuplicateKeys, toPlain } from '../read/syntax/tree.js';
import { valuesOf, type GraphNode } from './nodes.js';

export type ParsedPayload =
  { readonly json: Json; readonly error?: string } | { readonly json?: undefined; readonly error: string };

/** The JSON inside a string. With a repeated key it has both a value, in which nothing is lost, and an error. */
export function parsePayload(text: string): ParsedPayload {
  try {
    const tree = parseJson(text);
    let error: string | undefined;
    reportDuplicateKeys(tree, (_code, _offset, message) => (error ??= message));
    return { json: toPlain(tree), error };
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    return {
      error: /^\s*[{[]/.test(text)
        ? `${error.message} (character ${error.offset + 1})`
        : `${quote(text, 40)} is not JSON`,
    };
  }
}

export function looksLikeJson({ value, datatype }: Statement): boolean {
  return datatype !== LINK && /^\s*(?:\{|\[\s*["{[\d])/.test(value);
}

/** The JSON objects in one value: the value itself, or the objects of a list. */
export function objectsIn(statement: Statement): JsonObject[] {
  const json = looksLikeJson(statement) ? parsePayload(statement.value).json : undefined;
  return (Array.isArray(json) ? json : [json]).filter(isObject);
}

export function payloadsOf(node: GraphNode, property: string): { payload: JsonObject; at: Statement }[] {
  return valuesOf(node, property).flatMap((at) => objectsIn(at).map((payload) => ({ payload, at })));
}

/** The texts in a payload's value, which may be one value or a list. Objects are left out. */
export function scalarsIn(value: Json | undefined): string[] {
  if (Array.isArray(value)) return value.flatMap(scalarsIn);
  return value === undefined || typeof value === 'object' ? [] : [String(value)];
}

/** As `scalarsIn`, with each text split at commas and semicolons. */
export function itemsIn(value: Json | undefined): string[] {
  return scalarsIn(value).flatMap((text) =>
    text
      .split(/[,;]/)
      .map((item) => item.trim())
      .filter(Boolean),
  );
}

/** Names of nodes, given as text or as `{"@id": …}`. A name with a comma in it stays whole if `isName` knows it. */
export function namesIn(value: Json | undefined, isName: (text: string) => boolean): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => namesIn(item, isName));
  if (isObject(value)) return [scalarsIn(value['@id'] ?? value.id ?? value.name)[0] ?? JSON.stringify(value)];
  return scalarsIn(value).flatMap((text) => (isName(text) ? [text] : itemsIn(text)));
}

export function hasObjects(value: Json): boolean {
  return Array.isArray(value) ? value.some(hasObjects) : isObject(value);
}
