import { asArray, isObject, memoize, type Json } from '../../common/collections.js';
import { BrandgraphError, causeOf } from '../../common/errors.js';
import { fetchAllowed } from '../../common/network.js';
import { maskAddresses, masked } from '../../common/secrets.js';
import { quote } from '../../common/text.js';
import { readMoment } from '../../load/payloads/dates.js';
import type { Trigger } from '../../load/payloads/automation-rule.js';

const SOURCE_TIMEOUT_MS = 5000;

/** A metric as one number, or as samples at milliseconds since 1970. */
export type Series = number | readonly { readonly at: number; readonly value: number }[];

interface Happening {
  readonly id: string;
  readonly type: string;
  readonly at: number | undefined;
}

export interface Readings {
  readonly metrics: ReadonlyMap<string, Series>;
  readonly events: readonly Happening[];
  /** Why the source may have left data out. */
  readonly doubt?: string | undefined;
}

function bad(path: string, wanted: string): BrandgraphError {
  return new BrandgraphError('bad-argument', `signals: ${quote(path)} must be ${wanted}`);
}

function numberOf(value: unknown, path: string): number {
  // Prometheus writes infinity as `+Inf`.
  const number = typeof value === 'string' && value.trim() ? Number(value.replace(/Inf$/, 'Infinity')) : value;
  if (typeof number !== 'number' || Number.isNaN(number)) throw bad(path, 'a number');
  return number;
}

/** A number is Unix time: seconds, or milliseconds where seconds would be past the year 5000. */
function momentOf(value: unknown, path: string): number {
  if (typeof value === 'string' && /^\d{10,13}(?:\.\d+)?$/.test(value)) return momentOf(Number(value), path);
  if (typeof value === 'number') return readMoment(value < 1e11 ? value * 1000 : value, `signals: ${path}`);
  if (typeof value === 'string' || value instanceof Date) return readMoment(value, `signals: ${path}`);
  throw bad(path, 'a time');
}

function seriesOf(value: unknown, path: string): Series {
  if (!Array.isArray(value)) return numberOf(value, path);
  return value.flatMap((sample: unknown, index) => {
    if (!isObject(sample)) throw bad(`${path}[${index}]`, 'an object with `at` and `value`');
    if (sample.value === null) return [];
    return {
      at: momentOf(sample.at, `${path}[${index}].at`),
      value: numberOf(sample.value, `${path}[${index}].value`),
    };
  });
}

/** Checks signals as a user gives them. A null, wherever it stands, is no data. */
export function readSignals(signals: unknown): Readings {
  if (!isObject(signals))
    throw new BrandgraphError('bad-argument', 'signals must be an object with `metrics` and `events`');
  const [metrics, events] = [signals.metrics ?? {}, signals.events ?? []];
  const other = Object.keys(signals).find((key) => key !== 'metrics' && key !== 'events');
  if (other !== undefined)
    throw new BrandgraphError('bad-argument', `signals have \`metrics\` and \`events\`, but no ${quote(other)}`);
  if (!isObject(metrics)) throw bad('metrics', 'an object of values by name');
  if (!Array.isArray(events)) throw bad('events', 'a list');
  return {
    metrics: new Map(
      Object.entries(metrics).flatMap(([name, value]) =>
        value === null || value === undefined ? [] : [[name, seriesOf(value, `metrics.${name}`)] as const],
      ),
    ),
    events: events.map((event, index) => {
      const { id, type, at } = isObject(event) ? event : ({} as Record<string, Json>);
      if ((typeof id !== 'string' && typeof id !== 'number') || id === '' || typeof type !== 'string')
        throw bad(`events[${index}]`, 'an object with `id` and `type`');
      // Two long numbers can be read as the same one, and the second event would then be taken for a repeat.
      if (typeof id === 'number' && Math.abs(id) > Number.MAX_SAFE_INTEGER)
        throw bad(`events[${index}].id`, 'in quotes, as it is too long for a number');
      return {
        id: String(id),
        type,
        at: at === undefined || at === null ? undefined : momentOf(at, `events[${index}].at`),
      };
    }),
  };
}

/** The one series in a Prometheus query reply. Of several, any one could be the wrong one. */
function fromPrometheus({ status, data, error }: Record<string, Json>): Series | undefined {
  if (status !== 'success' || !isObject(data) || !Array.isArray(data.result))
    throw new Error(`Prometheus answered ${quote(typeof error === 'string' ? error : JSON.stringify(status))}`);
  const all = data.resultType === 'scalar' ? [{ value: data.result }] : data.result;
  if (all.length > 1)
    throw new Error(`the Prometheus query gives ${all.length} series; aggregate them into one, as with max(…)`);
  const { value, values } = (all[0] ?? {}) as { value?: [number, string]; values?: [number, string][] };
  // Prometheus writes NaN where there was nothing to measure.
  const isKnown = ([, text]: [number, string]) => text !== 'NaN';
  if (value) return isKnown(value) ? numberOf(value[1], 'value') : undefined;
  return values?.filter(isKnown).map(([seconds, text]) => ({ at: seconds * 1000, value: numberOf(text, 'values') }));
}

function seriesIn(reply: unknown): Series | undefined {
  if (!isObject(reply)) return reply === null ? undefined : seriesOf(reply, 'value');
  if ('samples' in reply || 'value' in reply) return seriesIn(reply.samples ?? reply.value ?? null);
  if ('status' in reply && ('data' in reply || 'errorType' in reply)) return fromPrometheus(reply);
  throw new Error('the reply has no `value`, `samples` or `metrics`');
}

/** Why a reply may be incomplete: Prometheus's `warnings` or VictoriaMetrics's `isPartial`. `infos` report no gap. */
function doubtIn(reply: unknown): string | undefined {
  if (!isObject(reply)) return undefined;
  const [warning] = asArray(reply.warnings ?? []);
  if (!warning) return reply.isPartial === true ? 'the reply is partial' : undefined;
  const said = maskAddresses(typeof warning === 'string' ? warning : JSON.stringify(warning));
  return `the reply may be partial, as it warns ${quote(said)}`;
}

function readReply(reply: unknown, trigger: Trigger): Readings {
  if (isObject(reply) && ('metrics' in reply || 'events' in reply))
    return readSignals({ metrics: reply.metrics, events: reply.events });
  if (trigger.kind !== 'metric') throw new Error('the reply has no `events`');
  const series = seriesIn(reply);
  return { metrics: new Map(series === undefined ? [] : [[trigger.name, series]]), events: [] };
}

/** Reads each address once, however many rules name it. A failure is returned as its cause. */
export function dataSources(
  allowHosts: readonly string[],
): (url: string, trigger: Trigger) => Promise<Readings | string> {
  const fetchText = memoize(async (url: string) => {
    const init = { headers: { accept: 'application/json' } };
    return (await fetchAllowed(url, allowHosts, init, SOURCE_TIMEOUT_MS, masked)).text();
  });
  return async (url, trigger) => {
    try {
      const reply: unknown = JSON.parse(await fetchText(url));
      return { ...readReply(reply, trigger), doubt: doubtIn(reply) };
    } catch (error) {
      return error instanceof SyntaxError
        ? 'the data source did not answer with JSON'
        : causeOf(error).replace(/^signals: /, "the data source's ");
    }
  };
}
