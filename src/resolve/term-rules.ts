import type { Frozen } from '../common/collections.js';
import { detailsOf, type TermRule } from '../rules/text/terms.js';
import type { MergedTerm } from './types.js';

/** What each source says of a term. */
export function rulesOf(entry: Frozen<MergedTerm>): readonly (TermRule & { readonly source: string })[] {
  const { term, rules, sources } = entry;
  return rules ?? sources.map((source) => ({ term, ...detailsOf(entry), source }));
}
