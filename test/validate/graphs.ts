import { iri, node, to } from '../support/helpers.js';

export const PREFIXES = `@prefix : <https://test.example/> . @prefix acme: <https://acme.example/terms/> .
@prefix bg: <urn:brandgraph:> . @prefix brando: <https://brandoschema.com/> . @prefix schema: <https://schema.org/> .
@prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix sh: <http://www.w3.org/ns/shacl#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
`;

/** A Turtle file in memory, whose own text starts on line 5. */
export const turtle = (content, name = 'own.ttl') => ({ name, content: PREFIXES + content });

export const acme = (name) => `https://acme.example/terms/${name}`;

export const EXTENSION = turtle(`
acme:LegalPolicy rdfs:subClassOf brando:Policy .
acme:Team a owl:Class .
acme:rivalSlogan rdfs:subPropertyOf acme:rivalMark .
acme:rivalMark a owl:DatatypeProperty ; rdfs:subPropertyOf brando:prohibitedTerms .
acme:taboo owl:equivalentProperty brando:prohibitedTerms .
acme:owner a owl:ObjectProperty ; rdfs:range acme:Team .
acme:budget rdfs:domain [ owl:unionOf ( brando:Brand brando:Campaign ) ] ; rdfs:range xsd:decimal .
acme:shops rdfs:range xsd:nonNegativeInteger .
acme:founded rdfs:range xsd:date .
acme:reviewed rdfs:range xsd:dateTime .
`);

export const brand = (properties = {}) => [node('wrenfold', 'Brand', properties)];
const linked = (link, name, type) => (properties) => [...brand({ [link]: to(name) }), node(name, type, properties)];
export const policy = linked('hasPolicy', 'claims', 'Policy');
const context = linked('hasContext', 'chat', 'Context');
const category = linked('hasProductCategory', 'teas', 'BrandedCategory');
const campaign = linked('hasCampaign', 'spring', 'Campaign');
const rule = (properties) =>
  linked(
    'hasAutomationRule',
    'alarm',
    'AutomationRule',
  )({ triggerType: 'recall', automationAction: { actionType: 'route_to_review' }, ...properties });
const DATE = { '@value': '2031-04-03', '@type': 'http://www.w3.org/2001/XMLSchema#date' };
const during = (validFrom, validThrough) => ({ effectiveDuring: { validFrom, validThrough } });

