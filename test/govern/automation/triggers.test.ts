import { describe, expect, test } from 'vitest';
import { readDuration } from '../../../src/load/payloads/durations.js';
import {
  ON_RECALL,
  complaints,
  metric,
  outcomeOf,
  policyOf,
  recalls,
  schedule,
  statuses,
  withRule,
} from './support.js';

const NOON = '2031-04-03T12:00:00Z';
const before = (ms, value) => ({ at: new Date(Date.parse(NOON) - ms).toISOString(), value });
const observe = async (settings, samples) =>
  outcomeOf(await withRule(metric(settings)), { ...complaints(samples), at: NOON });

describe('a metric rule', () => {
  test('fires once, holds, is released and can fire again', async () => {
    const found = await statuses(await withRule(), ...[5, 6, 7, 5, 5, 6].map(complaints));
    expect(found).toEqual(['quiet', 'fired', 'holding', 'released', 'quiet', 'fired']);
  });

  test.each([
    ['>', [6]],
    ['>=', [5, 6]],
    ['<', [4]],
    ['<=', [4, 5]],
    ['==', [5]],
    ['!=', [4, 6]],
    ['GTE', [5, 6]],
  ])('with %s 5 fires at %j', async (operator, firing) => {
    const values = [4, 5, 6];
    const rounds = values.map((value) => ({ ...complaints(value), dryRun: true }));
    const found = await statuses(await withRule(metric({ operator })), ...rounds);
    expect(values.filter((_, index) => found[index] === 'fired')).toEqual(firing);
  });

  test.each(Object.entries({ mean: 6, median: 5.5, sum: 24, min: 1, max: 12, count: 4, last: 2 }))(
    'takes the %s of samples in any order',
    async (aggregate, value) => {
      const samples = [before(3, 12), before(1, 2), before(4, 1), before(2, 9)];
      expect((await observe({ aggregate }, samples)).observed).toBe(value);
    },
  );

  test('counts samples on both edges of its window, and none outside', async () => {
    const samples = [before(60_001, 1), before(60_000, 10), before(0, 100), before(-1, 1000)];
    expect((await observe({ window: '1m', aggregate: 'sum' }, samples)).observed).toBe(110);
  });

  test('is not tipped over its threshold by rounding', async () => {
    const samples = [1, 2, 3].map((ms) => before(ms, 0.05));
    expect(await observe({ threshold: 0.05 }, samples)).toMatchObject({ status: 'quiet', observed: 0.05 });
  });

  test('reads Unix times, numbers in quotes and gaps', async () => {
    const ms = Date.parse(NOON);
    const samples = [ms, ms / 1000, String(ms / 1000)].map((at) => ({ at, value: '2' }));
    const { observed } = await observe({ window: '1s', aggregate: 'sum' }, [...samples, before(0, null)]);
    expect(observed).toBe(6);
  });

  test.each([[undefined], [null], [[]], [[before(60_001, 0)]]])('is not released by the data %j', async (value) => {
    const graph = await withRule(metric({ window: '1m' }));
    await graph.automate(complaints(9));
    const outcome = await outcomeOf(graph, { ...complaints(value), at: NOON });
    expect(outcome).toMatchObject({ status: 'no-data', incident: true, observed: null });
    expect((await policyOf(graph)).enforcedAs).toBe('mandatory');
  });

  test('on a count is released when its samples have aged, but not when they are missing', async () => {
    const graph = await withRule(metric({ window: '1m', aggregate: 'count', threshold: 0 }));
    const rounds = [[before(0, 1)], null, [before(60_001, 1)]].map((value) => ({ ...complaints(value), at: NOON }));
    expect(await statuses(graph, ...rounds)).toEqual(['fired', 'no-data', 'released']);
  });

  test('on the review queue needs no name', async () => {
    const graph = await withRule({ triggerType: 'manual-review-queue-size', ...metric({ name: undefined }) });
    expect(await statuses(graph, { signals: { metrics: { 'manual-review-queue-size': 6 } } })).toEqual(['fired']);
  });

  test('does not fire outside its own dates', async () => {
    const graph = await withRule({ effectiveDuring: { validFrom: '2031-05-01' } });
    const rounds = [NOON, '2031-05-01'].map((at) => ({ ...complaints(9), at }));
    expect(await statuses(graph, ...rounds)).toEqual(['quiet', 'fired']);
  });
});

