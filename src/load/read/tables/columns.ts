import { looseKey } from '../../../common/text.js';
import { REQUIRING_KINDS, RULE_KEYS, type TermDetails } from '../../../rules/text/terms.js';
import { FOREIGN_PROPERTIES, foreignProperty } from '../../vocabulary/foreign.js';
import { PREFIXES, brando, escapeIri, lastSegment, usualIri } from '../../vocabulary/namespaces.js';
import { related } from '../../vocabulary/suggest.js';
import type { ValueKind, Vocabulary } from '../../vocabulary/vocabulary.js';
import { prohibits } from '../terms.js';
import { isId, isTelling, isType, propertyOf } from './header.js';
import type { SheetRow } from './sheet.js';

export type Detail = keyof TermDetails;

interface Heading {
  readonly name: string;
  readonly offset: number;
}

export interface PropertyColumn extends Heading {
  readonly role: 'property';
  readonly iri: string;
  readonly kind: ValueKind | undefined;
  readonly range: string | undefined;
  readonly prohibits: boolean;
  /** Its cells hold prohibited patterns. */
  readonly hasPatterns: boolean;
  /** The kind of requirement that its cells hold. */
  readonly requires: string | undefined;
  /** A product's own GTIN. */
  readonly isGtin: boolean;
}

export type Column = PropertyColumn | (Heading & { readonly role: 'id' | 'type' | 'whenPattern' | Detail });

function detailOf(name: string): Detail | undefined {
  const heading = looseKey(name);
  return [...RULE_KEYS].find(([key, { headings }]) => looseKey(key) === heading || headings?.includes(heading))?.[0];
}

const requirementOf = (name: string) => REQUIRING_KINDS.find((kind) => looseKey(kind.name) === looseKey(name))?.name;
const TRIGGERS = new Map<string, 'when' | 'whenPattern'>([
  ['when', 'when'],
  ['whenpattern', 'whenPattern'],
]);

/** What each cell of a header stands for, by its place. `expand` gives the IRI of a name with a prefix. */
export function columnsOf(
  header: SheetRow,
  vocabulary: Vocabulary,
  expand: (name: string) => string,
): Map<number, Column> {
  const hasAdvice = header.some(({ text }) => ['use', 'except'].includes(detailOf(text) ?? ''));
  // A product has a pattern too, so that heading alone says nothing.
  const isOfRules = header.some(
    ({ text }) =>
      (detailOf(text) ?? 'note') !== 'note' || prohibits(propertyOf(text, vocabulary)?.iri ?? '', vocabulary),
  );
  const isPatterns = (name: string) =>
    (isOfRules ? /^(?:prohibited)?patterns?$/ : /^prohibitedpatterns?$/).test(looseKey(name));
  const iriOf = (name: string) => {
    if (requirementOf(name)) return brando('mustDos');
    if (isPatterns(name)) return brando('prohibitedTerms');
    if (/^[\w.-]+:\S/.test(name)) return propertyOf(name, vocabulary)?.iri ?? expand(name);
    // Only a prohibited term has replacements and exceptions.
    if (hasAdvice && /^terms?$/i.test(name)) return brando('prohibitedTerms');
    return propertyOf(name, vocabulary)?.iri ?? foreignProperty(name) ?? escapeIri(PREFIXES.brando + name);
  };
  const hasTerms = header.some(({ text }) => prohibits(iriOf(text), vocabulary));
  const hasRequirements = header.some(({ text }) => requirementOf(text));
  const hasLimits = header.some(({ text }) => requirementOf(text) === 'maxLength');
  const roleOf = (name: string) =>
    (hasLimits && looseKey(name) === 'field' ? ('field' as const) : undefined) ??
    (hasRequirements ? TRIGGERS.get(looseKey(name)) : undefined) ??
    (hasTerms || hasRequirements ? detailOf(name) : undefined);
  const idCell = header.find(({ text }) => isId(text));
  return new Map(
    header.map((cell): [number, Column] => {
      const { column, text: name, offset } = cell;
      const role = cell === idCell ? 'id' : isType(name) ? 'type' : roleOf(name);
      if (role) return [column, { role, name, offset }];
      const iri = iriOf(name);
      const property = vocabulary.properties.meant(iri);
      const isGtin = FOREIGN_PROPERTIES.has(iri) && lastSegment(iri).startsWith('gtin');
      const kind = property?.kind ?? FOREIGN_PROPERTIES.get(iri);
      const range = property?.ranges[0];
      return [
        column,
        {
          role: 'property',
          name,
          offset,
          iri,
          kind,
          range,
          isGtin,
          prohibits: prohibits(iri, vocabulary),
          requires: requirementOf(name),
          hasPatterns: isPatterns(name),
        },
      ];
    }),
  );
}

/**
 * Whether a table with ids is meant for us. A name that other tables have too, such as `Priority`, or one that only
 * resembles ours, such as `Banned words`, counts where an id is one of the graph's.
 */
export function isAboutBrando(
  columns: ReadonlyMap<number, Column>,
  body: readonly SheetRow[],
  vocabulary: Vocabulary,
  isKnown: (id: string) => boolean,
): boolean {
  const { classes, properties } = vocabulary;
  const own = [...columns.values()].filter((column) => column.role === 'property');
  const someCell = (role: Column['role'], test: (text: string) => boolean) =>
    body.some((row) => row.some(({ column, text }) => columns.get(column)?.role === role && test(text)));
  const mayBeOurs = ({ name, iri, isGtin }: PropertyColumn) =>
    isGtin || properties.get(iri) || prohibits(related(name, properties.all)?.iri ?? '', vocabulary);
  return (
    own.some((column) => column.prohibits || isTelling(column.name, vocabulary, { orMisspelt: true })) ||
    someCell(
      'type',
      (type) => /^(?:brando|gs1):/i.test(type) || !!(classes.named(type) ?? classes.get(usualIri(type))),
    ) ||
    (own.some(mayBeOurs) && someCell('id', isKnown))
  );
}
