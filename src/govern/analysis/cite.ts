import { memoize } from '../../common/collections.js';
import { BLANK } from '../../load/vocabulary/namespaces.js';
import type { RuntimeNode } from '../../resolve/nodes.js';
import { termKey } from '../../rules/text/fold.js';
import type { Directory, Stored } from '../../sparql/query/directory.js';
import type { Change } from './types.js';
import { fileAndLine, type Edit, type Edits, type WrittenValue } from './edits.js';
import { LINKS, SCOPES } from './properties.js';
import type { Route } from './subjects.js';

/** What is known of the edit behind a change. */
export interface Cause {
  /** The properties of the change's node that may hold the edit, and the text that it lost or gained. */
  readonly properties?: readonly string[];
  readonly text?: string;
  /** For something that came or went: the way by which it reaches the requests on the side that has it. */
  readonly route?: Route | undefined;
  readonly side?: 0 | 1;
}

type Citation = Pick<Change, 'node' | 'file' | 'line' | 'removed' | 'formerly'>;

/** Finds where a reviewer sees a change: the line that was edited, or else its node, in the new files if they have it. */
export function placesOfChanges(edits: Edits, after: Directory) {
  const termPlaces = memoize(
    ({ termPlaces = [] }: Stored) => new Map(termPlaces.map(([term, place]) => [termKey(term), place])),
  );
  const editedTerms = memoize((facts: Stored) => {
    const own = edits.of(facts).filter(({ property }) => /prohibitedTerms$/i.test(property));
    return new Set(own.flatMap(({ lost, gained }) => [...lost, ...gained].map(({ text }) => termKey(text))));
  });
  return async (change: { node: RuntimeNode; subject: string; cause?: Cause }): Promise<Citation> => {
    const { facts } = change.node;
    const current = edits.on(1, facts) ?? (facts.id.startsWith(BLANK) ? undefined : await after.find(facts.id));
    const term = termKey(change.subject);
    const edited = current && !editedTerms(facts).has(term) && editBehind(edits, facts, change.cause ?? {});
    if (edited) return edited;
    const cited = current ?? facts;
    const place = termPlaces(cited).get(term);
    const { file, line } = place ? fileAndLine(place) : cited;
    const formerly = place ? undefined : termPlaces(facts).get(term);
    if (formerly && fileAndLine(formerly).file === facts.file && editedTerms(facts).has(term))
      return { node: cited.id, ...fileAndLine(formerly), removed: true };
    return { node: cited.id, file, line, removed: !current, ...(formerly && { formerly }) };
  };
}

/** The line whose edit made a change to a node. Undefined where no single line is known, and the node stands for it. */
function editBehind(edits: Edits, node: Stored, cause: Cause): Citation | undefined {
  const { properties = [], text, route, side = 0 } = cause;
  function cite(holder: Stored, edit: Edit, value?: WrittenValue): Citation {
    const cited = value ?? edit.gained[0] ?? edit.lost[0] ?? edit.after[0];
    const { file, line } = cited ?? holder;
    return { node: (edits.on(1, holder) ?? holder).id, file, line, removed: edit.lost.some((one) => one === cited) };
  }
  const changed = (edit: Edit) => (side === 0 ? edit.lost : edit.gained);

  for (const edit of edits.of(node).filter(({ property }) => properties.includes(property))) {
    const value = text === undefined ? undefined : changed(edit).find((one) => one.text === text);
    if (text !== undefined && !value) continue;
    // A value that another has replaced is shown by the new one.
    const replacement = value && side === 0 ? edit.after[edit.before.indexOf(value)] : undefined;
    return cite(node, edit, replacement && edit.gained.includes(replacement) ? replacement : value);
  }
  if (!route) return undefined;

  const { source, holder } = route;
  const { lineage = [], policySources = [], layers } = holder.facts;
  const between = [...policySources, ...lineage, ...Object.values(layers ?? {}).flat(2)];
  const way = [source.facts, holder.facts, ...between.flatMap((id) => edits.withId(side, id) ?? [])];
  const editsTo = (nodes: readonly Stored[], list: ReadonlySet<string>) =>
    nodes.flatMap((one) => edits.of(one).flatMap((edit) => (list.has(edit.property) ? { one, edit } : [])));
  const links = editsTo([...way, ...edits.brands(side)], LINKS);
  const linkTo = (target: Stored) =>
    links.flatMap(({ one, edit }) =>
      changed(edit).flatMap((value) => (value.link === edits.identityOf(target) ? cite(one, edit, value) : [])),
    );
  const [other] = [...editsTo(way.slice(0, 2), SCOPES), ...links];
  return linkTo(source.facts)[0] ?? way.flatMap(linkTo)[0] ?? (other && cite(other.one, other.edit));
}
