export const SEVERITIES = ['violation', 'warning', 'info'] as const;
export type Severity = (typeof SEVERITIES)[number];

export type CodeEntry = readonly [severity: Severity, meaning: string, fix: string];

/** Found while a file is read. */
const READING = {
  syntax: ['violation', 'The file does not parse, so nothing in it was loaded.', 'Correct it at the position given.'],
  limit: ['violation', 'The file is too large, too deeply nested or expands too far.', 'Split or flatten it.'],
  encoding: ['violation', 'The bytes are in no encoding that can be told for sure.', 'Save the file as UTF-8.'],
  'remote-context': [
    'violation',
    'A remote `@context` was refused or could not be fetched.',
    'Write the context into the file, or pass `--allow-host`.',
  ],
  'bad-context': [
    'violation',
    'The `@context` or the structure is not valid JSON-LD.',
    'Correct the context or the keywords.',
  ],
  'bad-prefix': [
    'violation',
    'A prefix or term is mapped to something that is not its IRI.',
    'Map it to a plain, full IRI.',
  ],
  'duplicate-key': [
    'violation',
    'One object has the same key twice. Other tools keep only the last value.',
    'Write the key once, with a list.',
  ],
  'dropped-value': [
    'violation',
    'A value stands where the graph has no place for it.',
    'Move it under a property of a node.',
  ],
  'ambiguous-id': [
    'violation',
    'An id in a table can mean several nodes, or differs from a known one only in letter case or a last dot.',
    'Write the exact id, or the full IRI.',
  ],
  'blank-id': ['info', 'A row with no id was read as part of the node above it.', 'Fill in the id if it is another.'],
  'skipped-rows': [
    'info',
    'A sheet with no Brando column, or the rows above a header, were not read.',
    'If they hold rules, put them under a header with `id` and property names.',
  ],
  'undefined-key': [
    'warning',
    'In JSON-LD with no sign of Brando, no context defines a key. Its value is not in the graph.',
    'Define the key in `@context`, or set `@vocab`.',
  ],
  'empty-file': [
    'warning',
    'A Turtle file or a file in a folder is empty, or a table has no rows.',
    'Fill it in or remove it.',
  ],
  'yaml-comment': [
    'warning',
    'YAML reads an unquoted `#` as the start of a comment.',
    'Quote the value, or put a space after a `#` that does start a comment.',
  ],
  'yaml-marker': ['warning', 'YAML reads a leading `&` or `!` as an anchor or a tag, not as text.', 'Quote the value.'],
  'legacy-encoding': [
    'warning',
    'The file is not Unicode and was read as Windows-1252.',
    'Check the word shown, and save the file as UTF-8.',
  ],
  'garbled-text': [
    'warning',
    'The text shows the marks of an earlier save in the wrong encoding.',
    'Type the damaged characters again.',
  ],
  'term-details': [
    'warning',
    'A part of a prohibited term that is written as an object has no effect.',
    'Use the keys `term` or `pattern`, `use`, `except`, `matchCase`, `forms`, `note`, `severity` and `fix`.',
  ],
  'yaml-colon': ['info', 'A sentence with a colon is a mapping to YAML. It was read as typed.', 'Quote the sentence.'],
  'missing-context': [
    'info',
    'The `@context` lacks a well-known prefix that the file uses. Its usual meaning was taken.',
    'Declare it in `@context`.',
  ],
  'bare-key': [
    'info',
    "A name with no prefix was read as the well-known one, though the file's `@context` does not say so.",
    'Write it in full.',
  ],
  'key-case': [
    'info',
    'A term differs from a real one only in letter case or separators, and was read as that one.',
    'Use the exact spelling.',
  ],
  'other-name': [
    'info',
    'A namespace, property or backward link is not that of Brando v1.3, and was read as the one it stands for.',
    'Write the v1.3 name, which other tools know too.',
  ],
  'split-list': ['info', 'One string held several terms or tags, and was split.', 'Write a list.'],
  'empty-value': ['info', 'A property has no value.', 'Fill it in or remove it.'],
  'not-in-rdf': [
    'info',
    'RDF has no place for an `@index`, a `@direction`, or all digits of a number in a JSON literal.',
    'If it matters, state it as a property.',
  ],
  'code-fence': ['info', 'The file is wrapped in a Markdown code fence, which was ignored.', 'Remove the fence.'],
  'derived-input': [
    'info',
    'The file holds `bg:` triples. They were set aside and derived afresh.',
    'Load the source files instead.',
  ],
} as const satisfies Record<string, CodeEntry>;

