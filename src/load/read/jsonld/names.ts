import { looseKey, quote } from '../../../common/text.js';
import { kindOfProperty } from '../../vocabulary/aliases.js';
import { COMMON_NAMES, FOREIGN_PROPERTIES, foreignProperty, schemaClass } from '../../vocabulary/foreign.js';
import {
  PREFIXES,
  escapeIri,
  idToIri,
  isAbsolute,
  compact,
  lastSegment,
  usualIri,
  wellKnownNamespace,
  xsd,
} from '../../vocabulary/namespaces.js';
import type { ValueKind, Vocabulary } from '../../vocabulary/vocabulary.js';
import type { ContextOptions } from './context.js';
import { expandIri, isKeyword, isPrefix, type ActiveContext, type TermDefinition } from './library.js';
import type { Reporter } from '../source.js';

export interface ResolvedKey {
  /** A JSON-LD keyword or an IRI; null for a key that the context tells processors to ignore. */
  readonly iri: string | null;
  /** The context's own definition of the key. */
  readonly definition?: TermDefinition;
  readonly kind?: ValueKind | undefined;
  /** Set when the meaning is our reading of a key that lacks its `@` or its prefix. */
  readonly guessed?: boolean;
}

const BARE_KEYWORDS = new Set(['id', 'type', 'context', 'graph']);
const XSD_NAMES =
  /^(?:string|normalizedString|token|language|boolean|decimal|float|double|integer|int|long|short|byte|unsigned[A-Z]\w+|\w+veInteger|date|time|dateTime(?:Stamp)?|duration|\w+Duration|g(?:Year|Month|Day)\w*|anyURI|\w+Binary)$/;

/** Works out what the keys, types and ids of one document mean. */
export class Names {
  private readonly undeclared = new Set<string>();

