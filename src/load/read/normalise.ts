import { groupBy, memoize } from '../../common/collections.js';
import { count, listOf, quote } from '../../common/text.js';
import { kindOfProperty } from '../vocabulary/aliases.js';
import { schemaProperty } from '../vocabulary/foreign.js';
import { BLANK, PREFIXES, compact, escapeIri, idToIri, rdf, usualIri, xsd } from '../vocabulary/namespaces.js';
import type { VocabularyTerm, TermTable, ValueKind, Vocabulary } from '../vocabulary/vocabulary.js';
import { withUsualNames } from './aliases.js';
import { isListKind, splitList } from './lists.js';
import { partFinder } from './places.js';
import type { Reporter } from './source.js';
import {
  LINK,
  boolean,
  isText,
  link,
  looksLikeId,
  number,
  text,
  truthOf,
  type Statement,
  type Value,
} from './statement.js';
import { prohibits, withDetails } from './terms.js';

interface NormaliseOptions {
  readonly vocabulary: Vocabulary;
  readonly report: Reporter;
  /** Gives blank nodes numbers that no other file uses. */
  readonly nextBlank: () => number;
  /** The file's own prefixes, for links that it writes as strings. */
  readonly prefixes?: ReadonlyMap<string, string>;
}

/** The repairs that hold for every input format: one spelling of each term, and each value in its property's kind. */
export function normalise(stated: readonly Statement[], options: NormaliseOptions): Statement[] {
  const { vocabulary, report, nextBlank, prefixes } = options;
  // Remembered, so that each mention of a blank node gets the same number.
  const iriOf = memoize((id: string) =>
    id.startsWith('_:') || id.startsWith(BLANK) ? `${BLANK}b${nextBlank()}` : escapeIri(usualIri(id)),
  );
  const linkOf = (written: string) => {
    const [, prefix = '', rest] = /^([\w-]*):(?!\/\/)(.*)/s.exec(written.trim()) ?? [];
    return link(iriOf(idToIri(prefixes?.has(prefix) && rest !== undefined ? prefixes.get(prefix) + rest : written)));
  };

  function termOf(written: string, table: TermTable<VocabularyTerm>, offset: number): string {
    const iri = iriOf(written);
    const exact = table.get(iri);
    if (exact) return exact.iri;
    const isSchema = table === vocabulary.properties && iri.startsWith(PREFIXES.schema);
    const meant = (isSchema ? schemaProperty(iri.slice(PREFIXES.schema.length)) : table.meant(iri)?.iri) ?? iri;
    if (meant !== iri) report('key-case', offset, `${quote(compact(iri))} was read as ${quote(compact(meant))}`);
    return meant;
  }

  const statements: Statement[] = [];
  const kindOf = (predicate: string) => kindOfProperty(iriOf(predicate), vocabulary);
  const flat = inlineLists(withoutDerived(stated, report), (predicate) => Boolean(kindOf(predicate)));
  for (const statement of withUsualNames(flat, iriOf, vocabulary, report)) {
    const { file, offset, keyOffset, graph } = statement;
    const subject = iriOf(statement.subject);
    const predicate = termOf(statement.predicate, vocabulary.properties, keyOffset);
    let value: Value;
    if (statement.datatype !== LINK) value = coerce(literal(statement, iriOf, report), kindOf(predicate), linkOf);
    else
      value = link(
        predicate === rdf('type') ? termOf(statement.value, vocabulary.classes, offset) : iriOf(statement.value),
      );
    statements.push({ subject, predicate, ...value, file, offset, keyOffset, graph: graph && iriOf(graph) });
  }
  return splitLists(statements, vocabulary, report);
}

function withoutDerived(stated: readonly Statement[], report: Reporter): readonly Statement[] {
  const isDerived = ({ predicate }: Statement) =>
    (predicate.startsWith(PREFIXES.bg) || predicate.startsWith('bg:')) &&
    !/:(?:valueKind|tokenSpelling|code)$/.test(predicate);
  const derived = stated.filter(isDerived);
  if (!derived[0]) return stated;
  report(
    'derived-input',
    derived[0].keyOffset,
    `${count(derived.length, '`bg:` triple')} set aside, since brandgraph derives those itself`,
  );
  return stated.filter((statement) => !isDerived(statement));
}

