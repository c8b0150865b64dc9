import fc from 'fast-check';
import { expect, test } from 'vitest';
import { diffGraphs, loadGraph } from '../../../src/index.js';
import { SEED, iri, short, to } from '../../support/helpers.js';
import { AT, POLICIES, TERMS, documentFor, edited, edits, everyRequest, namingRequests, worlds } from './worlds.js';

const RUNS = Number(process.env.RUNS ?? 1);
const LEVELS = ['advisory', 'conditional', 'mandatory'];
const answer = (graph, request) => graph.resolve(request).catch((error) => error);

/** What a resolution restricts: for each subject its strength, and whether a model can see it. */
function restrictions({ policies, vocabulary, automationRules, effective }) {
  const found = new Map();
  const add = (key, level, isShown) => {
    const [before = -1, wasShown = false] = found.get(key) ?? [];
    found.set(key, [Math.max(before, LEVELS.indexOf(level)), wasShown || isShown]);
  };
  for (const { id, enforcedAs, guardRails = [], retrievableInLLM } of policies)
    for (const key of [id, ...guardRails]) add(key, enforcedAs, retrievableInLLM !== false);
  for (const { term } of vocabulary.prohibited) add(term, 'mandatory', true);
  for (const rule of effective.verbal.mustDos ?? []) add(rule, 'mandatory', true);
  for (const { id } of automationRules) add(id, 'mandatory', true);
  return found;
}

/** The subjects of which `a` has more than `b`. */
function beyond(a, b) {
  return [...a]
    .filter(([key, [level, isShown]]) => !b.has(key) || b.get(key)[0] < level || (!isShown && b.get(key)[1]))
    .map(([key]) => key);
}

/**
 * A request with both a category and a GTIN mostly repeats what each gives alone, so one in eleven is asked. Eleven is
 * a prime, so each pair still meets each value of each facet.
 */
const isAsked = ({ category, gtin }, index) => !(category && gtin) || index % 11 === 0;

test('diff finds what putting every request to both graphs finds, and each witness shows its change', async () => {
  const met = new Set();
  const sampled = fc.sample(fc.tuple(worlds, fc.array(edits, { minLength: 1, maxLength: 3 })), {
    seed: SEED,
    numRuns: 16 * RUNS,
  });
  // Few random edits make a tie, so one is made on purpose.
  const rivals = {
    c0: { domainContext: { region: 'DE', channel: 'web' } },
    c1: { domainContext: { region: 'US', channel: 'web' } },
  };
  const untied = edited({ ...sampled[0][0], ...rivals }, [['acme', 'hasContext', to('c0')]]);
  for (const [world, changes] of [...sampled, [untied, [['acme', 'hasContext', to('c0', 'c1')]]]]) {
    const next = edited(world, changes);
    const graphs = [await loadGraph(documentFor(world)), await loadGraph(documentFor(next))];
    const diff = await diffGraphs(...graphs, { at: AT, brand: 'acme' });
    const said = JSON.stringify([changes, diff.changes]);
    const expected = { looser: new Set(), stricter: new Set() };
    let voiceChanges = false;
    for (const request of [...everyRequest(world, next).filter(isAsked), ...namingRequests(world)]) {
      const configs = [await answer(graphs[0], request)];
      if (!configs[0].code) configs.push(await answer(graphs[1], request));
      if (configs.some(({ code }) => code)) continue;
      const [before, after] = configs.map(restrictions);
      for (const key of beyond(before, after)) expected.looser.add(key);
      for (const key of beyond(after, before)) expected.stricter.add(key);
      voiceChanges ||= configs[0].effective.verbal.toneOfVoice !== configs[1].effective.verbal.toneOfVoice;
    }

    for (const [direction, keys] of Object.entries(expected)) {
      const subjects = diff.changes.filter((change) => change.direction === direction).map(({ subject }) => subject);
      // A guard rail that goes with its policy is not listed again.
      const isRail = (key) => key.startsWith('Be ') && subjects.some((subject) => POLICIES.includes(short(subject)));
      expect(
        [...keys].filter((key) => !subjects.includes(key) && !isRail(key)),
        `${direction} ${said}`,
      ).toEqual([]);
    }
    if (voiceChanges)
      expect(
        diff.changes.map(({ kind }) => kind),
        said,
      ).toContain('voice-changed');
    for (const { kind, direction, subject, request } of diff.changes) {
      met.add(kind);
      const configs = [await answer(graphs[0], request), await answer(graphs[1], request)];
      if (kind === 'now-ties')
        expect(
          configs.map(({ code }) => code),
          said,
        ).toEqual([undefined, 'ambiguous-context']);
      else if (kind === 'now-refused')
        expect(
          configs.map(({ code }) => code),
          said,
        ).toEqual([undefined, expect.stringMatching(/unknown-name|inactive-context/)]);
      // A context that only its name reaches may be gone or over in one of them.
      else if (configs.some(({ code }) => code)) expect(request.context, said).toBeDefined();
      else if (kind === 'voice-changed')
        expect(configs[0].effective.verbal, said).not.toEqual(configs[1].effective.verbal);
      else if (direction === 'neutral')
        expect({ ...configs[0], revision: '' }, said).not.toEqual({ ...configs[1], revision: '' });
      else
        expect(beyond(...(direction === 'looser' ? configs : configs.toReversed()).map(restrictions)), said).toContain(
          subject,
        );
    }

    if (!diff.changes.some(({ kind }) => kind === 'now-ties')) {
      const left = (values) => [undefined, ...values];
      for (const region of left(['DE', 'FR', 'IE', 'US-CA', 'US-NY', 'JP']))
        for (const channel of left(['web', 'chat', 'print']))
          for (const language of left(['en', 'en-GB', 'fr']))
            for (const persona of left(['nurse', 'vet'])) {
              const request = { brand: 'acme', region, channel, language, persona, at: AT };
              if ((await answer(graphs[1], request)).code)
                expect((await answer(graphs[0], request)).code, said + JSON.stringify(request)).toBeDefined();
            }
    }
  }
  expect([...met]).toEqual(
    expect.arrayContaining(['policy-lost', 'policy-gained', 'term-lost', 'voice-changed', 'now-ties']),
  );
}, 3_600_000);