  private readonly report: Reporter;

  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly options: Pick<ContextOptions, 'report' | 'standard' | 'notPrefixes'>,
  ) {
    this.report = options.report;
  }

  key(written: string, active: ActiveContext, offset: number): ResolvedKey {
    const definition = active.mappings.get(written);
    if (definition !== undefined && !(isPrefix(definition) && wellKnownNamespace(written))) {
      const iri = definition?.['@id'] ?? null;
      return { iri, definition: definition ?? undefined, kind: iri ? this.kindOf(iri) : undefined };
    }
    const name = written.trim();
    const lower = name.toLowerCase();
    if (isKeyword(lower)) return { iri: lower, guessed: lower !== written };
    if (BARE_KEYWORDS.has(lower)) return { iri: `@${lower}`, guessed: true };
    if (!this.isPrefixed(name, active)) return this.bareKey(name, active);
    return this.property(this.prefixed(name, active, offset));
  }

  /** What a key means with no repair. */
  standardKey(written: string, active: ActiveContext): string | null {
    const iri = expandIri(active, written, 'vocab');
    return iri && (isAbsolute(iri) || iri.startsWith('_:') || isKeyword(iri)) ? iri : null;
  }

  private isPrefixed(name: string, active: ActiveContext): boolean {
    return this.options.standard
      ? isAbsolute(name) || active.mappings.has(/^[^:]+(?=:)/.exec(name)?.[0] ?? '')
      : name.includes(':');
  }

  /** A key with no prefix: the Brando or schema.org term of that name, if there is one. */
  bareKey(name: string, active: ActiveContext): ResolvedKey {
    const standard = escapeIri((active['@vocab'] ?? PREFIXES.brando) + name);
    const term = this.vocabulary.properties.named(name);
    const isTheirs =
      term &&
      COMMON_NAMES.has(term.name) &&
      !standard.startsWith(PREFIXES.brando) &&
      (term.name === 'logo' || !standard.startsWith(PREFIXES.schema));
    const meant = (isTheirs ? undefined : term?.iri) ?? (hasOwnVocab(active) ? undefined : foreignProperty(name));
    const isStandard =
      active['@vocab'] !== undefined && (meant === standard || meant === this.vocabulary.properties.get(standard)?.iri);
    if (meant) return { ...this.property(meant), guessed: !isStandard };
    // A plain word such as `policies` is Brando's only where no other vocabulary claims it.
    const alias = this.vocabulary.aliases.named(name);
    const isAlias = alias && (/[A-Z]/.test(alias.name) || !hasOwnVocab(active));
    if (!this.options.standard) return this.property(isAlias ? alias.iri : standard);
    const iri = this.standardKey(name, active);
    return { iri: iri && escapeIri(iri) };
  }

  /** An exact name with no `@` or prefix is the notation that we recommend, unless the file gives it another meaning. */
  noteGuess(written: string, meant: string, { '@vocab': vocab }: ActiveContext, offset: number): void {
    if (written === meant) return;
    const isKeywordMeant = meant.startsWith('@');
    const term = this.vocabulary.properties.get(meant) ?? this.vocabulary.classes.get(meant);
    const names = isKeywordMeant ? [meant, meant.slice(1)] : [meant, ...(term?.aliases ?? [])].map(lastSegment);
    const isFree = !this.options.standard && (isKeywordMeant || vocab === undefined || vocab === PREFIXES.brando);
    if (isFree && names.includes(written)) return;
    const code = isFree && names.map(looseKey).includes(looseKey(written)) ? 'key-case' : 'bare-key';
    this.report(code, offset, `${quote(written)} was read as ${quote(compact(meant))}`);
  }

  private property(iri: string): ResolvedKey {
    return { iri, kind: this.kindOf(iri) };
  }

  private kindOf(written: string): ValueKind | undefined {
    const iri = usualIri(written);
    return kindOfProperty(iri, this.vocabulary) ?? FOREIGN_PROPERTIES.get(iri);
  }

  type(written: string, active: ActiveContext, offset: number): string {
    const name = written.trim();
    if (this.options.standard || name.startsWith('_:') || active.mappings.get(name)?.['@id'])
      return this.term(name, active, offset);
    if (name.includes(':')) return this.prefixed(name, active, offset);
    const term = this.vocabulary.classes.named(name);
    const vocab = active['@vocab'];
    // Under schema.org's context `Brand` is schema.org's, and under a company's own the common names are its own.
    const isTheirs =
      vocab === PREFIXES.schema
        ? term?.name === 'Brand'
        : vocab !== undefined && (vocab === PREFIXES.brando || COMMON_NAMES.has(name));
    const meant = (isTheirs ? undefined : term?.iri) ?? (vocab === undefined ? schemaClass(name) : undefined);
    if (meant) this.noteGuess(name, meant, active, offset);
    return meant ?? escapeIri((vocab ?? PREFIXES.brando) + name);
  }

  /** A value that is a term, or else relative to `@vocab`, or else an id. */
  term(written: string, active: ActiveContext, offset: number): string {
    const defined = active.mappings.get(written)?.['@id'];
    if (defined && !defined.startsWith('@')) return defined;
    const vocab = isAbsolute(written) || written.startsWith('_:') ? undefined : active['@vocab'];
    return this.id((vocab ?? '') + written, vocab ? { ...active, mappings: new Map() } : active, offset);
  }

  datatype(written: string, active: ActiveContext, offset: number): string {
    const name = written.trim();
    const isOwn = active.mappings.has(name) || hasOwnVocab(active);
    if (this.options.standard || isOwn || !XSD_NAMES.test(name)) return this.term(name, active, offset);
    this.report('bare-key', offset, `${quote(name)} was read as ${quote(`xsd:${name}`)}`);
    return xsd(name);
  }

  /** Whether a text names a Brando class, with a prefix or without. */
  isClass(written: string): boolean {
    const { classes } = this.vocabulary;
    return Boolean(classes.meant(usualIri(written)) ?? classes.named(written));
  }

  id(written: string, active: ActiveContext, offset: number): string {
    const id = written.trim().replace(/^<(.*)>$/, '$1');
    if (id.startsWith('_:')) return id;
    if (isAbsolute(id) || active.mappings.get(/^[^:]+(?=:)/.exec(id)?.[0] ?? ''))
      return this.prefixed(id, active, offset);
    return idToIri(expandIri(active, escapeIri(id).replace(/^@/, '%40'), 'base') ?? id);
  }

  private prefixed(name: string, active: ActiveContext, offset: number): string {
    const colon = name.indexOf(':');
    if (name.startsWith('//', colon + 1) && isAbsolute(name)) return escapeIri(name);
    const prefix = name.slice(0, colon);
    const { standard, notPrefixes } = this.options;
    const definition =
      active.mappings.get(prefix) ?? (standard ? undefined : active.mappings.get(prefix.toLowerCase()));
    const declared = definition?.['@id'];
    // JSON-LD 1.1 takes a term for a prefix only if its IRI ends in `/` or the like; authors expect any to work.
    if (declared && (isPrefix(definition) || (isAbsolute(declared) && !standard && !notPrefixes.has(prefix)))) {
      if (!isPrefix(definition) && !this.undeclared.has(prefix)) {
        this.undeclared.add(prefix);
        const message = `${quote(prefix)} is not declared as a prefix, and was read as one`;
        this.report('missing-context', offset, message, 'give its definition `"@prefix": true`');
      }
      return escapeIri(declared + name.slice(colon + 1).trimStart());
    }
    const usual = wellKnownNamespace(prefix);
    // A file with no context makes no claim to be JSON-LD. In one that has a context, other tools would miss the prefix.
    const hasContext = active.mappings.size > 0 || active['@vocab'] !== undefined;
    if (usual && (hasContext || standard) && !this.undeclared.has(usual)) {
      this.undeclared.add(usual);
      this.report('missing-context', offset, `the prefix ${quote(prefix)} is not declared, and was read as ${usual}`);
    }
    return escapeIri(isAbsolute(name) ? usualIri(name) : PREFIXES.brando + name);
  }
}

function hasOwnVocab({ '@vocab': vocab }: ActiveContext): boolean {
  return vocab !== undefined && vocab !== PREFIXES.brando && vocab !== PREFIXES.schema;
}
