import { Cron } from 'croner';
import { WEBHOOK_FORMATS, type WebhookFormat } from '../../common/chat-services.js';
import type { FaultCode } from '../../common/codes.js';
import { isObject, unique, type Json, type JsonObject } from '../../common/collections.js';
import { causeOf } from '../../common/errors.js';
import { masked } from '../../common/secrets.js';
import { closest, listOf, looseKey, quote } from '../../common/text.js';
import { valuesOf, type GraphNode, type StatedGraph } from '../nodes/nodes.js';
import { itemsIn, namesIn, payloadsOf, scalarsIn } from '../nodes/payload.js';
import type { Statement } from '../read/statement.js';
import { LEVELS, knownLevel, type Level } from '../../rules/levels.js';
import { zoneError } from '../../rules/scope/zones.js';
import { BLANK, brando } from '../vocabulary/namespaces.js';
import { faultOf, looksSecret } from './addresses.js';
import { readDuration } from './durations.js';

export const OPERATORS = {
  '>': ['gt', 'above'],
  '>=': ['gte', 'ge', '≥'],
  '<': ['lt', 'below'],
  '<=': ['lte', 'le', '≤'],
  '==': ['=', 'eq'],
  '!=': ['ne', 'neq', '≠', '<>'],
} as const;
export const AGGREGATES = ['mean', 'median', 'sum', 'min', 'max', 'count', 'last'] as const;
export const ACTIONS = [
  'increase_enforcement',
  'disable_retrieval',
  'enable_retrieval',
  'route_to_review',
  'notify',
] as const;
export const TRIGGERS = ['metric-threshold', 'manual-review-queue-size', 'time-scheduled'] as const;

/** Each key of the two payloads, with its other names. A key that is not here cannot be read. */
export const METRIC_KEYS = {
  name: ['metric'],
  operator: [],
  threshold: [],
  window: [],
  aggregate: ['aggregation'],
  schedule: ['cron'],
  timezone: [],
} as const;
export const ACTION_KEYS = {
  actionType: ['action', 'type'],
  targetPolicies: [],
  targetTokens: [],
  newLevel: [],
  notify: [],
  recipients: ['to', 'webhook', 'webhooks', 'url'],
  format: [],
} as const;
type NamesIn<Keys extends Record<string, readonly string[]>> = keyof Keys | Keys[keyof Keys][number];
type RuleKey = NamesIn<typeof METRIC_KEYS> | NamesIn<typeof ACTION_KEYS> | 'email';

const IGNORED_KEYS = {
  metric: [
    /^(?:.+window|window.+|period|duration|lookback|for|schedule|cron)$/,
    'a metric rule reads `name`, `operator`, `threshold`, `window` and `aggregate`',
  ],
  schedule: [/^(?:threshold|tz|zone)$/, 'a scheduled rule reads `schedule` and `timezone`'],
  event: [
    /^(?:threshold|schedule|cron)$/,
    `the rule waits for events, since its \`triggerType\` is not ${listOf(TRIGGERS)}`,
  ],
} as const;

export interface MetricTrigger {
  readonly kind: 'metric';
  readonly name: string;
  readonly operator: keyof typeof OPERATORS;
  readonly threshold: number;
  readonly windowMs: number | undefined;
  readonly aggregate: (typeof AGGREGATES)[number];
}

export const COMPARE: Record<MetricTrigger['operator'], (value: number, threshold: number) => boolean> = {
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
};

export type Trigger =
  | MetricTrigger
  | { readonly kind: 'schedule'; readonly schedule: string; readonly timezone: string }
  | { readonly kind: 'event'; readonly type: string };

export interface Action {
  readonly type: (typeof ACTIONS)[number];
  /** Its targets. Those of the two retrieval actions may be tokens. */
  readonly policies: readonly string[];
  readonly level?: Level | undefined;
  readonly recipients: readonly string[];
  /** For the recipients whose form is not left to their host. */
  readonly formats?: readonly (readonly [recipient: string, format: WebhookFormat])[];
}

/** An automation rule as far as it can be carried out, and what keeps the rest from it. */
export interface Rule {
  readonly trigger: Trigger | undefined;
  readonly actions: readonly Action[];
  readonly dataSource: string | undefined;
  readonly problems: readonly string[];
}