const SCOPES = [
  [{ region: 'EU' }, ({ region }) => ['DE', 'IE', 'FR'].includes(region)],
  [
    { region: 'US-CA', channel: 'web', at: AT },
    ({ region, channel, at }) => region === 'US-CA' && channel === 'web' && at === AT,
  ],
];

test('a test with `for`, and each cell of coverage, says what every request within it gives', async () => {
  const verdicts = new Set();
  for (const world of fc.sample(worlds, { seed: SEED, numRuns: 8 * RUNS })) {
    const graph = await loadGraph(documentFor(world));
    const answers = [];
    const isInCell = ({ region, channel, at }) => region === 'DE' && channel === 'web' && at === AT;
    const isRead = (request) =>
      isInCell(request) || (!(request.category && request.gtin) && SCOPES.some(([, isWithin]) => isWithin(request)));
    for (const request of everyRequest(world).filter((one) => !one.context && isRead(one))) {
      const config = await answer(graph, request);
      if (!config.code) answers.push([request, config]);
    }
    const levelOf = (config, test) =>
      Math.max(-1, ...config.policies.filter(test).map(({ enforcedAs }) => LEVELS.indexOf(enforcedAs)));

    const claims = [
      ...POLICIES.flatMap((name) => [
        [{ mandatory: [name] }, (config) => levelOf(config, ({ id }) => id === iri(name)) === 2],
        [{ without: [name] }, (config) => levelOf(config, ({ id }) => id === iri(name)) < 0],
      ]),
      ...TERMS.map((term) => [
        { prohibits: [term] },
        (config) => config.effective.verbal.prohibitedTerms.includes(term),
      ]),
    ];
    const cases = SCOPES.flatMap((scope) => claims.map((claim) => [...scope, ...claim]));
    const content = JSON.stringify(
      cases.map(([scope, , expected], index) => ({
        name: `case ${index}`,
        for: { brand: 'acme', ...scope },
        expect: expected,
      })),
    );
    const { results } = await graph.test({ name: 'cases.test.yaml', content }, { at: AT });
    for (const [index, [scope, isWithin, expected, holds]] of cases.entries()) {
      const within = answers.filter(([request]) => isWithin(request) && !(request.category && request.gtin));
      const { passed, counterexample } = results[index];
      expect(passed, JSON.stringify([scope, expected, world])).toBe(within.every(([, config]) => holds(config)));
      if (!passed) expect(holds(await graph.resolve(counterexample))).toBe(false);
      verdicts.add(passed);
    }

    const { cells } = await graph.coverage({ at: AT, brand: 'acme' });
    for (const { riskTag, level, request } of cells) {
      const tagged = (policy) => policy.riskTag.includes(riskTag);
      expect(LEVELS[levelOf(await graph.resolve(request), tagged)] ?? null).toBe(level);
    }
    for (const riskTag of new Set(cells.map((cell) => cell.riskTag))) {
      const own = cells.filter((cell) => cell.riskTag === riskTag);
      for (const cell of own.filter(({ request }) => request.region === 'DE' && request.channel === 'web')) {
        const levels = answers
          .filter(([request]) => isInCell(request))
          .map(([, config]) => levelOf(config, (policy) => policy.riskTag.includes(riskTag)));
        expect([cell.level, cell.atBest]).toEqual([Math.min, Math.max].map((pick) => LEVELS[pick(...levels)] ?? null));
        verdicts.add('cell');
      }
    }
  }
  expect(verdicts).toEqual(new Set([true, false, 'cell']));
}, 3_600_000);
