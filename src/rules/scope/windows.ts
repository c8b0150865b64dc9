import { WEEK, commonHours, isRunning, nextEdge, otherHours, type Weekly } from './weekly.js';

/** Milliseconds since 1970; both ends count. With a schedule, it is open only while all parts of that are running. */
export type Window = readonly [from: number, through: number, schedule?: readonly Weekly[]];

/** Open ends are dates that every store can compare, so that queries need no OPTIONAL. */
export const ALWAYS: Window = [Date.UTC(1000, 0), Date.UTC(10_000, 0) - 1];

export function isActive(windows: readonly Window[] | undefined, at: number): boolean {
  return (
    !windows ||
    windows.some(
      ([from, through, schedule]) =>
        from <= at && at <= through && (!schedule || schedule.every((one) => isRunning(one, at))),
    )
  );
}

/** A context or a campaign whose dates cannot be read has no window. It gives no voice, and always its restrictions. */
export function isUnreadable(windows: readonly Window[] | undefined): boolean {
  return windows?.length === 0;
}

/** The distinct weekly hours among some windows. */
export function weekliesIn(windows: readonly Window[]): Weekly[] {
  const all = windows.flatMap(([, , schedule = []]) => schedule);
  return [...new Map(all.map((one) => [JSON.stringify(one), one])).values()];
}

/** The spans, in order, in which none of these windows has its first or last moment. They cover all time from `start` on. */
export function spansOf(windows: Iterable<Window>, start = ALWAYS[0]): Window[] {
  const edges = new Set([start]);
  for (const [from, through] of windows)
    for (const edge of [from, through + 1]) if (edge > start && edge <= ALWAYS[1]) edges.add(edge);
  const starts = [...edges].sort((a, b) => a - b);
  return starts.map((from, index) => [from, (starts[index + 1] ?? ALWAYS[1] + 1) - 1]);
}

/** A part of time in which some windows are all alike open or closed. */
export interface TimeClass {
  readonly window: Window;
  /** Its first moment. */
  readonly at: number;
}

/** A year from which on zones keep today's rules for summer time. */
const MODERN = Date.UTC(2030, 0);

/** What it costs to look at one schedule at one moment, most of it for the zone's offset. */
const STEPS_PER_SCHEDULE = 90;

/** The combinations of running schedules that come up in a span. Zones move against each other in the course of a year. */
function bySchedule([from, through]: Window, weeklies: readonly Weekly[], spend: (steps: number) => void): TimeClass[] {
  const length = new Set(weeklies.map(({ zone }) => zone)).size > 1 ? 56 * WEEK : 2 * WEEK;
  const classes = new Map<string, TimeClass>();
  for (const start of new Set([from, Math.max(from, Math.min(MODERN, through - length))])) {
    const end = Math.min(through, start + length);
    for (let at = start; at <= end; at = Math.min(...weeklies.map((one) => nextEdge(one, at)))) {
      spend(STEPS_PER_SCHEDULE * weeklies.length);
      const running = weeklies.map((one) => isRunning(one, at));
      if (classes.has(running.join())) continue;
      const schedule = commonHours(weeklies.map((one, index) => (running[index] ? one : otherHours(one))));
      classes.set(running.join(), { window: [from, through, schedule], at });
    }
  }
  return [...classes.values()];
}

/** They cover all time from `start` through `end`, in order. `spend` is told of the work, and may throw to end it. */
export function timeClasses(
  windows: readonly Window[],
  start = ALWAYS[0],
  end = ALWAYS[1],
  spend: (steps: number) => void = () => {},
): TimeClass[] {
  const scheduled = windows.filter(([, , schedule]) => schedule);
  return spansOf(windows, start).flatMap((span) => {
    const [at, through] = span;
    if (at > end) return [];
    spend(1 + scheduled.length);
    const weeklies = weekliesIn(scheduled.filter(([from, last]) => from <= at && at <= last));
    return weeklies.length > 0 ? bySchedule([at, Math.min(through, end)], weeklies, spend) : { window: span, at };
  });
}

/** The same time as windows in order cover, with those that touch and have no schedule made one. */
export function joined(spans: readonly Window[]): Window[] {
  const windows: Window[] = [];
  for (const span of spans) {
    const last = windows.at(-1);
    if (last?.[1] === span[0] - 1 && !last[2] && !span[2]) windows[windows.length - 1] = [last[0], span[1]];
    else windows.push(span);
  }
  return windows;
}
