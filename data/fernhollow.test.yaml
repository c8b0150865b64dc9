# What must stay true of the sample portfolio. Run it with `brandgraph test data`.

- name: the group's rules reach every Quillberry request
  for: { brand: quillberry }
  expect:
    mandatory: [substantiated-claims, customer-data, recall-escalation, no-medical-advice]
    prohibits: [miracle, detox]

- name: EU health claims hold in every member state, on any channel
  # The policy is due for renewal at the end of 2030.
  for: { brand: quillberry, region: EU, from: 2025-01-01, until: 2030-12-31 }
  expect: { mandatory: [eu-health-claims], without: [us-supplement-claims] }

- name: the group's law on AI reaches Tarnwick's chats in the EU
  for: { brand: tarnwick, region: EU, channel: chat }
  expect: { mandatory: [ai-disclosure] }

- name: US supplement law holds in any language
  for: { brand: quillberry, region: US }
  expect: { mandatory: [us-supplement-claims] }

- name: the UK chatbot
  request: { brand: quillberry, region: UK, channel: chatbot, language: en }
  expect: { context: quillberry-chat-uk, mandatory: [uk-health-claims], without: [eu-health-claims] }

- name: alcohol is marketed within the UK's rules
  for: { brand: tarnwick, region: UK, from: 2025-01-01, until: 2099-12-31 }
  expect: { mandatory: [responsible-drinking, uk-alcohol-marketing] }

- name: infants are protected in the UK
  for: { brand: mossling, region: UK }
  expect: { mandatory: [infant-safety, baby-photos] }

- name: bath oil carries its warning
  for: { brand: mossling, gtin: '2003456700027' }
  expect: { mandatory: [bath-oil-slip-warning] }

- name: an old sleep advert is caught
  request: { brand: quillberry, region: FR, channel: web, gtin: '2001234500012' }
  text: It cures insomnia overnight!
  expect: { passed: false }

- name: no Quillberry context is ungoverned
  query: |
    SELECT ?context { ?brand bg:name "quillberry" ; bg:listing [ bg:context ?context ; bg:gap [] ] }
  expect: { rows: 0 }
