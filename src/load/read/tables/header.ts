import { looseKey } from '../../../common/text.js';
import { COMMON_NAMES, schemaProperty } from '../../vocabulary/foreign.js';
import { PREFIXES, escapeIri, usualIri } from '../../vocabulary/namespaces.js';
import { nearMiss } from '../../vocabulary/suggest.js';
import type { Property, Vocabulary } from '../../vocabulary/vocabulary.js';
import type { SheetRow } from './sheet.js';

/** How many rows may stand above the header. */
export const MAX_TITLE_ROWS = 50;

export const isId = (name: string) => /^@?id$/i.test(name);
export const isType = (name: string) => /^@?type$/i.test(name);

const BANNING = /^(?:(?:banned|forbidden|prohibited)(?:word|term|phrase)s?|(?:word|term|phrase)stoavoid)$/;

/** The Brando property, or the company's own, that a column is named for. */
export function propertyOf(name: string, { properties }: Vocabulary): Property | undefined {
  if (name.includes(':')) return properties.meant(escapeIri(usualIri(name)));
  const key = BANNING.test(looseKey(name)) ? 'prohibitedterms' : looseKey(name);
  return properties.named(name) ?? properties.all.find((property) => looseKey(property.name) === key);
}

/** Whether the name alone says that a table is about Brando. */
export function isTelling(name: string, vocabulary: Vocabulary, { orMisspelt = false } = {}): boolean {
  if (usualIri(name).startsWith(PREFIXES.brando)) return true;
  const property = propertyOf(name, vocabulary) ?? (orMisspelt ? nearMiss(name, vocabulary.properties) : undefined);
  return property !== undefined && !COMMON_NAMES.has(property.name);
}

export interface Header {
  readonly index: number;
  readonly hasId: boolean;
  /** Higher for a row that is more plainly a header. */
  readonly score: number;
}

/** The first row with an `id` among its columns, or else the one with the most columns that we know. */
export function findHeader(rows: readonly SheetRow[], vocabulary: Vocabulary): Header | undefined {
  let best: Header | undefined;
  for (const [index, row] of rows.slice(0, MAX_TITLE_ROWS + 1).entries()) {
    const names = row.map(({ text }) => text).filter((name) => name.length < 200);
    const known = names.filter((name) => isType(name) || (propertyOf(name, vocabulary) ?? schemaProperty(name))).length;
    // Below a row that names our columns, a lone `ID` is a value, such as the code of Indonesia.
    const isValue = known === 0 && (best?.score ?? 0) > 1;
    // An earlier header wins, since another separator may make a header of the list in a cell.
    if (row.length > 1 && names.some(isId) && !isValue)
      return { index, hasId: true, score: 1000 * (MAX_TITLE_ROWS + 1 - index) + known };
    const score = known + (row.length > 1 ? 0.5 : 0);
    if (score > (best?.score ?? 0) && names.some((name) => isTelling(name, vocabulary)))
      best = { index, hasId: false, score };
  }
  return best;
}
