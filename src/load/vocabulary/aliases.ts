import { unique } from '../../common/collections.js';
import { PREFIXES, bg, lastSegment, owl, usualIri } from './namespaces.js';
import type { Alias, Declaration, ValueKind, Vocabulary } from './vocabulary.js';

const SAME = owl('equivalentProperty');
const RELATIONS = new Map<string, Alias['relation']>([
  [SAME, 'same'],
  [owl('inverseOf'), 'inverse'],
  [bg('inverseOfAny'), 'inverse'],
  [bg('holds'), 'holds'],
]);

/** The aliases that declarations state, whichever side they name first, and what is left to declare as terms. */
export function splitAliases(
  { properties, aliases: known }: Vocabulary,
  declarations: readonly Declaration[],
): { aliases: Alias[]; rest: Declaration[] } {
  const aliases = new Map(known.all.map((alias) => [alias.iri, alias]));
  const stated = new Set<string>();
  function meant(iri: string): string | undefined {
    const alias = known.get(iri);
    const term = properties.get(alias?.relation === 'same' ? (alias.targets[0] as string) : iri);
    return term?.iri.startsWith(PREFIXES.brando) ? term.iri : undefined;
  }
  function add(iri: string, relation: Alias['relation'], target: string): void {
    const before = stated.has(iri) ? aliases.get(iri) : undefined;
    const targets = unique([...(before?.relation === relation ? before.targets : []), target]);
    const name = lastSegment(iri);
    aliases.set(iri, { iri, name, comment: '', aliases: [], tokenSpelling: iri, parents: [], relation, targets });
    stated.add(iri);
  }

  for (const { iri, values } of declarations) {
    for (const [key, relation] of RELATIONS) {
      for (const other of (values.get(key) ?? []).map(usualIri)) {
        const [own, theirs] = [meant(iri), meant(other)];
        if (theirs && !own) add(iri, relation, theirs);
        else if (own && !theirs && relation !== 'holds') add(other, relation, own);
      }
    }
  }

  // In Brando's namespace an alias is replaced by its target. A company's own stays a term, for its queries and shapes.
  const rest = new Map(declarations.map((declaration) => [declaration.iri, declaration]));
  for (const { iri, relation, targets } of aliases.values()) {
    if (!stated.has(iri)) continue;
    if (iri.startsWith(PREFIXES.brando)) rest.delete(iri);
    else if (relation === 'same') rest.set(iri, { iri, values: new Map(rest.get(iri)?.values).set(SAME, targets) });
  }
  return { aliases: [...aliases.values()], rest: [...rest.values()] };
}

/** The alias that an IRI is, unless a vocabulary makes it a term in Brando's namespace. */
export function aliasOf(iri: string, { properties, aliases }: Vocabulary): Alias | undefined {
  return iri.startsWith(PREFIXES.brando) && properties.meant(iri) ? undefined : aliases.meant(iri);
}

/** How the values of a property or an alias are read. */
export function kindOfProperty(iri: string, vocabulary: Vocabulary): ValueKind | undefined {
  const alias = aliasOf(iri, vocabulary);
  if (alias?.relation === 'inverse') return 'link';
  return vocabulary.properties.meant(alias?.relation === 'same' ? (alias.targets[0] as string) : iri)?.kind;
}

/** The property that an alias holds under this key of its object. */
export function heldUnder(key: string, { targets }: Alias, vocabulary: Vocabulary): string | undefined {
  const name = lastSegment(key);
  const iri = vocabulary.properties.named(name)?.iri ?? vocabulary.aliases.named(name)?.targets[0];
  return targets.find((target) => target === iri);
}
