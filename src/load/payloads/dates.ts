import { BrandgraphError } from '../../common/errors.js';
import { quote } from '../../common/text.js';
import { offsetIn, zoneError } from '../../rules/scope/zones.js';

/** The first and last millisecond that a written date covers: a bare date covers its whole day. */
type DateReading =
  { readonly first: number; readonly last: number } | { readonly error: string; readonly ambiguous?: boolean };

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const OFFSET =
  /(?<=[\dm])\s*(z|utc|gmt|(?:utc|gmt)[+-]\d{1,2}(?::?\d{2})?|\+\d{2}(?::?\d{2})?|-\d{2}:\d{2}|(?<=[:t][\d.,]+\s*(?:[ap]m\s*)?)-\d{2}(?:\d{2})?)$/;
const TIME = /(?:t|,?\s+(?:at\s+)?)(\d{1,2})(?::(\d{2})(?::(\d{2})(?:[.,](\d+))?)?|(?=\s*[ap]m))\s*([ap]m)?$/;

type Day = readonly [year: number, month?: number, day?: number];

/** Reads the date spellings that have one meaning, and refuses to guess at the others. */
export function readDate(written: string, usualZone = 'UTC'): DateReading {
  if (written.trim().length >= 100) return { error: `${quote(written)} is not a date` };
  const whole = written
    .trim()
    .toLowerCase()
    .replace(/[\u2010-\u2015\u2212]/g, '-')
    .replace(/^(\d{4})年(\d+)月(\d+)日/, '$1-$2-$3')
    .replace(/(?<=^\d{8}t)(\d{2})(\d{2})(\d{2})/, '$1:$2:$3');
  const offset = OFFSET.exec(whole);
  const [text, zone] = [whole.slice(0, offset?.index), offset?.[1] ?? usualZone];
  const time = TIME.exec(text);
  const day = readDay(text.slice(0, time?.index));
  if (day === 'ambiguous') return { error: `${quote(written)} could be day-first or month-first`, ambiguous: true };
  if (!day || (time && day[2] === undefined)) return { error: `${quote(written)} is not a date` };

  const [year, month = 1, date = 1] = day;
  const midnight = Date.UTC(year, month - 1, date);
  if (year < 1000 || month < 1 || month > 12 || new Date(midnight).getUTCDate() !== date)
    return { error: `${quote(written)} is not a day of the calendar` };
  const error = zoneError(usualZone) ?? zoneError(zone);
  if (error) return { error };
  if (!time) {
    const next = day[2] ? Date.UTC(year, month - 1, date + 1) : day[1] ? Date.UTC(year, month) : Date.UTC(year + 1, 0);
    return { first: toInstant(midnight, zone), last: toInstant(next, zone) - 1 };
  }

  const [, hours = '', minutes = '0', seconds = '0', fraction = '0', half] = time;
  const hour = half ? (Number(hours) % 12) + (half === 'pm' ? 12 : 0) : Number(hours);
  const elapsed =
    ((hour * 60 + Number(minutes)) * 60 + Number(seconds)) * 1000 + Number(fraction.padEnd(3, '0').slice(0, 3));
  if (elapsed > 86_400_000 || Number(minutes) > 59 || Number(seconds) > 60 || (half && Number(hours) > 12))
    return { error: `${quote(written)} is not a time of day` };
  const instant = toInstant(midnight + elapsed, zone);
  return { first: instant, last: instant };
}

function readDay(text: string): Day | 'ambiguous' | undefined {
  const numbers = (pattern: RegExp) => pattern.exec(text)?.slice(1).filter(Boolean).map(Number) as Day | undefined;
  const yearFirst = numbers(/^(\d{4})(?:[-/.](\d{1,2})(?:[-/.](\d{1,2}))?)?$/) ?? numbers(/^(\d{4})(\d{2})(\d{2})$/);
  if (yearFirst) return yearFirst;

  const yearLast = numbers(/^(\d{1,2})[-/.] ?(\d{1,2})[-/.] ?(\d{4})$/) as [number, number, number] | undefined;
  if (yearLast) {
    const [a, b, year] = yearLast;
    if (a <= 12 && b <= 12 && a !== b) return 'ambiguous';
    return b > 12 ? [year, a, b] : [year, b, a];
  }
  if (/^\d{1,2}[-/.]\d{1,2}[-/.]\d{2}$/.test(text)) return 'ambiguous';

  const parts = text
    .replace(/^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+|(?<=\d)(?:st|nd|rd|th)\b|\bof\b/g, '')
    .split(/[\s,./-]+/)
    .filter(Boolean);
  const month = MONTHS.findIndex((name) => parts.some((part) => part.length >= 3 && name.startsWith(part))) + 1;
  const year = parts.find((part) => /^\d{4}$/.test(part));
  const day = parts.find((part) => /^\d{1,2}$/.test(part));
  if (!month || !year || parts.length !== (day ? 3 : 2)) return undefined;
  return day ? [Number(year), month, Number(day)] : [Number(year), month];
}

/** The first instant at which a zone's clocks show `wall`, or skip over it. */
function toInstant(wall: number, zone: string): number {
  const offset = offsetIn(zone);
  const [before = 0, after = 0] = [offset(wall - 86_400_000), offset(wall + 86_400_000)];
  return offset(wall - before) !== before && offset(wall - after) === after ? wall - after : wall - before;
}

/** The instant a duration later. Whole days go by the zone's clocks, so that a change to summer time moves nothing. */
export function laterBy(duration: number, from: number, zone = 'UTC'): number {
  const wall = from + (offsetIn(zone)(from) ?? 0) + duration;
  return duration % 86_400_000 === 0 && wall < Date.UTC(10_000, 0) ? toInstant(wall, zone) : from + duration;
}

/** A moment that a user gave as an argument; a bare date is its start in UTC. */
export function readMoment(given: string | number | Date | undefined, name = 'at'): number {
  if (given === undefined || given === 'now') return Date.now();
  const reading = typeof given === 'string' ? readDate(given) : { first: Number(given) };
  if ('first' in reading && reading.first >= Date.UTC(1000, 0) && reading.first < Date.UTC(10_000, 0))
    return reading.first;
  const cause = 'error' in reading ? reading.error : `${quote(String(given))} is not a date`;
  throw new BrandgraphError('bad-argument', `${name}: ${cause}; write it as 2031-04-03 or 2031-04-03T09:00:00Z`);
}
