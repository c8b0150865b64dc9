import { documentOf, node, to } from './helpers.js';

/** Text that would add an element, an attribute or a script wherever it was not escaped. It can be a file's name. */
export const hostile = (what) => `${what}"' data-injected=1><img data-injected src=x onerror=alert(1)>&amp`;
const script = (what) => `${hostile(what)}</textarea></pre></style><script data-injected>alert(1)</script>`;

/** For `folder`: a graph in graph/ and saved queries in queries/, with such text in every place that is shown. */
// prettier-ignore
export const HOSTILE_FILES = {
  [`graph/${hostile('file')}.jsonld`]: documentOf(
    node('acme', 'Brand', { 'schema:name': script('brand'), hasPolicy: to('care'), hasContext: to('web'), usesVerbal: to('voice'), hasCampaign: to('sale'), hasProductCategory: to('saws'), hasAutomationRule: to('alarm') }),
    node('web', 'Context', { 'schema:name': script('context'), domainContext: { channel: hostile('channel') } }),
    node('care', 'Policy', { 'schema:name': script('policy'), enforcementLevel: 'advisory', riskTag: [hostile('tag')], guardRails: [script('rail')], effectiveDuring: { validThrough: '2099-12-31' }, [hostile('key')]: 1 }),
    node('odd', 'Policy', { enforcementLevel: script('level') }),
    node('voice', 'VerbalIdentity', { 'schema:name': script('voice'), approvedTerms: [script('approved'), hostile('term')], prohibitedTerms: [hostile('term'), 'risk free', 'free trial'] }),
    node('sale', 'Campaign', { campaignName: script('campaign') }),
    node('saws', 'BrandedCategory', { productCategoryName: script('category') }),
    node('alarm', 'AutomationRule', { 'schema:name': script('rule'), enforcementLevel: 'mandatory', triggerType: 'metric-threshold', monitoredMetric: { name: hostile('metric'), operator: '>', threshold: 1 }, automationAction: { actionType: 'route_to_review', notify: [script('recipient')] } }),
  ),
  [`queries/${hostile('query')}.rq`]: `#+ summary: ${script('summary')}\n#+ title: ${script('title')}\n#+ panel: table\nSELECT ?name ?constructor { ?node bg:label ?name } ORDER BY ?name`,
  'queries/bars.rq': '#+ panel: bar\nSELECT ?tag (COUNT(*) AS ?uses) { ?node bg:riskTag ?tag } GROUP BY ?tag',
};
