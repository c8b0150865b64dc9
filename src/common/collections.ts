export function unique<T>(items: Iterable<T>): T[] {
  return [...new Set(items)];
}

export function asArray<T>(value: T | readonly T[] | undefined): readonly T[] {
  if (value === undefined) return [];
  return Array.isArray(value) ? (value as readonly T[]) : [value as T];
}

export function append<K, V>(map: Map<K, V[]>, key: K, value: V): void {
  const values = map.get(key);
  if (values) values.push(value);
  else map.set(key, [value]);
}

export function groupBy<K, V>(items: Iterable<V>, keyOf: (item: V) => K): Map<K, V[]> {
  const groups = new Map<K, V[]>();
  for (const item of items) append(groups, keyOf(item), item);
  return groups;
}

export function memoize<K, V>(compute: (key: K) => V): (key: K) => V {
  const known = new Map<K, V>();
  return (key) => {
    let value = known.get(key);
    if (value === undefined && !known.has(key)) known.set(key, (value = compute(key)));
    return value as V;
  };
}

export function lazy<V>(compute: () => V): () => V {
  let known: { value: V } | undefined;
  return () => (known ??= { value: compute() }).value;
}

/** As `lazy`, but a failure is not remembered. */
export function lazyAsync<V>(compute: () => Promise<V>): () => Promise<V> {
  let known: Promise<V> | undefined;
  return () =>
    (known ??= compute().catch((error: unknown) => {
      known = undefined;
      throw error;
    }));
}

export type Json = string | number | boolean | null | Json[] | JsonObject;
export interface JsonObject {
  [key: string]: Json;
}

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Read-only for as many levels as a result has above its payloads. */
export type Frozen<T, Levels extends unknown[] = []> = Levels['length'] extends 5
  ? T
  : T extends object
    ? { readonly [K in keyof T]: Frozen<T[K], [...Levels, 0]> }
    : T;

/** Freezes all the way down, and stops at what is frozen already. */
export function deepFreeze<T>(value: T): T {
  if (typeof value === 'object' && value !== null && !Object.isFrozen(value)) {
    for (const child of Array.isArray(value) ? (value as unknown[]) : Object.values(value)) deepFreeze(child);
    Object.freeze(value);
  }
  return value;
}

/** An object in a tree of plain data, such as a parsed query. */
export type SyntaxNode = Record<string, unknown>;

/** Calls `visit` for every object in a tree of plain data. */
export function walk(node: unknown, visit: (node: SyntaxNode) => void): void {
  if (typeof node !== 'object' || node === null) return;
  if (!Array.isArray(node)) visit(node as SyntaxNode);
  for (const child of Object.values(node)) walk(child, visit);
}
