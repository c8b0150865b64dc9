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
      ['policy-lost acme gdpr: region EU except DE, any channel'],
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
      ['policy-lost acme fca: region GB, channel chatbot', 'policy-gained acme fca: region GB, channel web'],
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
    ['spells a region otherwise', { 'uk-chat': { domainContext: { region: 'GBR', channel: 'Chatbot' } } }, 'same', []],
  ])('that %s', async (_, edits, verdict, expected) => {
    const diff = await between(acme(), acme(edits));
    expect(lines(diff)).toEqual(expected);
    expect(diff.verdict).toBe(verdict);
  });

  test('that is over before `at` is no change', async () => {
    const diff = await between(acme(), acme({ gdpr: { effectiveDuring: { validFrom: '2029-01-01' } } }));
    expect(diff).toMatchObject({ verdict: 'same', changes: [] });
  });

  test('that only reorders nodes with no id is no change', async () => {
    const policies = ['One.', 'Two.'].map((rail) => ({ '@type': 'brando:Policy', 'brando:guardRails': rail }));
    const [before, after] = [policies, policies.toReversed()].map((hasPolicy) =>
      documentOf(node('acme', 'Brand', { hasPolicy })),
    );
    expect((await between(before, after)).changes).toEqual([]);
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

  test('cites the new files for a node that is only unlinked, and says when it cites the old', async () => {
    const cited = async (edits) => (await pair({ eu: { hasPolicy: undefined }, ...edits })()).stdout.split('\n')[0];
    expect(await cited({})).toMatch(/new.brand.jsonld:\d+: .* in force through `eu`$/);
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
