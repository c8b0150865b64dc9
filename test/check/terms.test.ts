import { describe, expect, test } from 'vitest';
import { buildSystemPrompt, checkText, diffGraphs, loadGraph } from '../../src/index.js';
import { matchesForModels, modelView } from '../../src/resolve/for-models.js';
import { cli, documentOf, folder, graphOf, iri, node, rows, short, to } from '../support/helpers.js';

const LEVERAGE = { term: 'leverage', use: 'use', except: ['financial leverage'], forms: true, note: 'Jargon' };
const banning = (...prohibitedTerms) => graphOf(node('wren', 'Brand', { prohibitedTerms }));
const texts = (config, text, options = {}) => checkText(config, text, options).matches.map((match) => match.text);
const found = async (term, text, request = {}, options = {}) =>
  texts(await (await banning(term)).resolve(request), text, options);

describe('a term with details', () => {
  test.each([
    ['an object', LEVERAGE],
    ['JSON in a string', JSON.stringify(LEVERAGE)],
    ['a JSON list in a string', JSON.stringify([LEVERAGE])],
  ])('as %s reaches the check, the prompt and SPARQL, with no finding', async (_, written) => {
    const graph = await banning(written);
    const config = await graph.resolve();
    expect(checkText(config, 'Leveraging financial leverage, a lever, we leverage.').matches).toMatchObject([
      { term: 'leverage', text: 'Leveraging', use: ['use'], note: 'Jargon' },
      { text: 'leverage', start: 43 },
    ]);
    expect(config.effective.verbal.prohibitedTerms).toEqual(['leverage']);
    expect(buildSystemPrompt(config)).toContain(
      '- leverage (in any form; say "use" instead; allowed in "financial leverage"; Jargon)\n',
    );
    expect(await rows(graph, 'effective-vocabulary', { brand: 'wren' })).toEqual([
      { term: 'leverage', status: 'prohibited', source: iri('wren'), use: 'use' },
    ]);
    const query =
      'SELECT ?term ?use { ?node brando:prohibitedTerms ?term ; bg:termRule [ bg:term ?term ; bg:use ?use ] }';
    expect((await graph.sparql(query)).rows).toEqual([{ term: 'leverage', use: 'use' }]);
    expect(
      (await graph.validate()).findings.filter(({ code }) => code !== 'outside-domain' && code !== 'missing-name'),
    ).toEqual([]);
  });

  test.each([
    ['utilise (use "use")', ['use']],
    ['utilise (use: use)', ['use']],
    ['utilise (say “use” or “apply” instead)', ['use', 'apply']],
    ['utilise -> use', ['use']],
    ['"utilise" → make use of, apply', ['make use of', 'apply']],
    ['utilise=>use', ['use']],
    ['utilise: use apply', ['apply']],
    ['utilise - use "use" instead', ['use']],
    ['Use "use", not "utilise"', ['use']],
    ['utilise -> (remove)', []],
  ])('is read from %j', async (written, use) => {
    const config = await (await banning(written, 'other')).resolve();
    expect(checkText(config, 'We utilise it, and use it.').matches).toMatchObject([{ term: 'utilise', use }]);
  });

  test('is read from YAML and from a campaign, and survives convert in each format', async () => {
    const root = folder({
      'a.yaml': `id: wren\ntype: Brand\nprohibitedTerms:\n  - term: cheap\n  - term: a -> b\n  - term: IT\n    matchCase: yes\n  - utilise -> use
hasCampaign: { id: sale, type: Campaign, temporaryOverrides: { prohibitedTerms: [{ term: deal, use: offer }] } }`,
    });
    const graph = await loadGraph(root);
    expect((await graph.resolve()).vocabulary.prohibited).toMatchObject([
      { term: 'cheap' },
      { term: 'a -> b' },
      { term: 'IT', matchCase: true },
      { term: 'utilise', use: ['use'] },
      { term: 'deal', use: ['offer'] },
    ]);
    for (const format of ['jsonld', 'yaml', 'turtle'])
      expect(
        (await loadGraph({ name: 'again', content: (await cli('convert', root, '--format', format)).stdout })).revision,
      ).toBe(graph.revision);
    expect((await banning({ term: 'a', use: 'b' })).revision).not.toBe(
      (await banning({ term: 'a', use: 'c' })).revision,
    );
  });

  test.each([
    [{ term: 'free', expect: ['sugar-free'] }, 'did you mean `except`'],
    [{ term: 'free', matchCase: 'maybe' }, 'read as false'],
    [{ term: 'free', except: ['sugar'] }, 'whole phrase'],
    [{ term: 'free', except: [{ phrase: 'sugar-free' }] }, 'list of texts'],
  ])('that is faulty, as %j, has a finding and stays prohibited', async (term, help) => {
    const graph = await banning(term);
    expect((await graph.validate()).findings).toContainEqual(
      expect.objectContaining({ code: 'term-details', help: expect.stringContaining(help) }),
    );
    expect(texts(await graph.resolve(), 'sugar-FREE')).toEqual(['FREE']);
  });
});

