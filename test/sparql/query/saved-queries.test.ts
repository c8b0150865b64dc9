import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { loadGraph } from '../../../src/index.js';
import { REFERENCE, graphOf, node, referenceTest, rows, short, to } from '../../support/helpers.js';

/** The named columns of each row, joined by spaces. */
const lines = (found, columns) =>
  found.map((row) =>
    columns
      .split(' ')
      .map((name) => short(row[name] ?? '-'))
      .join(' '),
  );

describe('on a small graph', () => {
  // prettier-ignore
  const portfolio = graphOf(
    node('acme', 'Brand', { brandArchitectureRole: 'master', hasPolicy: to('safety'), hasContext: to('shop'), usesVerbal: to('voice'), hasProductCategory: to('saws', 'drills'), hasCampaign: to('sale', 'always'), hasAutomationRule: to('alarm'), externalSystem: to('dam'), externalSystemId: 'A-1' }),
    node('kid', 'Brand', { inheritsPolicies: to('acme'), hasPolicy: to('tone', 'safety') }),
    node('solo', 'Brand', { hasContext: to('blog', 'old') }),
    node('shop', 'Context', { hasPolicy: to('secret') }),
    node('blog', 'Context', { hasPolicy: to('embargo', 'tone') }),
    node('old', 'Context', { effectiveDuring: { validThrough: '2020-01-01' } }),
    node('safety', 'Policy', { enforcementLevel: 'mandatory', riskTag: ['Legal', 'harm'], complianceTags: ['Tool Act'] }),
    node('tone', 'Policy', { enforcementLevel: 'advisory', riskTag: ['legal', 'LEGAL'] }),
    node('secret', 'Policy', { enforcementLevel: 'conditional', riskTag: 'harm', retrievableInLLM: false, complianceTags: ['Code'] }),
    node('embargo', 'Policy', { enforcementLevel: 'strict', retrievableInLLM: true, effectiveDuring: { validThrough: '2031-12-31' } }),
    node('alarm', 'AutomationRule', { riskTag: 'harm', triggerType: 'metric-threshold', monitoredMetric: { name: 'cuts', threshold: 3, window: { hours: 2 } }, automationAction: { actionType: 'increase_enforcement', targetPolicies: ['secret', 'safety'], newLevel: 'mandatory' } }),
    node('voice', 'VerbalIdentity', { approvedTerms: ['sharp'], downloadableFile: to('guide') }),
    node('spare', 'VisualIdentity', { 'schema:name': 'Spare' }),
    node('saws', 'BrandedCategory', { categoryDepartment: 'Tools', categoryClass: 'Hand', gpcCategoryCode: '10000001', googleProductCategoryId: '77', appliesToGTIN: '20012346', categoryProhibitedTerms: ['Sharp'] }),
    node('drills', 'BrandedCategory', { categoryDepartment: 'Tools', categoryClass: 'Power', unspscCode: '27110001', googleProductCategoryId: '77' }),
    node('sale', 'Campaign', { effectiveDuring: { validFrom: '2031-07-01T09:00:00Z', validThrough: '2031-07-02T09:00:00Z' } }),
    node('always', 'Campaign', { campaignName: 'Always' }),
    node('dam', 'schema:SoftwareApplication', { 'schema:name': 'Vault', 'schema:url': 'https://test.example/vault' }),
    node('guide', 'schema:MediaObject', { 'schema:contentUrl': 'https://test.example/guide.pdf' }),
  );
  const at = '2031-06-15';

  // prettier-ignore
  test.each([
    ['automation-rules', {}, 'rule trigger metric action target', ['alarm metric-threshold cuts increase_enforcement safety', 'alarm metric-threshold cuts increase_enforcement secret']],
    ['automation-rules', { brand: 'kid' }, 'rule', ['alarm', 'alarm']],
    ['automation-rules', { brand: 'solo' }, 'rule', []],
    ['brand-architecture', {}, 'brand role parent', ['acme master -', 'kid - acme', 'solo - -']],
    ['campaigns', {}, 'campaign start end', ['always - -', 'sale 2031-07-01T09:00:00Z 2031-07-02T09:00:00Z']],
    ['category-hierarchy', {}, 'department class category gpc unspsc google', ['Tools Hand saws 10000001 - 77', 'Tools Power drills - 27110001 77']],
    ['category-hierarchy', { brand: 'kid' }, 'category', []],
    ['compliance-tags', {}, 'tag policy', ['code secret', 'tool act safety']],
    ['compliance-tags', { brand: 'kid' }, 'tag policy', ['tool act safety']],
    ['contexts', { at }, 'context status', ['shop active', 'blog active', 'old inactive']],
    ['contexts', { brand: 'solo', at: '2019-01-01' }, 'context status', ['blog active', 'old active']],
    ['contexts-without-mandatory-policy', { at }, 'context', ['old']],
    ['contexts-without-mandatory-policy', { at: '2032-01-01' }, 'context', ['blog', 'old']],
    ['enforcement-levels', {}, 'enforcedAs policies', ['mandatory 2', 'conditional 1', 'advisory 1']],
    ['expiring', { at }, 'node class', ['sale Campaign', 'embargo Policy']],
    ['expiring', { at, before: '2031-08-01' }, 'node', ['sale']],
    ['external-resources', {}, 'node relation name url externalId', ['acme externalSystem Vault vault A-1', 'voice downloadableFile - guide.pdf -']],
    ['find-category', { gtin: '00000020012346' }, 'brand category', ['acme saws']],
    ['find-category', { code: '77' }, 'category', ['drills', 'saws']],
    ['find-category', { code: '27110001', gtin: '20012346' }, 'category', []],
    ['hidden-policies', {}, 'policy', ['secret']],
    ['policies', {}, 'policy level', ['safety mandatory', 'embargo strict', 'secret conditional', 'tone advisory']],
    ['policies', { brand: 'acme', riskTag: 'LEGAL' }, 'policy', ['safety']],
    ['policies', { enforcementLevel: 'Mandatory' }, 'policy', ['safety', 'embargo']],
    ['risk-by-brand', {}, 'brand tag policies', ['acme harm 2', 'acme legal 1', 'kid harm 1', 'kid legal 2', 'solo legal 1']],
    ['risk-tags', {}, 'tag policies rules', ['harm 2 1', 'legal 2 0']],
    ['risk-tags', { brand: 'kid' }, 'tag policies rules', ['legal 2 0', 'harm 1 1']],
    ['term-conflicts', {}, 'brand term approvedBy prohibitedBy', ['acme sharp voice saws']],
    ['unused-nodes', {}, 'node name', ['spare Spare']],
  ])('%s with %j has the known answer', async (name, parameters, columns, expected) => {
    expect(lines(await rows(await portfolio, name, parameters), columns)).toEqual(expected);
  });

  test.each([
    ['monitoredMetric.threshold', [3]],
    ['monitoredMetric.window.hours', [2]],
    ['automationAction.targetPolicies', ['safety', 'secret']],
  ])('bg:%s holds its part of the payload', async (path, expected) => {
    const result = await (await portfolio).sparql(`SELECT ?value { ?rule bg:${path} ?value } ORDER BY ?value`);
    expect(result.rows.map(({ value }) => value)).toEqual(expected);
  });
});

