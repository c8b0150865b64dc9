import type * as RDF from '@rdfjs/types';
import { DataFactory } from 'n3';
import type { Query as Syntax } from 'sparqljs';
import { bg } from '../../load/vocabulary/namespaces.js';

/**
 * The empty VALUES blocks that the runner fills for a request, by their variables. `fits` and `categories` come from
 * the matcher, `standIn` from select-context and `layers` from request-layers. `schedules` needs only a moment. The
 * first column of each is an IRI, and the second a word.
 */
const TABLES = {
  fits: ['?condition', '?fit'],
  categories: ['?category', '?stands'],
  layers: ['?layer', '?gives'],
  standIn: ['?layer', '?standsIn'],
  schedules: ['?schedule', '?running'],
} as const;

export type TableName = keyof typeof TABLES;
export type Tables = Partial<Record<TableName, readonly (readonly [iri: string, word: string])[]>>;

const EMPTY_BLOCK = /\bVALUES\s*\(\s*(\?\w+)\s+(\?\w+)\s*\)\s*\{\s*\}/gi;

/** A parsed VALUES block has its variables only in its rows, so each of ours gets a row that marks it. */
export function markTables(text: string): { text: string; tables: TableName[] } {
  const tables = new Set<TableName>();
  const marked = text.replace(EMPTY_BLOCK, (block, first: string, second: string) => {
    const name = (Object.keys(TABLES) as TableName[]).find((one) => TABLES[one].join() === `${first},${second}`);
    if (!name) return block;
    tables.add(name);
    return block.replace('{', `{(<${bg(name)}> "")`);
  });
  return { text: marked, tables: [...tables] };
}

/** Without `schedules`, every window is open all week, and that block is left out. */
export function fillTables(syntax: Syntax, tables: Tables): Syntax {
  const isIdle = (item: unknown) =>
    !tables.schedules &&
    (item as { values?: Record<string, RDF.Term | undefined>[] } | undefined)?.values?.[0]?.['?schedule']?.value ===
      bg('schedules');
  function fill(value: unknown): unknown {
    if (typeof value !== 'object' || value === null || 'termType' in value) return value;
    if (Array.isArray(value)) return value.filter((item) => !isIdle(item)).map(fill);
    const { type, values } = value as { type?: string; values?: Record<string, RDF.Term | undefined>[] };
    for (const name of type === 'values' ? (Object.keys(TABLES) as TableName[]) : []) {
      const [node, word] = TABLES[name];
      // With no rows the mark stays, and joins with nothing: not every store takes an empty block.
      if (values?.[0]?.[node]?.value !== bg(name) || !tables[name]?.length) continue;
      return {
        type,
        values: tables[name].map(([iri, text]) => ({
          [node]: DataFactory.namedNode(iri),
          [word]: DataFactory.literal(text),
        })),
      };
    }
    return Object.fromEntries(Object.entries(value).map(([key, child]) => [key, fill(child)]));
  }
  return fill(syntax) as Syntax;
}