describe('an exception', () => {
  const layered = (secret = {}) =>
    graphOf(
      node('wren', 'Brand', {
        prohibitedTerms: { term: 'free', except: 'sugar-free', use: 'included' },
        hasContext: to('de'),
      }),
      node('de', 'Context', { domainContext: { region: 'DE' }, hasPolicy: to('strict') }),
      node('strict', 'Policy', { prohibitedTerms: { term: 'Free', use: 'gratis', note: 'Lawsuit' }, ...secret }),
    );

  test("never lifts another layer's prohibition, also through JSON", async () => {
    const graph = await layered();
    expect(texts(await graph.resolve({ region: 'FR' }), 'Sugar free, and free')).toEqual(['free']);
    const config = JSON.parse(JSON.stringify(await graph.resolve({ region: 'DE' })));
    expect(checkText(config, 'sugar-free, free').matches.map(({ sources }) => sources.map(short))).toEqual([
      ['strict'],
      ['wren', 'strict'],
    ]);
    expect(buildSystemPrompt(config)).not.toContain('sugar-free');
    expect((await graph.resolve()).warnings.join()).toContain('`de`');
  });

  test('of an open source shows nothing of a hidden one to a model', async () => {
    const config = await (await layered({ retrievableInLLM: false })).resolve({ region: 'DE' });
    const shown = [
      modelView(config),
      buildSystemPrompt(config),
      matchesForModels(config, checkText(config, 'sugar-free, free').matches),
    ];
    expect(JSON.stringify(shown)).not.toMatch(/gratis|Lawsuit/);
    expect(shown[1]).toContain('- free (say "included" instead)\n');
  });

  test('may list several phrases in one text', async () =>
    expect(await found({ term: 'free', except: 'sugar free, gluten free' }, 'sugar free, free')).toEqual(['free']));

  test('that differs from its term only in capitals allows only those', async () =>
    expect(await found({ term: 'apple', except: 'Apple' }, 'Apple, apple')).toEqual(['apple']));
});

test('a replacement that has the term in it is allowed, unless it only spaces it otherwise', async () => {
  expect(await found('Wrenbook -> WrenBook', 'WrenBook, wrenbook')).toEqual(['wrenbook']);
  expect(await found('free -> free of charge', 'Free of charge, free')).toEqual(['free']);
  expect(await found('risk free -> risk-free', 'risk free')).toEqual(['risk free']);
});

test('with matchCase, another spelling is neither found nor withdrawn', async () => {
  const graph = await graphOf(
    node('wren', 'Brand', { prohibitedTerms: { term: 'Wrenbook', matchCase: true }, approvedTerms: 'WrenBook' }),
  );
  const config = await graph.resolve();
  expect(texts(config, 'WrenBook, WRENBOOK, Wrenbook')).toEqual(['Wrenbook']);
  expect(config.vocabulary.approved).toMatchObject([{ term: 'WrenBook' }]);
  expect(await rows(graph, 'effective-vocabulary', { brand: 'wren' })).toHaveLength(2);
  expect(await rows(graph, 'term-conflicts')).toEqual([]);
});

