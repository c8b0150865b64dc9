import { escapeXml, quote } from '../../common/text.js';
import type { RdfTerm, RdfTriple } from '../../sparql/store/store.js';
import { rdf } from '../../load/vocabulary/namespaces.js';
import { Refusal } from './problems.js';

/** The longest end of an IRI that every XML parser takes as a name. The lookbehind keeps the search linear. */
const LOCAL_NAME = /(?<![\w.À-ÖØ-öø-ÿ-])[\d.-]*([A-Za-z_À-ÖØ-öø-ÿ][\w.À-ÖØ-öø-ÿ-]*)$/;

/** SPARQLWrapper and rdflib ask for this unless they are told otherwise. */
export function toRdfXml(triples: readonly RdfTriple[]): string {
  const labels = new Map<string, number>();
  const reference = ({ type, value }: RdfTerm, attribute: string) =>
    type === 'bnode'
      ? `rdf:nodeID="b${labels.get(value) ?? labels.set(value, labels.size).size - 1}"`
      : `rdf:${attribute}="${escapeXml(value)}"`;

  const descriptions = triples.map(({ subject, predicate: { value: predicate }, object }) => {
    const name = LOCAL_NAME.exec(predicate)?.[1];
    if (!name)
      throw new Refusal(406, 'not-acceptable', `RDF/XML cannot name ${quote(predicate)}; ask for text/turtle instead`);
    const start = `<${name} xmlns="${escapeXml(predicate.slice(0, -name.length))}"`;
    const { type, value, datatype, 'xml:lang': language } = object;
    const kind = language
      ? ` xml:lang="${escapeXml(language)}"`
      : datatype
        ? ` rdf:datatype="${escapeXml(datatype)}"`
        : '';
    const property =
      type === 'literal'
        ? `${start}${kind}>${escapeXml(value)}</${name}>`
        : `${start} ${reference(object, 'resource')}/>`;
    return `<rdf:Description ${reference(subject, 'about')}>${property}</rdf:Description>\n`;
  });
  return `<?xml version="1.0" encoding="UTF-8"?>\n<rdf:RDF xmlns:rdf="${rdf('')}">\n${descriptions.join('')}</rdf:RDF>\n`;
}
