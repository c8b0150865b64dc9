import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { buildSystemPrompt, checkText, createGuard, loadGraph } from '../../src/index.js';
import { matchesForModels, modelView } from '../../src/resolve/for-models.js';
import { SEED, cli, folder, graphOf, iri, node, rows, to } from '../support/helpers.js';

const APR = { require: 'Representative example', when: ['APR', { pattern: '\\d+% interest' }] };
const DRINK = { require: ['Drink responsibly', 'drinkaware'] };

const graphWith = (mustDos, more = {}) =>
  graphOf(node('wren', 'Brand', { usesVerbal: to('voice') }), node('voice', 'VerbalIdentity', { mustDos, ...more }));
const configWith = async (...given) => (await graphWith(...given)).resolve({ brand: 'wren' });
const found = (config, text, format) =>
  checkText(config, text, { format }).matches.map((match) => `${match.kind} ${match.start} ${match.text}`);

function folderWith(files) {
  const root = folder(files);
  return (name) => join(root, name);
}
const brandWith = (lines) =>
  `id: wren\ntype: Brand\nname: Wren\nusesVerbal:\n  id: voice\n  type: VerbalIdentity\n${lines}\n`;

describe('a check', () => {
  test.each([
    [APR, 'No credit here.', 'text', []],
    [APR, 'Our APR is low. APR!', 'text', ['require 4 APR']],
    [APR, 'Pay 9% interest', 'text', ['require 4 9% interest']],
    [APR, '9% APR. **Representative**\nexample: …', 'markdown', []],
    [APR, '<p>APR</p><!-- Representative example -->', 'html', ['require 3 APR']],
    [APR, '<p>APR Representative</p> <p>example</p>', 'html', ['require 3 APR']],
    [APR, 'See https://wren.example/apr', 'markdown', []],
    [DRINK, '', 'markdown', ['require 0 ']],
    [DRINK, 'See www.drinkaware.example', 'markdown', []],
    [DRINK, '[Cheers](https://drinkaware.example)', 'markdown', ['require 0 ']],
    [{ ...DRINK, matchCase: true }, 'drink responsibly', 'text', ['require 0 ']],
    [{ maxLength: 3 }, '👩‍👩‍👧🇮🇪e\u0301\n', 'text', []],
    [{ maxLength: 3 }, 'a  bc\n', 'text', ['maxLength 3 bc']],
    [{ maxLength: 300 }, '👩‍👩‍👧'.repeat(300) + '!', 'text', ['maxLength 2400 !']],
    [{ maxLength: 5 }, '---\ntitle: Long title\n---\n# **ab**\n\n[cd](x "title")\n', 'markdown', []],
    [{ maxLength: 4 }, '<p>a&amp;</p>\n   <p>cd</p>', 'html', ['maxLength 21 d']],
    [{ maxLength: 12 }, 'https://a.example', 'markdown', ['maxLength 12 ample']],
    [{ maxLength: 8 }, 'Use `X20` now', 'markdown', ['maxLength 10 now']],
    [{ maxLength: 9 }, 'Use `X20`s!', 'markdown', []],
    [{ maxLength: 6 }, '```js\r\na\r\n  bc\r\n```\r\n', 'markdown', []],
    [{ maxLength: 5 }, '```js\na\n  bc\n```\n', 'markdown', ['maxLength 11 c']],
    [{ maxLength: 2 }, '    abc', 'markdown', ['maxLength 6 c']],
    [{ maxLength: 12 }, '<https://a.example>', 'markdown', ['maxLength 13 ample']],
    [{ maxLength: 3 }, 'a<kbd>&amp;b</kbd>c', 'markdown', ['maxLength 18 c']],
    [{ maxLength: 3 }, '<script>long()</script><p>a<code>b</code>c</p>', 'html', []],
    [{ maxLength: 3 }, '<pre>a  b</pre>', 'html', ['maxLength 8 b']],
    [APR, 'Set `APR` to 9', 'markdown', []],
    [DRINK, '<div hidden><div>a</div>drinkaware</div>', 'html', ['require 0 ']],
    [DRINK, '<div hidden>a</div><img hidden>drinkaware', 'html', []],
    [DRINK, '<p style="display: none">drinkaware</p><template>drinkaware</template>', 'html', ['require 0 ']],
    [DRINK, '---\nnote: drinkaware\n---\n![drinkaware](x)\n\n[//]: # (drinkaware)', 'markdown', ['require 0 ']],
    [DRINK, '{/* drinkaware */} {% comment %}drinkaware{% endcomment %}', 'markdown', ['require 0 ']],
    [DRINK, '`{/*` drinkaware', 'markdown', []],
    [{ require: ['9% APR', '£85'] }, '29.9% APR on £85,000', 'text', ['require 0 ']],
    [{ require: '£85' }, 'It is £85.', 'text', []],
    [{ require: 'Rates such as "AER" may vary' }, 'AER', 'text', ['require 0 ']],
  ])('of %j in %j', async (rule, text, format, expected) => {
    expect(found(await configWith([rule]), text, format)).toEqual(expected);
  });

  test('gives a rule of two sources once, with the stricter severity', async () => {
    const graph = await graphOf(
      node('wren', 'Brand', { mustDos: [{ ...DRINK, severity: 'warning' }], hasPolicy: to('law') }),
      node('law', 'Policy', { mustDos: [JSON.stringify(DRINK)], appliesTo: { region: 'GB' } }),
    );
    const resultIn = async (region) => checkText(await graph.resolve({ brand: 'wren', region }), 'Cheers');
    expect(await resultIn('GB')).toMatchObject({
      passed: false,
      matches: [
        { severity: 'error', term: 'Drink responsibly', anyOf: DRINK.require, sources: [iri('wren'), iri('law')] },
      ],
    });
    expect(await resultIn('US')).toMatchObject({ passed: true, matches: [{ severity: 'warning', use: [] }] });
  });

  test('reads the rules from `mustDos` where a resolution has no `requirements`', async () => {
    const { requirements, ...older } = JSON.parse(JSON.stringify(await configWith([APR, 'Smile.'])));
    expect(requirements).toHaveLength(1);
    expect(checkText(older, 'APR').matches).toMatchObject([{ kind: 'require', sources: [iri('voice')] }]);
  });

  test.each([
    { maxLength: 0 },
    { maxLength: 'short' },
    { maxLenght: 160 },
    { require: [] },
    { require: ['a', null] },
    { require: 'a', maxLength: 9 },
    { require: 'a', when: [] },
    { require: 'a', when: [{ pattern: '(' }] },
    '{require: Terms apply}',
  ])('passes nothing under %j', async (rule) => {
    const graph = await graphWith([rule]);
    const { findings } = await graph.validate();
    expect(findings.filter(({ severity }) => severity === 'violation')).toMatchObject([{ code: 'broken-requirement' }]);
    const config = await graph.resolve({ brand: 'wren' });
    expect(() => checkText(config, 'a')).toThrow(expect.objectContaining({ code: 'bad-rule' }));
    expect(() => createGuard(config)).toThrow('cannot run');
    expect(buildSystemPrompt(config)).not.toContain('{');
  });
});

