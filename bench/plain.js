// The peers: what an expert would write with the libraries alone, on the stated triples.
import { readFileSync } from 'node:fs';
import jsonld from 'jsonld';
import { Store, Writer } from 'n3';

const PREFIX = 'PREFIX brando: <https://brandoschema.com/>';

export async function plainStore(file) {
  return new Store(await jsonld.toRDF(JSON.parse(readFileSync(file, 'utf8'))));
}

export async function bareOxigraph(ntriples) {
  const store = new (await import('oxigraph')).default.Store();
  store.load(ntriples, { format: 'application/n-triples', no_transaction: true });
  return store;
}

export const toNTriples = (store) => new Writer({ format: 'N-Triples' }).quadsToString([...store]);

export const RISK_BY_BRAND = `${PREFIX}
  SELECT ?brand ?tag (COUNT(DISTINCT ?policy) AS ?policies) WHERE {
    ?brand brando:hasContext?/brando:hasPolicy ?policy ; a brando:Brand .
    ?policy brando:riskTag ?tag .
  } GROUP BY ?brand ?tag`;

export const contextQuery = (brand, channel, region) => `${PREFIX}
  SELECT ?context WHERE {
    <${brand}> brando:hasContext ?context . ?context brando:domainContext ?facets .
    FILTER(CONTAINS(?facets, '"${channel}"') && CONTAINS(?facets, '"${region}"'))
  }`;

/** Every pattern has a fixed predicate, and every branch starts from a fixed node, so that no index is scanned. */
export function vocabularyQuery(brand, context, gtin) {
  const branches = [
    ...[brand, context].flatMap((holder) =>
      ['approvedTerms', 'prohibitedTerms'].map((list) => [`<${holder}> brando:usesVerbal ?source`, list]),
    ),
    ...['categoryApprovedTerms', 'categoryProhibitedTerms'].map((list) => [
      `?source brando:appliesToGTIN "${gtin}"`,
      list,
    ]),
  ].map(
    ([source, list]) => `{ ${source} . ?source brando:${list} ?${/approved/i.test(list) ? 'approved' : 'prohibited'} }`,
  );
  return `${PREFIX} SELECT ?approved ?prohibited WHERE { ${branches.join(' UNION ')} }`;
}

/** The rows of a query. One JSON text crosses from WebAssembly faster than an object for each term does. */
export const rowsFrom = (store, query) => JSON.parse(store.query(query, { results_format: 'json' })).results.bindings;
