import { expect, test } from 'vitest';
import { buildSystemPrompt, checkText, diffGraphs, loadGraph } from '../../../src/index.js';
import { matchesForModels, modelView } from '../../../src/resolve/for-models.js';
import { documentOf, folder, iri, node, rows, to } from '../../support/helpers.js';
import { complaints, open, rule } from './support.js';

const brand = (automationAction, launch = {}) =>
  documentOf(
    node('wrenfold', 'Brand', { usesVerbal: to('plain'), hasContext: to('all'), hasAutomationRule: to('alarm') }),
    node('all', 'Context', { domainContext: { channel: 'any' }, usesVerbal: to('launch'), usesVisual: to('look') }),
    node('plain', 'VerbalIdentity', { toneOfVoice: 'Calm', prohibitedTerms: 'cheap' }),
    node('launch', 'VerbalIdentity', {
      toneOfVoice: 'SECRET tone',
      mustNotDos: 'SECRET rail',
      approvedTerms: 'SECRET word',
      prohibitedTerms: [{ term: 'bergamot', note: 'SECRET note' }],
      ...launch,
    }),
    node('look', 'VisualIdentity', { typography: 'SECRET face', guardRails: 'SECRET margin' }),
    rule({ automationAction }),
  );
const HIDE = { actionType: 'disable_retrieval', targetTokens: ['launch', 'look'] };
const SHOW = { actionType: 'enable_retrieval', targetTokens: ['launch'] };

test.each([HIDE, { actionType: 'disable_retrieval', targetPolicies: ['launch', 'look'] }])(
  '%j keeps tokens from models, and their terms are still checked',
  async (action) => {
    const state = folder();
    const first = await open(brand(action), { state });
    expect(buildSystemPrompt(await first.resolve({}))).toContain('SECRET tone');
    await first.automate(complaints(9));

    const graph = await open(brand(action), { state });
    const config = JSON.parse(JSON.stringify(await graph.resolve({})));
    expect(config.effective.verbal.toneOfVoice).toBe('SECRET tone');
    expect(JSON.stringify(modelView(config)) + buildSystemPrompt(config)).not.toMatch(/SECRET|bergamot/);
    expect(buildSystemPrompt(modelView(config))).toMatch(/Tone: Calm[^]*- cheap/);
    expect(matchesForModels(config, checkText(config, 'Bergamot').matches)).toMatchObject([
      { term: 'Bergamot', note: undefined },
    ]);
    expect((await rows(graph, 'rule-overrides')).map(({ policy }) => policy)).toEqual([iri('launch'), iri('look')]);

    await graph.automate(complaints(0));
    expect(buildSystemPrompt(await graph.resolve({}))).toContain('SECRET tone');
  },
);

test.each([
  [SHOW, true],
  [[SHOW, HIDE], false],
])('a token that is hidden as written, after %j, is shown: %s', async (action, isShown) => {
  const graph = await open(brand(action, { retrievableInLLM: false }));
  const seen = async () => {
    const prompt = buildSystemPrompt(modelView(await graph.resolve({})));
    return ['SECRET tone', 'SECRET rail', 'bergamot'].map((text) => prompt.includes(text));
  };
  expect(await seen()).toEqual([false, false, false]);
  expect(await rows(graph, 'hidden-policies')).toEqual([]);
  await graph.automate(complaints(9));
  expect(await seen()).toEqual([isShown, isShown, isShown]);
});

test('diff sees a token exposed, and an action on it lost', async () => {
  const [before, after] = await Promise.all([
    loadGraph(brand(HIDE, { retrievableInLLM: false })),
    loadGraph(brand(SHOW)),
  ]);
  const kinds = (await diffGraphs(before, after)).changes.map(({ kind }) => kind);
  expect(kinds).toEqual(expect.arrayContaining(['text-exposed', 'action-lost', 'release-gained']));
});