/** Graphs with one fault: its code and severity, the text at which it is reported, words of its message and of its help. */
// prettier-ignore
export const PLANTED = [
  ['wrong-value', 'violation', brand({ tagline: 42 }), '42', '`tagline` must be text, not `42`', 'put it in quotes'],
  ['wrong-value', 'violation', policy({ retrievableInLLM: 'maybe' }), '"maybe"', 'must be true or false', 'give a value'],
  ['wrong-value', 'violation', policy({ priority: 1.5 }), '1.5', 'must be a whole number or text', 'give a value'],
  ['wrong-value', 'violation', brand({ hasPolicy: DATE }), '{\n        "@value', 'must link to a brando:Policy', 'give a value'],
  ['wrong-value', 'violation', brand({ downloadableFile: DATE }), '{\n        "@value', 'must be a link', 'give a value'],
  ['dangling-link', 'violation', brand({ hasPolicy: iri('gone') }), `"${iri('gone')}`, 'which no file describes', 'load the file'],
  ['dangling-link', 'violation', [...brand({ hasPolicy: [iri('claims'), iri('cliams')] }), node('claims', 'Policy')], `"${iri('cliams')}`, 'cliams', `did you mean \`${iri('claims')}\``],
  ['wrong-link-type', 'violation', [...brand({ hasPolicy: iri('other') }), node('other', 'Brand')], `"${iri('other')}`, 'is a brando:Brand', 'correct the link'],
  ['bad-gtin', 'violation', category({ appliesToGTIN: ['96385074', '12345'] }), '"12345"', '8, 12, 13 or 14 digits', 'leading zeros'],
  ['near-miss', 'violation', brand({ prohibitedTerm: 'cheap' }), '"brando:prohibitedTerm"', 'has no effect', 'did you mean `prohibitedTerms`?'],
  ['near-miss', 'violation', [...brand(), node('claims', 'Polcy')], '"brando:Polcy"', 'not a Brando class', 'did you mean `Policy`?'],
  ['near-miss', 'violation', brand({ 'https://brandoschema.example/prohibitedTerms': 'cheap' }), '"https://brandoschema.example', 'not a Brando property', '`brando:prohibitedTerms`'],
  ['object-for-text', 'violation', brand({ prohibitedTerms: '{"en":"cheap"}' }), '"{', 'are not enforced', 'write a list'],
  ['unreadable-payload', 'violation', context({ domainContext: 'chat in the UK' }), '"chat in', 'must hold a JSON object', 'write it as an object'],
  ['unreadable-date', 'violation', policy(during('soon')), '{\n        "validFrom', '`soon`', '2031-04-03'],
  ['ambiguous-date', 'violation', policy(during('03/04/2031')), '{\n        "validFrom', '`03/04/2031`', '2031-04-03'],
  ['backward-window', 'violation', campaign(during('2031-05-01', '2031-04-01')), '{\n        "validFrom', 'before it starts', 'swap'],
  ['inheritance-cycle', 'violation', brand({ inheritsPolicies: iri('wrenfold') }), `"${iri('wrenfold')}"\n`, 'from itself', 'remove one link'],
  ['unknown-parent', 'violation', [...brand({ inheritsPolicies: 'sometimes', 'schema:parentOrganization': to('group') }), node('group', 'Brand')], '"sometimes"', '`sometimes`', 'link to the parent'],
  ['bad-rule', 'violation', rule({ triggerType: 'metric-threshold', monitoredMetric: { name: 'complaints', operator: '=>', threshold: 1 } }), '{\n        "name', 'cannot be `=>`', '`>=`'],
  ['unknown-action', 'warning', rule({ automationAction: { actionType: 'page_the_board' } }), '{\n        "actionType', '`page_the_board` is unknown', 'route_to_review'],
  ['secret-in-url', 'warning', rule({ dataSource: 'https://test.example/?token=1' }), '"https://test.example/?token', 'seems to hold a secret', 'env:BRANDGRAPH_URL_NAME'],
  ['incomplete-rule', 'warning', rule({ triggerType: undefined }), '"brando:AutomationRule"', 'no `triggerType`', 'give it'],
  ['outside-domain', 'warning', brand({ guardRails: 'Be kind.' }), '"brando:guardRails"', 'belongs on a brando:Policy, but this node is a brando:Brand', 'move it'],
  ['unknown-level', 'warning', policy({ enforcementLevel: 'advisery' }), '"advisery"', 'enforced as mandatory', 'did you mean `advisory`?'],
  ['several-values', 'warning', policy({ enforcementLevel: ['advisory', 'Mandatory'] }), '"brando:enforcementLevel"', 'strictest', 'keep one'],
  ['several-values', 'warning', policy({ priority: [1, 2] }), '"brando:priority"', 'lowest', 'keep one'],
  ['several-values', 'warning', policy({ retrievableInLLM: [true, false] }), '"brando:retrievableInLLM"', 'withheld', 'keep one'],
  ['unknown-term', 'warning', brand({ bannedWords: 'cheap' }), '"brando:bannedWords"', 'has no effect', 'did you mean `prohibitedTerms`?'],
  ['unknown-term', 'warning', brand({ name: 'Wrenfold' }), '"brando:name"', 'has no effect', 'did you mean `schema:name`?'],
  ['unknown-term', 'warning', brand({ mascot: 'a wren' }), '"brando:mascot"', 'has no effect', '--vocab'],
  ['unknown-term', 'warning', [...brand(), node('claims', 'BrandPolicy')], '"brando:BrandPolicy"', 'not a Brando class', 'did you mean `Policy`?'],
  ['undeclared-prefix', 'warning', brand({ 'shop:opens': 'daily' }), '"shop:opens"', 'is not declared', 'add `shop`'],
  ['ignored-key', 'warning', campaign({ temporaryOverrides: { discount: '10%' } }), '{\n        "discount', '`discount`', '`toneOfVoice`'],
  ['window-mismatch', 'warning', campaign({ ...during('2031-04-01'), 'schema:startDate': '2031-06-01' }), '{\n        "validFrom', 'disagree', 'agree'],
  ['unmatched-name', 'warning', policy({ appliesTo: { brands: ['wrenfolt'] } }), '{\n        "brands', '`wrenfolt`', 'did you mean `wrenfold`?'],
  ['no-parent', 'warning', brand({ inheritsPolicies: true }), 'true', 'nothing is inherited', '`schema:parentOrganization`'],
  ['gtin-check-digit', 'warning', category({ appliesToGTIN: '96385075' }), '"96385075"', 'should end in 4', 'barcode'],
  ['term-conflict', 'warning', brand({ approvedTerms: 'Cheap', prohibitedTerms: 'cheap' }), '"Cheap"', 'prohibited too', 'the prohibition wins'],
  ['term-within-approved', 'warning', brand({ approvedTerms: 'sugar-free', prohibitedTerms: 'free' }), '"sugar-free"', 'finds `free` in it', '{"term":"free","except":["sugar-free"]}'],
  ['unmatchable-term', 'warning', brand({ prohibitedTerms: 'deliver/delivery' }), '"deliver/', 'word for word', '["deliver","delivery"]'],
  ['overruled-exception', 'warning', brand({ prohibitedTerms: ['free', '{"term":"free","except":"sugar-free"}'] }), '"free"', '`sugar-free`', 'once'],
  ['overruled-exception', 'warning', brand({ prohibitedTerms: ['free', '{"term":"free","except":"sugar-free","severity":"warning"}'] }), '"{', '`sugar-free`', 'once'],
  ['bad-pattern', 'violation', brand({ prohibitedTerms: '{"pattern":"up to (\\\\d+"}' }), '"{', 'the pattern `up to (', 'RE2'],
  ['broken-requirement', 'violation', policy({ mustDos: '{"maxLength":0}' }), '"{', 'a whole number above 0', '{ maxLength: 160 }'],
  ['impossible-requirement', 'warning', policy({ mustDos: ['{"require":"Terms apply"}', '{"maxLength":10}'] }), '"{', '`claims` allows only 10 characters', 'raise the limit'],
  ['category-cycle', 'violation', category({ 'http://www.w3.org/2004/02/skos/core#broader': { '@id': iri('teas') } }), `"${iri('teas')}"\n      }\n    }\n  ]`, 'within itself', 'remove one `broader`'],
  ['uncompared-codes', 'info', [...brand({ hasProductCategory: to('teas', 'mugs') }), node('teas', 'BrandedCategory', { googleProductCategoryId: '2073' }), node('mugs', 'BrandedCategory', { googleProductCategoryId: '2169' })], '"2073"', 'whether it lies within `mugs`', '--taxonomy'],
  ['outside-domain', 'warning', context({ mustDos: '{"maxLength":160}' }), '"brando:mustDos"', 'this node is a brando:Context', '`usesVerbal: { type: VerbalIdentity, mustDos: … }`'],
  ['comma-list', 'warning', brand({ prohibitedTerms: 'cheap, basic' }), '"cheap, basic"', 'one phrase', 'semicolons'],
  ['indistinct-contexts', 'warning', [...brand({ hasContext: to('chat', 'bot') }), node('chat', 'Context', { domainContext: { channel: 'chat' } }), node('bot', 'Context', { domainContext: '{"channel": "Chat"}' })], `"brando:Context",\n      "brando:domainContext": "{`, '`bot` ties with `chat`, which is listed first and gives the voice, for the request `--channel chat`', 'a further facet'],
  ['unknown-region', 'warning', [...brand({ hasContext: to('sales') }), node('sales', 'Context', { domainContext: '{"market": "Germny"}' })], '"{', '`Germny` is no known place', 'did you mean `germany`'],
  ['unknown-language', 'warning', [...brand({ hasPolicy: to('polite') }), node('polite', 'Policy', { appliesTo: '{"languages": ["ja", "jp"]}' })], '"{', '`jp` is no known language', 'BCP 47'],
  ['prose-scope', 'warning', context({ appliesTo: 'All EU markets' }), '"All EU', 'only a request that names `chat`', 'as an object'],
  ['prose-scope', 'warning', context({ effectiveDuring: '{"byDay":"Monday"}' }), '"{', 'a time is no facet', '"*"'],
  ['unreached-policy', 'warning', [...brand(), node('claims', 'Policy')], '"brando:Policy"', 'never in force', '`hasPolicy`'],
  ['long-term', 'info', brand({ prohibitedTerms: ['one two three four five six', 'our tea cures a cold in one day'] }), '"our tea', 'over six words', '`mustNotDos`'],
  ['long-term', 'info', category({ categoryProhibitedTerms: ['one two three four five six seven'] }), '"one', 'over six words', '`mustNotDos`'],
  ['unused-node', 'info', [...brand(), node('voice', 'VerbalIdentity')], '"brando:VerbalIdentity"', '`voice`', 'link it'],
  ['missing-type', 'violation', [...brand(), { '@id': iri('voice'), 'brando:toneOfVoice': 'warm' }], '"warm"', '`voice` has no `@type`', 'add `brando:VerbalIdentity`'],
];