describe('a resolution', () => {
  test('states each rule in plain words, and keeps it out of the prohibited terms', async () => {
    const config = await configWith([APR, DRINK, { maxLength: 160, severity: 'warning' }]);
    expect(config.vocabulary.prohibited).toEqual([]);
    expect(JSON.parse(config.effective.verbal.mustDos[0])).toEqual(APR);
    expect(buildSystemPrompt(config)).toContain(
      [
        '- Include the words "Representative example" in any text that has "APR" or anything that matches the regular expression /\\d+% interest/.',
        '- Include the words "Drink responsibly" or "drinkaware" in every text.',
        '- Keep every text to at most 160 characters, spaces included, where you can.',
      ].join('\n'),
    );
  });

  test.each([
    ['Policy', 'hasPolicy'],
    ['VerbalIdentity', 'usesVerbal'],
    ['AudioIdentity', 'usesAudio'],
  ])('keeps the rules of a hidden %s from models, and checks them', async (type, link) => {
    const mustDos = [{ require: ['secret one', 'secret two'], note: 'secret note' }, { maxLength: 3 }];
    const graph = await graphOf(
      node('wren', 'Brand', { [link]: to('law') }),
      node('law', type, { mustDos, retrievableInLLM: false }),
    );
    const config = await graph.resolve({ brand: 'wren' });
    const { matches } = checkText(config, 'Hello');
    expect(matches).toHaveLength(2);
    const shown = JSON.stringify([buildSystemPrompt(config), modelView(config), matchesForModels(config, matches)]);
    expect(shown).not.toMatch(/secret|"3"|at most/);
  });

  test('takes a campaign’s rules, and warns of those that a request leaves unsettled', async () => {
    const graph = await graphOf(
      node('wren', 'Brand', { hasCampaign: to('sale'), hasContext: to('sms', 'web') }),
      node('sale', 'Campaign', { temporaryOverrides: { mustDos: [DRINK] } }),
      node('web', 'Context', { domainContext: { channel: 'web' } }),
      node('sms', 'Context', { domainContext: { region: 'GB' }, hasPolicy: to('short') }),
      node('short', 'Policy', { enforcementLevel: 'advisory', mustDos: [{ maxLength: 160 }] }),
    );
    const config = await graph.resolve({ brand: 'wren', channel: 'web' });
    expect(config.requirements).toMatchObject([{ kind: 'require', sources: [iri('sale')] }]);
    expect(config.warnings).toEqual([expect.stringContaining('`sms` may apply')]);
    expect(await rows(graph, 'effective-requirements', { brand: 'wren', region: 'GB' })).toMatchObject([
      { kind: 'maxLength', source: iri('short') },
      { kind: 'require', source: iri('sale') },
    ]);
  });
});

