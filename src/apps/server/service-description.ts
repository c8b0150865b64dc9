import type { Answer, RdfTerm } from '../../sparql/store/store.js';
import { PREFIXES } from '../../load/vocabulary/namespaces.js';

const SD = 'http://www.w3.org/ns/sparql-service-description#';
const FORMATS = [
  ...['JSON', 'XML', 'CSV', 'TSV'].map((name) => `SPARQL_Results_${name}`),
  ...['Turtle', 'N-Triples', 'JSON-LD', 'RDF_XML'],
];

const uri = (value: string): RdfTerm => ({ type: 'uri', value });

/** The SPARQL 1.1 Service Description of an endpoint. */
export function describeService(endpoint: string): Answer {
  const statements: (readonly [string, string])[] = [
    [`${PREFIXES.rdf}type`, `${SD}Service`],
    [`${SD}endpoint`, endpoint],
    [`${SD}supportedLanguage`, `${SD}SPARQL11Query`],
    ...FORMATS.map((name) => [`${SD}resultFormat`, `http://www.w3.org/ns/formats/${name}`] as const),
  ];
  return {
    type: 'graph',
    triples: statements.map(([predicate, object]) => ({
      subject: uri(endpoint),
      predicate: uri(predicate),
      object: uri(object),
    })),
  };
}
