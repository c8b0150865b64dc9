import type * as RDF from '@rdfjs/types';
import { DataFactory } from 'n3';
import { asArray, isObject, unique } from '../../common/collections.js';
import { BrandgraphError } from '../../common/errors.js';
import { closest, listOf, quote } from '../../common/text.js';
import { nameKey } from '../../load/nodes/names.js';
import { readMoment } from '../../load/payloads/dates.js';
import { dateTime } from '../../load/read/statement.js';
import { REQUEST_FLAGS, kindOfField } from '../../rules/request-fields.js';
import { facetFor } from '../../rules/scope/facets.js';
import { isActive } from '../../rules/scope/windows.js';
import { bg, brando, gs1, idToIri, isAbsolute, lastSegment, xsd } from '../../load/vocabulary/namespaces.js';
import { QUERY_FIELDS, type Parameter, type SavedQuery } from './catalogue.js';
import type { Directory } from './directory.js';
import { variablesIn } from './parse.js';
import { inactiveContext, pick, pickCategories, requestedFacet, requestedGtin } from './request.js';

export type Parameters = Readonly<Record<string, string | number | boolean | Date | undefined>>;

/** The class among whose nodes an IRI parameter of this name is looked for. */
const CLASSES = new Map([
  ['context', brando('Context')],
  ['category', brando('BrandedCategory')],
  ['policy', brando('Policy')],
  ['campaign', brando('Campaign')],
  ['rule', brando('AutomationRule')],
  ['product', gs1('Product')],
]);

/** For a parameter of each name, the `bg:` properties that hold such values as `nameKey` gives them. */
const KEYED = new Map([
  ['riskTag', ['riskTag']],
  ['complianceTag', ['complianceTag']],
  ['tag', ['riskTag', 'complianceTag']],
  ['code', ['code']],
]);

/** A query that also reads the stated values may compare with those, so it gets the text as it was typed. */
function takesKey({ iris }: SavedQuery, name: string): boolean {
  const stated = ['riskTag', 'complianceTags', 'gpcCategoryCode', 'unspscCode', 'googleProductCategoryId'];
  return (KEYED.get(name) ?? []).some((key) => iris.has(bg(key))) && !stated.some((key) => iris.has(brando(key)));
}

const FLOATING = /^[+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?|INF)$/;

const LEXICAL_FORMS = new Map([
  ['integer', /^[+-]?\d+$/],
  ['decimal', /^[+-]?(?:\d+(?:\.\d+)?|\.\d+)$/],
  ['double', FLOATING],
  ['float', FLOATING],
  ['boolean', /^(?:true|false)$/],
]);

function defaultsOf({ metadata }: SavedQuery): Map<string, string> {
  const defaults = asArray(metadata.defaults).flatMap((entry) => (isObject(entry) ? Object.entries(entry) : []));
  return new Map(defaults.flatMap(([name, value]) => (typeof value === 'string' ? [[name, value] as const] : [])));
}

/** The moment that a query is asked about, unless that is the present. */
export function momentFor(query: SavedQuery, given: Parameters): number | undefined {
  const at = given.at ? asText('at', given.at) : defaultsOf(query).get('at');
  return at === undefined || at === 'now' || !query.parameters.some(({ name }) => name === 'at')
    ? undefined
    : readMoment(at);
}

/** The given values as text, with the query's defaults. An empty value counts as left out, as a form sends it. */
export function valuesFor(query: SavedQuery, given: Parameters): Map<string, string> {
  const names = unique(query.parameters.map(({ name }) => name));
  const values = defaultsOf(query);
  const further: string[] = [];
  for (const [name, value] of Object.entries(given)) {
    if (!names.includes(name) && names.includes('facets') && facetFor(name) !== name) {
      if (value) further.push(`${name}=${asText(name, value)}`);
      continue;
    }
    if (!names.includes(name)) {
      const meant = closest(name, names);
      const known =
        names.length > 0
          ? `it takes ${listOf(
              names.map((item) => quote(item)),
              'and',
            )}`
          : 'it takes none';
      throw new BrandgraphError(
        'bad-argument',
        `${query.name} has no parameter ${quote(name)}; ${meant ? `did you mean ${quote(meant)}?` : known}`,
      );
    }
    if (value !== undefined && value !== null && value !== '') values.set(name, asText(name, value));
  }
  // A query tells whether an option is on by whether its variable is bound.
  for (const flag of REQUEST_FLAGS) if (names.includes('facets') && values.get(flag) === 'false') values.delete(flag);
  if (further.length > 0) values.set('facets', [...asArray(values.get('facets')), ...further].join());
  if (names.includes('at')) values.set('at', new Date(readMoment(values.get('at'))).toISOString());
  return values;
}