describe('validation', () => {
  const TERMS = { require: 'Terms apply' };
  const messagesOf = async (graph) =>
    (await graph.validate()).findings.flatMap(({ code, message }) =>
      code === 'impossible-requirement' ? message : [],
    );

  test.each([
    [[TERMS], ['apply'], '`Terms apply` is required here, but `voice` prohibits `apply`'],
    [[TERMS], [{ pattern: 'ter.s' }], '`voice` prohibits `ter.s`'],
    [[TERMS], [{ term: 'apply', except: 'terms apply' }], undefined],
    [[TERMS], [{ term: 'Terms', matchCase: true }], undefined],
    [[TERMS, { maxLength: 10 }], [], '`voice` allows only 10 characters'],
    [[TERMS, { maxLength: 11 }], [], undefined],
    [[DRINK], ['drink'], undefined],
    [[DRINK, { maxLength: 12 }], ['drinkaware'], 'allows only 12 characters and `voice` prohibits `drinkaware`'],
  ])('of %j beside the terms %j', async (mustDos, prohibitedTerms, message) => {
    const expected = message ? [expect.stringContaining(message)] : [];
    expect(await messagesOf(await graphWith(mustDos, { prohibitedTerms }))).toEqual(expected);
  });

  test.each([
    [{ region: 'GB' }, {}, 1],
    [{ channel: 'web' }, {}, 0],
    [{ region: 'GB' }, { appliesTo: { channel: 'web' } }, 0],
  ])('sets a statement for %j, limited by %j, against a limit for SMS', async (domainContext, limits, amount) => {
    const graph = await graphOf(
      node('group', 'Brand', { hasContext: to('other') }),
      node('wren', 'Brand', { inheritsPolicies: to('group'), hasContext: to('sms') }),
      node('sms', 'Context', { domainContext: { channel: 'sms' }, usesVerbal: to('short') }),
      node('short', 'VerbalIdentity', { mustDos: [{ maxLength: 10 }] }),
      node('other', 'Context', { domainContext, hasPolicy: to('law') }),
      node('law', 'Policy', { mustDos: [TERMS], ...limits }),
    );
    expect(await messagesOf(graph)).toHaveLength(amount);
  });

  test.each([
    ...['APR, loan', 'APR; loan', 'loan/credit', '\\d+%'].map((when) => [[{ ...TERMS, when }], [], 'unmatchable-term']),
    ...['up to X% off', 'save £[amount]', 'cheap or cheapest', { term: 'cheap, cheapest', use: 'low' }].map((term) => [
      [],
      [term],
      'unmatchable-term',
    ]),
    ...['\bfree\b', '\\b£\\d+', '\\b\\d+%\\b'].map((pattern) => [[], [{ pattern }], 'bad-pattern']),
    [['maxLength: 5'], [], 'ignored-key'],
  ])('finds the dead rule in %j or %j', async (mustDos, prohibitedTerms, code) => {
    const { findings } = await (await graphWith(mustDos, { prohibitedTerms })).validate();
    expect(findings.filter(({ severity }) => severity !== 'info')).toMatchObject([{ code }]);
  });

  test('leads a limit on a context to a form with no warning, which keeps the voice', async () => {
    for (const [rule, codes] of [
      ['mustDos: [{ maxLength: 3 }]', ['outside-domain']],
      ['usesVerbal: { type: VerbalIdentity, mustDos: [{ maxLength: 3 }] }', []],
    ]) {
      const context = `hasContext:\n  id: sms\n  type: Context\n  domainContext: { channel: sms }\n  ${rule}`;
      const graph = await loadGraph({ name: 'brand.yaml', content: brandWith(`  toneOfVoice: Dry\n${context}`) });
      expect((await graph.validate()).findings.map(({ code }) => code)).toEqual(codes);
      const config = await graph.resolve({ channel: 'sms' });
      expect([found(config, 'Hello'), config.effective.verbal.toneOfVoice]).toEqual([['maxLength 3 lo'], 'Dry']);
    }
  });
});

