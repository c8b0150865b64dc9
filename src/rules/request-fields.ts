import { ALIAS_KEYS, FACETS, FACET_ALIASES, NAMED_FACETS, type FacetAlias, type NamedFacet } from './scope/facets.js';

// The one list of a request's fields. The library, the command line, HTTP, MCP, test files, saved queries and the
// dashboard all read it.

interface FieldValues {
  /** Stands for a node of the graph. */
  name: string;
  facet: string;
  /** Another key for a facet. */
  alias: string;
  facets: Readonly<Record<string, string>>;
  moment: string | Date;
  /** Off unless it is given. */
  flag: boolean;
}

interface RequestField {
  readonly kind: keyof FieldValues;
  readonly meaning: string;
}

const entries = <Key extends string, Field extends RequestField>(keys: readonly Key[], fieldOf: (key: Key) => Field) =>
  Object.fromEntries(keys.map((key) => [key, fieldOf(key)])) as Record<Key, Field>;

export const REQUEST_FIELDS = {
  brand: { kind: 'name', meaning: "The brand's name or IRI. May be left out where there is only one" },
  context: { kind: 'name', meaning: 'A context of the brand, in place of choosing one by the facets' },
  ...entries(NAMED_FACETS, (facet: NamedFacet) => ({ kind: 'facet', meaning: FACETS[facet].meaning })),
  ...entries(ALIAS_KEYS, (alias: FacetAlias) => ({ kind: 'alias', meaning: `The same as ${FACET_ALIASES[alias]}` })),
  facets: { kind: 'facets', meaning: 'Any further facets' },
  category: {
    kind: 'name',
    meaning: 'A product category, by name, department or class, or by GPC, UNSPSC or Google code or path',
  },
  gtin: { kind: 'name', meaning: "A product's GTIN" },
  product: { kind: 'name', meaning: "A product's name or IRI" },
  at: { kind: 'moment', meaning: 'The moment, as an ISO date or time. The default is now' },
  onlySelected: { kind: 'flag', meaning: 'Take restrictions from the selected context alone' },
  allCategories: { kind: 'flag', meaning: 'Take the restrictions of every category, for a text about any product' },
  strict: { kind: 'flag', meaning: 'Fail where a fuller request could have more restrictions' },
} as const satisfies Record<string, RequestField>;

type FieldName = keyof typeof REQUEST_FIELDS;
type KindOfField<Name extends FieldName> = (typeof REQUEST_FIELDS)[Name]['kind'];

/** The fields of these kinds, each with the type of its value. */
export type RequestValues<Kind extends keyof FieldValues = keyof FieldValues> = {
  -readonly [Name in FieldName as KindOfField<Name> extends Kind ? Name : never]?:
    FieldValues[KindOfField<Name>] | undefined;
};

export const FIELD_NAMES = Object.keys(REQUEST_FIELDS) as FieldName[];

/** Undefined for what is no field of a request. */
export function kindOfField(name: string): keyof FieldValues | undefined {
  return Object.hasOwn(REQUEST_FIELDS, name) ? REQUEST_FIELDS[name as FieldName].kind : undefined;
}

export const REQUEST_FLAGS = FIELD_NAMES.filter(
  (name): name is keyof RequestValues<'flag'> => kindOfField(name) === 'flag',
);
