import { expect, test } from 'vitest';
import { B, file, findings, json, problems, triples, turtle, values, yaml } from './support.js';

const CLEAN = json('"brando:toneOfVoice": "warm", "schema:name": "Oxlip"');
const edited = (from, to) => file('a.json', CLEAN.content.replaceAll(from, to));

test.each([
  ['a capital in the prefix', edited('brando:', 'Brando:'), []],
  ['a capital in the declared prefix', edited('"brando"', '"Brando"'), ['missing-context 2:43']],
  ['schema.org over http', edited('https://schema.org/', 'http://schema.org'), []],
  ['the ontology namespace', edited(B, `${B}ontology#`), []],
  ['full IRIs in another namespace spelling', edited('brando:', 'http://www.brandoschema.com/ontology#'), []],
  ['no context', edited(/"@context.*/g, ''), []],
  ['keywords without their @', edited('"@', '"'), []],
  ['terms without a prefix', edited(/\w+:(?=\w)/g, ''), []],
  ['a key in PascalCase', edited('toneOfVoice', 'ToneOfVoice'), ['key-case 3:1']],
  ['a key in snake_case', edited('toneOfVoice', 'tone_of_voice'), ['key-case 3:1']],
  ['a key in words', edited('brando:toneOfVoice', 'Tone of voice'), ['key-case 3:1']],
  ['a type in lower case', edited(':Brand', ':brand'), ['key-case 2:43']],
  ['a schema.org key with a capital', edited(':name', ':Name'), ['key-case 3:31']],
  ['comments and a trailing comma', edited('"Oxlip"', '/* [ */ "Oxlip", // {'), []],
  ['old Mac line ends', edited('\n', '\r'), []],
  ['a prefix mapped to a Markdown link', edited(B, `[${B}](${B})`), ['bad-prefix 1:25']],
  ['a prefix mapped to words', edited('https://schema.org/', 'see schema.org'), ['bad-prefix 1:64']],
  [
    'unquoted YAML keywords inside a graph',
    file(
      'a.yaml',
      `@context: ${B}\n@graph:\n  - @id: https://test.example/a\n    @type: brando:Brand\n    brando:toneOfVoice: warm\n    schema:name: Oxlip`,
    ),
    [],
  ],
])('%s gives the clean graph', async (_, messy, expected) => {
  expect([await triples(messy), await problems(messy)]).toEqual([await triples(CLEAN), expected]);
});

test.each(
  [
    ['domainContext', json, '{ "z": [1.10, null], "a": { "b": "é" } }', ['{"z":[1.10,null],"a":{"b":"é"}}']],
    ['domainContext', yaml, '\n  region: NO\n  2: 007\n  1: true', ['{"region":"NO","2":"007","1":true}']],
    ['colourPalette', json, '{ "@type": "Palette", "id": "#f00" }', ['{"@type":"Palette","id":"#f00"}']],
    ['houseStyle', json, '{ "a": { "b": [1] } }', ['{"a":{"b":[1]}}']],
    ['hasPolicy', json, '"https://test.example/p"', ['https://test.example/p']],
    ['hasPolicy', json, '["p 1", "#p", "./p"]', ['p%201', '#p', 'p'].map((id) => `https://brandgraph.invalid/${id}`)],
    [
      'hasPolicy',
      turtle,
      '<p>, "q", "brando:r"',
      ['https://brandgraph.invalid/p', 'https://brandgraph.invalid/q', `${B}r`],
    ],
    ['appliesToGTIN', yaml, '[00012345678905, 4006381333931]', ['00012345678905', '4006381333931']],
    ['appliesToGTIN', json, '4006381333931', ['4006381333931']],
    ['appliesToGTIN', turtle, '00012345678905', ['00012345678905']],
    ['externalSystemId', json, '12345678901234567890', ['12345678901234567890']],
    [
      'keyMessages',
      yaml,
      '[1.10, NO, 2025-01-01, True, 0x1F, 1e3]',
      ['1.10', 'NO', '2025-01-01', 'True', '0x1F', '1e3'],
    ],
    ['prohibitedTerms', yaml, '[null, 100]', ['null', '100']],
    ['guardRails', yaml, '\n  - Never say: cheap', ['Never say: cheap']],
    ['tagline', yaml, '>\n  Go\n  on\n', ['Go on']],
    ['tagline', yaml, '|+\n  Go\n  on\n\n', ['Go\non']],
    ['keyMessages', yaml, '[&a Go, *a, "#1"] #note', ['Go', '#1']],
    ...['"true"', '"Yes"', '1'].map((word) => ['retrievableInLLM', json, word, ['true']]),
    ...['"False"', 'no', 'OFF'].map((word) => ['retrievableInLLM', yaml, word, ['false']]),
    ['prohibitedTerms', json, '"cheap; “low cost”; no. 1."', ['cheap', 'low cost', 'no. 1']],
    ['prohibitedTerms', json, '"[\\"a; b\\", \\"c.\\"]"', ['a; b', 'c.']],
    ['prohibitedTerms', json, '"a; b ."', ['a', 'b']],
    ['inheritsTokens', turtle, '"#parent"', ['https://brandgraph.invalid/#parent']],
    ['prohibitedTerms', json, `"['a', 'b']"`, ['a', 'b']],
    ['prohibitedTerms', json, '["tl;dr", "a; b", "Inc."]', ['tl;dr', 'a', 'b', 'Inc.']],
    ['prohibitedTerms', json, '"cheap, cheerful"', ['cheap, cheerful']],
    ['prohibitedTerms', yaml, '|\n  - cheap\n  - free', ['cheap', 'free']],
    ['prohibitedTerms', turtle, '("b" "a")', ['b', 'a']],
    ['riskTag', json, '"tone, legal; health"', ['tone', 'legal', 'health']],
    ['ratio', json, '[1e-7, 2.50, 1.0, 1e3, -0.0]', ['1.0E-7', '2.5E0', '1', '1000', '0']],
    ['ratio', json, '[0.12345678901234567891, 1e-400]', ['1.2345678901234567891E-1', '1.0E-400']],
  ].map(([name, format, text, expected]) => [name, format.name, text, expected, format]),
)('%s in %s, written %j, is read as %j', async (name, _, text, expected, format) => {
  const key = new Map([
    [json, `"brando:${name}":`],
    [yaml, `brando:${name}:`],
    [turtle, `brando:${name}`],
  ]).get(format);
  expect(await values(format(`${key} ${text}`), name)).toEqual(expected);
});

test.each([
  ['a colour that YAML takes for a comment', yaml('brando:colourPalette:\n  red: #FF0000'), 'yaml-comment 4:8'],
  ['a rank that YAML takes for a comment', yaml('brando:tagline: We are #1'), 'yaml-comment 3:24'],
  ['a rank after a quoted word', yaml('brando:tagline: Voted - "best" #1'), 'yaml-comment 3:32'],
  ['a hashtag in a list', yaml('brando:prohibitedTerms:\n  - #ad'), 'yaml-comment 4:5'],
  ['a word that YAML takes for an anchor', yaml('brando:tagline: &more for you'), 'yaml-marker 3:23'],
  ['a word that YAML takes for a tag', yaml('brando:tagline: !wow such'), 'yaml-marker 3:22'],
  ['a word that YAML takes for an alias', yaml('brando:tagline: *terms apply'), 'syntax 3:24'],
  ['a duplicate key in JSON', json('"brando:tagline": "a",\n  "brando:tagline": "b"'), 'duplicate-key 4:3'],
  ['a duplicate key in a YAML payload', yaml('brando:domainContext:\n  a: 1\n  a: 2'), 'duplicate-key 5:3'],
  ['a value where a node belongs', json('"@graph": ["stray"]'), 'dropped-value 3:12'],
  ['a value under an unknown keyword', json('"@vocab": "stray"'), 'dropped-value 3:11'],
  ['a key with no value', yaml('brando:tagline:'), 'empty-value 3:1'],
  ['a node with nothing but an id', json('"@graph": [{"@id": "b"}]'), 'empty-value 3:13'],
  ['a split string', json('"brando:riskTag": "a, b"'), 'split-list 3:19'],
  ['a split string in Turtle', turtle('  brando:riskTag "a, b"'), 'split-list 3:18'],
  ['a context that is not valid', json('"@graph": {"@context": {"a": {"@container": 1}}}'), 'bad-context 3:24'],
  ['an ambiguous date', yaml('brando:effectiveDuring: {validFrom: 03/04/2031}'), 'ambiguous-date 3:25'],
])('%s is a finding at its place', async (_, input, expected) => {
  const policy = file(input.name, input.content.replace('brando:Brand', 'brando:Policy'));
  expect((await findings(policy)).map(({ code, line, column }) => `${code} ${line}:${column}`)).toContain(expected);
});

test.each([
  'brando:tagline: Go # a note',
  'brando:tagline: "Go" #note',
  'brando:keyMessages:\n  #note\n  - Go',
  'brando:tagline: | #note\n  #1\n#note',
  'brando:tagline: "Go\n  on" #note',
])('the YAML comment in %j swallows nothing and gets no warning', async (members) => {
  expect(await problems(yaml(members))).toEqual([]);
});

test.each([
  [json('"a": 1\n"b": 2'), 'a.json:4:1: a comma is missing'],
  [json('"a": “b”'), 'a.json:3:6: JSON needs straight double quotes'],
  [json('"a": 0012'), 'a.json:3:7: a JSON number cannot start with 0'],
  [json('"a": "say "hi" now"'), 'a.json:3:12: unexpected `hi` after a string'],
  [json('"a":\u00a01'), 'a.json:3:5: the invisible character U+00A0'],
  [file('a.json', '{"a": ['), 'a.json:1:8: the JSON ends before'],
  [file('a.json', ' \n'), 'a.json:1:1: the file is empty'],
  [yaml('a: Note: this'), 'a.yaml:3:4: a value holds `: `'],
  [yaml('a:\n\tb: 1'), 'a.yaml:4:1: YAML does not allow a tab'],
  [yaml('a:\n\u00a0\u00a0b: 1'), 'a.yaml:4:1: YAML does not take a no-break space'],
  [yaml('a:\n  -\u00a0b'), 'a.yaml:4:3: YAML does not take a no-break space'],
  [yaml('a:\u00a01\nb: 2'), 'a.yaml:3:1: YAML does not take a no-break space'],
  [turtle('brando:hasPolicy <p> <q>'), 'a.ttl:3:22: expected punctuation'],
  [turtle('  acme:a 1'), 'a.ttl:3:3: undefined prefix "acme:"'],
  [file('a.html', '<p>\n<script type="application/ld+json">\n{"a" 1}</script>'), 'a.html:3:6: a colon is missing'],
])('broken syntax %# names the file, line, column and cause', async (input, message) => {
  await expect(triples(input)).rejects.toThrow(message);
});

test('a duplicate key keeps both values', async () => {
  expect(await values(json('"brando:mustDos": "a", "brando:mustDos": "b"'), 'mustDos')).toEqual(['a', 'b']);
});

test.each(['prohibitedTerms', 'guardRails', 'keyMessages'])(
  'texts in a list in a list are texts of %s',
  async (name) => {
    expect(await values(json(`"brando:${name}": [["a", "b"], "c"]`), name)).toEqual(['a', 'b', 'c']);
  },
);

test('an empty Turtle file beside others is a warning', async () => {
  expect(await problems([CLEAN, file('b.ttl', '\n')])).toEqual(['empty-file 1:1']);
});

test('a misspelt schema.org key gets a suggestion', async () => {
  expect(await findings(json('"nmae": "Oxlip"'))).toMatchObject([{ help: 'did you mean `schema:name`?' }]);
});

test('a @vocab that lacks its scheme is not taken for a relative one', async () => {
  expect(await problems(edited('{"brando"', '{"@vocab": "schema.org/", "brando"'))).toEqual(['bad-prefix 1:25']);
});
