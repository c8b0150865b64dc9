import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { commit, git, repository } from '../../support/git.js';
import { cli, documentOf, folder, node } from '../../support/helpers.js';

const brand = (...prohibitedTerms) => JSON.stringify(documentOf(node('ash', 'Brand', { prohibitedTerms })));
const write = (root, ...terms) => writeFileSync(join(root, 'a.jsonld'), brand(...terms));
const diff = (root, base) => cli('diff', root, '--base', base);
const refusal = (pattern) => ({ status: 2, stderr: expect.stringMatching(pattern) });

/** On the branch `work`, which touched no rule, while `main` has gained a term. */
function forked() {
  const root = repository({ 'a.jsonld': brand('miracle') });
  git(root, 'branch', 'work');
  write(root, 'miracle', 'detox');
  commit(root);
  git(root, 'switch', 'work');
  commit(root, 'Work');
  return root;
}

function shallowClone(root, depth) {
  const clone = folder();
  git(clone, 'clone', `--depth=${depth}`, '--no-single-branch', pathToFileURL(root).href, '.');
  return clone;
}

test('`main...` blames a branch for its own edits, and not for what main has gained since', async () => {
  const root = forked();
  expect((await diff(root, 'main')).status).toBe(1);
  for (const base of ['main...', 'main...HEAD']) expect((await diff(root, base)).status).toBe(0);
  write(root, 'cure');
  const { status, stdout } = await diff(root, 'main...');
  expect([status, stdout.includes('miracle'), stdout.includes('detox')]).toEqual([1, true, false]);
});

test('a shallow clone is told how to deepen, unless it reaches the merge base', async () => {
  const root = forked();
  const clone = shallowClone(root, 1);
  expect(await diff(clone, 'origin/main...')).toMatchObject(refusal(/merge base.*--unshallow.*fetch-depth: 0/));
  git(clone, 'fetch', '--unshallow');
  expect((await diff(clone, 'origin/main...')).status).toBe(0);
  expect((await diff(shallowClone(root, 2), 'origin/main...')).status).toBe(0);
});

test('a shallow clone that shows only an earlier common commit is refused', async () => {
  const root = repository({ 'a.jsonld': brand('miracle') });
  git(root, 'branch', 'side');
  write(root, 'miracle', 'detox');
  commit(root);
  git(root, 'switch', '--create', 'work');
  for (const message of ['One', 'Two', 'Three']) commit(root, message);
  git(root, 'switch', 'side');
  commit(root, 'Side');
  git(root, 'switch', 'work');
  git(root, 'merge', '--no-edit', 'side');
  const clone = shallowClone(root, 3);
  expect(git(clone, 'merge-base', 'origin/main', 'HEAD')).toBe(git(root, 'rev-parse', 'main^'));
  expect(await diff(clone, 'origin/main...')).toMatchObject(refusal(/merge base.*--unshallow/));
});

test('an unknown branch, another range and an unrelated history each have their own remedy', async () => {
  const root = forked();
  expect(await diff(root, 'mian...')).toMatchObject(refusal(/no commit `mian`.*check the name/));
  for (const range of ['main..', 'main...work', '...main'])
    expect(await diff(root, range)).toMatchObject(refusal(/`BRANCH\.\.\.`/));
  git(root, 'checkout', '--orphan', 'apart');
  commit(root, 'Apart');
  expect(await diff(root, 'main...')).toMatchObject(refusal(/unrelated/));
});
