import { asArray, isObject, type Json } from '../../common/collections.js';
import { looseKey, quote } from '../../common/text.js';
import { DAY, DAYS, WEEK, weekly, type Weekly } from '../../rules/scope/weekly.js';
import { zoneError } from '../../rules/scope/zones.js';
import { readDuration } from './durations.js';

export const SCHEDULE_NAMES = ['byDay', 'startTime', 'endTime', 'repeatFrequency', 'duration'] as const;
export const SCHEDULE_KEYS = SCHEDULE_NAMES.map(looseKey);

const SETS = new Map([
  ['weekdays', 'mo-fr'],
  ['weekend', 'sa-su'],
  ['weekends', 'sa-su'],
]);
const TIME = /^(\d{1,2})(?::(\d{2})(?::(\d{2}))?|(?=\s*[ap]m))\s*([ap]m)?\s*(z|[+-]\d{2}:?\d{2})?$/i;

class Unclear extends Error {}

function dayCalled(name: string): number {
  const day = DAYS.findIndex((one) => name.length > 1 && one.toLowerCase().startsWith(name.replace(/(?<=day)s$/, '')));
  if (day < 0) throw new Unclear(`${quote(name)} is not a day of the week, such as \`Monday\` or \`MO\``);
  return day;
}

function daysIn(value: Json): number[] {
  const given = isObject(value) ? value['@id'] : value;
  if (typeof given !== 'string') throw new Unclear('`byDay` takes the names of days');
  return given.split(/[,;]/).flatMap((item) => {
    const name = item
      .trim()
      .toLowerCase()
      .replace(/^(?:https?:\/\/schema\.org\/|schema:)/, '');
    const [first = 0, last = first] = (SETS.get(name) ?? name).split(/\s*[-–]\s*|\s+to\s+/).map(dayCalled);
    return Array.from({ length: ((last - first + 7) % 7) + 1 }, (_, index) => (first + index) % 7);
  });
}

function timeIn(value: Json | undefined, usual: number): { ms: number; zone?: string } {
  if (value === undefined) return { ms: usual };
  const written = typeof value === 'string' ? value.trim() : JSON.stringify(value);
  const [, hours, minutes = '0', seconds = '0', half, zone] = TIME.exec(written) ?? [];
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'pm' ? 12 : 0) : Number(hours);
  const ms = ((hour * 60 + Number(minutes)) * 60 + Number(seconds)) * 1000;
  if (!(ms <= DAY) || Number(minutes) > 59 || Number(seconds) > 59 || (half && Number(hours) > 12))
    throw new Unclear(`${quote(written)} is not a time of day, such as \`09:00\``);
  return { ms, zone };
}

function durationIn(value: Json): number {
  const written = typeof value === 'string' ? value : JSON.stringify(value);
  const ms = readDuration(written);
  if (ms === undefined) throw new Unclear(`${quote(written)} is not a fixed duration, such as \`PT8H\` or \`P30D\``);
  return ms;
}

/** What a window states by schema.org's keys for a schedule. */
interface Schedule {
  /** Absent where it is open all week. */
  readonly weekly?: Weekly;
  /** A `duration` that belongs to no weekly hours, and so is that of the whole window. */
  readonly lasts?: number;
}

export function readSchedule(
  members: ReadonlyMap<string, Json>,
  usualZone: string | undefined,
): Schedule | { error: string } {
  const [days, startTime, endTime, frequency, duration] = SCHEDULE_KEYS.map((key) => {
    const value = members.get(key);
    return value === null || value === '' ? undefined : value;
  });
  try {
    const lasts = duration === undefined ? undefined : durationIn(duration);
    if ((days ?? startTime ?? endTime ?? frequency) === undefined) return { lasts };
    if (lasts !== undefined && startTime === undefined) throw new Unclear('`duration` needs a `startTime` here');
    if (frequency !== undefined && !(typeof frequency === 'string' && /^(?:P1D|P1W|daily|weekly)$/i.test(frequency)))
      throw new Unclear('a schedule can only repeat each day or week');
    if (days === undefined ? /w/i.test(frequency ?? '') : asArray(days).length === 0)
      throw new Unclear('a weekly schedule needs the days in `byDay`');
    const [start, end] = [timeIn(startTime, 0), timeIn(endTime, DAY)];
    const [zone = usualZone ?? 'UTC', other = zone] = [start.zone, end.zone].filter((one) => one !== undefined);
    if (zone !== other) throw new Unclear('`startTime` and `endTime` are in different time zones');
    const error = zoneError(zone);
    if (error) throw new Unclear(error);
    // Authors write 23:59 for the end of the day, and an end before the start for the next day's.
    const until = end.ms >= DAY - 60_000 ? DAY : end.ms;
    if (
      lasts !== undefined &&
      endTime !== undefined &&
      ![end.ms, until].some((ms) => (start.ms + lasts - ms) % DAY === 0)
    )
      throw new Unclear('`duration` and `endTime` disagree');
    const length = Math.min(lasts ?? (until > start.ms ? until - start.ms : until + DAY - start.ms), WEEK);
    const starts = (days === undefined ? [...DAYS.keys()] : asArray(days).flatMap(daysIn)).map(
      (day) => (day * DAY + start.ms) % WEEK,
    );
    const found = weekly(
      zone,
      starts.map((from) => [from, from + length]),
    );
    return found.hours[0]?.[0] === 0 && found.hours[0][1] === WEEK ? {} : { weekly: found };
  } catch (error) {
    if (error instanceof Unclear) return { error: error.message };
    throw error;
  }
}
