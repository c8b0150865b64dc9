import { expect, test } from 'vitest';
import { allEdits, judge, lots } from './oracle.js';

const edits = allEdits();

test('a sample of edits has no change without an entry, and no loss that exits 0', async () => {
  const pick = lots('sample');
  const { faults, requests, entries } = await judge(Array.from({ length: 30 }, () => pick(edits)));
  expect(faults.join('\n')).toBe('');
  expect(Math.min(requests, entries)).toBeGreaterThan(10);
});

test.each([
  ['VerbalIdentity/full/prohibitedTerms.1.except.0', 'LOSS with the verdict same: the check lets'],
  ['VerbalIdentity/full/promptScaffold', 'left the prompt'],
  ['VerbalIdentity/full/toneOfVoice', 'NO ENTRY, but the prompt changed'],
  ['Policy/full/enforcementLevel', 'is gone or weaker'],
  ['entangled/teas/gpcCategoryCode', 'the answer became the error'],
])('the oracle catches a diff that overlooks %s', async (name, fault) => {
  const blind = () => ({ verdict: 'same', changes: [] });
  const { faults } = await judge(
    edits.filter((edit) => edit.name === name),
    blind,
  );
  expect(faults.join('\n')).toContain(fault);
});
