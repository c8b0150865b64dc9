import type { ActionResult, AuditRecord } from '../../../govern/automation/types.js';
import { groupBy, unique } from '../../../common/collections.js';
import type { Row } from '../../../sparql/query/results.js';
import { prose } from '../../../govern/report/html/findings.js';
import { html, type Content } from '../../../govern/report/html/markup.js';
import { aside, badge, dayAndTime, empty, notice, panel, table } from '../../../govern/report/html/parts.js';
import type { TableColumn, Display, Tone } from '../../../govern/report/html/parts.js';
import { namesIn, textOf, type NameOf } from '../../../govern/report/html/rows.js';
import { withFields } from '../api.js';
import { byLabel, control, select, setOptions, source, type Option } from '../controls.js';
import { byId, region, type View } from '../dom.js';
import type { Page } from '../page.js';
import { listed, named, remember } from '../route.js';

const PAGE = 20;

const TONES: Partial<Record<AuditRecord['status'], Tone>> = {
  fired: 'warn',
  holding: 'warn',
  failed: 'bad',
  undelivered: 'bad',
  released: 'good',
  delivered: 'good',
};

function statusOf({ status, incident }: AuditRecord): Content {
  return [badge(status, TONES[status] ?? 'plain'), incident && [' ', badge('incident', 'bad')]];
}

function actionOf({ type, policies = [], level, recipient, status, reason }: ActionResult, nameOf: NameOf): Content {
  const how = `${level ? ` to ${level}` : ''}${recipient ? ` ${recipient}` : ''}`;
  const outcome = prose(`${how}: ${status}${reason ? ` (${reason})` : ''}`);
  return aside([type, policies.length > 0 && ' ', listed(policies, nameOf), outcome]);
}

function recordColumns(nameOf: NameOf): TableColumn<AuditRecord>[] {
  return [
    ['When', ({ at }) => dayAndTime(at), 'tight'],
    ['Rule', ({ rule, name }) => named(rule, name)],
    ['Outcome', statusOf, 'tight'],
    ['Detail', ({ message, actions }) => [prose(message), actions.map((action) => actionOf(action, nameOf))]],
  ];
}

function ruleTable(rows: readonly Row[], latest: readonly AuditRecord[], nameOf: NameOf, display: Display): Content {
  if (rows.length === 0) return empty('The graph has no automation rule.');
  const values = (own: readonly Row[], variable: string) =>
    unique(own.map((row) => textOf(row, variable))).filter(Boolean);
  const outcomes = new Map(latest.map((record) => [record.rule, record]));
  const lastOutcome = ([row = {}]: Row[]) => {
    const record = outcomes.get(textOf(row, 'rule'));
    return record ? [statusOf(record), aside(dayAndTime(record.at))] : aside('Not evaluated');
  };
  const columns: TableColumn<Row[]>[] = [
    ['Rule', (own) => html`<b>${named(textOf(own[0] ?? {}, 'rule'), values(own, 'name'))}</b>`],
    ['Level', (own) => values(own, 'enforcedAs').map((level) => badge(level)), 'tight'],
    ['Trigger', (own) => [values(own, 'trigger').join(', '), aside(values(own, 'metric').join(', '))]],
    ['Action', (own) => [values(own, 'action').join(', '), aside(listed(values(own, 'target'), nameOf))]],
    ['Last outcome', lastOutcome, 'tight'],
  ];
  return table('rules', [...groupBy(rows, (row) => row.rule).values()], columns, display);
}

function overrideTable(rows: readonly Row[], nameOf: NameOf, display: Display): Content {
  const columns: TableColumn<Row>[] = [
    ['Rule', (row) => html`<b>${named(textOf(row, 'rule'), textOf(row, 'name'))}</b>`],
    ['Action', (row) => [textOf(row, 'action'), row.level !== undefined && ` to ${textOf(row, 'level')}`]],
    ['Policy', (row) => row.policy !== undefined && listed([textOf(row, 'policy')], nameOf)],
    ['Since', (row) => dayAndTime(textOf(row, 'since')), 'tight'],
  ];
  return rows.length > 0 ? table('overrides', rows, columns, display) : empty('No override is in effect.');
}

const NO_STATE = html`<b>This server keeps no automation state,</b> so it evaluates no rule and has no history. Start it
  with <code>--state DIR</code>, and add <code>--every 5m</code> to evaluate the rules at that interval.`;

