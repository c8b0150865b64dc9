import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkText, createGuard, loadGraph } from '../../src/index.js';
import { SEED, cli, documentOf, folder, graphOf, node, rows } from '../support/helpers.js';

const BRAND = {
  name: 'brand.yaml',
  content: 'id: wren\ntype: Brand\nname: Wren\nusesVerbal:\n  id: voice\n  type: VerbalIdentity\n',
};
const withTable = (content) => loadGraph([BRAND, { name: 'terms.csv', content }]);
const banning = (prohibitedTerms, more = {}) => graphOf(node('wren', 'Brand', { prohibitedTerms, ...more }));
const found = async (graph, text) => checkText(await graph.resolve(), text).matches.map((match) => match.text);
const findings = async (graph, wanted) => (await graph.validate()).findings.filter(({ code }) => code === wanted);
const cell = (text) => `"${text.replaceAll('"', '""')}"`;

test.each([
  ['utilise, use ‘use’', 'We utilise it and use it', ['utilise']],
  ['utilise – use “use”', 'We utilise it', ['utilise']],
  ['utilise—use “use”', 'We utilise it', ['utilise']],
  ['buy, use and recycle', 'We buy it', []],
  ['Oxlip -> Oxlip™', 'Oxlip™ is good, Oxlip is not', ['Oxlip']],
  ['Oxlip -> Oxlip®', 'Oxlip® is good', []],
  ['open-source -> open source', 'Open source, open\nsource, **open** source, open-source', ['open-source']],
  [['miracle', 'Best in class.'], 'Best in class tea', ['Best in class']],
  ['cheap.', 'a cheap cure', ['cheap']],
  [['cheap,', '"magic"'], 'cheap magic', ['cheap', 'magic']],
  ['miracle; No.', 'No, it is No. 1', ['No.']],
  ['miracle; e.g.', 'Tea, e.g. green', ['e.g.']],
  [{ term: 'free', except: ['"sugar-free"'] }, 'sugar-free', []],
])('%j finds in %j just %j', async (terms, text, expected) =>
  expect(await found(await banning(terms), text)).toEqual(expected),
);

test.each(['(?:WiFi|wifi)', 'wifi/wlan', '/wi-?fi/i', 'wifi|wlan'])(
  'the pattern in the help for %j works',
  async (term) => {
    const [{ help }] = await findings(await withTable(`id,term,use\nvoice,${term},Wi-Fi network`), 'unmatchable-term');
    const graph = await banning(/`(\{"pattern".*?\})`/.exec(help)[1]);
    expect(checkText(await graph.resolve(), 'wifi, swifile, Wi-Fi network').matches).toMatchObject([
      { text: 'wifi', use: ['Wi-Fi network'] },
    ]);
  },
);

test('a stream tells a respelling from its term, wherever it is split', async () => {
  const config = await (await banning('open-source -> open source')).resolve();
  let shown = '';
  const reply = ReadableStream.from([...'open source or open-source']);
  for await (const part of reply.pipeThrough(createGuard(config, { mode: 'redact' }))) shown += part;
  expect(shown).toBe('open source or [redacted]');
});

test('a cell that is guarded against formulas is read without its guard', async () => {
  const graph = await withTable("id,prohibitedTerms\nvoice,'+size\nvoice,'-50%\nvoice,'@home'\nvoice,'tis\n");
  expect(await found(graph, "-50% on +size @home, 'tis")).toEqual(['-50%', '+size', '@home', "'tis"]);
});

test.each(['id,prohibitedTerms\nvoic,cheap', 'id,type,prohibitedTerms\nvoic,VerbalIdentity,cheap'])(
  'a mistyped id is named, and is an error under strict: %j',
  async (table) => {
    const graph = await withTable(table);
    expect((await graph.validate()).findings.map(({ help }) => help).join()).toContain('did you mean `voice`?');
    expect((await graph.resolve()).warnings).toEqual([expect.stringContaining('did you mean `voice`?')]);
    await expect(graph.resolve({ strict: true })).rejects.toThrow('did you mean `voice`?');
  },
);

