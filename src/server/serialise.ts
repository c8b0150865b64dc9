import type { BrandConfig } from '../runtime/types.js';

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

const WRITERS: { readonly [Key in keyof BrandConfig]: (value: BrandConfig[Key]) => string } = {
  brand: shared,
  context: shared,
  categories: each,
  campaigns: each,
  verbals: each,
  visuals: each,
  audios: each,
  policies: each,
  automationRules: each,
  effective: JSON.stringify,
  vocabulary: ({ approved, prohibited, conflicts }) =>
    `{"approved":${each(approved)},"prohibited":${each(prohibited)},"conflicts":${JSON.stringify(conflicts)}}`,
  files: each,
  externalSystems: each,
  explanation: ({ contexts, excluded }) => `{"contexts":${shared(contexts)},"excluded":${JSON.stringify(excluded)}}`,
  overrides: each,
  reviewRequired: JSON.stringify,
  warnings: JSON.stringify,
  revision: JSON.stringify,
};
const KEYS = Object.keys(WRITERS) as (keyof BrandConfig)[];

/** The same text as `JSON.stringify`, which would take several times as long as resolving does. */
export function serialise(config: BrandConfig): string {
  let json = '';
  for (const key of KEYS) json += `${json ? ',' : '{'}"${key}":${WRITERS[key](config[key] as never)}`;
  return `${json}}`;
}
