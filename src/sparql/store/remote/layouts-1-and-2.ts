import { isDeepStrictEqual } from 'node:util';
import { asArray, groupBy, isObject, type Json, type JsonObject } from '../../../common/collections.js';
import { quote } from '../../../common/text.js';
import { indexNodes } from '../../../load/nodes/nodes.js';
import { splitList } from '../../../load/read/lists.js';
import { LINK, boolean, isText, link, number, text, type Value } from '../../../load/read/statement.js';
import { prohibits, readTerm } from '../../../load/read/terms.js';
import { PREFIXES, bg, brando, lastSegment, owl, rdf, rdfs, usualIri } from '../../../load/vocabulary/namespaces.js';
import { builtInVocabulary, extend } from '../../../load/vocabulary/declarations.js';
import type { Declaration, ValueKind, Vocabulary } from '../../../load/vocabulary/vocabulary.js';
import { detailsOf } from '../../../rules/text/terms.js';
import type { Binding } from '../store.js';
import { positioned, type PlacedStatement, type StatedRevision, type StoredPlace } from './statements.js';

// Layouts 1 and 2 did not store what the files stated, so it is pieced together from each node's `bg:json`, from
// `bg:asWritten` and from the validation report. The types here say what those releases wrote, and never change.

const DETAILS = ['use', 'except', 'matchCase', 'forms', 'note'] as const;

interface StoredTermRule {
  readonly term: string;
  readonly language?: string;
  readonly use?: readonly string[];
  readonly except?: readonly string[];
  readonly matchCase?: boolean;
  readonly forms?: boolean;
  readonly note?: string;
}

/** The part of `bg:json` that is read. */
export interface StoredNode extends StoredPlace {
  readonly id: string;
  readonly order: number;
  readonly classes: readonly string[];
  readonly node: JsonObject;
  /** In layout 2, the prohibited terms that have details, in the order of the node's values. */
  readonly termRules?: readonly StoredTermRule[];
  /** In layout 2, the `file:line` of the prohibited terms that stand in another file than the node. */
  readonly termPlaces?: readonly (readonly [term: string, place: string])[];
}

/** The part of a finding in the stored report that is read. */
export interface StoredFinding extends StoredPlace {
  readonly message: string;
  readonly node?: string;
  readonly property?: string;
}

interface OlderRevision {
  readonly layout: number;
  readonly nodes: readonly StoredNode[];
  readonly findings: readonly StoredFinding[];
  readonly select: (query: string) => Promise<readonly Binding[]>;
}

/** The faults that say that no vocabulary declared a term. */
const UNDECLARED = ['near-miss', 'unknown-term', 'undeclared-prefix'].map((code) => `<${bg(`fault-${code}`)}>`);

/** What the files of a revision stated, and as much of their vocabulary as the revision shows. */
export async function recoverStated({ layout, nodes, findings, select }: OlderRevision): Promise<StatedRevision> {
  const faults = await select(
    `SELECT DISTINCT ?message WHERE { VALUES ?fault { ${UNDECLARED.join(' ')} } ?id ?fault ?message }`,
  );
  const messages = faults.map(({ message }) => message?.value ?? '');
  const vocabulary = extend(builtInVocabulary(), [...ownClasses(nodes), ...ownProperties(nodes, messages)]);

  // Layout 1 stored each prohibited term as it was written, and layout 2 took its details off.
  const asWritten = layout === 1 ? [] : await select(`SELECT ?id ?text WHERE { ?id <${bg('asWritten')}> ?text }`);
  const writtenBy = groupBy(asWritten, ({ id }) => id?.value);
  const findingsBy = groupBy(findings, ({ node }) => node);
  const undescribed = new Map(nodes.filter(({ node }) => Object.keys(node).length === 1).map((one) => [one.id, one]));

  const statements = positioned(
    nodes.flatMap((node) => {
      const written = (writtenBy.get(node.id) ?? []).map(({ text }) => text?.value ?? '');
      const own = withFindingPlaces(statementsOf(node, node.node), findingsBy.get(node.id) ?? []);
      const [first, ...rest] = withTerms(own, node, written, vocabulary);
      // A node takes its place from its first statement, and one that nothing describes from the link to it.
      return [
        ...(first ? [{ ...first, ...placeOf(node), sheet: first.sheet }] : []),
        ...rest.map((one) => {
          const target = one.datatype === LINK && undescribed.get(one.value);
          return target ? { ...one, ...placeOf(target) } : one;
        }),
      ];
    }),
  );

  // A vocabulary given with the push may have made a node a Brando one, by a subclass or by a property's range.
  const indexed = indexNodes(statements, vocabulary);
  const types = nodes.flatMap((node) =>
    statementsOf(node, { '@type': node.classes.filter((iri) => !indexed.get(node.id)?.classes.includes(iri)) }),
  );
  return { statements: [...statements, ...positioned(types)], vocabulary };
}

const placeOf = ({ file, sheet, line }: StoredPlace): StoredPlace => ({ file, sheet, line });

function parsePlace(written = ''): StoredPlace | undefined {
  const [, file, line] = /^([^]*):(\d+)$/.exec(written) ?? [];
  return file ? { file, line: Number(line) } : undefined;
}

function statementsOf(node: StoredNode, properties: JsonObject): PlacedStatement[] {
  return Object.entries(properties).flatMap(([key, values]) => {
    if (key === '@id') return [];
    const predicate = key === '@type' ? rdf('type') : usualIri(key);
    return asArray<Json>(values).map((json) => ({
      subject: node.id,
      predicate,
      ...(key === '@type' ? link(usualIri(json as string)) : valueOf(json)),
      ...placeOf(node),
    }));
  });
}

