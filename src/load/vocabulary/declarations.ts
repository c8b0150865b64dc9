import { readFileSync } from 'node:fs';
import { asArray, lazy, unique } from '../../common/collections.js';
import { packagePath } from '../../common/files.js';
import { splitAliases } from './aliases.js';
import { PREFIXES, bg, lastSegment, owl, rdf, rdfs, schema, usualIri, xsd } from './namespaces.js';
import {
  TermTable,
  VALUE_KINDS,
  type Declaration,
  type ValueKind,
  type Vocabulary,
  type VocabularyTerm,
} from './vocabulary.js';

const CLASS_TYPES = [owl('Class'), rdfs('Class')];
const PROPERTY_TYPES = [owl('ObjectProperty'), owl('DatatypeProperty'), owl('AnnotationProperty'), rdf('Property')];

/** What only a class, or only a property, can have. A term with one of these needs no type. */
const CLASS_KEYS = [rdfs('subClassOf'), owl('equivalentClass')];
const PROPERTY_KEYS = [rdfs('subPropertyOf'), owl('equivalentProperty'), rdfs('domain'), rdfs('range')];

/** Adds declarations to a vocabulary. A known term can gain domains and parents; its kind of value stays. */
export function extend(base: Vocabulary, added: readonly Declaration[]): Vocabulary {
  const { aliases, rest: declarations } = splitAliases(base, added);
  const declared = (types: string[], keys: string[]) =>
    declarations.filter(
      ({ values }) =>
        keys.some((key) => values.has(key)) || values.get(rdf('type'))?.some((type) => types.includes(type)),
    );

  const classes = merge(base.classes, declared(CLASS_TYPES, CLASS_KEYS), (declaration, known) =>
    termOf(declaration, known, rdfs('subClassOf'), owl('equivalentClass')),
  );
  const properties = merge(base.properties, declared(PROPERTY_TYPES, PROPERTY_KEYS), (declaration, known, find) => {
    const term = termOf(declaration, known, rdfs('subPropertyOf'), owl('equivalentProperty'));
    const iris = (key: string) =>
      (declaration.values.get(key) ?? []).map(usualIri).map((iri) => classes.get(iri)?.iri ?? iri);
    const parent = term.parents.map(find).find((above) => above && (above.kind !== 'typed' || above.ranges.length > 0));
    const ranges =
      known?.ranges ?? (declaration.values.has(rdfs('range')) ? iris(rdfs('range')) : (parent?.ranges ?? []));
    return {
      ...term,
      domains: unique([...(known?.domains ?? []), ...iris(rdfs('domain')), ...iris(schema('domainIncludes'))]),
      ranges,
      kind: known?.kind ?? statedKind(declaration) ?? parent?.kind ?? kindOfRange(declaration, ranges[0]),
    };
  });
  return { classes, properties, aliases: new TermTable(aliases) };
}

/** `build` may `find` any other term, wherever the file declares it. */
function merge<T extends VocabularyTerm>(
  table: TermTable<T>,
  declarations: readonly Declaration[],
  build: (declaration: Declaration, known: T | undefined, find: (iri: string) => T | undefined) => T,
): TermTable<T> {
  const terms = new Map(table.all.map((term) => [term.iri, term]));
  const pending = new Map(declarations.map((declaration) => [declaration.iri, declaration]));

  function find(iri: string): T | undefined {
    const usual = table.get(iri)?.iri ?? iri;
    const declaration = pending.get(iri);
    pending.delete(iri);
    if (declaration) terms.set(usual, build(declaration, terms.get(usual), find));
    return terms.get(usual);
  }

  for (const { iri } of declarations) find(iri);
  return new TermTable([...terms.values()]);
}

function termOf(
  { iri, values }: Declaration,
  known: VocabularyTerm | undefined,
  parentKey: string,
  aliasKey: string,
): VocabularyTerm {
  const iris = (key: string) => (values.get(key) ?? []).map(usualIri);
  const tokenSpelling = iris(bg('tokenSpelling'))[0] ?? iri;
  // A company's equivalent of a Brando term stays a term of its own that implies the Brando one.
  const isBrando = iri.startsWith(PREFIXES.brando);
  const own = known ?? {
    iri,
    name: lastSegment(iri),
    comment: values.get(rdfs('comment'))?.[0] ?? '',
    aliases: isBrando ? iris(aliasKey) : [],
    tokenSpelling,
    parents: [],
  };
  return { ...own, parents: unique([...own.parents, ...iris(parentKey), ...(isBrando ? [] : iris(aliasKey))]) };
}

function statedKind({ values }: Declaration): ValueKind | undefined {
  return values.get(bg('valueKind'))?.find((kind): kind is ValueKind => Object.hasOwn(VALUE_KINDS, kind));
}

function kindOfRange({ values }: Declaration, range: string | undefined): ValueKind {
  if (range === xsd('string') || range === rdf('langString')) return 'text';
  if (range === xsd('anyURI')) return 'url';
  if (range === xsd('boolean')) return 'boolean';
  if (range === rdf('JSON')) return 'json';
  if (values.get(rdf('type'))?.includes(owl('ObjectProperty'))) return 'link';
  return range === undefined || range === rdfs('Literal') || range.startsWith(PREFIXES.xsd) ? 'typed' : 'link';
}

/** The files in vocab/ are flat and use well-known prefixes only, so they need no JSON-LD processor. */
function declarationsIn(name: string): Declaration[] {
  const file = JSON.parse(readFileSync(packagePath(`vocab/${name}`), 'utf8')) as {
    '@graph': ({ '@id': string; '@type'?: string } & Record<string, string | string[]>)[];
  };
  return file['@graph'].map(({ '@id': id, '@type': type, ...rest }) => ({
    iri: usualIri(id),
    values: new Map([
      [rdf('type'), asArray(type).map(usualIri)],
      ...Object.entries(rest).map(([key, value]) => [usualIri(key), asArray(value)] as const),
    ]),
  }));
}

export const builtInVocabulary = lazy((): Vocabulary =>
  ['brandoVoc_v1.3.jsonld', 'aliases.jsonld'].map(declarationsIn).reduce(extend, {
    classes: new TermTable([]),
    properties: new TermTable([]),
    aliases: new TermTable([]),
  }),
);
