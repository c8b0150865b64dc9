import { Taxonomy, type TaxonomyEntry } from '../../rules/scope/taxonomy.js';
import { text } from '../read/statement.js';
import { PREFIXES, bg } from '../vocabulary/namespaces.js';
import type { Emit } from './scope-triples.js';

/** Enough that the largest taxonomies stay under a server's usual cap on rows. */
const ENTRIES_PER_TEXT = 500;

type StoredEntries = readonly [start: number, entries: TaxonomyEntry[]];

/** Puts the taxonomy into the graph, so that a reader of a store needs no file to place a request's code. */
export function emitTaxonomy({ entries }: Taxonomy, emit: Emit): void {
  for (let start = 0; start < entries.length; start += ENTRIES_PER_TEXT) {
    const stored: StoredEntries = [start, entries.slice(start, start + ENTRIES_PER_TEXT)];
    emit(`${PREFIXES.bg}taxonomy:${start}`, bg('taxonomyJson'), text(JSON.stringify(stored)));
  }
}

/** From the values of `bg:taxonomyJson`, in any order. */
export function storedTaxonomy(texts: readonly string[]): Taxonomy {
  const parts = texts.map((json) => JSON.parse(json) as StoredEntries);
  return new Taxonomy(parts.sort(([a], [b]) => a - b).flatMap(([, entries]) => entries));
}
