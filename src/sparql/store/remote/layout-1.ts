import { asArray, groupBy, isObject, memoize, type Json, type JsonObject } from '../../../common/collections.js';
import { indexNodes } from '../../../load/nodes/nodes.js';
import { SourceFile } from '../../../load/read/source.js';
import { LINK, boolean, link, number, text, type Statement, type Value } from '../../../load/read/statement.js';
import { PREFIXES, bg, lastSegment, owl, rdf, rdfs, usualIri } from '../../../load/vocabulary/namespaces.js';
import { builtInVocabulary, extend } from '../../../load/vocabulary/declarations.js';
import { type Declaration, type ValueKind, type Vocabulary } from '../../../load/vocabulary/vocabulary.js';
import type { Binding } from '../store.js';
import { DamagedDocument } from './layout.js';

// A revision in layout 1 has the facts that the rules of its day derived, and today's rules need others. It also has
// every node whole in `bg:json`, so what the files stated can be read back and derived from again.

/** The part of layout 1's `bg:json` that is read. */
interface StoredNode {
  readonly id: string;
  readonly order: number;
  readonly classes: readonly string[];
  readonly file: string;
  readonly line: number;
  readonly node: JsonObject;
}

type Select = (query: string) => Promise<readonly Binding[]>;

/** A server may be unable to sort long texts, and so to page them. This many stay under any usual row cap. */
const NODES_PER_QUERY = 90;

/** The faults by which layout 1 says that no vocabulary declared a term. */
const UNDECLARED = ['near-miss', 'unknown-term', 'undeclared-prefix'].map((code) => `<${bg(`fault-${code}`)}>`);

/** What the files of a revision in layout 1 stated, and as much of their vocabulary as the revision shows. */
export async function readLayout1(
  select: Select,
  { graph, triples }: { readonly graph: string; readonly triples: number },
): Promise<{ statements: Statement[]; vocabulary: Vocabulary }> {
  const ids = (await select(`SELECT ?id WHERE { ?id <${bg('line')}> ?line }`)).map(({ id }) => `<${id?.value}>`);
  const nodes: StoredNode[] = [];
  for (let start = 0; start < ids.length; start += NODES_PER_QUERY) {
    const batch = ids.slice(start, start + NODES_PER_QUERY).join(' ');
    for (const { json } of await select(`SELECT ?json WHERE { VALUES ?id { ${batch} } ?id <${bg('json')}> ?json }`))
      nodes.push(JSON.parse(json?.value ?? '') as StoredNode);
  }
  const faults = await select(
    `SELECT DISTINCT ?message WHERE { VALUES ?fault { ${UNDECLARED.join(' ')} } ?id ?fault ?message }`,
  );
  // Counted last, so that a revision which was dropped meanwhile is not taken for a smaller one.
  const [total] = await select('SELECT (COUNT(*) AS ?triples) WHERE { ?s ?p ?o }');
  if (Number(total?.triples?.value) !== triples || nodes.length !== ids.length)
    throw new DamagedDocument(graph, 'push again');

  nodes.sort((a, b) => a.order - b.order);
  const at = positionsOf(nodes);
  const statements = nodes.flatMap((node) => statementsOf(node.id, node.node, at(node)));
  const messages = faults.map(({ message }) => message?.value ?? '');
  const vocabulary = extend(builtInVocabulary(), [...ownClasses(nodes), ...ownProperties(nodes, messages)]);

  // A vocabulary given with the push may have made a node a Brando one, by a subclass or by a property's range.
  const indexed = indexNodes(statements, vocabulary);
  for (const node of nodes) {
    const missing = node.classes.filter((iri) => !indexed.get(node.id)?.classes.includes(iri));
    statements.push(...statementsOf(node.id, { '@type': missing }, at(node)));
  }
  return { statements, vocabulary };
}

type StatementPosition = Pick<Statement, 'file' | 'offset' | 'keyOffset'>;

/** Only each node's file and line were kept, so a file is stood in for by empty lines. */
function positionsOf(nodes: readonly StoredNode[]): (node: StoredNode) => StatementPosition {
  const byFile = groupBy(nodes, ({ file }) => file);
  const fileOf = memoize((name: string) => {
    const lines = (byFile.get(name) ?? []).reduce((most, { line }) => Math.max(most, line), 0);
    return new SourceFile(name, '\n'.repeat(lines));
  });
  return ({ file, line }) => ({ file: fileOf(file), offset: line - 1, keyOffset: line - 1 });
}

function statementsOf(subject: string, node: JsonObject, place: StatementPosition): Statement[] {
  return Object.entries(node).flatMap(([key, values]) => {
    if (key === '@id') return [];
    const predicate = key === '@type' ? rdf('type') : usualIri(key);
    return asArray<Json>(values).map((json) => ({
      subject,
      predicate,
      ...(key === '@type' ? link(usualIri(json as string)) : valueOf(json)),
      ...place,
    }));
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

/** A node has only declared classes among its `classes`. Each is taken for a subclass of what all its nodes are. */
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

/** Their superproperties need no declaring, since each node was stored with the values that those imply. */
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
