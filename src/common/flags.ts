import { shellWord } from './text.js';

/** A request as the flags of `brandgraph resolve`. */
export function asFlags({
  facets = {},
  ...fields
}: {
  readonly facets?: Readonly<Record<string, string>> | undefined;
}): string {
  return [
    ...Object.entries(fields).flatMap(([key, value]) => {
      const flag = `--${key.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`)}`;
      return value === true ? flag : typeof value === 'string' ? `${flag} ${shellWord(value)}` : [];
    }),
    ...Object.entries(facets).map(([key, value]) => `--facet ${shellWord(`${key}=${value}`)}`),
  ].join(' ');
}
