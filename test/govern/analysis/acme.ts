import { documentOf, node, to } from '../../support/helpers.js';

export const AT = '2030-01-01';

export const above = (threshold) => ({ name: 'complaints', operator: '>', threshold });

const NODES = {
  group: ['Brand', { hasPolicy: to('honesty') }],
  acme: [
    'Brand',
    {
      inheritsPolicies: to('group'),
      hasContext: to('eu', 'uk-chat'),
      hasPolicy: to('secret'),
      hasAutomationRule: to('watch'),
      usesVerbal: to('voice'),
    },
  ],
  eu: ['Context', { domainContext: { region: 'EU' }, hasPolicy: to('gdpr') }],
  'uk-chat': ['Context', { domainContext: { region: 'UK', channel: 'chatbot' }, hasPolicy: to('fca') }],
  voice: ['VerbalIdentity', { toneOfVoice: 'Plain.', prohibitedTerms: ['cure', 'guaranteed returns'] }],
  honesty: ['Policy', { enforcementLevel: 'mandatory', riskTag: 'claims', guardRails: ['Tell the truth.', 'Cite.'] }],
  gdpr: ['Policy', { enforcementLevel: 'mandatory', riskTag: 'privacy' }],
  fca: ['Policy', { enforcementLevel: 'conditional', riskTag: 'privacy' }],
  secret: ['Policy', { enforcementLevel: 'advisory', retrievableInLLM: false, guardRails: 'Hide the merger.' }],
  watch: [
    'AutomationRule',
    {
      triggerType: 'metric-threshold',
      monitoredMetric: above(10),
      automationAction: { actionType: 'increase_enforcement', targetPolicies: ['fca'], newLevel: 'mandatory' },
    },
  ],
};

/** A small portfolio. An edit is properties to set on a node, `[type, properties]` for a new one, or null to remove it. */
export function acme(edits = {}) {
  return documentOf(
    Object.entries({ ...NODES, ...edits })
      .filter(([, edit]) => edit !== null)
      .map(([name, edit]) =>
        Array.isArray(edit) ? node(name, ...edit) : node(name, NODES[name][0], { ...NODES[name][1], ...edit }),
      ),
  );
}
