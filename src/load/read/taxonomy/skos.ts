import { quote } from '../../../common/text.js';
import { BLANK, PREFIXES, isAbsolute, rdf } from '../../vocabulary/namespaces.js';
import { LINK, type Statement } from '../statement.js';
import { badTaxonomy, holdsBrando, type PlacedEntry } from './entry.js';

const SKOS = 'http://www.w3.org/2004/02/skos/core#';
const UPWARD = ['broader', 'broaderTransitive', 'broadMatch'];
const DOWNWARD = ['narrower', 'narrowerTransitive', 'narrowMatch'];

const isConcept = ({ predicate, value }: Statement) => predicate === rdf('type') && value === `${SKOS}Concept`;

/** An entry for each statement that declares a concept, gives its notation, or links it to one above or below. */
export function skosEntries(statements: readonly Statement[]): PlacedEntry[] {
  // Only where a file declares its concepts can a misspelt one be told from one that it does not describe.
  const declaresConcepts = statements.some(isConcept);
  return statements.flatMap((at): PlacedEntry | PlacedEntry[] => {
    const { subject, predicate, value, datatype } = at;
    if ((predicate === rdf('type') ? value : predicate).startsWith(PREFIXES.brando)) throw holdsBrando(at);
    const entry = (concept: string) => ({ scheme: 'skos', code: iriOf(concept, at), at }) as const;
    const name = predicate.startsWith(SKOS) ? predicate.slice(SKOS.length) : '';
    if (isConcept(at)) return entry(subject);
    if (name === 'notation' && datatype !== LINK) return { ...entry(subject), aliases: [value] };
    // A match is a link to a concept of another scheme.
    const mayLeadOutside = !declaresConcepts || name.endsWith('Match');
    if (UPWARD.includes(name)) return { ...entry(subject), parents: [iriOf(value, at)], mayLeadOutside };
    if (DOWNWARD.includes(name)) return [entry(subject), { ...entry(value), parents: [subject] }];
    return [];
  });
}

function iriOf(concept: string, at: Statement): string {
  if (concept.startsWith(BLANK)) throw badTaxonomy(at, 'the concept has no IRI', 'give it one');
  if (!isAbsolute(concept)) throw badTaxonomy(at, `${quote(concept)} is not the IRI of a concept`);
  return concept;
}
