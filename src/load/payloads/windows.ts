import type { Json, JsonObject } from '../../common/collections.js';
import { closest, looseKey, quote } from '../../common/text.js';
import { is, valuesOf, type GraphNode, type StatedGraph } from '../nodes/nodes.js';
import { objectsIn } from '../nodes/payload.js';
import type { Statement } from '../read/statement.js';
import type { Weekly } from '../../rules/scope/weekly.js';
import { ALWAYS, type Window } from '../../rules/scope/windows.js';
import { brando, schema } from '../vocabulary/namespaces.js';
import { laterBy, readDate } from './dates.js';
import { SCHEDULE_KEYS, SCHEDULE_NAMES, readSchedule } from './schedule.js';

/** Each key of a window, with its other names. */
export const WINDOW_KEYS = {
  validFrom: ['start', 'startDate', 'from'],
  validThrough: ['end', 'endDate', 'validUntil', 'validTo', 'until', 'through', 'to'],
  timezone: ['tz', 'scheduleTimezone'],
} as const;

const ROLES = { validFrom: 0, validThrough: 1, timezone: 'zone' } as const;
const KEYS = new Map(
  (Object.keys(ROLES) as (keyof typeof ROLES)[]).flatMap((key) =>
    [key, ...WINDOW_KEYS[key]].map((name) => [looseKey(name), ROLES[key]] as const),
  ),
);

/** The keys that we can leave unread, since they describe a window or can only narrow it. Any other might widen it. */
const HARMLESS_KEYS = new Set(
  [
    ...['@type', 'type', '@id', 'id', 'name', 'label', 'title', 'description', 'note', 'notes', 'comment', 'reason'],
    ...['exceptDate', 'byMonth', 'byMonthWeek'],
  ].map(looseKey),
);

const KEYS_HELP =
  'a window has `validFrom`, `validThrough` and `timezone`, and may have `byDay`, `startTime`, `endTime` and `duration`';
const DATE_HELP = 'write it year first, as in `2031-04-03`';

/** The ends that a window states. `undefined` for the whole means that it cannot be read. */
type Ends = [from?: number, through?: number, schedule?: Weekly];

/** When a node is active. If that cannot be read, a policy or a rule always is, and anything else has no window. */
export function windowsOf(node: GraphNode, graph: StatedGraph): Window[] {
  const restricts = is(node, 'Policy', 'AutomationRule');
  const payloads = valuesOf(node, brando('effectiveDuring')).flatMap((at) => {
    const objects = objectsIn(at);
    return objects.length > 0
      ? objects.map((payload) => ({ at, zone: zoneOf(payload), ends: readPayload(payload, at, graph) }))
      : [{ at, zone: undefined, ends: undefined }];
  });
  const dates = [schema('startDate'), schema('endDate')].map((property) => valuesOf(node, property));
  const dated = readDates(dates, payloads[0]?.zone, graph);
  const at = payloads[0]?.at ?? dates[0]?.[0];

  const windows = (payloads.length > 0 ? payloads.map(({ ends }) => ends) : [[] as Ends]).map(
    (ends): Window | undefined => {
      if (!ends || !dated || !at) return ends && dated && bounded(dated);
      const [from, through] = ([0, 1] as const).map((side) => {
        const [own, other] = [ends[side], dated[side]];
        if (own === undefined || other === undefined || own === other || payloads.length > 1) return own ?? other;
        graph.fault(
          'window-mismatch',
          at,
          `\`effectiveDuring\` and \`schema:${side ? 'endDate' : 'startDate'}\` disagree; ${restricts ? 'the wider' : 'the first'} is used`,
        );
        return restricts ? (side ? Math.max : Math.min)(own, other) : own;
      });
      const window = bounded([from, through]);
      if (window[0] <= window[1]) return ends[2] ? [window[0], window[1], [ends[2]]] : window;
      const [start, end] = [window[0], window[1]].map((ms) => new Date(ms).toISOString().slice(0, 10));
      graph.fault(
        'backward-window',
        at,
        `the window ends (${end}) before it starts (${start})`,
        'swap or correct the dates',
      );
      return undefined;
    },
  );
  return windows.every((window) => window !== undefined) ? windows : restricts ? [ALWAYS] : [];
}

function bounded([from = ALWAYS[0], through = ALWAYS[1]]: Ends): Window {
  return [Math.max(from, ALWAYS[0]), Math.min(through, ALWAYS[1])];
}