/** Found by the shapes in shapes/vocabulary.ttl and shapes/rules.ttl, or by the user's own. */
const SHAPES = {
  'wrong-value': [
    'violation',
    'A value is of the wrong kind for its property.',
    'Give a value of the kind that is asked for.',
  ],
  'dangling-link': [
    'violation',
    'A link leads to a node that no file describes.',
    'Correct the id, or load the file that describes it.',
  ],
  'wrong-link-type': [
    'violation',
    'A link leads to a node of another class.',
    "Correct the link or the node's `@type`.",
  ],
  'bad-gtin': [
    'violation',
    'A GTIN does not have 8, 12, 13 or 14 digits, or a spreadsheet rounded it.',
    'Write all digits, leading zeros too, in quotes.',
  ],
  'custom-shape': [
    'violation',
    'A shape from `--shapes` is not met. The shape may set another severity and code.',
    "See the shape's message.",
  ],
  'outside-domain': [
    'warning',
    'A property is on a class that the vocabulary does not give it.',
    'Move it to a node of a class that has it.',
  ],
  'unknown-level': [
    'warning',
    'An enforcement level is none of the three known ones, and is enforced as mandatory.',
    'Use `mandatory`, `conditional` or `advisory`.',
  ],
  'several-values': ['warning', 'A property that takes one value has several. The strictest is used.', 'Keep one.'],
  'long-term': [
    'info',
    'A prohibited term has over six words, so a text is unlikely to hold it word for word.',
    'List the words themselves, and move the advice to `mustNotDos`.',
  ],
} as const satisfies Record<string, CodeEntry>;