export const automation: Page = {
  title: 'Automation',
  lead: 'The rules that watch metrics and events, and what they have done.',
  frame: ({ fields, health: { automation: hasState } }) => {
    const incidents = {
      id: 'incidents',
      title: 'Incidents',
      note: 'Mandatory rules whose last evaluation failed, had no data or was applied only in part.',
    };
    const history = html`<div class="fields">${select('rule', 'Rule', fields.rule)}</div>
      <div class="body" id="records"></div>`;
    return html`${hasState && html`<button type="button" class="page-action" id="reload">Refresh</button>`}
      <div class="panels">
        ${hasState ? panel(incidents) : notice('medium', NO_STATE)}
        ${panel({ id: 'overrides', title: 'Active overrides' }, '', source('rule-overrides'))}
        ${panel({ id: 'rules', title: 'Rules' }, '', source('automation-rules'))}
        ${hasState && panel({ id: 'history', title: 'History', note: 'The audit log, newest first.' }, history)}
      </div>`;
  },

  start({ api, fields, health }) {
    const [fillRules, fillOverrides] = [region(byId('rules-body'), 25), region(byId('overrides-body'), 25)];
    let names: Promise<NameOf> | undefined;
    // Without the names, policies still go by their short names.
    const policyNames = () =>
      (names ??= api.query('policies').then(
        ({ rows }) => namesIn(rows, 'policy'),
        () => namesIn([], 'policy'),
      ));
    const readLatest = async () =>
      health.automation ? (await api.json<{ latest: AuditRecord[] }>('automation')).latest : [];

    async function rules(): Promise<View> {
      const [{ rows }, latest, nameOf] = await Promise.all([
        api.query('automation-rules'),
        readLatest(),
        policyNames(),
      ]);
      return (display) => ruleTable(rows, latest, nameOf, display);
    }
    async function overrides(): Promise<View> {
      const [{ rows }, nameOf] = await Promise.all([api.query('rule-overrides'), policyNames()]);
      return (display) =>
        overrideTable(
          rows.filter(({ action }) => action),
          nameOf,
          display,
        );
    }
    const loaders = [() => fillRules(rules), () => fillOverrides(overrides)];
    function refresh(): Promise<unknown> {
      names = undefined;
      return Promise.all(loaders.map((load) => load()));
    }
    if (!health.automation) return refresh;

    const [rule, log] = [control('rule'), byId('records')];
    const [fillIncidents, fillHistory] = [region(byId('incidents-body'), 25), region(log, PAGE)];
    /** Where each page up to the one shown starts. */
    let trail = fields.after ? [fields.after] : [];
    const position = () => ({
      ...(rule.value && { rule: rule.value }),
      ...(trail.length > 0 && { after: trail.at(-1) ?? '' }),
    });

    async function incidents(): Promise<View> {
      const [latest, nameOf] = await Promise.all([readLatest(), policyNames()]);
      setOptions(rule, [
        ['', 'All rules'],
        ...latest.map((record): Option => [record.rule, record.name]).sort(byLabel),
      ]);
      const open = latest.filter(({ incident }) => incident);
      if (latest.length === 0) return () => empty('No rule has been evaluated yet.');
      return (display) =>
        open.length > 0
          ? table('incidents', open, recordColumns(nameOf), display)
          : notice('good', 'There is no incident.');
    }
    async function history(): Promise<View> {
      const path = withFields('audit', { ...position(), newestFirst: 'true', limit: String(PAGE) });
      const [{ records, next }, nameOf] = await Promise.all([
        api.json<{ records: AuditRecord[]; next: number | null }>(path),
        policyNames(),
      ]);
      const columns: TableColumn<AuditRecord>[] = [['No.', ({ seq }) => seq, 'tight'], ...recordColumns(nameOf)];
      return (display) => [
        records.length > 0 ? table('records', records, columns, display) : empty('There is no record.'),
        html`<p class="actions">
          ${next !== null && html`<button type="button" data-after="${next}">Older</button>`}
          ${trail.length > 0 && html`<button type="button" data-after="">Newer</button>`}
        </p>`,
      ];
    }
    function turnTo(pages: string[]): void {
      trail = pages;
      remember('automation', position());
      void fillHistory(history);
    }
    rule.addEventListener('change', () => turnTo([]));
    log.addEventListener('click', ({ target }) => {
      const after = (target as Element).closest<HTMLElement>('[data-after]')?.dataset.after;
      if (after !== undefined && !log.ariaBusy) turnTo(after ? [...trail, after] : trail.slice(0, -1));
    });
    byId('reload').addEventListener('click', () => void refresh());
    loaders.push(
      () => fillIncidents(incidents),
      () => fillHistory(history),
    );
    return refresh;
  },
};