interface RuleScene extends StatedGraph {
  /** The nodes of that name, in the first of the classes that has any. */
  readonly findTargets: (name: string, classes: readonly string[]) => GraphNode[];
  readonly suggestTarget: (name: string, classes: readonly string[]) => string | undefined;
}

type ReportRuleFault = (code: FaultCode, at: Statement | GraphNode, message: string, help?: string) => undefined;

export function cronOf({ schedule, timezone }: { schedule: string; timezone: string }): Cron {
  return new Cron(schedule, { timezone, paused: true });
}

export function ruleOf(node: GraphNode, graph: RuleScene): Rule {
  const problems: string[] = [];
  const complain: ReportRuleFault = (code, at, message, help) => {
    graph.fault(code, at, message, help);
    problems.push(message);
  };
  const trigger = triggerOf(node, complain);
  if (trigger) warnOfIgnoredKeys(node, trigger, graph);
  const payloads = payloadsOf(node, brando('automationAction'));
  if (payloads.length === 0) complain('incomplete-rule', node, 'the rule has no readable `automationAction`');
  const actions = payloads.flatMap(({ payload, at }) => actionOf(payload, at, graph, complain) ?? []);
  // The state knows nodes by id, and an id that we made up moves to another node when the files change.
  if ([node.id, ...actions.flatMap(({ policies }) => policies)].some(isBlank))
    graph.fault(
      'incomplete-rule',
      node,
      `${isBlank(node.id) ? 'the rule' : 'a policy or token that the rule targets'} has no \`@id\`, so an edit to the files can lose its overrides`,
      'give it an `@id`',
    );
  const [source] = valuesOf(node, brando('dataSource'));
  const dataSource = source?.value.trim();
  if (source && dataSource) checkAddress('data source', dataSource, source, graph, complain);
  return { trigger, actions, dataSource, problems };
}

const isBlank = (id: string) => id.startsWith(BLANK);

function checkAddress(
  what: 'webhook' | 'data source',
  address: string,
  at: Statement,
  graph: StatedGraph,
  complain: ReportRuleFault,
): void {
  const fault = faultOf(address);
  if (fault) complain('bad-rule', at, `the ${what} ${fault[0]}`, fault[1]);
  else if (looksSecret(address, what === 'webhook'))
    graph.fault('secret-in-url', at, `the ${what} ${quote(masked(address), 200)} seems to hold a secret`);
}

/** Keys that look like settings but that this kind of trigger does not read. Descriptive keys are free. */
function warnOfIgnoredKeys(node: GraphNode, trigger: Trigger, graph: StatedGraph): void {
  const [pattern, help] = IGNORED_KEYS[trigger.kind];
  for (const { payload, at } of payloadsOf(node, brando('monitoredMetric'))) {
    const key = Object.keys(payload).find((candidate) => pattern.test(looseKey(candidate)));
    if (key) graph.fault('ignored-key', at, `${quote(key)} in \`monitoredMetric\` has no effect on this rule`, help);
  }
}

/** A payload's value under any of these keys, whatever its case. */
function member(payload: JsonObject, ...keys: RuleKey[]): Json | undefined {
  const entries = Object.entries(payload);
  return keys
    .map((wanted) => entries.find(([key]) => looseKey(key) === looseKey(wanted))?.[1])
    .find((value) => value !== undefined && value !== null);
}

function textOf(payload: JsonObject, ...keys: RuleKey[]): string | undefined {
  const value = member(payload, ...keys);
  return value === undefined ? undefined : typeof value === 'string' ? value.trim() : JSON.stringify(value);
}

/** A misspelt key would leave a setting at its default, unseen. */
function hasSlip(payload: JsonObject, known: readonly string[], at: Statement, complain: ReportRuleFault): boolean {
  const slips = Object.keys(payload).flatMap((key) => {
    const meant = known.some((name) => looseKey(name) === looseKey(key))
      ? undefined
      : closest(key, known, key.length > 7 ? 2 : 1);
    return meant ? [[key, meant] as const] : [];
  });
  for (const [key, meant] of slips)
    complain('near-miss', at, `${quote(key)} is not a key that a rule has`, `did you mean ${quote(meant)}?`);
  return slips.length > 0;
}

