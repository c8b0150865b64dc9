import { readFileSync } from 'node:fs';
import { asArray, lazy, unique } from '../../common/collections.js';
import { packagePath } from '../../common/files.js';
import { looseKey } from '../../common/text.js';
import { splitAliases, type Alias } from './aliases.js';
import { PREFIXES, bg, brando, lastSegment, owl, rdf, rdfs, schema, usualIri, xsd } from './namespaces.js';

/** How a property's values are read: whether they form a list, and whether a JSON object may stand for one. */
export const VALUE_KINDS = {
  text: { many: false, json: false },
  texts: { many: true, json: false },
  code: { many: false, json: false },
  terms: { many: true, json: false },
  tags: { many: true, json: false },
  gtins: { many: true, json: false },
  json: { many: false, json: true },
  textOrJson: { many: false, json: true },
  textsOrJson: { many: true, json: true },
  inheritance: { many: true, json: true },
  rank: { many: false, json: false },
  link: { many: true, json: false },
  url: { many: false, json: false },
  boolean: { many: false, json: false },
  typed: { many: false, json: false },
} as const;
export type ValueKind = keyof typeof VALUE_KINDS;

export interface VocabularyTerm {
  readonly iri: string;
  readonly name: string;
  readonly comment: string;
  /** The other published spellings. */
  readonly aliases: readonly string[];
  readonly tokenSpelling: string;
  /** Its direct superclasses or superproperties. */
  readonly parents: readonly string[];
}

export interface Property extends VocabularyTerm {
  readonly kind: ValueKind;
  /** A subject must be of any one of these. */
  readonly domains: readonly string[];
  readonly ranges: readonly string[];
}

/** What a vocabulary file says of one term: its values by property IRI. */
export interface Declaration {
  readonly iri: string;
  readonly values: ReadonlyMap<string, readonly string[]>;
}

export class TermTable<T extends VocabularyTerm> {
  private readonly byIri = new Map<string, T>();
  private readonly byLooseName = new Map<string, T>();

  constructor(readonly all: readonly T[]) {
    for (const term of all) {
      for (const iri of [term.iri, ...term.aliases]) {
        this.byIri.set(iri, term);
        if (iri.startsWith(PREFIXES.brando)) this.byLooseName.set(looseKey(lastSegment(iri)), term);
      }
    }
  }

  /** The term with this IRI, in either spelling. */
  get(iri: string): T | undefined {
    return this.byIri.get(iri);
  }

  /** The Brando term with this name, whatever its case and separators. */
  named(name: string): T | undefined {
    return this.byLooseName.get(looseKey(name));
  }

  /** The term that an author means by this IRI. */
  meant(iri: string): T | undefined {
    return (
      this.get(iri) ?? (iri.startsWith(PREFIXES.brando) ? this.named(iri.slice(PREFIXES.brando.length)) : undefined)
    );
  }

  /** The term and every term of this table above it. */
  lineage(iri: string): T[] {
    const found = new Set(asArray(this.get(iri)));
    for (const term of found)
      for (const parent of term.parents) for (const above of asArray(this.get(parent))) found.add(above);
    return [...found];
  }
}

export interface Vocabulary {
  readonly classes: TermTable<VocabularyTerm>;
  readonly properties: TermTable<Property>;
  readonly aliases: TermTable<Alias>;
}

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

export const TOKEN_KINDS = {
  verbal: { class: brando('VerbalIdentity'), link: brando('usesVerbal') },
  visual: { class: brando('VisualIdentity'), link: brando('usesVisual') },
  audio: { class: brando('AudioIdentity'), link: brando('usesAudio') },
} as const;
export type TokenKind = keyof typeof TOKEN_KINDS;
export const TOKEN_KIND_NAMES = Object.keys(TOKEN_KINDS) as TokenKind[];
