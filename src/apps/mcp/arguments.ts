import type { Tool } from '@modelcontextprotocol/sdk/types.js';
import { z } from 'zod';
import { isObject, walk } from '../../common/collections.js';
import { BrandgraphError } from '../../common/errors.js';
import { quote } from '../../common/text.js';

/** Strict clients refuse an object with free keys, so one is described as a list of pairs. Both forms are read. */
export function pairs(description: string) {
  const asList = (given: unknown) =>
    isObject(given)
      ? Object.entries(given).flatMap(([key, value]) =>
          value === null ? [] : [typeof value === 'object' ? value : `${key}=${value}`],
        )
      : given;
  return z.preprocess(asList, z.array(z.string())).describe(`${description}, each as key=value`).optional();
}

export function fromPairs(list: readonly string[] | undefined): Record<string, string> {
  const entries = new Map<string, string>();
  for (const pair of list ?? []) {
    const [, key, value = ''] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
    if (!key) throw new BrandgraphError('bad-argument', `write ${quote(pair)} as key=value`);
    if (entries.has(key)) throw new BrandgraphError('bad-argument', `${quote(key)} is given twice; give it once`);
    entries.set(key, value);
  }
  return Object.fromEntries(entries);
}

/** The JSON Schema of a type, without the keywords that make some models' APIs refuse the whole list of tools. */
export function schemaOf(type: z.ZodType): Tool['inputSchema'] {
  const schema = z.toJSONSchema(type);
  delete schema.$schema;
  walk(schema, (node) => {
    if (isObject(node.additionalProperties)) delete node.additionalProperties;
  });
  return { required: [], ...schema } as Tool['inputSchema'];
}

/** A model that must fill in every argument sends `null` for those that it means to leave out. */
export function readArguments<Type extends z.ZodObject>(
  type: Type,
  given: Record<string, unknown> = {},
): z.infer<Type> {
  const stated = Object.entries(given).filter(([key, value]) => value !== null || !Object.hasOwn(type.shape, key));
  const { data, error } = type.safeParse(Object.fromEntries(stated));
  if (error) throw new BrandgraphError('bad-argument', z.prettifyError(error));
  return data;
}
