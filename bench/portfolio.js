export const REGIONS = ['GB', 'US', 'DE', 'FR', 'JP'];
export const CHANNELS = ['chatbot', 'web', 'email', 'social'];
export const CATEGORIES = 20;
export const GTINS = 20;

/** The saved queries that the dashboard runs on the whole portfolio. */
export const DASHBOARD =
  'node-counts context-facets risk-by-brand risk-tags brand-architecture enforcement-levels contexts-without-mandatory-policy campaigns expiring policies automation-rules rule-overrides'.split(
    ' ',
  );

const RISKS =
  'regulatory privacy safety minors claims reputation pricing accessibility sustainability competition'.split(' ');
const LEVELS = ['mandatory', 'conditional', 'advisory'];
const SYLLABLES = 'ba ke li mo nu pra sol tek vi wen dor fa gri hal jun cor'.split(' ');

const range = (length) => Array.from({ length }, (_, index) => index);

/** A made-up word that no other number gives. */
export function word(number) {
  return [...number.toString(16).padStart(2, '0')].map((digit) => SYLLABLES[parseInt(digit, 16)]).join('');
}

export const brandId = (brand) => `https://bench.example/brand/b${brand}`;

export function gtin(brand, category, index) {
  const digits = `20${String((brand * CATEGORIES + category) * GTINS + index).padStart(10, '0')}`;
  const sum = [...digits].reduce((total, digit, at) => total + Number(digit) * (at % 2 ? 3 : 1), 0);
  return digits + ((10 - (sum % 10)) % 10);
}

/** Each brand has 20 contexts, 20 categories of 20 GTINs and 8 terms, 5 verbal tokens of 16 terms, and 10 policies. */
function nodesOf(brand) {
  const id = (kind, index) => `${brandId(brand)}/${kind}/${kind}-${index}`;
  const links = (kind, indexes) => indexes.map((index) => ({ '@id': id(kind, index) }));
  const terms = (from, length) =>
    range(length).map((index) => `${word(brand * 256 + from + index)} ${word(from + index)}`);
  return [
    {
      '@id': brandId(brand),
      '@type': 'brando:Brand',
      'schema:name': `${word(brand).replace(/^./, (letter) => letter.toUpperCase())} Goods`,
      'brando:hasContext': links('context', range(20)),
      'brando:hasProductCategory': links('category', range(CATEGORIES)),
      'brando:usesVerbal': links('verbal', [0]),
      'brando:hasPolicy': links('policy', range(5)),
    },
    ...range(20).map((index) => ({
      '@id': id('context', index),
      '@type': 'brando:Context',
      // As a string, which is the one form that plain JSON-LD keeps.
      'brando:domainContext': JSON.stringify({ channel: CHANNELS[index % 4], region: REGIONS[index % 5] }),
      'brando:audienceSegment': `segment ${index % 3}`,
      'brando:usesVerbal': links('verbal', [1 + (index % 4)]),
      'brando:hasPolicy': links('policy', [5 + (index % 5)]),
    })),
    ...range(CATEGORIES).map((index) => ({
      '@id': id('category', index),
      '@type': 'brando:BrandedCategory',
      'brando:productCategoryName': `Category ${index}`,
      'brando:gpcCategoryCode': String(10_000_000 + index),
      'brando:appliesToGTIN': range(GTINS).map((product) => gtin(brand, index, product)),
      'brando:categoryApprovedTerms': terms(80 + index * 8, 4),
      'brando:categoryProhibitedTerms': terms(84 + index * 8, 4),
    })),
    ...range(5).map((index) => ({
      '@id': id('verbal', index),
      '@type': 'brando:VerbalIdentity',
      'brando:toneOfVoice': `Tone ${index} of brand ${brand}.`,
      'brando:approvedTerms': terms(index * 16, 8),
      'brando:prohibitedTerms': terms(index * 16 + 8, 8),
    })),
    ...range(10).map((index) => ({
      '@id': id('policy', index),
      '@type': 'brando:Policy',
      'brando:enforcementLevel': LEVELS[(index + brand) % 3],
      'brando:riskTag': [RISKS[(index * index + brand) % 10], RISKS[(index * index + brand + 1 + (brand % 4)) % 10]],
      'brando:guardRails': range(2).map((rail) => `Guard rail ${rail} of policy ${index}.`),
      'brando:retrievableInLLM': true,
    })),
  ];
}

