import { isObject } from '../../common/collections.js';

export type ReplyFields = Record<string, unknown>;

/** What a value adds to a result, which holds it twice: as structured content, and escaped as text. */
export function sizeOf(value: unknown): number {
  const json = JSON.stringify(value);
  return json.length + JSON.stringify(json).length;
}

/** An item of a list is kept in one piece up to this size. */
const WHOLE_ITEM = 12_000;
/** With the `u` flag, no piece ends inside a surrogate pair. */
const TEXT_PIECE = /[^]{1,500}/gu;
/** These fields identify an object, so they are repeated on each page that has a part of it. */
const IDENTITY = ['id', 'name', 'enforcedAs', 'sources', 'locations', 'lastLines'];

/** A place in the reply, which may be filled over several pages. */
interface ReplySlot {
  readonly parent?: ReplySlot;
  readonly key: string;
  readonly empty: unknown[] | ReplyFields | string;
  readonly children: Map<string, ReplySlot>;
}

/**
 * Merges the parts into one object and divides that into pages of its shape, each within `room`. Lists and long texts
 * go on where they stopped. `ends` has the index of the page on which each part ends.
 */
export function paginate(parts: readonly ReplyFields[], room: number): { pages: ReplyFields[]; ends: number[] } {
  const root: ReplySlot = { key: '', empty: {}, children: new Map() };
  const pages: ReplyFields[] = [];
  let [open, used] = [new Map<ReplySlot, unknown>(), 0];
  const turn = () => {
    const page = Object.create(null) as ReplyFields;
    pages.push(page);
    [open, used] = [new Map<ReplySlot, unknown>([[root, page]]), 0];
  };
  const costOf = (parent: ReplySlot, key: string, value: unknown) =>
    sizeOf(value) + (Array.isArray(parent.empty) ? 0 : sizeOf(key));
  const costToOpen = (place: ReplySlot): number =>
    open.has(place) || !place.parent ? 0 : costToOpen(place.parent) + costOf(place.parent, place.key, place.empty);
  const reserve = (place: ReplySlot, cost: number) => {
    if (used + costToOpen(place) + cost > room) turn();
    used += costToOpen(place) + cost;
  };
  const attach = (parent: ReplySlot, key: string, value: unknown) => {
    const holder = opened(parent);
    if (Array.isArray(holder)) holder.push(value);
    else (holder as ReplyFields)[key] = value;
  };
  const opened = (place: ReplySlot): unknown => {
    if (!open.has(place)) {
      const { empty } = place;
      // Without a prototype, an author's key `__proto__` is a key like any other.
      open.set(place, Array.isArray(empty) ? [] : empty && Object.assign(Object.create(null), empty));
      attach(place.parent as ReplySlot, place.key, open.get(place));
    }
    return open.get(place);
  };

  function add(parent: ReplySlot, key: string, value: unknown): void {
    if (value === undefined) return;
    const isItem = Array.isArray(parent.empty);
    const isNested = typeof value === 'object' && value !== null;
    if ((isItem || !isNested) && sizeOf(value) <= WHOLE_ITEM) {
      reserve(parent, costOf(parent, key, value));
      return attach(parent, key, value);
    }
    const entries = isObject(value) ? Object.entries(value) : [];
    const identity = Object.fromEntries(
      entries.filter(([name, member]) => IDENTITY.includes(name) && member !== undefined && sizeOf(member) < 1000),
    );
    const empty = Array.isArray(value) ? [] : isNested ? identity : '';
    const place = parent.children.get(key) ?? { parent, key, empty, children: new Map() };
    if (!isItem) parent.children.set(key, place);

    if (typeof value === 'string') {
      for (const [piece] of value.matchAll(TEXT_PIECE)) {
        reserve(place, sizeOf(piece));
        open.set(place, (opened(place) as string) + piece);
        if (isItem) (opened(parent) as unknown[]).pop();
        attach(parent, key, open.get(place));
      }
      return;
    }
    const members = Array.isArray(value)
      ? value.map((item: unknown) => ['', item ?? null] as const)
      : entries.filter(([name, member]) => member !== undefined && !Object.hasOwn(identity, name));
    for (const [name, member] of members) add(place, name, member);
    if (members.length > 0) return;
    reserve(place, 0);
    opened(place);
  }

  turn();
  const ends = parts.map((part) => {
    for (const [key, value] of Object.entries(part)) add(root, key, value);
    return pages.length - 1;
  });
  return { pages, ends };
}