/** The request among a query's values, as `resolve` takes it. */
export function requestIn(values: ReadonlyMap<string, string>): Record<string, unknown> {
  const pairs = (values.get('facets')?.split(',') ?? []).map((pair) => {
    const [, key, value = ''] = /^\s*([^=\s][^=]*)=(.*)$/.exec(pair) ?? [];
    if (!key) throw new BrandgraphError('bad-argument', `write facets as \`key=value,key=value\`, not ${quote(pair)}`);
    return [key.trim(), value] as const;
  });
  const valueOf = (name: string) => (kindOfField(name) === 'flag' ? values.get(name) === 'true' : values.get(name));
  return {
    ...Object.fromEntries(QUERY_FIELDS.map((name) => [name, valueOf(name)])),
    facets: Object.fromEntries(pairs),
  };
}

function asText(name: string, value: unknown): string {
  if (value instanceof Date) return new Date(readMoment(value, name)).toISOString();
  if (typeof value === 'string' || typeof value === 'boolean' || typeof value === 'bigint') return String(value);
  // String() would give a very small or large number an exponent, which an integer or a decimal cannot have.
  if (typeof value === 'number')
    return value.toLocaleString('en', { useGrouping: false, maximumSignificantDigits: 21 });
  throw new BrandgraphError('bad-argument', `${name} takes one text, number, boolean or date`);
}

/** The RDF term for each of a query's parameters, by variable. */
export async function termsFor(
  query: SavedQuery,
  values: ReadonlyMap<string, string>,
  directory: Directory,
): Promise<Map<string, RDF.Term | undefined>> {
  const brandParameter = query.parameters.find(({ name, type }) => name === 'brand' && type === 'iri');
  const brand =
    brandParameter && (brandParameter.required || values.has('brand'))
      ? await directory.brand(values.get('brand'))
      : undefined;

  const partsOf = async (owner: string, property: string, name: string) =>
    (await directory.linked(owner, brando(property))).filter(({ classes }) =>
      classes.includes(CLASSES.get(name) as string),
    );

  async function iriOf(name: string, value: string): Promise<string> {
    if (brand && name === 'context') {
      const context = pick(await partsOf(brand, 'hasContext', name), value, `context of ${quote(lastSegment(brand))}`);
      const at = values.get('at');
      if (at && !isActive(context.windows, Date.parse(at))) throw inactiveContext(context.id, Date.parse(at));
      return context.id;
    }
    if (brand && name === 'category')
      return pick(await partsOf(brand, 'hasProductCategory', name), value, `category of ${quote(lastSegment(brand))}`)
        .id;
    const classIri = CLASSES.get(name);
    // An IRI that is no node's, such as that of a class, is taken as it is.
    if (!classIri && isAbsolute(value) && !/\s/.test(value)) return idToIri(value);
    return (await directory.named(value, classIri, classIri ? name : 'node')).id;
  }

  async function termOf({ name, type, variable }: Parameter, value: string): Promise<RDF.Term | undefined> {
    if (type === 'iri') return DataFactory.namedNode(await iriOf(name, value));
    if (type === 'dateTime')
      return DataFactory.literal(dateTime(readMoment(value, name)).value, DataFactory.namedNode(xsd(type)));
    if (type === 'date')
      return DataFactory.literal(
        new Date(readMoment(value, name)).toISOString().slice(0, 10),
        DataFactory.namedNode(xsd(type)),
      );
    if (type.startsWith('@')) return DataFactory.literal(value, type.slice(1));
    if (LEXICAL_FORMS.get(type)?.test(value) === false)
      throw new BrandgraphError('bad-argument', `${name} must be of type ${type}, not ${quote(value)}`);
    if (type !== 'string') return DataFactory.literal(value, DataFactory.namedNode(xsd(type)));
    if (takesKey(query, name)) return DataFactory.literal(nameKey(value));
    if (name === 'gtin') return DataFactory.literal(requestedGtin(value));
    if (brand && name === 'category') {
      // A request may give a code that no category has, which only a query with a variable for it must refuse.
      if (!variablesIn(query.syntax).has(variable)) return undefined;
      // A name gives one category and a code or a department may give several, so a query gets the IRI or that text.
      const [first, second] = pickCategories(await partsOf(brand, 'hasProductCategory', name), value, brand);
      return first && !second ? DataFactory.namedNode(first.id) : DataFactory.literal(nameKey(value));
    }
    const text = kindOfField(name) === 'facet' ? requestedFacet(name, value) : value;
    return text === undefined ? undefined : DataFactory.literal(text);
  }

  const terms = new Map<string, RDF.Term | undefined>();
  for (const parameter of query.parameters) {
    const value = values.get(parameter.name);
    const isBrand = parameter.name === 'brand' && parameter.type === 'iri';
    const term = isBrand
      ? brand && DataFactory.namedNode(brand)
      : value !== undefined && (await termOf(parameter, value));
    if (!term && parameter.required)
      throw new BrandgraphError('bad-argument', `${query.name} needs the parameter ${quote(parameter.name)}`);
    terms.set(parameter.variable, term || undefined);
  }
  return terms;
}