describe('an exception', () => {
  const excepting = (phrase) => ({ term: 'free', except: [phrase] });

  test.each([[['free', excepting('sugar-free')]], [[excepting('sugar-free'), 'free', excepting('gluten-free')]]])(
    'gives way to the same term without one, with a finding: %j',
    async (terms) => {
      const graph = await banning(terms);
      expect(await found(graph, 'sugar-free, gluten-free')).toEqual(['free', 'free']);
      expect(await findings(graph, 'overruled-exception')).toHaveLength(1);
    },
  );

  test('of a warning never lifts an error, nor does any statement catch less beside a stricter or milder one', async () => {
    const statements = [
      { term: 'lever', except: ['gear lever'] },
      { term: 'lever', except: ['brake lever'], severity: 'warning' },
      { term: 'lever', except: ['hand lever'], matchCase: true },
      { term: 'lever', except: ['foot lever'], forms: true },
      { term: 'lever', severity: 'warning', forms: true },
      { term: 'lever', use: 'lever arm', severity: 'warning', matchCase: true },
    ];
    const texts = ['gear lever', 'brake lever', 'hand lever', 'foot lever', 'LEVER', 'levers', 'lever arm'];
    const levelsUnder = (config) =>
      texts.map((text) => checkText(config, text)).map(({ passed, matches }) => matches.length + Number(!passed));
    const alone = [];
    for (const one of statements) alone.push(levelsUnder(await (await banning([one])).resolve()));
    for (const [a, first] of statements.entries())
      for (const [b, second] of statements.entries()) {
        const graph = await banning([first, second]);
        const strictest = texts.map((_, index) => Math.max(alone[a][index], alone[b][index]));
        expect(levelsUnder(await graph.resolve()), `${a} and ${b}`).toEqual(strictest);
        if (b !== a + 1) continue;
        const brand = JSON.stringify(documentOf(node('wren', 'Brand', { prohibitedTerms: [first, second] })));
        const { stdout } = await cli('convert', folder({ 'brand.jsonld': brand }), '--format', 'turtle');
        const converted = await loadGraph({ name: 'again.ttl', content: stdout });
        expect(levelsUnder(await converted.resolve()), `${a} and ${b}, converted`).toEqual(strictest);
      }
  });

  test('of an error may leave a warning, with no finding', async () => {
    const graph = await banning([excepting('sugar-free'), { term: 'free', severity: 'warning' }]);
    const { matches } = checkText(await graph.resolve(), 'free, sugar-free');
    expect(matches.map(({ severity }) => severity)).toEqual(['error', 'warning']);
    expect(await findings(graph, 'overruled-exception')).toEqual([]);
  });

  test('adds up with the others of its node', async () =>
    expect(await found(await banning(['sugar-free', 'tax-free'].map(excepting)), 'sugar-free, tax-free')).toEqual([]));

  test.each([excepting('free'), excepting('free*'), { term: 'free*', except: 'free*' }, { term: 'free', use: 'free' }])(
    'never cancels its term: %j',
    async (term) => {
      const graph = await banning(term);
      expect(await found(graph, 'free')).toEqual(['free']);
      expect(await findings(graph, 'term-details')).toHaveLength(1);
    },
  );
});

test.each([
  ['guarantee*', 'guarantee*'],
  [{ term: '"free"' }, 'free'],
])('prohibited %j withdraws approved %j in every answer', async (term, approvedTerms) => {
  const graph = await banning(term, { approvedTerms });
  expect((await graph.resolve()).vocabulary.approved).toEqual([]);
  expect(await rows(graph, 'effective-vocabulary', { brand: 'wren' })).toMatchObject([{ status: 'prohibited' }]);
  expect(await rows(graph, 'term-conflicts')).toHaveLength(1);
  expect(await findings(graph, 'term-conflict')).toHaveLength(1);
});

test('a term is not split again on its way to an answer', async () => {
  const { vocabulary } = await (await banning({ term: 'tl;dr' })).resolve();
  expect(vocabulary.prohibited.map(({ term }) => term)).toEqual(['tl;dr']);
});

