import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadSources } from '../../src/graph/sources.js';
import { runShapes } from '../../src/validate/shacl.js';
import { SEED, documentOf } from '../support/helpers.js';
import { PLANTED, SOUND } from './graphs.js';

const renamed = (nodes, index) =>
  JSON.parse(JSON.stringify(nodes).replaceAll('test.example/', `test.example/${index}/`));

async function expectSame(parts) {
  const { derivation } = await loadSources([documentOf(parts.flatMap(renamed))], {});
  const [sampled, whole] = await Promise.all(
    [true, false].map(async (isSampled) =>
      (await runShapes(derivation, undefined, [], isSampled)).map((result) => JSON.stringify(result)).sort(),
    ),
  );
  expect(sampled).toEqual(whole);
  return whole.length;
}

test('a sample finds each planted fault behind sound nodes of the same kinds, as a run on everything does', async () => {
  for (const [, , nodes] of PLANTED) expect(await expectSame([SOUND, nodes, nodes])).toBeGreaterThan(0);
});

test('and any mixture of them', async () => {
  const parts = fc.shuffledSubarray([SOUND, ...PLANTED.map(([, , nodes]) => nodes)], { minLength: 5 });
  for (const some of fc.sample(parts, { seed: SEED, numRuns: 5 })) await expectSame(some);
});