describe('a scheduled rule', () => {
  const at = (...times) => times.map((time) => ({ at: `2031-${time}Z` }));

  test('starts its clock, fires once however many times were missed, and holds', async () => {
    const rounds = at('04-03T06:00', '04-04T05:59:59', '04-04T06:00', '04-04T06:00', '04-09T07:00', '04-09T08:00');
    const found = await statuses(await withRule(schedule({ schedule: '0 6 * * *' })), ...rounds);
    expect(found).toEqual(['quiet', 'quiet', 'fired', 'holding', 'fired', 'holding']);
  });

  test('does not fire again after the clock went back', async () => {
    const rounds = at('04-03T05:00', '04-03T07:00', '04-03T05:00', '04-03T07:00');
    const found = await statuses(await withRule(schedule({ schedule: '0 6 * * *' })), ...rounds);
    expect(found).toEqual(['quiet', 'fired', 'holding', 'holding']);
  });

  test.each([
    ['America/New_York', '01-10', '11:00'],
    ['America/New_York', '07-10', '10:00'],
    ['EST', '01-10', '11:00'],
    ['Asia/Kolkata', '07-10', '00:30'],
  ])('for 06:00 in %s comes due on %s at %s UTC', async (timezone, day, time) => {
    const graph = await withRule(schedule({ schedule: '0 6 * * *', timezone }));
    const [start, end] = at(`${day}T00:00`, `${day}T12:00`);
    await graph.automate(start);
    expect((await outcomeOf(graph, end)).observed).toBe(`2031-${day}T${time}:00.000Z`);
  });

  test.each([
    ['skipped', '03-30'],
    ['repeated', '10-26'],
  ])('fires once in an hour that summer time has %s', async (_, day) => {
    const graph = await withRule(schedule({ schedule: '30 1 * * *', timezone: 'Europe/Dublin' }));
    const times = ['00:00', '00:45', '01:00', '01:15', '01:45', '02:15', '03:00'];
    const found = await statuses(graph, ...at(...times.map((time) => `${day}T${time}`)));
    expect(found.filter((status) => status === 'fired')).toHaveLength(1);
  });
});

test('an event rule fires once for each id of its type, even after a release', async () => {
  const graph = await withRule(ON_RECALL);
  const other = { signals: { events: [{ id: 'a', type: 'praise' }] } };
  const found = await statuses(graph, other, recalls('a'), recalls('a'), {}, { release: 'alarm' }, recalls('a'));
  expect(found).toEqual(['quiet', 'fired', 'holding', 'holding', 'released', 'quiet']);
  expect((await outcomeOf(graph, recalls('a', 7, '7', 'b'))).observed).toEqual(['7', 'b']);
});

test.each([
  [[], 'must be an object'],
  [{ complaints: 9 }, 'but no `complaints`'],
  [{ metrics: { complaints: '9,5' } }, '`metrics.complaints` must be a number'],
  [{ metrics: { complaints: [{ value: 9 }] } }, '`metrics.complaints[0].at` must be a time'],
  [{ metrics: { complaints: [{ at: '03/04/2031', value: 9 }] } }, 'day-first or month-first'],
  [{ events: [{ type: 'recall' }] }, '`events[0]` must be an object with `id` and `type`'],
  [{ events: [{ id: 2 ** 60, type: 'recall' }] }, '`events[0].id` must be in quotes'],
])('the signals %j are refused', async (signals, words) => {
  const refusal = { code: 'bad-argument', message: expect.stringContaining(words) };
  await expect((await withRule()).automate({ signals })).rejects.toMatchObject(refusal);
});

test('a duration is read only where it has one meaning', () => {
  const minutes = ['15m', '1h30m', '2 Hours', 'PT5M', 'P1W', '0.5d'].map((text) => readDuration(text) / 60_000);
  expect(minutes).toEqual([15, 90, 120, 5, 10_080, 720]);
  expect(['1M', '1 M', '1M2d', 'P1M', '1y', '15', '0s', '-1h', '', 'P'].filter(readDuration)).toEqual([]);
});
