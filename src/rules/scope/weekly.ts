import { groupBy } from '../../common/collections.js';
import { offsetIn } from './zones.js';

export const DAY = 86_400_000;
export const WEEK = 7 * DAY;
export const DAYS = ['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday'];

/** Milliseconds from the start of Monday. The end does not count. */
export type Hours = readonly [from: number, to: number];

/** Some hours of every week, by the clocks of a zone. They are in order, and none touches the next. */
export interface Weekly {
  readonly zone: string;
  readonly hours: readonly Hours[];
}

/** Hours that run past the end of the week go on at its start. */
export function weekly(zone: string, given: readonly Hours[]): Weekly {
  const parts = given.flatMap(([from, to]): Hours[] =>
    to > WEEK
      ? [
          [from, WEEK],
          [0, to - WEEK],
        ]
      : [[from, to]],
  );
  const hours: [number, number][] = [];
  for (const [from, to] of parts.sort((a, b) => a[0] - b[0])) {
    const last = hours.at(-1);
    if (last && from <= last[1]) last[1] = Math.max(last[1], to);
    else hours.push([from, to]);
  }
  return { zone, hours };
}

export function otherHours({ zone, hours }: Weekly): Weekly {
  const edges = [0, ...hours.flat(), WEEK];
  const between = edges.flatMap((from, index): Hours[] =>
    index % 2 === 0 ? [[from, edges[index + 1] as number]] : [],
  );
  return { zone, hours: between.filter(([from, to]) => from < to) };
}

/** The same as all of these together, with one for each zone. */
export function commonHours(all: readonly Weekly[]): Weekly[] {
  return [...groupBy(all, ({ zone }) => zone)].map(([zone, own]) =>
    otherHours(
      weekly(
        zone,
        own.flatMap((one) => otherHours(one).hours),
      ),
    ),
  );
}

/** 1970 began on a Thursday. */
function inWeek(zone: string, at: number): number {
  return (((at + (offsetIn(zone)(at) ?? 0) + 3 * DAY) % WEEK) + WEEK) % WEEK;
}

export function isRunning({ zone, hours }: Weekly, at: number): boolean {
  const time = inWeek(zone, at);
  return hours.some(([from, to]) => from <= time && time < to);
}

/** The next moment at which the hours start or end, or at which the zone's clocks are changed. */
export function nextEdge({ zone, hours }: Weekly, at: number): number {
  const [time, offset] = [inWeek(zone, at), offsetIn(zone)];
  let [low, high] = [at, at + (hours.flat().find((edge) => edge > time) ?? WEEK) - time];
  const before = offset(at);
  if (offset(high) === before) return high;
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (offset(middle) === before) low = middle;
    else high = middle;
  }
  return high;
}

/** Such as "Monday to Friday 09:00–17:00 (Europe/Dublin)". */
export function weeklyWords({ zone, hours }: Weekly): string {
  const clock = (ms: number) => (ms === DAY ? '24:00' : new Date(ms).toISOString().slice(11, ms % 60_000 ? 19 : 16));
  const days = DAYS.map((_, day) =>
    hours
      .map(([from, to]) => [Math.max(from - day * DAY, 0), Math.min(to - day * DAY, DAY)] as const)
      .flatMap(([from, to]) => (from >= to ? [] : to - from === DAY ? 'all day' : `${clock(from)}–${clock(to)}`))
      .join(' and '),
  );
  const runs = days.flatMap((said, first) => {
    if (!said || said === days[first - 1]) return [];
    const last = first + [...days.slice(first), ''].findIndex((other) => other !== said) - 1;
    return `${DAYS[first]}${last > first ? ` to ${DAYS[last]}` : ''} ${said}`;
  });
  return `${runs.join(', ')} (${zone})`;
}
