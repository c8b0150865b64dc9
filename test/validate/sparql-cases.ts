import { iri } from '../support/helpers.js';

export const SPARQL_DATA = `
  :tea a brando:Brand ; schema:name "Tea" .
  :de a :Market ; :region "EU" ; :rule :privacy, :claims ; :label "Deutschland"@de .
  :fr a :Market ; :region "EU" ; :rule :claims ; :label "France"@fr, "Frankreich"@de ; :near :de .
  :us a :Market ; :region "US" ; :rule [ :topic "privacy" ] ; :near :fr .
  :privacy :topic "privacy" .
  :claims :topic "claims" .`;

const query = (text) => `"""PREFIX : <${iri('')}> ${text}"""`;
export const sparql = (text) => `sh:sparql [ sh:select ${query(text)} ]`;
export const onMarkets = (constraints) => `:shape sh:targetClass :Market ; ${constraints} .`;
const select = (where) => onMarkets(sparql(`SELECT $this ${where}`));
const NO_PRIVACY = 'FILTER NOT EXISTS { $this :rule/:topic "privacy" }';

/** What each case shows, its shapes, and the focus node of each result. */
// prettier-ignore
export const SPARQL_CASES = [
  ['NOT EXISTS', select(`{ $this :region "EU" ${NO_PRIVACY} }`), ['fr']],
  ['a filter alone', select(`{ ${NO_PRIVACY} }`), ['fr']],
  ['a filter in NOT EXISTS', select('{ FILTER NOT EXISTS { ?other :near ?market FILTER (?market = $this) } }'), ['us']],
  ['OPTIONAL', select('{ OPTIONAL { $this :label ?label } FILTER (!BOUND(?label)) }'), ['us']],
  ['UNION', select('{ { FILTER ($this = :de) } UNION { $this :region "US" } }'), ['de', 'us']],
  ['a path of any length', select('{ $this :near* :fr }'), ['fr', 'us']],
  ['a count for each node', select('{ $this :rule ?rule } GROUP BY $this HAVING (COUNT(?rule) > 1)'), ['de']],
  ['a sub-select', select('{ { SELECT $this (COUNT(?label) AS ?n) { $this :label ?label } GROUP BY $this } FILTER (?n = 2) }'), ['fr']],
  ['a limit for each node', select('{ $this :rule ?rule } LIMIT 1'), ['de', 'fr', 'us']],
  ['a blank value', select('?value { $this :rule ?value FILTER isBlank(?value) }'), ['us']],
  ['a blank focus node', `:shape sh:targetSubjectsOf :topic ; ${sparql('SELECT $this { $this :topic ?topic FILTER (!isIRI($this)) }')} .`, ['blank']],
  ['$PATH', onMarkets(`sh:path :near ; ${sparql('SELECT $this ?value { $this $PATH ?value FILTER (?value = :de) }')}`), ['fr']],
  ['$PATH of several steps', onMarkets(`sh:path ( :rule :topic ) ; ${sparql('SELECT $this ?value { $this $PATH ?value FILTER (?value = "claims") }')}`), ['de', 'fr']],
  ['a query inside sh:not', onMarkets(`sh:not [ ${sparql(`SELECT $this { ${NO_PRIVACY} }`)} ]`), ['de', 'us']],
  ['queries inside sh:or', onMarkets(`sh:or ( [ ${sparql('SELECT $this { $this :region "EU" }')} ] [ ${sparql(`SELECT $this { ${NO_PRIVACY} }`)} ] )`), ['fr']],
  ['a target', `:shape sh:target [ a sh:SPARQLTarget ; sh:select ${query('SELECT ?this { ?this :region "EU" MINUS { ?this :near ?other } }')} ] ; sh:class :Nothing .`, ['de']],
  ['a type of target', `:In a sh:SPARQLTargetType ; rdfs:subClassOf sh:Target ; sh:parameter [ sh:path :area ] ; sh:select ${query('SELECT ?this { ?this :region $area }')} .
    :shape sh:target [ a :In ; :area "US" ] ; sh:class :Nothing .`, ['us']],
  ['a component that asks', `:Language a sh:ConstraintComponent ; sh:parameter [ sh:path :language ] ; sh:validator [ a sh:SPARQLAskValidator ; sh:ask ${query('ASK { FILTER (LANG($value) = $language) }')} ] .
    ${onMarkets('sh:path :label ; :language "de"')}`, ['fr']],
];