function triggerOf(node: GraphNode, complain: ReportRuleFault): Trigger | undefined {
  const [type, otherType] = valuesOf(node, brando('triggerType'));
  if (!type?.value.trim()) return complain('incomplete-rule', node, 'the rule has no `triggerType`');
  if (otherType) return complain('bad-rule', otherType, 'a rule takes one `triggerType`', 'write a rule for each');
  const known = TRIGGERS.find((name) => looseKey(name) === looseKey(type.value));
  const meant = known ?? closest(type.value, TRIGGERS);
  if (!meant) return { kind: 'event', type: type.value.trim() };
  if (!known)
    return complain(
      'near-miss',
      type,
      `${quote(type.value)} would be taken for a kind of event`,
      `did you mean ${quote(meant)}?`,
    );

  const [first, second] = payloadsOf(node, brando('monitoredMetric'));
  if (!first || second)
    return complain('bad-rule', second?.at ?? type, `a ${known} rule needs exactly one \`monitoredMetric\` object`);
  const { payload, at } = first;
  if (hasSlip(payload, ['operator', 'threshold', 'window', 'aggregate', 'schedule', 'timezone'], at, complain))
    return undefined;
  const bad: Bad = (key, wanted, ...aliases) => {
    const written = textOf(payload, key, ...aliases);
    return complain(
      'bad-rule',
      at,
      `${quote(key)} in \`monitoredMetric\` ${written === undefined ? 'is missing' : `cannot be ${quote(written)}`}`,
      `give ${wanted}`,
    );
  };
  return known === 'time-scheduled' ? scheduleOf(payload, bad) : metricOf(payload, known, bad);
}

type Bad = (key: RuleKey, wanted: string, ...aliases: RuleKey[]) => undefined;

/** `Intl` reads these as North America's. Summer time can move such a run by an hour, but unlike a window it loses none. */
const AMERICAN_ZONE = /^[emp]st$/i;

function scheduleOf(payload: JsonObject, bad: Bad): Trigger | undefined {
  const trigger = {
    kind: 'schedule',
    schedule: textOf(payload, 'schedule', 'cron') ?? '',
    timezone: textOf(payload, 'timezone') || 'UTC',
  } as const;
  const badZone = () => bad('timezone', 'a zone such as `Europe/Dublin`');
  if (zoneError(trigger.timezone) && !AMERICAN_ZONE.test(trigger.timezone)) return badZone();
  try {
    // The library would read a text with a colon as a single date.
    if (!trigger.schedule.includes(':') && cronOf(trigger).nextRun(new Date(0))) return trigger;
  } catch (error) {
    if (/time ?zone/i.test(causeOf(error))) return badZone();
  }
  return bad('schedule', 'a cron expression that comes due, such as `0 6 * * 1`', 'cron');
}

function metricOf(payload: JsonObject, type: string, bad: Bad): Trigger | undefined {
  const name =
    textOf(payload, 'name', 'metric') ||
    (type === 'manual-review-queue-size' ? type : bad('name', 'the name of the metric'));
  const written = textOf(payload, 'operator')?.toLowerCase();
  const symbols = Object.keys(OPERATORS) as MetricTrigger['operator'][];
  const operator =
    symbols.find((symbol) => [symbol, ...OPERATORS[symbol]].some((spelling) => spelling === written)) ??
    bad('operator', listOf(symbols.map((symbol) => quote(symbol))));
  const number = Number(textOf(payload, 'threshold') || NaN);
  const threshold = Number.isFinite(number) ? number : bad('threshold', 'a number, such as 0.05');
  const window = textOf(payload, 'window');
  const windowMs =
    window === undefined
      ? undefined
      : (readDuration(window) ?? bad('window', 'a duration such as `15m`, `24h` or `7d`'));
  const wanted = (textOf(payload, 'aggregate', 'aggregation') ?? 'mean')
    .toLowerCase()
    .replace(/^(?:avg|average)$/, 'mean')
    .replace('latest', 'last');
  const aggregate =
    AGGREGATES.find((candidate) => candidate === wanted) ?? bad('aggregate', listOf(AGGREGATES), 'aggregation');
  if (!name || !operator || threshold === undefined || !aggregate || (window !== undefined && !windowMs))
    return undefined;
  return { kind: 'metric', name, operator, threshold, windowMs, aggregate };
}

