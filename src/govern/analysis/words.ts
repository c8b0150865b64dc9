import { append, groupBy, memoize, unique } from '../../common/collections.js';
import { listOf } from '../../common/text.js';
import { displayed } from '../../rules/scope/facets.js';
import { isMatch } from '../../rules/scope/fit.js';
import { placeOf, regionFit, territoryBySubdivision } from '../../rules/scope/regions.js';
import { weekly, weeklyWords } from '../../rules/scope/weekly.js';
import { ALWAYS, joined, type TimeClass, type Window } from '../../rules/scope/windows.js';
import type { ValueClass } from './facet-classes.js';
import type { NodeClass } from './node-classes.js';
import { ALL, NONE, type RequestSet } from './sets.js';
import { Space, type Axis, type FacetAxis } from './space.js';

// Sets of requests in words.

const MAX_CLAUSES = 3;
const MAX_VALUES = 6;
/** What it costs to compare one area with every country. */
const PLACE_STEPS = 250;

/** Countries and subdivisions, as the areas among `named` that hold most of them where that is shorter. */
function placeWords(members: readonly string[], axis: FacetAxis, named: readonly string[]): string {
  const left = new Set(members);
  const all = axis.classes.flatMap((one) => (one.isPartial ? [] : one.members));
  const areas = named
    .map((area) => ({ area, inside: all.filter((value) => placeOf(area) && isMatch(regionFit([area], value))) }))
    .filter(({ inside }) => inside.length > 1)
    .sort((a, b) => b.inside.length - a.inside.length);
  const show = (values: Iterable<string>) => [...values].map((value) => displayed('region', value));
  const words: string[] = [];
  const best = () =>
    areas
      .map((one) => ({ ...one, missing: one.inside.filter((value) => !left.has(value)) }))
      .filter(({ inside, missing }) => missing.length + 1 < inside.length - missing.length)
      .sort((a, b) => b.inside.length - 2 * b.missing.length - (a.inside.length - 2 * a.missing.length))[0];
  for (let next = best(); next; next = best()) {
    const except = next.missing.length > 0 ? ` except ${listOf(show(next.missing), 'and', MAX_VALUES)}` : '';
    words.push(displayed('region', next.area) + except);
    for (const value of next.inside) left.delete(value);
  }
  // A territory that no scope names goes with its country unsaid.
  for (const [subdivision, territory] of territoryBySubdivision())
    if (members.includes(subdivision.slice(0, 2)) && !named.includes(territory)) left.delete(territory);
  return listOf([...show(left), ...words], 'or', MAX_VALUES);
}

/** Some classes of a facet, as a list of their values. */
export function valueWords(space: Space, axis: FacetAxis, classes: readonly ValueClass[]): string {
  const members = classes.flatMap((one) => one.members);
  if (axis.facet !== 'region')
    return listOf(
      members.map((value) => displayed(axis.facet, value)),
      'or',
      MAX_VALUES,
    );
  space.sets.spend(PLACE_STEPS * (1 + axis.named.length));
  return placeWords(members, axis, axis.named);
}

function timeWords(classes: readonly TimeClass[], all: readonly TimeClass[]): string {
  const day = (ms: number, time: string) => new Date(ms).toISOString().replace(time, '');
  const bySpan = (some: readonly TimeClass[]) =>
    groupBy(
      some.map(({ window }) => window),
      ([from]) => from,
    );
  const whole = bySpan(all);
  const windows = [...bySpan(classes)].flatMap(([from, own]): Window[] => {
    const [, through, [first, ...otherZones] = []] = own[0] as Window;
    if (!first || own.length === whole.get(from)?.length) return [[from, through]];
    const hours = own.flatMap(([, , schedule]) => schedule?.[0]?.hours ?? []);
    return otherZones.length > 0 ? own : [[from, through, [weekly(first.zone, hours)]]];
  });
  const words = joined(windows).map(([from, through, schedule = []]) =>
    [
      schedule.map(weeklyWords).join(' while it is '),
      from > (all[0] as TimeClass).window[0] && `from ${day(from, 'T00:00:00.000Z')}`,
      through < ALWAYS[1] && `until ${day(through, 'T23:59:59.999Z')}`,
    ]
      .filter(Boolean)
      .join(' '),
  );
  return listOf(words, 'or', MAX_VALUES);
}

