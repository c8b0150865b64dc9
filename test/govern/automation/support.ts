import { join } from 'node:path';
import Sqlite from 'libsql';
import { onTestFinished } from 'vitest';
import { loadGraph } from '../../../src/index.js';
import { documentOf, folder, node, short, to } from '../../support/helpers.js';

export const RAISE = { actionType: 'increase_enforcement', targetPolicies: ['claims'], newLevel: 'mandatory' };
export const HIDE = { actionType: 'disable_retrieval', targetPolicies: ['claims'] };
export const SHOW = { actionType: 'enable_retrieval', targetPolicies: ['recipe'] };
export const REVIEW = { actionType: 'route_to_review' };

export const metric = (settings = {}) => ({
  monitoredMetric: { name: 'complaints', operator: '>', threshold: 5, ...settings },
});
export const schedule = (monitoredMetric) => ({ triggerType: 'time-scheduled', monitoredMetric });
export const ON_RECALL = { triggerType: 'recall', monitoredMetric: undefined };
export const recalls = (...ids) => ({ signals: { events: ids.map((id) => ({ id, type: 'recall' })) } });
export const complaints = (value) => ({ signals: { metrics: { complaints: value } } });

/** By default it raises `claims` when there are more than 5 complaints. */
export const rule = (properties = {}, name = 'alarm') =>
  node(name, 'AutomationRule', {
    triggerType: 'metric-threshold',
    ...metric(),
    automationAction: RAISE,
    enforcementLevel: 'mandatory',
    ...properties,
  });

/** A brand with these rules, two contexts, an advisory policy and a conditional one that is hidden from models. */
export const wrenfold = (...rules) =>
  documentOf(
    node('wrenfold', 'Brand', {
      hasContext: to('chat', 'shop'),
      hasPolicy: to('claims', 'recipe'),
      hasAutomationRule: to(...rules.map((each) => short(each['@id']))),
    }),
    node('chat', 'Context', { domainContext: { channel: 'chat' } }),
    node('shop', 'Context', { domainContext: { channel: 'shop' } }),
    node('claims', 'Policy', { enforcementLevel: 'advisory', guardRails: 'Cite a source.' }),
    node('recipe', 'Policy', { enforcementLevel: 'conditional', retrievableInLLM: false, guardRails: 'Add bergamot.' }),
    rules,
  );

export async function open(input, options = {}) {
  const graph = await loadGraph(input, { ...options, state: options.state ?? folder() });
  onTestFinished(() => graph.close());
  return graph;
}

export const withRule = (properties, options) => open(wrenfold(rule(properties)), options);
export const outcomeOf = async (graph, options) => (await graph.automate(options)).outcomes[0];

export async function statuses(graph, ...rounds) {
  const found = [];
  for (const options of rounds) found.push((await outcomeOf(graph, options)).status);
  return found;
}

export async function policyOf(graph, name = 'claims', request = {}) {
  return (await graph.resolve(request)).policies.find(({ id }) => short(id) === name);
}

/** The brand on disk, with signals that fire its rules, and a state folder that does not exist yet. */
export function project(...rules) {
  const root = folder({ 'brand.jsonld': wrenfold(...rules), 'high.json': complaints(9).signals });
  const [file, high, state] = ['brand.jsonld', 'high.json', 'state'].map((name) => join(root, name));
  return { root, file, high, state, args: [file, '--state', state] };
}

/** Changes a state from outside. */
export function execute(state, sql) {
  const database = new Sqlite(join(state, 'state.db'));
  database.exec(sql);
  database.close();
}
