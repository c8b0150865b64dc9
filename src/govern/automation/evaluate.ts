import { isDeepStrictEqual } from 'node:util';
import { unique } from '../../common/collections.js';
import { quote } from '../../common/text.js';
import type { Facts } from '../../load/derive/facts.js';
import type { Rule } from '../../load/payloads/automation-rule.js';
import { shownMessage } from '../../load/payloads/rule-secrets.js';
import { isActive } from '../../rules/scope/windows.js';
import type { Override } from '../../resolve/types.js';
import { appendRecord } from './audit.js';
import { observe } from './conditions.js';
import type { Database } from './database.js';
import { enqueue } from './outbox.js';
import type { Readings } from './signals.js';
import type { ActionResult, AuditRecord, Outcome } from './types.js';

/** One evaluation of all rules. Each function here runs inside its transaction. */
export interface Round {
  readonly database: Database;
  readonly at: number;
  readonly revision: string;
  readonly allowHosts: readonly string[];
}

interface RuleState {
  readonly active: boolean;
  readonly overrides: readonly Override[];
  readonly evaluatedAt: number | undefined;
}

type LabelledNode = Pick<Facts, 'id' | 'label' | 'names'>;

function stateOf({ database }: Round, rule: string): RuleState {
  const [row] = database.all<{ active: number; overrides: string; evaluated_at: number | null }>(
    'SELECT active, overrides, evaluated_at FROM rules WHERE rule = ?',
    rule,
  );
  return {
    active: row?.active === 1,
    overrides: database.parse<Override[]>(row?.overrides ?? '[]', `the overrides of ${rule}`),
    evaluatedAt: row?.evaluated_at ?? undefined,
  };
}

/** The record and the state that it describes are written together. */
function commit(
  { database, at, revision }: Round,
  { id, names }: LabelledNode,
  kind: AuditRecord['kind'],
  outcome: Outcome,
  { active, overrides, evaluatedAt }: RuleState,
): Outcome {
  const seq = appendRecord(database, { ...outcome, kind, at: new Date(at).toISOString(), revision, overrides });
  database.run(
    'INSERT OR REPLACE INTO rules VALUES (?, ?, ?, ?, ?, ?)',
    id,
    JSON.stringify(names),
    Number(active),
    JSON.stringify(overrides),
    evaluatedAt ?? null,
    seq,
  );
  return outcome;
}

function resultsOf(overrides: readonly Override[], status: 'applied' | 'released'): ActionResult[] {
  return overrides.map(({ action, policies, level }) => ({
    type: action,
    status,
    ...(policies.length > 0 && { policies }),
    ...(level && { level }),
  }));
}

function overridesOf(id: string, { actions }: Rule, since: string): Override[] {
  return actions.flatMap(({ type, policies, level }) =>
    type === 'notify' ? [] : { rule: id, action: type, policies: [...policies], ...(level && { level }), since },
  );
}

/** If the rule's data source failed, `readings` is the reason, as text. */
export function evaluateRule(round: Round, facts: Facts, readings: Readings | string): Outcome {
  const { database, at, revision, allowHosts } = round;
  const { id, label: name, enforcedAs, windows } = facts;
  const rule = facts.rule as Rule;
  const before = stateOf(round, id);
  const isMandatory = enforcedAs === 'mandatory';
  const finish = (
    status: Outcome['status'],
    said: string[],
    rest: Partial<Outcome>,
    state: Partial<RuleState> = {},
  ) => {
    const incident = isMandatory && (status === 'failed' || status === 'no-data' || rule.problems.length > 0);
    const outcome = {
      rule: id,
      name,
      status,
      incident,
      observed: null,
      message: shownMessage([...said, ...rule.problems].join('; ')),
      actions: [],
      ...rest,
    };
    return commit(round, facts, 'evaluation', outcome, { ...before, ...state });
  };
  const evaluatedAt = Math.max(at, before.evaluatedAt ?? at);

  if (!rule.trigger || rule.actions.length === 0) return finish('failed', [], {});
  if (!isActive(windows, at)) return finish('quiet', ['the rule is not active at this time'], {}, { evaluatedAt });
  if (typeof readings === 'string') {
    const missing = rule.trigger.kind === 'metric' ? [`there is no value of ${quote(rule.trigger.name)}`] : [];
    return finish('no-data', [...missing, readings], {});
  }
  const hasSeen = (event: string) =>
    database.all('SELECT 1 FROM events WHERE rule = ? AND id = ?', id, event).length > 0;
  const past = { evaluatedAt: before.evaluatedAt, hasSeen };
  const { holds, observed, message: seen } = observe(rule.trigger, readings, at, past);
  const { doubt } = readings;
  const message = doubt ? `${seen}; ${doubt}` : seen;
  if (holds === undefined) return finish('no-data', [message], {});

  const isMetric = rule.trigger.kind === 'metric';
  // What is missing from a partial reply could make the condition true.
  if (!holds && isMetric && doubt) return finish('no-data', [message], { observed });
  if (!holds && isMetric && before.active)
    return finish(
      'released',
      [message],
      { observed, actions: resultsOf(before.overrides, 'released') },
      { active: false, overrides: [], evaluatedAt },
    );
  if (!holds) return finish(before.active ? 'holding' : 'quiet', [message], { observed }, { evaluatedAt });

  const moment = new Date(at).toISOString();
  // A partial reply must not release hidden text, so that action waits for the first complete reply.
  const isEarly = (override: Override) =>
    override.action === 'enable_retrieval' && !before.overrides.some((held) => isDeepStrictEqual(held, override));
  const overrides = overridesOf(id, rule, before.overrides[0]?.since ?? moment).filter(
    (override) => !(isMetric && doubt && isEarly(override)),
  );
  // While its condition holds, a rule's overrides follow any edits to its actions.
  if (isMetric && before.active) {
    const isSame = JSON.stringify(overrides) === JSON.stringify(before.overrides);
    const actions = isSame ? [] : [...resultsOf(before.overrides, 'released'), ...resultsOf(overrides, 'applied')];
    return finish('holding', [message], { observed, actions }, { overrides, evaluatedAt });
  }

  const events = Array.isArray(observed) ? (observed as string[]) : undefined;
  for (const event of events ?? []) database.run('INSERT OR IGNORE INTO events VALUES (?, ?)', id, event);
  const recipients = unique(rule.actions.flatMap((action) => action.recipients));
  const formats = new Map(rule.actions.flatMap((action) => action.formats ?? []));
  const notified = (events?.map((event) => [event]) ?? [observed]).flatMap((cause) =>
    recipients.map((recipient) =>
      enqueue(
        database,
        recipient,
        { rule: id, name, at: moment, observed: cause, message, revision, format: formats.get(recipient) },
        allowHosts,
      ),
    ),
  );
  return finish(
    'fired',
    [message],
    { observed, actions: [...resultsOf(overrides, 'applied'), ...notified] },
    { active: isMetric || overrides.length > 0, overrides, evaluatedAt },
  );
}

export function releaseRule(round: Round, named: LabelledNode): Outcome {
  const before = stateOf(round, named.id);
  const [status, message] = before.active
    ? (['released', 'released by command'] as const)
    : (['quiet', 'there was nothing to release'] as const);
  const outcome = {
    rule: named.id,
    name: named.label,
    status,
    incident: false,
    observed: null,
    message,
    actions: resultsOf(before.overrides, 'released'),
  };
  return commit(round, named, 'release', outcome, { ...before, active: false, overrides: [] });
}