/** What it means that a request is in one of these classes of an axis. Nothing, where that is no restriction. */
function clauseOf(space: Space, axis: Axis, indexes: readonly number[], isExact: boolean): string | undefined {
  const chosen = new Set(indexes);
  const has = (_: unknown, index: number) => chosen.has(index);
  if (axis.kind === 'time') return timeWords(axis.classes.filter(has), axis.classes);
  if (axis.kind !== 'facet') {
    const words = (classes: readonly NodeClass[]) =>
      listOf(
        classes.map((one) => one.words),
        'or',
        MAX_VALUES,
      );
    const inside = indexes.map((index) => axis.classes[index] as NodeClass);
    const outsiders = axis.classes.length - inside.length - (indexes[0] === 0 ? 0 : 1);
    const others = () => {
      space.sets.spend(axis.classes.length);
      return `${axis.kind} other than ${words(axis.classes.filter((one, index) => index > 0 && !has(one, index)))}`;
    };
    if (indexes[0] === 0) return inside.length > 1 && outsiders > 0 ? others() : undefined;
    if (outsiders === 0 && inside.length > 1) return `a stated ${axis.kind}`;
    return outsiders > 0 && inside.length > Math.max(outsiders, MAX_VALUES)
      ? `a stated ${others()}`
      : `${axis.kind} ${words(inside)}`;
  }
  const { facet, classes } = axis;
  const [inside, outside] = [classes.filter(has), classes.filter((one, index) => !one.isPartial && !has(one, index))];
  if ((isExact || inside.length === 0) && indexes.includes(classes.length))
    return outside.length > 0 ? `no ${facet}` : undefined;
  if (outside.length === 0) return undefined;
  return inside.some(({ isRest }) => isRest) && !outside.some(({ isRest }) => isRest)
    ? `${facet} other than ${valueWords(space, axis, outside)}`
    : `${facet} ${valueWords(space, axis, inside)}`;
}

/** Which requests a set holds, such as "region IE, any channel, from 2031-07-01". `isPartial` ones may leave facets out. */
export function inWords(space: Space, set: RequestSet, isPartial = false): string {
  const { sets, axes } = space;
  /** The classes of the first axis of a set that leave something of it, grouped by what they leave. */
  function groupsOf(part: RequestSet): [RequestSet, number[]][] {
    const { axis, starts, rests } = sets.branchOf(part);
    const groups = new Map<RequestSet, number[]>();
    rests.forEach((rest, run) => {
      const [start, end] = [starts[run] as number, starts[run + 1] ?? space.widthOf(axes[axis] as Axis)];
      if (rest === NONE) return;
      sets.spend(end - start);
      for (let index = start; index < end; index += 1) append(groups, rest, index);
    });
    return [...groups];
  }
  const share: (set: RequestSet) => number = memoize((part: RequestSet) => {
    if (part <= ALL) return part;
    const sum = groupsOf(part).reduce((before, [rest, indexes]) => before + share(rest) * indexes.length, 0);
    return sum / space.widthOf(axes[sets.branchOf(part).axis] as Axis);
  });
  const clauses: string[] = [];
  function walk(part: RequestSet, said: ReadonlyMap<Axis, string>): void {
    if (part === ALL) {
      const isUsual = (axis: Axis) => axis.kind === 'facet' && ['region', 'channel'].includes(axis.facet);
      const words = [...axes.slice(1), space.time].flatMap(
        (axis) => said.get(axis) ?? (isUsual(axis) && said.size > 0 ? `any ${(axis as FacetAxis).facet}` : []),
      );
      return void clauses.push(words.join(', ') || 'every request');
    }
    const axis = axes[sets.branchOf(part).axis] as Axis;
    const groups = groupsOf(part);
    groups.sort(([a, first], [b, second]) => share(b) * second.length - share(a) * first.length);
    for (const [rest, indexes] of groups) {
      if (clauses.length > MAX_CLAUSES) return;
      const clause = clauseOf(space, axis, indexes, isPartial);
      walk(rest, clause ? new Map([...said, [axis, clause]]) : said);
    }
  }
  walk(space.plainPart(set), new Map());
  return [...unique(clauses.slice(0, MAX_CLAUSES)), ...(clauses.length > MAX_CLAUSES ? ['some others'] : [])].join(
    '; or ',
  );
}
