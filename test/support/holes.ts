import { documentOf, node, to } from './helpers.js';

/** Privacy is mandatory in Ireland on the web, advisory for one tier in France, and missing elsewhere. */
// prettier-ignore
export const WITH_HOLES = documentOf(
  node('acme', 'Brand', { 'schema:name': 'Acme', hasPolicy: to('honest'), hasContext: to('ie-web', 'ie-social', 'fr-gold') }),
  node('ie-web', 'Context', { 'schema:name': 'Irish web', domainContext: { region: 'IE', channel: 'web' }, hasPolicy: to('consent') }),
  node('ie-social', 'Context', { 'schema:name': 'Irish social', domainContext: { region: 'IE', channel: 'social' } }),
  node('fr-gold', 'Context', { 'schema:name': 'French gold', domainContext: { region: 'FR', tier: 'gold' }, hasPolicy: to('discreet') }),
  node('honest', 'Policy', { 'schema:name': 'Honest', enforcementLevel: 'conditional', riskTag: ['claims'], guardRails: ['Be honest.'] }),
  node('consent', 'Policy', { 'schema:name': 'Consent', enforcementLevel: 'mandatory', riskTag: ['privacy'], guardRails: ['Ask first.'] }),
  node('discreet', 'Policy', { 'schema:name': 'Discreet', enforcementLevel: 'advisory', riskTag: ['privacy'], guardRails: ['Name no one.'] }),
);
