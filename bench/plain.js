// The peers: what one would write with the libraries alone.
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

export const vocabularyQuery = (brand, context, gtin) => `${PREFIX}
  SELECT ?term ?list WHERE {
    { <${brand}> brando:usesVerbal ?source } UNION { <${context}> brando:usesVerbal ?source } UNION { ?source brando:appliesToGTIN "${gtin}" }
    ?source ?list ?term .
    FILTER(?list IN (brando:approvedTerms, brando:prohibitedTerms, brando:categoryApprovedTerms, brando:categoryProhibitedTerms))
  }`;