test.each(['Identity', 'Token'])('a query for %s classes finds nodes of both spellings', async (spelling) => {
  const kinds = ['Verbal', 'Visual', 'Audio'];
  const graph = await graphOf(
    kinds.flatMap((kind) => [node(`${kind}-1`, `${kind}Identity`), node(`${kind}-2`, `${kind}Token`)]),
  );
  for (const kind of kinds) {
    const result = await graph.sparql(`SELECT ?node { ?node a brando:${kind}${spelling} } ORDER BY ?node`);
    expect(lines(result.rows, 'node')).toEqual([`${kind}-1`, `${kind}-2`]);
  }
});

describe('on the sample portfolio', () => {
  const sample = loadGraph('data');
  const brand = 'quillberry';
  const TIMED = {
    contexts: {},
    'contexts-without-mandatory-policy': {},
    'effective-policies': { brand },
    'effective-requirements': { brand: 'tarnwick' },
    'effective-vocabulary': { brand },
    expiring: {},
    'request-layers': { brand, channel: 'chatbot', region: 'UK' },
    'select-context': { brand, channel: 'chatbot', region: 'UK' },
  };

  test.each(readdirSync('queries').map((file) => file.replace('.rq', '')))(
    '%s has rows now and in 2090',
    async (name) => {
      expect(await rows(await sample, name, TIMED[name])).not.toEqual([]);
      if (TIMED[name]) expect(await rows(await sample, name, { ...TIMED[name], at: '2090-06-01' })).not.toEqual([]);
    },
  );
});

describe('on the corpus', () => {
  referenceTest('a UK chatbot gets the retail context and both policies', async () => {
    const graph = await loadGraph(`${REFERENCE}/corpus/examples/context.jsonld`);
    const request = { channel: 'chatbot', region: 'UK' };
    expect(lines(await rows(graph, 'select-context', request), 'context')).toEqual(['retail-chatbot']);
    expect(lines(await rows(graph, 'effective-policies', request), 'policy').sort()).toEqual([
      'global-brand-safety',
      'regulated-claims-uk',
    ]);
  });

  referenceTest("the airline's context, prohibited term and risk tag are found", async () => {
    const graph = await loadGraph(`${REFERENCE}/corpus/field/airline.json`);
    expect(short((await rows(graph, 'select-context', { channel: 'mobile app' }))[0].context)).toBe('global-consumer');
    expect(await rows(graph, 'effective-vocabulary', { category: 'air-travel' })).toContainEqual(
      expect.objectContaining({ term: 'budget airline', status: 'prohibited' }),
    );
    expect(await rows(graph, 'risk-tags')).toContainEqual({ tag: 'tone', policies: 2, rules: 1 });
  });
});

test('a saved query that needs no parameter gives the same rows when it is pasted into another tool', async () => {
  const graph = await loadGraph('data', { store: 'oxigraph' });
  const plain = (await graph.catalogue.all()).filter(
    ({ parameters }) => !parameters.some(({ name, required }) => required || name === 'at'),
  );
  expect(plain.length).toBeGreaterThan(12);
  for (const { name, text } of plain) expect((await graph.sparql(text)).rows, name).toEqual(await rows(graph, name));
});
