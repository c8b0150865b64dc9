import { unique } from '../../common/collections.js';
import { looseKey, quote } from '../../common/text.js';
import { COMPARE, cronOf, type MetricTrigger, type Trigger } from '../../load/payloads/automation-rule.js';
import type { Readings, Series } from './signals.js';
import type { Outcome } from './types.js';

/** `holds` is undefined where there is no data. */
interface Observation {
  readonly holds: boolean | undefined;
  readonly observed: Outcome['observed'];
  readonly message: string;
}

export interface Past {
  /** When the rule was last evaluated. */
  readonly evaluatedAt: number | undefined;
  readonly hasSeen: (event: string) => boolean;
}

const sum = (values: readonly number[]) => values.reduce((total, value) => total + value, 0);

const AGGREGATE: Record<MetricTrigger['aggregate'], (values: number[]) => number> = {
  mean: (values) => sum(values) / values.length,
  median(values) {
    const sorted = values.toSorted((a, b) => a - b);
    return sum([sorted[(sorted.length - 1) >> 1] as number, sorted[sorted.length >> 1] as number]) / 2;
  },
  sum,
  min: (values) => values.reduce((a, b) => Math.min(a, b)),
  max: (values) => values.reduce((a, b) => Math.max(a, b)),
  count: (values) => values.length,
  last: (values) => values.at(-1) as number,
};

function valueOf(
  series: Series | undefined,
  { windowMs = Infinity, aggregate }: MetricTrigger,
  at: number,
): number | undefined {
  if (typeof series !== 'object') return series;
  const values = series
    .filter((sample) => sample.at <= at && sample.at >= at - windowMs)
    .sort((a, b) => a.at - b.at)
    .map(({ value }) => value);
  // An empty window counts as 0, or else a rule on a count would never be released once its samples had aged.
  if (values.length === 0 && aggregate !== 'count') return undefined;
  const value = AGGREGATE[aggregate](values);
  // The sum of +Inf and -Inf is NaN, which is no value.
  if (Number.isNaN(value)) return undefined;
  // Rounding keeps a float error from crossing a threshold: three samples of 0.05 have a mean a little over 0.05.
  return Number.isInteger(value) || values.includes(value) ? value : Number(value.toPrecision(12));
}

export function observe(trigger: Trigger, { metrics, events }: Readings, at: number, past: Past): Observation {
  switch (trigger.kind) {
    case 'metric': {
      const { name, operator, threshold } = trigger;
      const value = valueOf(metrics.get(name), trigger, at);
      if (value === undefined)
        return {
          holds: undefined,
          observed: null,
          message: `there is no value of ${quote(name)}${metrics.has(name) ? ' inside the window' : ''}`,
        };
      const holds = COMPARE[operator](value, threshold);
      // JSON would write infinity as null.
      const observed = Number.isFinite(value) ? value : value > 0 ? '+Inf' : '-Inf';
      return {
        holds,
        observed,
        message: `${quote(name)} is ${observed}, which is ${holds ? '' : 'not '}${operator} ${threshold}`,
      };
    }
    case 'schedule': {
      if (past.evaluatedAt === undefined)
        return { holds: false, observed: null, message: 'the schedule starts with this evaluation' };
      const due = cronOf(trigger).nextRun(new Date(past.evaluatedAt));
      const holds = due !== null && due.getTime() <= at;
      return {
        holds,
        observed: holds ? due.toISOString() : null,
        message: due
          ? `the schedule ${holds ? 'came' : 'next comes'} due at ${due.toISOString()}`
          : 'the schedule has ended',
      };
    }
    case 'event': {
      const ofType = events.filter((event) => looseKey(event.type) === looseKey(trigger.type));
      const fresh = unique(ofType.map(({ id }) => id)).filter((id) => !past.hasSeen(id));
      return {
        holds: fresh.length > 0,
        observed: fresh.length > 0 ? fresh : null,
        message: `${fresh.length || 'no'} new ${quote(trigger.type)} event${fresh.length > 1 ? 's' : ''}`,
      };
    }
  }
}
