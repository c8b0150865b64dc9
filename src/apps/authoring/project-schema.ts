import { COLUMN_ROLES } from '../../check/feed/columns.js';
import type { JsonObject } from '../../common/collections.js';
import { PATH_KEYS } from '../../graph/project/project.js';
import { REQUEST_FIELDS } from '../../rules/request-fields.js';

const TEXT = { type: ['string', 'number'] };

const texts = (description: string) => ({ description, type: ['string', 'array'], items: { type: 'string' } });
const closed = (properties: JsonObject) => ({ type: 'object', properties, additionalProperties: false });

function requestSchema(description: string): JsonObject {
  const fields = Object.entries(REQUEST_FIELDS).map(([name, { kind, meaning }]) => {
    const type: JsonObject =
      kind === 'flag' ? { type: 'boolean' } : kind === 'facets' ? { type: 'object', additionalProperties: TEXT } : TEXT;
    return [name, { description: meaning, ...type }] as const;
  });
  return { description, ...closed(Object.fromEntries(fields)) };
}

/** The JSON Schema of a project file. */
export function projectSchema(): JsonObject {
  const entry = {
    ...closed({
      files: texts('Files, folders or patterns. A part such as {language} gives that field of the request'),
      exclude: texts('Files, folders or patterns to leave out'),
      feed: { description: 'A product feed', type: 'string' },
      columns: {
        description: "The feed's headings, by their role",
        ...closed(
          Object.fromEntries(COLUMN_ROLES.map((role) => [role, texts(`The columns with the role \`${role}\``)])),
        ),
      },
      request: requestSchema('Where these texts appear'),
    }),
    oneOf: ['files', 'feed'].map((key) => ({ properties: { [key]: true }, required: [key] })),
  };
  return closed({
    ...Object.fromEntries(Object.entries(PATH_KEYS).map(([key, meaning]) => [key, texts(meaning)])),
    request: requestSchema('Defaults for every request'),
    check: { description: 'What `brandgraph check` checks when it has no argument', type: 'array', items: entry },
  });
}
