import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { diffGraphs, loadGraph } from '../../../src/index.js';
import { repository } from '../../support/git.js';
import { cli, documentOf, folder, iri, node, short, to } from '../../support/helpers.js';
import { AT, above, acme } from './acme.js';

const between = async (before, after) => diffGraphs(await loadGraph(before), await loadGraph(after), { at: AT });
const lines = ({ changes }) =>
  changes.map(({ kind, brand, subject, where }) => `${kind} ${short(brand)} ${short(subject)}: ${where}`);

describe('an edit', () => {
  test.each([
    ['unlinks a policy', { eu: { hasPolicy: undefined } }, 'looser', ['policy-lost acme gdpr: region EU, any channel']],
    [
      'lowers a level',
      { gdpr: { enforcementLevel: 'advisory' } },
      'looser',
      ['level-lowered acme gdpr: region EU, any channel'],
    ],
    [
      'narrows a region',
      { eu: { domainContext: { region: 'DE' } } },
      'looser',
      ['policy-lost acme gdpr: region EU except DE, any channel', 'context-changed acme eu: region DE, any channel'],
    ],
    [
      'ends a policy',
      { gdpr: { effectiveDuring: { validThrough: '2031-06-30' } } },
      'looser',
      ['policy-lost acme gdpr: region EU, any channel, from 2031-07-01'],
    ],
    [
      'drops a term',
      { voice: { prohibitedTerms: 'guaranteed returns' } },
      'looser',
      ['term-lost acme cure: every request'],
    ],
    [
      'drops an inherited guard rail',
      { honesty: { guardRails: 'Tell the truth.' } },
      'looser',
      ['guard-rail-lost acme Cite.: every request', 'guard-rail-lost group Cite.: every request'],
    ],
    [
      'shows hidden text',
      { secret: { retrievableInLLM: true } },
      'looser',
      ['text-exposed acme secret: every request'],
    ],
    ['unlinks a rule', { acme: { hasAutomationRule: undefined } }, 'looser', ['rule-lost acme watch: every request']],
    [
      'raises a threshold',
      { watch: { monitoredMetric: above(20) } },
      'looser',
      ['rule-changed acme watch: every request'],
    ],
    [
      'lowers a threshold',
      { watch: { monitoredMetric: above(5) } },
      'stricter',
      ['rule-changed acme watch: every request'],
    ],
    ...[{ operator: '<' }, { operator: '==' }, { name: 'nothing' }].map((edit) => [
      `keeps a rule from firing with ${JSON.stringify(edit)}`,
      { watch: { monitoredMetric: { ...above(10), ...edit } } },
      'looser',
      ['rule-changed acme watch: every request'],
    ]),
    [
      'removes a brand',
      { group: null, acme: { inheritsPolicies: undefined, hasPolicy: to('secret', 'honesty') } },
      'looser',
      ['brand-lost group group: every request'],
    ],
    [
      'moves a context to another channel',
      { 'uk-chat': { domainContext: { region: 'UK', channel: 'web' } } },
      'mixed',
      [
        'policy-lost acme fca: region GB, channel chatbot',
        'policy-gained acme fca: region GB, channel web',
        'context-changed acme uk-chat: context uk-chat, region GB, channel chatbot or web',
      ],
    ],
    ['changes the tone', { voice: { toneOfVoice: 'Warm.' } }, 'same', ['voice-changed acme voice: every request']],
    [
      'moves a policy to where it holds for the same requests',
      {
        eu: { hasPolicy: undefined },
        acme: { hasPolicy: to('secret', 'gdpr') },
        gdpr: { appliesTo: { regions: ['EU'] } },
      },
      'same',
      [],
    ],
    [
      'spells a region otherwise',
      { 'uk-chat': { domainContext: { region: 'GBR', channel: 'Chatbot' } } },
      'same',
      ['context-changed acme uk-chat: region GB, channel chatbot'],
    ],
  ])('that %s', async (_, edits, verdict, expected) => {
    const diff = await between(acme(), acme(edits));
    expect(lines(diff)).toEqual(expected);
    expect(diff.verdict).toBe(verdict);
  });

  test('that is over before `at` is no change', async () => {
    const diff = await between(acme(), acme({ gdpr: { effectiveDuring: { validFrom: '2029-01-01' } } }));
    expect(diff).toMatchObject({ verdict: 'same', changes: [] });
  });

  test('that only reorders nodes with no id changes only their order', async () => {
    const policies = ['One.', 'Two.'].map((rail) => ({ '@type': 'brando:Policy', 'brando:guardRails': rail }));
    const [before, after] = [policies, policies.toReversed()].map((hasPolicy) =>
      documentOf(node('acme', 'Brand', { hasPolicy })),
    );
    expect((await between(before, after)).changes).toMatchObject([
      { direction: 'neutral', message: expect.stringContaining('in another order') },
    ]);
  });
});