test.each([
  ['ship it', undefined, 'shipped it, shipping it, shipment it, ship. It', ['shipped it', 'shipping it']],
  ['universal', 'en', 'university, universals', ['universals']],
  ['günstig', 'de-AT', 'GÜNSTIGSTEN, Gunst', ['GÜNSTIGSTEN']],
  [{ '@value': 'gratuit', '@language': 'fr' }, 'de', 'gratuites', ['gratuites']],
  ['бесплатный', 'ru', 'бесплатного', ['бесплатного']],
  ['علاج', 'ar', 'العلاج', ['العلاج']],
])('`forms` finds the inflections of %j in %s', async (term, language, text, expected) => {
  expect(await found(term, text, { language }, { forms: true })).toEqual(expected);
  expect(await found(term, text, { language })).toEqual([]);
});

test('a check says so where it cannot tell forms, and knows the Turkish I', async () => {
  const config = await (await banning({ term: 'tani', forms: true })).resolve({ language: 'pl' });
  expect(checkText(config, 'tania').warnings).toEqual([expect.stringContaining('`pl`')]);
  expect(await found('kir', 'KIR KİR', { language: 'tr' })).toEqual(['KİR']);
});

test.each([
  ['2026-07-24', 'made a date of it'],
  ['guarantee(s)', '["guarantee","guarantees"]'],
  ['free (as in price)', 'as an object'],
  ['utili[sz]e', 'each wording'],
  ['\\bfree\\b', 'each wording'],
  ['cheap|budget', '["cheap","budget"]'],
  ['*ware', 'ending only'],
  ['best ... ever', 'whole phrases'],
  ['the word "cheap"', 'term of their own'],
  ['superlatives such as best', 'in quotes'],
  ['better than <competitor>', 'as an object'],
  ...[
    '24/7',
    'and/or',
    'f**k',
    '5*',
    'C++',
    'like new',
    'tastes like chicken',
    'guarantee*',
    '#1',
    'e.g.',
    '401(k)',
  ].map((term) => [term, undefined]),
  [{ term: 'buy/sell' }, '["buy","sell"]'],
])('the term %j has the advice %j', async (term, help) => {
  const { findings } = await (await banning(term, 'other')).validate();
  expect(findings.filter(({ code }) => code === 'unmatchable-term').map((one) => one.help)).toEqual(
    help ? [expect.stringContaining(help)] : [],
  );
});

test.each([
  [{ except: 'sugar-free' }, 'looser', 'no longer prohibited within `sugar-free`'],
  [{ matchCase: true }, 'looser', 'no longer prohibited in other capitals'],
  [{ forms: true }, 'stricter', 'in its other forms'],
  [{ use: 'included' }, 'same', '`free` of `wren` changes in its `use`'],
])('diff sees a new %j as %s, and its removal as the opposite', async (details, verdict, message) => {
  const [plain, detailed] = [await banning('free'), await banning({ term: 'free', ...details })];
  expect(await diffGraphs(plain, detailed)).toMatchObject({
    verdict,
    changes: [{ message: expect.stringContaining(message) }],
  });
  expect((await diffGraphs(detailed, plain)).verdict).toBe(
    { looser: 'stricter', stricter: 'looser' }[verdict] ?? 'same',
  );
});

test('an exception that another source overrules is no change', async () => {
  const withTerm = (term) =>
    loadGraph(
      documentOf(
        node('wren', 'Brand', { prohibitedTerms: 'free', usesVerbal: to('v') }),
        node('v', 'VerbalIdentity', { prohibitedTerms: term }),
      ),
    );
  expect(
    (await diffGraphs(await withTerm('free'), await withTerm({ term: 'free', except: 'free time' }))).changes,
  ).toEqual([]);
});
