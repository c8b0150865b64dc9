import { asArray, groupBy, isObject, memoize, unique, type Json } from '../../common/collections.js';
import type { Stored } from '../../sparql/query/directory.js';
import { BLANK, brando } from '../../load/vocabulary/namespaces.js';
import { propertyName } from './properties.js';
import { identityOf } from './side.js';

/** One value of a property, and where it is written. */
export interface WrittenValue {
  /** Equal for values that are the same in two revisions. */
  readonly text: string;
  /** The identity of the node that it links to. */
  readonly link: string | undefined;
  readonly file: string;
  readonly line: number;
}

/** A property of one node that differs between two revisions. If nothing is lost or gained, its order does. */
export interface Edit {
  readonly property: string;
  readonly lost: readonly WrittenValue[];
  readonly gained: readonly WrittenValue[];
  readonly before: readonly WrittenValue[];
  readonly after: readonly WrittenValue[];
}

export function fileAndLine(place: string): { file: string; line: number } {
  const colon = place.lastIndexOf(':');
  return { file: place.slice(0, colon), line: Number(place.slice(colon + 1)) };
}

const linkIn = (value: unknown) => (isObject(value) && typeof value['@id'] === 'string' ? value['@id'] : undefined);

/** The IRIs that a node links to, by any property. */
export const linksOf = ({ node }: Stored) =>
  Object.values(node).flatMap((values) => asArray(values).flatMap((value) => linkIn(value) ?? []));

/** A node's keys, less a company's subproperties: their values are also those of the property above them. */
export const keysOf = ({ node, subproperties }: Stored) =>
  Object.keys(node).filter((key) => !subproperties?.includes(key));

/** Which node of the new revision is which of the old one, and what was edited in each. */
export class Edits {
  /** The old identity of each node that has a new one. */
  private readonly renamed = new Map<string, string>();
  private readonly byId: readonly ReadonlyMap<string, Stored>[];
  private readonly byIdentity: readonly ReadonlyMap<string, Stored>[];

  constructor(sides: readonly (readonly Stored[])[]) {
    this.byId = sides.map((nodes) => new Map(nodes.map((one) => [one.id, one])));
    this.findRenamed();
    this.byIdentity = sides.map((nodes) => new Map(nodes.map((one) => [this.identityOf(one), one])));
  }

  /**
   * Pairs a node that is gone with a new one that says the same, or else has the same name. A wrong pair hides nothing,
   * since all that the two say is then compared.
   */
  private findRenamed(): void {
    const identities = this.byId.map((nodes) => new Set([...nodes.values()].map(identityOf)));
    let [gone = [], added = []] = this.byId.map((nodes, side) =>
      [...nodes.values()].filter((one) => !identities[1 - side]?.has(identityOf(one))),
    );
    const unpaired = new Set([...gone, ...added].map(({ id }) => id));
    const withoutIds = (key: string, value: Json) =>
      key === '@id' && typeof value === 'string' && (unpaired.has(value) || value.startsWith(BLANK)) ? '' : value;
    const contentOf = ({ node }: Stored) =>
      Object.entries(node)
        .map(([key, value]) => JSON.stringify({ [key]: value }, withoutIds).replace(/[.\s]/g, ''))
        .sort();
    for (const mark of [contentOf, ({ node }: Stored) => node['schema:name'] ?? node['@id']]) {
      const keyOf = (one: Stored) => JSON.stringify([one.classes, mark(one)]);
      const candidates = groupBy(gone, keyOf);
      added = added.filter((one) => {
        const old = candidates.get(keyOf(one))?.shift();
        if (old) this.renamed.set(identityOf(one), identityOf(old));
        return !old;
      });
      gone = [...candidates.values()].flat();
    }
  }

  /** The same for a node in both revisions, also if it was renamed. */
  readonly identityOf = memoize((facts: Stored): string => {
    const own = identityOf(facts);
    return this.renamed.get(own) ?? own;
  });

  /** The node in the old revision, which is side 0, or in the new one. */
  on(side: 0 | 1, facts: Stored): Stored | undefined {
    return this.byIdentity[side]?.get(this.identityOf(facts));
  }

  withId(side: 0 | 1, id: string): Stored | undefined {
    return this.byId[side]?.get(id);
  }

  readonly brands = memoize((side: 0 | 1) =>
    [...(this.byId[side]?.values() ?? [])].filter(({ classes }) => classes.includes(brando('Brand'))),
  );

  private valuesOf(side: 0 | 1, facts: Stored, key: string): WrittenValue[] {
    return asArray(facts.node[key]).map((value, index) => {
      const id = linkIn(value);
      const target = id === undefined ? undefined : this.withId(side, id);
      const link = target ? this.identityOf(target) : id?.startsWith(BLANK) ? BLANK : id;
      const place = facts.places?.[key]?.[index] ?? facts.line;
      const at = typeof place === 'number' ? { file: facts.file, line: place } : fileAndLine(place);
      return { text: link ?? (typeof value === 'string' ? value : JSON.stringify(value)), link, ...at };
    });
  }

  /** The edits to a node. One that a revision lacks has none. */
  of(facts: Stored): readonly Edit[] {
    const was = this.on(0, facts);
    return was ? this.since(was) : [];
  }

  private readonly since = memoize((was: Stored): Edit[] => {
    const now = this.on(1, was);
    if (!now) return [];
    const isNumbered = was.id.startsWith(BLANK) && now.id.startsWith(BLANK);
    return unique([...keysOf(was), ...keysOf(now)]).flatMap((key) => {
      if (key === '@id' && isNumbered) return [];
      const [before, after] = [this.valuesOf(0, was, key), this.valuesOf(1, now, key)];
      if (before.length === after.length && before.every(({ text }, index) => text === after[index]?.text)) return [];
      return { property: propertyName(key), before, after, lost: beyond(before, after), gained: beyond(after, before) };
    });
  });
}

function beyond(values: readonly WrittenValue[], others: readonly WrittenValue[]): WrittenValue[] {
  const known = new Set(others.map(({ text }) => text));
  return values.filter(({ text }) => !known.has(text));
}
