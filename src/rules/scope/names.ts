import { lazy } from '../../common/collections.js';

/** A value without its letter case, and with one hyphen for each run of separators. */
export function foldValue(written: string): string {
  return written
    .normalize('NFKC')
    .toLowerCase()
    .trim()
    .replace(/\.$/, '')
    .replace(/[\s_-]+/g, '-');
}

/** So that `Côte d’Ivoire` is `cote d'ivoire`, and `St. Kitts & Nevis` is `Saint Kitts and Nevis`. */
function nameKey(name: string): string {
  return foldValue(name.normalize('NFD').replace(/[\p{M}.'’()]/gu, ''))
    .replace('&', 'and')
    .replace(/^the-/, '')
    .replace(/^saint-/, 'st-');
}

/** Looks a name up in a table of codes by English name. */
export function codeByName(names: () => ReadonlyMap<string, string>): (name: string) => string | undefined {
  const codes = lazy(() => new Map([...names()].map(([name, code]) => [nameKey(name), code])));
  return (name) => codes().get(nameKey(name));
}