describe('files', () => {
  test('YAML and a spreadsheet give each rule its own line, and `convert` keeps them', async () => {
    const path = folderWith({
      'brand.yaml': brandWith(
        '  mustDos:\n    - require: Terms apply\n    - maxLength: 160\n    - { require: Sale, wen: x }',
      ),
      'rules.csv':
        'id,Require,When,When pattern,Max length,Severity\nvoice,Drink responsibly; drinkaware,cider; perry,\\d+ pints,,\nvoice,,,,"1,000",warning\nvoice,,APR,,,\n',
    });
    const graph = await loadGraph([path('brand.yaml'), path('rules.csv')]);
    const rulesIn = async (one) => (await one.resolve({ brand: 'wren' })).requirements;
    const rules = await rulesIn(graph);
    expect(rules.map(({ term, locations }) => `${term} ${locations[0].replace(/.*\//, '')}`)).toEqual([
      'Terms apply brand.yaml:8',
      '160 brand.yaml:9',
      'Sale brand.yaml:10',
      'Drink responsibly rules.csv:2',
      '1000 rules.csv:3',
    ]);
    expect(rules.slice(3)).toMatchObject([
      { anyOf: DRINK.require, when: [{ term: 'cider' }, { term: 'perry' }, { kind: 'pattern', term: '\\d+ pints' }] },
      { severity: 'warning' },
    ]);
    const messages = (await graph.validate()).findings.map(({ message }) => message).join('\n');
    expect(messages).toMatch(/`wen` .* has no effect/);
    expect(messages).toMatch(/`APR` under `When` has no effect/);

    await cli('convert', path('brand.yaml'), path('rules.csv'), '--output', path('again.ttl'));
    const bare = (all) => all.map((rule) => ({ ...rule, locations: [] }));
    expect(bare(await rulesIn(await loadGraph(path('again.ttl'))))).toEqual(bare(rules));
  });

  test('comments switch a rule off only on purpose, and --fix leaves it alone', async () => {
    const pages = {
      'trigger.md': ['<!-- brandgraph-disable-next-line -->\nAPR drinkaware\n\nAPR', ['require 4']],
      'named.md': ['Hello\n\n<!-- brandgraph-disable Drink responsibly -->', []],
      'all.md': [`<!-- brandgraph-disable -->\nAPR ${'long '.repeat(20)}`, []],
      'late.md': ['Hello\n\n<!-- brandgraph-disable -->', ['require 1']],
      'long.md': [`drinkaware ${'long '.repeat(20)}\n\n<!-- brandgraph-disable maxLength -->`, []],
      'comment.txt': ['<!-- brandgraph-disable-next-line drinkaware -->\nHello', ['require 1']],
      'fixed.md': ['Utilise our APR. drinkaware', ['require 1']],
    };
    const path = folderWith({
      'brand.yaml': brandWith(
        `  prohibitedTerms: [utilise -> use]\n  mustDos: ${JSON.stringify([APR, DRINK, { maxLength: 40 }])}`,
      ),
      ...Object.fromEntries(Object.entries(pages).map(([name, [text]]) => [name, text])),
    });
    const files = Object.keys(pages).map(path);
    const { stdout } = await cli('check', path('brand.yaml'), '--fix', '--format', 'json', '--file', ...files);
    const { matches } = JSON.parse(stdout);
    for (const [name, [, expected]] of Object.entries(pages))
      expect(
        matches.filter(({ file }) => file.endsWith(name)).map(({ kind, line }) => `${kind} ${line}`),
        name,
      ).toEqual(expected);
    expect(readFileSync(path('fixed.md'), 'utf8')).toBe('Use our APR. drinkaware');
  });

  test('`test` judges a text by them and a term without them, and `diff` finds an edit looser', async () => {
    const path = folderWith({
      'before.yaml': brandWith(`  mustDos: ${JSON.stringify([DRINK, { maxLength: 160 }])}`),
      'after.yaml': brandWith(`  mustDos: ${JSON.stringify([DRINK, { maxLength: 200 }])}`),
      'a.test.yaml': JSON.stringify(
        ['for', 'request'].flatMap((key) =>
          [
            { text: 'Cheers', expect: { passed: false } },
            { text: 'Cheers, drinkaware', expect: { passed: true } },
            { expect: { allows: ['cheers'] } },
            { text: 'Cheers', expect: { passed: true } },
            { expect: { prohibits: ['cheers'] } },
          ].map((one, index) => ({ name: `${key} ${index}`, [key]: { brand: 'wren' }, ...one })),
        ),
      ),
    });
    const tested = await cli('test', path('before.yaml'), path('a.test.yaml'), '--format', 'json');
    const each = [true, true, true, false, false];
    expect(JSON.parse(tested.stdout).results.map(({ passed }) => passed)).toEqual([...each, ...each]);
    const compared = await cli('diff', path('before.yaml'), path('after.yaml'));
    expect(compared.stdout).toMatch(/looser[^]*at most 160 characters/i);
  });
});