function keyOf(written: string): string {
  return looseKey(written.replace(/^(?:schema|brando):/i, ''));
}

function zoneOf(payload: JsonObject): string | undefined {
  const zone = Object.entries(payload).find(([key]) => KEYS.get(keyOf(key)) === 'zone')?.[1];
  return zone === undefined || zone === null || zone === ''
    ? undefined
    : typeof zone === 'string'
      ? zone
      : JSON.stringify(zone);
}

function readDates(
  dates: readonly (readonly Statement[])[],
  zone: string | undefined,
  graph: StatedGraph,
): Ends | undefined {
  const ends: Ends = [];
  let readable = true;
  for (const side of [0, 1] as const) {
    for (const at of dates[side] ?? []) readable = setEnd(ends, side, at.value, zone, at, graph) && readable;
  }
  return readable ? ends : undefined;
}

function readPayload(payload: JsonObject, at: Statement, graph: StatedGraph): Ends | undefined {
  const ends: Ends = [];
  const zone = zoneOf(payload);
  const members = new Map(Object.entries(payload).map(([key, value]) => [keyOf(key), value]));
  const hasTimes = [...members.keys()].some((key) => typeof KEYS.get(key) === 'number' || SCHEDULE_KEYS.includes(key));
  let readable = true;
  function refuse(message: string, help?: string): void {
    graph.fault('unreadable-date', at, message, help);
    readable = false;
  }

  const schedule = readSchedule(members, zone);
  if ('error' in schedule) refuse(schedule.error);
  for (const [key, value] of Object.entries(payload)) {
    const role = KEYS.get(keyOf(key));
    if (typeof role === 'number') {
      readable = setEnd(ends, role, value, zone, at, graph) && readable;
    } else if (role === 'zone') {
      if (zoneOf({ [key]: value }) !== zone) refuse('the window has two different time zones', 'keep one');
    } else if (SCHEDULE_KEYS.includes(keyOf(key))) {
      if (value !== members.get(keyOf(key))) refuse(`the window has ${quote(key)} twice`, 'keep one');
    } else if (!hasTimes || !HARMLESS_KEYS.has(keyOf(key))) {
      refuse(`${quote(key)} is not a key of a time window`, helpForKey(key));
    } else if (!/^@?type$/.test(key)) {
      graph.fault('ignored-key', at, `${quote(key)} is not a key of a time window`, KEYS_HELP);
    }
  }
  if (!readable || 'error' in schedule) return undefined;

  const [from, through] = ends;
  if (schedule.lasts === undefined) return [from, through, schedule.weekly];
  const end = from === undefined ? undefined : laterBy(schedule.lasts, from, zone);
  if (end === undefined) refuse('`duration` needs a `validFrom` or a `startTime`');
  else if (through === undefined || through === end || through === end - 1) return [from, through ?? end - 1];
  else refuse('`duration` and the end of the window disagree', 'keep one');
  return undefined;
}

function helpForKey(key: string): string {
  const meant = /^(?:week)?days?(?:ofweek)?$/.test(keyOf(key))
    ? 'byDay'
    : closest(
        key,
        ['validFrom', 'validThrough', 'startDate', 'endDate', 'start', 'timezone', ...SCHEDULE_NAMES],
        key.length > 7 ? 3 : 1,
      );
  return meant ? `did you mean ${quote(meant)}?` : KEYS_HELP;
}

function setEnd(
  ends: Ends,
  side: 0 | 1,
  value: Json,
  zone: string | undefined,
  at: Statement,
  graph: StatedGraph,
): boolean {
  if (value === null || (typeof value === 'string' && !value.trim())) return true;
  const reading = readDate(typeof value === 'string' ? value : JSON.stringify(value), zone);
  if ('error' in reading) {
    graph.fault(
      reading.ambiguous ? 'ambiguous-date' : 'unreadable-date',
      at,
      reading.error,
      reading.error.includes('time zone') ? undefined : DATE_HELP,
    );
    return false;
  }
  const instant = side ? reading.last : reading.first;
  if (ends[side] !== undefined && ends[side] !== instant) {
    graph.fault('unreadable-date', at, `the window has two different ${side ? 'ends' : 'starts'}`, 'keep one');
    return false;
  }
  ends[side] = instant;
  return true;
}
