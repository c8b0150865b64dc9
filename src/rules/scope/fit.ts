/**
 * How a request stands to one facet of a scope.
 *
 * - `equal`, `within`: the scope contains the request's value.
 * - `wildcard`: the scope takes any value.
 * - `unstated`, `broader`, `unknown`: the request has no value, one that the scope holds only in part, or one that is
 *   no known place or language. A better request would settle it.
 * - `doubtful`: the scope itself is not plain enough to rule the value out.
 * - `differs`: it provably lies outside.
 */
export type Fit = 'equal' | 'within' | 'wildcard' | 'unstated' | 'broader' | 'unknown' | 'doubtful' | 'differs';

export function isMatch(fit: Fit): boolean {
  return fit === 'equal' || fit === 'within';
}

export function isOpen(fit: Fit): boolean {
  return fit === 'unstated' || fit === 'broader' || fit === 'unknown';
}
