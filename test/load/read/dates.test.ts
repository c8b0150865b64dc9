import { expect, test } from 'vitest';
import { readDate, readMoment } from '../../../src/load/payloads/dates.js';

const span = (written, zone) => {
  const { first, last, error } = readDate(written, zone);
  return error ?? [first, last + 1].map((ms) => new Date(ms).toISOString().slice(0, 16)).join(' ');
};

test.each([
  ...['2031-04-25', '2031/4/25', '2031.04.25', '20310425', '25/04/2031', '4/25/2031', '25. 4. 2031', '2031–04–25'],
  ...['25 April 2031', 'Apr 25, 2031', '25-APR-2031', 'Friday, 25th of April 2031', '2031-04-25Z', '2031年4月25日'],
])('%s is that whole day', (written) => expect(span(written)).toBe('2031-04-25T00:00 2031-04-26T00:00'));

test.each([
  ['2031', 'UTC', '2031-01-01T00:00 2032-01-01T00:00'],
  ['2032-02', 'UTC', '2032-02-01T00:00 2032-03-01T00:00'],
  ['Sept 2031', 'UTC', '2031-09-01T00:00 2031-10-01T00:00'],
  ['04/04/2031', 'UTC', '2031-04-04T00:00 2031-04-05T00:00'],
  ['2031-04-03', 'Asia/Kolkata', '2031-04-02T18:30 2031-04-03T18:30'],
  ['2031-04-03', 'UTC-5', '2031-04-03T05:00 2031-04-04T05:00'],
  ['2031-04-03+02:00', 'Asia/Tokyo', '2031-04-02T22:00 2031-04-03T22:00'],
  ['2031-04-03Z', 'Asia/Tokyo', '2031-04-03T00:00 2031-04-04T00:00'],
  ['2031-03-30', 'Europe/Dublin', '2031-03-30T00:00 2031-03-30T23:00'],
  ['2018-11-04', 'America/Sao_Paulo', '2018-11-04T03:00 2018-11-05T02:00'],
])('%s in %s covers %s', (written, zone, expected) => expect(span(written, zone)).toBe(expected));

test.each([
  ['2031-04-03T09:30:15.25Z', 'Asia/Tokyo', '2031-04-03T09:30:15.250Z'],
  ['2031-04-03 09:30', 'Europe/Dublin', '2031-04-03T08:30:00Z'],
  ['2031-04-03T09:30-0330', 'UTC', '2031-04-03T13:00:00Z'],
  ['2031-04-03 09:30 GMT+2', 'UTC', '2031-04-03T07:30:00Z'],
  ['20310403T093000Z', 'UTC', '2031-04-03T09:30:00Z'],
  ['3 April 2031 at 12:05 am', 'UTC', '2031-04-03T00:05:00Z'],
  ['Apr 3, 2031, 9 PM', 'UTC', '2031-04-03T21:00:00Z'],
  ['2031-04-03T24:00', 'UTC', '2031-04-04T00:00:00Z'],
  ['2031-10-26 01:30', 'Europe/Dublin', '2031-10-26T00:30:00Z'],
])('%s in %s is the instant %s', (written, zone, instant) => {
  expect(readDate(written, zone)).toEqual({ first: Date.parse(instant), last: Date.parse(instant) });
});

test.each([
  ['03/04/2031', 'UTC', 'day-first or month-first'],
  ['25/04/31', 'UTC', 'day-first or month-first'],
  ['2031-02-29', 'UTC', 'not a day of the calendar'],
  ['2031-13-01', 'UTC', 'not a day of the calendar'],
  ['2031-04-03T25:00', 'UTC', 'not a time of day'],
  ['2031-04-03T09:00+25:00', 'UTC', 'not a time zone'],
  ['2031-04-03', 'Europe/Atlantis', 'not a time zone'],
  ['next spring', 'UTC', 'not a date'],
  ['47941', 'UTC', 'not a date'],
  ['', 'UTC', 'not a date'],
])('%j in %s is refused as %s', (written, zone, cause) => expect(span(written, zone)).toContain(cause));

test('a moment given as an argument is the start of its day, or an error', () => {
  expect(readMoment('3 April 2031')).toBe(Date.UTC(2031, 3, 3));
  expect(() => readMoment(new Date(NaN))).toThrow('is not a date');
});