/** Every class, and all that Brando's documentation uses beyond what its vocabulary declares. */
export const SOUND = [
  node('group', 'Brand', { hasPolicy: to('safety'), usesVerbal: to('voice') }),
  node('wrenfold', 'Brand', {
    'schema:parentOrganization': to('group'),
    inheritsPolicies: true,
    inheritsTokens: to('group'),
    approvedTerms: ['fresh'],
    prohibitedTerms: ['cheap', '1,000 cups'],
    tagline: { '@value': 'Thé, lentement', '@language': 'fr' },
    hasContext: to('chat', 'shop'),
    hasPolicy: to('claims'),
    hasProductCategory: to('teas'),
    hasCampaign: to('spring'),
    usesVisual: to('look'),
    usesAudioToken: to('sound'),
    downloadableFile: to('undescribed-file'),
    externalSystem: to('undescribed-system'),
  }),
  node('heir', 'Brand', { 'schema:parentOrganization': to('group'), inheritsTokens: 'as the group sees fit' }),
  node('chat', 'Context', { domainContext: { channel: 'chat' }, hasAutomationRule: to('alarm') }),
  node('shop', 'Context', {
    domainContext: '{"channel": "shop"}',
    inheritsTokens: to('voice'),
    inheritsPolicies: to('chat'),
  }),
  node('voice', 'VerbalToken', { mustDo: ['Greet.'], externalSystem: to('undescribed-system'), externalSystemId: 7 }),
  node('look', 'VisualIdentity', {
    logo: 'https://test.example/logo.svg',
    colourPalette: { primary: '#204020' },
    typography: 'A plain serif',
    'Brando:VisualIdentity': 'Leaves on cream',
  }),
  node('sound', 'Brando:AudioIdentity', { 'Brando:AudioIdentityLogo': 'https://test.example/chime.wav' }),
  node('safety', 'Policy', { priority: 1, enforcementLevel: 'Mandatory', retrievableInLLM: false }),
  node('claims', 'Policy', {
    priority: '1-high',
    mustDos: ['Cite a source.'],
    mustNotDos: ['Promise a cure.'],
    appliesTo: 'Everything that we print',
    inheritsPolicies: to('safety'),
    inheritsTokens: to('voice'),
    ...during('2031-01-01', null),
  }),
  node('teas', 'BrandedCategory', {
    gpcCategoryDescription: 'Loose tea',
    appliesToGTIN: ['96385074', '0 36000 29145 2'],
    appliesToProduct: to('undescribed-product'),
  }),
  node('spring', 'Campaign', { temporaryOverrides: { toneOfVoice: 'bright' }, ...during('2031-03-01', '2031-05-31') }),
  node('alarm', 'AutomationRule', {
    triggerType: 'metric-threshold',
    monitoredMetric: { name: 'complaints', operator: '>', threshold: 0.05 },
    automationAction: { actionType: 'increase_enforcement', targetPolicies: ['claims'], newLevel: 'mandatory' },
  }),
];
