import type { Triple } from 'sparqljs';
import { unique, walk } from '../../common/collections.js';
import { BrandgraphError } from '../../common/errors.js';
import { UnknownName } from '../../sparql/query/request.js';
import { count, quote } from '../../common/text.js';
import type { LoadedGraph } from '../../graph/graph.js';
import type { RevisionReader } from '../../graph/revision-reader.js';
import { readMoment } from '../../load/payloads/dates.js';
import type { SavedQuery } from '../../sparql/query/catalogue.js';
import { toRow, type Row } from '../../sparql/query/results.js';
import { PREFIXES, brando } from '../../load/vocabulary/namespaces.js';
import type { ToolReply } from './replies.js';

/**
 * The built-in queries that can show more of a hidden node than its id, name and level, each with the columns that name
 * such a node.
 */
const OWNERS: Readonly<Record<string, readonly string[]>> = {
  'automation-rules': ['rule'],
  'compliance-tags': ['policy'],
  'effective-requirements': ['source'],
  'effective-vocabulary': ['source'],
  expiring: ['node'],
  'external-resources': ['node'],
  'term-conflicts': ['approvedBy', 'prohibitedBy'],
};
const BY_RISK_TAG = ['risk-by-brand', 'risk-tags'];
/** A built-in query that is in none of these three lists is judged as a user's is. */
const HARMLESS =
  `brand-architecture campaigns category-hierarchy context-facets contexts contexts-without-mandatory-policy
  effective-policies enforcement-levels find-category hidden-policies node-counts policies request-layers rule-overrides
  select-context unused-nodes`.split(/\s+/);

/** The properties that say no more of a node than the other tools do. */
const OPEN = new Set([
  `${PREFIXES.rdf}type`,
  `${PREFIXES.schema}name`,
  ...['enforcementLevel', 'hasPolicy', 'hasAutomationRule'].map(brando),
  ...`class label file line unused hidden level enforcedAs rank parent governedBy attaches termSource policySource target`
    .split(' ')
    .map((name) => PREFIXES.bg + name),
]);

const iris = (all: Iterable<string>) => [...all].map((iri) => `<${iri}>`);

async function select({ runner }: RevisionReader, query: string): Promise<Row[]> {
  const answer = await runner.sparql(query, { isBuiltIn: true });
  return answer.type === 'select' ? answer.bindings.map(toRow) : [];
}

const column = (rows: readonly Row[], name: string) => rows.map((row) => String(row[name]));

/** The properties that a query reads, or nothing where it may read any. */
function propertiesOf({ syntax }: SavedQuery): string[] | undefined {
  let isOpenEnded = syntax.queryType === 'DESCRIBE';
  const found: string[] = [];
  const read = (path: Triple['predicate']): void => {
    if ('termType' in path ? path.termType !== 'NamedNode' : path.pathType === '!') isOpenEnded = true;
    else if ('termType' in path) found.push(path.value);
    else {
      // A path of no steps, with both ends unbound, matches every value in the graph.
      if (['*', '?'].includes(path.pathType)) isOpenEnded = true;
      for (const step of path.items) read(step);
    }
  };
  walk({ ...syntax, template: undefined }, (node) => {
    if (node.type === 'service') isOpenEnded = true;
    if (node.type !== 'bgp') return;
    for (const { predicate, object } of node.triples as Triple[]) {
      const isLookup =
        'value' in predicate && predicate.value === `${PREFIXES.bg}name` && object.termType === 'Literal';
      if (!isLookup) read(predicate);
    }
  });
  return isOpenEnded ? undefined : unique(found);
}

/** A query can reshape what it reads, so its rows cannot be filtered. It runs only if it cannot read what is withheld. */
async function assertHarmless(reader: RevisionReader, query: SavedQuery, withheld: readonly string[]): Promise<void> {
  if (withheld.length === 0) return;
  const refuse = (what: string) =>
    new BrandgraphError(
      'bad-query',
      `${quote(query.name)} is not run for a model, since it reads ${what}, which may hold hidden text or a rule's addresses; use another tool`,
    );
  const properties = propertiesOf(query)?.filter((iri) => !OPEN.has(iri));
  if (!properties) throw refuse('any property');
  const barred = new Set(withheld);
  const links = `SELECT ?node ?resource {
    VALUES ?link { brando:externalSystem brando:downloadableFile brando:supportingFile } ?node ?link ?resource }`;
  for (const { node, resource } of await select(reader, links))
    if (barred.has(String(node))) barred.add(String(resource));
  for (const property of iris(properties)) {
    // A derived value may be copied from a hidden node, and a node with no class may be a part of one.
    const holders = `SELECT DISTINCT ?node ?class { ?node ${property} ?value OPTIONAL { ?node bg:class ?class } }`;
    if (
      property.startsWith(`<${PREFIXES.bg}`) ||
      (await select(reader, holders)).some((row) => !row.class || barred.has(String(row.node)))
    )
      throw refuse(quote(property));
  }
}

/** A saved query's answer, without what hidden policies and tokens say and without the addresses of rules. */
export async function queryForModels(
  graph: LoadedGraph,
  reader: RevisionReader,
  name: string,
  parameters: Readonly<Record<string, string>>,
): Promise<ToolReply> {
  const query = await graph.catalogue.get(name);
  const moments = [undefined, ...(parameters.at ? [readMoment(parameters.at)] : [])];
  // A query is not for one request, so it hides what is hidden from any request, even if others may see it.
  const hidden = new Set([
    ...column(await select(reader, 'SELECT ?node { ?node bg:hidden true }'), 'node'),
    ...moments
      .flatMap((at) => graph.overrides(at).list)
      .flatMap(({ action, policies }) => (action === 'disable_retrieval' ? policies : [])),
  ]);
  const rules = async () =>
    column(await select(reader, 'SELECT ?node { ?node bg:class brando:AutomationRule }'), 'node');

  let isShown: (row: Row) => boolean = () => true;
  const owners = query.isBuiltIn && OWNERS[name];
  if (owners) {
    const barred = new Set([...hidden, ...(name === 'external-resources' ? await rules() : [])]);
    isShown = (row) => owners.every((owner) => !barred.has(String(row[owner])));
  } else if (query.isBuiltIn && BY_RISK_TAG.includes(name)) {
    const tagged = await select(reader, 'SELECT ?node ?tag { ?node bg:riskTag ?tag }');
    const shown = new Set(tagged.filter(({ node }) => !hidden.has(String(node))).map(({ tag }) => tag));
    isShown = ({ tag }) => shown.has(tag);
  } else if (!query.isBuiltIn || !HARMLESS.includes(name))
    await assertHarmless(reader, query, [...hidden, ...(await rules())]);

  const answer = await reader.runner.run(query, parameters).catch((error: unknown) => {
    // The name that is suggested may be a hidden node's id in another system.
    throw !query.isBuiltIn && error instanceof UnknownName ? error.withoutSuggestion() : error;
  });
  const warnings = [...(answer.warnings ?? []), graph.warning(moments.at(-1))].filter((one) => one !== undefined);
  const { revision } = reader;
  if (answer.type === 'ask') return { boolean: answer.boolean, warnings, revision };
  const all = answer.type === 'select' ? answer.bindings.map(toRow) : answer.triples.map((one) => toRow({ ...one }));
  const rows = all.filter(isShown);
  if (rows.length < all.length)
    warnings.push(`${count(all.length - rows.length, 'row')} withheld from models; hidden rules hold all the same`);
  const variables = answer.type === 'select' ? answer.variables : ['subject', 'predicate', 'object'];
  return { variables, rows, warnings: unique(warnings), revision };
}