const BRAND = `- id: acme
  type: Brand
  name: Acme
  usesVerbal: voice
  hasContext: web
  hasProductCategory: teas
  hasPolicy:
    - minors
    - prices
- id: web
  type: Context
  inheritsPolicies: acme
  domainContext: { channel: web }
- id: teas
  type: BrandedCategory
  name: Teas
  categoryProhibitedTerms: detox
- id: voice
  type: VerbalIdentity
  toneOfVoice: Plain
  promptScaffold: Ask for the age first
  mustDos: [Give the price]
  prohibitedTerms:
    - { term: cheap, use: fair }
- id: minors
  type: Policy
  enforcementLevel: mandatory
  refusalStrategies: [Offer a juice]
  guardRails:
    - Never sell alcohol to minors
    - Ask for proof
- id: prices
  type: Policy
  enforcementLevel: advisory
  description: Prices include tax
`;

describe('an edit to a value', () => {
  const graphOf = (text) => loadGraph(folder({ 'brand.yaml': text }));
  const diffOf = async (from, to, before = BRAND) => {
    expect(before).toContain(from);
    return diffGraphs(await graphOf(before), await graphOf(before.replaceAll(from, to)), { at: AT });
  };
  const said = ({ changes }) =>
    changes.map(({ kind, proven, line, removed }) => `${kind}${proven ? '' : '?'} ${removed ? 'old ' : ''}${line}`);
  const MANDATORY = 'enforcementLevel: mandatory\n';
  const onPolicy = (line) => [MANDATORY, `${MANDATORY}  ${line}\n`];

  test.each([
    [...onPolicy('retrievableInLLM: false'), 'mixed', ['instruction-lost 28', 'text-hidden 28']],
    [...onPolicy('appliesTo: Only in December'), 'looser', ['policy-changed? 28']],
    [...onPolicy('appliesTo: { channel: all but chat }'), 'looser', ['policy-changed? 28']],
    [...onPolicy('https://acme.example/waivedFor: staff'), 'looser', ['policy-changed? 28']],
    [...onPolicy('name: Minors'), 'same', ['policy-changed 28']],
    ['  mustDos: [Give the price]\n', '', 'looser', ['guard-rail-lost old 22']],
    ['  promptScaffold: Ask for the age first\n', '', 'looser', ['voice-changed? old 21']],
    ['  refusalStrategies: [Offer a juice]\n', '', 'looser', ['guard-rail-lost old 28']],
    ['use: fair', 'use: fair, note: Fine on social', 'looser', ['term-changed? 24']],
    ['use: fair', 'use: modest', 'same', ['voice-changed 24']],
    ['include tax', 'exclude tax', 'looser', ['policy-changed? 35']],
    ['Level: mandatory', 'Level: advisory', 'looser', ['level-lowered 27']],
    ['    - minors\n', '', 'looser', ['policy-lost old 8']],
    ['Ask for proof', 'Ask  for proof.', 'same', ['policy-changed 31']],
    ['Ask for proof', 'Ask for a name', 'mixed', ['guard-rail-lost 31', 'guard-rail-gained 31']],
    [
      '  usesVerbal: voice\n',
      '',
      'looser',
      ['guard-rail-lost old 4', 'term-lost old 4', 'voice-changed? old 4', 'voice-changed old 4'],
    ],
    ['Plain', 'Warm', 'same', ['voice-changed 20']],
  ])('from %j to %j is %s', async (from, to, verdict, expected) => {
    const diff = await diffOf(from, to);
    expect([diff.verdict, said(diff)]).toEqual([verdict, expected]);
  });

  test.each([
    [': voice', ': tone'],
    [' prices\n', ' pricing\n'],
  ])('that renames%j loses nothing', async (from, to) => {
    expect((await diffOf(from, to)).verdict).toBe('same');
  });

  test.each([
    ['Context: web', 'Context: site', 'id: web', 'id: site'],
    ['Category: teas', 'Category: tea', 'id: teas', 'id: tea'],
  ])('that renames %j is looser only for the requests that give the old id', async (link, newLink, id, newId) => {
    const after = await graphOf(BRAND.replace(link, newLink).replace(id, newId));
    const { changes } = await diffGraphs(await graphOf(BRAND), after, { at: AT });
    expect(changes.filter(({ direction }) => direction !== 'neutral').map(({ kind }) => kind)).toEqual(['now-refused']);
  });

  test('that takes prose out of a scope is stricter', async () => {
    const before = BRAND.replace(...onPolicy('appliesTo: Only in December'));
    expect((await diffOf('  appliesTo: Only in December\n', '', before)).verdict).toBe('stricter');
  });

  test('names the holder of a removed link, and the term of a changed replacement', async () => {
    const [unlinked] = (await diffOf('    - minors\n', '')).changes;
    expect([short(unlinked.node), unlinked.message]).toEqual([
      expect.stringMatching(/acme$/),
      'the policy `minors` is no longer in force',
    ]);
    expect((await diffOf('use: fair', 'use: modest')).changes[0].message).toContain('`cheap`');
  });
});