test.each([
  ['a.yaml', 'id: wren\ntype: Brand\nprohibitedTerms:\n  - cheap tea\n  - term: tea\n'],
  ['a.yaml', 'id: wren\ntype: Brand\nprohibitedTerms: |\n  cheap tea\n  tea\n'],
  ['a.yaml', 'id: wren\ntype: Brand\nprohibitedTerms: >\n  cheap tea;\n  tea\n'],
  [
    'a.yaml',
    'id: wren\ntype: Brand\nhasCampaign: { id: c, temporaryOverrides: { tagline: tea, prohibitedTerms: [\n  cheap tea,\n  tea ] } }',
  ],
  ['a.json', '{"id": "wren",\n"type": "Brand",\n"prohibitedTerms": [\n"cheap tea",\n{"term": "tea"}]}'],
  [
    'a.ttl',
    '@prefix b: <https://brandoschema.com/> .\n<urn:x:wren> a b:Brand ;\nb:prohibitedTerms\n"cheap tea",\n"tea" .',
  ],
  [
    'a.ttl',
    '@prefix b: <https://brandoschema.com/> .\n<urn:x:wren> a b:Brand ;\nb:prohibitedTerms """\ncheap tea;\ntea""" .',
  ],
  ['a.csv', 'id,type,prohibitedTerms,note\nwren,Brand,,\nwren,,"magic\ncheap tea\ntea",Dull'],
])('a match cites the line of its own term in %s: %j', async (name, content) => {
  const { matches } = checkText(await (await loadGraph({ name, content })).resolve(), 'cheap tea');
  expect(matches.map(({ locations }) => locations)).toEqual([[`${name}:4`], [`${name}:5`]]);
});

describe('however a rule is written', () => {
  const word = fc.constantFrom('brew', 'Oxlip', 'leaf', 'kettle', 'straße', 'café', 'чайник');
  const WRITINGS = [
    (term, use) => banning({ term, use }),
    (term, use) => banning(JSON.stringify({ term, use, forms: true })),
    (term, use) => banning({ term, use, matchCase: true }),
    (term, use) => withTable(`id,term,use\nvoice,${cell(term)},${cell(use)}`),
  ];
  const IN_WORDS = [
    (term, use) => banning(`${term} -> ${use}`),
    (term, use) => banning(['other', `${term}, use ‘${use}’`]),
    (term, use) => banning(`${term} (say "${use}" instead)`),
  ];

  test('its own replacement passes it, and its term does not', async () => {
    const pairs = fc.tuple(word, word).chain(([a, b]) =>
      fc.constantFrom(
        ...['™', '®', 's', ' house', '-based', '²'].flatMap((tail) => [
          [a, a + tail],
          [`${a}*`, a + tail],
        ]),
        ...[' ', '_', '–', '\u2011', ''].flatMap((gap) => [
          [`${a}-${b}`, a + gap + b],
          [a + gap + b, `${a}-${b}`],
        ]),
        [a, a.toUpperCase()],
        [a, `The ${a}`],
        [`${a} ${b}`, `${a}\u00a0${b}`],
        [`${a}'s`, `${a}’s`],
        [`${a}2`, `${a}₂`],
      ),
    );
    await fc.assert(
      fc.asyncProperty(pairs, fc.constantFrom(...WRITINGS, ...IN_WORDS), async ([term, use], write) => {
        const graph = await write(term, use);
        expect(await found(graph, `We like ${use} a lot.`)).toEqual([]);
        expect(await found(graph, `We like ${term.replace('*', '')} a lot.`)).toHaveLength(1);
      }),
      { seed: SEED, numRuns: 150 },
    );
  });

  test('an instruction or a regular expression finds its word or gets a finding, and plain words get none', async () => {
    const NOT_WORDS = [
      ...['(?:A|B)', 'A|B', '(A|B) pot', 'As?', 'A ?B', 'A-?B', '[Aa]A', 'A\\.', '\\bA\\b', '^A', 'A$', 'A.*B', 'A{2}'],
      ...['/A/i', '(?i)A', 'A(s)', 'A/B', 'A [0-9]+', 'A (unless it is B)', 'A unless B', 'A as a verb', 'avoid A'],
      ...['never say A', 'Do not use A', 'use B, not A', 'A, use B', 'A = B', 'any mention of A', '- A', 'A.'],
    ];
    const WORDS = ['A', 'A B', 'A-B', "A's B", 'A & B', '100% A', 'Why A?', 'use by A', "don't miss A", 'A+', '$5 A'];
    const write = fc.constantFrom(...WRITINGS, (term) => banning(['other', term]));
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...NOT_WORDS, ...WORDS), word, word, write, async (form, a, b, write) => {
        const graph = await write(
          form.replace(/[AB]/g, (mark) => (mark === 'A' ? a : b)),
          'something else',
        );
        const isReported = (await findings(graph, 'unmatchable-term')).length > 0;
        if (WORDS.includes(form)) expect(isReported).toBe(false);
        else expect(isReported || (await found(graph, `We like ${a} a lot.`)).length > 0).toBe(true);
      }),
      { seed: SEED, numRuns: 150 },
    );
  });
});