/** Under a Brando property, an RDF list stands for its members. */
function inlineLists(stated: readonly Statement[], isBrando: (predicate: string) => boolean): readonly Statement[] {
  const cells = groupBy(
    stated.filter(({ predicate }) => predicate === rdf('first') || predicate === rdf('rest')),
    ({ subject }) => subject,
  );
  const inlined = new Set<Statement>();
  const flat = stated.flatMap((statement) => {
    if (
      statement.datatype !== LINK ||
      !(cells.has(statement.value) || statement.value === rdf('nil')) ||
      !isBrando(statement.predicate)
    )
      return [statement];
    const members: Statement[] = [];
    const visited = new Set([statement.value]);
    for (const cell of visited) {
      for (const part of cells.get(cell) ?? []) {
        inlined.add(part);
        if (part.predicate === rdf('rest')) visited.add(part.value);
        else
          members.push({
            ...part,
            subject: statement.subject,
            predicate: statement.predicate,
            keyOffset: statement.keyOffset,
          });
      }
    }
    return members;
  });
  return flat.filter((statement) => !inlined.has(statement));
}

function literal(statement: Statement, iriOf: (iri: string) => string, report: Reporter): Value {
  const { language, offset } = statement;
  const value = statement.value.replace(/\p{Cs}/gu, '\ufffd');
  if (value !== statement.value)
    report('garbled-text', offset, `${quote(value)} holds half of a surrogate pair, which is no character`);
  if (language === undefined)
    return { value, datatype: statement.datatype === rdf('langString') ? xsd('string') : iriOf(statement.datatype) };
  const tag = language.toLowerCase().replaceAll('_', '-');
  if (/^[a-z]+(?:-[a-z0-9]+)*$/.test(tag)) return { value, datatype: rdf('langString'), language: tag };
  report('dropped-value', offset, `${quote(language)} is not a language tag, so the text is kept without it`);
  return text(value);
}

function coerce(literal: Value, kind: ValueKind | undefined, linkOf: (written: string) => Value): Value {
  const written = literal.value.trim();
  switch (kind) {
    case 'link':
      return isText(literal) || literal.datatype === xsd('anyURI') ? linkOf(written) : literal;
    case 'boolean':
    case 'inheritance': {
      const truth = truthOf(written);
      if (truth !== undefined) return boolean(truth);
      return kind === 'inheritance' && looksLikeId(written) ? linkOf(written) : untagged(literal);
    }
    case 'rank':
      return /^-?\d+$/.test(written) ? number(written) : untagged(literal);
    case 'code':
    case 'gtins':
      return literal.datatype === xsd('boolean') ? literal : text(written);
    case 'json':
    case 'url':
    case 'tags':
      return untagged(literal);
    default:
      return literal;
  }
}

/** A context's default language is meant for prose. */
function untagged(literal: Value): Value {
  return literal.language || literal.datatype === rdf('JSON') ? text(literal.value) : literal;
}

function splitLists(statements: readonly Statement[], vocabulary: Vocabulary, report: Reporter): Statement[] {
  const kindOf = (statement: Statement) => vocabulary.properties.get(statement.predicate)?.kind;
  const counts = new Map<string, Map<string, number>>();
  for (const statement of statements) {
    if (kindOf(statement) !== 'terms') continue;
    let bySubject = counts.get(statement.predicate);
    if (!bySubject) counts.set(statement.predicate, (bySubject = new Map<string, number>()));
    bySubject.set(statement.subject, (bySubject.get(statement.subject) ?? 0) + 1);
  }

  const result: Statement[] = [];
  const add = (item: Statement) =>
    result.push(
      prohibits(item.predicate, vocabulary) && isText(item)
        ? withDetails(item, (message, help) => report('term-details', item.offset, message, help))
        : item,
    );
  for (const statement of statements) {
    const kind = kindOf(statement);
    const { subject, predicate, value, offset } = statement;
    const items =
      kind && isListKind(kind) && isText(statement)
        ? splitList(value, kind, (counts.get(predicate)?.get(subject) ?? 1) === 1)
        : undefined;
    if (!items || (items.length === 1 && items[0] === value)) {
      add(statement);
      continue;
    }
    if (items.length === 0) report('empty-value', offset, `${quote(compact(predicate))} has an empty item`);
    if (items.length > 1)
      report(
        'split-list',
        offset,
        `one string was read as ${items.length} values: ${listOf(
          items.slice(0, 100).map((item) => quote(item, 30)),
          'and',
          4,
        )}`,
      );
    // A table has placed its terms already.
    const offsetOf =
      prohibits(predicate, vocabulary) && !statement.file.table ? partFinder(value, statement) : undefined;
    for (const item of items) add({ ...statement, value: item, offset: offsetOf?.(item) ?? offset, splitFrom: value });
  }
  return result;
}
