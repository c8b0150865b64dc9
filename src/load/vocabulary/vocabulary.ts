import { asArray } from '../../common/collections.js';
import { looseKey } from '../../common/text.js';
import { PREFIXES, brando, lastSegment } from './namespaces.js';

/** How a property's values are read: whether they form a list, and whether a JSON object may stand for one. */
export const VALUE_KINDS = {
  text: { many: false, json: false },
  texts: { many: true, json: false },
  code: { many: false, json: false },
  terms: { many: true, json: false },
  tags: { many: true, json: false },
  gtins: { many: true, json: false },
  json: { many: false, json: true },
  textOrJson: { many: false, json: true },
  textsOrJson: { many: true, json: true },
  inheritance: { many: true, json: true },
  rank: { many: false, json: false },
  link: { many: true, json: false },
  url: { many: false, json: false },
  boolean: { many: false, json: false },
  typed: { many: false, json: false },
} as const;
export type ValueKind = keyof typeof VALUE_KINDS;

export interface VocabularyTerm {
  readonly iri: string;
  readonly name: string;
  readonly comment: string;
  /** The other published spellings. */
  readonly aliases: readonly string[];
  readonly tokenSpelling: string;
  /** Its direct superclasses or superproperties. */
  readonly parents: readonly string[];
}

export interface Property extends VocabularyTerm {
  readonly kind: ValueKind;
  /** A subject must be of any one of these. */
  readonly domains: readonly string[];
  readonly ranges: readonly string[];
}

/** A property that is not in Brando v1.3, but that plainly stands for some that are. */
export interface Alias extends VocabularyTerm {
  /** It is another name for its target, links the other way, or holds an object with the targets as keys. */
  readonly relation: 'same' | 'inverse' | 'holds';
  /** Of a backward link's targets, the one whose range has the subject's class is meant. */
  readonly targets: readonly string[];
}

/** What a vocabulary file says of one term: its values by property IRI. */
export interface Declaration {
  readonly iri: string;
  readonly values: ReadonlyMap<string, readonly string[]>;
}

export class TermTable<T extends VocabularyTerm> {
  private readonly byIri = new Map<string, T>();
  private readonly byLooseName = new Map<string, T>();

  constructor(readonly all: readonly T[]) {
    for (const term of all) {
      for (const iri of [term.iri, ...term.aliases]) {
        this.byIri.set(iri, term);
        if (iri.startsWith(PREFIXES.brando)) this.byLooseName.set(looseKey(lastSegment(iri)), term);
      }
    }
  }

  /** The term with this IRI, in either spelling. */
  get(iri: string): T | undefined {
    return this.byIri.get(iri);
  }

  /** The Brando term with this name, whatever its case and separators. */
  named(name: string): T | undefined {
    return this.byLooseName.get(looseKey(name));
  }

  /** The term that an author means by this IRI. */
  meant(iri: string): T | undefined {
    return (
      this.get(iri) ?? (iri.startsWith(PREFIXES.brando) ? this.named(iri.slice(PREFIXES.brando.length)) : undefined)
    );
  }

  /** The term and every term of this table above it. */
  lineage(iri: string): T[] {
    const found = new Set(asArray(this.get(iri)));
    for (const term of found)
      for (const parent of term.parents) for (const above of asArray(this.get(parent))) found.add(above);
    return [...found];
  }
}

export interface Vocabulary {
  readonly classes: TermTable<VocabularyTerm>;
  readonly properties: TermTable<Property>;
  readonly aliases: TermTable<Alias>;
}

export const TOKEN_KINDS = {
  verbal: { class: brando('VerbalIdentity'), link: brando('usesVerbal') },
  visual: { class: brando('VisualIdentity'), link: brando('usesVisual') },
  audio: { class: brando('AudioIdentity'), link: brando('usesAudio') },
} as const;
export type TokenKind = keyof typeof TOKEN_KINDS;
export const TOKEN_KIND_NAMES = Object.keys(TOKEN_KINDS) as TokenKind[];

/** The fields of a token that restrict in prose. They add up over all contexts that apply, as prohibited terms do. */
export const RESTRICTING_FIELDS: readonly string[] = ['guardRails', 'mustNotDos', 'mustDos'];
