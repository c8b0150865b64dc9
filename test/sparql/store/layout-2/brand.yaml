'@context':
  '@base': https://test.example/
  own: https://own.example/terms#
  skos: http://www.w3.org/2004/02/skos/core#
'@graph':
  - id: group
    type: Brand
    name: Fernhay Group
    hasContext: group-eu
  - id: group-eu
    type: Context
    name: Group in the EU
    domainContext: { region: EU }
    hasPolicy: privacy
  - id: wrenfold
    type: Brand
    name: [{ '@value': Wrenfold, '@language': en }, { '@value': Zaunkönig, '@language': de }]
    inheritsPolicies: group
    hasContext: chat
    own:sellsIn: { id: europe }
    usesVerbal: voice
    hasPolicy: [claims, recipe]
    hasProductCategory: [alcohol, beer, teas]
    hasCampaign: winter
    hasAutomationRule: alarm
  - id: chat
    type: Context
    name: Chat
    domainContext: { channel: chat }
  - id: europe
    type: own:Market
    name: Europe
    domainContext: { region: EU }
    hasPolicy: health
  - id: voice
    type: VerbalIdentity
    name: Voice
    own:toneOfVoice: Kept for the agency
    approvedTerms: [soothing, 'world’s best', guaranteed]
    mustDos: [Give the representative example]
    prohibitedTerms:
      - world's best
      - guarantee*
      - utilise -> use
      - { term: leverage, use: use, forms: true, severity: warning }
      - { term: Brew, matchCase: true, except: Brew House, note: A rival's name }
      - { term: 'hot -> cold' }
      - { '@value': günstig, '@language': de }
      - free
      - free -> sugar free
    own:neverSay: miracle (use remarkable)
  - id: privacy
    type: Policy
    name: Privacy
    enforcementLevel: mandatory
    guardRails: Ask before keeping an address.
  - id: claims
    type: Policy
    name: Claims
    enforcementLevel: advisory
    guardRails: Cite a source.
    riskTag: Health  Claims
  - id: recipe
    type: Policy
    name: Recipe
    enforcementLevel: conditional
    retrievableInLLM: false
    guardRails: Add bergamot.
    appliesToProduct: sampler
  - id: health
    type: Policy
    name: Health claims
    enforcementLevel: mandatory
    guardRails: Make no health claim.
    effectiveDuring: { validFrom: 2020-01-01, validThrough: 2090-12-31 }
  - id: alcohol
    type: BrandedCategory
    productCategoryName: Alcohol
    googleProductCategoryId: Food, Beverages & Tobacco > Beverages > Alcoholic Beverages
    categoryProhibitedTerms: [binge]
  - id: beer
    type: BrandedCategory
    productCategoryName: Beer
    googleProductCategoryId: Food, Beverages & Tobacco > Beverages > Alcoholic Beverages > Beer
    appliesToGTIN: ['2001234500029']
  - id: teas
    type: BrandedCategory
    productCategoryName: Teas
    skos:broader: { '@id': alcohol }
    appliesToGTIN: ['2001234500012']
    shelf: 4
    categoryProhibitedTerms: detox, cleanse, purify, flush
  - id: winter
    type: Campaign
    campaignName: Winter
    effectiveDuring: { validFrom: 2020-12-01, validThrough: 2021-02-28 }
    temporaryOverrides: { prohibitedTerms: [iced -> chilled] }
  - id: alarm
    type: AutomationRule
    name: Alarm
    triggerType: metric-threshold
    monitoredMetric: { name: complaints, operator: '>', threshold: 5 }
    automationAction: { actionType: increase_enforcement, targetPolicies: [claims], newLevel: mandatory }