describe('a guard', () => {
  async function guarded(config, chunks, options) {
    const result = { text: '', matches: [] };
    const guard = createGuard(config, { ...options, onMatch: (match) => result.matches.push(match) });
    try {
      for await (const part of ReadableStream.from(chunks).pipeThrough(guard)) result.text += part;
    } catch (error) {
      result.error = error;
    }
    return result;
  }

  test.each([
    [[APR], {}, 'APR', 'required-text'],
    [[{ ...APR, severity: 'warning' }], { append: true }, 'APR', undefined],
    [[APR], { append: true }, 'APR\n\nRepresentative example', undefined],
    [[{ require: 'B', when: 'A' }, { require: 'A' }], { append: true }, 'APR\n\nA\n\nB', undefined],
    [[{ require: ['term*', 'cheap', 'Fine'] }], { append: true }, 'APR\n\nFine', undefined],
    [[APR, { maxLength: 10 }], { append: true }, 'APR', 'required-text'],
    [[{ maxLength: 2 }], { mode: 'redact' }, 'AP', 'too-long'],
  ])('under %j with %j gives %j', async (rules, options, text, code) => {
    const result = await guarded(await configWith(rules, { prohibitedTerms: ['cheap'] }), ['A', 'P', 'R'], options);
    expect([result.text, result.error?.code]).toEqual([text, code]);
    expect(result.matches).not.toEqual([]);
  });

  test.each([
    [['miracle', { pattern: '\\d+' }], '5miracle', '[redacted][redacted]'],
    [['won', '5%'], "won't, 2.5%, won' 5%", "won't, 2.5%, [redacted]' [redacted]"],
  ])('redacts %j in %j, a character at a time', async (prohibitedTerms, text, expected) => {
    const config = await configWith([], { prohibitedTerms });
    expect((await guarded(config, [...text], { mode: 'redact' })).text).toBe(expected);
  });

  test('agrees with checkText for any split', async () => {
    const rules = [
      { require: ['T&C', 'terms apply'], when: ['APR'] },
      { maxLength: 24 },
      { maxLength: 9, severity: 'warning' },
    ];
    const config = await configWith(rules, { prohibitedTerms: ['cheap -> low APR'] });
    const words = fc.constantFrom(
      'APR',
      ' APR ',
      ' terms ',
      'apply',
      ' cheap ',
      ' ',
      '\n',
      '👩',
      '\u200d',
      '🇮',
      '\u0301',
      'word',
    );
    const texts = fc.array(words, { maxLength: 12, size: 'max' }).map((all) => all.join(''));
    const options = fc.record({ mode: fc.constantFrom('error', 'redact', 'replace'), append: fc.boolean() });
    const outcomes = new Set();
    const places = (matches) => matches.map(({ kind, term, start }) => `${kind} ${term} ${start}`).sort();
    await fc.assert(
      fc.asyncProperty(texts, fc.array(fc.nat(50)), options, async (text, cuts, { mode, append }) => {
        const ends = [0, ...cuts.sort((a, b) => a - b), Infinity];
        const chunks = ends.slice(1).map((end, index) => text.slice(ends[index], end));
        const [split, whole] = [
          await guarded(config, chunks, { mode, append }),
          await guarded(config, [text], { mode, append }),
        ];
        outcomes.add(split.error?.code);
        expect(split.error?.code).toBe(whole.error?.code);
        if (!split.error) expect([split.text, checkText(config, split.text).passed]).toEqual([whole.text, true]);
        expect(
          checkText(config, split.text).matches.filter(
            ({ kind, severity }) => kind === 'maxLength' && severity === 'error',
          ),
        ).toEqual([]);
        if (mode !== 'error' || append) return;
        const { passed, matches } = checkText(config, text);
        expect(!split.error).toBe(passed);
        if (split.error) expect(places(matches)).toContain(places([split.error.match])[0]);
        else expect([split.text, places(split.matches)]).toEqual([text, places(matches)]);
      }),
      { seed: SEED, numRuns: 600 },
    );
    expect(outcomes).toEqual(new Set([undefined, 'prohibited-term', 'required-text', 'too-long']));
  });
});