/** Nodes of the kinds that the reference portfolio lacks, without which many saved queries would have nothing to read. */
function extrasOf(brand) {
  const node = (kind, type, properties) => ({
    '@id': `${brandId(brand)}/${kind}`,
    '@type': `brando:${type}`,
    ...properties,
  });
  const window = { validFrom: '2025-01-01', validThrough: `2099-12-${10 + (brand % 20)}` };
  const campaigns = range(2).map((index) =>
    node(`campaign-${index}`, 'Campaign', {
      'brando:campaignName': `Campaign ${index}`,
      'brando:effectiveDuring': window,
      'brando:temporaryOverrides': { prohibitedTerms: [`${word(brand * 256 + index)} ${word(index)}`] },
    }),
  );
  const policy = node('hidden', 'Policy', {
    'brando:enforcementLevel': 'advisory',
    'brando:complianceTags': `code ${brand % 7}`,
    'brando:effectiveDuring': window,
    'brando:retrievableInLLM': false,
  });
  const rule = node('rule', 'AutomationRule', {
    'brando:triggerType': 'incident-report-received',
    'brando:automationAction': {
      actionType: 'increase_enforcement',
      targetPolicies: [policy['@id']],
      newLevel: 'mandatory',
    },
    'brando:externalSystem': { '@id': 'https://bench.example/desk' },
  });
  return [
    {
      '@id': brandId(brand),
      'brando:hasCampaign': campaigns,
      'brando:hasPolicy': policy,
      'brando:hasAutomationRule': rule,
    },
    node('unused', 'VerbalIdentity', { 'brando:toneOfVoice': 'Retired.' }),
  ];
}

/** Slips that real files have, in 13 of a brand's 56 nodes: wrong values, a misspelt key and links that lead nowhere. */
function withFaultsAdded(node, index) {
  const faults = {
    'brando:Policy': { 'brando:enforcementLevel': `strict ${index}` },
    'brando:Context': { 'brando:usesVerbal': { '@id': `${node['@id']}/missing` } },
    'brando:BrandedCategory': { 'brando:appliesToGTIN': [`12 34 ${index}`], 'brando:gpcCategoryCode': 'unknown' },
    'brando:VerbalIdentity': { 'brando:prohibitedTerm': 'cheap' },
  };
  return index % 4 === 3 && index > 3 ? { ...node, ...faults[node['@type']] } : node;
}

export const brandFile = (brand) => ({ ...portfolio(0), '@graph': nodesOf(brand) });

/** The reference portfolio, as one JSON-LD document. */
export function portfolio(brands, { withExtras = false, withFaults = false } = {}) {
  return {
    '@context': { brando: 'https://brandoschema.com/', schema: 'https://schema.org/' },
    '@graph': range(brands).flatMap((brand) => [
      ...(withFaults ? nodesOf(brand).map(withFaultsAdded) : nodesOf(brand)),
      ...(withExtras ? extrasOf(brand) : []),
    ]),
  };
}

/** The request with this number. Of the first 400 for each brand, no two share their context and category. */
export function request(number, brands) {
  const rest = Math.floor(number / brands);
  const [brand, context, category] = [number % brands, rest % 20, Math.floor(rest / 20) % CATEGORIES];
  return {
    brand: `b${brand}`,
    channel: CHANNELS[context % 4],
    region: REGIONS[context % 5],
    gtin: gtin(brand, category, Math.floor(rest / 400) % GTINS),
  };
}
