import { LRUCache } from 'lru-cache';
import { isObject } from '../../common/collections.js';
import type { BrandConfig } from '../../resolve/types.js';

/** The JSON of the frozen objects that resolutions share. */
const known = new WeakMap<object, string>();

function shared(value: object | null): string {
  if (value === null) return 'null';
  let json = known.get(value);
  if (json === undefined) known.set(value, (json = JSON.stringify(value)));
  return json;
}

function each(values: readonly object[], write: (value: object) => string = shared): string {
  let json = '';
  for (const value of values) json += json ? `,${write(value)}` : write(value);
  return `[${json}]`;
}

const WRITERS: { readonly [Key in keyof BrandConfig]-?: (value: BrandConfig[Key]) => string } = {
  brand: shared,
  request: JSON.stringify,
  context: shared,
  categories: each,
  campaigns: each,
  verbals: shared,
  visuals: shared,
  audios: shared,
  policies: each,
  automationRules: shared,
  effective: JSON.stringify,
  vocabulary: ({ approved, prohibited, conflicts }) =>
    `{"approved":${each(approved)},"prohibited":${each(prohibited)},"conflicts":${JSON.stringify(conflicts)}}`,
  files: each,
  externalSystems: each,
  explanation: ({ contexts, excluded, inDoubt }) =>
    `{"contexts":${shared(contexts)},"excluded":${JSON.stringify(excluded)},"inDoubt":${JSON.stringify(inDoubt)}}`,
  unsettled: shared,
  overrides: each,
  reviewRequired: JSON.stringify,
  warnings: JSON.stringify,
  revision: JSON.stringify,
  retrieval: JSON.stringify,
};
const KEYS = Object.keys(WRITERS) as (keyof BrandConfig)[];

/** The same text as `JSON.stringify`, which would take several times as long as resolving does. */
function serialise(config: BrandConfig): string {
  let json = '';
  for (const key of KEYS)
    if (config[key] !== undefined) json += `${json ? ',' : '{'}"${key}":${WRITERS[key](config[key] as never)}`;
  return `${json}}`;
}

/** Equal content. Resolutions share nearly all their parts, so this seldom looks deeper than a list. */
function isSame(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (Array.isArray(a) && Array.isArray(b))
    return a.length === b.length && a.every((item, index) => isSame(item, b[index]));
  if (!isObject(a) || !isObject(b)) return false;
  for (const key in a) if (!isSame(a[key], b[key])) return false;
  return Object.keys(a).length === Object.keys(b).length;
}

const MAX_BYTES = 64 * 2 ** 20;

/**
 * Gives a resolution's JSON, and keeps it for the URL. Every request is still resolved, and the bytes are reused only
 * for an equal result, so nothing here has to know of revisions, overrides or the time.
 */
export function bodyCache(): (url: string, config: BrandConfig) => Buffer {
  const bodies = new LRUCache<string, { config: BrandConfig; body: Buffer }>({
    maxSize: MAX_BYTES,
    sizeCalculation: ({ body }, url) => body.length + url.length,
  });
  return (url, config) => {
    const last = bodies.get(url);
    if (last?.config.revision === config.revision && isSame(last.config, config)) {
      // Its parts may be newer copies, which the next comparison can then skip.
      if (last.config.vocabulary !== config.vocabulary) last.config = config;
      return last.body;
    }
    const body = Buffer.from(serialise(config));
    bodies.set(url, { config, body });
    return body;
  };
}
