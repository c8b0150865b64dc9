import { gunzipSync, gzipSync } from 'node:zlib';
import { SourceFile, type Position } from '../../../load/read/source.js';
import type { Statement } from '../../../load/read/statement.js';
import { bg, owl, rdf, rdfs } from '../../../load/vocabulary/namespaces.js';
import { builtInVocabulary, extend } from '../../../load/vocabulary/declarations.js';
import type { Vocabulary } from '../../../load/vocabulary/vocabulary.js';
import { Taxonomy, type TaxonomyEntry } from '../../../rules/scope/taxonomy.js';

// From layout 3 on, a push also stores what the files stated, so that a later release can derive from it by its own
// rules. The types here are a stored format: changing one needs a new layout.

/** What a revision's files stated, in their order. */
export interface StatedRevision {
  readonly statements: readonly Statement[];
  readonly vocabulary: Vocabulary;
  /** Layouts 1 and 2 have none. */
  readonly taxonomy?: Taxonomy;
}

export interface StoredPlace {
  readonly file: string;
  readonly sheet?: string | undefined;
  readonly line: number;
}

export type PlacedStatement = Omit<Statement, keyof Position | 'keyOffset'> & StoredPlace;

/** A class or property that a vocabulary file added or changed, with its values by property IRI. */
type StoredDeclaration = readonly [iri: string, values: Readonly<Record<string, readonly string[]>>];

/** Each text is a JSON list, gzipped, in base64. */
export interface StatedDocument {
  readonly vocabulary: string;
  readonly taxonomy: string;
  readonly statements: readonly string[];
}

const STATEMENTS_PER_TEXT = 10_000;

const pack = (list: readonly unknown[]) => gzipSync(JSON.stringify(list)).toString('base64');
const unpack = <T>(packed: string) => JSON.parse(gunzipSync(Buffer.from(packed, 'base64')).toString()) as T[];

export function toStatedDocument({
  statements,
  vocabulary,
  taxonomy = Taxonomy.EMPTY,
}: StatedRevision): StatedDocument {
  const texts: string[] = [];
  for (let start = 0; start < statements.length; start += STATEMENTS_PER_TEXT)
    texts.push(pack(statements.slice(start, start + STATEMENTS_PER_TEXT).map(placed)));
  return { vocabulary: pack(declarationsOf(vocabulary)), taxonomy: pack(taxonomy.entries), statements: texts };
}

export function fromStatedDocument(document: StatedDocument): StatedRevision {
  const declarations = unpack<StoredDeclaration>(document.vocabulary).map(([iri, values]) => ({
    iri,
    values: new Map(Object.entries(values)),
  }));
  return {
    statements: positioned(document.statements.flatMap(unpack<PlacedStatement>)),
    vocabulary: extend(builtInVocabulary(), declarations),
    taxonomy: new Taxonomy(unpack<TaxonomyEntry>(document.taxonomy)),
  };
}

function placed(statement: Statement): PlacedStatement {
  const { subject, predicate, value, datatype, language, details, splitFrom, file, offset } = statement;
  const place = { file: file.name, sheet: file.table?.sheet, line: file.locate(offset).line };
  return { subject, predicate, value, datatype, language, details, splitFrom, ...place };
}

/** A server does not have the files, so a text of empty lines stands in for each. */
export function positioned(statements: readonly PlacedStatement[]): Statement[] {
  const blank = '\n'.repeat(statements.reduce((most, { line }) => Math.max(most, line), 0));
  const files = new Map<string, SourceFile>();
  return statements.map(({ file: name, sheet, line, ...stated }) => {
    const key = JSON.stringify([name, sheet]);
    const file = files.get(key) ?? new SourceFile(name, blank, sheet === undefined ? undefined : { sheet });
    files.set(key, file);
    return { ...stated, file, offset: line - 1, keyOffset: line - 1 };
  });
}

function declarationsOf({ classes, properties }: Vocabulary): StoredDeclaration[] {
  const builtIn = builtInVocabulary();
  return [
    ...classes.all
      .filter((term) => builtIn.classes.get(term.iri) !== term)
      .map(({ iri, parents }) => [iri, { [rdf('type')]: [owl('Class')], [rdfs('subClassOf')]: parents }] as const),
    ...properties.all
      .filter((term) => builtIn.properties.get(term.iri) !== term)
      .map(({ iri, parents, domains, ranges, kind }): StoredDeclaration => [
        iri,
        {
          [rdf('type')]: [rdf('Property')],
          [rdfs('subPropertyOf')]: parents,
          [rdfs('domain')]: domains,
          [rdfs('range')]: ranges,
          [bg('valueKind')]: [kind],
        },
      ]),
  ];
}
