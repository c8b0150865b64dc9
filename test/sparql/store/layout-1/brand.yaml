'@context':
  '@base': https://test.example/
  own: https://own.example/terms#
'@graph':
  - id: wrenfold
    type: Brand
    name: [{ '@value': Wrenfold, '@language': en }, { '@value': Zaunkönig, '@language': de }]
    hasContext: [anywhere, chat]
    own:sellsIn: { id: europe }
    usesVerbal: voice
    hasPolicy: [claims, recipe]
    hasProductCategory: teas
    hasCampaign: winter
    hasAutomationRule: alarm
    schema:foundingDate: { '@value': '1999-04-01', '@type': 'xsd:date' }
  - id: anywhere
    type: Context
    name: Anywhere
    domainContext: { region: global }
  - id: chat
    type: Context
    name: Chat
    domainContext: { channel: chat }
    hasPolicy: handover
  - id: europe
    type: own:Market
    name: Europe
    domainContext: { region: EU }
    hasPolicy: health
  - id: voice
    type: VerbalIdentity
    name: Voice
    toneOfVoice: Warm, and "plain"
    own:toneOfVoice: Kept for the agency
    approvedTerms: [soothing, hand-picked]
    prohibitedTerms: cheap; günstig
    own:neverSay: miracle
  - id: claims
    type: Policy
    name: Claims
    enforcementLevel: advisory
    guardRails: Cite a source.
    riskTag: claims
  - id: recipe
    type: Policy
    name: Recipe
    enforcementLevel: conditional
    retrievableInLLM: false
    guardRails: Add bergamot.
  - id: handover
    type: Policy
    name: Handover
    enforcementLevel: mandatory
    guardRails: Offer a person.
  - id: health
    type: Policy
    name: Health claims
    enforcementLevel: mandatory
    guardRails: Make no health claim.
    effectiveDuring: { validFrom: 2020-01-01, validThrough: 2090-12-31 }
  - id: teas
    type: BrandedCategory
    productCategoryName: Teas
    appliesToGTIN: ['2001234500012']
    shelf: 4
    categoryProhibitedTerms: [detox]
  - id: winter
    type: Campaign
    campaignName: Winter
    effectiveDuring: { validFrom: 2020-12-01, validThrough: 2021-02-28 }
  - id: alarm
    type: AutomationRule
    name: Alarm
    triggerType: metric-threshold
    monitoredMetric: { name: complaints, operator: '>', threshold: 5 }
    automationAction: { actionType: increase_enforcement, targetPolicies: [claims], newLevel: mandatory }
