import { posix } from 'node:path';
import { toJson } from '../../common/text.js';
import { builtInVocabulary } from '../../load/vocabulary/declarations.js';
import { jsonSchema } from './json-schema.js';

const SCHEMA_FILE = 'brandgraph.schema.json';

/** YAML reads a JSON string as that text, once the characters that it does not allow are escaped too. */
function quoted(text: string): string {
  return JSON.stringify(text).replace(
    /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** An id that YAML reads as text without quotes. */
function idOf(name: string): string {
  const words =
    name
      .normalize('NFKD')
      .replace(/[\p{M}'’]/gu, '')
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu) ?? [];
  const id = words.slice(0, 6).join('-').normalize('NFC');
  return /^(?:\p{N}|(?:null|true|false|yes|no|on|off|y|n|)$)/u.test(id) ? `brand${id && '-'}${id}` : id;
}

/** A project file for the brand in `folder`, which is a path from that file, with forward slashes. */
export function starterProject(folder: string): string {
  return `# yaml-language-server: $schema=${encodeURI(`./${posix.join(folder, SCHEMA_FILE)}`)}#/definitions/project
# Every brandgraph command in this folder or below it reads this file. Paths are relative to it.
graph: [${/^[a-z][\w/-]*$/i.test(folder) && !/^null$/i.test(folder) ? folder : quoted(folder)}]

# List what \`brandgraph check\` should check, and where each text appears:
# check:
#   - { files: 'site/**/*.md', request: { channel: web, region: GB } }
#   - { files: 'locales/{language}.json' }
#   - { feed: feeds/de.tsv, request: { channel: shopping, region: DE } }
`;
}

/** The files of a first brand, by name. Ids hold across files, so each begins with the brand's. */
export function starterFiles(name: string): Record<string, string> {
  const id = idOf(name);
  return {
    'brand.yaml': `# yaml-language-server: $schema=./${SCHEMA_FILE}
# The line above lets an editor complete and describe the keys. Change anything below.
id: ${id}
type: Brand
name: ${quoted(name)}

# How the brand speaks everywhere.
usesVerbal:
  id: ${id}-voice
  type: VerbalIdentity
  toneOfVoice: Warm, direct and free of jargon.
  approvedTerms:
    - good value
  # \`brandgraph check\` finds these in a text.
  prohibitedTerms:
    - world-class
    - { term: cheap, use: affordable }
    - { term: guarantee, forms: true, except: [money-back guarantee] }
    - { term: very, severity: warning }
    - { pattern: 'up to \\d+ ?% off', note: State the whole range }

# Rules in prose. They go into a model's prompt.
hasPolicy:
  - id: ${id}-honest-claims
    type: Policy
    name: Honest claims
    enforcementLevel: mandatory # or conditional, or advisory
    riskTag: misleading-claims
    guardRails:
      - Make no claim that we cannot prove.
    # \`brandgraph check\` enforces a must-do that is written like this.
    mustDos:
      - { require: Terms apply, when: [free trial] }

# Situations with rules of their own, which add to those above. A request picks them by \`domainContext\`.
# Restrictions add up. The tone comes from the best match that has one, and a region outranks a channel.
hasContext:
  - id: ${id}-chat
    type: Context
    name: Support chat
    domainContext: { channel: chat }
    usesVerbal:
      id: ${id}-chat-voice
      type: VerbalIdentity
      mustDos:
        - { maxLength: 600 }
      mustNotDos:
        - Blame the customer.
      prohibitedTerms:
        - calm down
  - id: ${id}-eu
    type: Context
    name: European Union
    domainContext: { region: EU }
    usesVerbal:
      id: ${id}-eu-voice
      type: VerbalIdentity
      prohibitedTerms:
        - climate neutral
`,
    'brand.test.yaml': `# What has to stay true when the brand changes. \`brandgraph test\` proves each.
- name: claims are honest everywhere
  for: { brand: ${id} } # every request to the brand
  expect: { mandatory: [${id}-honest-claims] }

- name: no member state hears of climate neutrality
  for: { brand: ${id}, region: EU }
  expect: { prohibits: [climate neutral] }

- name: a rude reply is caught in the chat
  request: { brand: ${id}, channel: chat, region: US } # just this request
  text: Please calm down.
  expect: { passed: false }
`,
    [SCHEMA_FILE]: toJson(jsonSchema(builtInVocabulary())),
  };
}
