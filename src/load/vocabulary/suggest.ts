import { closest, looseKey } from '../../common/text.js';
import { FOREIGN_PROPERTIES } from './foreign.js';
import { PREFIXES, lastSegment } from './namespaces.js';
import type { VocabularyTerm, TermTable } from './vocabulary.js';

/** The real term that a name is a slip of the keyboard away from. */
export function nearMiss<T extends VocabularyTerm>(name: string, table: TermTable<T>): T | undefined {
  const spellings = new Map(
    table.all.flatMap((term) => [term.iri, ...term.aliases].map((iri) => [looseKey(lastSegment(iri)), term])),
  );
  const key = looseKey(name);
  const match = closest(key, spellings.keys(), key.length < 8 ? 1 : 2) ?? key.replace(/ies$/, 'y').replace(/s$/, '');
  return spellings.get(match);
}

/** Likewise for the schema.org properties that brandgraph reads. */
export function nearSchemaProperty(name: string): string | undefined {
  const known = [...FOREIGN_PROPERTIES.keys()].filter((iri) => iri.startsWith(PREFIXES.schema));
  const spellings = new Map(known.map((iri) => [looseKey(lastSegment(iri)), iri]));
  return spellings.get(closest(looseKey(name), spellings.keys(), name.length < 8 ? 1 : 2) ?? '');
}

/** Words that authors use for Brando's own, as stems. */
const SYNONYMS: Record<string, string> = {
  banned: 'prohibited',
  forbidden: 'prohibited',
  restricted: 'prohibited',
  disallowed: 'prohibited',
  allowed: 'approved',
  word: 'term',
  phrase: 'term',
  color: 'colour',
  positioning: 'position',
  required: 'must',
  behavior: 'do',
  behaviour: 'do',
  slogan: 'tagline',
};

/** Words in so many terms that sharing one means nothing. */
const WEAK_WORDS = new Set([
  'has',
  'use',
  'of',
  'to',
  'in',
  'brand',
  'identity',
  'token',
  'policy',
  'context',
  'rule',
  'category',
  'style',
  'guideline',
  'system',
  'model',
  'reference',
  'external',
  'convention',
  'domain',
  'audience',
  'override',
  'scenario',
  'type',
]);

function words(name: string): string[] {
  return name
    .split(/(?<=[a-z])(?=[A-Z])|[^A-Za-z]+/)
    .map((word) =>
      word
        .toLowerCase()
        .replace(/ies$/, 'y')
        .replace(/(?<=[^as])s$/, ''),
    )
    .map((word) => (Object.hasOwn(SYNONYMS, word) ? (SYNONYMS[word] as string) : word));
}

/** The Brando term that shares the most telling words with an invented name. */
export function related<T extends VocabularyTerm>(name: string, candidates: readonly T[]): T | undefined {
  const wanted = words(name);
  let best: T | undefined;
  let highest = 0;
  for (const term of candidates.filter(({ iri }) => iri.startsWith(PREFIXES.brando))) {
    const own = words(term.name);
    const shared = own.filter((word) => wanted.includes(word));
    const score = shared.some((word) => !WEAK_WORDS.has(word)) ? shared.length / (own.length + wanted.length) : 0;
    if (score > highest) [best, highest] = [term, score];
  }
  return highest >= 0.2 ? best : undefined;
}
