import { describe, expect, test } from 'vitest';
import { diffGraphs, loadGraph } from '../../src/index.js';
import { documentOf, node, rows, short, to } from '../support/helpers.js';

const OFFICE = { byDay: 'Mon-Fri', startTime: '09:00', endTime: '17:00', timezone: 'Europe/Dublin' };
const withPolicy = (effectiveDuring, store = 'n3') =>
  loadGraph(
    documentOf(
      node('wren', 'Brand', { hasPolicy: to('timed'), hasContext: to('web') }),
      node('web', 'Context', { domainContext: { channel: 'web' } }),
      node('timed', 'Policy', { enforcementLevel: 'mandatory', effectiveDuring }),
    ),
    { store },
  );

describe.each(['n3', 'oxigraph'])('on %s, resolve and the queries agree', (store) => {
  // 7 January and 1 July 2030 are Mondays.
  test.each([
    [
      OFFICE,
      ['2030-01-07T09:00Z', '2030-07-01T08:00Z', '2030-01-11T16:59:59Z'],
      ['2030-01-07T08:59Z', '2030-07-01T16:00Z', '2030-01-12T12:00Z'],
    ],
    [
      { byDay: ['https://schema.org/Sunday'], startTime: '10 pm', endTime: '06:00:00' },
      ['2030-01-07T05:00Z'],
      ['2030-01-06T05:00Z'],
    ],
    [
      { '@type': 'Schedule', byDay: 'SA,SU', validThrough: '2030-01-05', scheduleTimezone: 'Asia/Tokyo' },
      ['2030-01-04T15:00Z'],
      ['2030-01-06T01:00Z'],
    ],
    [
      [{ startTime: '23:00+02:00', endTime: '23:59' }, { byDay: 'Tuesdays' }],
      ['2030-01-07T21:59:30Z', '2030-01-08T10:00Z'],
      ['2030-01-07T23:00Z'],
    ],
    [{ byDay: 'Sunday', startTime: '22:00', duration: 'PT8H' }, ['2030-01-07T05:59Z'], ['2030-01-07T06:00Z']],
    [
      { byDay: 'Friday', startTime: '18:00', endTime: '06:00', duration: '60h' },
      ['2030-01-07T05:59Z'],
      ['2030-01-07T06:00Z'],
    ],
    [{ byDay: 'Friday', startTime: '18:00', duration: 'P3W' }, ['2030-01-11T17:00Z'], []],
    [
      { validFrom: '2030-10-20', duration: 'P2W', timezone: 'Europe/Dublin' },
      ['2030-11-02T23:59Z'],
      ['2030-11-03T00:00Z'],
    ],
    [
      { ...OFFICE, timezone: 'CET', name: 'Office', exceptDate: '2030-12-25' },
      ['2030-07-01T07:00Z'],
      ['2030-07-01T15:00Z'],
    ],
  ])('on %j', async (schedule, inside, outside) => {
    const graph = await withPolicy(schedule, store);
    expect((await graph.validate()).counts.violation).toBe(0);
    for (const at of [...inside, ...outside]) {
      const found = [
        (await graph.resolve({ at })).policies.length,
        (await rows(graph, 'effective-policies', { at })).length,
        1 - (await rows(graph, 'contexts-without-mandatory-policy', { at })).length,
      ];
      expect(found, at).toEqual(Array(3).fill(Number(inside.includes(at))));
    }
  });
});

test('contexts for day and night take turns, and do not tie', async () => {
  const shift = (name, startTime, endTime) =>
    node(name, 'Context', { domainContext: { channel: 'chat' }, effectiveDuring: { startTime, endTime } });
  const graph = await loadGraph(
    documentOf(
      node('wren', 'Brand', { hasContext: to('day', 'night') }),
      shift('day', '08:00', '20:00'),
      shift('night', '20:00', '08:00'),
    ),
  );
  expect((await graph.validate()).findings.map(({ code }) => code)).not.toContain('indistinct-contexts');
  for (const [time, name] of [
    ['08:00', 'day'],
    ['20:00', 'night'],
    ['19:59', 'day'],
  ]) {
    const request = { channel: 'chat', at: `2030-01-07T${time}Z` };
    expect(short((await graph.resolve(request)).context.id)).toBe(name);
    expect((await rows(graph, 'select-context', request)).map(({ context }) => short(context))).toEqual([name]);
  }
});

test.each([
  { byDay: 'Mondy' },
  { byDay: '1MO' },
  { byDay: [] },
  { startTime: 900 },
  { ...OFFICE, timezone: 'Dublin' },
  { ...OFFICE, repeatFrequency: 'P2W' },
  { days: 'Monday', validFrom: '2020-01-01' },
  ...['BST', 'ist', 'CST', 'EST', 'PST'].map((timezone) => ({ ...OFFICE, timezone })),
  { validThrough: '2020-01-01', timezone: 'BST' },
  { ...OFFICE, tz: 'Asia/Tokyo' },
  { ...OFFICE, end_time: '10:00' },
  { ...OFFICE, duration: 'PT9H' },
  { byDay: 'Monday', duration: 'PT8H' },
  { validFrom: '2020-01-01', duration: 'P1M' },
  { validThrough: '2020-01-01', duration: 'P1D' },
  { validFrom: '2020-01-01', validThrough: '2020-01-02', duration: 'P9999D' },
  { ...OFFICE, byMonthDay: 12 },
  { ...OFFICE, alsoOn: 'bank holidays' },
  { validThrough: '2020-01-01', recurs: 'yearly' },
])('a policy whose schedule cannot be read, as %j, stays in force', async (schedule) => {
  const graph = await withPolicy(schedule);
  expect((await graph.validate()).findings.map(({ code }) => code)).toContain('unreadable-date');
  expect((await graph.resolve({ at: '2030-01-12T03:00Z' })).policies).toHaveLength(1);
});

test.each([
  [{ ...OFFICE, endTime: '16:00' }, 'looser', 'Monday to Friday 16:00–17:00 (Europe/Dublin)'],
  [{ ...OFFICE, byDay: 'Mon-Sat', validFrom: '2000-01-01' }, 'stricter', 'Saturday 09:00–17:00 (Europe/Dublin)'],
  [
    [
      { ...OFFICE, endTime: '12:00' },
      { ...OFFICE, startTime: '12:00' },
    ],
    'same',
  ],
  [{ ...OFFICE, timezone: 'Europe/London' }, 'same'],
  // The two differ only in summer.
  [{ ...OFFICE, timezone: 'UTC' }, 'mixed', 'while it is'],
])('diff sees a schedule changed to %j as %s', async (schedule, verdict, where = undefined) => {
  const graphs = [await withPolicy(OFFICE), await withPolicy(schedule)];
  const diff = await diffGraphs(...graphs, { at: '2030-01-01' });
  expect(diff.verdict).toBe(verdict);
  for (const change of diff.changes) {
    expect(change.where).toContain(where);
    const counts = await Promise.all(
      graphs.map(async (graph) => (await graph.resolve(change.request)).policies.length),
    );
    expect(counts).toEqual(change.direction === 'looser' ? [1, 0] : [0, 1]);
  }
});