/** What SHACL Core cannot work out. Each is derived as a `bg:fault-CODE` triple, which shapes/faults.ttl reports. */
export const FAULTS = {
  'near-miss': [
    'violation',
    'A term is almost a real one, so the rule that it carries is not applied.',
    'Use the suggested term.',
  ],
  'missing-type': ['violation', 'A node has Brando properties but no `@type`.', 'Add the `@type`.'],
  'broken-requirement': [
    'violation',
    'A `require` or `maxLength` rule cannot run, so no check passes where it holds.',
    'Write `{ require: words, when: [terms] }` or `{ maxLength: 160 }`.',
  ],
  'object-for-text': [
    'violation',
    'An object stands where text belongs. It is kept as JSON, and terms inside it are not enforced.',
    'Write text, or a list of texts.',
  ],
  'unreadable-payload': [
    'violation',
    'A property that must hold a JSON object does not.',
    'Write an object with each key once.',
  ],
  'unreadable-date': [
    'violation',
    'A time window cannot be read. A policy stays in force; a context or a campaign gives only its restrictions.',
    'Use `validFrom` and `validThrough` with dates such as `2031-04-03`.',
  ],
  'ambiguous-date': [
    'violation',
    'A date could be day-first or month-first. It counts as unreadable.',
    'Write it year first.',
  ],
  'backward-window': [
    'violation',
    'A window ends before it starts. It counts as unreadable.',
    'Correct or swap the dates.',
  ],
  'inheritance-cycle': ['violation', 'A node inherits from itself.', 'Remove one link of the cycle.'],
  'category-cycle': ['violation', 'A category lies within itself by `broader`.', 'Remove one link of the cycle.'],
  'unknown-parent': [
    'violation',
    '`inheritsPolicies` holds text that is neither a truth value nor the name of a node.',
    'Write `true`, or link to the parent.',
  ],
  'bad-rule': [
    'violation',
    "An automation rule's metric, schedule or action cannot be carried out.",
    'Correct the payload.',
  ],
  'unknown-action': [
    'warning',
    "An automation rule's action is none that brandgraph knows, so it changes nothing.",
    'Use a known `actionType`.',
  ],
  'secret-in-url': [
    'warning',
    "A webhook's or a data source's URL seems to hold a secret, which all who can read or query the graph can see.",
    'Put the URL in a variable, and write `env:BRANDGRAPH_URL_NAME`.',
  ],
  'incomplete-rule': [
    'warning',
    'An automation rule has no trigger, no action or no `@id`.',
    'Give it an `@id`, a `triggerType` and an `automationAction`.',
  ],
  'unknown-term': [
    'warning',
    'A term is in no loaded vocabulary. Its value is in the graph but has no effect.',
    'Use a Brando term, or declare yours with `--vocab`.',
  ],
  'undeclared-prefix': ['warning', 'A prefix is used but not declared.', 'Declare it in `@context`.'],
  'ignored-key': [
    'warning',
    "A key in a window, an override, an inheritance or a rule's metric has no effect.",
    'Remove it, or use a key that has an effect there.',
  ],
  'window-mismatch': [
    'warning',
    '`effectiveDuring` and the schema.org dates disagree.',
    'Make them agree, or keep one.',
  ],
  'unmatched-name': [
    'warning',
    'A name in `appliesTo`, `targetPolicies`, `broader` or `from` matches no node.',
    "Use the node's id or name.",
  ],
  'unknown-region': [
    'warning',
    'A region is no known place, so the restrictions that it limits hold everywhere.',
    'List country codes, or use `EU`, `EEA` or a UN M49 area.',
  ],
  'unknown-language': [
    'warning',
    'A language is no known one, so the restrictions that it limits hold for every language.',
    'Use a BCP 47 tag, such as `pt-BR`.',
  ],
  'prose-scope': [
    'warning',
    'A context says when it applies only in prose, so it is reached only by name.',
    'State its facets as an object.',
  ],
  'no-parent': [
    'warning',
    'A brand inherits from its parent but names none, so it inherits nothing.',
    'Link to the parent brand.',
  ],
  'gtin-check-digit': [
    'warning',
    "A GTIN's last digit does not fit the others.",
    'Check the number against the barcode.',
  ],
  'term-conflict': [
    'warning',
    'A term is both approved and prohibited. The prohibition wins.',
    'Remove it from one list.',
  ],
  'term-within-approved': [
    'warning',
    'An approved term contains a prohibited one, so it is withdrawn.',
    "Add it to the prohibited term's `except`, or stop approving it.",
  ],
  'impossible-requirement': [
    'warning',
    'A required statement is prohibited, or longer than a `maxLength`, for some request.',
    "Add it to the prohibited term's `except`, raise the limit, or list another statement under `require`.",
  ],
  'overruled-exception': [
    'warning',
    'A node prohibits a term both with and without exceptions. The stricter holds.',
    'State the term once.',
  ],
  'unmatchable-term': [
    'warning',
    'A prohibited term is written in a notation that the check does not know, such as `deliver/delivery`.',
    'List each wording, or write a `pattern`, which can also match it letter for letter.',
  ],
  'bad-pattern': [
    'violation',
    'A pattern cannot run, so no text can be checked where it is in force.',
    'Write it in the syntax of RE2, with no lookaround or backreference, so that it needs at least one character.',
  ],
  'comma-list': [
    'warning',
    'The only prohibited term holds commas, and is matched as one phrase.',
    'Write a list, or separate terms with semicolons.',
  ],
  'uncompared-codes': [
    'info',
    'Only a taxonomy could tell whether the code of one category lies under that of another. It is reported once.',
    'Give `--taxonomy`, or link the categories with `broader`.',
  ],
  'indistinct-contexts': [
    'warning',
    'Two contexts of a brand fit some request equally well, so the one that it lists first gives the voice.',
    'Add a facet that tells them apart, or merge them.',
  ],
  'unreached-policy': ['warning', 'No brand reaches a policy, so it is never in force.', 'Link it with `hasPolicy`.'],
  'unused-node': [
    'info',
    'No brand reaches a context, token, category, campaign or automation rule.',
    'Link it, or remove it.',
  ],
} as const satisfies Record<string, CodeEntry>;

/** What was read as its author meant it, with nothing lost. The text output folds these. */
export const REPAIRS: readonly string[] = [
  'yaml-colon',
  'missing-context',
  'bare-key',
  'key-case',
  'split-list',
  'code-fence',
] satisfies Code[];

export const CODES = { ...READING, ...SHAPES, ...FAULTS };
export type Code = keyof typeof CODES;
export type FaultCode = keyof typeof FAULTS;