function actionOf(payload: JsonObject, at: Statement, graph: RuleScene, complain: ReportRuleFault): Action | undefined {
  hasSlip(payload, ['actionType', 'targetPolicies', 'targetTokens', 'newLevel', 'notify'], at, complain);
  const written =
    textOf(payload, 'actionType', 'action', 'type') ?? (member(payload, 'notify') === undefined ? undefined : 'notify');
  const type = ACTIONS.find((name) => looseKey(name) === looseKey(written ?? ''));
  if (!type) {
    const meant = closest(written ?? '', ACTIONS);
    const message =
      written === undefined
        ? 'the action has no `actionType`, so it changes nothing'
        : `the action ${quote(written)} is unknown, so it changes nothing`;
    return complain(
      meant ? 'near-miss' : 'unknown-action',
      at,
      message,
      meant ? `did you mean ${quote(meant)}?` : `the known actions are ${listOf(ACTIONS, 'and')}`,
    );
  }
  const recipientKeys: RuleKey[] = type === 'notify' ? ['notify', 'recipients', ...ACTION_KEYS.recipients] : ['notify'];
  const named = recipientKeys.flatMap((key) => recipientsIn(member(payload, key), textOf(payload, 'format')));
  const recipients = unique(named.map(([recipient]) => recipient));
  for (const recipient of recipients) checkAddress('webhook', recipient, at, graph, complain);
  const formats = named.flatMap(([recipient, wanted]) => {
    if (wanted === undefined) return [];
    const format = WEBHOOK_FORMATS.find((name) => looseKey(name) === looseKey(wanted));
    if (format) return [[recipient, format] as const];
    const message = `the \`format\` ${quote(wanted)} is unknown, so the webhook's host decides`;
    graph.fault('ignored-key', at, message, `give ${listOf(WEBHOOK_FORMATS)}`);
    return [];
  });
  const told = { recipients, ...(formats.length > 0 && { formats }) };
  if (type === 'notify' && recipients.length === 0)
    return complain('bad-rule', at, 'the `notify` action names no recipient', 'list them under `notify`');
  if (type === 'notify' || type === 'route_to_review') return { type, policies: [], ...told };

  const isRetrieval = type !== 'increase_enforcement';
  const wanted = [
    {
      key: 'targetPolicies' as const,
      classes: isRetrieval ? ['Policy', 'BrandExpression'] : ['Policy'],
      what: 'policy',
    },
    ...(isRetrieval ? [{ key: 'targetTokens' as const, classes: ['BrandExpression'], what: 'token' }] : []),
  ].flatMap((target) =>
    namesIn(member(payload, target.key), (name) => graph.findTargets(name, target.classes).length > 0).map((name) => ({
      ...target,
      name,
    })),
  );
  if (!isRetrieval && member(payload, 'targetTokens') !== undefined)
    complain('bad-rule', at, 'a token has no level to raise, so `targetTokens` has no effect', 'target a policy');
  if (wanted.length === 0)
    return complain(
      'bad-rule',
      at,
      `${quote(type)} needs \`targetPolicies\`${isRetrieval ? ' or `targetTokens`' : ''}`,
      'list them by id or name',
    );
  const policies = wanted.flatMap(({ key, classes, what, name }) => {
    const found = graph.findTargets(name, classes);
    if (found.length === 0)
      complain(
        'unmatched-name',
        at,
        `${quote(name)} in ${quote(key)} matches no ${what}`,
        graph.suggestTarget(name, classes),
      );
    return found.map(({ id }) => id);
  });
  const level = knownLevel(textOf(payload, 'newLevel') ?? '');
  if (type === 'increase_enforcement' && !level)
    return complain(
      'bad-rule',
      at,
      `\`newLevel\` must be ${listOf(LEVELS)}`,
      'give the level to raise the policies to',
    );
  return policies.length > 0
    ? { type, policies: unique(policies), level: type === 'increase_enforcement' ? level : undefined, ...told }
    : undefined;
}

/** A URL may hold commas, so only other texts are split. Anything else is kept, to be recorded as undelivered. */
function recipientsIn(value: Json | undefined, format: string | undefined): [string, format: string | undefined][] {
  if (Array.isArray(value)) return value.flatMap((item) => recipientsIn(item, format));
  if (isObject(value))
    return [[textOf(value, 'url', 'webhook', 'email') ?? JSON.stringify(value), textOf(value, 'format') ?? format]];
  return value === false
    ? []
    : scalarsIn(value)
        .flatMap((text) => (/^https?:\/\/\S+$/i.test(text.trim()) ? text.trim() : itemsIn(text)))
        .map((recipient) => [recipient, format]);
}
