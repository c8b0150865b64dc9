import { groupBy, type Json } from '../../../common/collections.js';
import { quote } from '../../../common/text.js';
import type { Reporter } from '../source.js';

/** JSON or YAML with positions, and with numbers and repeated keys as they were typed. */
export type Tree = Scalar | List | Mapping;

export interface Scalar {
  readonly kind: 'string' | 'number' | 'boolean' | 'null';
  readonly offset: number;
  readonly text: string;
  /** An unquoted YAML scalar, whose kind is only YAML's guess. */
  readonly plain?: boolean;
}

export interface List {
  readonly kind: 'list';
  readonly offset: number;
  readonly items: Tree[];
}

export interface Mapping {
  readonly kind: 'map';
  readonly offset: number;
  readonly entries: MappingEntry[];
  /** The YAML source, where it could as well be a sentence with a colon in it. */
  readonly sentence?: string;
}

export interface MappingEntry {
  readonly key: string;
  readonly offset: number;
  readonly value: Tree;
}

export function isScalar(tree: Tree): tree is Scalar {
  return tree.kind !== 'list' && tree.kind !== 'map';
}

export function itemsOf(tree: Tree): Tree[] {
  return tree.kind === 'list' ? tree.items : [tree];
}

/** Compact JSON in the author's order. The values of a repeated key become one list. */
export function stringify(tree: Tree): string {
  switch (tree.kind) {
    case 'list':
      return `[${tree.items.map(stringify).join(',')}]`;
    case 'map': {
      const members = [...groupBy(tree.entries, (entry) => entry.key)].map(([key, entries]) => {
        const values = entries.map((entry) => entry.value);
        const value =
          values.length === 1
            ? (values[0] as Tree)
            : { ...tree, kind: 'list' as const, items: values.flatMap(itemsOf) };
        return `${JSON.stringify(key)}:${stringify(value)}`;
      });
      return `{${members.join(',')}}`;
    }
    case 'string':
      return JSON.stringify(tree.text);
    case 'null':
      return 'null';
    default:
      return tree.kind === 'boolean' ? tree.text.toLowerCase() : tree.text;
  }
}

export function toPlain(tree: Tree): Json {
  return JSON.parse(stringify(tree)) as Json;
}

export function reportDuplicateKeys(tree: Tree, report: Reporter): void {
  if (tree.kind === 'list') for (const item of tree.items) reportDuplicateKeys(item, report);
  if (tree.kind !== 'map') return;
  const seen = new Set<string>();
  for (const { key, offset, value } of tree.entries) {
    if (seen.has(key)) {
      const help = /^@?id$/.test(key)
        ? 'each node needs an object, or a list item, of its own'
        : 'write the key once, with a list of values';
      report('duplicate-key', offset, `the key ${quote(key)} appears twice in one object`, help);
    }
    seen.add(key);
    reportDuplicateKeys(value, report);
  }
}
