import { BrandgraphError } from '../../../common/errors.js';
import type { TaxonomyEntry } from '../../../rules/scope/taxonomy.js';
import { describe } from '../read.js';
import type { Position } from '../source.js';

/** An entry, and where a file states it. */
export interface PlacedEntry extends TaxonomyEntry {
  readonly at: Position;
  /** Its parents need no entries of their own. */
  readonly mayLeadOutside?: boolean;
}

/** A fault in a taxonomy ends the load, since a missing link would keep restrictions from all that lies below it. */
export function badTaxonomy({ file, offset }: Position, message: string, help?: string): BrandgraphError {
  return new BrandgraphError('unreadable-input', describe({ code: 'syntax', file, offset, message, help }));
}

/** A file that is given as a taxonomy is not read as graph, so its rules would be lost. */
export function holdsBrando(at: Position): BrandgraphError {
  return badTaxonomy(at, 'the taxonomy holds Brando data', 'move that to a file of the graph');
}