describe('the command', () => {
  function pair(edits) {
    const root = folder({ 'old/brand.jsonld': acme(), 'new/brand.jsonld': acme(edits) });
    return (...args) => cli('diff', join(root, 'old'), join(root, 'new'), '--at', AT, ...args);
  }

  test.each([
    [{ gdpr: { enforcementLevel: 'advisory' } }, [1, 1, 0]],
    [{ fca: { enforcementLevel: 'mandatory' } }, [0, 1, 0]],
    [{}, [0, 0, 0]],
  ])('exits as --fail-on says, for %j', async (edits, statuses) => {
    const diff = pair(edits);
    const runs = [await diff(), await diff('--fail-on', 'any'), await diff('--fail-on', 'never')];
    expect(runs.map(({ status }) => status)).toEqual(statuses);
  });

  test('gives one entry for an edit that two brands inherit, and the JSON has both', async () => {
    const diff = pair({ honesty: { enforcementLevel: 'advisory' } });
    const { stdout } = await diff();
    expect(stdout.match(/\[level-lowered\]/g)).toHaveLength(1);
    expect(stdout).toContain('acme and group: every request');
    expect(JSON.parse((await diff('--format', 'sarif')).stdout).runs[0].results).toMatchObject([{ level: 'error' }]);
    expect(JSON.parse((await diff('--format', 'json')).stdout).changes).toMatchObject(
      ['acme', 'group'].map((name) => ({
        brand: iri(name),
        file: expect.stringMatching(/new.brand.jsonld$/),
        line: expect.any(Number),
      })),
    );
  });

  test('says when it cites the old file', async () => {
    const cited = async (edits) => (await pair({ eu: { hasPolicy: undefined }, ...edits })()).stdout.split('\n')[0];
    expect(await cited({})).toMatch(
      /old.brand.jsonld:\d+: .* in force through `eu`; the line is that of the old file$/,
    );
    expect(await cited({ gdpr: null })).toMatch(/old.brand.jsonld:\d+: .* the line is that of the old file$/);
  });

  const [CHEAP, FREE] = ['cheap,good value,', 'free,,'];
  test.each([
    ['narrowed', [FREE + 'gluten free', CHEAP], /^\S*terms\.csv:2: looser \[term-narrowed\][^\n]*gluten free`\n/, 1],
    ['added', [CHEAP, FREE, 'magic,charm,'], /^\S*terms\.csv:4: stricter \[term-gained\]/, 1],
    ['deleted', [FREE], /^\S*brand\.yaml:\d+: looser \[term-lost\].*; formerly at `\S*terms\.csv:2`\n/, 1],
    ['replaced by others', ['magic,,'], /2 prohibited terms .*formerly at `\S*terms\.csv:2` and `\S*terms\.csv:3`/, 2],
    ['given another replacement', ['cheap,affordable,', FREE], /neutral \[voice-changed\]/, 1],
  ])('cites the source, once, of a spreadsheet term that is %s', async (_, rows, said, entries) => {
    const table = (terms) => ['id,Prohibited terms,Use,Except', ...terms.map((row) => `voice,${row}`)].join('\n');
    const root = repository({
      'brand.yaml': 'id: acme\ntype: Brand\nname: Acme\nusesVerbal: { id: voice, type: VerbalIdentity }\n',
      'terms.csv': table([CHEAP, FREE]),
    });
    writeFileSync(join(root, 'terms.csv'), table(rows));
    const { stdout } = await cli('diff', root, '--base', 'main');
    expect(stdout).toMatch(said);
    expect(stdout.match(/^\S+:\d+: /gm)).toHaveLength(entries);
  });

  test.each(['text', 'markdown', 'json', 'sarif', 'github'])('says in %s that a change is unproven', async (format) => {
    const { status, stdout } = await pair({ honesty: { appliesTo: 'Only in December' } })('--format', format);
    expect([status, stdout]).toEqual([1, expect.stringContaining('may be looser')]);
  });

  test('keeps text as text in Markdown', async () => {
    const diff = pair({ voice: { prohibitedTerms: ['cure', 'guaranteed returns', '<b>@all</b> ``x'] } });
    const { stdout } = await diff('--format', 'markdown');
    expect(stdout).toContain('### Stricter');
    expect(stdout.replace(/(`+).*?\1/g, '')).not.toMatch(/<b>|@all/);
  });

  test('stops past the budget, and names the brand', async () => {
    const { status, stdout, stderr } = await pair({ eu: { domainContext: { region: 'DE' } } })('--budget', '5');
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toContain('`acme`');
  });

  test('compares the work tree with --base', async () => {
    const root = repository({ 'brand/acme.jsonld': acme() });
    const args = ['diff', join(root, 'brand'), '--base', 'main', '--at', AT];
    expect((await cli(...args)).status).toBe(0);
    writeFileSync(join(root, 'brand/acme.jsonld'), JSON.stringify(acme({ eu: { hasPolicy: undefined } })));
    expect(await cli(...args)).toMatchObject({ status: 1, stdout: expect.stringContaining('[policy-lost]') });
  });
});
