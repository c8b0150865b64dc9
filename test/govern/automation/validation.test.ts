import { expect, test } from 'vitest';
import { graphOf, node } from '../../support/helpers.js';
import { ON_RECALL, RAISE, REVIEW, complaints, metric, outcomeOf, rule, schedule, withRule } from './support.js';

const action = (changes) => ({ automationAction: { ...RAISE, ...changes } });

// prettier-ignore
test.each([
  ['bad-rule', '`operator` in `monitoredMetric` cannot be `=>`', metric({ operator: '=>' }), 'failed'],
  ['bad-rule', '`operator` in `monitoredMetric` is missing', metric({ operator: undefined }), 'failed'],
  ['bad-rule', '`threshold` in `monitoredMetric` cannot be `5%`', metric({ threshold: '5%' }), 'failed'],
  ['bad-rule', '`threshold` in `monitoredMetric` is missing', metric({ threshold: null }), 'failed'],
  ['bad-rule', '`name` in `monitoredMetric` is missing', metric({ name: undefined }), 'failed'],
  ['bad-rule', '`window` in `monitoredMetric` cannot be `1M`', metric({ window: '1M' }), 'failed'],
  ['bad-rule', '`window` in `monitoredMetric` cannot be `15`', metric({ window: 15 }), 'failed'],
  ['bad-rule', 'cannot be `p95`', metric({ aggregation: 'p95' }), 'failed'],
  ['bad-rule', 'exactly one `monitoredMetric`', { monitoredMetric: undefined }, 'failed'],
  ['bad-rule', 'one `triggerType`', { triggerType: ['recall', 'strike'] }, 'failed'],
  ['bad-rule', '`schedule` in `monitoredMetric` is missing', schedule({ name: 'weekly' }), 'failed'],
  ['bad-rule', 'cannot be `every Monday`', schedule({ cron: 'every Monday' }), 'failed'],
  ['bad-rule', 'cannot be `0 6 30 2 *`', schedule({ schedule: '0 6 30 2 *' }), 'failed'],
  ['bad-rule', '`timezone` in `monitoredMetric` cannot be', schedule({ schedule: '0 6 * * *', timezone: 'Mars/Base' }), 'failed'],
  ['bad-rule', '`timezone` in `monitoredMetric` cannot be', schedule({ schedule: '0 6 * * *', timezone: 'BST' }), 'failed'],
  ['bad-rule', '`newLevel` must be', action({ newLevel: 'strict' }), 'failed'],
  ['bad-rule', 'needs `targetPolicies`', action({ targetPolicies: [] }), 'failed'],
  ['bad-rule', 'names no recipient', { automationAction: { actionType: 'notify' } }, 'failed'],
  ['bad-rule', 'the webhook `http://127.0.0.1:port/…', action({ notify: 'http://127.0.0.1:port/?key=1' }), 'fired'],
  ['bad-rule', 'the data source `http://127.0.0.1:port/` is not', { dataSource: 'http://a:b@127.0.0.1:port/' }, 'fired'],
  ['near-miss', '`windw`', metric({ windw: '1h' }), 'failed'],
  ['near-miss', '`metric-treshold`', { triggerType: 'metric-treshold' }, 'failed'],
  ['near-miss', '`increase_enforcment`', action({ actionType: 'increase_enforcment' }), 'failed'],
  ['near-miss', '`notifiy`', action({ notifiy: 'legal@test.example' }), 'fired'],
  ['unmatched-name', '`cliams` in `targetPolicies`', action({ targetPolicies: ['cliams'] }), 'failed'],
  ['unknown-action', '`page_the_board` is unknown', { automationAction: [REVIEW, { actionType: 'page_the_board' }] }, 'fired'],
  ['incomplete-rule', 'no `triggerType`', { triggerType: undefined }, 'failed'],
  ['incomplete-rule', 'no readable `automationAction`', { ...ON_RECALL, automationAction: undefined }, 'failed'],
])('validation gives %s for %s, and evaluation an incident', async (code, words, properties, status) => {
  const graph = await withRule(properties);
  const message = expect.stringContaining(words);
  expect((await graph.validate()).findings).toMatchObject([{ code, message }]);
  expect(await outcomeOf(graph, complaints(9))).toMatchObject({ status, incident: true, message });
});

test.each([
  ['timeWindow', metric({ timeWindow: '1h' })],
  ['tz', schedule({ schedule: '0 6 * * *', tz: 'Asia/Tokyo' })],
  ['threshold', { triggerType: 'metric' }],
])('a `%s` that the trigger does not read gets a warning', async (key, properties) => {
  const { findings } = await (await withRule(properties)).validate();
  expect(findings).toMatchObject([{ code: 'ignored-key', message: expect.stringContaining(`\`${key}\``) }]);
});

test('a rule without an id gets a warning, since its state could not follow it through an edit', async () => {
  const nameless = rule({ automationAction: REVIEW });
  delete nameless['@id'];
  const { findings } = await (await graphOf(node('wrenfold', 'Brand', { hasAutomationRule: nameless }))).validate();
  expect(findings).toMatchObject([{ code: 'incomplete-rule', help: 'give it an `@id`' }]);
});

test('a rule may hold JSON in strings, other spellings and descriptions', async () => {
  const graph = await withRule({
    triggerType: 'Metric_Threshold',
    monitoredMetric: '{"metric": "complaints", "Operator": "gt", "threshold": "5", "unit": "calls"}',
    automationAction: JSON.stringify({
      action: 'increase-enforcement',
      target_policies: 'claims, recipe',
      newLevel: 'Mandatory',
    }),
    dataSource: 'The call centre',
  });
  expect((await graph.validate()).findings).toEqual([]);
  expect((await outcomeOf(graph, complaints(9))).actions[0].policies).toHaveLength(2);
});