/** Only the report has the line of a faulty value, which a request's warning gives. */
function withFindingPlaces(own: readonly PlacedStatement[], findings: readonly StoredFinding[]): PlacedStatement[] {
  const byProperty = groupBy(own, ({ predicate }) => predicate);
  const findingsBy = groupBy(findings, ({ property }) => property);
  return own.map((one) => {
    const candidates = findingsBy.get(one.predicate) ?? [];
    const finding =
      byProperty.get(one.predicate)?.length === 1
        ? candidates[0]
        : candidates.find(({ message }) => message.includes(quote(one.value)));
    return finding ? { ...one, ...placeOf(finding) } : one;
  });
}

/** Gives each prohibited term its details and its place back. `written` are the strings that values were taken from. */
function withTerms(
  own: readonly PlacedStatement[],
  node: StoredNode,
  written: readonly string[],
  vocabulary: Vocabulary,
): PlacedStatement[] {
  const { termRules = [], termPlaces = [] } = node;
  const keyOf = (term: string, language?: string) => `${language ?? ''} ${term}`;
  const rules = groupBy(termRules, ({ term, language }) => keyOf(term, language));
  const places = groupBy(termPlaces, ([term]) => term);
  const forms = groupBy(
    written.flatMap((splitFrom) =>
      splitList(splitFrom, 'terms', true).flatMap((item) =>
        asArray(readTerm(item)).map((read) => ({ ...read, splitFrom })),
      ),
    ),
    ({ term }) => term,
  );
  // A term that a list also has bare is an error, whatever severity its other form gives.
  const listedBare = new Set(
    written.flatMap((list) => splitList(list, 'terms', true)).filter((item) => !readTerm(item)),
  );

  return own.map((one) => {
    // A campaign's terms are derived from its payload, and stand where that does.
    if (one.predicate === brando('temporaryOverrides'))
      return { ...one, ...parsePlace(termPlaces.find(([term]) => one.value.includes(term))?.[1]) };
    if (!prohibits(one.predicate, vocabulary) || !isText(one)) return one;
    const rule = rules.get(keyOf(one.value, one.language))?.shift();
    const place = parsePlace(places.get(one.value)?.shift()?.[1]) ?? (one.file === node.file ? {} : placeOf(node));
    const [form, otherForm] = forms.get(one.value) ?? [];
    if (!rule && !form) {
      const read = readTerm(one.value);
      return { ...one, ...place, ...(read && { value: read.term, details: read.details, splitFrom: one.value }) };
    }
    // The written form may have keys that layout 2 ignored. Where it disagrees with the stored rule, the node stated
    // the term more than once, and only the rule has what those statements add up to.
    const isWhole =
      form &&
      !otherForm &&
      !listedBare.has(one.value) &&
      DETAILS.every((key) => isDeepStrictEqual(form.details?.[key], rule?.[key]));
    const details = isWhole ? form.details : detailsOf({ ...rule, language: undefined });
    return { ...one, ...place, details, splitFrom: form?.splitFrom };
  });
}

function valueOf(json: Json): Value {
  if (typeof json === 'boolean') return boolean(json);
  if (typeof json === 'number') return number(json);
  if (!isObject(json)) return text(json as string);
  const { '@id': id, '@value': value = '', '@language': language, '@type': type = '' } = json as Record<string, string>;
  if (id !== undefined) return link(id);
  if (language) return { value, datatype: rdf('langString'), language };
  // Any other datatype was stored in full, and in the spelling that its file had.
  return { value, datatype: type.includes('/') ? type : usualIri(type) };
}

/** A company's class is taken for a subclass of each Brando class that all of its nodes have. */
function ownClasses(nodes: readonly StoredNode[]): Declaration[] {
  const { classes } = builtInVocabulary();
  return [...new Set(nodes.flatMap((node) => node.classes))]
    .filter((iri) => !classes.get(iri) && !isForeign(iri))
    .map((iri) => {
      const [first = [], ...others] = nodes.map((node) => node.classes).filter((own) => own.includes(iri));
      const above = first.filter((one) => classes.get(one) && others.every((own) => own.includes(one)));
      return {
        iri,
        values: new Map([
          [rdf('type'), [owl('Class')]],
          [rdfs('subClassOf'), above],
        ]),
      };
    });
}

/** A company's properties. Their superproperties are not needed, since a stored node has the values that those imply. */
function ownProperties(nodes: readonly StoredNode[], faults: readonly string[]): Declaration[] {
  const { properties } = builtInVocabulary();
  const uses = nodes.flatMap(({ node }) => Object.entries(node).filter(([key]) => !key.startsWith('@')));
  const isDeclared = (iri: string) => !faults.some((message) => message.includes(`${lastSegment(iri)}\` is not`));
  return [...groupBy(uses, ([key]) => usualIri(key))]
    .filter(([iri]) => !properties.get(iri) && !isForeign(iri) && isDeclared(iri))
    .map(([iri, own]) => ({
      iri,
      values: new Map([
        [rdf('type'), [rdf('Property')]],
        [bg('valueKind'), [kindOf(own.map(([, values]) => values))]],
      ]),
    }));
}

/** A kind under which these values are written as they were stored. Only a list property has a list of one. */
function kindOf(uses: readonly Json[]): ValueKind {
  const values = uses.flat().map(valueOf);
  if (uses.some((use) => Array.isArray(use) && use.length === 1))
    return values.every(({ datatype }) => datatype === LINK) ? 'link' : 'textsOrJson';
  return values.some(({ value }) => /^\s*[{[]/.test(value)) ? 'textOrJson' : 'typed';
}

function isForeign(iri: string): boolean {
  return Object.values(PREFIXES).some((base) => base !== PREFIXES.brando && iri.startsWith(base));
}
