import fc from 'fast-check';
import { DataFactory, Store } from 'n3';
import { expect, test } from 'vitest';
import { compactStore } from '../../../src/sparql/store/compact-n3.js';
import { SEED } from '../../support/helpers.js';

const TERMS = ['a', 'b', 'c'].map((name) => DataFactory.namedNode(`urn:${name}`));
const term = fc.constantFrom(...TERMS);
const OPEN = [null, ...TERMS];
const PATTERNS = OPEN.flatMap((s) => OPEN.flatMap((p) => OPEN.map((o) => [s, p, o, null])));

test('this version of N3 takes the shared indexes', () => {
  expect(Object.keys(compactStore())).toContain('_addToIndex');
});

test('after any additions and removals, every pattern gives what a plain N3 store does', () => {
  const steps = fc.array(fc.tuple(fc.constantFrom('addQuad', 'addQuad', 'removeQuad'), term, term, term), {
    maxLength: 40,
    size: 'max',
  });
  fc.assert(
    fc.property(steps, (all) => {
      const [ours, plain] = [compactStore(), new Store()].map((store) => {
        const results = all.map(([method, ...triple]) => store[method](...triple));
        const found = (pattern) =>
          store
            .getQuads(...pattern)
            .map((quad) =>
              TERMS.map((one) => [quad.subject, quad.predicate, quad.object].map((part) => +part.equals(one))).join(),
            );
        return JSON.stringify([
          results,
          store.size,
          PATTERNS.map((pattern) => [store.countQuads(...pattern), found(pattern)]),
        ]);
      });
      expect(ours).toBe(plain);
    }),
    { seed: SEED, numRuns: 300 },
  );
});
